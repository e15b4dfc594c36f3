#include "bench.h"

#include <salient/ac/estimator.h>

static const sal_estimator_config config = {.machine = {3, 3.6f, 0.036f, 0.051f, 0.545f},
                                            .sample_time = 1e-4f};

static sal_estimator estimator;
static sal_estimator_fixed estimator_fixed;

static void setup(void)
{
    bench_require(sal_estimator_init(&estimator, &config) == SAL_OK);
}

static void step(void)
{
    sal_dq voltage;
    sal_dq current;
    voltage.d = bench_float(-300.0f, 300.0f);
    voltage.q = bench_float(-300.0f, 300.0f);
    const float speed = bench_float(-300.0f, 300.0f);
    BENCH_CALL(sal_estimator_step, &estimator, &voltage, speed, &current);
    bench_out_float(current.d);
    bench_out_float(current.q);
}

static void setup_fixed(void)
{
    static const sal_base base = {.current = 25.0f, .voltage = 800.0f, .speed = 700.0f};
    sal_estimator_fixed_coeffs coeffs;
    bench_require(sal_estimator_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_estimator_fixed_coeffs, &coeffs);
    bench_require(sal_estimator_fixed_init(&estimator_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_dq_fixed voltage;
    sal_dq_fixed current;
    voltage.d = bench_int16(-12000, 12000);
    voltage.q = bench_int16(-12000, 12000);
    const sal_q31 speed = bench_int32(-900000000, 900000000);
    BENCH_CALL(sal_estimator_fixed_step, &estimator_fixed, &voltage, speed, &current);
    bench_out(current.d);
    bench_out(current.q);
    if (bench_stress() && bench_within(0, 31) == 0) {
        sal_estimator_fixed_retune(&estimator_fixed, &estimator_fixed);
    }
}

static const bench_row rows[] = {
    {"estimator", BENCH_FLOAT, step, setup, .ram = sizeof estimator, .m4f = {.worst = 60}},
    {"estimator", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof estimator_fixed},
};
