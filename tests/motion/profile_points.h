/* The setpoints of a profile at 10 kHz, from either format, in SI units. */
#ifndef TESTS_MOTION_PROFILE_POINTS_H
#define TESTS_MOTION_PROFILE_POINTS_H

#include "support/check.h"

#include <salient/motion/motion.h>

#define DT 1e-4f
#define RADIAN (0x1p32 / (2 * TEST_PI))

static const sal_base base = {.speed = 400.0f};

typedef struct {
    sal_position position;
    double speed, acceleration;
} point;

static inline point from_float(const sal_motion_setpoint *setpoint)
{
    assert_near(setpoint->torque, 0, 0);
    return (point){setpoint->position, setpoint->speed, setpoint->acceleration};
}

static inline point from_fixed(const sal_motion_fixed_setpoint *setpoint)
{
    const double unit = base.speed / 0x1p31;
    assert_int_equal(setpoint->torque, 0);
    return (point){setpoint->position, setpoint->speed * unit, setpoint->acceleration * unit / DT};
}

static inline double radians_between(sal_position to, sal_position from)
{
    return (double)sal_position_difference(to, from) / RADIAN;
}

/* Position, speed and acceleration agree from one sample to the next, within these errors. */
static inline void assert_follows(const point *next, const point *last, double radians,
                                  double speed)
{
    assert_near(radians_between(next->position, last->position),
                DT * (last->speed + next->speed) / 2, radians);
    assert_near(next->speed - last->speed, DT * last->acceleration, speed);
}

static inline void assert_at_rest(point p, sal_position position)
{
    assert_int_equal(p.position, position);
    assert_near(fabs(p.speed) + fabs(p.acceleration), 0, 0);
}

#endif
