#include "bench.h"

#include <salient/srm/commutation.h>

static const sal_commutation_config config = {.geometry = {4, 6},
                                              .current_limit = 18.0f,
                                              .turn_on_advance = 5e-4f,
                                              .turn_off_advance = 3e-4f,
                                              .single_pulse_speed = 250.0f};
static const sal_base base = {.current = 32.0f, .speed = 1024.0f};

static sal_commutation commutation;
static sal_commutation_fixed commutation_fixed;

static void setup(void)
{
    bench_require(sal_commutation_init(&commutation, &config) == SAL_OK);
}

static void step(void)
{
    const sal_angle angle = bench_angle();
    const float speed = bench_float(-400.0f, 400.0f);
    const float demand = bench_float(-18.0f, 18.0f);
    float reference[SAL_SRM_MAX_PHASES];
    BENCH_CALL(sal_commutation_step, &commutation, angle, speed, demand, reference);
    for (int k = 0; k < 4; k++) {
        bench_out_float(reference[k]);
    }
}

static void setup_fixed(void)
{
    sal_commutation_fixed_coeffs coeffs;
    bench_require(sal_commutation_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_commutation_fixed_coeffs, &coeffs);
    bench_require(sal_commutation_fixed_init(&commutation_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const sal_angle angle = bench_angle();
    const sal_q31 speed = bench_int32(-840000000, 840000000);
    const sal_q15 demand = bench_int16(-18432, 18432);
    sal_q15 reference[SAL_SRM_MAX_PHASES];
    BENCH_CALL(sal_commutation_fixed_step, &commutation_fixed, angle, speed, demand, reference);
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        bench_out(reference[k]);
    }
}

static const bench_row rows[] = {
    {"commutation", BENCH_FLOAT, step, setup, .ram = sizeof commutation},
    {"commutation", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof commutation_fixed},
};
