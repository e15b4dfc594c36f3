#include <salient/core/lowpass.h>

#include "support/check.h"

static void prepare(sal_lowpass *real, sal_lowpass_fixed *fixed, double bandwidth)
{
    const sal_lowpass_config config = {.bandwidth = (float)bandwidth, .sample_time = 1e-4f};
    sal_lowpass_fixed_coeffs coeffs;
    assert_int_equal(sal_lowpass_init(real, &config), SAL_OK);
    assert_int_equal(sal_lowpass_fixed_design(&coeffs, &config), SAL_OK);
    assert_int_equal(sal_lowpass_fixed_init(fixed, &coeffs), SAL_OK);
}

TEST(matches_the_continuous_step_response)
{
    rng r = {1};
    for (int trial = 0; trial < 200; trial++) {
        const double bandwidth = rng_log(&r, 0.01, 1e6);
        sal_lowpass real;
        sal_lowpass_fixed fixed;
        prepare(&real, &fixed, bandwidth);
        for (int k = 1; k <= 200; k++) {
            const double expected = -expm1(-bandwidth * k * 1e-4);
            assert_near(sal_lowpass_step(&real, 1.0f), expected, 1e-5 * expected);
            assert_near(sal_lowpass_fixed_step(&fixed, 1000000000), 1e9 * expected,
                        2 + 1e4 * expected);
        }
    }
}

TEST(fixed_settles_exactly_and_has_no_drift)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        sal_lowpass real;
        sal_lowpass_fixed fixed;
        prepare(&real, &fixed, 1.0);
        for (int k = 0; k < 1000000; k++) {
            assert_between(sal_lowpass_fixed_step(&fixed, k % 2 ? sign : -sign), -1, 1);
        }
        for (int k = 0; k < 100000; k++) {
            sal_lowpass_fixed_step(&fixed, sign);
        }
        assert_near(fixed.output, sign, 0);
    }
}

TEST(output_stays_between_its_last_value_and_the_input)
{
    rng r = {2};
    for (int trial = 0; trial < 100; trial++) {
        sal_lowpass real;
        sal_lowpass_fixed fixed;
        prepare(&real, &fixed, rng_log(&r, 1, 1e6));
        for (int k = 0; k < 500; k++) {
            const double last = fixed.output;
            const sal_q31 input = rng_hostile_q31(&r);
            assert_between(sal_lowpass_fixed_step(&fixed, input), fmin(last, input),
                           fmax(last, input));
            assert_between(sal_lowpass_step(&real, rng_hostile(&r, 5)), -5.001, 5.001);
        }
    }
}

TEST(retuning_keeps_the_output)
{
    sal_lowpass real[2];
    sal_lowpass_fixed fixed[2];
    prepare(&real[0], &fixed[0], 1.0);
    prepare(&real[1], &fixed[1], 1e4 * log(2));
    sal_lowpass_reset(&real[0], 8.0f);
    sal_lowpass_fixed_reset(&fixed[0], 8000);
    sal_lowpass_retune(&real[0], &real[1]);
    sal_lowpass_fixed_retune(&fixed[0], &fixed[1]);
    assert_near(sal_lowpass_step(&real[0], 0.0f), 4, 1e-5);
    assert_near(sal_lowpass_fixed_step(&fixed[0], 0), 4000, 1);
}

TEST(bad_settings_are_refused_and_give_no_output)
{
    const sal_lowpass_config config = {.bandwidth = NAN, .sample_time = 1e-4f};
    sal_lowpass real;
    sal_lowpass_fixed fixed;
    sal_lowpass_fixed_coeffs coeffs;
    assert_int_equal(sal_lowpass_init(&real, &config), SAL_BAD_BANDWIDTH);
    assert_int_equal(sal_lowpass_fixed_design(&coeffs, &config), SAL_BAD_BANDWIDTH);
    assert_int_equal(sal_lowpass_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(sal_lowpass_step(&real, 1.0f), 0, 0);
    assert_int_equal(sal_lowpass_fixed_step(&fixed, INT32_MIN), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_the_continuous_step_response),
        cmocka_unit_test(fixed_settles_exactly_and_has_no_drift),
        cmocka_unit_test(output_stays_between_its_last_value_and_the_input),
        cmocka_unit_test(retuning_keeps_the_output),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
