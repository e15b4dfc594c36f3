#include "motion_inputs.h"

#include <salient/motion/servo.h>

static const sal_servo_config single_config = {MOTION_CONFIG};
static const sal_servo_config dual_config = {
    MOTION_CONFIG,
    {.inertia_max = 0.022f, .torque_ratio_min = 0.85f, .torque_ratio_max = 1.18f},
    .coulomb_friction = 0.05f,
    .dual = true};

static sal_servo servo;
static sal_servo_fixed servo_fixed;

static void setup_single(void)
{
    bench_require(sal_servo_init(&servo, &single_config) == SAL_OK);
}

static void setup_dual(void)
{
    bench_require(sal_servo_init(&servo, &dual_config) == SAL_OK);
}

static void step(void)
{
    sal_motion_setpoint setpoint;
    sal_motion_state state;
    motion_draw(&setpoint, &state);
    if (motion_retunes()) {
        sal_servo_take_over(&servo, &setpoint, &state, bench_float(-9.0f, 9.0f));
    }
    float torque;
    BENCH_CALL_TO(torque, sal_servo_step, &servo, &setpoint, &state);
    bench_out_float(torque);
}

static void setup_fixed(const sal_servo_config *config)
{
    sal_servo_fixed_coeffs coeffs;
    bench_require(sal_servo_fixed_design(&coeffs, config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_servo_fixed_coeffs, &coeffs);
    bench_require(sal_servo_fixed_init(&servo_fixed, &coeffs) == SAL_OK);
}

static void setup_single_fixed(void)
{
    setup_fixed(&single_config);
}

static void setup_dual_fixed(void)
{
    setup_fixed(&dual_config);
}

static void step_fixed(void)
{
    sal_motion_fixed_setpoint setpoint;
    sal_motion_fixed_state state;
    motion_draw_fixed(&setpoint, &state);
    const sal_q31 applied = bench_int32(-500000000, 500000000);
    if (motion_retunes()) {
        sal_servo_fixed_take_over(&servo_fixed, &setpoint, &state, applied);
    }
    sal_q31 torque;
    BENCH_CALL_TO(torque, sal_servo_fixed_step, &servo_fixed, &setpoint, &state);
    bench_out(torque);
    if (motion_retunes()) {
        sal_servo_fixed_track(&servo_fixed, applied);
        sal_servo_fixed_retune(&servo_fixed, &servo_fixed);
    }
}

static const bench_row rows[] = {
    {"servo_single", BENCH_FLOAT, step, setup_single, .ram = sizeof servo, MOTION_FLOAT_BUDGET},
    {"servo_single", BENCH_FIXED, step_fixed, setup_single_fixed, .ram = sizeof servo_fixed,
     MOTION_FIXED_BUDGET},
    {"servo_dual", BENCH_FLOAT, step, setup_dual, .ram = sizeof servo, MOTION_FLOAT_BUDGET},
    {"servo_dual", BENCH_FIXED, step_fixed, setup_dual_fixed, .ram = sizeof servo_fixed,
     MOTION_FIXED_BUDGET},
};
