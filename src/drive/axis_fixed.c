#include <salient/drive/axis.h>

#include "../motion/law_fixed.h"
#include "axis_shared.h"

static sal_status init_controller(sal_axis_fixed *axis, const sal_axis_fixed_coeffs *coeffs)
{
    switch (coeffs->controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        return sal_cascade_fixed_init(&axis->law.cascade, &coeffs->cascade);
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        return sal_lq_fixed_init(&axis->law.lq, &coeffs->lq);
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        return sal_servo_fixed_init(&axis->law.servo, &coeffs->servo);
    default:
        return SAL_OK;
    }
}

static bool init_feedback(sal_axis_fixed *axis, const sal_axis_fixed_coeffs *coeffs)
{
    if (coeffs->feedback == SAL_AXIS_EXTERNAL) {
        axis->encoder.offset = coeffs->encoder.offset;
        axis->encoder.position = (int32_t)coeffs->encoder.offset;
        return true;
    }
    return sal_encoder_init(&axis->encoder, &coeffs->encoder) == SAL_OK &&
           sal_observer_fixed_init(&axis->observer, &coeffs->observer) == SAL_OK &&
           (coeffs->feedback != SAL_AXIS_EDGE_PERIOD ||
            sal_edge_speed_fixed_init(&axis->edge_speed, &coeffs->edge_speed) == SAL_OK);
}

sal_status sal_axis_fixed_init(sal_axis_fixed *axis, const sal_axis_fixed_coeffs *coeffs)
{
    if (axis == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(axis, sizeof *axis);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_axis_modes_are_valid(coeffs->controller, coeffs->feedback) || coeffs->divider == 0 ||
        !sal_motion_fixed_is_valid(&coeffs->direct) || init_controller(axis, coeffs) != SAL_OK ||
        !init_feedback(axis, coeffs)) {
        sal_zero(axis, sizeof *axis);
        return SAL_BAD_COEFFS;
    }
    axis->schedule.controller = coeffs->controller;
    axis->schedule.feedback = coeffs->feedback;
    axis->schedule.divider = coeffs->divider;
    sal_copy(&axis->direct, &coeffs->direct, sizeof axis->direct);
    return SAL_OK;
}

void sal_axis_fixed_reset(sal_axis_fixed *axis)
{
    axis->torque = 0;
    axis->applied = 0;
    axis->schedule.samples_to_wait = 0;
    axis->schedule.taking_over = false;
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_fixed_reset(&axis->law.cascade);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_fixed_reset(&axis->law.lq);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_fixed_reset(&axis->law.servo);
        break;
    default:
        axis->fade = 0;
    }
}

bool sal_axis_fixed_sense(sal_axis_fixed *axis, const sal_axis_fixed_sample *sample)
{
    if (axis->schedule.feedback == SAL_AXIS_EXTERNAL) {
        sal_axis_follow(&axis->encoder, sample->external.position);
        axis->state.position = axis->encoder.position;
        axis->state.speed = sample->external.speed;
        axis->state.acceleration = sample->external.acceleration;
        return true;
    }
    axis->state.position = sal_encoder_step(&axis->encoder, &sample->encoder);
    if (sal_axis_is_starting(&axis->schedule)) {
        sal_observer_fixed_reset(&axis->observer, sal_axis_sure_movement(&axis->encoder));
    } else {
        (void)sal_observer_fixed_step(&axis->observer, axis->encoder.movement);
    }
    axis->state.speed = axis->observer.speed;
    axis->state.acceleration = axis->observer.acceleration;
    if (SAL_UNLIKELY(axis->schedule.feedback == SAL_AXIS_EDGE_PERIOD)) {
        axis->state.speed =
            sal_edge_speed_fixed_step(&axis->edge_speed, axis->encoder.movement, sample->edge_age);
    }
    return true;
}

void sal_axis_fixed_set_angle(sal_axis_fixed *axis, sal_angle angle)
{
    sal_encoder_set_angle(&axis->encoder, angle);
    axis->state.position = axis->encoder.position;
}

