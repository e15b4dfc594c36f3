#include <salient/ac/dead_time.h>

#include "inverter_check.h"

static const sal_base base = {.current = 32};

static void prepare(const sal_dead_time_config *config, sal_dead_time *floating,
                    sal_dead_time_fixed *fixed)
{
    sal_dead_time tuned;
    sal_dead_time_fixed tuned_fixed;
    sal_dead_time_fixed_coeffs coeffs;
    assert_int_equal(sal_dead_time_init(&tuned, config), SAL_OK);
    assert_int_equal(sal_dead_time_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_dead_time_fixed_init(&tuned_fixed, &coeffs), SAL_OK);
    sal_dead_time_retune(floating, &tuned);
    sal_dead_time_fixed_retune(fixed, &tuned_fixed);
}

static double corrected(const sal_dead_time_config *config, double current, double duty)
{
    const double share = isfinite(current) ? fmin(fmax(current / config->band, -1), 1) : 0;
    const double wanted = duty + share * config->dead_time / config->pwm_period;
    return isnan(duty) ? config->min_duty : fmin(fmax(wanted, config->min_duty), config->max_duty);
}

TEST(a_microsecond_in_fifty_is_two_percent_with_the_sign_of_the_current)
{
    sal_dead_time floating;
    sal_dead_time_fixed fixed;
    prepare(&(sal_dead_time_config){.dead_time = 1e-6f, .pwm_period = 50e-6f, .band = 1}, &floating,
            &fixed);
    sal_abc duty = {0.5f, 0.5f, 0.5f};
    sal_dead_time_step(&floating, &(sal_abc){5, -0.5f, -4.5f}, &duty);
    assert_near(duty.a, 0.52, 1e-7);
    assert_near(duty.b, 0.49, 1e-7);
    assert_near(duty.c, 0.48, 1e-7);

    prepare(&(sal_dead_time_config){.pwm_period = 50e-6f}, &floating, &fixed);
    sal_abc_fixed unchanged = {16384, 16384, 16384};
    sal_dead_time_fixed_step(&fixed, &(sal_abc_fixed){5000, -500, -4500}, &unchanged);
    assert_duties(duties_of_fixed(&unchanged), 0.5, 0.5);
    duty = (sal_abc){0.5f, 0.5f, 0.5f};
    sal_dead_time_step(&floating, &(sal_abc){5, -0.5f, -4.5f}, &duty);
    assert_duties(duties_of(&duty), 0.5, 0.5);
}

TEST(any_input_gives_the_corrected_duty_within_its_limits)
{
    rng r = {1};
    for (int i = 0; i < 100000; i++) {
        sal_dead_time_config config = {.pwm_period = 1e-4f};
        config.dead_time = (float)rng_uniform(&r, 0, 1e-5);
        config.band = (float)floor(rng_log(&r, 1, 32767)) / 1024;
        draw_duty_limits(&r, &config.min_duty, &config.max_duty);
        sal_dead_time floating;
        sal_dead_time_fixed fixed;
        prepare(&config, &floating, &fixed);

        const sal_abc flow = {rng_hostile(&r, 30), rng_hostile(&r, 3), rng_hostile(&r, 0.1)};
        const sal_abc given = {rng_hostile(&r, 1), rng_hostile(&r, 1), rng_hostile(&r, 1)};
        sal_abc duty = given;
        sal_dead_time_step(&floating, &flow, &duty);
        assert_duties(duties_of(&duty), config.min_duty, config.max_duty);
        assert_near(duty.a, corrected(&config, flow.a, given.a), 2e-7);
        assert_near(duty.b, corrected(&config, flow.b, given.b), 2e-7);
        assert_near(duty.c, corrected(&config, flow.c, given.c), 2e-7);

        const sal_abc_fixed counts = {rng_hostile_q15(&r), rng_hostile_q15(&r),
                                      rng_hostile_q15(&r)};
        sal_abc_fixed out = {rng_hostile_q15(&r), rng_hostile_q15(&r), rng_hostile_q15(&r)};
        const duties before = duties_of_fixed(&out);
        sal_dead_time_fixed_step(&fixed, &counts, &out);
        const duties after = duties_of_fixed(&out);
        assert_duties(after, config.min_duty, config.max_duty);
        assert_near(after.a, corrected(&config, counts.a / 1024.0, before.a), 3.1e-5);
        assert_near(after.b, corrected(&config, counts.b / 1024.0, before.b), 3.1e-5);
        assert_near(after.c, corrected(&config, counts.c / 1024.0, before.c), 3.1e-5);
    }
}

TEST(bad_settings_are_refused_and_give_no_duty)
{
    const struct {
        sal_dead_time_config config;
        sal_status status;
    } cases[] = {
        {{1e-6f, 0, 1, 0, 0}, SAL_BAD_SAMPLE_TIME}, {{-1e-6f, 1e-4f, 1, 0, 0}, SAL_BAD_TIME},
        {{2e-5f, 1e-4f, 1, 0, 0}, SAL_BAD_TIME},    {{NAN, 1e-4f, 1, 0, 0}, SAL_BAD_TIME},
        {{1e-6f, 1e-4f, 0, 0, 0}, SAL_BAD_GAIN},    {{1e-6f, 1e-4f, 1, 0.6f, 0.4f}, SAL_BAD_RANGE},
    };
    sal_dead_time floating;
    sal_dead_time_fixed fixed;
    sal_dead_time_fixed_coeffs coeffs;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const sal_dead_time_config *config = &cases[i].config;
        assert_int_equal(sal_dead_time_init(&floating, config), cases[i].status);
        assert_int_equal(sal_dead_time_fixed_design(&coeffs, config, &base), cases[i].status);
        assert_int_equal(sal_dead_time_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
        sal_abc duty = {0.2f, 0.5f, NAN};
        sal_abc_fixed out = {100, 20000, -5};
        sal_dead_time_step(&floating, &(sal_abc){1, 2, -3}, &duty);
        sal_dead_time_fixed_step(&fixed, &(sal_abc_fixed){100, 200, -300}, &out);
        assert_duties(duties_of(&duty), 0, 0);
        assert_duties(duties_of_fixed(&out), 0, 0);
    }
    const sal_dead_time_config wide = {1e-6f, 1e-4f, 40, 0, 0};
    assert_int_equal(sal_dead_time_fixed_design(&coeffs, &wide, &base), SAL_BAD_SCALE);
    assert_int_equal(sal_dead_time_fixed_design(&coeffs, &wide, &(sal_base){0}), SAL_BAD_BASE);
    assert_int_equal(sal_dead_time_fixed_design(&coeffs, &wide, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_dead_time_init(&floating, NULL), SAL_BAD_POINTER);
    const sal_dead_time_fixed_coeffs overflowing = {INT32_MAX, 100, 0, 32767};
    assert_int_equal(sal_dead_time_fixed_init(&fixed, &overflowing), SAL_BAD_COEFFS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_microsecond_in_fifty_is_two_percent_with_the_sign_of_the_current),
        cmocka_unit_test(any_input_gives_the_corrected_duty_within_its_limits),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_duty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
