/* Float helpers for init and design functions. */
#ifndef SALIENT_SRC_CORE_DESIGN_H
#define SALIENT_SRC_CORE_DESIGN_H

#include <salient/core/per_unit.h>

#include "guard.h"

/* An optional setting: zero selects the default. NaN passes through, to be refused. */
static inline float sal_or_default(float value, float fallback)
{
    return (sal_float_bits(value) << 1) == 0 ? fallback : value;
}

/* The nearest integer to a finite x, saturating. */
static inline int32_t sal_round(float x)
{
    if (sal_abs(x) >= 2147483648.0f) {
        return x < 0.0f ? INT32_MIN : INT32_MAX;
    }
    const int32_t whole = (int32_t)x;
    const float rest = x - (float)whole;
    return whole + (rest >= 0.5f ? 1 : 0) - (rest <= -0.5f ? 1 : 0);
}

/* Whether value lies within ±base. */
static inline bool sal_fits(float value, float base)
{
    return sal_is_sane(value) && sal_abs(value) <= base;
}

/* Stores factor with its 24 bits intact. False if it is not finite, 2^30 or more in size, or so
 * small that fewer than 8 bits are left. */
static inline bool sal_gain_design(sal_gain *gain, float factor)
{
    gain->mantissa = 0;
    gain->shift = 0;
    if (!sal_is_finite(factor) || sal_abs(factor) >= 1073741824.0f) {
        return false;
    }
    if (factor == 0.0f) {
        return true;
    }
    while (gain->shift < 62 && sal_abs(factor) < 536870912.0f) {
        factor *= 2.0f;
        gain->shift++;
    }
    gain->mantissa = sal_round(factor);
    return sal_abs(factor) >= 128.0f;
}

/* 1 - exp(-x) for x >= 0: how far a first-order lag moves in x time constants. Exact to float
 * precision also for tiny x. */
static inline float sal_lag_share(float x)
{
    if (x > 17.0f) {
        return 1.0f;
    }
    /* A series for x/256, then eight doublings by 1 - (1 - s)^2 = s (2 - s). */
    const float y = x * (1.0f / 256.0f);
    float share = y * (1.0f - 0.5f * y * (1.0f - y * (1.0f / 3.0f) * (1.0f - 0.25f * y)));
    for (int i = 0; i < 8; i++) {
        share *= 2.0f - share;
    }
    return sal_min(share, 1.0f);
}

#endif
