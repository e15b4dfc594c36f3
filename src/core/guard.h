/* Tests and limits for floats. The tests read the bits, so they hold under -ffast-math. */
#ifndef SALIENT_SRC_CORE_GUARD_H
#define SALIENT_SRC_CORE_GUARD_H

#include <stdbool.h>

#include "intrinsics.h"

#define SAL_TWO_PI 6.28318531f

/* The bits of infinity, of the least normal number, and of 2^40 (about 10^12): no quantity in a
 * drive is that large, and a product of three smaller ones cannot overflow. */
#define SAL_INFINITY_BITS UINT32_C(0x7f800000)
#define SAL_NORMAL_BITS UINT32_C(0x00800000)
#define SAL_INSANE_BITS UINT32_C(0x53800000)

SAL_INLINE bool sal_sign_bit(float x)
{
    return (sal_float_bits(x) >> 31) != 0;
}

SAL_INLINE bool sal_is_nan(float x)
{
    return (sal_float_bits(x) << 1) > (SAL_INFINITY_BITS << 1);
}

SAL_INLINE bool sal_is_finite(float x)
{
    return (sal_float_bits(x) << 1) < (SAL_INFINITY_BITS << 1);
}

/* Finite and below 2^40 in size. */
SAL_INLINE bool sal_is_sane(float x)
{
    return (sal_float_bits(x) << 1) < (SAL_INSANE_BITS << 1);
}

SAL_INLINE float sal_sane_or(float x, float fallback)
{
    return sal_is_sane(x) ? x : fallback;
}

/* Sane, above zero and safe to divide by. */
static inline bool sal_is_positive(float x)
{
    const uint32_t bits = sal_float_bits(x);
    return bits >= SAL_NORMAL_BITS && bits < SAL_INSANE_BITS;
}

/* Sane and not below zero. */
static inline bool sal_is_nonnegative(float x)
{
    return sal_is_sane(x) && x >= 0.0f;
}

/* The rest take finite numbers. */

SAL_INLINE float sal_min(float a, float b)
{
    return a < b ? a : b;
}

SAL_INLINE float sal_max(float a, float b)
{
    return a > b ? a : b;
}

SAL_INLINE float sal_limit(float x, float min, float max)
{
    return sal_min(sal_max(x, min), max);
}

#endif
