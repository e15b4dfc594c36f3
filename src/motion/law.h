/* What the float motion controllers share: checks, errors, the limit, and fading between tunings.
 * Errors here are setpoint minus state, so a positive error calls for positive torque.
 * Position errors are in turns. */
#ifndef SALIENT_SRC_MOTION_LAW_H
#define SALIENT_SRC_MOTION_LAW_H

#include <salient/motion/motion.h>

#include "../core/design.h"
#include "../core/memory.h"

/* Turns in 2^31 counts of a fixed-point position error, whose count is 2^-24 turn. */
#define SAL_POSITION_ERROR_BASE 128.0f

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

/* Sets the limit, and a fade whose time constant is 1.5 to 3 / bandwidth. */
static inline void sal_motion_tune_output(sal_motion_tuning *tuning,
                                          const sal_motion_config *config, float bandwidth)
{
    uint16_t shift = 1;
    while (shift < 16 && (float)(INT32_C(1) << shift) * config->sample_time * bandwidth < 1.5f) {
        shift++;
    }
    tuning->torque_limit = config->torque_limit;
    tuning->fade_kept = 1.0f - 1.0f / (float)(INT32_C(1) << shift);
    tuning->fade_shift = shift;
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
        tuning->slope = slope * SAL_TWO_PI;
        tuning->approach_speed = sal_or_default(config->approach_speed, stoppable);
    }
    sal_motion_tune_output(tuning, config, bandwidth);
    return sal_is_sane(tuning->approach_speed) ? SAL_OK : SAL_BAD_GAIN;
}

#define SAL_SIZE_BITS UINT32_C(0x7fffffff)

/* Whether |x| > limit. On the bits, which is shorter with an FPU and without, and true for NaN. */
SAL_INLINE bool sal_exceeds(float x, float limit)
{
    return (sal_float_bits(x) & SAL_SIZE_BITS) > sal_float_bits(limit);
}

SAL_INLINE float sal_with_sign_of(float x, float size)
{
    return sal_float_from_bits((sal_float_bits(x) & ~SAL_SIZE_BITS) |
                               (sal_float_bits(size) & SAL_SIZE_BITS));
}

/* Limits x to ±limit, NaN included. */
SAL_INLINE float sal_within(float x, float limit)
{
    return sal_exceeds(x, limit) ? sal_with_sign_of(x, limit) : x;
}

/* All that a speed controller needs. */
SAL_INLINE void sal_motion_read_speeds(sal_motion_inputs *inputs,
                                       const sal_motion_setpoint *setpoint, float speed)
{
    inputs->wanted_speed = setpoint->speed;
    inputs->speed = speed;
    inputs->acceleration = setpoint->acceleration;
    inputs->torque = setpoint->torque;
}

SAL_INLINE void sal_motion_read(sal_motion_inputs *inputs, const sal_motion_setpoint *setpoint,
                                const sal_motion_state *state)
{
    inputs->position_error = sal_position_difference(setpoint->position, state->position);
    sal_motion_read_speeds(inputs, setpoint, state->speed);
}

SAL_INLINE void sal_motion_forget(sal_motion_inputs *inputs)
{
    inputs->position_error = 0;
    inputs->wanted_speed = 0.0f;
    inputs->speed = 0.0f;
    inputs->acceleration = 0.0f;
    inputs->torque = 0.0f;
}

/* As sal_motion_read(), but leaves zeros if a number is not sane. A step has no need of it: every
 * input has a term in the torque, so a bad one shows there. */
static inline void sal_motion_read_checked(sal_motion_inputs *inputs,
                                           const sal_motion_setpoint *setpoint,
                                           const sal_motion_state *state)
{
    sal_motion_read(inputs, setpoint, state);
    if (!sal_is_sane(sal_abs(inputs->wanted_speed) + sal_abs(inputs->speed) +
                     sal_abs(inputs->acceleration) + sal_abs(inputs->torque))) {
        sal_motion_forget(inputs);
    }
}

SAL_INLINE float sal_motion_turns(sal_position error)
{
    const sal_angle angle = (sal_angle)error;
    const int32_t nearest_turn = (int32_t)((uint32_t)(error >> 32) + (angle >> 31));
    return (float)nearest_turn + (float)(int32_t)angle * (1.0f / 4294967296.0f);
}

/* The speed that a position error asks for. */
SAL_INLINE float sal_motion_approach(const sal_motion_tuning *tuning, float turns)
{
    return sal_within(tuning->slope * turns, tuning->approach_speed);
}

/* The torque that is left of a change of tuning. It decays for the next sample. */
SAL_INLINE float sal_motion_fading(float *fade, const sal_motion_tuning *tuning)
{
    const float now = *fade;
    *fade = now * tuning->fade_kept;
    return now;
}

typedef enum {
    SAL_TORQUE_FREE,
    SAL_TORQUE_CUT,
    SAL_TORQUE_INSANE /* And set to zero. */
} sal_torque_verdict;

SAL_INLINE sal_torque_verdict sal_motion_limit(float *torque, const sal_motion_tuning *tuning)
{
    if (!sal_exceeds(*torque, tuning->torque_limit)) {
        return SAL_TORQUE_FREE;
    }
    if (SAL_UNLIKELY((sal_float_bits(*torque) & SAL_SIZE_BITS) >= SAL_INSANE_BITS)) {
        *torque = 0.0f;
        return SAL_TORQUE_INSANE;
    }
    *torque = sal_with_sign_of(*torque, tuning->torque_limit);
    return SAL_TORQUE_CUT;
}

/* The fade that takes a law which wants `wanted` to the torque `from`. */
static inline float sal_motion_fade(const sal_motion_tuning *tuning, float from, float wanted)
{
    const float start = sal_within(from, tuning->torque_limit);
    return sal_within(wanted, tuning->torque_limit) == start ? 0.0f
                                                             : sal_sane_or(start - wanted, 0.0f);
}

/* How much of the torque `rest` to put down to a load on taking over: what the proportional part
 * does not explain, between none and all. */
static inline float sal_motion_load(float rest, float proportional)
{
    return sal_limit(rest - proportional, sal_min(rest, 0.0f), sal_max(rest, 0.0f));
}

/* Stores four factors, none negative, with the greatest shift that holds the largest. False if that
 * is 2^28 or more. */
static inline bool sal_motion_weigh(sal_motion_fixed_weights *weights, float a, float b, float c,
                                    float d)
{
    if (!sal_is_sane(a + b + c + d)) {
        sal_zero(weights, sizeof *weights);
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
    if (!sal_fits(tuning->torque_limit, base->torque) || coeffs->torque_limit == 0) {
        return SAL_BAD_SCALE;
    }
    sal_motion_fixed_weights slope;
    const bool fits = sal_motion_weigh(
        &slope, tuning->slope * SAL_POSITION_ERROR_BASE / base->speed, 0.0f, 0.0f, 0.0f);
    coeffs->slope.mantissa = slope.mantissa[0];
    coeffs->slope.shift = slope.shift;
    return fits && (tuning->slope == 0.0f || slope.mantissa[0] >= SAL_LEAST_WEIGHT) ? SAL_OK
                                                                                    : SAL_BAD_SCALE;
}

#endif
