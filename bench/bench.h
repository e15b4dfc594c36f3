/**
 * @file
 * What a benchmark case uses. A case is one file, cases/MODULE.c, that defines
 * `static const bench_row rows[]`; cases/pi.c is the model. The build finds it by its folder.
 *
 * A row's `setup` runs once. Its `step` then runs BENCH_TYPICAL_STEPS times on typical inputs,
 * which give the mean, and BENCH_STRESS_STEPS times on stress inputs, which count only toward the
 * worst case. A step draws inputs, makes the timed call and hands over the outputs.
 *
 * The fixed-point rows are also the test vectors that must give the same bits on every target, so:
 * - Draw each input in a statement of its own. C leaves the order of arguments and initialisers
 *   open.
 * - Use no float in a fixed-point step, and pass what `setup` computes in float through
 *   BENCH_COEFFS() or bench_pin().
 * - Follow the rules of src/: no libc, libm, `double` or 8-bit type, and `int` may be 16 bits.
 * - Keep static variables under 1 KB and constants under 4 KB. Larger tables go in
 *   bench_scratch().
 */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BENCH_TYPICAL_STEPS 256u /**< Steps that give the mean. */
#define BENCH_STRESS_STEPS 1024u /**< Further steps that count only toward the worst case. */

/** A number format. */
typedef enum {
    BENCH_FLOAT,
    BENCH_FIXED
} bench_format;

/** The most instructions that a step may take on one core at -O2. Zero sets no limit. */
typedef struct {
    uint32_t mean;
    uint32_t worst;
} bench_budget;

/** One line of the table. Fields after `step` are optional; name those after `setup`. */
typedef struct {
    const char *name;    /**< One word, the same in both formats, such as "pi". */
    bench_format format; /**< Fixed point is checked bit for bit, float within `tolerance`. */
    void (*step)(void);  /**< Draws inputs, makes the timed calls, hands over the outputs. */
    void (*setup)(void); /**< Prepares the instance. */
    size_t ram;          /**< `sizeof` the instance. */
    bench_budget m0, m3, m4f;
    uint32_t bytes;  /**< Most flash for the timed functions and all they pull in, on any core. */
    float tolerance; /**< Float self-check: share of an output's mean size. Default 1e-4. */
} bench_row;

/* Timing. The calls of one step add up, and their functions are the ones whose flash is counted.
 * Name a real function (static inline will do), and pass only variables and their addresses. */

/** Times `function(...)`. */
#define BENCH_CALL(function, ...) (BENCH_START(function, __VA_ARGS__), bench_stop())

/** Times `result = function(...)`. */
#define BENCH_CALL_TO(result, function, ...)                                                       \
    ((result) = BENCH_START(function, __VA_ARGS__), bench_stop())

/* Inputs. They are seeded, and the same on every target. Typical steps get a uniform value in
 * [low, high]. Stress steps also get values far outside it, the limits of the type, zero, and in
 * float NaN and infinity; at times the inputs stay the same for many steps, to wind states up. */

float bench_float(float low, float high);        /**< A float input. */
int16_t bench_int16(int16_t low, int16_t high);  /**< A 16-bit input, such as Q15. */
int32_t bench_int32(int32_t low, int32_t high);  /**< A 32-bit input. */
int64_t bench_int64(int32_t low, int32_t high);  /**< A 64-bit input, such as a position error. */
uint32_t bench_angle(void);                      /**< Any angle; under stress, octant edges too. */
int32_t bench_within(int32_t low, int32_t high); /**< In [low, high] even under stress. */
float bench_float_within(float low, float high); /**< In [low, high] even under stress. */

/** True in the stress steps, for a case that steers into its own longest path. */
bool bench_stress(void);

/** The number of this step, from 0. The first stress step is BENCH_TYPICAL_STEPS. */
uint16_t bench_index(void);

/* Outputs for the self-check. Hand over all of them, in the same order each step. */

void bench_out(int64_t value);     /**< An integer, angle, enum or flag, in either format. */
void bench_out_float(float value); /**< A float. */

/* Set-up. */

/** Fails the row unless @p condition holds: `bench_require(sal_x_init(...) == SAL_OK)`. */
void bench_require(bool condition);

/**
 * Returns the value that the host passed here, so that a fixed-point row runs on the same numbers
 * although a target's float arithmetic rounds differently. Use it for each table entry or limit
 * that `setup` computes in float.
 */
int32_t bench_pin(int32_t value);

/**
 * Pins every integer in the struct at @p pointer, nested structs and arrays included, but not what
 * its pointers refer to. Call it between `sal_x_fixed_design` and `sal_x_fixed_init`.
 */
#ifdef BENCH_GENERATED
#define BENCH_COEFFS(type, pointer) bench_pin_##type(1 ? (pointer) : (type *)0)
#else
#define BENCH_COEFFS(type, pointer) ((void)(1 ? (pointer) : (type *)0))
#endif

/** Declares that `setup` ran no design, so that its pins are not compared with the host's. */
void bench_skip_design(void);

/** 0 on a target that runs only the fixed-point rows, so that a large case can leave float out. */
#ifdef BENCH_FIXED_ONLY
#define BENCH_HAS_FLOAT_ROWS 0
#else
#define BENCH_HAS_FLOAT_ROWS 1
#endif

#define BENCH_SCRATCH_WORDS 2048u /**< Size of the scratch memory in 32-bit words: 8 KB. */

/** Memory that all cases share, for large tables. A row owns it from `setup` to its last step. */
void *bench_scratch(void);

/** @cond INTERNAL */
typedef void (*bench_function)(void);
bench_function bench_start(bench_function function, const char *name);
void bench_stop(void);

/* A call through the returned pointer cannot be inlined, or moved out of the timed span. */
#ifdef __GNUC__
#define BENCH_START(f, ...) ((__typeof__(&(f)))bench_start((bench_function)(f), #f))(__VA_ARGS__)
#else
#define BENCH_START(f, ...) ((void)bench_start((bench_function)(f), #f), f(__VA_ARGS__))
#endif
/** @endcond */

#endif
