/* The planner of the trapezoid, the same in both formats.
 *
 * Time is in samples and speed in 2^-12 count a sample. A sample that takes the speed from v to w
 * covers (v + w) / 2, so distances are in half that unit, and the sample covers v + w of them.
 * Going on at w = n·a + r, with 0 <= r < a, and then braking as hard as a allows, covers
 *
 *     v + (n + 1)·(n·a + 2·r).
 *
 * The distance left less v starts even and stays even, so the last sample leaves nothing over. */
#ifndef SALIENT_SRC_MOTION_TRAPEZOID_PROFILE_PLAN_H
#define SALIENT_SRC_MOTION_TRAPEZOID_PROFILE_PLAN_H

#include <salient/motion/trapezoid_profile.h>

#include "movement.h"

#define SAL_PLAN_FRACTION_BITS 12u
#define SAL_PLAN_COUNT INT32_C(8192)        /* One count of position, as a distance. */
#define SAL_PLAN_FASTEST (INT64_C(1) << 43) /* Half a turn a sample. */
#define SAL_PLAN_HORIZON (INT64_C(1) << 47) /* A target further off, in counts, looks this far. */

static inline bool sal_plan_accepts(const sal_trapezoid_profile_limits *limits)
{
    return limits->speed > 0 && limits->speed <= SAL_PLAN_FASTEST && limits->acceleration > 0 &&
           limits->acceleration <= SAL_PLAN_FASTEST;
}

static inline void sal_plan_limit(sal_trapezoid_profile_plan *plan,
                                  const sal_trapezoid_profile_limits *limits)
{
    plan->limits.speed = limits->speed;
    plan->limits.acceleration = limits->acceleration;
}

static inline void sal_plan_init(sal_trapezoid_profile_plan *plan,
                                 const sal_trapezoid_profile_limits *limits)
{
    sal_plan_limit(plan, limits);
    /* A power of two n with n²·a between 2^60 and 2^62: braking any longer passes the horizon. */
    plan->most_samples = 1;
    for (int64_t distance = limits->acceleration; distance < (INT64_C(1) << 60); distance *= 4) {
        plan->most_samples *= 2;
    }
}

static inline void sal_plan_retune(sal_trapezoid_profile_plan *plan,
                                   const sal_trapezoid_profile_plan *tuned)
{
    sal_plan_limit(plan, &tuned->limits);
    plan->most_samples = tuned->most_samples;
}

static inline void sal_plan_reset(sal_trapezoid_profile_plan *plan, sal_position position)
{
    plan->position = position;
    plan->target = position;
    plan->speed = 0;
    plan->fraction = 0;
}

static inline int64_t sal_plan_clamp(int64_t x, int64_t min, int64_t max)
{
    const int64_t above_min = x < min ? min : x;
    return above_min > max ? max : above_min;
}

/* The greatest next speed from slowest to fastest that can stop within room, else slowest. */
static inline int64_t sal_plan_next_speed(const sal_trapezoid_profile_plan *plan, int64_t room,
                                          int64_t slowest, int64_t fastest)
{
    const int64_t a = plan->limits.acceleration;
    if (fastest <= 0) {
        return fastest;
    }
    const int64_t first = sal_plan_clamp(fastest / a, 0, plan->most_samples);
    for (int64_t n = first; n >= first - 2; n--) {
        const int64_t spare = room - n * (n + 1) * a;
        if (spare >= 0) {
            /* Below the first n, the spare distance is too short for r to reach a. */
            return sal_plan_clamp(n * a + spare / (2 * (n + 1)), slowest, fastest);
        }
    }
    return slowest;
}

/* Advances a sample. True if the plan was at rest on its target. */
static inline bool sal_plan_advance(sal_trapezoid_profile_plan *plan)
{
    const int64_t a = plan->limits.acceleration;
    const int64_t counts = sal_plan_clamp(sal_position_difference(plan->target, plan->position),
                                          -SAL_PLAN_HORIZON, SAL_PLAN_HORIZON);
    const int64_t room = counts * SAL_PLAN_COUNT - plan->fraction - plan->speed;
    if (a == 0 || (room == 0 && plan->speed == 0)) {
        return room == 0;
    }
    const bool forward = room >= 0;
    const int64_t toward = forward ? plan->speed : -plan->speed;
    const int64_t fastest = sal_plan_clamp(plan->limits.speed, toward - a, toward + a);
    const int64_t next = sal_plan_next_speed(plan, forward ? room : -room, toward - a, fastest);
    const int64_t speed = forward ? next : -next;

    const int64_t covered = plan->fraction + plan->speed + speed;
    plan->position = sal_position_moved(plan->position, covered >> (SAL_PLAN_FRACTION_BITS + 1));
    plan->fraction = (int32_t)(covered & (SAL_PLAN_COUNT - 1));
    plan->speed = speed;
    return false;
}

#endif
