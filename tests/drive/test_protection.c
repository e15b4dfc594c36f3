#include <salient/core/angle.h>
#include <salient/drive/protection.h>

#include "support/check.h"

static const sal_base base = {.current = 32, .voltage = 512, .speed = 512};

typedef struct {
    sal_protection real;
    sal_protection_fixed fixed;
} twin;

typedef struct {
    float current[SAL_PROTECTION_MAX_SENSORS];
    float bus, speed, movement;
} sample;

static sal_protection_config config_for(uint16_t sensors, bool star)
{
    return (sal_protection_config){.overcurrent = 20,
                                   .overvoltage = 400,
                                   .undervoltage = 200,
                                   .overspeed = 300,
                                   .sample_time = 1e-4f,
                                   .sensors = sensors,
                                   .star = star};
}

static twin twin_from(sal_protection_config config)
{
    twin p;
    sal_protection_fixed_coeffs coeffs;
    assert_int_equal(sal_protection_init(&p.real, &config), SAL_OK);
    assert_int_equal(sal_protection_fixed_design(&coeffs, &config, &base), SAL_OK);
    assert_int_equal(sal_protection_fixed_init(&p.fixed, &coeffs), SAL_OK);
    return p;
}

static uint16_t real_step(twin *p, sample s)
{
    return sal_protection_step(&p->real, s.current, s.bus, s.speed,
                               (int32_t)sal_angle_from_radians(s.movement));
}

static void expect(twin *p, sample s, uint16_t faults)
{
    sal_q15 current[SAL_PROTECTION_MAX_SENSORS];
    for (size_t i = 0; i < LENGTH(current); i++) {
        current[i] = sal_q15_from_float(s.current[i], base.current);
    }
    assert_int_equal(real_step(p, s), faults);
    assert_int_equal(sal_protection_fixed_step(&p->fixed, current,
                                               sal_q15_from_float(s.bus, base.voltage),
                                               sal_q31_from_float(s.speed, base.speed),
                                               (int32_t)sal_angle_from_radians(s.movement)),
                     faults);
}

/* Calibrates on offsets with a dither, and returns the last result. */
static uint16_t calibrate(twin *p, float a, float b)
{
    uint16_t faults = 0;
    for (int k = 0; k < SAL_PROTECTION_CALIBRATION_SAMPLES; k++) {
        assert_false(p->real.calibrated || p->fixed.calibrated);
        expect(p, (sample){{a + (k % 2 ? 0.25f : -0.25f), b}, 300, 0, 0}, 0);
        faults = sal_protection_calibrate(&p->real);
        assert_int_equal(sal_protection_fixed_calibrate(&p->fixed), faults);
    }
    return faults;
}

TEST(each_limit_trips_just_past_it_either_way)
{
    twin p = twin_from(config_for(3, true));
    calibrate(&p, 0, 0);
    for (int sign = -1; sign <= 1; sign += 2) {
        const float s = (float)sign;
        expect(&p, (sample){{20 * s, -10 * s, -6 * s}, 300 + 100 * s, 300 * s, 0.094f * s}, 0);
        expect(&p, (sample){{-10 * s, -10 * s, 20.01f * s}, 300, 0, 0}, SAL_FAULT_OVERCURRENT);
        expect(&p, (sample){{4.01f * s}, 300, 0, 0}, SAL_FAULT_CURRENT_SUM);
        expect(&p, (sample){{0}, 300, 300.1f * s, 0}, SAL_FAULT_OVERSPEED);
        expect(&p, (sample){{0}, 300, 0, 0.096f * s}, SAL_FAULT_POSITION_JUMP);
        expect(&p, (sample){{99 * s, -99 * s}, 300, 9999 * s, 3.14159f * s},
               SAL_FAULT_OVERCURRENT | SAL_FAULT_OVERSPEED | SAL_FAULT_POSITION_JUMP);
    }
    expect(&p, (sample){{0}, 400.1f, 0, 0}, SAL_FAULT_OVERVOLTAGE);
    expect(&p, (sample){{0}, 199.9f, 0, 0}, SAL_FAULT_UNDERVOLTAGE);
    expect(&p, (sample){{0}, 0, 0, 0}, SAL_FAULT_UNDERVOLTAGE);
    expect(&p, (sample){{0}, -300, 0, 0}, SAL_FAULT_UNDERVOLTAGE);
}

