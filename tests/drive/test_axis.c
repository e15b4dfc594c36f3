/* The sensing and the settings of the axis. */
#include "drive/axis_rig.h"

static sal_axis_config with_encoder(uint32_t counts)
{
    sal_axis_config config = rig_config(SAL_AXIS_TORQUE);
    config.viscous_friction = 0;
    config.feedback = SAL_AXIS_OBSERVER;
    config.encoder.counts_per_turn = counts;
    return config;
}

static const sal_encoder *encoder_of(const rig *r)
{
    return r->fixed ? &r->axis_fixed.encoder : &r->axis.encoder;
}

TEST(the_first_samples_show_no_jump_or_spike)
{
    EACH_FORMAT(fixed)
    {
        const sal_axis_config config = with_encoder(2048);
        rig r = rig_start(&config, fixed);
        r.position = (700.5 - 1e-4) * 2 * TEST_PI / 2048; /* An edge comes between the first two. */
        r.speed = 0.01;
        rig_step(&r, 0, 0, 0, 0);
        assert_int_equal(encoder_of(&r)->movement, 0);
        for (int k = 0; k < 500; k++) {
            rig_step(&r, 0, 0, 0, 0);
            assert_near(rig_measured_speed(&r), 0, 1.5);
        }
    }
}

TEST(a_turning_shaft_is_caught_by_the_second_sample)
{
    EACH_FORMAT(fixed)
    {
        const sal_axis_config config = with_encoder(131072);
        rig r = rig_start(&config, fixed);
        r.speed = fixed ? -300 : 300;
        rig_step(&r, 0, 0, 0, 0);
        for (int k = 0; k < 500; k++) {
            rig_step(&r, 0, 0, 0, 0);
            assert_near(rig_measured_speed(&r), r.speed, 1);
        }
    }
}

TEST(setting_the_angle_moves_the_position_and_not_the_speed)
{
    EACH_FORMAT(fixed)
    {
        for (int external = 0; external < 2; external++) {
            sal_axis_config config = with_encoder(4096);
            config.feedback = external ? SAL_AXIS_EXTERNAL : SAL_AXIS_OBSERVER;
            config.encoder.offset = 5000;
            rig r = rig_start(&config, fixed);
            r.position = TEST_PI / 2;
            rig_run(&r, 0.001, 0, 0);
            assert_int_equal(encoder_of(&r)->position, SAL_TURN / 4 + 5000);
            sal_axis_set_angle(&r.axis, 0);
            sal_axis_fixed_set_angle(&r.axis_fixed, 0);
            for (int k = 0; k < 3; k++) {
                assert_int_equal(fixed ? r.axis_fixed.state.position : r.axis.state.position, 0);
                rig_step(&r, 0, 0, 0, 0);
                assert_int_equal(encoder_of(&r)->movement, 0);
                assert_near(rig_measured_speed(&r), 0, 0);
            }
            assert_int_equal(encoder_of(&r)->offset, 0xc0000000u);
        }
    }
}

TEST(an_index_does_not_disturb_the_speed)
{
    sal_axis_config config = with_encoder(4000);
    config.encoder.use_index = true;
    rig r = rig_start(&config, false);
    rig_run(&r, 0.001, 0, 0);
    sal_axis_sense(&r.axis, &(sal_axis_sample){.encoder = {0, 3000, true}});
    assert_int_equal(r.axis.state.position, SAL_TURN / 4);
    assert_near(r.axis.state.speed, 0, 0);
}

TEST(an_external_angle_may_wrap_and_a_bad_speed_is_reported)
{
    const sal_axis_config config = rig_config(SAL_AXIS_TORQUE);
    rig r = rig_start(&config, false);
    for (int64_t k = 0; k < 100; k++) {
        const sal_axis_sample sample = {.external = {(sal_angle)(-k * 2000000000), -4.0f, 2.0f}};
        assert_true(sal_axis_sense(&r.axis, &sample));
        assert_int_equal(r.axis.state.position, -k * 2000000000);
    }
    assert_false(sal_axis_sense(&r.axis, &(sal_axis_sample){.external = {0, NAN, 0}}));
    assert_false(sal_axis_sense(&r.axis, &(sal_axis_sample){.external = {0, 0, INFINITY}}));
    assert_near(r.axis.state.speed, -4, 0);
    assert_near(r.axis.state.acceleration, 2, 0);
}

