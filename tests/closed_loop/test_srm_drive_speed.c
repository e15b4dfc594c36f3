/* Speed control of switched reluctance machines. The expected figures of the 4 kW machine come from
 * a separate model of the equations in Sakurai's thesis. */
#include <stdio.h>

#include "support/check.h"
#include "support/scenario.h"

/* All but the last take their torque from a motion controller. */
static const char *const methods[] = {"angle", "sharing", "predictive", "angle_speed"};

static const double speeds[] = {30, 60, 90};

static void assert_start(const char *name, double speed, double milliseconds, double least,
                         double most)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            trace *run =
                simulate(name, format, "run.seconds=0.02; reference.speed=%g", sign * speed);
            assert_near(1000 * trace_figure(run, "start_time"), milliseconds, 0.05 * milliseconds);
            assert_between(trace_figure(run, "overshoot"), least, most);
            trace_free(run);
        }
    }
}

TEST(pi_starts_without_overshoot_and_creeps_back_under_load)
{
    static const double milliseconds[] = {2.6, 2.6, 3.1};
    for (size_t i = 0; i < LENGTH(speeds); i++) {
        assert_start("srm-speed-pi", speeds[i], milliseconds[i], 0, 1);
    }
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-speed-pi", format, NULL);
        assert_at_most(trace_mean(run, "speed", 0.05, 0.06), 57);
        assert_near(trace_figure(run, "mean_speed"), 59.7, 0.1);
        trace_free(run);
    }
}

TEST(sliding_mode_starts_fast_and_keeps_an_error_under_load)
{
    static const double milliseconds[] = {1.9, 2.6, 3.2}, overshoot[] = {9.5, 0.5, 0.4};
    for (size_t i = 0; i < LENGTH(speeds); i++) {
        assert_start("srm-speed-smc", speeds[i], milliseconds[i], 0.7 * overshoot[i],
                     1.3 * overshoot[i]);
    }
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-speed-smc", format, NULL);
        assert_near(trace_figure(run, "mean_speed"), 58.1, 0.1);
        trace_free(run);
    }
}

/* Each mean is over one stroke, 15°. The first is centred 30 ms after the step. */
TEST(load_rejection_restores_the_speed_within_30_ms)
{
    const double stroke = TEST_PI / 12 / 60;
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (int i = 0; i < 4; i++) {
            const int sign = i % 2 ? -1 : 1, limit = i < 2 ? 100 : 15;
            trace *run = simulate(
                "srm-speed-smc-integral", format,
                "run.seconds=0.08; reference.speed=%d; load.torque=%d; control.current_limit=%d",
                60 * sign, 10 * sign, limit);
            for (int n = 0; n < 25; n++) {
                const double from = 0.05 - stroke / 2 + 0.001 * n;
                assert_near(trace_mean(run, "speed", from, from + stroke), 60 * sign, 0.3);
            }
            if (limit == 15) {
                assert_between(trace_figure(run, "peak_current"), 15, 16);
            }
            trace_free(run);
        }
    }
}

TEST(each_motion_controller_runs_the_4_kw_machine)
{
    static const char *const controllers[] = {"speed_pi",    "lq_speed",     "cascade",
                                              "lq_position", "servo_single", "servo_dual"};
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (size_t i = 0; i < LENGTH(controllers) * 3; i++) {
            const size_t controller = i / 3;
            trace *run =
                simulate("srm-4kw", format,
                         "control.method=%s; motion.controller=%s; motion.bandwidth=400; "
                         "control.sample_rate=20000; control.delay=1; control.current_limit=20; "
                         "motor.map_current=40; control.band=0.2; reference.speed=0 0 0.03 -60; "
                         "load.torque=-5; load.step_time=0.04; run.seconds=0.12; "
                         "report.settle_time=0.1; run.step=1",
                         methods[i % 3], controllers[controller]);
            assert_near(trace_figure(run, "mean_speed"), -60, 0.6);
            if (controller >= 2) {
                assert_at_most(trace_figure(run, "peak_position_error"), 0.25);
            }
            trace_free(run);
        }
    }
}

typedef struct {
    double from, peak;
} watch;

