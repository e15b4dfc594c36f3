/* Four phases. In the typical steps only the two that share the torque carry current, near their
 * last references. The longest path has current in all, and both of those short of voltage. */
#include "srm_tables.h"

#include <salient/srm/predictive.h>

#define PHASES 4

static sal_predictive_config config;
static sal_predictive predictive;
static sal_predictive_fixed predictive_fixed;

static srm_tables *prepare(void)
{
    config.sample_time = 1e-4f;
    config.resistance = 0.5f;
    config.device_drop = 1.7f;
    return srm_prepare(&config.sharing);
}

/* One pitch in the typical steps: 167 rad/s over 4 at 10 kHz. */
static sal_angle next_angle(void)
{
    return bench_stress() ? bench_angle() : bench_index() * UINT32_C(2796203);
}

static bool hostile(void)
{
    return bench_stress() && (bench_index() & 3u) == 0;
}

static void setup(void)
{
    prepare();
    bench_require(sal_predictive_init(&predictive, &config) == SAL_OK);
}

static void step(void)
{
    sal_predictive_input input;
    float duty[SAL_SRM_MAX_PHASES];
    float torque;
    for (int k = 0; k < PHASES; k++) {
        const float any = hostile() ? bench_float(0.0f, 18.0f) : bench_float_within(0.0f, 19.5f);
        input.current[k] = bench_stress() ? any : predictive.reference[k];
    }
    input.angle = next_angle();
    input.bus_voltage = hostile() ? bench_float(75.0f, 85.0f) : 81.0f;
    input.speed = hostile() ? bench_float(-100.0f, 100.0f) : 40.9f;
    input.torque = hostile() ? bench_float(-7.0f, 7.0f) : 4.0f;
    if (bench_stress() && !hostile()) {
        input.torque = bench_float_within(-16.0f, 16.0f);
    }
    BENCH_CALL_TO(torque, sal_predictive_step, &predictive, &input, duty);
    bench_out_float(torque);
    for (int k = 0; k < PHASES; k++) {
        bench_out_float(duty[k]);
    }
}

static void setup_fixed(void)
{
    srm_tables *tables = prepare();
    sal_predictive_fixed_coeffs coeffs;
    bench_require(sal_predictive_fixed_design(&coeffs, &config, &srm_base, tables->storage) ==
                  SAL_OK);
    BENCH_COEFFS(sal_predictive_fixed_coeffs, &coeffs);
    srm_pin(tables);
    bench_require(sal_predictive_fixed_init(&predictive_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_predictive_fixed_input input;
    sal_q15 duty[SAL_SRM_MAX_PHASES];
    sal_q31 torque;
    for (int k = 0; k < PHASES; k++) {
        const int32_t any = hostile() ? bench_int16(0, 24576) : bench_within(0, 26600);
        input.current[k] = (sal_q15)(bench_stress() ? any : predictive_fixed.reference[k]);
    }
    input.angle = next_angle();
    input.bus_voltage = (sal_q15)(hostile() ? bench_int16(19000, 22000) : 20736);
    input.speed = hostile() ? bench_int32(-540000000, 540000000) : 220000000;
    input.torque = hostile() ? bench_int32(-470000000, 470000000) : 268435456;
    if (bench_stress() && !hostile()) {
        input.torque = bench_within(-1070000000, 1070000000);
    }
    BENCH_CALL_TO(torque, sal_predictive_fixed_step, &predictive_fixed, &input, duty);
    bench_out(torque);
    for (int k = 0; k < PHASES; k++) {
        bench_out(duty[k]);
    }
}

static const bench_row rows[] = {
    {"predictive", BENCH_FLOAT, step, setup, .ram = sizeof predictive, .m4f = {.worst = 1200}},
    {"predictive", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof predictive_fixed},
};
