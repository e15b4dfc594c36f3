#include <salient/core/pi.h>

#include "support/check.h"

#define ERROR_BASE 400.0f
#define OUTPUT_BASE 32.0f

static const sal_pi_config usual = {
    .kp = 0.5f, .ki = 6.0f, .sample_time = 1e-3f, .min = -8.0f, .max = 10.0f};

/* The same controller in both formats. Each call checks that they agree. */
typedef struct {
    sal_pi real;
    sal_pi_fixed fixed;
} twin;

static twin twin_from(const sal_pi_config *config)
{
    twin pi;
    sal_pi_fixed_coeffs coeffs;
    assert_int_equal(sal_pi_init(&pi.real, config), SAL_OK);
    assert_int_equal(sal_pi_fixed_design(&coeffs, config, ERROR_BASE, OUTPUT_BASE), SAL_OK);
    assert_int_equal(sal_pi_fixed_init(&pi.fixed, &coeffs), SAL_OK);
    return pi;
}

static double twin_step(twin *pi, double error)
{
    const float output = sal_pi_step(&pi->real, (float)error);
    const sal_q31 fixed =
        sal_pi_fixed_step(&pi->fixed, sal_q31_from_float((float)error, ERROR_BASE));
    assert_near(sal_q31_to_float(fixed, OUTPUT_BASE), output, 1e-3);
    return output;
}

static void twin_track(twin *pi, double applied)
{
    sal_pi_track(&pi->real, (float)applied);
    sal_pi_fixed_track(&pi->fixed, sal_q31_from_float((float)applied, OUTPUT_BASE));
}

static void twin_retune(twin *pi, const sal_pi_config *config)
{
    const twin tuned = twin_from(config);
    sal_pi_retune(&pi->real, &tuned.real);
    sal_pi_fixed_retune(&pi->fixed, &tuned.fixed);
}

TEST(follows_the_closed_form)
{
    twin pi = twin_from(&usual);
    for (int k = 1; k <= 500; k++) {
        assert_near(twin_step(&pi, 2.0), 0.5 * 2.0 + 6.0 * 2.0 * k * 1e-3, 1e-4);
    }
}

/* Holds an inertia against a speed step, lets go, and returns the overshoot. */
static double overshoot_after(int held, double target, double later_limit)
{
    twin pi = twin_from(&usual);
    double speed = 0;
    double peak = 0;
    for (int k = 0; k < held + 2000; k++) {
        const double wanted = twin_step(&pi, target - speed);
        const double applied = fmax(fmin(wanted, later_limit), -later_limit);
        if (fabs(wanted) > later_limit) {
            twin_track(&pi, applied);
        }
        speed += k < held ? 0 : applied / 0.01 * 1e-3;
        peak = fmax(peak, speed / target - 1);
    }
    assert_near(speed, target, 0.01);
    return peak;
}

TEST(a_long_hold_overshoots_no_more_than_a_short_one)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        assert_at_most(overshoot_after(10000, sign * 100, 99), overshoot_after(10, sign * 100, 99));
        assert_at_most(overshoot_after(10000, sign * 100, 2), overshoot_after(10, sign * 100, 2));
        assert_at_most(overshoot_after(10000, sign * 100, 2), 0.01);
    }
}

TEST(a_limit_that_falls_takes_the_integral_with_it)
{
    twin pi = twin_from(&usual);
    sal_pi_reset(&pi.real, 9.0f);
    sal_pi_fixed_reset(&pi.fixed, sal_q31_from_float(9.0f, OUTPUT_BASE));
    assert_near(twin_step(&pi, 0), 9, 0);
    twin_track(&pi, 3);
    assert_near(twin_step(&pi, -1), 3 - 0.5 - 0.006, 1e-5);
}

TEST(retuning_moves_the_output_only_to_a_new_limit)
{
    twin pi = twin_from(&usual);
    double before = 0;
    for (int k = 0; k < 100; k++) {
        before = twin_step(&pi, 3.0);
    }
    sal_pi_config other = usual;
    other.kp = 4.0f;
    other.ki = 1.0f;
    twin_retune(&pi, &other);
    assert_near(twin_step(&pi, 3.0), before + 3e-3, 1e-4);
    other.max = 1.0f;
    twin_retune(&pi, &other);
    assert_near(twin_step(&pi, 3.0), 1, 0);
}

