/* Integer helpers for positions and for movements that carry a fraction of a count. */
#ifndef SALIENT_SRC_MOTION_MOVEMENT_H
#define SALIENT_SRC_MOTION_MOVEMENT_H

#include <salient/core/angle.h>

#include "../core/gain.h"

/* position + distance, wrapping at 2^31 turns as sal_position_difference() expects. */
static inline sal_position sal_position_moved(sal_position position, sal_position distance)
{
    return (sal_position)((uint64_t)position + (uint64_t)distance);
}

/* scale times a movement with the given bits of fraction, rounded and saturating. */
static inline sal_q31 sal_movement_to_speed(const sal_gain *scale, int64_t movement,
                                            unsigned fraction_bits)
{
    const int32_t whole = sal_q31_saturate(movement >> fraction_bits);
    const int32_t fraction = (int32_t)(movement & ((INT32_C(1) << fraction_bits) - 1));
    const int64_t product =
        (int64_t)whole * scale->mantissa + (((int64_t)fraction * scale->mantissa) >> fraction_bits);
    return sal_q31_saturate((((product * 2) >> scale->shift) + 1) >> 1);
}

#endif