TEST(the_unmeasured_phase_of_a_star_is_protected_too)
{
    twin star = twin_from(config_for(2, true));
    expect(&star, (sample){{11, 11}, 300, 0, 0}, SAL_FAULT_OVERCURRENT);
    twin separate = twin_from(config_for(6, false));
    calibrate(&separate, 0, 0);
    expect(&separate, (sample){{11, 11, 11, 11, 11, 11}, 300, 0, 0}, 0);
    expect(&separate, (sample){{0, 0, 0, 0, 0, 21}, 300, 0, 0}, SAL_FAULT_OVERCURRENT);
}

TEST(a_non_finite_input_is_named_as_such)
{
    const float bad[] = {NAN, -NAN, INFINITY, -INFINITY};
    twin p = twin_from(config_for(3, true));
    calibrate(&p, 0, 0);
    for (size_t i = 0; i < LENGTH(bad); i++) {
        assert_int_equal(real_step(&p, (sample){{0, 0, bad[i]}, 300, 0, 0}), SAL_FAULT_NOT_FINITE);
        assert_int_equal(real_step(&p, (sample){{0}, bad[i], 0, 0}), SAL_FAULT_NOT_FINITE);
        assert_int_equal(real_step(&p, (sample){{0}, 300, bad[i], 0}), SAL_FAULT_NOT_FINITE);
    }
    expect(&p, (sample){{0}, 300, 0, 0}, 0);
}

TEST(a_sample_passes_exactly_when_every_value_is_in_range)
{
    twin p = twin_from(config_for(4, false));
    rng r = {1};
    for (int k = 0; k < 100000; k++) {
        const sample s = {
            {0, rng_hostile(&r, 30)}, 300 + rng_hostile(&r, 150), rng_hostile(&r, 400), 0};
        const bool good =
            fabsf(s.current[1]) <= 20 && s.bus >= 200 && s.bus <= 400 && fabsf(s.speed) <= 300;
        assert_int_equal(real_step(&p, s) == 0, good);
    }
}

TEST(calibration_removes_offsets_and_refuses_large_ones)
{
    twin p = twin_from(config_for(2, true));
    assert_int_equal(calibrate(&p, 0.5f, -2.5f), SAL_FAULT_CURRENT_OFFSET);
    assert_int_equal(calibrate(&p, 0.5f, -1.5f), 0);
    assert_true(p.real.calibrated && p.fixed.calibrated);

    sal_protection_config lower = config_for(2, true);
    lower.overcurrent = 5;
    const twin tuned = twin_from(lower);
    sal_protection_retune(&p.real, &tuned.real);
    sal_protection_fixed_retune(&p.fixed, &tuned.fixed);
    expect(&p, (sample){{4.5f, 0.5f}, 300, 0, 0}, SAL_FAULT_OVERCURRENT);
    const double expected[] = {4, 2, -6};
    for (size_t i = 0; i < LENGTH(expected); i++) {
        assert_near(p.real.current[i], expected[i], 1e-6);
        assert_near(p.fixed.current[i], expected[i] * 1024, 0);
    }
}

TEST(bad_settings_are_refused_and_never_pass_a_sample)
{
    twin p;
    sal_protection_fixed_coeffs coeffs;
    sal_protection_config config = config_for(7, false);
    assert_int_equal(sal_protection_init(&p.real, &config), SAL_BAD_PHASES);
    config = config_for(2, true);
    config.overcurrent = 31;
    assert_int_equal(sal_protection_fixed_design(&coeffs, &config, &base), SAL_BAD_SCALE);
    assert_int_equal(sal_protection_fixed_init(&p.fixed, &coeffs), SAL_BAD_COEFFS);
    config.overspeed = 0;
    assert_int_equal(sal_protection_init(&p.real, &config), SAL_BAD_LIMIT);
    expect(&p, (sample){{0}, 0, 0, 0}, SAL_FAULT_SETTINGS);
    expect(&p, (sample){{0}, 300, 0, 0}, SAL_FAULT_SETTINGS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_limit_trips_just_past_it_either_way),
        cmocka_unit_test(the_unmeasured_phase_of_a_star_is_protected_too),
        cmocka_unit_test(a_non_finite_input_is_named_as_such),
        cmocka_unit_test(a_sample_passes_exactly_when_every_value_is_in_range),
        cmocka_unit_test(calibration_removes_offsets_and_refuses_large_ones),
        cmocka_unit_test(bad_settings_are_refused_and_never_pass_a_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
