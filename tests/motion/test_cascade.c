#include "drive/axis_rig.h"

static const sal_cascade_config speed_pi = {
    {.sample_time = 1e-4f, .inertia = 0.01f, .torque_limit = 10.0f}, .speed_only = true};

/* Both poles lie at half the bandwidth: the dip is load / J · t · exp(-bandwidth·t / 2). */
TEST(the_default_speed_pi_is_critically_damped)
{
    EACH_FORMAT(fixed)
    {
        sal_axis_config config = rig_config(SAL_AXIS_SPEED_PI);
        config.viscous_friction = 0;
        config.bandwidth = 40;
        rig r = rig_start(&config, fixed);
        r.load = 2;
        for (int k = 0; k < 5000; k++) {
            assert_near(r.speed, -200 * k * 1e-4 * exp(-20 * k * 1e-4), 0.02);
            rig_step(&r, 0, 0, 0, 0);
        }
    }
}

static double peak_error(sal_cascade_feedforward feedforward, bool fixed, double *final_error)
{
    sal_axis_config config = rig_config(SAL_AXIS_CASCADE);
    config.cascade = (sal_cascade_gains){.position_gain = 20, .feedforward = feedforward};
    rig r = rig_start(&config, fixed);
    double position = 0, speed = 0, peak = 0;
    for (int k = 0; k < 10000; k++) {
        const double acceleration = k < 500 ? 200 : 0;
        *final_error = position - r.position;
        peak = fmax(peak, fabs(*final_error));
        rig_step(&r, position, speed, acceleration, 0);
        position += 1e-4 * (speed + 0.5e-4 * acceleration);
        speed += 1e-4 * acceleration;
    }
    return peak;
}

TEST(each_feed_forward_takes_away_its_share_of_the_lag)
{
    EACH_FORMAT(fixed)
    {
        double final_error;
        peak_error(SAL_CASCADE_FEED_NONE, fixed, &final_error);
        assert_near(final_error, 10.0 / 20, 1e-4);
        assert_at_least(peak_error(SAL_CASCADE_FEED_SPEED, fixed, &final_error), 0.01);
        assert_near(final_error, 0, 1e-4);
        assert_at_most(peak_error(SAL_CASCADE_FEED_ALL, fixed, &final_error), 1e-5);
    }
}

TEST(an_error_of_one_count_integrates_with_no_bias)
{
    sal_cascade_fixed_coeffs coeffs;
    assert_int_equal(sal_cascade_fixed_design(&coeffs, &speed_pi, &rig_base), SAL_OK);
    for (sal_q31 error = -1; error <= 1; error++) {
        sal_cascade_fixed pi;
        assert_int_equal(sal_cascade_fixed_init(&pi, &coeffs), SAL_OK);
        for (long k = 0; k < 1000000; k++) {
            sal_cascade_fixed_step(&pi, &(sal_motion_fixed_setpoint){.speed = error},
                                   &(sal_motion_fixed_state){0});
        }
        assert_near(pi.integral, error * 25 * 1e-4 * 400 / 256 * 1e6, 1.5);
    }
}

TEST(a_falling_later_limit_takes_the_integral_down_and_a_lagging_torque_does_not_raise_it)
{
    sal_cascade pi;
    const sal_motion_setpoint setpoint = {.speed = 1};
    assert_int_equal(sal_cascade_init(&pi, &speed_pi), SAL_OK);
    sal_cascade_take_over(&pi, &setpoint, &(sal_motion_state){.speed = 1}, 6);
    assert_near(sal_cascade_step(&pi, &setpoint, &(sal_motion_state){0}), 7, 0.01);
    sal_cascade_track(&pi, 9);
    assert_near(pi.integral, 6, 0.01);
    sal_cascade_step(&pi, &setpoint, &(sal_motion_state){0});
    sal_cascade_track(&pi, 2);
    assert_near(pi.integral, 2, 1e-6);
}

TEST(a_speed_that_is_not_finite_gives_no_torque_and_is_forgotten)
{
    sal_cascade pi;
    const sal_motion_state rest = {0};
    assert_int_equal(sal_cascade_init(&pi, &speed_pi), SAL_OK);
    sal_cascade_take_over(&pi, &(sal_motion_setpoint){0}, &rest, 6);
    assert_near(sal_cascade_step(&pi, &(sal_motion_setpoint){0}, &(sal_motion_state){.speed = NAN}),
                0, 0);
    assert_near(sal_cascade_step(&pi, &(sal_motion_setpoint){0}, &rest), 6, 0);
}

TEST(a_failed_init_gives_no_torque)
{
    sal_cascade pi;
    sal_cascade_fixed pi_fixed;
    assert_int_equal(sal_cascade_init(&pi, NULL), SAL_BAD_POINTER);
    assert_int_equal(
        sal_cascade_fixed_init(&pi_fixed, &(sal_cascade_fixed_coeffs){.speed_omitted = true}),
        SAL_BAD_COEFFS);
    assert_near(sal_cascade_step(&pi, &(sal_motion_setpoint){9, 9, 9, 9}, &(sal_motion_state){0}),
                0, 0);
    assert_int_equal(sal_cascade_fixed_step(&pi_fixed, &(sal_motion_fixed_setpoint){9, 9, 9, 9},
                                            &(sal_motion_fixed_state){0}),
                     0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_speed_pi_is_critically_damped),
        cmocka_unit_test(each_feed_forward_takes_away_its_share_of_the_lag),
        cmocka_unit_test(an_error_of_one_count_integrates_with_no_bias),
        cmocka_unit_test(
            a_falling_later_limit_takes_the_integral_down_and_a_lagging_torque_does_not_raise_it),
        cmocka_unit_test(a_speed_that_is_not_finite_gives_no_torque_and_is_forgotten),
        cmocka_unit_test(a_failed_init_gives_no_torque),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
