#include "bench.h"

#include <salient/srm/torque_floor.h>

static const sal_torque_floor curve = {.quadratic = 0.0437f, .linear = 0.0135f};
static const sal_base base = {.current = 64.0f, .torque = 100.0f};

static sal_torque_floor_fixed curve_fixed;

static void step(void)
{
    const float torque = bench_float(-20.0f, 20.0f);
    float current;
    BENCH_CALL_TO(current, sal_torque_floor_current, &curve, torque);
    bench_out_float(current);
}

static void setup_fixed(void)
{
    bench_require(sal_torque_floor_fixed_design(&curve_fixed, &curve, &base) == SAL_OK);
    BENCH_COEFFS(sal_torque_floor_fixed, &curve_fixed);
    bench_require(sal_torque_floor_fixed_check(&curve_fixed) == SAL_OK);
}

static void step_fixed(void)
{
    const sal_q31 torque = bench_int32(-430000000, 430000000);
    const sal_q15 other_current = bench_int16(-10000, 10000);
    sal_q15 current;
    BENCH_CALL_TO(current, sal_torque_floor_fixed_current, &curve_fixed, torque);
    bench_out(current);
    bench_out(sal_torque_floor_fixed_torque(&curve_fixed, other_current));
}

static const bench_row rows[] = {
    {"torque_floor", BENCH_FLOAT, step, NULL, .ram = sizeof curve},
    {"torque_floor", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof curve_fixed},
};
