/* Between the host's radians and the library's integer positions. */
#ifndef HOST_MOTION_UNITS_H
#define HOST_MOTION_UNITS_H

#include <math.h>

#include <salient/core/angle.h>

#define TURN_RADIANS 6.283185307179586

/* Wraps at 2^31 turns, as a sal_position does. Not a number gives 0. */
static inline sal_position position_of(double radians)
{
    const double counts = remainder(radians / TURN_RADIANS, 0x1p32) * 0x1p32;
    return fabs(counts) < 0x1p63 ? llround(counts) : 0;
}

static inline double radians_of(sal_position position)
{
    return (double)position * (TURN_RADIANS / 0x1p32);
}

#endif
