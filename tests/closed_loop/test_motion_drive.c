/* Every motion controller with default gains in the AC drive, and the host's mechanics. */
#include "support/check.h"
#include "support/scenario.h"

static const char *const controllers[] = {"speed_pi",    "lq_speed",     "cascade",
                                          "lq_position", "servo_single", "servo_dual"};

TEST(each_position_controller_lands_a_retargeted_move)
{
    for (size_t i = 2; i < LENGTH(controllers); i++) {
        trace *run = simulate("servo-move", i % 2 == 0 ? FORMAT_FLOAT : FORMAT_FIXED,
                              "motion.controller=%s", controllers[i]);
        assert_near(trace_at(run, "position_ref", 1.14), 10, 1e-8);
        assert_near(trace_now(run, "position_ref"), 20, 1e-8);
        assert_near(trace_now(run, "position"), 20, 0.005);
        assert_at_most(trace_figure(run, "peak_position_error"), i == 4 ? 0.2 : 0.02);
        trace_free(run);
    }
}

static double overshoot_after(size_t controller, double seconds, const char *hindrance)
{
    trace *run = simulate(
        "servo-move", controller % 2 == 0 ? FORMAT_FIXED : FORMAT_FLOAT,
        "control.sample_rate=4000; motion.controller=%s; %s; load.release_time=%g; run.seconds=%g",
        controllers[controller], hindrance, seconds, seconds + 1.5);
    const char *column = controller < 2 ? "speed" : "position";
    const double target = trace_now(run, controller < 2 ? "speed_ref" : "position_ref");
    const double overshoot = trace_max(run, column, seconds, 99) / target - 1;
    assert_near(trace_now(run, column), target, 0.01 * target);
    trace_free(run);
    return overshoot;
}

TEST(a_shaft_held_for_ten_seconds_overshoots_no_more_than_after_one)
{
    for (size_t i = 0; i < LENGTH(controllers); i++) {
        const char *held = i < 2 ? "load.speed_rpm=0; reference.speed=60"
                                 : "load.speed_rpm=0; reference.position=5";
        assert_at_most(overshoot_after(i, 10, held), overshoot_after(i, 1, held) + 1e-3);
    }
}

/* At 2300 rpm the voltage allows a fraction of the torque limit, and the speed error is small. */
TEST(the_voltage_limit_does_not_wind_the_speed_controllers_up)
{
    for (size_t i = 0; i < 2; i++) {
        const char *held = "load.speed_rpm=2300; reference.speed=250";
        const double after_long = overshoot_after(i, 5, held);
        assert_at_most(after_long, overshoot_after(i, 1, held) + 1e-3);
        assert_at_most(after_long, 0.015);
    }
}

TEST(every_kind_of_encoder_gives_the_same_move)
{
    const char *const encoders[] = {
        "encoder.feedback=ideal; encoder.offset=4; load.initial_angle=-5",
        "encoder.counts=10000; encoder.counter_bits=16; encoder.reversed=yes; encoder.offset=-2.5; "
        "load.initial_angle=2",
        "encoder.counts=131072; encoder.offset=3; load.initial_angle=5.5",
        "encoder.counts=10000; encoder.counter_bits=32; encoder.index=yes; "
        "load.initial_angle=-0.05",
        "encoder.counts=16384; encoder.feedback=edge_period"};
    for (size_t i = 0; i < 2 * LENGTH(encoders); i++) {
        trace *run = simulate("servo-move", i % 2 == 0 ? FORMAT_FLOAT : FORMAT_FIXED,
                              "reference.move=8; run.seconds=0.7; %s", encoders[i / 2]);
        assert_near(trace_now(run, "position"), 8, 0.003);
        trace_free(run);
    }
}

TEST(the_last_reference_given_counts_and_the_shaft_obeys_newton)
{
    trace *run =
        simulate("servo-move", FORMAT_FLOAT,
                 "reference.torque=2; plant.coulomb_friction=0.5; plant.viscous_friction=0; "
                 "load.torque=0.5; load.inertia_factor=2; load.step_time=0.2; run.seconds=0.4");
    assert_near((trace_at(run, "speed", 0.2) - trace_at(run, "speed", 0.1)) / 0.1, 150, 1);
    assert_near((trace_at(run, "speed", 0.39) - trace_at(run, "speed", 0.29)) / 0.1, 50, 1);
    trace_free(run);

    run = simulate("servo-move", FORMAT_FLOAT,
                   "reference.torque=-2; plant.coulomb_friction=2.5; run.seconds=0.1");
    assert_near(trace_now(run, "position"), 0, 1e-12);
    trace_free(run);
}

TEST(schedules_have_lines_and_steps)
{
    trace *run = simulate(
        "servo-move", FORMAT_FLOAT,
        "reference.speed=0.1 0 0.2 40 0.3 40 0.3 -10; load.speed_rpm=0 0 0.4 600; run.seconds=0.4");
    assert_near(trace_at(run, "speed_ref", 0.14999), 20, 1e-3);
    assert_near(trace_at(run, "speed_ref", 0.29985), 40, 0);
    assert_near(trace_at(run, "speed_ref", 0.29995), -10, 0);
    assert_near(trace_at(run, "position_ref", 0.29995), 6, 1e-3);
    assert_near(trace_at(run, "speed", 0.19999), 10 * TEST_PI, 1e-3);
    assert_near(trace_at(run, "position", 0.19999), TEST_PI, 1e-3);
    trace_free(run);
}

TEST(bad_settings_are_refused_at_their_key)
{
    const char *const cases[][2] = {
        {"reference.speed=0 1 2", "reference.speed: expected one number, or pairs"},
        {"load.torque=2 1 1 1", "load.torque: expected times that rise"},
        {"reference.sine=20", "reference.sine: expected two numbers"},
        {"reference.sine=20 0", "reference.sine: expected a frequency"},
        {"reference.ramp=0 5", "reference.ramp: expected durations"},
        {"reference.move_speed=", "reference.move_speed: missing"},
        {"motor.inertia=", "motor.inertia: missing"},
        {"motion.bandwidth=20000", "motion.bandwidth: makes the loop faster"},
        {"motion.kp=500", "motion.kp: makes the loop faster"},
        {"motion.controller=servo_dual; motion.layer=0.001", "motion.layer: makes the loop faster"},
        {"motion.controller=servo_dual; motion.inertia_max=0.001",
         "motion.inertia_max: the least value"},
        {"motion.controller=lq_position; motion.q_speed=1", "motion.q_position: expected a weight"},
        {"encoder.observer_bandwidth=1e6", "encoder.observer_bandwidth: expected 5 to 20000"},
        {"encoder.counts=1000000; encoder.counter_bits=8", "encoder.counter_bits: too few"},
        {"encoder.feedback=edge_period; encoder.timeout=100", "encoder.timeout: expected"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_refused("servo-move", FORMAT_FLOAT, cases[i][0], cases[i][1]);
    }
    assert_refused("servo-move", FORMAT_FIXED, "motion.torque_limit=1e4", "does not fit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_position_controller_lands_a_retargeted_move),
        cmocka_unit_test(a_shaft_held_for_ten_seconds_overshoots_no_more_than_after_one),
        cmocka_unit_test(the_voltage_limit_does_not_wind_the_speed_controllers_up),
        cmocka_unit_test(every_kind_of_encoder_gives_the_same_move),
        cmocka_unit_test(the_last_reference_given_counts_and_the_shaft_obeys_newton),
        cmocka_unit_test(schedules_have_lines_and_steps),
        cmocka_unit_test(bad_settings_are_refused_at_their_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
