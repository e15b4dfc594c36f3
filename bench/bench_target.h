/**
 * @file
 * Running the benchmark on a target: define the first two functions, and call the third with
 * interrupts off.
 */
#ifndef BENCH_TARGET_H
#define BENCH_TARGET_H

#include <stdint.h>

/** Returns a cycle count that rises and wraps at 2^32. Invert a timer that counts down. */
uint32_t bench_counter(void);

/** Writes one character. Lines end in '\n'. */
void bench_put_char(char character);

/**
 * Runs every row and prints the table, naming the counter's @p unit, such as "cycles".
 * Returns the number of rows that failed their self-check.
 */
int bench_run(const char *unit);

#endif
