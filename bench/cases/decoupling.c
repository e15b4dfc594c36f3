#include "bench.h"

#include <salient/ac/decoupling.h>

static const sal_decoupling_config config = {{3, 3.6f, 0.036f, 0.051f, 0.545f}};

static sal_decoupling decoupling;
static sal_decoupling_fixed decoupling_fixed;

static void setup(void)
{
    bench_require(sal_decoupling_init(&decoupling, &config) == SAL_OK);
}

static void step(void)
{
    sal_dq current;
    sal_dq voltage;
    current.d = bench_float(-6.0f, 0.0f);
    current.q = bench_float(-6.0f, 6.0f);
    const float speed = bench_float(-150.0f, 150.0f);
    BENCH_CALL(sal_decoupling_step, &decoupling, &current, speed, &voltage);
    bench_out_float(voltage.d);
    bench_out_float(voltage.q);
}

static void setup_fixed(void)
{
    static const sal_base base = {16.0f, 800.0f, 600.0f, 100.0f};
    sal_decoupling_fixed_coeffs coeffs;
    bench_require(sal_decoupling_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_decoupling_fixed_coeffs, &coeffs);
    bench_require(sal_decoupling_fixed_init(&decoupling_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_dq_fixed current;
    sal_dq_fixed voltage;
    current.d = bench_int16(-12000, 0);
    current.q = bench_int16(-12000, 12000);
    const sal_q31 speed = bench_int32(-500000000, 500000000);
    BENCH_CALL(sal_decoupling_fixed_step, &decoupling_fixed, &current, speed, &voltage);
    bench_out(voltage.d);
    bench_out(voltage.q);
    bench_out(sal_decoupling_fixed_torque(&decoupling_fixed, &current));
}

static const bench_row rows[] = {
    {"decoupling", BENCH_FLOAT, step, setup, .ram = sizeof decoupling},
    {"decoupling", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof decoupling_fixed},
};
