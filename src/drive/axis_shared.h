/* The integer parts of the axis, the same in both formats. */
#ifndef SALIENT_SRC_DRIVE_AXIS_SHARED_H
#define SALIENT_SRC_DRIVE_AXIS_SHARED_H

#include <salient/drive/axis.h>

#include "../core/intrinsics.h"
#include "../motion/movement.h"

static inline bool sal_axis_modes_are_valid(sal_axis_controller controller,
                                            sal_axis_feedback feedback)
{
    return (unsigned)controller <= (unsigned)SAL_AXIS_SERVO_DUAL &&
           (unsigned)feedback <= (unsigned)SAL_AXIS_EXTERNAL;
}

/* Unwraps an external position into the readable fields of an encoder that is otherwise idle. */
SAL_INLINE void sal_axis_follow(sal_encoder *encoder, sal_position external)
{
    if (SAL_UNLIKELY(!encoder->started)) {
        encoder->started = true;
        encoder->position = sal_position_moved(external, (int32_t)encoder->offset);
        return;
    }
    encoder->movement =
        sal_angle_difference((sal_angle)external + encoder->offset, (sal_angle)encoder->position);
    encoder->position = sal_position_moved(encoder->position, encoder->movement);
}

/* Whether the observer is still to start, as it is for the first two samples. */
SAL_INLINE bool sal_axis_is_starting(sal_axis_schedule *schedule)
{
    if (SAL_UNLIKELY(schedule->samples_seen < 2)) {
        schedule->samples_seen++;
        schedule->plain_feedback =
            schedule->samples_seen == 2 && schedule->feedback == SAL_AXIS_OBSERVER;
        return true;
    }
    return false;
}

/* The last movement less one count, which the shaft has surely made. */
static inline int32_t sal_axis_sure_movement(const sal_encoder *encoder)
{
    const int32_t count = (int32_t)encoder->angle_per_count + 1;
    if (encoder->movement > count) {
        return encoder->movement - count;
    }
    return encoder->movement < -count ? encoder->movement + count : 0;
}

/* Counts a sample, and tells whether the controller runs in it. */
SAL_INLINE bool sal_axis_is_due(sal_axis_schedule *schedule)
{
    if (schedule->samples_to_wait > 1) {
        schedule->samples_to_wait--;
        return false;
    }
    schedule->samples_to_wait = schedule->divider;
    return true;
}

/* Takes the controller and the divider of tuned. True if the controller is another. */
static inline bool sal_axis_reschedule(sal_axis_schedule *schedule, const sal_axis_schedule *tuned)
{
    const bool changed = schedule->controller != tuned->controller;
    schedule->controller = tuned->controller;
    schedule->divider = tuned->divider;
    if (schedule->samples_to_wait > tuned->divider) {
        schedule->samples_to_wait = tuned->divider;
    }
    schedule->taking_over = schedule->taking_over || changed;
    return changed;
}

#endif
