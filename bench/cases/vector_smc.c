#include "bench.h"

#include <salient/ac/vector_smc.h>

/* The longest path: position mode and COMB, with the observer and the prediction past a delay. */
static const sal_vector_smc_config config = {.machine = {2, 0.4f, 0.0127f, 0.015f, 0.318f},
                                             .sample_time = 5e-5f,
                                             .current_limit = 30.0f,
                                             .inertia = 0.006f,
                                             .mode = SAL_VECTOR_SMC_POSITION,
                                             .bandwidth = 100.0f,
                                             .min_id = -15.0f};

static sal_vector_smc smc;
static sal_vector_smc_fixed smc_fixed;

static void setup(void)
{
    bench_require(sal_vector_smc_init(&smc, &config) == SAL_OK);
}

/* The path depends on where the vectors lie, so half of the stress steps search ordinary inputs. */
static float draw(float low, float high)
{
    return bench_index() % 2 == 0 ? bench_float_within(low, high) : bench_float(low, high);
}

static void step(void)
{
    sal_vector_smc_input input;
    uint16_t legs;
    input.current.d = draw(-20.0f, 3.0f);
    input.current.q = draw(-30.0f, 30.0f);
    input.electrical_angle = bench_angle();
    input.bus_voltage = draw(250.0f, 500.0f);
    input.speed = draw(-400.0f, 400.0f);
    input.acceleration = draw(-3000.0f, 3000.0f);
    input.position_error = bench_int64(-2000000000, 2000000000);
    input.target_speed = input.speed + draw(-50.0f, 50.0f);
    input.target_acceleration = draw(-1000.0f, 1000.0f);
    input.target_torque = draw(-20.0f, 20.0f);
    if (bench_stress() && bench_index() % 4 == 0) {
        /* A demand so steep that no vector lies in the wanted quadrant. */
        sal_vector_smc_reset(&smc);
        input.current.d = -1.0f;
        input.speed *= 0.1f;
        input.target_acceleration = 1e5f;
    }
    BENCH_CALL_TO(legs, sal_vector_smc_step, &smc, &input);
    bench_out(legs);
    bench_out_float(smc.voltage.q);
    bench_out_float(smc.load_torque);
}

static void setup_fixed(void)
{
    static const sal_base base = {64.0f, 800.0f, 1000.0f, 100.0f};
    sal_vector_smc_fixed_coeffs coeffs;
    bench_require(sal_vector_smc_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_vector_smc_fixed_coeffs, &coeffs);
    bench_require(sal_vector_smc_fixed_init(&smc_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_vector_smc_fixed_input input;
    uint16_t legs;
    input.current.d = bench_int16(-10000, 1500);
    input.current.q = bench_int16(-15000, 15000);
    input.electrical_angle = bench_angle();
    input.bus_voltage = bench_int16(10000, 20000);
    input.speed = bench_int32(-850000000, 850000000);
    input.acceleration = bench_int32(-320000, 320000);
    input.position_error = bench_int64(-2000000000, 2000000000);
    input.target_speed = bench_int32(-850000000, 850000000);
    input.target_acceleration = bench_int32(-100000, 100000);
    input.target_torque = bench_int32(-430000000, 430000000);
    if (bench_index() % 4 == 0) {
        sal_vector_smc_fixed_reset(&smc_fixed);
    }
    BENCH_CALL_TO(legs, sal_vector_smc_fixed_step, &smc_fixed, &input);
    bench_out(legs);
    bench_out(smc_fixed.voltage.d);
    bench_out(smc_fixed.voltage.q);
    bench_out(smc_fixed.torque);
    bench_out(smc_fixed.load_torque);
}

static const bench_row rows[] = {
    {"vector_smc", BENCH_FLOAT, step, setup, .ram = sizeof smc, .m4f = {.worst = 300}},
    {"vector_smc", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof smc_fixed},
};
