/* The fixed-point twin of law.h. */
#ifndef SALIENT_SRC_MOTION_LAW_FIXED_H
#define SALIENT_SRC_MOTION_LAW_FIXED_H

#include <salient/motion/motion.h>

#include "../core/gain.h"
#include "../core/intrinsics.h"
#include "../core/memory.h"

static inline bool sal_motion_fixed_is_valid(const sal_motion_fixed_coeffs *coeffs)
{
    return sal_gain_is_valid(&coeffs->slope) && coeffs->slope.mantissa >= 0 &&
           coeffs->approach_speed >= 0 && coeffs->torque_limit > 0 && coeffs->fade_shift >= 2 &&
           coeffs->fade_shift <= 16;
}

static inline bool sal_weights_are_valid(const sal_motion_fixed_weights *weights)
{
    for (int i = 0; i < 4; i++) {
        if (weights->mantissa[i] < 0 || weights->mantissa[i] > INT32_C(0x20000000)) {
            return false;
        }
    }
    return weights->shift >= 1 && weights->shift <= 31;
}

/* One term of a sum of products. Seven of them cannot overflow. */
SAL_INLINE int64_t sal_weighted(const sal_motion_fixed_weights *weights, int i, int32_t x)
{
    return (int64_t)weights->mantissa[i] * x;
}

/* Brings a sum of products to the scale of its result, rounding and saturating. */
SAL_INLINE int32_t sal_weighted_result(const sal_motion_fixed_weights *weights, int64_t sum)
{
    const unsigned shift = weights->shift;
    const int64_t rounded = sum + ((UINT32_C(1) << shift) >> 1);
    const int32_t high = (int32_t)(rounded >> 32);
    const int32_t result =
        (int32_t)(((uint32_t)rounded >> shift) | ((uint32_t)high << 1 << (31 - shift)));
    return (high >> shift) == (result >> 31) ? result : (high >> 31) ^ INT32_MAX;
}

/* |x|, less one count if x is negative: it cannot overflow, and is one instruction. */
SAL_INLINE int32_t sal_size_fixed(int32_t x)
{
    return x ^ (x >> 31);
}

/* Limits x to ±limit, which is 0 or more. */
SAL_INLINE int32_t sal_within_fixed(int32_t x, int32_t limit)
{
    return sal_clamp_fixed(x, -limit, limit);
}

SAL_INLINE int32_t sal_wide_within(int64_t x, int32_t limit)
{
    return sal_within_fixed(sal_q31_saturate(x), limit);
}

SAL_INLINE void sal_motion_fixed_read(sal_motion_fixed_inputs *inputs,
                                      const sal_motion_fixed_setpoint *setpoint,
                                      const sal_motion_fixed_state *state)
{
    const sal_position error = sal_position_difference(setpoint->position, state->position);
    const sal_q31 speed = setpoint->speed;
    const sal_q31 acceleration = setpoint->acceleration;
    const sal_q31 torque = setpoint->torque;
    inputs->speed_error = sal_q31_subtract(speed, state->speed);
    inputs->position_error = sal_q31_saturate(error >> 8);
    inputs->speed = speed;
    inputs->acceleration = acceleration;
    inputs->torque = torque;
}

static inline void sal_motion_fixed_forget(sal_motion_fixed_inputs *inputs,
                                           sal_motion_fixed_fade *fade)
{
    inputs->position_error = 0;
    inputs->speed_error = 0;
    inputs->speed = 0;
    inputs->acceleration = 0;
    inputs->torque = 0;
    fade->left = 0;
}

SAL_INLINE sal_q31 sal_motion_fixed_approach(const sal_motion_fixed_coeffs *coeffs,
                                             const sal_motion_fixed_inputs *inputs)
{
    return sal_within_fixed(sal_gain_apply(&coeffs->slope, inputs->position_error),
                            coeffs->approach_speed);
}

SAL_INLINE sal_q31 sal_motion_fixed_output(sal_motion_fixed_fade *fade,
                                           const sal_motion_fixed_coeffs *coeffs, sal_q31 limited)
{
    const int32_t left = fade->left;
    if (SAL_UNLIKELY(left > 0)) {
        fade->left = left - 1;
        return sal_wide_within(limited + (int64_t)left * fade->step, coeffs->torque_limit);
    }
    return limited;
}

/* Starts a fade from the torque `from` to a law that now gives `limited`. */
static inline void sal_motion_fixed_fade_from(sal_motion_fixed_fade *fade,
                                              const sal_motion_fixed_coeffs *coeffs, sal_q31 from,
                                              sal_q31 limited)
{
    const int64_t gap = (int64_t)sal_within_fixed(from, coeffs->torque_limit) - limited;
    fade->left = INT32_C(1) << coeffs->fade_shift;
    fade->step = (sal_q31)((gap + (fade->left >> 1)) >> coeffs->fade_shift);
}

static inline sal_q31 sal_motion_fixed_load(sal_q31 rest, sal_q31 proportional)
{
    return sal_clamp_fixed(sal_q31_subtract(rest, proportional), sal_min_fixed(rest, 0),
                           sal_max_fixed(rest, 0));
}

#endif