TEST(edge_periods_give_the_speed)
{
    sal_axis_config config = with_encoder(1000);
    config.feedback = SAL_AXIS_EDGE_PERIOD;
    config.edge_timer_frequency = 1e6f;
    rig r = rig_start(&config, true);
    for (uint32_t tick = 0; tick < 100000; tick += 100) {
        const sal_encoder_sample encoder = {.counter = tick / 12345};
        sal_axis_sense(&r.axis, &(sal_axis_sample){.encoder = encoder, .edge_age = tick % 12345});
        sal_axis_fixed_sense(
            &r.axis_fixed, &(sal_axis_fixed_sample){.encoder = encoder, .edge_age = tick % 12345});
    }
    assert_near(r.axis.state.speed, 2 * TEST_PI / 1000 / 0.012345, 1e-5);
    assert_near(rig_measured_speed(&r), r.axis.state.speed, 1e-4);
}

static void assert_refuses(const sal_axis_config *config, sal_status expected)
{
    sal_axis axis;
    sal_axis_fixed axis_fixed;
    sal_axis_fixed_coeffs coeffs;
    assert_int_equal(sal_axis_init(&axis, config), expected);
    assert_int_equal(sal_axis_fixed_design(&coeffs, config, &rig_base), expected);
    assert_int_equal(sal_axis_fixed_init(&axis_fixed, &coeffs), SAL_BAD_COEFFS);
    for (uint32_t k = 0; k < 4; k++) {
        const sal_encoder_sample encoder = {k * 99, 5, true};
        sal_axis_sense(&axis, &(sal_axis_sample){.encoder = encoder});
        sal_axis_fixed_sense(&axis_fixed, &(sal_axis_fixed_sample){.encoder = encoder});
        assert_near(sal_axis_step(&axis, &(sal_motion_setpoint){9, 9, 9, 9}), 0, 0);
        assert_int_equal(sal_axis_fixed_step(&axis_fixed, &(sal_motion_fixed_setpoint){9, 9, 9, 9}),
                         0);
        assert_near(axis.state.speed, 0, 0);
        assert_int_equal(axis.state.position | axis_fixed.state.position | axis_fixed.state.speed,
                         0);
    }
}

#define REFUSES(c, field, value, expected)                                                         \
    do {                                                                                           \
        sal_axis_config config = with_encoder(4096);                                               \
        config.controller = (c);                                                                   \
        config.field = (value);                                                                    \
        assert_refuses(&config, expected);                                                         \
    } while (0)

TEST(bad_settings_are_refused_with_their_cause)
{
    assert_refuses(NULL, SAL_BAD_POINTER);
    assert_int_equal(sal_axis_init(NULL, NULL), SAL_BAD_POINTER);
    EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
    {
        REFUSES(c, feedback, (sal_axis_feedback)3, SAL_BAD_MODE);
        REFUSES(c, sample_time, 0, SAL_BAD_SAMPLE_TIME);
        REFUSES(c, torque_limit, NAN, SAL_BAD_LIMIT);
        REFUSES(c, inertia, c == SAL_AXIS_TORQUE ? -1 : 0, SAL_BAD_INERTIA);
        REFUSES(c, viscous_friction, -1, SAL_BAD_FRICTION);
        REFUSES(c, coulomb_friction, INFINITY, SAL_BAD_FRICTION);
        REFUSES(c, bandwidth, NAN, SAL_BAD_BANDWIDTH);
        REFUSES(c, observer_bandwidth, 30000, SAL_BAD_BANDWIDTH);
        REFUSES(c, encoder.counts_per_turn, 0, SAL_BAD_ENCODER);
        REFUSES(c, feedback, SAL_AXIS_EDGE_PERIOD, SAL_BAD_TIME);
    }
    REFUSES((sal_axis_controller)7, divider, 1, SAL_BAD_MODE);
    REFUSES(SAL_AXIS_CASCADE, approach_speed, -1, SAL_BAD_LIMIT);
    REFUSES(SAL_AXIS_CASCADE, bandwidth, 11000, SAL_BAD_BANDWIDTH);
    REFUSES(SAL_AXIS_CASCADE, cascade.kp, 200, SAL_BAD_BANDWIDTH);
    REFUSES(SAL_AXIS_CASCADE, cascade.ki, -1, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_CASCADE, cascade.position_gain, NAN, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_CASCADE, cascade.feedforward, (sal_cascade_feedforward)3, SAL_BAD_MODE);
    REFUSES(SAL_AXIS_LQ_POSITION, lq.q_speed, 1, SAL_BAD_GAIN); /* Position has no weight. */
    REFUSES(SAL_AXIS_LQ_POSITION, lq.r, -1, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_LQ_SPEED, lq.gamma2, NAN, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_LQ_SPEED, lq.layer, 0.01f, SAL_BAD_BANDWIDTH);
    REFUSES(SAL_AXIS_SERVO_SINGLE, servo.layer, -1, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_SERVO_SINGLE, servo.layer, 0.01f, SAL_BAD_BANDWIDTH);
    REFUSES(SAL_AXIS_SERVO_DUAL, servo.eta, NAN, SAL_BAD_GAIN);
    REFUSES(SAL_AXIS_SERVO_DUAL, servo.inertia_min, 0.02f, SAL_BAD_RANGE);
    REFUSES(SAL_AXIS_SERVO_DUAL, servo.inertia_max, -1, SAL_BAD_INERTIA);
    REFUSES(SAL_AXIS_SERVO_DUAL, servo.torque_ratio_max, 0.9f, SAL_BAD_RANGE);
}

