/* The one place that reads files and decodes their text. */
#ifndef HOST_IO_TEXT_H
#define HOST_IO_TEXT_H

#include "io/arena.h"

/* The bytes of a file or a pipe. NULL, with errno set, on failure; EFBIG past `limit` bytes. */
const unsigned char *text_load(const char *path, size_t limit, size_t *size, arena *memory);

/* Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, into a UTF-8 string whose lines
 * end in \n and whose only other control character is the tab. Bytes that are not UTF-8 are read as
 * Windows-1252, and *legacy_line is the first line with one, or 0. NULL for a binary file. */
char *text_decode(const char *file, const void *bytes, size_t size, long *legacy_line,
                  arena *memory, host_error *error);

/* Replaces control characters and broken UTF-8 with '?', for text that no file has given. */
void text_make_printable(char *text);

/* Cuts blanks from both ends, in place. */
char *text_trim(char *text);

#endif
