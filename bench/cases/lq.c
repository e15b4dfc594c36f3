#include "motion_inputs.h"

#include <salient/motion/lq.h>

static const sal_lq_config speed_config = {MOTION_CONFIG, .speed_only = true};
static const sal_lq_config position_config = {MOTION_CONFIG,
                                              {.q_position = 100.0f,
                                               .q_speed = 100.0f,
                                               .r = 0.1f,
                                               .torque_constant = 0.1275f,
                                               .gamma1 = 0.5f,
                                               .gamma2 = 0.01f,
                                               .layer = 2.0f}};

static sal_lq lq;
static sal_lq_fixed lq_fixed;

static void setup_speed(void)
{
    bench_require(sal_lq_init(&lq, &speed_config) == SAL_OK);
}

static void setup_position(void)
{
    bench_require(sal_lq_init(&lq, &position_config) == SAL_OK);
}

static void step(void)
{
    sal_motion_setpoint setpoint;
    sal_motion_state state;
    motion_draw(&setpoint, &state);
    if (motion_retunes()) {
        sal_lq_take_over(&lq, &setpoint, &state, bench_float(-9.0f, 9.0f));
    }
    float torque;
    BENCH_CALL_TO(torque, sal_lq_step, &lq, &setpoint, &state);
    bench_out_float(torque);
}

static void setup_fixed(const sal_lq_config *config)
{
    sal_lq_fixed_coeffs coeffs;
    bench_require(sal_lq_fixed_design(&coeffs, config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_lq_fixed_coeffs, &coeffs);
    bench_require(sal_lq_fixed_init(&lq_fixed, &coeffs) == SAL_OK);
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
        sal_lq_fixed_take_over(&lq_fixed, &setpoint, &state, applied);
    }
    sal_q31 torque;
    BENCH_CALL_TO(torque, sal_lq_fixed_step, &lq_fixed, &setpoint, &state);
    bench_out(torque);
    if (motion_retunes()) {
        sal_lq_fixed_track(&lq_fixed, applied);
        sal_lq_fixed_retune(&lq_fixed, &lq_fixed);
    }
}

static const bench_row rows[] = {
    {"lq_speed", BENCH_FLOAT, step, setup_speed, .ram = sizeof lq, MOTION_FLOAT_BUDGET},
    {"lq_speed", BENCH_FIXED, step_fixed, setup_speed_fixed, .ram = sizeof lq_fixed,
     MOTION_FIXED_BUDGET},
    {"lq", BENCH_FLOAT, step, setup_position, .ram = sizeof lq, MOTION_FLOAT_BUDGET},
    {"lq", BENCH_FIXED, step_fixed, setup_position_fixed, .ram = sizeof lq_fixed,
     MOTION_FIXED_BUDGET},
};
