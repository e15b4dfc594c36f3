/**
 * @file
 * The benchmark on a C2000: a CPU timer counts system clock cycles, and an SCI prints.
 */
#ifndef BENCH_C2000_H
#define BENCH_C2000_H

#include <stdint.h>

/**
 * Runs the benchmark and returns the number of rows that failed their self-check. Call it with
 * interrupts and the watchdog off.
 *
 * @param timer A CPU timer whose clock is on, such as `(volatile uint16_t *)CPUTIMER1_BASE`.
 * @param sci An SCI that is set up to transmit, with its FIFO off, such as `SCIA_BASE`.
 */
int bench_c2000_run(volatile uint16_t *timer, volatile uint16_t *sci);

#endif
