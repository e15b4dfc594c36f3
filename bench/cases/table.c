#include "bench.h"

#include <salient/core/table.h>

#define COLUMNS 9
#define LINES 5
#define BASE 16.0f

static float values[COLUMNS * LINES];
static sal_q15 values_fixed[COLUMNS * LINES];
static const sal_table_config config = {
    .values = values, .x = {-10.0f, 10.0f, COLUMNS}, .y = {-4.0f, 12.0f, LINES}};

static sal_table table;
static sal_table_fixed table_fixed;

/* Neighbours may lie a whole range apart, which is the hardest case for fixed point. */
static void setup(void)
{
    for (int i = 0; i < COLUMNS * LINES; i++) {
        values[i] = bench_float_within(-BASE, BASE);
    }
    values[COLUMNS] = -BASE;
    values[COLUMNS + 1] = BASE;
    bench_require(sal_table_init(&table, &config) == SAL_OK);
}

static void line(void)
{
    const float x = bench_float(-10.0f, 10.0f);
    float value;
    BENCH_CALL_TO(value, sal_table_lookup, &table, x);
    bench_out_float(value);
}

static void plane(void)
{
    const float x = bench_float(-10.0f, 10.0f);
    const float y = bench_float(-4.0f, 12.0f);
    float value;
    BENCH_CALL_TO(value, sal_table_lookup_2d, &table, x, y);
    bench_out_float(value);
}

static void setup_fixed(void)
{
    sal_table_fixed_coeffs coeffs;
    setup();
    bench_require(sal_table_fixed_design(&coeffs, &config, BASE, BASE, BASE, values_fixed) ==
                  SAL_OK);
    BENCH_COEFFS(sal_table_fixed_coeffs, &coeffs);
    for (int i = 0; i < COLUMNS * LINES; i++) {
        values_fixed[i] = (sal_q15)bench_pin(values_fixed[i]);
    }
    bench_require(sal_table_fixed_init(&table_fixed, &coeffs) == SAL_OK);
}

static void line_fixed(void)
{
    const sal_q15 x = bench_int16(-20480, 20480);
    sal_q15 value;
    BENCH_CALL_TO(value, sal_table_fixed_lookup, &table_fixed, x);
    bench_out(value);
}

static void plane_fixed(void)
{
    const sal_q15 x = bench_int16(-20480, 20480);
    const sal_q15 y = bench_int16(-8192, 24576);
    sal_q15 value;
    BENCH_CALL_TO(value, sal_table_fixed_lookup_2d, &table_fixed, x, y);
    bench_out(value);
}

static const bench_row rows[] = {
    {"table", BENCH_FLOAT, line, setup, .ram = sizeof table},
    {"table", BENCH_FIXED, line_fixed, setup_fixed, .ram = sizeof table_fixed},
    {"table_2d", BENCH_FLOAT, plane, setup, .ram = sizeof table},
    {"table_2d", BENCH_FIXED, plane_fixed, setup_fixed, .ram = sizeof table_fixed},
};
