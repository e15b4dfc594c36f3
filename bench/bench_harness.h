/* What the parts of the harness and the generated files share. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "bench.h"

/* An AVR copies constants to RAM unless they are marked. */
#ifdef __FLASH
#define BENCH_ROM __flash
#else
#define BENCH_ROM
#endif

/* A float row keeps this many sums. Further outputs share them in turn. */
#define BENCH_SUMS 8u

/* The outputs of a row, condensed. */
typedef struct {
    uint32_t hash;          /* Fixed point: of every bit of every output. */
    float sums[BENCH_SUMS]; /* Float: of each output over the typical steps, with random signs. */
} bench_digest;

typedef struct {
    uint32_t total; /* Counts of all typical steps. */
    uint32_t worst;
    bool refused; /* A bench_require() failed, or nothing was timed or handed over. */
    bench_digest digest;
    float sizes[BENCH_SUMS]; /* Like digest.sums, but of magnitudes. */
} bench_result;

/* A case file with the host's results. */
typedef struct {
    const bench_row *rows;
    size_t row_count;
    const BENCH_ROM bench_digest *digests; /* One a row. */
    const BENCH_ROM int32_t *pins;         /* Of all rows, in the order of use. */
    size_t pin_count;
} bench_case;

/* The cases of this program, ending in a null pointer. */
extern const bench_case *const bench_cases[];

/* bench_inputs.c: prepares the inputs of step `index`. Index 0 restarts the sequence. */
void bench_begin_inputs(uint16_t index);

/* bench_measure.c: runs one row. */
void bench_measure(const bench_row *row, bench_result *result);

/* The program that calls bench_measure() defines the next two. */

/* Is told the name of each timed function. */
void bench_note_function(const char *name);

/* bench_pin(), for a value that rounding may move by `slack` counts even when it is near zero. */
int32_t bench_pin_near(int32_t value, uint32_t slack);
#define BENCH_SLACK 8u

/* With BENCH_ROUTED, the port supplies a function to call in place of the timed one. */
bench_function bench_route(bench_function function);

#endif
