#include "support/check.h"

#include <float.h>

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line)
{
    if (!(value >= low && value <= high)) {
        print_error("%s is %.10g, outside [%.10g, %.10g]\n", text, value, low, high);
        _fail(file, line);
    }
}

void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line)
{
    check_between(value, expected - tolerance, expected + tolerance, text, file, line);
}

/* The top half of Knuth's 64-bit linear congruential generator. */
uint32_t rng_u32(rng *r)
{
    r->state = r->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(r->state >> 32);
}

double rng_uniform(rng *r, double low, double high)
{
    return low + (high - low) * (rng_u32(r) / 4294967296.0);
}

double rng_log(rng *r, double low, double high)
{
    return exp(rng_uniform(r, log(low), log(high)));
}

float rng_hostile(rng *r, double scale)
{
    static const float special[] = {NAN,      -NAN,  INFINITY, -INFINITY, 0.0f,    -0.0f,  FLT_MAX,
                                    -FLT_MAX, 1e19f, -1e19f,   1e-40f,    -1e-40f, FLT_MIN};
    const size_t pick = rng_u32(r) % (2 * LENGTH(special));
    return pick < LENGTH(special) ? special[pick] : (float)rng_uniform(r, -scale, scale);
}

static int32_t hostile_integer(rng *r, int32_t max)
{
    const int32_t special[] = {-max - 1, -max, -1, 0, 1, max};
    const size_t pick = rng_u32(r) % (2 * LENGTH(special));
    return pick < LENGTH(special) ? special[pick] : (int32_t)rng_uniform(r, -(double)max, max);
}

int16_t rng_hostile_q15(rng *r)
{
    return (int16_t)hostile_integer(r, INT16_MAX);
}

int32_t rng_hostile_q31(rng *r)
{
    return hostile_integer(r, INT32_MAX);
}
