#include "bench.h"

#include <salient/core/trig.h>

static void phasor(void)
{
    const sal_angle angle = bench_angle();
    sal_phasor result;
    BENCH_CALL(sal_sincos, angle, &result);
    bench_out_float(result.sine);
    bench_out_float(result.cosine);
}

static void phasor_fixed(void)
{
    const sal_angle angle = bench_angle();
    sal_phasor_fixed result;
    BENCH_CALL(sal_sincos_fixed, angle, &result);
    bench_out(result.sine);
    bench_out(result.cosine);
}

static void arctangent(void)
{
    const float y = bench_float(-10.0f, 10.0f);
    const float x = bench_float(-10.0f, 10.0f);
    sal_angle angle;
    BENCH_CALL_TO(angle, sal_atan2, y, x);
    bench_out(angle);
}

static void arctangent_fixed(void)
{
    const sal_q15 y = bench_int16(-20000, 20000);
    const sal_q15 x = bench_int16(-20000, 20000);
    sal_angle angle;
    BENCH_CALL_TO(angle, sal_atan2_fixed, y, x);
    bench_out(angle);
}

static const bench_row rows[] = {
    {"sincos", BENCH_FLOAT, .step = phasor},
    {"sincos", BENCH_FIXED, .step = phasor_fixed},
    {"atan2", BENCH_FLOAT, .step = arctangent},
    {"atan2", BENCH_FIXED, .step = arctangent_fixed},
};
