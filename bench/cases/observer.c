#include "motion_inputs.h"

#include <salient/motion/observer.h>

static const sal_observer_config config = {.sample_time = 1e-4f, .bandwidth = 1000.0f};

static sal_observer observer;
static sal_observer_fixed observer_fixed;

static void setup(void)
{
    bench_require(sal_observer_init(&observer, &config) == SAL_OK);
}

static void step(void)
{
    const int32_t movement = bench_int32(6500000, 7000000);
    float speed;
    BENCH_CALL_TO(speed, sal_observer_step, &observer, movement);
    bench_out_float(speed);
}

static void setup_fixed(void)
{
    sal_observer_fixed_coeffs coeffs;
    bench_require(sal_observer_fixed_design(&coeffs, &config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_observer_fixed_coeffs, &coeffs);
    bench_require(sal_observer_fixed_init(&observer_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const int32_t movement = bench_int32(6500000, 7000000);
    sal_q31 speed;
    BENCH_CALL_TO(speed, sal_observer_fixed_step, &observer_fixed, movement);
    bench_out(speed);
    bench_out(observer_fixed.acceleration);
}

static const bench_row rows[] = {
    {"observer", BENCH_FLOAT, step, setup, .ram = sizeof observer},
    {"observer", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof observer_fixed},
};
