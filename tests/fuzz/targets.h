/* Each takes any bytes, says whether they were accepted, and aborts if a promise is broken: a
 * refusal has a one-line message, a map is complete and sorted, and text stays text. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool fuzz_csv(const uint8_t *bytes, size_t size);
/* Goes on to the header, a short run and the report. Needs tests/host/toy.c, and opens no file. */
bool fuzz_ini(const uint8_t *bytes, size_t size);

/* For the real families: the header and the first millisecond of a run, in both formats. */
bool fuzz_motor(const uint8_t *bytes, size_t size);

#endif
