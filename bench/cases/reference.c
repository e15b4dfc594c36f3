#include "bench.h"

#include <salient/ac/reference.h>

#define ROWS 9
#define COLUMNS 9

static const sal_reference_config reluctance = {.machine = {2, 0.91f, 0.135f, 0.050f, 0.0f},
                                                .current_limit = 13.2f,
                                                .sample_time = 1e-4f,
                                                .strategy = SAL_REFERENCE_AUTO,
                                                .rated_id = 3.15f};

/* The 2.2 kW machine, with a limit high enough to reach MTPV. */
static const sal_reference_config interior = {
    .machine = {3, 3.6f, 0.036f, 0.051f, 0.545f}, .current_limit = 18.0f, .sample_time = 1e-4f};

/* With this one it has a top speed and a floor. */
static const sal_reference_config interior_limited = {.machine = {3, 3.6f, 0.036f, 0.051f, 0.545f},
                                                      .current_limit = 9.1f,
                                                      .sample_time = 1e-4f,
                                                      .min_id = -9.0f};

static const sal_base base = {
    .current = 25.0f, .voltage = 800.0f, .speed = 800.0f, .torque = 80.0f};

typedef struct {
    float currents[2 * ROWS * COLUMNS];
    float torques[ROWS][2];
    sal_q15 storage[SAL_REFERENCE_STORAGE(ROWS, COLUMNS)];
} table_memory;

static sal_reference_config config;
static sal_reference reference;
static sal_reference_fixed reference_fixed;

static void copy_config(const sal_reference_config *from)
{
    config.machine.pole_pairs = from->machine.pole_pairs;
    config.machine.resistance = from->machine.resistance;
    config.machine.ld = from->machine.ld;
    config.machine.lq = from->machine.lq;
    config.machine.magnet_flux = from->machine.magnet_flux;
    config.current_limit = from->current_limit;
    config.sample_time = from->sample_time;
    config.strategy = from->strategy;
    config.rated_id = from->rated_id;
    config.min_id = from->min_id;
    config.tables.currents = NULL;
}

static void start(void)
{
    bench_require(sal_reference_init(&reference, &config) == SAL_OK);
}

static void design(sal_reference_fixed *instance)
{
    table_memory *memory = bench_scratch();
    sal_reference_fixed_coeffs coeffs;
    bench_require(sal_reference_fixed_design(&coeffs, &config, &base, memory->storage) == SAL_OK);
    BENCH_COEFFS(sal_reference_fixed_coeffs, &coeffs);
    for (size_t i = 0; coeffs.tables != NULL && i < SAL_REFERENCE_STORAGE(ROWS, COLUMNS); i++) {
        memory->storage[i] = (sal_q15)bench_pin(memory->storage[i]);
    }
    bench_require(sal_reference_fixed_init(instance, &coeffs) == SAL_OK);
}

/* Made-up tables: their values do not change the length of a step. */
static void make_tables(void)
{
    table_memory *memory = bench_scratch();
    float *current = memory->currents;
    for (int row = 0; row < ROWS; row++) {
        const float size = (float)row / (ROWS - 1);
        memory->torques[row][0] = 20.0f * size * size;
        memory->torques[row][1] = 12.0f * size * size;
        for (int column = 0; column < COLUMNS; column++) {
            *current++ = 6.0f * size * (float)column / (COLUMNS - 1);
            *current++ = 11.0f * size * (float)column / (COLUMNS - 1);
        }
    }
    copy_config(&reluctance);
    config.tables.currents = memory->currents;
    config.tables.torques = &memory->torques[0][0];
    config.tables.last_flux = 0.9f;
    config.tables.mtpv_flux = 0.5f;
    config.tables.rows = ROWS;
    config.tables.columns = COLUMNS;
}

static void setup_reluctance(void)
{
    copy_config(&reluctance);
    start();
}

static void setup_interior(void)
{
    copy_config(&interior);
    start();
}

