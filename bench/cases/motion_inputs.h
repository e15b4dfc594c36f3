/* Inputs for the rows of the motion controllers, and the outputs of the profiles. */
#ifndef BENCH_CASES_MOTION_INPUTS_H
#define BENCH_CASES_MOTION_INPUTS_H

#include "bench.h"

#include <salient/motion/motion.h>

#define MOTION_CONFIG                                                                              \
    {                                                                                              \
        .sample_time = 1e-4f, .inertia = 0.01f, .viscous_friction = 0.002f, .torque_limit = 10.0f  \
    }

/* The budget of every controller's step. */
#define MOTION_FLOAT_BUDGET .m4f = {.worst = 100}
#define MOTION_FIXED_BUDGET .m3 = {.worst = 200}

static const sal_base motion_base = {.speed = 400.0f, .torque = 40.0f};

/* Under stress: true now and then, for a change of tuning that lengthens the steps after it. */
static inline bool motion_retunes(void)
{
    return bench_stress() && bench_within(0, 15) == 0;
}

/* Under stress, every other step stays finite but far into every limit. */
static inline void motion_draw(sal_motion_setpoint *setpoint, sal_motion_state *state)
{
    const bool deep = bench_stress() && bench_within(0, 1) == 0;
    state->position = (sal_position)bench_angle() * 1000;
    const sal_position error =
        deep ? bench_within(-30, 30) * SAL_TURN : bench_int64(-7000000, 7000000);
    setpoint->position = sal_position_difference(state->position, error);
    setpoint->speed = deep ? bench_float_within(-300.0f, 300.0f) : bench_float(99.0f, 101.0f);
    state->speed = deep ? bench_float_within(-300.0f, 300.0f) : bench_float(99.0f, 101.0f);
    setpoint->acceleration = deep ? bench_float_within(-1e4f, 1e4f) : bench_float(-100.0f, 100.0f);
    setpoint->torque = deep ? bench_float_within(-20.0f, 20.0f) : bench_float(-1.0f, 1.0f);
    state->acceleration = 0.0f;
}

static inline void motion_draw_fixed(sal_motion_fixed_setpoint *setpoint,
                                     sal_motion_fixed_state *state)
{
    const bool far = bench_stress() && bench_within(0, 1) == 0;
    state->position = (sal_position)bench_angle() * 1000;
    const sal_position error =
        far ? bench_within(-300, 300) * SAL_TURN : bench_int64(-7000000, 7000000);
    setpoint->position = sal_position_difference(state->position, error);
    setpoint->speed = bench_int32(531000000, 542000000);
    state->speed = bench_int32(531000000, 542000000);
    setpoint->acceleration = bench_int32(-54000, 54000);
    setpoint->torque = bench_int32(-54000000, 54000000);
    state->acceleration = 0;
}

static inline void motion_out_fixed(const sal_motion_fixed_setpoint *setpoint)
{
    bench_out(setpoint->position);
    bench_out(setpoint->speed);
    bench_out(setpoint->acceleration);
}

#endif
