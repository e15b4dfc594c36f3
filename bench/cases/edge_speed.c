#include "motion_inputs.h"

#include <salient/motion/edge_speed.h>

static const sal_edge_speed_config config = {
    .sample_time = 1e-4f, .timer_frequency = 1e7f, .counts_per_turn = 4096};

static sal_edge_speed meter;
static sal_edge_speed_fixed meter_fixed;

static void setup(void)
{
    bench_require(sal_edge_speed_init(&meter, &config) == SAL_OK);
}

/* An edge in one sample of three. */
static int32_t draw_movement(void)
{
    const int32_t movement = bench_int32(INT32_C(1) << 20, INT32_C(1) << 20);
    return bench_within(0, 2) == 0 ? movement : 0;
}

static void step(void)
{
    const int32_t movement = draw_movement();
    const uint32_t age = (uint32_t)bench_int32(0, 999);
    float speed;
    BENCH_CALL_TO(speed, sal_edge_speed_step, &meter, movement, age);
    bench_out_float(speed);
}

static void setup_fixed(void)
{
    sal_edge_speed_fixed_coeffs coeffs;
    bench_require(sal_edge_speed_fixed_design(&coeffs, &config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_edge_speed_fixed_coeffs, &coeffs);
    bench_require(sal_edge_speed_fixed_init(&meter_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const int32_t movement = draw_movement();
    const uint32_t age = (uint32_t)bench_int32(0, 999);
    sal_q31 speed;
    BENCH_CALL_TO(speed, sal_edge_speed_fixed_step, &meter_fixed, movement, age);
    bench_out(speed);
}

static const bench_row rows[] = {
    {"edge_speed", BENCH_FLOAT, step, setup, .ram = sizeof meter},
    {"edge_speed", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof meter_fixed},
};