static void setup_tables(void)
{
    make_tables();
    start();
}

static void setup_reluctance_fixed(void)
{
    copy_config(&reluctance);
    design(&reference_fixed);
}

static void setup_interior_fixed(void)
{
    copy_config(&interior);
    design(&reference_fixed);
}

static void setup_tables_fixed(void)
{
    make_tables();
    design(&reference_fixed);
}

/* The longest paths need every input in range, so half of the stress steps keep them there. */
static float draw(bool tame, float low, float high)
{
    return tame ? bench_float_within(low, high) : bench_float(low, high);
}

/* Under stress, retunes now and then: to another strategy, so that the current glides, or to a
 * lower limit. */
static bool change_config(void)
{
    if (!bench_stress() || bench_index() % 256 != 0 || config.tables.currents != NULL) {
        return false;
    }
    const bool odd = bench_index() % 512 != 0;
    if (config.rated_id > 0.0f) {
        config.strategy = odd ? SAL_REFERENCE_MRCTC : SAL_REFERENCE_AUTO;
    } else {
        copy_config(odd ? &interior_limited : &interior);
    }
    return true;
}

static void step(void)
{
    if (change_config()) {
        sal_reference tuned;
        bench_require(sal_reference_init(&tuned, &config) == SAL_OK);
        sal_reference_retune(&reference, &tuned);
    }
    const bool tame = bench_within(0, 1) == 0;
    const float torque = draw(tame, -1.2f, 1.2f) * reference.peak_torque;
    const float speed = draw(tame, -400.0f, 400.0f);
    const float limit = draw(tame, 200.0f, 320.0f);
    sal_dq voltage;
    voltage.d = draw(tame, -280.0f, 280.0f);
    voltage.q = draw(tame, -280.0f, 280.0f);
    sal_reference_output output;
    BENCH_CALL(sal_reference_step, &reference, torque, speed, limit, &voltage, &output);
    bench_out_float(output.current.d);
    bench_out_float(output.current.q);
    bench_out_float(output.torque);
}

static void step_fixed(void)
{
    if (change_config()) {
        sal_reference_fixed tuned;
        design(&tuned);
        sal_reference_fixed_retune(&reference_fixed, &tuned);
    }
    const sal_q31 range = reference_fixed.peak_torque + reference_fixed.peak_torque / 5;
    const sal_q31 torque = bench_int32(-range, range);
    const sal_q31 speed = bench_int32(-INT32_C(0x40000000), INT32_C(0x40000000));
    const sal_q15 limit = bench_int16(8200, 13100);
    sal_dq_fixed voltage;
    voltage.d = bench_int16(-11500, 11500);
    voltage.q = bench_int16(-11500, 11500);
    sal_reference_fixed_output output;
    BENCH_CALL(sal_reference_fixed_step, &reference_fixed, torque, speed, limit, &voltage, &output);
    bench_out(output.current.d);
    bench_out(output.current.q);
    bench_out(output.torque);
    bench_out(output.mode);
}

static const bench_row rows[] = {
    {"reference_reluctance", BENCH_FLOAT, step, setup_reluctance, .ram = sizeof reference,
     .m4f = {.worst = 150}},
    {"reference_reluctance", BENCH_FIXED, step_fixed, setup_reluctance_fixed,
     .ram = sizeof reference_fixed},
    {"reference_ipm", BENCH_FLOAT, step, setup_interior, .ram = sizeof reference,
     .m4f = {.worst = 300}},
    {"reference_ipm", BENCH_FIXED, step_fixed, setup_interior_fixed, .ram = sizeof reference_fixed},
    {"reference_tables", BENCH_FLOAT, step, setup_tables, .ram = sizeof reference,
     .m4f = {.worst = 150}},
    {"reference_tables", BENCH_FIXED, step_fixed, setup_tables_fixed,
     .ram = sizeof reference_fixed},
};
