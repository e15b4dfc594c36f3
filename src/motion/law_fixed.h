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
           coeffs->slope.shift >= 1 && coeffs->slope.shift <= 31 && coeffs->approach_speed >= 0 &&
           coeffs->torque_limit > 0 && coeffs->fade_shift >= 1 && coeffs->fade_shift <= 16;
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

/* sum / 2^shift, saturating, for a shift of 1 to 31; a sum of 0 may have any shift below 32. It
 * rounds down, since no count of 2^31 is worth the time. */
SAL_INLINE int32_t sal_scaled(int64_t sum, unsigned shift)
{
    const int32_t high = (int32_t)(sum >> 32);
    const int32_t result =
        (int32_t)(((uint32_t)sum >> shift) | ((uint32_t)high << ((0u - shift) & 31u)));
    return (high >> shift) == (result >> 31) ? result : (high >> 31) ^ INT32_MAX;
}

/* |x|, less one count if x is negative: it cannot overflow, and is one instruction. */
SAL_INLINE int32_t sal_size_fixed(int32_t x)
{
    return sal_settle(x ^ (x >> 31));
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
    inputs->position_error = sal_settle(sal_q31_saturate(error >> 8));
    inputs->wanted_speed = setpoint->speed;
    inputs->speed = state->speed;
    inputs->acceleration = setpoint->acceleration;
    inputs->torque = setpoint->torque;
}

static inline void sal_motion_fixed_forget(sal_motion_fixed_inputs *inputs)
{
    inputs->position_error = 0;
    inputs->wanted_speed = 0;
    inputs->speed = 0;
    inputs->acceleration = 0;
    inputs->torque = 0;
}

SAL_INLINE sal_q31 sal_motion_fixed_approach(const sal_motion_fixed_coeffs *coeffs,
                                             const sal_motion_fixed_inputs *inputs)
{
    const int64_t product = (int64_t)coeffs->slope.mantissa * inputs->position_error;
    return sal_within_fixed(sal_scaled(product, coeffs->slope.shift), coeffs->approach_speed);
}

/* A fade counts in these steps of torque, so that it can offset a law of three bases. */
#define SAL_FADE_STEP 4

/* The torque that is left of a change of tuning. It decays for the next sample, down to zero. */
SAL_INLINE int64_t sal_motion_fixed_fading(int32_t *fade, const sal_motion_fixed_coeffs *coeffs)
{
    const int32_t now = *fade;
    *fade = now - (now >> coeffs->fade_shift) - (int32_t)(now > 0);
    return (int64_t)now * SAL_FADE_STEP;
}

/* The fade that takes a law which wants `wanted` to the torque `from`. */
static inline int32_t sal_motion_fixed_fade(const sal_motion_fixed_coeffs *coeffs, sal_q31 from,
                                            int64_t wanted)
{
    const sal_q31 start = sal_within_fixed(from, coeffs->torque_limit);
    return sal_wide_within(wanted, coeffs->torque_limit) == start
               ? 0
               : sal_q31_saturate((start - wanted) / SAL_FADE_STEP);
}

static inline sal_q31 sal_motion_fixed_load(sal_q31 rest, sal_q31 proportional)
{
    return sal_clamp_fixed(sal_q31_subtract(rest, proportional), sal_min_fixed(rest, 0),
                           sal_max_fixed(rest, 0));
}

#endif
