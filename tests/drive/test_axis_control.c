/* What every controller of the axis must do, in both formats. */
#include "drive/axis_rig.h"

typedef enum {
    HELD_SHAFT,
    LATER_LIMIT,
    OVERLOAD
} hindrance;

/* How far the shaft passes its setpoint once a hindrance ends. The setpoint moves at `speed`. */
static double overshoot_after(sal_axis_controller c, bool fixed, hindrance kind, double seconds,
                              double sign, double speed)
{
    sal_axis_config config = rig_config(c);
    config.sample_time = 5e-4f;
    config.bandwidth = 100.0f;
    config.viscous_friction = 0.05f;
    rig r = rig_start(&config, fixed);
    const double start = controls_position(c) ? 3 * sign : 0;
    double overshoot = 0;
    for (int k = 0; k * 5e-4 < seconds + 15; k++) {
        const double t = k * 5e-4, position = start + sign * speed * t;
        const bool hindered = t < seconds;
        r.held = hindered && kind == HELD_SHAFT;
        r.available = hindered && kind == LATER_LIMIT ? 0.02 * speed : 1e9;
        r.load = hindered && kind == OVERLOAD ? 10 * sign : 0;
        const double ahead = controls_position(c) ? r.position - position : r.speed - sign * speed;
        rig_step(&r, position, sign * speed, 0, 0);
        overshoot = hindered ? 0 : fmax(overshoot, sign * ahead);
    }
    assert_near(r.speed, sign * speed, 1e-3);
    return overshoot;
}

TEST(a_long_hold_overshoots_no_more_than_a_short_one)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SPEED_PI)
        {
            for (hindrance kind = HELD_SHAFT; kind <= OVERLOAD; kind++) {
                const double sign = (c + kind + (unsigned)fixed) % 2 == 0 ? 1 : -1;
                for (int speed = controls_position(c) ? 0 : 5; speed < 30; speed += 20) {
                    /* A shaft that is not held needs 2 s to reach the same speed in both runs. */
                    const double brief = kind == HELD_SHAFT ? 0.3 : 2;
                    const double after_short = overshoot_after(c, fixed, kind, brief, sign, speed);
                    const double after_long = overshoot_after(c, fixed, kind, 10, sign, speed);
                    assert_at_most(after_long, 1.001 * after_short + 1e-5);
                    assert_at_most(after_long, controls_position(c) ? 1e-4 : 6);
                }
            }
        }
    }
}

/* The encoder has really counted the turns, 16 in a sample. */
static void turn_ten_million_times(rig *r)
{
    sal_encoder *encoder = r->fixed ? &r->axis_fixed.encoder : &r->axis.encoder;
    for (uint32_t k = 0; k <= 625000; k++) {
        sal_encoder_step(encoder, &(sal_encoder_sample){.counter = k % 25 * 160000 % 1000000});
    }
    assert_int_equal(encoder->position, 10000000 * SAL_TURN);
    r->origin = encoder->position;
}

TEST(the_error_after_ten_million_turns_is_that_of_the_first)
{
    EACH_FORMAT(fixed)
    {
        sal_axis_config config = rig_config(SAL_AXIS_TORQUE);
        config.feedback = SAL_AXIS_OBSERVER;
        config.encoder = (sal_encoder_config){.counts_per_turn = 10000, .counter_max = 999999};
        rig young = rig_start(&config, fixed), old = rig_start(&config, fixed);
        turn_ten_million_times(&old);
        young.position = old.position = 0.5;
        for (int k = 0; k < 3; k++) {
            rig_step(&young, 0, 0, 0, 0);
            rig_step(&old, 0, 0, 0, 0);
        }
        EACH_CONTROLLER(c, SAL_AXIS_SPEED_PI)
        {
            config.controller = c;
            rig first = young, last = old;
            rig_retune(&first, &config);
            rig_retune(&last, &config);
            for (int k = 0; k < 10000; k++) {
                const double position = 0.5 + 0.01 * k * 1e-4;
                rig_step(&first, position, 0.01, 0, 0);
                rig_step(&last, position, 0.01, 0, 0);
                assert_near(last.position, first.position, 0);
            }
            assert_near(last.position, 0.51, 0.002);
        }
    }
}

