#include "bench.h"

#include <salient/ac/flux_map.h>

#define ID_POINTS 9
#define IQ_POINTS 5
#define POINTS (ID_POINTS * IQ_POINTS)

typedef struct {
    float tables[4][POINTS];
    sal_q15 storage[SAL_FLUX_MAP_STORAGE(ID_POINTS, IQ_POINTS)];
} table_memory;

static const sal_base base = {
    .current = 80.0f, .voltage = 800.0f, .speed = 800.0f, .torque = 150.0f};

static sal_flux_map_config config = {
    .id = {-40.0f, 40.0f, ID_POINTS}, .iq = {0.0f, 40.0f, IQ_POINTS}, .pole_pairs = 2};
static sal_flux_map map;
static sal_flux_map_fixed map_fixed;

/* A made-up machine: its values do not change the length of a look-up. */
static void setup(void)
{
    table_memory *memory = bench_scratch();
    for (int i = 0; i < POINTS; i++) {
        const int row = i / ID_POINTS;
        const float d = (float)(i % ID_POINTS - 4);
        const float q = (float)row;
        const float share = 1.0f / (1.0f + 0.1f * d * d + 0.05f * q);
        memory->tables[0][i] = 0.4f * d * share;
        memory->tables[1][i] = 0.1f * q * share;
        memory->tables[2][i] = share * share;
        memory->tables[3][i] = share;
    }
    config.flux_d = memory->tables[0];
    config.flux_q = memory->tables[1];
    config.share_d = memory->tables[2];
    config.share_q = memory->tables[3];
    bench_require(sal_flux_map_init(&map, &config) == SAL_OK);
}

static void step(void)
{
    sal_dq current;
    current.d = bench_float(-40.0f, 40.0f);
    current.q = bench_float(-40.0f, 40.0f);
    const float speed = bench_float(-400.0f, 400.0f);
    sal_flux_map_output output;
    BENCH_CALL(sal_flux_map_lookup, &map, &current, speed, &output);
    bench_out_float(output.voltage.d);
    bench_out_float(output.voltage.q);
    bench_out_float(output.inductance_share.d);
    bench_out_float(output.inductance_share.q);
    bench_out_float(output.torque);
}

static void setup_fixed(void)
{
    table_memory *memory = bench_scratch();
    sal_flux_map_fixed_coeffs coeffs;
    setup();
    bench_require(sal_flux_map_fixed_design(&coeffs, &config, &base, memory->storage) == SAL_OK);
    BENCH_COEFFS(sal_flux_map_fixed_coeffs, &coeffs);
    for (int i = 0; i < 4 * POINTS; i++) {
        memory->storage[i] = (sal_q15)bench_pin(memory->storage[i]);
    }
    bench_require(sal_flux_map_fixed_init(&map_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_dq_fixed current;
    current.d = bench_int16(-16384, 16384);
    current.q = bench_int16(-16384, 16384);
    const sal_q31 speed = bench_int32(-INT32_C(0x40000000), INT32_C(0x40000000));
    sal_flux_map_fixed_output output;
    BENCH_CALL(sal_flux_map_fixed_lookup, &map_fixed, &current, speed, &output);
    bench_out(output.voltage.d);
    bench_out(output.voltage.q);
    bench_out(output.inductance_share.d);
    bench_out(output.inductance_share.q);
    bench_out(output.torque);
}

static const bench_row rows[] = {
    {"flux_map", BENCH_FLOAT, step, setup, .ram = sizeof map},
    {"flux_map", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof map_fixed},
};
