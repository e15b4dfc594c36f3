/* What an ideal two-level inverter makes of three duties, in double. */
#ifndef TESTS_AC_INVERTER_CHECK_H
#define TESTS_AC_INVERTER_CHECK_H

#include <salient/ac/frames.h>

#include "support/check.h"

typedef struct {
    double a, b, c;
} duties;

static inline duties duties_of(const sal_abc *duty)
{
    return (duties){duty->a, duty->b, duty->c};
}

static inline duties duties_of_fixed(const sal_abc_fixed *duty)
{
    return (duties){duty->a / 32768.0, duty->b / 32768.0, duty->c / 32768.0};
}

static inline double alpha_of(duties duty, double bus)
{
    return bus * (2 * duty.a - duty.b - duty.c) / 3;
}

static inline double beta_of(duties duty, double bus)
{
    return bus * (duty.b - duty.c) / sqrt(3);
}

static inline void assert_duties(duties duty, double min, double max)
{
    assert_between(duty.a, min, max);
    assert_between(duty.b, min, max);
    assert_between(duty.c, min, max);
}

/* The whole range half of the time, else any valid limits. */
static inline void draw_duty_limits(rng *r, float *min, float *max)
{
    const bool whole = rng_u32(r) % 2 == 0;
    *min = whole ? 0.0f : (float)rng_uniform(r, 0, 0.4);
    *max = whole ? 1.0f : (float)rng_uniform(r, *min + 0.1, 1);
}

#endif
