/* Integer helpers for fixed-point steps. Applying a sal_gain costs one 32 x 32 -> 64-bit product.
 */
#ifndef SALIENT_SRC_CORE_GAIN_H
#define SALIENT_SRC_CORE_GAIN_H

#include <stdbool.h>

#include <salient/core/saturate.h>

static inline int32_t sal_min_fixed(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

static inline int32_t sal_max_fixed(int32_t a, int32_t b)
{
    return a > b ? a : b;
}

/* |x|, saturating. */
static inline int32_t sal_abs_fixed(int32_t x)
{
    return x < 0 ? -sal_max_fixed(x, -INT32_MAX) : x;
}

static inline bool sal_gain_is_valid(const sal_gain *gain)
{
    return gain->shift <= 62 && gain->mantissa >= -INT32_C(0x40000000) &&
           gain->mantissa <= INT32_C(0x40000000);
}

/* gain times x, rounded and saturating. Written in words, since a 64-bit shift by a variable
 * count is slow on 32-bit cores. */
static inline int32_t sal_gain_apply(const sal_gain *gain, int32_t x)
{
    const int64_t product = (int64_t)x * gain->mantissa;
    const unsigned shift = gain->shift;
    if (shift >= 32) {
        return (((int32_t)(product >> 31) >> (shift - 32)) + 1) >> 1;
    }
    const int64_t rounded = product + ((UINT32_C(1) << shift) >> 1);
    const int32_t high = (int32_t)(rounded >> 32);
    const int32_t result =
        (int32_t)(((uint32_t)rounded >> shift) | ((uint32_t)high << 1 << (31 - shift)));
    return (high >> shift) == (result >> 31) ? result : (high >> 31) ^ INT32_MAX;
}

/* gain times x as the increment of an integrator, saturating. What lies below one count is carried
 * in *remainder, so that the sum has no bias and the smallest input still integrates. Clear
 * *remainder when the gain changes. */
static inline int32_t sal_gain_integrate(const sal_gain *gain, int32_t x, int64_t *remainder)
{
    const int64_t sum = (int64_t)x * gain->mantissa + *remainder;
    const unsigned shift = gain->shift;
    if (shift >= 32) {
        const uint32_t high_mask = (UINT32_C(1) << (shift - 32)) - 1;
        *remainder = (int64_t)((uint64_t)sum & (((uint64_t)high_mask << 32) | UINT32_MAX));
        return (int32_t)(sum >> 32) >> (shift - 32);
    }
    *remainder = (uint32_t)sum & ((UINT32_C(1) << shift) - 1);
    return sal_q31_saturate(sum >> shift);
}

#endif
