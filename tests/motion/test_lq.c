#include "drive/axis_rig.h"

static const sal_motion_config shaft = {
    .sample_time = 1e-4f, .inertia = 0.01f, .viscous_friction = 0.002f, .torque_limit = 20.0f};

/* The 1.1 kW machine of Soltani and Abootorabi Zarchi. */
static const sal_lq_gains paper = {.q_position = 100,
                                   .q_speed = 100,
                                   .r = 0.1f,
                                   .torque_constant = 0.1275f,
                                   .gamma3 = 10,
                                   .layer = 2};

TEST(the_gains_are_the_published_ones)
{
    sal_lq lq;
    assert_int_equal(sal_lq_init(&lq, &(sal_lq_config){shaft, paper, false}), SAL_OK);
    assert_near(lq.k1, 31.62, 0.01);
    assert_near(lq.k2, 31.68, 0.01);
}

TEST(the_gains_are_where_the_riccati_equation_settles)
{
    rng random = {1};
    for (int i = 0; i < 20; i++) {
        sal_lq_config config = {shaft, {.plain = true}, i % 4 == 0};
        config.motion.inertia = (float)rng_log(&random, 0.3, 3);
        config.motion.viscous_friction = (float)rng_log(&random, 0.01, 1);
        config.gains.q_position = (float)rng_log(&random, 1, 30);
        config.gains.q_speed = (float)rng_log(&random, 0.3, 10);
        config.gains.r = (float)rng_log(&random, 0.3, 3);
        const double a = config.motion.viscous_friction / config.motion.inertia,
                     b = 1 / config.motion.inertia, r = config.gains.r;
        const double q1 = config.speed_only ? 0 : config.gains.q_position;
        double p11 = 0, p12 = 0, p22 = 0;
        for (int k = 0; k < 50000; k++) {
            p11 += 2e-3 * (q1 - b * b / r * p12 * p12);
            p12 += 2e-3 * (p11 - a * p12 - b * b / r * p12 * p22);
            p22 += 2e-3 * (config.gains.q_speed + 2 * p12 - 2 * a * p22 - b * b / r * p22 * p22);
        }
        sal_lq lq;
        assert_int_equal(sal_lq_init(&lq, &config), SAL_OK);
        assert_near(lq.k1, b * p12 / r, 1e-3);
        assert_near(lq.k2, b * p22 / r, 1e-3);
    }
}

static rig paper_rig(sal_axis_controller controller, bool plain, bool fixed)
{
    sal_axis_config config = rig_config(controller);
    config.torque_limit = 20.0f;
    config.lq = paper;
    config.lq.plain = plain;
    return rig_start(&config, fixed);
}

TEST(plain_lq_yields_to_a_load_by_its_stiffness)
{
    EACH_FORMAT(fixed)
    {
        rig position = paper_rig(SAL_AXIS_LQ_POSITION, true, fixed),
            speed = paper_rig(SAL_AXIS_LQ_SPEED, true, fixed);
        position.load = speed.load = 3;
        rig_run(&position, 10, 0, 0);
        rig_run(&speed, 0.1, 0, 50);
        assert_near(position.position, -3 / (0.1275 * sqrt(1000)), 1e-3);
        assert_near(speed.speed, 50 - 3 / (0.1275 * sqrt(1000)), 1e-3);
    }
}

TEST(the_sliding_part_keeps_a_disturbed_shaft_on_the_nominal_path)
{
    EACH_FORMAT(fixed)
    {
        rig nominal = paper_rig(SAL_AXIS_LQ_POSITION, true, fixed),
            disturbed = paper_rig(SAL_AXIS_LQ_POSITION, false, fixed), undisturbed = disturbed;
        for (int k = 0; k < 20000; k++) {
            disturbed.load = k < 5000 ? 0 : fixed ? -3 : 3;
            disturbed.inertia = k < 5000 ? 0.01 : 0.05;
            rig_step(&nominal, 2, 0, 0, 0);
            rig_step(&disturbed, 2, 0, 0, 0);
            /* It starts on the surface, so with no disturbance the sliding part has nothing to do.
             */
            assert_near(rig_step(&undisturbed, 2, 0, 0, 0), nominal.command, 1e-3);
            assert_near(disturbed.position, nominal.position, 0.004);
        }
    }
}

