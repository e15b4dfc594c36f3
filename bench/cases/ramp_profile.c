#include "motion_inputs.h"

#include <salient/motion/ramp_profile.h>

#define SEGMENTS 3

static const sal_ramp_profile_segment segments[SEGMENTS] = {
    {0.007f, 300.0f}, {0.003f, 300.0f}, {0.011f, -120.0f}};
static sal_ramp_profile_fixed_segment fixed_segments[SEGMENTS];
static const sal_ramp_profile_config config = {1e-4f, segments, SEGMENTS, true};

static sal_ramp_profile profile;
static sal_ramp_profile_fixed profile_fixed;

static void setup(void)
{
    bench_require(sal_ramp_profile_init(&profile, &config) == SAL_OK);
}

static void step(void)
{
    sal_motion_setpoint setpoint;
    BENCH_CALL(sal_ramp_profile_step, &profile, &setpoint);
    bench_out_float(sal_position_to_radians(setpoint.position));
    bench_out_float(setpoint.speed);
}

static void setup_fixed(void)
{
    sal_ramp_profile_fixed_coeffs coeffs;
    bench_require(sal_ramp_profile_fixed_design(&coeffs, &config, &motion_base, fixed_segments) ==
                  SAL_OK);
    BENCH_COEFFS(sal_ramp_profile_fixed_coeffs, &coeffs);
    for (int i = 0; i < SEGMENTS; i++) {
        BENCH_COEFFS(sal_ramp_profile_fixed_segment, &fixed_segments[i]);
    }
    bench_require(sal_ramp_profile_fixed_init(&profile_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_motion_fixed_setpoint setpoint;
    BENCH_CALL(sal_ramp_profile_fixed_step, &profile_fixed, &setpoint);
    motion_out_fixed(&setpoint);
}

static const bench_row rows[] = {
    {"ramp_profile", BENCH_FLOAT, step, setup, .ram = sizeof profile},
    {"ramp_profile", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof profile_fixed},
};
