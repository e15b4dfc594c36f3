/* What the float solvers of the current references share. Each takes the size of the torque, within
 * the peak, and its sign as ±1. The bits of positive floats are in the order of their values, and
 * comparing them is cheaper. */
#ifndef SALIENT_SRC_AC_REFERENCE_OUTPUT_H
#define SALIENT_SRC_AC_REFERENCE_OUTPUT_H

#include <salient/ac/reference.h>

#include "../core/guard.h"
#include "reference_solver.h"

/* Keeps 0/0 away, and is too small to change any other quotient. */
#define TINY 1e-30f

#define LEAST_ALLOWANCE_BITS UINT32_C(0x3c800000) /* 1/64 */
#define MOST_ALLOWANCE_BITS UINT32_C(0x40800000)  /* 4 */

SAL_INLINE void hand_over(sal_reference_output *output, float d, float q, float torque, float sign,
                          sal_reference_mode mode)
{
    output->current.d = d;
    output->current.q = sign * q;
    output->torque = sign * torque;
    output->mode = mode;
}

SAL_INLINE void free_allowance(sal_reference *reference)
{
    reference->allowance_range = MOST_ALLOWANCE_BITS - LEAST_ALLOWANCE_BITS;
}

SAL_INLINE void cap_allowance(sal_reference *reference)
{
    const uint32_t now = sal_float_bits(reference->allowance);
    const uint32_t target = sal_float_bits(reference->settings.target_load);
    reference->allowance_range = (now > target ? now : target) - LEAST_ALLOWANCE_BITS;
}

#endif
