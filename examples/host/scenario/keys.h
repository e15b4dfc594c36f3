/* The declaration of scenario keys. Each part of the program has its own tables, which check the
 * input and generate the reference in docs/scenarios.md:
 *
 *     static const key_spec keys[] = {
 *         {"motor.resistance", KEY_NUMBER, "Ω", "[0, 1e4]", KEY_REQUIRED, "Of one phase."},
 *         {"inverter.model", KEY_CHOICE, "", "averaged|switched", "averaged", "How it is run."},
 *     };
 *     const key_table machine_keys = KEY_TABLE("Machine", keys);
 *
 * Every motor.KEY is also plant.KEY, which takes the value of motor.KEY unless it is given.
 * scenario.*, motor.type and run.seconds are declared here, for all families. */
#ifndef HOST_SCENARIO_KEYS_H
#define HOST_SCENARIO_KEYS_H

#include <stddef.h>

typedef enum {
    KEY_NUMBER,
    KEY_INTEGER,
    KEY_BOOL,
    KEY_CHOICE,
    KEY_TEXT,
    KEY_LIST, /* of numbers */
    KEY_FILE
} key_type;

#define KEY_REQUIRED "(required)"

typedef struct {
    const char *name; /* "section.key", in lower case. */
    key_type type;
    const char *unit; /* "" for none. */
    /* Numbers, integers and each number of a list: an interval such as "(0, 1]" or "[0, inf)", or
     * "" for any finite value. Choices: the words, as "a|b|c". Otherwise "". */
    const char *range;
    /* The default as a user would write it, KEY_REQUIRED, or NULL for none. */
    const char *fallback;
    const char *help; /* One line. With no default, it says what leaving the key out means. */
} key_spec;

typedef struct {
    const char *title;
    const key_spec *keys;
    size_t count;
} key_table;

#define KEY_TABLE(title, keys)                                                                     \
    {                                                                                              \
        title, keys, sizeof(keys) / sizeof((keys)[0])                                              \
    }

extern const key_table common_keys;

#endif
