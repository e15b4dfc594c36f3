#include "bench.h"

#include <salient/drive/protection.h>

static const sal_protection_config config = {.overcurrent = 20.0f,
                                             .overvoltage = 400.0f,
                                             .undervoltage = 200.0f,
                                             .overspeed = 300.0f,
                                             .sample_time = 1e-4f,
                                             .sensors = 3,
                                             .star = true};

static sal_protection protection;
static sal_protection_fixed protection_fixed;
static sal_supervisor supervisor;

static void setup(void)
{
    bench_require(sal_protection_init(&protection, &config) == SAL_OK);
}

static void step(void)
{
    float current[3];
    current[0] = bench_float(-1.0f, 1.0f);
    current[1] = bench_float(-1.0f, 1.0f);
    current[2] = bench_float(-1.0f, 1.0f);
    const float bus = bench_float(250.0f, 350.0f);
    const float speed = bench_float(-250.0f, 250.0f);
    const int32_t movement = bench_int32(-17000000, 17000000);
    uint16_t faults;
    BENCH_CALL_TO(faults, sal_protection_step, &protection, current, bus, speed, movement);
    bench_out(faults);
    bench_out(sal_protection_calibrate(&protection));
}

static void setup_fixed(void)
{
    static const sal_base base = {.current = 32.0f, .voltage = 512.0f, .speed = 512.0f};
    sal_protection_fixed_coeffs coeffs;
    bench_require(sal_protection_fixed_design(&coeffs, &config, &base) == SAL_OK);
    BENCH_COEFFS(sal_protection_fixed_coeffs, &coeffs);
    bench_require(sal_protection_fixed_init(&protection_fixed, &coeffs) == SAL_OK);
}

static void step_fixed(void)
{
    sal_q15 current[3];
    current[0] = bench_int16(-1000, 1200);
    current[1] = bench_int16(-1200, 1000);
    current[2] = bench_int16(-1000, 1000);
    const sal_q15 bus = bench_int16(16000, 22000);
    const sal_q31 speed = bench_int32(-1000000000, 1000000000);
    const int32_t movement = bench_int32(-17000000, 17000000);
    uint16_t faults;
    BENCH_CALL_TO(faults, sal_protection_fixed_step, &protection_fixed, current, bus, speed,
                  movement);
    bench_out(faults);
    bench_out(sal_protection_fixed_calibrate(&protection_fixed));
    bench_out(protection_fixed.current[0]);
    bench_out(protection_fixed.current[1]);
    bench_out(protection_fixed.current[2]);
}

static void supervise(void)
{
    const uint16_t faults = bench_stress() ? (uint16_t)(bench_within(0, 4) & 4) : 0;
    if (bench_stress()) {
        sal_supervisor_clear(&supervisor);
        sal_supervisor_align(&supervisor);
    } else if (bench_index() == 0) {
        sal_supervisor_reset(&supervisor);
    }
    sal_supervisor_start(&supervisor);
    sal_drive_state state;
    BENCH_CALL_TO(state, sal_supervisor_step, &supervisor, faults, true);
    bench_out(state);
}

static const bench_row rows[] = {
    {"protection", BENCH_FLOAT, step, setup, .ram = sizeof protection},
    {"protection", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof protection_fixed},
    {"supervisor", BENCH_FIXED, supervise, NULL, .ram = sizeof supervisor},
};
