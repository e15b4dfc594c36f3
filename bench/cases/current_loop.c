/* A 20 µH outrunner at 20 kHz. Typical inputs leave the voltage limiter idle, as in the peers'
 * means; stress inputs drive it deep into the limit and into every guard. */
#include "bench.h"

#include <salient/ac/current_loop.h>

static const sal_current_loop_config config = {
    .resistance = 0.03f, .ld = 20e-6f, .lq = 20e-6f, .sample_time = 50e-6f, .max_duty = 0.95f};
static const sal_base base = {.current = 64.0f, .voltage = 32.0f};

static sal_current_loop loop;
static sal_current_loop_fixed loop_fixed;
static sal_current_loop_fixed slower_fixed;

static void setup(void)
{
    bench_require(sal_current_loop_init(&loop, &config) == SAL_OK);
}

static void draw(sal_dq *vector, float size)
{
    vector->d = bench_float(-size, size);
    vector->q = bench_float(-size, size);
}

static void hand_over(const sal_abc *duty)
{
    bench_require(bench_stress() || !loop.limited);
    bench_out_float(duty->a);
    bench_out_float(duty->b);
    bench_out_float(duty->c);
}

static void step(void)
{
    sal_current_loop_input input;
    sal_abc duty;
    input.current_a = bench_float(-10.0f, 10.0f);
    input.current_b = bench_float(-10.0f, 10.0f);
    input.electrical_angle = bench_angle();
    draw(&input.reference, 10.0f);
    draw(&input.feed_forward, 4.0f);
    input.bus_voltage = bench_float(22.0f, 26.0f);
    BENCH_CALL(sal_current_loop_step, &loop, &input, &duty);
    hand_over(&duty);
}

static void step_dq(void)
{
    sal_current_loop_dq_input input;
    sal_abc duty;
    draw(&input.current, 10.0f);
    input.electrical_angle = bench_angle();
    draw(&input.reference, 10.0f);
    draw(&input.feed_forward, 4.0f);
    input.bus_voltage = bench_float(22.0f, 26.0f);
    BENCH_CALL(sal_current_loop_step_dq, &loop, &input, &duty);
    hand_over(&duty);
}

static void scale_gains(void)
{
    sal_dq share;
    share.d = bench_float(0.1f, 1.0f);
    share.q = bench_float(0.1f, 1.0f);
    BENCH_CALL(sal_current_loop_scale_gains, &loop, &share);
    bench_out_float(loop.kp.d);
    bench_out_float(loop.kp.q);
}

static void setup_fixed(void)
{
    sal_current_loop_fixed_coeffs coeffs;
    bench_require(sal_current_loop_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_current_loop_fixed_coeffs, &coeffs);
    bench_require(sal_current_loop_fixed_init(&loop_fixed, &coeffs) == SAL_OK);
    coeffs.d.kp /= 2;
    coeffs.q.kp /= 3;
    bench_require(sal_current_loop_fixed_init(&slower_fixed, &coeffs) == SAL_OK);
}

static void draw_fixed(sal_dq_fixed *vector, sal_q15 size)
{
    vector->d = bench_int16((sal_q15)-size, size);
    vector->q = bench_int16((sal_q15)-size, size);
}

static sal_q15 draw_bus(void)
{
    return bench_int16(22528, 26624);
}

/* Sets the bus. The limiter takes longest on a tiny vector, which it must shift furthest, so some
 * stress steps ask for just that. Returns whether the currents must be zero. */
static bool steer(sal_dq_fixed *reference, sal_dq_fixed *feed_forward)
{
    sal_current_loop_fixed_set_bus(&loop_fixed, draw_bus());
    if (!bench_stress() || bench_within(0, 7) != 0) {
        return false;
    }
    sal_current_loop_fixed_reset(&loop_fixed);
    sal_current_loop_fixed_set_bus(&loop_fixed, (sal_q15)bench_within(2, 12));
    reference->d = 0;
    reference->q = 0;
    feed_forward->d = (sal_q15)bench_within(-7, 7);
    feed_forward->q = (sal_q15)bench_within(-7, 7);
    return true;
}

