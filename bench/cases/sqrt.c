#include "bench.h"

#include <salient/core/sqrt.h>

static void step(void)
{
    const float x = bench_float(0.0f, 1000.0f);
    float root;
    BENCH_CALL_TO(root, sal_sqrt, x);
    bench_out_float(root);
}

static void step_fixed(void)
{
    const uint32_t x = (uint32_t)bench_int32(0, INT32_MAX);
    uint16_t root;
    BENCH_CALL_TO(root, sal_sqrt_fixed, x);
    bench_out(root);
}

static const bench_row rows[] = {
    {"sqrt", BENCH_FLOAT, .step = step},
    {"sqrt", BENCH_FIXED, .step = step_fixed},
};
