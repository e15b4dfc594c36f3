/* The arithmetic of the fixed-point current references. Numbers are Q24 within ±MOST. Their
 * products are Q48 in 64 bits, where up to 31 can be added. Quotients and roots keep 16 significant
 * bits at any size, and need only 32-bit divisions. */
#ifndef SALIENT_SRC_AC_REFERENCE_Q24_H
#define SALIENT_SRC_AC_REFERENCE_Q24_H

#include "../core/gain.h"
#include "../core/intrinsics.h"
#include "reference_solver.h"

typedef int32_t q24;
typedef int64_t q48;

/* The terms of reference_solver.h that depend on speed and voltage alone. */
typedef struct {
    q24 cosine;
    q24 sine;    /* Its sign is that of speed times torque. */
    q24 voltage; /* V/(|Z|·U) */
} operating_point;

/* A solver takes the torque, and leaves the current and what it could give of that torque. */
typedef struct {
    q24 d;
    q24 q;
    q24 torque;
    sal_reference_mode mode;
} solution;

SAL_INLINE q48 wide(q24 a, q24 b)
{
    return (int64_t)a * b;
}

SAL_INLINE q48 square(q24 a)
{
    return (int64_t)a * a;
}

static inline q24 narrow(q48 x)
{
    const int32_t high = (int32_t)(x >> 32);
    if ((uint32_t)high + (MOST >> 8) >= (MOST >> 7)) {
        return high < 0 ? -MOST : MOST;
    }
    return (int32_t)((x + ONE / 2) >> 24);
}

static inline q24 times(q24 a, q24 b)
{
    return narrow(wide(a, b));
}

/* The top 32 bits of x, which is above 0: x is about the result times 2^exponent. */
SAL_INLINE uint32_t leading_bits(uint64_t x, int *exponent)
{
    const uint32_t high = (uint32_t)(x >> 32);
    const uint32_t low = (uint32_t)x;
    const unsigned zeros = sal_leading_zeros(high != 0 ? high : low);
    *exponent = (high != 0 ? 32 : 0) - (int)zeros;
    return high != 0 ? (high << zeros) | (low >> 1 >> (31 - zeros)) : low << zeros;
}

/* x·2^exponent, rounded and saturating, for x from 2^28 to 2^31. */
SAL_INLINE q24 scale_down(uint32_t x, int exponent)
{
    if (exponent >= 0 || exponent < -32) {
        return exponent >= 0 ? MOST : 0;
    }
    return sal_min_fixed((int32_t)(((x >> (-exponent - 1)) + 1) >> 1), MOST);
}

/* above/below. A divisor of 0 or less saturates the result. */
static q24 quotient(q48 above, q24 below)
{
    if (above == 0 || below <= 0) {
        return above == 0 ? 0 : (above < 0 ? -MOST : MOST);
    }
    int exponent;
    const uint32_t dividend = leading_bits((uint64_t)(above < 0 ? -above : above), &exponent);
    const unsigned zeros = sal_leading_zeros((uint32_t)below);
    const uint32_t divisor = (((uint32_t)below << zeros >> 15) + 1) >> 1;
    const uint32_t whole = dividend / divisor;
    const uint32_t rest = ((dividend - whole * divisor) << 14) / divisor;
    const q24 size = scale_down((whole << 14) + rest, exponent + (int)zeros - 30);
    return above < 0 ? -size : size;
}

/* The square root, and 0 for a negative x. A chord within 3 %, then two of Heron's steps. */
static q24 root(q48 x)
{
    if (x <= 0) {
        return 0;
    }
    int exponent;
    uint32_t bits = leading_bits((uint64_t)x, &exponent);
    const unsigned odd = (unsigned)exponent & 1u;
    bits >>= odd;
    uint32_t guess = UINT32_C(22500) + (((bits >> 16) * UINT32_C(45000)) >> 16);
    guess = (guess + bits / guess) >> 1;
    const uint32_t whole = bits / guess;
    const uint32_t rest = ((bits - whole * guess) << 14) / guess;
    return scale_down(((guess + whole) << 14) + rest, (exponent + (int)odd) / 2 - 15);
}

#endif