static void hand_over_fixed(const sal_abc_fixed *duty)
{
    bench_require(bench_stress() || !loop_fixed.limited);
    bench_out(duty->a);
    bench_out(duty->b);
    bench_out(duty->c);
    bench_out(loop_fixed.voltage.d);
    bench_out(loop_fixed.voltage.q);
    bench_out(loop_fixed.limited);
}

static void step_fixed(void)
{
    sal_current_loop_fixed_input input;
    sal_abc_fixed duty;
    input.current_a = bench_int16(-5120, 5120);
    input.current_b = bench_int16(-5120, 5120);
    input.electrical_angle = bench_angle();
    draw_fixed(&input.reference, 5120);
    draw_fixed(&input.feed_forward, 4096);
    if (steer(&input.reference, &input.feed_forward)) {
        input.current_a = 0;
        input.current_b = 0;
    }
    BENCH_CALL(sal_current_loop_fixed_step, &loop_fixed, &input, &duty);
    hand_over_fixed(&duty);
}

static void step_dq_fixed(void)
{
    sal_current_loop_fixed_dq_input input;
    sal_abc_fixed duty;
    draw_fixed(&input.current, 5120);
    input.electrical_angle = bench_angle();
    draw_fixed(&input.reference, 5120);
    draw_fixed(&input.feed_forward, 4096);
    if (steer(&input.reference, &input.feed_forward)) {
        input.current.d = 0;
        input.current.q = 0;
    }
    BENCH_CALL(sal_current_loop_fixed_step_dq, &loop_fixed, &input, &duty);
    hand_over_fixed(&duty);

    /* Untimed calls are test vectors too. */
    if (bench_stress() && bench_within(0, 15) == 0) {
        sal_dq_fixed share;
        draw_fixed(&share, INT16_MAX);
        sal_current_loop_fixed_scale_gains(&loop_fixed, &share);
        sal_current_loop_fixed_retune(&loop_fixed, &slower_fixed);
    }
}

static void set_bus_fixed(void)
{
    const sal_q15 bus = draw_bus();
    BENCH_CALL(sal_current_loop_fixed_set_bus, &loop_fixed, bus);
    bench_out(loop_fixed.voltage_limit);
    bench_out(loop_fixed.per_bus);
}

static void scale_gains_fixed(void)
{
    sal_dq_fixed share;
    share.d = bench_int16(3277, INT16_MAX);
    share.q = bench_int16(3277, INT16_MAX);
    BENCH_CALL(sal_current_loop_fixed_scale_gains, &loop_fixed, &share);
    bench_out(loop_fixed.kp_d);
    bench_out(loop_fixed.ki_q);
}

static const bench_row rows[] = {
    {"current_loop", BENCH_FLOAT, step, setup, .ram = sizeof loop, .m4f = {100, 120}},
    {"current_loop", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof loop_fixed,
     .m0 = {160, 250}, .m3 = {100, 160}, .bytes = 2048},
    {"current_loop_dq", BENCH_FLOAT, step_dq, setup, .ram = sizeof loop, .m4f = {100, 120}},
    {"current_loop_dq", BENCH_FIXED, step_dq_fixed, setup_fixed, .ram = sizeof loop_fixed,
     .m0 = {160, 250}, .m3 = {100, 160}, .bytes = 2048},
    {"current_loop_set_bus", BENCH_FIXED, set_bus_fixed, setup_fixed, .ram = sizeof loop_fixed},
    {"current_loop_scale_gains", BENCH_FLOAT, scale_gains, setup, .ram = sizeof loop},
    {"current_loop_scale_gains", BENCH_FIXED, scale_gains_fixed, setup_fixed,
     .ram = sizeof loop_fixed},
};
