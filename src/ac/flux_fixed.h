/* Products of Q31 inductance or flux with Q15 currents and sines. They round but do not saturate:
 * each design picks a flux base that leaves room, and each init checks it. */
#ifndef SALIENT_SRC_AC_FLUX_FIXED_H
#define SALIENT_SRC_AC_FLUX_FIXED_H

#include <salient/core/per_unit.h>

/* a·x */
static inline sal_q31 sal_times_q15(sal_q31 a, sal_q15 x)
{
    return (sal_q31)(((int64_t)a * x + INT32_C(0x4000)) >> 15);
}

/* a·x + b·y */
static inline sal_q31 sal_dot_q15(sal_q31 a, sal_q15 x, sal_q31 b, sal_q15 y)
{
    return (sal_q31)(((int64_t)a * x + (int64_t)b * y + INT32_C(0x4000)) >> 15);
}

#endif
