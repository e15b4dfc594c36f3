/* The float observer's step, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_MOTION_OBSERVER_LAW_H
#define SALIENT_SRC_MOTION_OBSERVER_LAW_H

#include <salient/motion/observer.h>

#include "../core/guard.h"

#define SAL_RADIANS_PER_COUNT (SAL_TWO_PI / 4294967296.0f)

SAL_INLINE void sal_observer_update(sal_observer *observer, int32_t movement)
{
    const float speed_change = observer->sample_time * observer->acceleration;
    const float mean_speed = observer->speed + 0.5f * speed_change;
    const float gap = observer->gap + (float)movement * SAL_RADIANS_PER_COUNT -
                      observer->sample_time * mean_speed;
    observer->gap = observer->gap_kept * gap;
    observer->speed += speed_change + observer->speed_gain * gap;
    observer->acceleration += observer->acceleration_gain * gap;
}

#endif
