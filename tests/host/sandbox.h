/* A scratch folder for tests that read and write files, and the command line run inside it. */
#ifndef TESTS_HOST_SANDBOX_H
#define TESTS_HOST_SANDBOX_H

#include "support/check.h"

/* A cmocka group's setup and teardown. Tests run in the folder; $PROJECT is the checkout. */
int sandbox_enter(void **fixture);
int sandbox_leave(void **fixture);

/* These return the path, and text that lasts until the sandbox is left. */
const char *write_file(const char *path, const char *text);
const char *read_file(const char *path);

typedef struct {
    int status;
    const char *out, *err;
} outcome;

/* The arguments of `salient`, separated by single spaces. */
outcome salient(const char *arguments);

/* Fails unless the command exits with 2 and one line that contains `expected`. */
void assert_fails(const char *arguments, const char *expected);

/* Compiles a C file with warnings as errors, against the library's headers, and runs it. */
void assert_compiles_and_passes(const char *path);

size_t occurrences(const char *text, const char *part);

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (occurrences(text, part) == 0) {                                                        \
            fail_msg("expected '%s' in: %.2000s", part, text);                                     \
        }                                                                                          \
    } while (0)
#define assert_lacks(text, part) assert_int_equal(occurrences(text, part), 0)

#endif
