/* The angle that the rotor turns in a sample or two, held in float radians. */
#ifndef SALIENT_SRC_AC_SMALL_ANGLE_H
#define SALIENT_SRC_AC_SMALL_ANGLE_H

#include <stdbool.h>

#include <salient/core/angle.h>

#include "../core/intrinsics.h"

#define SAL_COUNTS_PER_RADIAN 683565275.6f

/* Whether |x| < 1. False for NaN, also under -ffast-math. */
SAL_INLINE bool sal_is_below_one(float x)
{
    return (sal_float_bits(x) << 1) < (UINT32_C(0x3f800000) << 1);
}

/* radians must lie within ±3. */
SAL_INLINE sal_angle sal_small_angle(float radians)
{
    return (sal_angle)(int32_t)(radians * SAL_COUNTS_PER_RADIAN);
}

#endif
