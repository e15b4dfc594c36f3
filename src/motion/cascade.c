#include <salient/motion/cascade.h>

#include "cascade_law.h"

static sal_status tune(sal_cascade *cascade, const sal_cascade_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_motion_config *motion = &config->motion;
    const sal_cascade_gains *gains = &config->gains;
    const sal_status status = sal_motion_check(motion);
    if (status != SAL_OK) {
        return status;
    }
    if ((unsigned)gains->feedforward > (unsigned)SAL_CASCADE_FEED_NONE) {
        return SAL_BAD_MODE;
    }
    const float kp = sal_or_default(gains->kp, motion->inertia * sal_motion_bandwidth(motion));
    const float bandwidth = kp / motion->inertia;
    const float ki = sal_or_default(gains->ki, 0.25f * kp * bandwidth);
    const float position_gain = sal_or_default(gains->position_gain, 0.25f * bandwidth);
    if (!sal_is_positive(kp) || !sal_is_positive(ki) || !sal_is_positive(position_gain)) {
        return SAL_BAD_GAIN;
    }
    sal_cascade_tuning *tuning = &cascade->tuning;
    cascade->bandwidth = bandwidth;
    tuning->kp = kp;
    tuning->ki_per_sample = ki * motion->sample_time;
    if (tuning->ki_per_sample > kp) {
        return SAL_BAD_BANDWIDTH;
    }
    if (gains->feedforward == SAL_CASCADE_FEED_ALL) {
        tuning->inertia = motion->inertia;
        tuning->friction = motion->viscous_friction;
    }
    tuning->speed_share =
        gains->feedforward == SAL_CASCADE_FEED_NONE && !config->speed_only ? 0.0f : 1.0f;
    return sal_motion_tune(&tuning->motion, motion, bandwidth,
                           config->speed_only ? 0.0f : position_gain,
                           motion->torque_limit / motion->inertia, motion->torque_limit / kp);
}

sal_status sal_cascade_init(sal_cascade *cascade, const sal_cascade_config *config)
{
    if (cascade == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(cascade, sizeof *cascade);
    const sal_status status = tune(cascade, config);
    if (status != SAL_OK) {
        sal_zero(cascade, sizeof *cascade);
    }
    return status;
}

void sal_cascade_reset(sal_cascade *cascade)
{
    cascade->torque = 0.0f;
    cascade->integral = 0.0f;
    cascade->earlier_integral = 0.0f;
    cascade->fade = 0.0f;
    sal_motion_forget(&cascade->inputs);
}

SAL_INLINE float speed_loop_error(const sal_cascade *cascade)
{
    const sal_cascade_tuning *tuning = &cascade->tuning;
    const sal_motion_inputs *inputs = &cascade->inputs;
    if (sal_float_bits(tuning->motion.slope) == 0) {
        return inputs->wanted_speed - inputs->speed;
    }
    const float approach =
        sal_motion_approach(&tuning->motion, sal_motion_turns(inputs->position_error));
    return (tuning->speed_share * inputs->wanted_speed - inputs->speed) + approach;
}

static float wanted_torque(const sal_cascade *cascade)
{
    return cascade->integral + sal_cascade_fed_torque(cascade) +
           cascade->tuning.kp * speed_loop_error(cascade);
}

float sal_cascade_step(sal_cascade *cascade, const sal_motion_setpoint *setpoint,
                       const sal_motion_state *state)
{
    sal_motion_read(&cascade->inputs, setpoint, state);
    return sal_cascade_regulate(cascade, cascade->integral, speed_loop_error(cascade));
}

void sal_cascade_track(sal_cascade *cascade, float applied)
{
    if (sal_is_sane(applied)) {
        cascade->integral = sal_cascade_unwound(cascade, applied);
        cascade->torque = applied;
    }
}

void sal_cascade_take_over(sal_cascade *cascade, const sal_motion_setpoint *setpoint,
                           const sal_motion_state *state, float torque)
{
    const sal_cascade_tuning *tuning = &cascade->tuning;
    const float limit = tuning->motion.torque_limit;
    sal_motion_read_checked(&cascade->inputs, setpoint, state);
    cascade->torque = sal_within(sal_sane_or(torque, 0.0f), limit);
    const float load = sal_motion_load(cascade->torque - sal_cascade_fed_torque(cascade),
                                       tuning->kp * speed_loop_error(cascade));
    cascade->integral = sal_within(load, limit);
    cascade->earlier_integral = cascade->integral;
    cascade->fade = sal_motion_fade(&tuning->motion, cascade->torque, wanted_torque(cascade));
}

void sal_cascade_retune(sal_cascade *cascade, const sal_cascade *tuned)
{
    const sal_motion_tuning *motion = &cascade->tuning.motion;
    const float before = sal_within(wanted_torque(cascade) + cascade->fade, motion->torque_limit);
    sal_copy(&cascade->tuning, &tuned->tuning, sizeof cascade->tuning);
    cascade->bandwidth = tuned->bandwidth;
    cascade->integral = sal_within(cascade->integral, motion->torque_limit);
    cascade->earlier_integral = cascade->integral;
    cascade->fade = sal_motion_fade(motion, before, wanted_torque(cascade));
}

static sal_status design(sal_cascade_fixed_coeffs *coeffs, const sal_cascade_config *config,
                         const sal_base *base)
{
    sal_cascade cascade;
    const sal_cascade_tuning *tuning = &cascade.tuning;
    sal_status status = sal_cascade_init(&cascade, config);
    if (status == SAL_OK) {
        status = sal_motion_design(&coeffs->motion, &tuning->motion, base);
    }
    if (status != SAL_OK) {
        return status;
    }
    const float per_unit = base->speed / base->torque;
    const float inertia = tuning->inertia / config->motion.sample_time;
    coeffs->speed_omitted = tuning->speed_share == 0.0f;
    const bool fits = sal_motion_weigh(&coeffs->torque, tuning->kp * per_unit, inertia * per_unit,
                                       tuning->friction * per_unit, 0.0f) &&
                      coeffs->torque.mantissa[0] >= SAL_LEAST_WEIGHT &&
                      sal_gain_design(&coeffs->ki_per_sample, tuning->ki_per_sample * per_unit);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_cascade_fixed_design(sal_cascade_fixed_coeffs *coeffs,
                                    const sal_cascade_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = design(coeffs, config, base);
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
