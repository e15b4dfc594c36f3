#include <salient/drive/axis.h>

#include "../motion/law.h"
#include "axis_shared.h"

void sal_axis_reset(sal_axis *axis)
{
    axis->torque = 0.0f;
    axis->applied = 0.0f;
    axis->schedule.samples_to_wait = 0;
    axis->schedule.taking_over = false;
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_reset(&axis->law.cascade);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_reset(&axis->law.lq);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_reset(&axis->law.servo);
        break;
    default:
        axis->fade = 0.0f;
    }
}

bool sal_axis_sense(sal_axis *axis, const sal_axis_sample *sample)
{
    if (axis->schedule.feedback == SAL_AXIS_EXTERNAL) {
        sal_axis_follow(&axis->encoder, sample->external.position);
        axis->state.position = axis->encoder.position;
        if (!sal_is_sane(sample->external.speed) || !sal_is_sane(sample->external.acceleration)) {
            return false;
        }
        axis->state.speed = sample->external.speed;
        axis->state.acceleration = sample->external.acceleration;
        return true;
    }
    axis->state.position = sal_encoder_step(&axis->encoder, &sample->encoder);
    if (sal_axis_is_starting(&axis->schedule)) {
        sal_observer_reset(&axis->observer, sal_axis_sure_movement(&axis->encoder));
    } else {
        (void)sal_observer_step(&axis->observer, axis->encoder.movement);
    }
    axis->state.speed = axis->observer.speed;
    axis->state.acceleration = axis->observer.acceleration;
    if (SAL_UNLIKELY(axis->schedule.feedback == SAL_AXIS_EDGE_PERIOD)) {
        axis->state.speed =
            sal_edge_speed_step(&axis->edge_speed, axis->encoder.movement, sample->edge_age);
    }
    return true;
}

void sal_axis_set_angle(sal_axis *axis, sal_angle angle)
{
    sal_encoder_set_angle(&axis->encoder, angle);
    axis->state.position = axis->encoder.position;
}

SAL_OUT_OF_LINE void take_over(sal_axis *axis, const sal_motion_setpoint *setpoint)
{
    axis->schedule.taking_over = false;
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_take_over(&axis->law.cascade, setpoint, &axis->state, axis->torque);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_take_over(&axis->law.lq, setpoint, &axis->state, axis->torque);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_take_over(&axis->law.servo, setpoint, &axis->state, axis->torque);
        break;
    default:
        axis->fade = sal_motion_fade(
            &axis->direct, axis->torque,
            sal_within(sal_sane_or(setpoint->torque, 0.0f), axis->direct.torque_limit));
    }
}

static void track(sal_axis *axis)
{
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_track(&axis->law.cascade, axis->applied);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_track(&axis->law.lq, axis->applied);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_track(&axis->law.servo, axis->applied);
        break;
    default:
        break;
    }
}

SAL_INLINE float direct_torque(sal_axis *axis, float command)
{
    const float limit = axis->direct.torque_limit;
    const float fade = sal_motion_fading(&axis->fade, &axis->direct);
    return sal_is_sane(command) ? sal_within(sal_within(command, limit) + fade, limit) : 0.0f;
}

/* By ranges of the enum, which takes fewer instructions than a switch. */
SAL_INLINE float control(sal_axis *axis, const sal_motion_setpoint *setpoint)
{
    const sal_axis_controller controller = axis->schedule.controller;
    if (controller == SAL_AXIS_SPEED_PI || controller == SAL_AXIS_CASCADE) {
        return sal_cascade_step(&axis->law.cascade, setpoint, &axis->state);
    }
    if (controller >= SAL_AXIS_SERVO_SINGLE) {
        return sal_servo_step(&axis->law.servo, setpoint, &axis->state);
    }
    return controller == SAL_AXIS_TORQUE ? direct_torque(axis, setpoint->torque)
                                         : sal_lq_step(&axis->law.lq, setpoint, &axis->state);
}

float sal_axis_step(sal_axis *axis, const sal_motion_setpoint *setpoint)
{
    if (!sal_axis_is_due(&axis->schedule)) {
        return axis->torque;
    }
    if (SAL_UNLIKELY(axis->schedule.taking_over)) {
        take_over(axis, setpoint);
    } else if (SAL_UNLIKELY(sal_float_bits(axis->applied) != sal_float_bits(axis->torque))) {
        track(axis);
    }
    axis->torque = control(axis, setpoint);
    axis->applied = axis->torque;
    return axis->torque;
}

static void retune_controller(sal_axis *axis, const sal_axis *tuned)
{
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        sal_cascade_retune(&axis->law.cascade, &tuned->law.cascade);
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        sal_lq_retune(&axis->law.lq, &tuned->law.lq);
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        sal_servo_retune(&axis->law.servo, &tuned->law.servo);
        break;
    default:
        if (tuned->direct.torque_limit > axis->direct.torque_limit) {
            axis->schedule.taking_over = true;
        }
    }
}

void sal_axis_retune(sal_axis *axis, const sal_axis *tuned)
{
    if (sal_axis_reschedule(&axis->schedule, &tuned->schedule)) {
        sal_copy(&axis->law, &tuned->law, sizeof axis->law);
    } else {
        retune_controller(axis, tuned);
    }
    axis->direct.torque_limit = tuned->direct.torque_limit;
    axis->direct.fade_kept = tuned->direct.fade_kept;
    axis->torque = sal_within(axis->torque, axis->direct.torque_limit);
    if (tuned->schedule.feedback == axis->schedule.feedback && tuned->schedule.divider != 0) {
        sal_observer_retune(&axis->observer, &tuned->observer);
        sal_edge_speed_retune(&axis->edge_speed, &tuned->edge_speed);
    }
}
