/* The float axis with an observer and a speed PI in every sample, inline so that fused steps need
 * no call. */
#ifndef SALIENT_SRC_DRIVE_AXIS_PLAIN_H
#define SALIENT_SRC_DRIVE_AXIS_PLAIN_H

#include <salient/drive/axis.h>

#include "../motion/cascade_law.h"
#include "../motion/encoder_move.h"
#include "../motion/observer_law.h"

/* The usual sal_axis_sense(). False, with nothing changed, if that must be called instead. */
SAL_INLINE bool sal_axis_plain_sense(sal_axis *axis, const sal_axis_sample *sample)
{
    const bool index_counts = (sample->encoder.index & axis->encoder.use_index) != 0;
    if (SAL_UNLIKELY(!sal_unless(axis->schedule.plain_feedback, index_counts)) ||
        SAL_UNLIKELY(!sal_encoder_move(&axis->encoder, sample->encoder.counter))) {
        return false;
    }
    sal_observer_update(&axis->observer, axis->encoder.movement);
    axis->state.position = axis->encoder.position;
    axis->state.speed = axis->observer.speed;
    axis->state.acceleration = axis->observer.acceleration;
    return true;
}

static inline bool sal_axis_is_plain(const sal_axis *axis)
{
    return axis->schedule.controller == SAL_AXIS_SPEED_PI && axis->schedule.divider == 1;
}

/* As sal_axis_step() for a plain axis that is not taking over. The caller must follow each step
 * with sal_axis_track() of a sane torque. Where nothing was cut, unwinding changes nothing. */
SAL_INLINE float sal_axis_plain_step(sal_axis *axis, const sal_motion_setpoint *setpoint,
                                     float speed)
{
    sal_cascade *cascade = &axis->law.cascade;
    sal_motion_read_speeds(&cascade->inputs, setpoint, speed);
    const float integral = sal_cascade_unwound(cascade, axis->applied);
    axis->torque = sal_cascade_regulate(cascade, integral, setpoint->speed - speed);
    return axis->torque;
}

#endif
