/* Fixed-point arithmetic between vectors, phases and duties, inline so that fused steps need no
 * call. It uses no division and no 64-bit product. */
#ifndef SALIENT_SRC_AC_PHASES_FIXED_H
#define SALIENT_SRC_AC_PHASES_FIXED_H

#include <stdbool.h>

#include <salient/ac/frames.h>

#include "../core/intrinsics.h"

#define SAL_PER_ROOT_3_Q15 INT32_C(18918)
#define SAL_HALF_ROOT_3_Q15 INT32_C(28378)
#define SAL_HALF_COUNT INT32_C(0x4000) /* Rounds Q30 to Q15. */

/* Up to √3 in size. */
SAL_INLINE int32_t sal_beta_of_fixed(int32_t a, int32_t b)
{
    return ((a + 2 * b) * SAL_PER_ROOT_3_Q15 + SAL_HALF_COUNT) >> 15;
}

static inline bool sal_duty_limits_are_valid_fixed(int32_t min_duty, int32_t max_duty)
{
    return min_duty >= 0 && max_duty - min_duty >= 3270;
}

/* In Q31, with half a count added so that cutting a duty to Q15 rounds it. */
static inline int32_t sal_duty_centre_fixed(int32_t min_duty, int32_t max_duty)
{
    return (min_duty + max_duty + 1) * INT32_C(0x8000);
}

/* The longest vector per bus voltage, in Q15, where the whole range of duty gives full_reach. The
 * margin covers every rounding error on the way to the duties, so that they need no clamp. */
static inline int32_t sal_reach_fixed(int32_t min_duty, int32_t max_duty, int32_t full_reach)
{
    return ((max_duty - min_duty - 4) * full_reach) >> 15;
}

/* 2^30·(√3/2) / bus_voltage, for a bus above zero; up to 1e-4 less, and never more. */
SAL_INLINE int32_t sal_per_bus_fixed(int32_t bus_voltage)
{
    const unsigned zeros = sal_leading_zeros((uint32_t)bus_voltage);
    const uint32_t bus = (uint32_t)bus_voltage << zeros >> 16;
    /* 2^31 / bus: a straight line is within 1/17, and each of Newton's steps squares the error. */
    uint32_t inverse = UINT32_C(92521) - ((bus * UINT32_C(61681)) >> 16);
    inverse = (inverse * ((0u - bus * inverse) >> 16)) >> 15;
    inverse = (inverse * ((0u - bus * inverse) >> 16)) >> 15;
    return (int32_t)((inverse * (uint32_t)SAL_HALF_ROOT_3_Q15) >> (32 - zeros));
}

/* Whether the vector (x, y), of any size, is longer than the root of limit_squared < 2^29. */
SAL_INLINE bool sal_vector_exceeds_fixed(int32_t x, int32_t y, uint32_t limit_squared)
{
#if SAL_FAST_SATURATION
    x = sal_saturate_16(x);
    y = sal_saturate_16(y);
#else
    if (SAL_UNLIKELY((int16_t)x != x || (int16_t)y != y)) {
        return true;
    }
#endif
    return (uint32_t)(x * x) + (uint32_t)(y * y) > limit_squared;
}

/* One of Newton's steps toward 2^21.5 / √square. It ends below the true value. */
SAL_INLINE uint32_t sal_refine_inverse_root(uint32_t inverse, uint32_t square)
{
    const uint32_t product = ((square * inverse) >> 14) * inverse;
    return (inverse * ((UINT32_C(0x60000000) - product) >> 15)) >> 15;
}

/* Gives the vector (x, y), which must not be zero, a length just under limit, from 1 to 2^14.5. */
SAL_INLINE void sal_shorten_fixed(int32_t *x, int32_t *y, int32_t limit)
{
    /* 65536 / √(i + 4.5), within 6 % over each entry's range. */
    static const uint16_t first_guess[29] = {
        30894, 27945, 25705, 23930, 22479, 21263, 20225, 19326, 18536, 17837,
        17211, 16646, 16134, 15666, 15237, 14841, 14474, 14134, 13816, 13519,
        13240, 12978, 12731, 12497, 12276, 12066, 11867, 11677, 11585};

    /* The larger component comes to fill 15 bits. */
    const uint32_t size = (uint32_t)((*x ^ (*x >> 31)) | (*y ^ (*y >> 31)));
    const unsigned spare = sal_leading_zeros(2 * size + 1);
    const int32_t across = (int32_t)((uint32_t)*x << spare) >> 16;
    const int32_t up = (int32_t)((uint32_t)*y << spare) >> 16;

    const uint32_t square = (((uint32_t)(across * across) + (uint32_t)(up * up)) >> 15) + 1;
    uint32_t inverse = first_guess[(square >> 11) - 4];
    inverse = sal_refine_inverse_root(inverse, square);
    inverse = sal_refine_inverse_root(inverse, square);

    const int32_t factor = (int32_t)((inverse * (uint32_t)(limit - 1)) >> 14);
    *x = (across * factor + SAL_HALF_COUNT) >> 15;
    *y = (up * factor + SAL_HALF_COUNT) >> 15;
}

/* Space-vector modulation with no sectors. The vector is in Q31, per bus voltage, times √3/2. Up to
 * a common part, the phases are 2·lead, beta and -beta. Centring the highest and the lowest takes
 * the middle one, a clamp. */
SAL_INLINE void sal_space_vector_fixed(int32_t alpha, int32_t beta, int32_t centre,
                                       sal_abc_fixed *duty)
{
    const int32_t lead = (alpha >> 15) * SAL_HALF_ROOT_3_Q15;
    const int32_t bound = (beta ^ (beta >> 31)) >> 1;
    const int32_t below = lead < bound ? lead : bound;
    const int32_t common = centre + (below > -bound ? below : -bound);
    const int32_t lag = common - lead;
    duty->a = (sal_q15)((common + lead) >> 16);
    duty->b = (sal_q15)((lag + beta) >> 16);
    duty->c = (sal_q15)((lag - beta) >> 16);
}

#endif
