#include "bench.h"

#include <salient/ac/ripple.h>

static const sal_ripple_config config = {.machine = {2, 0.753f, 0.1077f, 0.0226f, 0.0f},
                                         .model = {18, 1.1e-3f, 0.3e-3f, 0.7e-3f},
                                         .current_limit = 35.0f,
                                         .sample_time = 1e-4f};

static sal_ripple ripple;
static sal_ripple_fixed ripple_fixed;

/* In every other stress step the voltage and then the current cut a full share. */
static bool is_squeezed(void)
{
    return bench_stress() && bench_index() % 2 == 0;
}

static void setup(void)
{
    bench_require(sal_ripple_init(&ripple, &config) == SAL_OK);
}

static void step(void)
{
    sal_dq reference;
    sal_dq voltage;
    const sal_angle angle = bench_angle();
    float speed = bench_float(-60.0f, 60.0f);
    float headroom = bench_float(100.0f, 300.0f);
    reference.d = bench_float(10.0f, 17.0f);
    reference.q = bench_float(-25.0f, 25.0f);
    if (is_squeezed()) {
        ripple.share = 1.0f;
        speed = 50.0f;
        headroom = 100.0f;
        reference.d = 16.0f;
        reference.q = 30.5f;
    }
    BENCH_CALL(sal_ripple_step, &ripple, angle, speed, headroom, &reference, &voltage);
    bench_out_float(ripple.share);
    bench_out_float(reference.q);
    bench_out_float(voltage.d);
    bench_out_float(voltage.q);
}

static void setup_fixed(void)
{
    static const sal_base base = {64.0f, 800.0f, 400.0f, 400.0f};
    sal_ripple_fixed_coeffs coeffs;
    bench_require(sal_ripple_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_ripple_fixed_coeffs, &coeffs);
    bench_require(sal_ripple_fixed_init(&ripple_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_dq_fixed reference;
    sal_dq_fixed voltage;
    const sal_angle angle = bench_angle();
    sal_q31 speed = bench_int32(-320000000, 320000000);
    sal_q15 headroom = bench_int16(4000, 12000);
    reference.d = bench_int16(5000, 8700);
    reference.q = bench_int16(-12800, 12800);
    if (is_squeezed()) {
        ripple_fixed.share = INT32_MAX;
        speed = 270000000;
        headroom = 4000;
        reference.d = 8200;
        reference.q = 15600;
    }
    BENCH_CALL(sal_ripple_fixed_step, &ripple_fixed, angle, speed, headroom, &reference, &voltage);
    bench_out(ripple_fixed.share);
    bench_out(reference.q);
    bench_out(voltage.d);
    bench_out(voltage.q);
    bench_out(sal_ripple_fixed_torque(&ripple_fixed, &reference, angle));
}

static const bench_row rows[] = {
    {"ripple", BENCH_FLOAT, step, setup, .ram = sizeof ripple, .m4f = {.worst = 120}},
    {"ripple", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof ripple_fixed},
};
