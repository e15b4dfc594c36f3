#include "motion_inputs.h"

#include <salient/motion/trapezoid_profile.h>

static const sal_trapezoid_profile_config config = {
    .sample_time = 1e-4f, .speed = 30.0f, .acceleration = 9000.0f};

static sal_trapezoid_profile profile;
static sal_trapezoid_profile_fixed profile_fixed;

static void setup(void)
{
    bench_require(sal_trapezoid_profile_init(&profile, &config) == SAL_OK);
}

static void step(void)
{
    sal_motion_setpoint setpoint;
    if (bench_index() % (bench_stress() ? 16 : 128) == 0) {
        sal_trapezoid_profile_move_to(&profile, bench_int64(-200000000, 200000000));
    }
    BENCH_CALL(sal_trapezoid_profile_step, &profile, &setpoint);
    bench_out_float(sal_position_to_radians(setpoint.position));
    bench_out_float(setpoint.speed);
}

static void setup_fixed(void)
{
    sal_trapezoid_profile_fixed_coeffs coeffs;
    bench_require(sal_trapezoid_profile_fixed_design(&coeffs, &config, &motion_base) == SAL_OK);
    BENCH_COEFFS(sal_trapezoid_profile_fixed_coeffs, &coeffs);
    bench_require(sal_trapezoid_profile_fixed_init(&profile_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_motion_fixed_setpoint setpoint;
    if (bench_index() % (bench_stress() ? 16 : 128) == 0) {
        sal_trapezoid_profile_fixed_move_to(&profile_fixed, bench_int64(-200000000, 200000000));
    }
    BENCH_CALL(sal_trapezoid_profile_fixed_step, &profile_fixed, &setpoint);
    motion_out_fixed(&setpoint);
}

static const bench_row rows[] = {
    {"trapezoid_profile", BENCH_FLOAT, step, setup, .ram = sizeof profile},
    {"trapezoid_profile", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof profile_fixed},
};
