#include "bench.h"

#include <salient/ac/modulation.h>

static const sal_modulation_config space_vector = {.max_duty = 0.95f};
static const sal_modulation_config sine = {.mode = SAL_MODULATION_SINE, .max_duty = 0.95f};

static sal_modulation modulation;
static sal_modulation_fixed modulation_fixed;

static void setup(void)
{
    bench_require(sal_modulation_init(&modulation, &space_vector) == SAL_OK);
}

static void setup_sine(void)
{
    bench_require(sal_modulation_init(&modulation, &sine) == SAL_OK);
}

static void step(void)
{
    sal_alphabeta voltage;
    sal_abc duty;
    voltage.alpha = bench_float(-7.0f, 7.0f);
    voltage.beta = bench_float(-7.0f, 7.0f);
    const float bus = bench_float(22.0f, 26.0f);
    BENCH_CALL(sal_modulation_step, &modulation, &voltage, bus, &duty);
    bench_out_float(duty.a);
    bench_out_float(duty.b);
    bench_out_float(duty.c);
}

static void prepare_fixed(const sal_modulation_config *config)
{
    sal_modulation_fixed_coeffs coeffs;
    bench_require(sal_modulation_fixed_design(&coeffs, config) == SAL_OK);
    BENCH_COEFFS(sal_modulation_fixed_coeffs, &coeffs);
    bench_require(sal_modulation_fixed_init(&modulation_fixed, &coeffs) == SAL_OK);
}

static void setup_fixed(void)
{
    prepare_fixed(&space_vector);
}

static void setup_sine_fixed(void)
{
    prepare_fixed(&sine);
}

static void step_fixed(void)
{
    sal_alphabeta_fixed voltage;
    sal_abc_fixed duty;
    bool limited;
    voltage.alpha = bench_int16(-7168, 7168);
    voltage.beta = bench_int16(-7168, 7168);
    const sal_q15 bus = bench_int16(22528, 26624);
    BENCH_CALL_TO(limited, sal_modulation_fixed_step, &modulation_fixed, &voltage, bus, &duty);
    bench_out(limited);
    bench_out(duty.a);
    bench_out(duty.b);
    bench_out(duty.c);
}

static const bench_row rows[] = {
    {"modulation", BENCH_FLOAT, step, setup, .ram = sizeof modulation},
    {"modulation", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof modulation_fixed},
    {"modulation_sine", BENCH_FLOAT, step, setup_sine, .ram = sizeof modulation},
    {"modulation_sine", BENCH_FIXED, step_fixed, setup_sine_fixed, .ram = sizeof modulation_fixed},
};
