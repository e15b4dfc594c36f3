#include "bench.h"

#include <salient/core/pi.h>

static const sal_pi_config config = {
    .kp = 0.4f, .ki = 25.0f, .sample_time = 1e-4f, .min = -7.0f, .max = 7.0f};

static sal_pi pi;
static sal_pi_fixed pi_fixed;

static void setup(void)
{
    bench_require(sal_pi_init(&pi, &config) == SAL_OK);
}

static void step(void)
{
    const float error = bench_float(-5.0f, 5.0f);
    float output;
    BENCH_CALL_TO(output, sal_pi_step, &pi, error);
    bench_out_float(output);
}

/* A later limit cuts about half of the outputs. */
static void track(void)
{
    const float error = bench_float(-5.0f, 5.0f);
    const float cut = bench_float(-1.0f, 1.0f);
    const float output = sal_pi_step(&pi, error);
    const float applied = bench_within(0, 1) == 0 ? output : cut;
    BENCH_CALL(sal_pi_track, &pi, applied);
    bench_out_float(pi.integral);
}

static void setup_fixed(void)
{
    sal_pi_fixed_coeffs coeffs;
    bench_require(sal_pi_fixed_design(&coeffs, &config, 400.0f, 10.0f) == SAL_OK);
    BENCH_COEFFS(sal_pi_fixed_coeffs, &coeffs);
    bench_require(sal_pi_fixed_init(&pi_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const sal_q31 error = bench_int32(-27000000, 27000000);
    sal_q31 output;
    BENCH_CALL_TO(output, sal_pi_fixed_step, &pi_fixed, error);
    bench_out(output);
}

static void track_fixed(void)
{
    const sal_q31 error = bench_int32(-27000000, 27000000);
    const sal_q31 cut = bench_int32(-215000000, 215000000);
    const sal_q31 output = sal_pi_fixed_step(&pi_fixed, error);
    const sal_q31 applied = bench_within(0, 1) == 0 ? output : cut;
    BENCH_CALL(sal_pi_fixed_track, &pi_fixed, applied);
    bench_out(pi_fixed.integral);

    /* Untimed calls are test vectors too. */
    if (bench_stress() && bench_within(0, 31) == 0) {
        const sal_pi_fixed tuned = pi_fixed;
        sal_pi_fixed_reset(&pi_fixed, cut);
        sal_pi_fixed_retune(&pi_fixed, &tuned);
        bench_out(pi_fixed.integral);
    }
}

/* Budgets follow `.ram`, as in `.m4f = {.mean = 100, .worst = 120}, .bytes = 2048`. */
static const bench_row rows[] = {
    {"pi", BENCH_FLOAT, step, setup, .ram = sizeof pi},
    {"pi", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof pi_fixed},
    {"pi_track", BENCH_FLOAT, track, setup, .ram = sizeof pi},
    {"pi_track", BENCH_FIXED, track_fixed, setup_fixed, .ram = sizeof pi_fixed},
};
