/* The products are timed. The other inline functions run as test vectors. */
#include "bench.h"

#include <salient/core/saturate.h>

static void clamp(void)
{
    const float value = bench_float(-2.0f, 2.0f);
    float result;
    BENCH_CALL_TO(result, sal_clamp, value, -1.0f, 1.0f);
    bench_out_float(result);
}

static void q15(void)
{
    const sal_q15 a = bench_int16(-20000, 20000);
    const sal_q15 b = bench_int16(-20000, 20000);
    sal_q15 product;
    BENCH_CALL_TO(product, sal_q15_multiply, a, b);
    bench_out(product);
    bench_out(sal_q15_add(a, b));
    bench_out(sal_q15_subtract(a, b));
    bench_out(sal_q31_from_q15(a));
}

static void q31(void)
{
    const sal_q31 a = bench_int32(-1300000000, 1300000000);
    const sal_q31 b = bench_int32(-1300000000, 1300000000);
    const int64_t wide = bench_int64(INT32_MIN, INT32_MAX);
    sal_q31 product;
    BENCH_CALL_TO(product, sal_q31_multiply, a, b);
    bench_out(product);
    bench_out(sal_q31_add(a, b));
    bench_out(sal_q31_subtract(a, b));
    bench_out(sal_q31_saturate(wide));
    bench_out(sal_q15_saturate(a));
    bench_out(sal_q15_from_q31(a));
    bench_out(sal_clamp_fixed(a, -1000000000, 70000));
}

static const bench_row rows[] = {
    {"clamp", BENCH_FLOAT, .step = clamp},
    {"q15_multiply", BENCH_FIXED, .step = q15},
    {"q31_multiply", BENCH_FIXED, .step = q31},
};