static void watch_speed(const trace *run, void *context)
{
    watch *w = context;
    if (trace_now(run, "t") >= w->from) {
        w->peak = fmax(w->peak, trace_now(run, "speed"));
    }
}

/* A dynamometer holds the 12/8 machine below its reference, and then lets go. */
static double overshoot_after(double hold, double rpm, double reference, const char *method,
                              number_format format)
{
    char set[512];
    (void)snprintf(set, sizeof set,
                   "control.method=%s; reference.speed=%g; load.speed_rpm=%g; load.torque=0; "
                   "load.release_time=%g; run.seconds=%g; run.step=1; motion.bandwidth=100",
                   method, reference, rpm, hold, hold + 0.25);
    watch w = {hold, 0};
    trace_free(simulate_with(&(simulation){
        .name = "srm-12-8", .format = format, .set = set, .tap = watch_speed, .context = &w}));
    return w.peak - reference;
}

TEST(a_long_hold_overshoots_no_more_than_a_short_one)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (size_t i = 0; i < LENGTH(methods); i++) {
            const double brief = overshoot_after(0.1, 0, 60, methods[i], format);
            assert_between(brief, 0, 3);
            assert_near(overshoot_after(i == 3 ? 10 : 1, 0, 60, methods[i], format), brief, 0.2);
        }
    }
}

/* At 2500 rpm the supply gives a small part of the torque that the current limit would. With an
 * error of 2 rad/s, only the integral could carry the command to that limit. */
TEST(the_voltage_limit_does_not_wind_the_speed_loop_up)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (size_t i = 0; i < LENGTH(methods); i++) {
            trace *stalled = simulate("srm-12-8", format,
                                      "control.method=%s; reference.speed=0.2; load.speed_rpm=0; "
                                      "motion.kp=10; speed.gain=10; run.seconds=0.3; run.step=1",
                                      methods[i]);
            trace *fast = simulate("srm-12-8", format,
                                   "control.method=%s; reference.speed=263.8; load.speed_rpm=2500; "
                                   "motion.bandwidth=100; run.seconds=1; run.step=1",
                                   methods[i]);
            const double limit = trace_max(stalled, "torque_ref", 0, 0.3);
            assert_at_least(trace_mean(fast, "torque", 0.9, 1), 0.1);
            assert_at_most(trace_max(fast, "torque_ref", 0.5, 1), 0.8 * limit);
            trace_free(stalled);
            trace_free(fast);
        }
    }
}

TEST(the_three_phase_scenarios_hold_their_speeds)
{
    static const struct {
        const char *name;
        double speed, reversal;
    } runs[] = {{"srm-6-4", 100, 0.4}, {"srm-12-8", 60, 0.3}};
    for (size_t i = 0; i < LENGTH(runs); i++) {
        const double speed = runs[i].speed, reversal = runs[i].reversal;
        trace *both[2];
        for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
            trace *run = both[format] = simulate(runs[i].name, format, NULL);
            assert_near(trace_mean(run, "speed", reversal - 0.03, reversal), speed, 0.005 * speed);
            assert_near(trace_figure(run, "mean_speed"), -speed, 0.005 * speed);
            assert_at_most(trace_figure(run, "overshoot"), 5);
            assert_near(trace_max(run, "faults", 0, 1), 0, 0);
        }
        const double swing = 2 * speed;
        assert_at_most(trace_gap(both[0], "speed", both[1], "speed", 0, 1), 0.02 * swing);
        trace_free(both[0]);
        trace_free(both[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pi_starts_without_overshoot_and_creeps_back_under_load),
        cmocka_unit_test(sliding_mode_starts_fast_and_keeps_an_error_under_load),
        cmocka_unit_test(load_rejection_restores_the_speed_within_30_ms),
        cmocka_unit_test(each_motion_controller_runs_the_4_kw_machine),
        cmocka_unit_test(a_long_hold_overshoots_no_more_than_a_short_one),
        cmocka_unit_test(the_voltage_limit_does_not_wind_the_speed_loop_up),
        cmocka_unit_test(the_three_phase_scenarios_hold_their_speeds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
