/* The syntax of INI files. What the values mean is in scenario/. */
#ifndef HOST_IO_INI_H
#define HOST_IO_INI_H

#include "io/arena.h"

#define INI_MAX_BYTES (1L << 20)
#define INI_MAX_ENTRIES 4096

/* A section's heading has an entry of its own, with a NULL key. */
typedef struct {
    const char *section; /* The heading's first word, in lower case; "" above the first heading. */
    const char *label;   /* The rest of the heading, as written: [case 500 rpm]. */
    const char *key;     /* In lower case, with _ for spaces and hyphens. */
    const char *value;   /* Trimmed, with continued lines joined and any comment still on it. */
    long line;
} ini_entry;

typedef struct {
    ini_entry *entries;
    size_t count;
    long legacy_line; /* See text_decode. */
} ini;

bool ini_parse(const char *file, const void *bytes, size_t size, ini *out, arena *memory,
               host_error *error);

/* Spells a key as ini_entry has it, in place. */
char *ini_fold_key(char *key);

/* A value without its quotes and its comment, which starts at a ; or # after a blank. *comment, if
 * asked for, is that comment with its mark, or "". */
char *ini_bare_value(const char *value, const char **comment, arena *memory);

/* A value that is prose, and so keeps ; and # unless it is quoted. */
char *ini_prose_value(const char *value, arena *memory);

#endif
