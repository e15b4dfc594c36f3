#include "srm_tables.h"

static sal_torque_sharing_config config;
static sal_srm_map map;
static sal_srm_map_fixed map_fixed;

static void setup(void)
{
    srm_prepare(&config);
    bench_require(sal_srm_map_init(&map, &config.map) == SAL_OK);
}

static void look_up(void)
{
    const sal_angle angle = bench_angle();
    const float current = bench_float(0.0f, 18.0f);
    float torque;
    BENCH_CALL_TO(torque, sal_srm_map_torque, &map, angle, current);
    bench_out_float(torque);
    bench_out_float(sal_srm_map_flux(&map, angle, current));
}

static void search(void)
{
    const sal_angle angle = bench_angle();
    const float size = bench_float(0.0f, 7.0f);
    const float torque = (angle >> 31) != 0 ? size : -size;
    float current;
    BENCH_CALL_TO(current, sal_srm_map_current, &map, angle, torque);
    bench_out_float(current);
}

static void setup_fixed(void)
{
    srm_tables *tables = srm_prepare(&config);
    sal_srm_map_fixed_coeffs coeffs;
    bench_require(sal_srm_map_fixed_design(&coeffs, &config.map, &srm_base, tables->storage) ==
                  SAL_OK);
    BENCH_COEFFS(sal_srm_map_fixed_coeffs, &coeffs);
    srm_pin(tables);
    bench_require(sal_srm_map_fixed_init(&map_fixed, &coeffs) == SAL_OK);
}

static void look_up_fixed(void)
{
    const sal_angle angle = bench_angle();
    const sal_q15 current = bench_int16(0, 24576);
    sal_q31 torque;
    BENCH_CALL_TO(torque, sal_srm_map_fixed_torque, &map_fixed, angle, current);
    bench_out(torque);
    bench_out(sal_srm_map_fixed_flux(&map_fixed, angle, current));
}

static void search_fixed(void)
{
    const sal_angle angle = bench_angle();
    const sal_q31 size = bench_int32(0, 470000000);
    const sal_q31 torque = (angle >> 31) != 0 ? size : ~size;
    sal_q15 current;
    BENCH_CALL_TO(current, sal_srm_map_fixed_current, &map_fixed, angle, torque);
    bench_out(current);
}

static const bench_row rows[] = {
    {"srm_map_torque", BENCH_FLOAT, look_up, setup, .ram = sizeof map},
    {"srm_map_torque", BENCH_FIXED, look_up_fixed, setup_fixed, .ram = sizeof map_fixed},
    {"srm_map_current", BENCH_FLOAT, search, setup, .ram = sizeof map},
    {"srm_map_current", BENCH_FIXED, search_fixed, setup_fixed, .ram = sizeof map_fixed},
};