TEST(default_gains_settle_with_a_coarse_encoder)
{
    rng random = {4};
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SPEED_PI)
        {
            sal_axis_config config = rig_config(c);
            config.feedback = SAL_AXIS_OBSERVER;
            config.encoder.counts_per_turn = (uint32_t)rng_log(&random, 400, 4000);
            config.inertia = (float)rng_log(&random, 0.001, 0.05);
            config.divider = (uint16_t)rng_uniform(&random, 1, 12);
            rig r = rig_start(&config, fixed);
            const double speed = fixed ? -7 : 7;
            double most = -1e9, least = 1e9;
            for (int k = 0; k < 30000; k++) {
                const double torque = rig_step(&r, speed * k * 1e-4, speed, 0, 0);
                most = k > 20000 ? fmax(most, torque) : most;
                least = k > 20000 ? fmin(least, torque) : least;
            }
            assert_near(r.speed, speed, 0.1);
            assert_at_most(most - least, 1.0);
            if (controls_position(c)) {
                assert_near(r.position, speed * 3, 0.02);
            }
        }
    }
}

TEST(fixed_point_follows_float_with_a_divider)
{
    EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
    {
        sal_axis_config config = rig_config(c);
        config.divider = 6;
        rig a = rig_start(&config, false), b = rig_start(&config, true);
        double last = 0;
        for (int k = 0; k < 10000; k++) {
            const double phase = 20 * k * 1e-4;
            a.load = b.load = k > 5000 ? 3 : 0;
            const double torque =
                rig_step(&a, 1 - cos(phase), 20 * sin(phase), 400 * cos(phase), 0.5);
            assert_near(rig_step(&b, 1 - cos(phase), 20 * sin(phase), 400 * cos(phase), 0.5),
                        torque, 1e-3);
            assert_true(k % 6 == 0 || torque == last);
            last = torque;
        }
    }
}

/* The largest change of torque in a sample, over a second on the path that the test below runs. */
static double largest_step(rig *r, int *k)
{
    double largest = 0;
    for (const int end = *k + 10000; *k < end; ++*k) {
        const double before = r->command;
        const bool direct =
            (r->fixed ? r->axis_fixed.schedule : r->axis.schedule).controller == SAL_AXIS_TORQUE;
        largest = fmax(largest, fabs(rig_step(r, 5e-4 * *k, 5, 0, direct ? 3.02 : 0) - before));
    }
    return largest;
}

TEST(no_retune_makes_the_torque_jump)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(from, SAL_AXIS_TORQUE)
        {
            const sal_axis_config first = rig_config(from);
            rig running = rig_start(&first, fixed);
            int start = 0;
            running.load = 3;
            running.speed = 5;
            largest_step(&running, &start);
            EACH_CONTROLLER(to, SAL_AXIS_TORQUE)
            {
                sal_axis_config second = rig_config(to);
                second.bandwidth = 60.0f;
                second.torque_limit = 14.0f;
                second.viscous_friction = 0.2f;
                rig r = running;
                int k = start;
                rig_retune(&r, &second);
                assert_at_most(largest_step(&r, &k), 0.05);
                if (to != SAL_AXIS_TORQUE) {
                    assert_near(r.speed, 5, 0.05);
                }
            }
        }
    }
}

TEST(retuning_in_every_sample_changes_nothing)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
        {
            const sal_axis_config config = rig_config(c);
            rig left = rig_start(&config, fixed), retuned = left;
            left.load = retuned.load = 2;
            for (int k = 0; k < 1500; k++) {
                rig_retune(&retuned, &config);
                assert_near(rig_step(&retuned, 1, controls_position(c) ? 0 : 30, 0, 1),
                            rig_step(&left, 1, controls_position(c) ? 0 : 30, 0, 1), 2e-3);
            }
        }
    }
}

TEST(a_lower_limit_holds_at_once_and_a_higher_one_fades_in)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
        {
            sal_axis_config config = rig_config(c);
            config.divider = 3;
            config.servo.gain = 30.0f;
            rig r = rig_start(&config, fixed);
            r.held = true;
            for (int k = 0; k < 100; k++) {
                rig_step(&r, 9, 50, 0, 25);
            }
            config.torque_limit = 4.0f;
            rig_retune(&r, &config);
            for (int k = 0; k < 100; k++) {
                assert_near(rig_step(&r, 9, 50, 0, 25), 4, 1e-6);
            }
            config.torque_limit = 20.0f;
            rig_retune(&r, &config);
            for (int k = 0; k < 3000; k++) {
                const double before = r.command;
                assert_near(rig_step(&r, 9, 50, 0, 25), before, 3);
            }
            assert_near(r.command, 20, 1e-3);
        }
    }
}

