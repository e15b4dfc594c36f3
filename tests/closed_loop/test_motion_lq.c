/* The LQ + sliding-mode tracker through the whole current-sensorless drive. */
#include "support/check.h"
#include "support/scenario.h"

/* The peak position error. Also checks that the torque does not chatter: a switching law would step
 * by about γ3, 10 N·m. */
static double smooth_peak_error(const char *name, number_format format)
{
    trace *run = simulate(name, format, NULL);
    const double error = trace_gap(run, "position", run, "position_ref", 0, 99);
    assert_near(trace_figure(run, "peak_position_error"), error, 1e-9);
    assert_between(trace_figure(run, "command_step_rms"), 1e-3, 0.06);
    assert_between(trace_figure(run, "torque_step_rms"), 1e-3, 0.02);
    trace_free(run);
    return error;
}

TEST(on_the_sine_the_sliding_part_cuts_the_error_a_hundredfold)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        const double plain = smooth_peak_error("synrm-lq", format);
        const double sliding = smooth_peak_error("synrm-lq-smc", format);
        assert_at_most(sliding, 0.01);
        assert_at_least(plain / sliding, 100);
        assert_at_most(plain, 1.5);
    }
}

TEST(the_error_stays_under_a_hundredth_radian_on_both_trapezoids)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        assert_at_most(smooth_peak_error("synrm-lq-smc-trapezoid", format), 0.01);
        assert_at_most(smooth_peak_error("synrm-lq-smc-weakening", format), 0.01);
    }
}

TEST(the_speed_tracker_rides_through_the_disturbances_in_reverse)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("synrm-lq-smc", format,
                              "motion.controller=lq_speed; reference.speed=-60; load.torque=-3; "
                              "load.step_time=0.3; run.seconds=0.8");
        assert_at_most(trace_figure(run, "overshoot"), 2);
        assert_at_most(trace_figure(run, "load_dip"), 0.5);
        assert_near(trace_mean(run, "speed", 0.6, 0.8), -60, 0.01);
        trace_free(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_the_sine_the_sliding_part_cuts_the_error_a_hundredfold),
        cmocka_unit_test(the_error_stays_under_a_hundredth_radian_on_both_trapezoids),
        cmocka_unit_test(the_speed_tracker_rides_through_the_disturbances_in_reverse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
