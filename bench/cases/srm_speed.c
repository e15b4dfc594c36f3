#include "bench.h"

#include <salient/srm/srm_speed.h>

/* Sliding mode with load rejection, the longest of the three laws. */
static const sal_srm_speed_config config = {.sample_time = 1e-4f,
                                            .torque_floor = {0.0437f, 0.0135f},
                                            .viscous_friction = 0.01f,
                                            .gain = 1.5f,
                                            .integral_time = 0.008f,
                                            .integral_band = 3.0f,
                                            .current_limit = 30.0f};
static const sal_base base = {.current = 64.0f, .speed = 256.0f};

static sal_srm_speed control;
static sal_srm_speed_fixed control_fixed;

static void setup(void)
{
    bench_require(sal_srm_speed_init(&control, &config) == SAL_OK);
}

static void step(void)
{
    const float reference = bench_float(55.0f, 65.0f);
    const float speed = bench_float(55.0f, 65.0f);
    float current;
    BENCH_CALL_TO(current, sal_srm_speed_step, &control, reference, speed);
    bench_out_float(current);
}

static void setup_fixed(void)
{
    sal_srm_speed_fixed_coeffs coeffs;
    bench_require(sal_srm_speed_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_srm_speed_fixed_coeffs, &coeffs);
    bench_require(sal_srm_speed_fixed_init(&control_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    const sal_q31 reference = bench_int32(460000000, 545000000);
    const sal_q31 speed = bench_int32(460000000, 545000000);
    sal_q15 current;
    BENCH_CALL_TO(current, sal_srm_speed_fixed_step, &control_fixed, reference, speed);
    bench_out(current);

    if (bench_stress() && bench_within(0, 15) == 0) {
        const sal_q15 applied = bench_int16(-8000, 8000);
        sal_srm_speed_fixed_track(&control_fixed, applied);
        bench_out(control_fixed.integral);
        const sal_srm_speed_fixed tuned = control_fixed;
        sal_srm_speed_fixed_retune(&control_fixed, &tuned);
        bench_out(control_fixed.integral);
        sal_srm_speed_fixed_reset(&control_fixed, applied);
    }
}

static const bench_row rows[] = {
    {"srm_speed", BENCH_FLOAT, step, setup, .ram = sizeof control},
    {"srm_speed", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof control_fixed},
};