TEST(bases_that_do_not_fit_are_refused)
{
    sal_axis_fixed_coeffs coeffs;
    EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
    {
        const sal_axis_config config = rig_config(c);
        assert_int_equal(sal_axis_fixed_design(&coeffs, &config, NULL), SAL_BAD_POINTER);
        assert_int_equal(sal_axis_fixed_design(&coeffs, &config, &(sal_base){.torque = 40}),
                         SAL_BAD_BASE);
        assert_int_equal(
            sal_axis_fixed_design(&coeffs, &config, &(sal_base){.speed = 400, .torque = 9}),
            SAL_BAD_SCALE);
    }
}

/* Whatever passes the init must give a torque within its limit. */
TEST(hostile_settings_are_refused_or_safe)
{
    rng random = {11};
    int accepted = 0;
    for (int i = 0; i < 20000; i++) {
        sal_axis_config config = with_encoder(4096);
        float *const fields[] = {
            &config.sample_time,        &config.inertia,          &config.viscous_friction,
            &config.coulomb_friction,   &config.bandwidth,        &config.approach_speed,
            &config.cascade.kp,         &config.cascade.ki,       &config.cascade.position_gain,
            &config.lq.q_position,      &config.lq.q_speed,       &config.lq.r,
            &config.lq.torque_constant, &config.lq.gamma1,        &config.lq.gamma2,
            &config.lq.gamma3,          &config.lq.layer,         &config.servo.lambda,
            &config.servo.layer,        &config.servo.gain,       &config.servo.eta,
            &config.servo.inertia_min,  &config.servo.inertia_max};
        config.controller = (sal_axis_controller)(i % 7);
        for (int n = 0; n < 4; n++) {
            *fields[rng_u32(&random) % LENGTH(fields)] =
                n == 0 ? rng_hostile(&random, 1) : (float)rng_log(&random, 1e-14, 1e12);
        }
        sal_axis axis;
        sal_axis_fixed axis_fixed;
        sal_axis_fixed_coeffs coeffs;
        accepted += sal_axis_init(&axis, &config) == SAL_OK;
        const bool designed = sal_axis_fixed_design(&coeffs, &config, &rig_base) == SAL_OK;
        assert_int_equal(sal_axis_fixed_init(&axis_fixed, &coeffs),
                         designed ? SAL_OK : SAL_BAD_COEFFS);
        for (uint32_t k = 0; k < 4; k++) {
            const sal_encoder_sample encoder = {.counter = rng_u32(&random)};
            sal_axis_sense(&axis, &(sal_axis_sample){.encoder = encoder});
            sal_axis_fixed_sense(&axis_fixed, &(sal_axis_fixed_sample){.encoder = encoder});
            assert_between(sal_axis_step(&axis, &(sal_motion_setpoint){SAL_TURN, 9, 9, 1}), -10,
                           10);
            assert_between(
                sal_axis_fixed_step(
                    &axis_fixed, &(sal_motion_fixed_setpoint){SAL_TURN, INT32_MIN, INT32_MIN, 9}) /
                    0x1p31 * 256,
                -10, 10);
        }
    }
    assert_between(accepted, 4000, 18000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_samples_show_no_jump_or_spike),
        cmocka_unit_test(a_turning_shaft_is_caught_by_the_second_sample),
        cmocka_unit_test(setting_the_angle_moves_the_position_and_not_the_speed),
        cmocka_unit_test(an_index_does_not_disturb_the_speed),
        cmocka_unit_test(an_external_angle_may_wrap_and_a_bad_speed_is_reported),
        cmocka_unit_test(edge_periods_give_the_speed),
        cmocka_unit_test(bad_settings_are_refused_with_their_cause),
        cmocka_unit_test(bases_that_do_not_fit_are_refused),
        cmocka_unit_test(hostile_settings_are_refused_or_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
