#include "motion_inputs.h"

#include <salient/drive/axis.h>

static const sal_axis_config config = {.controller = SAL_AXIS_SPEED_PI,
                                       .sample_time = 1e-4f,
                                       .torque_limit = 10.0f,
                                       .inertia = 0.01f,
                                       .encoder = {.counts_per_turn = 16384}};

static sal_axis axis;
static sal_axis_fixed axis_fixed;

static void setup(void)
{
    bench_require(sal_axis_init(&axis, &config) == SAL_OK);
}

/* About 100 rad/s. */
static void draw_sample(sal_encoder_sample *sample)
{
    const uint32_t jitter = (uint32_t)bench_int32(0, 1);
    sample->counter = (UINT32_C(26) * bench_index() + jitter) % 16384;
    sample->index_counter = 0;
    sample->index = false;
}

/* All that the axis does in a sample, with the speed PI. */
static void step(void)
{
    sal_axis_sample sample;
    sal_motion_setpoint setpoint;
    sal_motion_state unused;
    draw_sample(&sample.encoder);
    motion_draw(&setpoint, &unused);
    float torque;
    BENCH_CALL(sal_axis_sense, &axis, &sample);
    BENCH_CALL_TO(torque, sal_axis_step, &axis, &setpoint);
    const float applied = bench_stress() ? 0.9f * torque : torque;
    BENCH_CALL(sal_axis_track, &axis, applied);
    bench_out_float(torque);
}

static void setup_fixed(void)
{
    sal_axis_fixed_coeffs coeffs;
    bench_require(sal_axis_fixed_design(&coeffs, &config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_axis_fixed_coeffs, &coeffs);
    bench_require(sal_axis_fixed_init(&axis_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_axis_fixed_sample sample;
    sal_motion_fixed_setpoint setpoint;
    sal_motion_fixed_state unused;
    draw_sample(&sample.encoder);
    motion_draw_fixed(&setpoint, &unused);
    sal_q31 torque;
    BENCH_CALL(sal_axis_fixed_sense, &axis_fixed, &sample);
    BENCH_CALL_TO(torque, sal_axis_fixed_step, &axis_fixed, &setpoint);
    const sal_q31 applied = bench_stress() ? torque - torque / 8 : torque;
    BENCH_CALL(sal_axis_fixed_track, &axis_fixed, applied);
    bench_out(torque);
    bench_out(axis_fixed.state.speed);
}

static const bench_row rows[] = {
    {"axis", BENCH_FLOAT, step, setup, .ram = sizeof axis},
    {"axis", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof axis_fixed},
};
