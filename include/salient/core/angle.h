/**
 * @file
 * @brief Integer angles and multi-turn positions, the same in both formats.
 *
 * An integer angle wraps by itself and is as fine after 10^7 turns as in the first. Subtract
 * first, then convert the difference to float.
 */
#ifndef SALIENT_CORE_ANGLE_H
#define SALIENT_CORE_ANGLE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An angle. One turn is 2^32. */
typedef uint32_t sal_angle;

/** A multi-turn position. One turn is 2^32, so its low 32 bits are its sal_angle. */
typedef int64_t sal_position;

/** One turn as a sal_position. */
#define SAL_TURN INT64_C(0x100000000)

/**
 * Converts @p radians, to within a count up to 10^6 turns. Saturates at ±2^31 turns; NaN gives 0.
 *
 * Cost: two 64-bit multiplications.
 */
sal_position sal_position_from_radians(float radians);

/** As sal_position_from_radians(), for @p degrees. Cost: two 64-bit multiplications. */
sal_position sal_position_from_degrees(float degrees);

/** Converts @p radians within ±2^31 turns, wrapping. NaN gives 0. Cost: two 64-bit products. */
sal_angle sal_angle_from_radians(float radians);

/** Converts @p degrees within ±2^31 turns, wrapping. NaN gives 0. Cost: two 64-bit products. */
sal_angle sal_angle_from_degrees(float degrees);

/** The shorter way from @p from to @p to, in counts within ±2^31. Cost: a subtraction, inline. */
static inline int32_t sal_angle_difference(sal_angle to, sal_angle from)
{
    return (int32_t)(to - from);
}

/** @p to - @p from, right also across the wrap at 2^31 turns. Cost: a subtraction, inline. */
static inline sal_position sal_position_difference(sal_position to, sal_position from)
{
    return (sal_position)((uint64_t)to - (uint64_t)from);
}

/** Converts @p angle to radians within ±π. Cost: a float multiplication, inline. */
static inline float sal_angle_to_radians(sal_angle angle)
{
    return (float)(int32_t)angle * 1.46291808e-9f;
}

/** Converts @p angle to degrees within ±180. Cost: a float multiplication, inline. */
static inline float sal_angle_to_degrees(sal_angle angle)
{
    return (float)(int32_t)angle * 8.38190317e-8f;
}

/** Converts @p position to radians, to float precision. Cost: two float products, inline. */
static inline float sal_position_to_radians(sal_position position)
{
    const sal_angle angle = (sal_angle)position;
    const int32_t nearest_turn = (int32_t)((uint32_t)(position >> 32) + (angle >> 31));
    return (float)nearest_turn * 6.28318531f + sal_angle_to_radians(angle);
}

#ifdef __cplusplus
}
#endif

#endif
