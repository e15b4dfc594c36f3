#include "bench.h"

#include <salient/ac/dead_time.h>

static const sal_dead_time_config config = {
    .dead_time = 1e-6f, .pwm_period = 50e-6f, .band = 0.5f, .min_duty = 0.02f, .max_duty = 0.95f};
static const sal_base base = {.current = 32.0f};

static sal_dead_time compensation;
static sal_dead_time_fixed compensation_fixed;

static void setup(void)
{
    bench_require(sal_dead_time_init(&compensation, &config) == SAL_OK);
}

static void draw(sal_abc *phases, float low, float high)
{
    phases->a = bench_float(low, high);
    phases->b = bench_float(low, high);
    phases->c = bench_float(low, high);
}

static void step(void)
{
    sal_abc current;
    sal_abc duty;
    draw(&current, -10.0f, 10.0f);
    draw(&duty, 0.1f, 0.9f);
    BENCH_CALL(sal_dead_time_step, &compensation, &current, &duty);
    bench_out_float(duty.a);
    bench_out_float(duty.b);
    bench_out_float(duty.c);
}

static void setup_fixed(void)
{
    sal_dead_time_fixed_coeffs coeffs;
    bench_require(sal_dead_time_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_dead_time_fixed_coeffs, &coeffs);
    bench_require(sal_dead_time_fixed_init(&compensation_fixed, &coeffs) == SAL_OK);
}

static void draw_fixed(sal_abc_fixed *phases, sal_q15 low, sal_q15 high)
{
    phases->a = bench_int16(low, high);
    phases->b = bench_int16(low, high);
    phases->c = bench_int16(low, high);
}

static void step_fixed(void)
{
    sal_abc_fixed current;
    sal_abc_fixed duty;
    draw_fixed(&current, -10240, 10240);
    draw_fixed(&duty, 3277, 29491);
    BENCH_CALL(sal_dead_time_fixed_step, &compensation_fixed, &current, &duty);
    bench_out(duty.a);
    bench_out(duty.b);
    bench_out(duty.c);
}

static const bench_row rows[] = {
    {"dead_time", BENCH_FLOAT, step, setup, .ram = sizeof compensation},
    {"dead_time", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof compensation_fixed},
};