TEST(a_wider_limit_leaves_no_offset_where_nothing_integrates)
{
    sal_pi_config config = usual;
    config.ki = 0;
    twin pi = twin_from(&config);
    assert_near(twin_step(&pi, 50), 10, 0);
    config.max = 12;
    twin_retune(&pi, &config);
    assert_near(twin_step(&pi, 2), 0.5 * 2, 1e-6);
}

TEST(any_input_stays_in_range_and_the_controller_recovers)
{
    twin pi = twin_from(&usual);
    rng r = {1};
    for (int k = 0; k < 100000; k++) {
        assert_between(sal_pi_step(&pi.real, rng_hostile(&r, 1e11)), -8, 10);
        assert_between(sal_pi_fixed_step(&pi.fixed, rng_hostile_q31(&r)), -8.0 * (1 << 26),
                       10.0 * (1 << 26));
        sal_pi_track(&pi.real, rng_hostile(&r, 20));
        sal_pi_fixed_track(&pi.fixed, rng_hostile_q31(&r));
        assert_between(pi.real.integral, -8, 10);
    }
    float output = 0;
    for (int k = 0; k < 5000; k++) {
        output = sal_pi_step(&pi.real, 4.0f - output);
    }
    assert_near(output, 4, 1e-3);
}

TEST(one_count_integrates_with_no_bias)
{
    const double per_sample = 6.0 * 1e-3 * ERROR_BASE / OUTPUT_BASE;
    for (int sign = -1; sign <= 1; sign += 2) {
        twin steady = twin_from(&usual);
        twin dithered = twin_from(&usual);
        for (int k = 0; k < 1000000; k++) {
            sal_pi_fixed_step(&steady.fixed, sign);
            sal_pi_fixed_step(&dithered.fixed, k % 2 ? sign : -sign);
        }
        assert_near(steady.fixed.integral, sign * per_sample * 1e6, 1.5);
        assert_int_equal(dithered.fixed.integral, 0);
    }
}

static void check_refused(sal_pi_config config, sal_status expected)
{
    twin pi = twin_from(&usual);
    sal_pi_fixed_coeffs coeffs;
    assert_int_equal(sal_pi_init(&pi.real, &config), expected);
    assert_int_equal(sal_pi_fixed_design(&coeffs, &config, ERROR_BASE, OUTPUT_BASE), expected);
    sal_pi_fixed_init(&pi.fixed, &coeffs);
    assert_near(twin_step(&pi, 5), 0, 0);
}

TEST(bad_settings_are_refused_and_give_no_output)
{
    check_refused((sal_pi_config){.kp = 1, .max = 1}, SAL_BAD_SAMPLE_TIME);
    check_refused((sal_pi_config){.kp = -1, .sample_time = 1, .max = 1}, SAL_BAD_GAIN);
    check_refused((sal_pi_config){.ki = NAN, .sample_time = 1, .max = 1}, SAL_BAD_GAIN);
    check_refused((sal_pi_config){.kp = 1, .sample_time = 1, .min = 2, .max = 1}, SAL_BAD_RANGE);

    twin pi;
    sal_pi_fixed_coeffs coeffs;
    assert_int_equal(sal_pi_init(&pi.real, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_pi_fixed_design(&coeffs, &usual, 0.0f, 1.0f), SAL_BAD_BASE);
    assert_int_equal(sal_pi_fixed_design(&coeffs, &usual, 1.0f, 9.0f), SAL_BAD_SCALE);
    coeffs.kp.shift = 63;
    assert_int_equal(sal_pi_fixed_init(&pi.fixed, &coeffs), SAL_BAD_COEFFS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_closed_form),
        cmocka_unit_test(a_long_hold_overshoots_no_more_than_a_short_one),
        cmocka_unit_test(a_limit_that_falls_takes_the_integral_with_it),
        cmocka_unit_test(retuning_moves_the_output_only_to_a_new_limit),
        cmocka_unit_test(a_wider_limit_leaves_no_offset_where_nothing_integrates),
        cmocka_unit_test(any_input_stays_in_range_and_the_controller_recovers),
        cmocka_unit_test(one_count_integrates_with_no_bias),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
