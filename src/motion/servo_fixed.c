#include <salient/motion/servo.h>

#include "law_fixed.h"

/* Whether the shifted layer fits, and its product with per_layer is at most 2^60. */
static bool layer_is_valid(const sal_servo_fixed_coeffs *coeffs)
{
    return coeffs->layer > 0 && coeffs->layer_shift <= 30 &&
           coeffs->layer <= (INT32_MAX >> coeffs->layer_shift) && coeffs->per_layer > 0 &&
           (int64_t)(coeffs->layer << coeffs->layer_shift) * coeffs->per_layer <= INT64_C(1) << 60;
}

sal_status sal_servo_fixed_init(sal_servo_fixed *servo, const sal_servo_fixed_coeffs *coeffs)
{
    if (servo == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(servo, sizeof *servo);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_motion_fixed_is_valid(&coeffs->motion) || !sal_weights_are_valid(&coeffs->model) ||
        !sal_weights_are_valid(&coeffs->gain) || coeffs->least_gain < 0 ||
        !layer_is_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&servo->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_servo_fixed_reset(sal_servo_fixed *servo)
{
    servo->torque = 0;
    servo->fade = 0;
    sal_motion_fixed_forget(&servo->inputs);
}

/* -sat(s/φ), where 2^30 is one. */
SAL_INLINE int32_t layer_share(const sal_servo_fixed_coeffs *coeffs, sal_q31 surface)
{
    const int32_t shifted =
        (int32_t)((uint32_t)sal_within_fixed(surface, coeffs->layer) << coeffs->layer_shift);
    return (int32_t)(((int64_t)shifted * coeffs->per_layer) >> 30);
}

/* Both laws, term for term as in servo.c. */
SAL_INLINE int64_t wanted_torque(const sal_servo_fixed *servo)
{
    const sal_servo_fixed_coeffs *coeffs = &servo->coeffs;
    const sal_motion_fixed_inputs *inputs = &servo->inputs;
    const sal_q31 approach = sal_motion_fixed_approach(&coeffs->motion, inputs);
    const bool flat =
        approach == coeffs->motion.approach_speed || approach == -coeffs->motion.approach_speed;
    const sal_q31 speed_error = sal_q31_subtract(inputs->wanted_speed, inputs->speed);
    const int32_t share = layer_share(coeffs, sal_q31_add(speed_error, approach));
    const sal_q31 speed = inputs->speed;

    const int64_t model_sum =
        sal_weighted(&coeffs->model, 0, inputs->acceleration) +
        sal_weighted(&coeffs->model, 1, flat ? 0 : speed_error) +
        sal_weighted(&coeffs->model, 2, speed) +
        sal_weighted(&coeffs->model, 3, sal_within_fixed(speed, coeffs->layer));
    const sal_q31 model = sal_scaled(model_sum, coeffs->model.shift);
    const int64_t gain_sum = sal_weighted(&coeffs->gain, 0, sal_size_fixed(speed)) +
                             sal_weighted(&coeffs->gain, 1, sal_size_fixed(model));
    const int64_t switching =
        ((int64_t)coeffs->least_gain * share +
         (int64_t)sal_settle(sal_scaled(gain_sum, coeffs->gain.shift)) * share) >>
        30;
    return switching + model + inputs->torque;
}

sal_q31 sal_servo_fixed_step(sal_servo_fixed *servo, const sal_motion_fixed_setpoint *setpoint,
                             const sal_motion_fixed_state *state)
{
    sal_motion_fixed_read(&servo->inputs, setpoint, state);
    const int64_t wanted =
        wanted_torque(servo) + sal_motion_fixed_fading(&servo->fade, &servo->coeffs.motion);
    servo->torque = sal_wide_within(wanted, servo->coeffs.motion.torque_limit);
    return servo->torque;
}

void sal_servo_fixed_track(sal_servo_fixed *servo, sal_q31 applied)
{
    servo->torque = applied;
}

static void fade_from(sal_servo_fixed *servo, sal_q31 torque)
{
    servo->fade = sal_motion_fixed_fade(&servo->coeffs.motion, torque, wanted_torque(servo));
}

void sal_servo_fixed_take_over(sal_servo_fixed *servo, const sal_motion_fixed_setpoint *setpoint,
                               const sal_motion_fixed_state *state, sal_q31 torque)
{
    sal_motion_fixed_read(&servo->inputs, setpoint, state);
    servo->torque = sal_within_fixed(torque, servo->coeffs.motion.torque_limit);
    fade_from(servo, servo->torque);
}

void sal_servo_fixed_retune(sal_servo_fixed *servo, const sal_servo_fixed *tuned)
{
    const int64_t wanted = wanted_torque(servo) + (int64_t)servo->fade * SAL_FADE_STEP;
    const sal_q31 before = sal_wide_within(wanted, servo->coeffs.motion.torque_limit);
    sal_copy(&servo->coeffs, &tuned->coeffs, sizeof servo->coeffs);
    fade_from(servo, before);
}