TEST(a_reset_starts_on_a_turning_shaft_with_no_kick)
{
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SPEED_PI)
        {
            const sal_axis_config config = rig_config(c);
            rig r = rig_start(&config, fixed);
            r.load = 8;
            rig_run(&r, 0.2, 0, 0);
            sal_axis_reset(&r.axis);
            sal_axis_fixed_reset(&r.axis_fixed);
            r.load = 0;
            r.speed = -150;
            for (int k = 0; k < 50; k++) {
                assert_between(rig_step(&r, r.position, -150, 0, 0), -0.31, 0);
            }
        }
    }
}

static sal_position any_position(rng *random)
{
    return (sal_position)((uint64_t)(uint32_t)rng_hostile_q31(random) << 32 | rng_u32(random));
}

static void abuse(rig *r, rng *random)
{
    const sal_axis_sample sample = {
        .external = {any_position(random), rng_hostile(random, 300), 0}};
    const sal_motion_setpoint setpoint = {any_position(random), rng_hostile(random, 300),
                                          rng_hostile(random, 1e4), rng_hostile(random, 20)};
    sal_axis_sense(&r->axis, &sample);
    assert_between(sal_axis_step(&r->axis, &setpoint), -10, 10);
    sal_axis_track(&r->axis, rng_hostile(random, 10));

    const sal_axis_fixed_sample fixed_sample = {
        .external = {any_position(random), rng_hostile_q31(random), 0}};
    const sal_motion_fixed_setpoint fixed_setpoint = {any_position(random), rng_hostile_q31(random),
                                                      rng_hostile_q31(random),
                                                      rng_hostile_q31(random)};
    sal_axis_fixed_sense(&r->axis_fixed, &fixed_sample);
    assert_between(sal_axis_fixed_step(&r->axis_fixed, &fixed_setpoint) / 0x1p31 * 256, -10, 10);
    sal_axis_fixed_track(&r->axis_fixed, rng_hostile_q31(random));
}

TEST(any_input_keeps_the_limit_and_the_loop_recovers)
{
    rng random = {7};
    EACH_FORMAT(fixed)
    {
        EACH_CONTROLLER(c, SAL_AXIS_SPEED_PI)
        {
            sal_axis_config config = rig_config(c);
            config.lq.gamma1 = config.lq.gamma2 = 0.1f;
            config.servo.inertia_max = 0.02f;
            rig r = rig_start(&config, fixed);
            for (int k = 0; k < 20000; k++) {
                if (k % 20 == 0) {
                    sal_axis_config other = config;
                    other.controller = k < 19000 ? (sal_axis_controller)(rng_u32(&random) % 7) : c;
                    other.bandwidth = (float)rng_uniform(&random, 60, 200);
                    other.divider = (uint16_t)(rng_u32(&random) % 3);
                    rig_retune(&r, &other);
                }
                abuse(&r, &random);
            }
            rig_sense(&r);
            r.origin = fixed ? r.axis_fixed.state.position : r.axis.state.position;
            rig_run(&r, 1.5, 1, controls_position(c) ? 0 : 20);
            assert_near(controls_position(c) ? r.position : r.speed / 20, 1, 1e-3);
        }
    }
}

TEST(a_setpoint_that_is_not_finite_gives_no_torque)
{
    const float bad[] = {NAN, INFINITY, -INFINITY};
    EACH_CONTROLLER(c, SAL_AXIS_TORQUE)
    {
        const sal_axis_config config = rig_config(c);
        rig r = rig_start(&config, false);
        for (int i = 0; i < 18; i++) {
            sal_motion_setpoint setpoint = {i < 9 ? 1000 : 99 * SAL_TURN, 5.0f, 1.0f, 1.0f};
            float *const fields[] = {&setpoint.torque, &setpoint.speed, &setpoint.acceleration};
            assert_at_least(sal_axis_step(&r.axis, &setpoint), 1);
            *fields[c == SAL_AXIS_TORQUE ? 0 : i / 3 % 3] = bad[i % 3];
            assert_near(sal_axis_step(&r.axis, &setpoint), 0, 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_hold_overshoots_no_more_than_a_short_one),
        cmocka_unit_test(the_error_after_ten_million_turns_is_that_of_the_first),
        cmocka_unit_test(default_gains_settle_with_a_coarse_encoder),
        cmocka_unit_test(fixed_point_follows_float_with_a_divider),
        cmocka_unit_test(no_retune_makes_the_torque_jump),
        cmocka_unit_test(retuning_in_every_sample_changes_nothing),
        cmocka_unit_test(a_lower_limit_holds_at_once_and_a_higher_one_fades_in),
        cmocka_unit_test(a_reset_starts_on_a_turning_shaft_with_no_kick),
        cmocka_unit_test(any_input_keeps_the_limit_and_the_loop_recovers),
        cmocka_unit_test(a_setpoint_that_is_not_finite_gives_no_torque),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
