#include "motion_inputs.h"

#include <salient/motion/cascade.h>

static const sal_cascade_config speed_config = {MOTION_CONFIG, .speed_only = true};
static const sal_cascade_config position_config = {MOTION_CONFIG};

static sal_cascade cascade;
static sal_cascade_fixed cascade_fixed;

static void setup_speed(void)
{
    bench_require(sal_cascade_init(&cascade, &speed_config) == SAL_OK);
}

static void setup_position(void)
{
    bench_require(sal_cascade_init(&cascade, &position_config) == SAL_OK);
}

static void step(void)
{
    sal_motion_setpoint setpoint;
    sal_motion_state state;
    motion_draw(&setpoint, &state);
    if (motion_retunes()) {
        sal_cascade_take_over(&cascade, &setpoint, &state, bench_float(-9.0f, 9.0f));
    }
    float torque;
    BENCH_CALL_TO(torque, sal_cascade_step, &cascade, &setpoint, &state);
    bench_out_float(torque);
}

static void setup_fixed(const sal_cascade_config *config)
{
    sal_cascade_fixed_coeffs coeffs;
    bench_require(sal_cascade_fixed_design(&coeffs, config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_cascade_fixed_coeffs, &coeffs);
    bench_require(sal_cascade_fixed_init(&cascade_fixed, &coeffs) == SAL_OK);
}

static void setup_speed_fixed(void)
{
    setup_fixed(&speed_config);
}

static void setup_position_fixed(void)
{
    setup_fixed(&position_config);
}

static void step_fixed(void)
{
    sal_motion_fixed_setpoint setpoint;
    sal_motion_fixed_state state;
    motion_draw_fixed(&setpoint, &state);
    const sal_q31 applied = bench_int32(-500000000, 500000000);
    if (motion_retunes()) {
        sal_cascade_fixed_take_over(&cascade_fixed, &setpoint, &state, applied);
    }
    sal_q31 torque;
    BENCH_CALL_TO(torque, sal_cascade_fixed_step, &cascade_fixed, &setpoint, &state);
    bench_out(torque);
    if (motion_retunes()) {
        sal_cascade_fixed_track(&cascade_fixed, applied);
        sal_cascade_fixed_retune(&cascade_fixed, &cascade_fixed);
    }
}

static const bench_row rows[] = {
    {"cascade_speed", BENCH_FLOAT, step, setup_speed, .ram = sizeof cascade, MOTION_FLOAT_BUDGET},
    {"cascade_speed", BENCH_FIXED, step_fixed, setup_speed_fixed, .ram = sizeof cascade_fixed,
     MOTION_FIXED_BUDGET},
    {"cascade", BENCH_FLOAT, step, setup_position, .ram = sizeof cascade, MOTION_FLOAT_BUDGET},
    {"cascade", BENCH_FIXED, step_fixed, setup_position_fixed, .ram = sizeof cascade_fixed,
     MOTION_FIXED_BUDGET},
};
