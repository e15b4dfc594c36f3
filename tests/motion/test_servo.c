#include "drive/axis_rig.h"

static const double inertias[] = {0.289, 0.638};

/* The servo test of the 18 kW thesis. */
static sal_axis_config thesis(sal_axis_controller controller)
{
    sal_axis_config config = rig_config(controller);
    config.sample_time = 1 / 1630.0f;
    config.torque_limit = 63.7f;
    config.inertia = 0.289f;
    config.viscous_friction = 0.0012f;
    config.coulomb_friction = 0.0807f;
    config.approach_speed = 20;
    config.servo = (sal_servo_gains){6, 0.7f, 39.4f, 30, 0.289f, 0.638f, 0.846f, 1.182f};
    return config;
}

static double sat(double x)
{
    return fmax(fmin(x, 1), -1);
}

/* Slotine's law as it is written, for speeds outside the layer. */
static double dual_law(double x1, double x2, double speed, double acceleration, double viscous,
                       double coulomb)
{
    const double b_min = 0.846 / 0.638, b_max = 1.182 / 0.289, beta = sqrt(b_max / b_min);
    const double friction = viscous * speed + copysign(coulomb, speed);
    const double f = -friction * (1 / 0.289 + 1 / 0.638) / 2,
                 spread = fabs(friction) * (1 / 0.289 - 1 / 0.638) / 2;
    const double u = -f + acceleration - 6 * x2;
    const double k = beta * (spread + 30) + (beta - 1) * fabs(u);
    return (u - k * sat((x2 + 6 * x1) / 0.7)) / sqrt(b_min * b_max);
}

TEST(both_laws_are_as_written)
{
    rng random = {2};
    EACH_FORMAT(fixed)
    {
        sal_axis_config config = thesis(SAL_AXIS_SERVO_SINGLE);
        config.viscous_friction = 0.05f;
        config.coulomb_friction = 2;
        rig single = rig_start(&config, fixed);
        config.controller = SAL_AXIS_SERVO_DUAL;
        rig dual = rig_start(&config, fixed);
        for (int i = 0; i < 2000; i++) {
            const double x1 = rng_uniform(&random, -0.2, 0.2), x2 = rng_uniform(&random, -1, 1);
            const double speed = rng_log(&random, 1, 100) * (i % 2 == 0 ? 1 : -1),
                         acceleration = rng_uniform(&random, -60, 60);
            single.position = dual.position = x1;
            single.speed = dual.speed = speed;
            assert_near(rig_step(&single, 0, speed - x2, acceleration, 0),
                        -39.4 * sat((x2 + 6 * x1) / 0.7), 2e-3);
            assert_near(rig_step(&dual, 0, speed - x2, acceleration, 0),
                        63.7 * sat(dual_law(x1, x2, speed, acceleration, 0.05, 2) / 63.7), 2e-3);
        }
    }
}

/* The error is that of a spring of K·λ / φ, or of the model's mismatch, under ±12 rad/s². */
TEST(the_error_stays_far_inside_the_bound_at_both_inertias)
{
    EACH_FORMAT(fixed)
    {
        for (size_t j = 0; j < 2; j++) {
            double peak[2] = {0, 0};
            for (int is_dual = 0; is_dual < 2; is_dual++) {
                const sal_axis_config config =
                    thesis(is_dual ? SAL_AXIS_SERVO_DUAL : SAL_AXIS_SERVO_SINGLE);
                rig r = rig_start(&config, fixed);
                r.inertia = inertias[j];
                double position = 0, speed = 0;
                for (int k = 0; k < 3260; k++) {
                    const double acceleration = k < 815 || k >= 2445 ? 12 : -12;
                    peak[is_dual] = fmax(peak[is_dual], fabs(r.position - position));
                    rig_step(&r, position, speed, acceleration, 0);
                    position += (speed + acceleration / 3260) / 1630;
                    speed += acceleration / 1630;
                }
            }
            const double spring = 12 * inertias[j] * 0.7 / (39.4 * 6);
            assert_near(peak[0], spring, 0.05 * spring);
            assert_at_most(peak[1], j == 0 ? peak[0] : 0.6 * peak[0]);
        }
    }
}

TEST(on_the_surface_the_step_decays_at_lambda_whatever_the_inertia)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SERVO_SINGLE)
        {
            for (size_t j = 0; j < 2; j++) {
                sal_axis_config config = thesis(c);
                config.coulomb_friction = 0;
                config.servo.lambda = 4.32f;
                config.servo.layer = 0.8f;
                rig r = rig_start(&config, fixed);
                r.inertia = inertias[j];
                rig_run(&r, 0.5, 2.5, 0);
                const double error = 2.5 - r.position;
                rig_run(&r, 0.5, 2.5, 0);
                assert_near(log(error / (2.5 - r.position)) / 0.5, 4.32, 0.3);
            }
        }
    }
}

TEST(a_far_target_is_approached_at_the_approach_speed)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SERVO_SINGLE)
        {
            const sal_axis_config config = thesis(c);
            rig r = rig_start(&config, fixed);
            rig_run(&r, 2, -1e6, 0);
            assert_near(r.speed, -20, 0.01);
        }
    }
}

TEST(a_failed_init_gives_no_torque)
{
    sal_servo servo;
    sal_servo_fixed servo_fixed;
    assert_int_equal(sal_servo_init(&servo, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_servo_fixed_init(&servo_fixed, &(sal_servo_fixed_coeffs){.layer = 1}),
                     SAL_BAD_COEFFS);
    assert_near(sal_servo_step(&servo, &(sal_motion_setpoint){9, 9, 9, 9}, &(sal_motion_state){0}),
                0, 0);
    assert_int_equal(sal_servo_fixed_step(&servo_fixed, &(sal_motion_fixed_setpoint){9, 9, 9, 9},
                                          &(sal_motion_fixed_state){0}),
                     0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_laws_are_as_written),
        cmocka_unit_test(the_error_stays_far_inside_the_bound_at_both_inertias),
        cmocka_unit_test(on_the_surface_the_step_decays_at_lambda_whatever_the_inertia),
        cmocka_unit_test(a_far_target_is_approached_at_the_approach_speed),
        cmocka_unit_test(a_failed_init_gives_no_torque),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
