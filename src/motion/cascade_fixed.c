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
    sal_motion_fixed_forget(&cascade->inputs, &cascade->fade);
}

SAL_INLINE sal_q31 speed_loop_error(const sal_cascade_fixed *cascade)
{
    const sal_motion_fixed_inputs *inputs = &cascade->inputs;
    const sal_q31 error = cascade->coeffs.speed_omitted
                              ? sal_q31_subtract(inputs->speed_error, inputs->speed)
                              : inputs->speed_error;
    return sal_q31_add(error, sal_motion_fixed_approach(&cascade->coeffs.motion, inputs));
}

/* The proportional part and the feed-forward. */
SAL_INLINE int64_t direct_torque(const sal_cascade_fixed *cascade, sal_q31 error)
{
    const sal_motion_fixed_weights *weights = &cascade->coeffs.torque;
    const sal_motion_fixed_inputs *inputs = &cascade->inputs;
    const int64_t sum = sal_weighted(weights, 0, error) +
                        sal_weighted(weights, 1, inputs->acceleration) +
                        sal_weighted(weights, 2, inputs->speed);
    return (int64_t)sal_weighted_result(weights, sum) + inputs->torque;
}

static sal_q31 limited_torque(const sal_cascade_fixed *cascade)
{
    return sal_wide_within(cascade->integral + direct_torque(cascade, speed_loop_error(cascade)),
                           cascade->coeffs.motion.torque_limit);
}

/* Takes back as much of this sample's integration as a cut in the torque calls for. An integral
 * beyond `reach` in the direction that was cut comes back too. */
SAL_INLINE sal_q31 unwound(sal_q31 integral, sal_q31 earlier, int64_t cut, sal_q31 reach)
{
    const sal_q31 enough = sal_q31_saturate(integral + cut);
    if (cut < 0) {
        return sal_clamp_fixed(sal_min_fixed(earlier, reach), enough, integral);
    }
    return sal_clamp_fixed(sal_max_fixed(earlier, reach), integral, enough);
}

sal_q31 sal_cascade_fixed_step(sal_cascade_fixed *cascade,
                               const sal_motion_fixed_setpoint *setpoint,
                               const sal_motion_fixed_state *state)
{
    const sal_cascade_fixed_coeffs *coeffs = &cascade->coeffs;
    sal_motion_fixed_read(&cascade->inputs, setpoint, state);
    const sal_q31 error = speed_loop_error(cascade);
    const sal_q31 earlier = cascade->integral;
    sal_q31 integral = sal_q31_add(
        earlier, sal_gain_integrate(&coeffs->ki_per_sample, error, &cascade->remainder));
    const int64_t wanted = integral + direct_torque(cascade, error);
    const sal_q31 torque = sal_wide_within(wanted, coeffs->motion.torque_limit);
    if (torque != wanted) {
        integral = sal_within_fixed(unwound(integral, earlier, torque - wanted, earlier),
                                    coeffs->motion.torque_limit);
    }
    cascade->earlier_integral = earlier;
    cascade->integral = integral;
    cascade->torque = sal_motion_fixed_output(&cascade->fade, &coeffs->motion, torque);
    return cascade->torque;
}

void sal_cascade_fixed_track(sal_cascade_fixed *cascade, sal_q31 applied)
{
    /* Only a cut toward zero shows a limit. Torque that lags a falling command does not. */
    const int64_t cut = (int64_t)applied - cascade->torque;
    const sal_q31 reach = (cut < 0) != (applied < 0) ? applied : 0;
    cascade->integral = unwound(cascade->integral, cascade->earlier_integral, cut, reach);
    cascade->torque = applied;
}

void sal_cascade_fixed_take_over(sal_cascade_fixed *cascade,
                                 const sal_motion_fixed_setpoint *setpoint,
                                 const sal_motion_fixed_state *state, sal_q31 torque)
{
    const sal_motion_fixed_coeffs *motion = &cascade->coeffs.motion;
    const sal_motion_fixed_weights *weights = &cascade->coeffs.torque;
    sal_cascade_fixed_reset(cascade);
    sal_motion_fixed_read(&cascade->inputs, setpoint, state);
    cascade->torque = sal_within_fixed(torque, motion->torque_limit);
    const sal_q31 rest = sal_q31_saturate(cascade->torque - direct_torque(cascade, 0));
    const sal_q31 proportional =
        sal_weighted_result(weights, sal_weighted(weights, 0, speed_loop_error(cascade)));
    cascade->integral =
        sal_within_fixed(sal_motion_fixed_load(rest, proportional), motion->torque_limit);
    cascade->earlier_integral = cascade->integral;
    sal_motion_fixed_fade_from(&cascade->fade, motion, cascade->torque, limited_torque(cascade));
}

void sal_cascade_fixed_retune(sal_cascade_fixed *cascade, const sal_cascade_fixed *tuned)
{
    const sal_motion_fixed_coeffs *motion = &cascade->coeffs.motion;
    const sal_q31 before = sal_motion_fixed_output(&cascade->fade, motion, limited_torque(cascade));
    sal_copy(&cascade->coeffs, &tuned->coeffs, sizeof cascade->coeffs);
    cascade->integral = sal_within_fixed(cascade->integral, motion->torque_limit);
    cascade->earlier_integral = cascade->integral;
    cascade->remainder = 0;
    sal_motion_fixed_fade_from(&cascade->fade, motion, before, limited_torque(cascade));
}
