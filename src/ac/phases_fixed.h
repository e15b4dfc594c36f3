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
SAL_INLINE int32_t sal_beta_of_fixed(int32_t a, int32_t b, int32_t half_count)
{
    return ((a + 2 * b) * SAL_PER_ROOT_3_Q15 + half_count) >> 15;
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

/* Whether the vector (x, y), of any size, is longer than the root of *limit_squared, which is
 * below 2^29 and is read last to spare a register. */
SAL_INLINE bool sal_vector_exceeds_fixed(int32_t x, int32_t y, const uint32_t *limit_squared)
{
#if SAL_FAST_SATURATION
    x = sal_saturate_16(x);
    y = sal_saturate_16(y);
#else
    if (SAL_UNLIKELY((int16_t)x != x || (int16_t)y != y)) {
        return true;
    }
#endif
    return (uint32_t)(x * x) + (uint32_t)(y * y) > *limit_squared;
}

/* Shifts the vector (x, y), which must not be zero, until its larger component fills 15 bits.
 * Returns 2^29 / its new length; up to 0.15 % less, and never more. */
SAL_INLINE uint32_t sal_normalise_fixed(int32_t *x, int32_t *y)
{
    /* 2^17.5 / (√(i + 8) + √(i + 9)), within 3 % over each entry's range. */
    static const uint16_t first_guess[57] = {
        31803, 30080, 28610, 27337, 26220, 25229, 24343, 23544, 22819, 22157, 21550, 20990,
        20472, 19990, 19540, 19120, 18726, 18355, 18005, 17674, 17362, 17065, 16783, 16514,
        16258, 16013, 15780, 15556, 15341, 15135, 14937, 14747, 14564, 14387, 14217, 14053,
        13894, 13740, 13592, 13448, 13309, 13173, 13042, 12915, 12791, 12671, 12555, 12441,
        12330, 12223, 12118, 12015, 11916, 11818, 11724, 11631, 11540};

    const uint32_t size = (uint32_t)((*x ^ (*x >> 31)) | (*y ^ (*y >> 31)));
    const unsigned spare = sal_leading_zeros(2 * size + 1);
    *x = (int32_t)((uint32_t)*x << spare) >> 16;
    *y = (int32_t)((uint32_t)*y << spare) >> 16;

    /* One of Newton's steps, which ends below the true value. */
    const uint32_t square = (((uint32_t)(*x * *x) + (uint32_t)(*y * *y)) >> 15) + 1;
    const uint32_t guess = first_guess[(square >> 10) - 8];
    const uint32_t product = ((square * guess) >> 14) * guess;
    return (guess * ((UINT32_C(0x60000000) - product) >> 15)) >> 15;
}

/* Gives a normalised vector a length just under limit, which is from 1 to 2^14.5. */
SAL_INLINE void sal_set_length_fixed(int32_t *x, int32_t *y, uint32_t inverse, uint32_t limit)
{
    const int32_t factor = (int32_t)((inverse * (limit - 1)) >> 14);
    const int32_t half = sal_settle(SAL_HALF_COUNT);
    *x = (*x * factor + half) >> 15;
    *y = (*y * factor + half) >> 15;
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
