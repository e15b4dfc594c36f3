/**
 * @file
 * @brief Arithmetic that rounds and saturates, and never wraps.
 */
#ifndef SALIENT_CORE_SATURATE_H
#define SALIENT_CORE_SATURATE_H

#include <salient/core/per_unit.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Limits @p value to [@p min, @p max], which must be finite and in order. NaN counts as zero, also
 * under -ffast-math.
 *
 * Cost: a bit test and two comparisons.
 */
float sal_clamp(float value, float min, float max);

/** Limits @p value to [@p min, @p max], which must be in order. Cost: two comparisons, inline. */
static inline sal_q31 sal_clamp_fixed(sal_q31 value, sal_q31 min, sal_q31 max)
{
    const sal_q31 above_min = value < min ? min : value;
    return above_min > max ? max : above_min;
}

/** Narrows @p value to 16 bits, saturating. Cost: two comparisons, inline. */
static inline sal_q15 sal_q15_saturate(int32_t value)
{
    return (sal_q15)sal_clamp_fixed(value, INT16_MIN, INT16_MAX);
}

/** @p a + @p b, saturating. Cost: an addition and two comparisons, inline. */
static inline sal_q15 sal_q15_add(sal_q15 a, sal_q15 b)
{
    return sal_q15_saturate((int32_t)a + b);
}

/** @p a - @p b, saturating. Cost: a subtraction and two comparisons, inline. */
static inline sal_q15 sal_q15_subtract(sal_q15 a, sal_q15 b)
{
    return sal_q15_saturate((int32_t)a - b);
}

/** @p a times @p b, rounded; -1 times -1 saturates. Cost: a 32-bit multiplication, inline. */
static inline sal_q15 sal_q15_multiply(sal_q15 a, sal_q15 b)
{
    return sal_q15_saturate(((int32_t)a * b + 0x4000) >> 15);
}

/** Narrows @p value to 32 bits, saturating. Cost: one comparison, inline. */
static inline sal_q31 sal_q31_saturate(int64_t value)
{
    const int32_t high = (int32_t)(value >> 32);
    const int32_t low = (int32_t)(uint32_t)value;
    return high == (low >> 31) ? low : (high >> 31) ^ INT32_MAX;
}

/** @p a + @p b, saturating. Cost: an addition and a sign test, inline. */
static inline sal_q31 sal_q31_add(sal_q31 a, sal_q31 b)
{
    const int32_t sum = (int32_t)((uint32_t)a + (uint32_t)b);
    return ((sum ^ a) & (sum ^ b)) < 0 ? (a >> 31) ^ INT32_MAX : sum;
}

/** @p a - @p b, saturating. Cost: a subtraction and a sign test, inline. */
static inline sal_q31 sal_q31_subtract(sal_q31 a, sal_q31 b)
{
    const int32_t difference = (int32_t)((uint32_t)a - (uint32_t)b);
    return ((a ^ b) & (difference ^ a)) < 0 ? (a >> 31) ^ INT32_MAX : difference;
}

/** @p a times @p b, rounded; -1 times -1 saturates. Cost: a 64-bit multiplication, inline. */
static inline sal_q31 sal_q31_multiply(sal_q31 a, sal_q31 b)
{
    return sal_q31_saturate(((int64_t)a * b + INT32_C(0x40000000)) >> 31);
}

/** The same share of the base in 16 bits, rounded and saturating. Cost: two shifts, inline. */
static inline sal_q15 sal_q15_from_q31(sal_q31 value)
{
    return sal_q15_saturate(((value >> 15) + 1) >> 1);
}

/** The same share of the base in 32 bits. Cost: a shift, inline. */
static inline sal_q31 sal_q31_from_q15(sal_q15 value)
{
    return (int32_t)value * INT32_C(65536);
}

#ifdef __cplusplus
}
#endif

#endif
