#include "bench.h"

#include <salient/srm/gating.h>

static const sal_base base = {.current = 32.0f, .voltage = 256.0f};

static sal_gating gating;
static sal_gating_fixed gating_fixed;

static void prepare(sal_gating_converter converter, bench_format format)
{
    const sal_gating_config config = {.converter = converter,
                                      .phases = 4,
                                      .current_limit = 18.0f,
                                      .sample_time = 1e-4f,
                                      .capacitance = 470e-6f,
                                      .capacitor_target = 100.0f,
                                      .capacitor_limit = 150.0f};
    if (format == BENCH_FLOAT) {
        bench_require(sal_gating_init(&gating, &config) == SAL_OK);
        return;
    }
    sal_gating_fixed_coeffs coeffs;
    bench_require(sal_gating_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_gating_fixed_coeffs, &coeffs);
    bench_require(sal_gating_fixed_init(&gating_fixed, &coeffs) == SAL_OK);
}

static void half_bridge(void)
{
    prepare(SAL_GATING_HALF_BRIDGE, BENCH_FLOAT);
}

static void half_bridge_fixed(void)
{
    prepare(SAL_GATING_HALF_BRIDGE, BENCH_FIXED);
}

static void n_plus_1(void)
{
    prepare(SAL_GATING_N_PLUS_1, BENCH_FLOAT);
}

static void n_plus_1_fixed(void)
{
    prepare(SAL_GATING_N_PLUS_1, BENCH_FIXED);
}

static void c_dump(void)
{
    prepare(SAL_GATING_C_DUMP, BENCH_FLOAT);
}

static void c_dump_fixed(void)
{
    prepare(SAL_GATING_C_DUMP, BENCH_FIXED);
}

static void step(void)
{
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    float current[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        request[k] = (sal_srm_request)bench_within(0, 2);
        current[k] = bench_float(-1.0f, 19.0f);
    }
    const float capacitor = bench_float(80.0f, 140.0f);
    sal_gating_switches switches;
    BENCH_CALL(sal_gating_step, &gating, request, current, capacitor, &switches);
    for (int k = 0; k < 4; k++) {
        bench_out_float(switches.low[k] + 2.0f * switches.high[k] + 4.0f * switches.shared);
    }
}

static void hand_over(const sal_gating_fixed_switches *switches)
{
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        bench_out(switches->low[k]);
        bench_out(switches->high[k]);
    }
    bench_out(switches->shared);
}

static void step_fixed(void)
{
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    sal_q15 current[SAL_SRM_MAX_PHASES], duty[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        request[k] = (sal_srm_request)bench_within(0, 2);
        current[k] = bench_int16(-1024, 19456);
        duty[k] = bench_int16(-32767, 32767);
    }
    const sal_q15 capacitor = bench_int16(10240, 17920);
    sal_gating_fixed_switches switches;
    BENCH_CALL(sal_gating_fixed_step, &gating_fixed, request, current, capacitor, &switches);
    hand_over(&switches);
    sal_gating_fixed_modulate(&gating_fixed, duty, current, capacitor, &switches);
    hand_over(&switches);
}

static const bench_row rows[] = {
    {"gating", BENCH_FLOAT, step, half_bridge, .ram = sizeof gating},
    {"gating", BENCH_FIXED, step_fixed, half_bridge_fixed, .ram = sizeof gating_fixed},
    {"gating_n_plus_1", BENCH_FLOAT, step, n_plus_1, .ram = sizeof gating},
    {"gating_n_plus_1", BENCH_FIXED, step_fixed, n_plus_1_fixed, .ram = sizeof gating_fixed},
    {"gating_c_dump", BENCH_FLOAT, step, c_dump, .ram = sizeof gating},
    {"gating_c_dump", BENCH_FIXED, step_fixed, c_dump_fixed, .ram = sizeof gating_fixed},
};
