#include "bench.h"

#include <salient/core/angle.h>

static void from_radians(void)
{
    const float radians = bench_float(-100.0f, 100.0f);
    sal_angle angle;
    BENCH_CALL_TO(angle, sal_angle_from_radians, radians);
    bench_out(angle);
}

static void to_radians(void)
{
    const sal_position position = bench_int64(INT32_MIN, INT32_MAX);
    float radians;
    BENCH_CALL_TO(radians, sal_position_to_radians, position);
    bench_out_float(radians);
}

static void difference(void)
{
    const sal_position to = bench_int64(INT32_MIN, INT32_MAX);
    const sal_position from = bench_int64(INT32_MIN, INT32_MAX);
    sal_position distance;
    BENCH_CALL_TO(distance, sal_position_difference, to, from);
    bench_out(distance);
    bench_out(sal_angle_difference((sal_angle)to, (sal_angle)from));
}

static const bench_row rows[] = {
    {"angle_from_radians", BENCH_FLOAT, .step = from_radians},
    {"position_to_radians", BENCH_FLOAT, .step = to_radians},
    {"position_difference", BENCH_FIXED, .step = difference},
};
