/* Torque sharing with its look-ups, hysteresis control, and the two together, for four phases. */
#include "srm_tables.h"

#include <salient/srm/hysteresis.h>

#define PHASES 4

/* Soft chopping has the longest path. */
static const sal_hysteresis_config chopping = {
    .phases = PHASES, .band = 0.1f, .current_limit = 18.0f, .chopping = SAL_HYSTERESIS_SOFT};

static sal_torque_sharing_config config;
static sal_torque_sharing sharing;
static sal_hysteresis hysteresis;
static sal_torque_sharing_fixed sharing_fixed;
static sal_hysteresis_fixed hysteresis_fixed;

static void setup(void)
{
    srm_prepare(&config);
    bench_require(sal_torque_sharing_init(&sharing, &config) == SAL_OK);
    bench_require(sal_hysteresis_init(&hysteresis, &chopping) == SAL_OK);
}

/* Half of the stress steps keep ordinary inputs, since hostile ones take the shorter paths. */
static bool calm(void)
{
    return (bench_index() & 1u) != 0;
}

static void share(float *reference)
{
    const sal_angle angle = bench_angle();
    const float torque = calm() ? bench_float_within(-9.0f, 9.0f) : bench_float(-7.0f, 7.0f);
    float available;
    BENCH_CALL_TO(available, sal_torque_sharing_step, &sharing, angle, torque, reference);
    bench_out_float(available);
    for (int k = 0; k < PHASES; k++) {
        bench_out_float(reference[k]);
    }
}

static void chop(const float *reference)
{
    float current[SAL_SRM_MAX_PHASES];
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < PHASES; k++) {
        const float error = calm() ? 0.06f * (float)bench_within(-3, 3) : bench_float(-2.5f, 2.5f);
        current[k] = reference[k] + error + 0.001f;
    }
    BENCH_CALL(sal_hysteresis_step, &hysteresis, reference, current, request);
    for (int k = 0; k < PHASES; k++) {
        bench_out(request[k]);
    }
}

static void step_sharing(void)
{
    float reference[SAL_SRM_MAX_PHASES];
    share(reference);
}

static void step_hysteresis(void)
{
    float reference[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < PHASES; k++) {
        reference[k] = calm() ? bench_float_within(1.0f, 17.0f) : bench_float(-9.0f, 18.0f);
    }
    chop(reference);
}

static void step_both(void)
{
    float reference[SAL_SRM_MAX_PHASES];
    share(reference);
    chop(reference);
}

static void setup_fixed(void)
{
    srm_tables *tables = srm_prepare(&config);
    sal_torque_sharing_fixed_coeffs coeffs;
    sal_hysteresis_fixed_coeffs bands;
    bench_require(sal_torque_sharing_fixed_design(&coeffs, &config, &srm_base, tables->storage) ==
                  SAL_OK);
    bench_require(sal_hysteresis_fixed_design(&bands, &chopping, &srm_base) == SAL_OK);
    BENCH_COEFFS(sal_torque_sharing_fixed_coeffs, &coeffs);
    BENCH_COEFFS(sal_hysteresis_fixed_coeffs, &bands);
    srm_pin(tables);
    bench_require(sal_torque_sharing_fixed_init(&sharing_fixed, &coeffs) == SAL_OK);
    bench_require(sal_hysteresis_fixed_init(&hysteresis_fixed, &bands) == SAL_OK);
}

static void share_fixed(sal_q15 *reference)
{
    const sal_angle angle = bench_angle();
    const sal_q31 torque =
        calm() ? bench_within(-600000000, 600000000) : bench_int32(-470000000, 470000000);
    sal_q31 available;
    BENCH_CALL_TO(available, sal_torque_sharing_fixed_step, &sharing_fixed, angle, torque,
                  reference);
    bench_out(available);
    for (int k = 0; k < PHASES; k++) {
        bench_out(reference[k]);
    }
}

static void chop_fixed(const sal_q15 *reference)
{
    sal_q15 current[SAL_SRM_MAX_PHASES];
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < PHASES; k++) {
        current[k] =
            (sal_q15)(calm() ? reference[k] + bench_within(-250, 250) : bench_int16(0, 26000));
    }
    BENCH_CALL(sal_hysteresis_fixed_step, &hysteresis_fixed, reference, current, request);
    for (int k = 0; k < PHASES; k++) {
        bench_out(request[k]);
    }
}

static void step_sharing_fixed(void)
{
    sal_q15 reference[SAL_SRM_MAX_PHASES];
    share_fixed(reference);
}

static void step_hysteresis_fixed(void)
{
    sal_q15 reference[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < PHASES; k++) {
        reference[k] = (sal_q15)(calm() ? bench_within(1000, 24000) : bench_int16(-12000, 24576));
    }
    chop_fixed(reference);
}

static void step_both_fixed(void)
{
    sal_q15 reference[SAL_SRM_MAX_PHASES];
    share_fixed(reference);
    chop_fixed(reference);
}

static const bench_row rows[] = {
    {"torque_sharing", BENCH_FLOAT, step_sharing, setup, .ram = sizeof sharing},
    {"torque_sharing", BENCH_FIXED, step_sharing_fixed, setup_fixed, .ram = sizeof sharing_fixed},
    {"hysteresis", BENCH_FLOAT, step_hysteresis, setup, .ram = sizeof hysteresis},
    {"hysteresis", BENCH_FIXED, step_hysteresis_fixed, setup_fixed, .ram = sizeof hysteresis_fixed},
    {"sharing_hysteresis", BENCH_FLOAT, step_both, setup, .ram = sizeof sharing + sizeof hysteresis,
     .m4f = {.worst = 350}},
    {"sharing_hysteresis", BENCH_FIXED, step_both_fixed, setup_fixed,
     .ram = sizeof sharing_fixed + sizeof hysteresis_fixed, .m0 = {.worst = 700}},
};
