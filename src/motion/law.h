/* What the float motion controllers share: checks, errors, the limit, and fading between tunings.
 * Errors here are setpoint minus state, so a positive error calls for positive torque. */
#ifndef SALIENT_SRC_MOTION_LAW_H
#define SALIENT_SRC_MOTION_LAW_H

#include <salient/motion/motion.h>

#include "../core/design.h"
#include "../core/memory.h"

/* Radians in 2^31 counts of a fixed-point position error, whose count is 2^-24 turn. */
#define SAL_POSITION_ERROR_BASE (128.0f * SAL_TWO_PI)

static inline sal_status sal_motion_check(const sal_motion_config *config)
{
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->inertia)) {
        return SAL_BAD_INERTIA;
    }
    if (!sal_is_nonnegative(config->viscous_friction)) {
        return SAL_BAD_FRICTION;
    }
    if (!sal_is_positive(config->torque_limit) || !sal_is_nonnegative(config->approach_speed)) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_nonnegative(config->bandwidth) || config->bandwidth * config->sample_time > 1.0f) {
        return SAL_BAD_BANDWIDTH;
    }
    return SAL_OK;
}

static inline float sal_motion_bandwidth(const sal_motion_config *config)
{
    return sal_or_default(config->bandwidth, 0.01f / config->sample_time);
}

/* The fade lasts 4 to 8 / bandwidth. */
static inline uint16_t sal_motion_fade_shift(float bandwidth, float sample_time)
{
    uint16_t shift = 2;
    while (shift < 16 && (float)(INT32_C(1) << shift) * sample_time * bandwidth < 4.0f) {
        shift++;
    }
    return shift;
}

/* Fills tuning for a speed loop of the given bandwidth under a position loop of the given slope.
 * On the line speed = slope·error the shaft brakes at slope·speed, so the default approach speed
 * takes half of full_braking, in rad/s². It is at least full_error, the speed error that gives
 * full torque. */
static inline sal_status sal_motion_tune(sal_motion_tuning *tuning, const sal_motion_config *config,
                                         float bandwidth, float slope, float full_braking,
                                         float full_error)
{
    if (!sal_is_positive(bandwidth) || !sal_is_nonnegative(slope)) {
        return SAL_BAD_GAIN;
    }
    if (sal_max(bandwidth, slope) * config->sample_time > 1.001f) {
        return SAL_BAD_BANDWIDTH;
    }
    if (sal_is_positive(slope)) {
        const float stoppable = sal_max(0.5f * full_braking / slope, full_error);
        tuning->slope = slope;
        tuning->approach_speed = sal_or_default(config->approach_speed, stoppable);
    }
    tuning->torque_limit = config->torque_limit;
    tuning->fade_shift = sal_motion_fade_shift(bandwidth, config->sample_time);
    return sal_is_sane(tuning->approach_speed) ? SAL_OK : SAL_BAD_GAIN;
}

/* Limits x to ±limit. */
SAL_INLINE float sal_within(float x, float limit)
{
    if (sal_abs(x) > limit) {
        return x < 0.0f ? -limit : limit;
    }
    return x;
}

/* False, with inputs untouched, if a number is not sane. */
SAL_INLINE bool sal_motion_read(sal_motion_inputs *inputs, const sal_motion_setpoint *setpoint,
                                const sal_motion_state *state)
{
    const float speed = setpoint->speed;
    const float acceleration = setpoint->acceleration;
    const float torque = setpoint->torque;
    const float speed_error = speed - state->speed;
    const float size =
        sal_abs(speed) + sal_abs(acceleration) + sal_abs(torque) + sal_abs(state->speed);
    if (SAL_UNLIKELY(!sal_is_sane(size))) {
        return false;
    }
    inputs->position_error =
        sal_position_to_radians(sal_position_difference(setpoint->position, state->position));
    inputs->speed_error = speed_error;
    inputs->speed = speed;
    inputs->acceleration = acceleration;
    inputs->torque = torque;
    return true;
}

static inline void sal_motion_forget(sal_motion_inputs *inputs, sal_motion_fade *fade)
{
    inputs->position_error = 0.0f;
    inputs->speed_error = 0.0f;
    inputs->speed = 0.0f;
    inputs->acceleration = 0.0f;
    inputs->torque = 0.0f;
    fade->left = 0;
}

/* The speed that the position error asks for. */
SAL_INLINE float sal_motion_approach(const sal_motion_tuning *tuning,
                                     const sal_motion_inputs *inputs)
{
    return sal_within(tuning->slope * inputs->position_error, tuning->approach_speed);
}

/* The output for a law's limited torque, with one more sample of the fade spent. */
SAL_INLINE float sal_motion_output(sal_motion_fade *fade, const sal_motion_tuning *tuning,
                                   float limited)
{
    const int32_t left = fade->left;
    if (SAL_UNLIKELY(left > 0)) {
        fade->left = left - 1;
        return sal_within(limited + (float)left * fade->step, tuning->torque_limit);
    }
    return limited;
}

/* Starts a fade from the torque `from` to a law that now wants `wanted`. */
static inline void sal_motion_fade_from(sal_motion_fade *fade, const sal_motion_tuning *tuning,
                                        float from, float wanted)
{
    const float limit = tuning->torque_limit;
    fade->left = INT32_C(1) << tuning->fade_shift;
    fade->step = (sal_within(from, limit) - sal_within(wanted, limit)) / (float)fade->left;
}

/* How much of the torque `rest` to put down to a load on taking over: what the proportional part
 * does not explain, between none and all. */
static inline float sal_motion_load(float rest, float proportional)
{
    return sal_limit(rest - proportional, sal_min(rest, 0.0f), sal_max(rest, 0.0f));
}

static inline sal_status sal_motion_design(sal_motion_fixed_coeffs *coeffs,
                                           const sal_motion_tuning *tuning, const sal_base *base)
{
    if (base == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    coeffs->approach_speed = sal_q31_from_float(tuning->approach_speed, base->speed);
    coeffs->torque_limit = sal_q31_from_float(tuning->torque_limit, base->torque);
    coeffs->fade_shift = tuning->fade_shift;
    const bool fits =
        sal_fits(tuning->torque_limit, base->torque) && coeffs->torque_limit > 0 &&
        sal_gain_design(&coeffs->slope, tuning->slope * SAL_POSITION_ERROR_BASE / base->speed);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

/* Stores four factors, none negative, with the greatest shift that holds the largest. False if that
 * is 2^28 or more. */
static inline bool sal_motion_weigh(sal_motion_fixed_weights *weights, float a, float b, float c,
                                    float d)
{
    if (!sal_is_sane(a + b + c + d)) {
        return false;
    }
    const float largest = sal_max(sal_max(a, b), sal_max(c, d));
    float scale = 2.0f;
    weights->shift = 1;
    while (weights->shift < 31 && largest * scale < 268435456.0f) {
        scale *= 2.0f;
        weights->shift++;
    }
    weights->mantissa[0] = sal_round(a * scale);
    weights->mantissa[1] = sal_round(b * scale);
    weights->mantissa[2] = sal_round(c * scale);
    weights->mantissa[3] = sal_round(d * scale);
    return largest < 268435456.0f;
}

/* The least mantissa, 7 bits, of a weight that sets a loop gain. */
#define SAL_LEAST_WEIGHT 64

#endif