TEST(the_speed_tracker_rejects_a_load_that_a_later_limit_allows)
{
    EACH_FORMAT(fixed)
    {
        rig r = paper_rig(SAL_AXIS_LQ_SPEED, false, fixed);
        r.load = 3;
        r.available = 4;
        for (int k = 0; k < 10000; k++) {
            rig_step(&r, 0, 50, 0, 0);
            assert_at_most(r.speed, 50.001);
        }
        assert_near(r.speed, 50, 1e-3);
    }
}

TEST(outside_the_layer_the_sliding_part_is_the_whole_gain)
{
    sal_lq_config config = {shaft, paper, false};
    config.motion.torque_limit = 100;
    config.gains.gamma1 = 2;
    config.gains.gamma2 = 0.05f;
    sal_lq lq;
    sal_lq_fixed_coeffs coeffs;
    sal_lq_fixed lq_fixed;
    assert_int_equal(sal_lq_init(&lq, &config), SAL_OK);
    assert_int_equal(sal_lq_fixed_design(&coeffs, &config, &rig_base), SAL_OK);
    assert_int_equal(sal_lq_fixed_init(&lq_fixed, &coeffs), SAL_OK);
    const sal_position target = llround(1.5 * RADIAN);
    for (int k = 0; k < 1000; k++) {
        sal_lq_step(&lq, &(sal_motion_setpoint){target, 0, 0, 0}, &(sal_motion_state){0, 0.5f, 0});
        sal_lq_fixed_step(&lq_fixed, &(sal_motion_fixed_setpoint){target, 0, 0, 0},
                          &(sal_motion_fixed_state){0, rig_q31(0.5, 400), 0});
    }
    const double u0 = 31.6228 * 1.5 - 31.6854 * 0.5, gamma = 2 * (1.5 + 0.5) + 0.05 * u0 + 10;
    assert_near(lq.sliding, gamma, 1e-3);
    assert_near(lq.torque, 0.1275 * u0 + gamma, 1e-3);
    assert_near(lq_fixed.torque / 0x1p31 * 256, 0.1275 * u0 + gamma, 1e-3);
}

TEST(a_failed_init_gives_no_torque)
{
    sal_lq lq;
    sal_lq_fixed lq_fixed;
    assert_int_equal(sal_lq_init(&lq, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_lq_fixed_init(&lq_fixed, &(sal_lq_fixed_coeffs){.gamma3 = 1}),
                     SAL_BAD_COEFFS);
    for (int k = 0; k < 2; k++) {
        assert_near(sal_lq_step(&lq, &(sal_motion_setpoint){9, 9, 9, 9}, &(sal_motion_state){0}), 0,
                    0);
        assert_int_equal(sal_lq_fixed_step(&lq_fixed, &(sal_motion_fixed_setpoint){9, 9, 9, 9},
                                           &(sal_motion_fixed_state){0}),
                         0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gains_are_the_published_ones),
        cmocka_unit_test(the_gains_are_where_the_riccati_equation_settles),
        cmocka_unit_test(plain_lq_yields_to_a_load_by_its_stiffness),
        cmocka_unit_test(the_sliding_part_keeps_a_disturbed_shaft_on_the_nominal_path),
        cmocka_unit_test(the_speed_tracker_rejects_a_load_that_a_later_limit_allows),
        cmocka_unit_test(outside_the_layer_the_sliding_part_is_the_whole_gain),
        cmocka_unit_test(a_failed_init_gives_no_torque),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
