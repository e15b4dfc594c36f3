#include <salient/motion/cascade.h>

#include "law_fixed.h"

sal_status sal_cascade_fixed_init(sal_cascade_fixed *cascade,
                                  const sal_cascade_fixed_coeffs *coeffs)
{
    if (cascade == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(cascade, sizeof *cascade);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_motion_fixed_is_valid(&coeffs->motion) || !sal_weights_are_valid(&coeffs->torque) ||
        !sal_gain_is_valid(&coeffs->ki_per_sample) || coeffs->ki_per_sample.mantissa < 0) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&cascade->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_cascade_fixed_reset(sal_cascade_fixed *cascade)
{
    cascade->torque = 0;
    cascade->integral = 0;
    cascade->earlier_integral = 0;
    cascade->remainder = 0;
    cascade->fade = 0;
    sal_motion_fixed_forget(&cascade->inputs);
}

SAL_INLINE sal_q31 speed_loop_error(const sal_cascade_fixed *cascade)
{
    const sal_motion_fixed_inputs *inputs = &cascade->inputs;
    const sal_q31 error =
        sal_q31_subtract(cascade->coeffs.speed_omitted ? 0 : inputs->wanted_speed, inputs->speed);
    if (cascade->coeffs.motion.slope.mantissa == 0) {
        return error;
    }
    return sal_q31_add(error, sal_motion_fixed_approach(&cascade->coeffs.motion, inputs));
}

/* The proportional part and the feed-forward. */
SAL_INLINE int64_t direct_torque(const sal_cascade_fixed *cascade, sal_q31 error)
{
    const sal_motion_fixed_weights *weights = &cascade->coeffs.torque;
    const sal_motion_fixed_inputs *inputs = &cascade->inputs;
    const int64_t sum = sal_weighted(weights, 0, error) +
                        sal_weighted(weights, 1, inputs->acceleration) +
                        sal_weighted(weights, 2, inputs->wanted_speed);
    return (int64_t)sal_scaled(sum, weights->shift) + inputs->torque;
}

static int64_t wanted_torque(const sal_cascade_fixed *cascade)
{
    return cascade->integral + direct_torque(cascade, speed_loop_error(cascade));
}

sal_q31 sal_cascade_fixed_step(sal_cascade_fixed *cascade,
                               const sal_motion_fixed_setpoint *setpoint,
                               const sal_motion_fixed_state *state)
{
    const sal_cascade_fixed_coeffs *coeffs = &cascade->coeffs;
    sal_motion_fixed_read(&cascade->inputs, setpoint, state);
    const sal_q31 error = sal_settle(speed_loop_error(cascade));
    const sal_q31 earlier = cascade->integral;
    sal_q31 integral = sal_q31_add(
        earlier, sal_gain_integrate(&coeffs->ki_per_sample, error, &cascade->remainder));
    const int64_t wanted = integral + direct_torque(cascade, error) +
                           sal_motion_fixed_fading(&cascade->fade, &coeffs->motion);
    const sal_q31 torque = sal_wide_within(wanted, coeffs->motion.torque_limit);
    if (torque != wanted) {
        const bool winding_up = (error < 0) == (torque < 0);
        integral = winding_up ? earlier : sal_within_fixed(integral, coeffs->motion.torque_limit);
    }
    cascade->earlier_integral = earlier;
    cascade->integral = integral;
    cascade->torque = torque;
    return torque;
}

void sal_cascade_fixed_track(sal_cascade_fixed *cascade, sal_q31 applied)
{
    const sal_q31 integral = cascade->integral;
    const sal_q31 enough = sal_q31_saturate((int64_t)integral + applied - cascade->torque);
    if (applied < cascade->torque) {
        cascade->integral = sal_clamp_fixed(
            sal_min_fixed(cascade->earlier_integral, sal_max_fixed(applied, 0)), enough, integral);
    } else {
        cascade->integral = sal_clamp_fixed(
            sal_max_fixed(cascade->earlier_integral, sal_min_fixed(applied, 0)), integral, enough);
    }
    cascade->torque = applied;
}

void sal_cascade_fixed_take_over(sal_cascade_fixed *cascade,
                                 const sal_motion_fixed_setpoint *setpoint,
                                 const sal_motion_fixed_state *state, sal_q31 torque)
{
    const sal_motion_fixed_coeffs *motion = &cascade->coeffs.motion;
    const sal_motion_fixed_weights *weights = &cascade->coeffs.torque;
    sal_motion_fixed_read(&cascade->inputs, setpoint, state);
    cascade->torque = sal_within_fixed(torque, motion->torque_limit);
    const sal_q31 rest = sal_q31_saturate(cascade->torque - direct_torque(cascade, 0));
    const sal_q31 proportional =
        sal_scaled(sal_weighted(weights, 0, speed_loop_error(cascade)), weights->shift);
    cascade->integral =
        sal_within_fixed(sal_motion_fixed_load(rest, proportional), motion->torque_limit);
    cascade->earlier_integral = cascade->integral;
    cascade->remainder = 0;
    cascade->fade = sal_motion_fixed_fade(motion, cascade->torque, wanted_torque(cascade));
}

void sal_cascade_fixed_retune(sal_cascade_fixed *cascade, const sal_cascade_fixed *tuned)
{
    const sal_motion_fixed_coeffs *motion = &cascade->coeffs.motion;
    const sal_q31 before = sal_wide_within(
        wanted_torque(cascade) + (int64_t)cascade->fade * SAL_FADE_STEP, motion->torque_limit);
    sal_copy(&cascade->coeffs, &tuned->coeffs, sizeof cascade->coeffs);
    cascade->integral = sal_within_fixed(cascade->integral, motion->torque_limit);
    cascade->earlier_integral = cascade->integral;
    cascade->remainder = 0;
    cascade->fade = sal_motion_fixed_fade(motion, before, wanted_torque(cascade));
}
