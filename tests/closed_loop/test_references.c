/* The current references inside the whole drive, on machines with constant inductances. */
#include "support/check.h"
#include "support/scenario.h"

#include <salient/ac/reference.h>

static const number_format formats[] = {FORMAT_FLOAT, FORMAT_FIXED};

static double angle_at(const trace *run, double t)
{
    return atan2(trace_at(run, "iq", t), trace_at(run, "id", t)) * 180 / TEST_PI;
}

static double current_error(const trace *run, double from, double to)
{
    return fmax(trace_gap(run, "id", run, "id_ref", from, to),
                trace_gap(run, "iq", run, "iq_ref", from, to));
}

TEST(the_strategies_follow_one_another)
{
    trace *runs[2];
    for (int i = 0; i < 2; i++) {
        trace *run = runs[i] = simulate("synrm-strategies", formats[i], NULL);
        assert_int_equal(trace_at(run, "mode", 0.2), SAL_REFERENCE_MODE_MTPA);
        assert_near(angle_at(run, 0.2), 45, 0.2);
        assert_int_equal(trace_at(run, "mode", 0.4), SAL_REFERENCE_MODE_CCIAC);
        assert_near(trace_at(run, "id", 0.4), 3.15, 0.01);
        assert_int_equal(trace_at(run, "mode", 0.95), SAL_REFERENCE_MODE_MPFC);
        assert_near(angle_at(run, 0.95), 58.7, 0.2);
        assert_at_most(trace_gap(run, "torque", run, "torque_ref", 0, 1.2), 0.1);
        assert_int_equal(trace_at(run, "mode", 1.42), SAL_REFERENCE_MODE_WEAKENING);
        assert_int_equal(trace_now(run, "mode"), SAL_REFERENCE_MODE_MTPV);
        assert_near(angle_at(run, 1.99), atan(135.0 / 50) * 180 / TEST_PI, 0.3);
        assert_at_most(trace_figure(run, "peak_current"), 1.005 * 13.2);
        assert_at_most(trace_max(run, "voltage", 0.05, 2), 0.995 * 325 / sqrt(3));
        assert_at_most(current_error(run, 0.05, 2), 0.1);
    }
    assert_at_most(trace_gap(runs[0], "id", runs[1], "id", 0, 2), 0.066);
    assert_at_most(trace_gap(runs[0], "iq", runs[1], "iq", 0, 2), 0.066);
    trace_free(runs[0]);
    trace_free(runs[1]);
}

/* Toward MTPV, a little less voltage moves the current far, and moving it takes voltage. */
TEST(the_feedback_is_calm_just_short_of_mtpv)
{
    for (int rpm = 1240; rpm <= 1290; rpm += 10) {
        trace *run = simulate("synrm-strategies", formats[rpm / 10 % 2],
                              "run.seconds=0.7; reference.torque=8; load.speed_rpm=%d", rpm);
        assert_at_most(trace_max(run, "iq", 0.5, 0.7) - trace_min(run, "iq", 0.5, 0.7), 0.15);
        trace_free(run);
    }
}

TEST(a_magnet_stronger_than_believed_hardly_brakes_on_release)
{
    for (int f = 0; f < 2; f++) {
        trace *run = simulate("ipm-weakening", formats[f],
                              "motor.magnet_flux=0.436; plant.magnet_flux=0.545");
        assert_at_least(trace_min(run, "torque", 0.8, 1), -0.1 * 14);
        trace_free(run);
    }
}

TEST(released_torque_does_not_brake_in_any_quadrant)
{
    for (int i = 0; i < 8; i++) {
        const double torque = i & 2 ? -14 : 14;
        trace *run = simulate("ipm-weakening", formats[i & 1],
                              "run.seconds=0.6; reference.torque=0 %g 0.5 %g 0.5 0; "
                              "load.speed_rpm=0 0 0.3 %d",
                              torque, torque, i & 4 ? -3000 : 3000);
        assert_near(trace_mean(run, "current", 0.45, 0.5), 9.15, 0.02);
        assert_near(trace_mean(run, "voltage", 0.45, 0.5), 0.95 * 540 / sqrt(3), 1);
        assert_at_most(trace_figure(run, "peak_current"), 1.03 * 9.15);
        const double reverse =
            i & 2 ? trace_max(run, "torque", 0.5, 0.6) : -trace_min(run, "torque", 0.5, 0.6);
        assert_at_most(reverse, 0.03 * 14);
        assert_at_most(trace_max(run, "id", 0.5, 0.6), -6);
        assert_near(trace_now(run, "torque"), 0, 0.05);
        trace_free(run);
    }
}

/* The controller believes `factor` times the true value of one key. */
static void keep_control(const char *scenario, const char *key, double truth, int variant,
                         double torque, double rpm, double limit)
{
    trace *run = simulate(scenario, formats[variant & 1],
                          "run.seconds=0.6; motor.%s=%g; plant.%s=%g; reference.torque=%g; "
                          "load.speed_rpm=0 0 0.3 %g",
                          key, truth * (variant & 2 ? 0.8 : 1.2), key, truth,
                          variant & 4 ? -torque : torque, rpm);
    assert_at_most(current_error(run, 0.5, 0.6), 0.01 * limit);
    assert_near(trace_mean(run, "voltage", 0.55, 0.6) / trace_now(run, "voltage_limit"), 0.95,
                0.01);
    assert_at_most(trace_figure(run, "peak_current"), 1.1 * limit);
    assert_at_least(trace_now(run, "torque") / (variant & 4 ? -torque : torque), 0.2);
    trace_free(run);
}

TEST(current_control_is_kept_at_twice_base_speed_with_wrong_data)
{
    for (int variant = 0; variant < 8; variant++) {
        keep_control("ipm-weakening", "ld", 0.036, variant, 14, 3000, 9.15);
        keep_control("ipm-weakening", "lq", 0.051, variant, 14, 3000, 9.15);
        keep_control("ipm-weakening", "magnet_flux", 0.545, variant, 14, 3000, 9.15);
        keep_control("synrm-strategies", "ld", 0.135, variant, 4, 3600, 13.2);
        keep_control("synrm-strategies", "lq", 0.05, variant, 4, 3600, 13.2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_strategies_follow_one_another),
        cmocka_unit_test(the_feedback_is_calm_just_short_of_mtpv),
        cmocka_unit_test(a_magnet_stronger_than_believed_hardly_brakes_on_release),
        cmocka_unit_test(released_torque_does_not_brake_in_any_quadrant),
        cmocka_unit_test(current_control_is_kept_at_twice_base_speed_with_wrong_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
