#include "bench.h"

#include <salient/core/lowpass.h>

static const sal_lowpass_config config = {.bandwidth = 600.0f, .sample_time = 1e-4f};

static sal_lowpass filter;
static sal_lowpass_fixed filter_fixed;

static void setup(void)
{
    bench_require(sal_lowpass_init(&filter, &config) == SAL_OK);
}

static void step(void)
{
    const float input = bench_float(-100.0f, 100.0f);
    float output;
    BENCH_CALL_TO(output, sal_lowpass_step, &filter, input);
    bench_out_float(output);
}

static void setup_fixed(void)
{
    sal_lowpass_fixed_coeffs coeffs;
    bench_require(sal_lowpass_fixed_design(&coeffs, &config) == SAL_OK);
    BENCH_COEFFS(sal_lowpass_fixed_coeffs, &coeffs);
    bench_require(sal_lowpass_fixed_init(&filter_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const sal_q31 input = bench_int32(-500000000, 500000000);
    sal_q31 output;
    BENCH_CALL_TO(output, sal_lowpass_fixed_step, &filter_fixed, input);
    bench_out(output);
    if (bench_stress() && bench_within(0, 31) == 0) {
        sal_lowpass_fixed_reset(&filter_fixed, input);
    }
}

static const bench_row rows[] = {
    {"lowpass", BENCH_FLOAT, step, setup, .ram = sizeof filter},
    {"lowpass", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof filter_fixed},
};