SAL_OUT_OF_LINE void take_over(sal_axis_fixed *axis, const sal_motion_fixed_setpoint *setpoint)
{
    axis->schedule.taking_over = false;
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_fixed_take_over(&axis->law.cascade, setpoint, &axis->state, axis->torque);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_fixed_take_over(&axis->law.lq, setpoint, &axis->state, axis->torque);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_fixed_take_over(&axis->law.servo, setpoint, &axis->state, axis->torque);
        break;
    default:
        axis->fade =
            sal_motion_fixed_fade(&axis->direct, axis->torque,
                                  sal_within_fixed(setpoint->torque, axis->direct.torque_limit));
    }
}

static void track(sal_axis_fixed *axis)
{
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_fixed_track(&axis->law.cascade, axis->applied);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_fixed_track(&axis->law.lq, axis->applied);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_fixed_track(&axis->law.servo, axis->applied);
        break;
    default:
        break;
    }
}

SAL_INLINE sal_q31 direct_torque(sal_axis_fixed *axis, sal_q31 command)
{
    const sal_q31 limit = axis->direct.torque_limit;
    return sal_wide_within(sal_within_fixed(command, limit) +
                               sal_motion_fixed_fading(&axis->fade, &axis->direct),
                           limit);
}

/* By ranges of the enum, which takes fewer instructions than a switch. */
SAL_INLINE sal_q31 control(sal_axis_fixed *axis, const sal_motion_fixed_setpoint *setpoint)
{
    const sal_axis_controller controller = axis->schedule.controller;
    if (controller == SAL_AXIS_SPEED_PI || controller == SAL_AXIS_CASCADE) {
        return sal_cascade_fixed_step(&axis->law.cascade, setpoint, &axis->state);
    }
    if (controller >= SAL_AXIS_SERVO_SINGLE) {
        return sal_servo_fixed_step(&axis->law.servo, setpoint, &axis->state);
    }
    return controller == SAL_AXIS_TORQUE ? direct_torque(axis, setpoint->torque)
                                         : sal_lq_fixed_step(&axis->law.lq, setpoint, &axis->state);
}

sal_q31 sal_axis_fixed_step(sal_axis_fixed *axis, const sal_motion_fixed_setpoint *setpoint)
{
    if (!sal_axis_is_due(&axis->schedule)) {
        return axis->torque;
    }
    sal_motion_fixed_setpoint divided;
    if (axis->schedule.divider > 1) {
        /* The controller's sample is longer, and its speed changes more in one. */
        divided.position = setpoint->position;
        divided.speed = setpoint->speed;
        divided.acceleration =
            sal_q31_saturate((int64_t)setpoint->acceleration * axis->schedule.divider);
        divided.torque = setpoint->torque;
        setpoint = &divided;
    }
    if (SAL_UNLIKELY(axis->schedule.taking_over)) {
        take_over(axis, setpoint);
    } else if (SAL_UNLIKELY(axis->applied != axis->torque)) {
        track(axis);
    }
    axis->torque = control(axis, setpoint);
    axis->applied = axis->torque;
    return axis->torque;
}

static void retune_controller(sal_axis_fixed *axis, const sal_axis_fixed *tuned)
{
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_fixed_retune(&axis->law.cascade, &tuned->law.cascade);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_fixed_retune(&axis->law.lq, &tuned->law.lq);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_fixed_retune(&axis->law.servo, &tuned->law.servo);
        break;
    default:
        if (tuned->direct.torque_limit > axis->direct.torque_limit) {
            axis->schedule.taking_over = true;
        }
    }
}

void sal_axis_fixed_retune(sal_axis_fixed *axis, const sal_axis_fixed *tuned)
{
    if (sal_axis_reschedule(&axis->schedule, &tuned->schedule)) {
        sal_copy(&axis->law, &tuned->law, sizeof axis->law);
    } else {
        retune_controller(axis, tuned);
    }
    axis->direct.torque_limit = tuned->direct.torque_limit;
    axis->direct.fade_shift = tuned->direct.fade_shift;
    axis->torque = sal_within_fixed(axis->torque, axis->direct.torque_limit);
    if (tuned->schedule.feedback == axis->schedule.feedback && tuned->schedule.divider != 0) {
        sal_observer_fixed_retune(&axis->observer, &tuned->observer);
        sal_edge_speed_fixed_retune(&axis->edge_speed, &tuned->edge_speed);
    }
}
