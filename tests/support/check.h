/* cmocka, with the numeric assertions and the seeded inputs that the tests share. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST_PI 3.14159265358979323846
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Declares a cmocka test that has no fixture. */
#define TEST(name) static void name(void **fixture __attribute__((unused)))

/* Each of these fails on NaN. */
#define assert_between(value, low, high)                                                           \
    check_between((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    check_near((double)(value), (double)(expected), (double)(tolerance), #value, __FILE__, __LINE__)
#define assert_at_most(value, high) assert_between(value, -INFINITY, high)
#define assert_at_least(value, low) assert_between(value, low, INFINITY)

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line);
void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line);

/* A repeatable stream of numbers. Start one with any seed: `rng r = {42};`. */
typedef struct {
    uint64_t state;
} rng;

uint32_t rng_u32(rng *r);
double rng_uniform(rng *r, double low, double high);
/* Uniform in the logarithm. Both ends must be above zero. */
double rng_log(rng *r, double low, double high);

/* Half of these are NaN, infinities, zeros, denormals and extremes. The rest lie within ±scale. */
float rng_hostile(rng *r, double scale);
/* Half of these are the ends of the range, 0 and ±1. The rest are uniform. */
int16_t rng_hostile_q15(rng *r);
int32_t rng_hostile_q31(rng *r);

#endif
