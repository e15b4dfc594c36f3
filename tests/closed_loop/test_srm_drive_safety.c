/* Protection, calibration, alignment and the current limit of the SRM drive, on a machine. */
#include <salient/drive/supervisor.h>

#include "support/check.h"
#include "support/scenario.h"

static const char *const machines[] = {"srm-6-4", "srm-12-8"};
static const char *const currents[] = {"i1", "i2", "i3"};

/* Each cause lasts 1 ms, from 20 ms on, while the machine accelerates at its current limit. */
TEST(each_fault_ends_the_currents_and_stays_latched)
{
    static const struct {
        const char *injection;
        sal_fault fault;
    } causes[] = {{"current; fault.value=60", SAL_FAULT_OVERCURRENT},
                  {"bus; fault.value=65", SAL_FAULT_OVERVOLTAGE},
                  {"bus; fault.value=20", SAL_FAULT_UNDERVOLTAGE},
                  {"position; fault.value=0.5", SAL_FAULT_POSITION_JUMP},
                  {"hardware", SAL_FAULT_HARDWARE},
                  {"nan", SAL_FAULT_NOT_FINITE}};
    for (size_t i = 0; i < 2 * LENGTH(causes) * LENGTH(machines) - 2; i++) {
        /* Fixed point has no NaN, so the last two runs are left out. */
        const number_format format = (number_format)(i / 2 % 2);
        trace *run =
            simulate(machines[i % 2], format,
                     "fault.kind=%s; fault.time=0.01999; fault.seconds=0.001; run.seconds=0.04",
                     causes[i / 4].injection);
        assert_near(trace_figure(run, "trip_time"), 0.02, 1e-9);
        assert_true((unsigned)trace_now(run, "faults") & causes[i / 4].fault);
        assert_near(trace_min(run, "enabled", 0, 0.01999), 1, 0);
        assert_near(trace_max(run, "enabled", 0.01999, 1), 0, 0);
        assert_at_least(trace_at(run, "torque", 0.0199), 0.1);
        assert_at_most(trace_max(run, "v1", 0.02001, 1), 0);
        for (size_t k = 0; k < LENGTH(currents); k++) {
            assert_near(trace_max(run, currents[k], 0.025, 1), 0, 0);
        }
        trace_free(run);
    }
}

TEST(a_runaway_load_trips_on_overspeed)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-12-8", format,
                              "load.torque=-5; protection.overspeed=150; run.seconds=0.06");
        assert_near(trace_now(run, "faults"), SAL_FAULT_OVERSPEED, 0);
        assert_near(trace_at(run, "speed", trace_figure(run, "trip_time")), 150, 5);
        trace_free(run);
    }
}

TEST(calibration_removes_current_offsets_and_refuses_large_ones)
{
    static const char set[] =
        "sensors.current_offset=%s; reference.torque=0.4; load.speed_rpm=100; "
        "run.seconds=0.06; report.settle_time=0.005";
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-12-8", format, set, "1.5 -1.0 1.2");
        assert_near(trace_figure(run, "mean_torque"), 0.4, 0.008);
        trace_free(run);

        run = simulate("srm-12-8", format, set, "0 0 6");
        assert_near(trace_now(run, "faults"), SAL_FAULT_CURRENT_OFFSET, 0);
        assert_near(trace_figure(run, "peak_current"), 0, 0);
        trace_free(run);
    }
}

/* The starts include every phase's dead point. 1° is a fifteenth of a stroke, or less. */
TEST(alignment_finds_an_unknown_encoder_offset_from_any_start)
{
    for (int i = 0; i < 12; i++) {
        trace *run =
            simulate(machines[i / 6], (number_format)(i % 2),
                     "control.align=true; encoder.true_offset=%g; load.initial_angle=%g deg; "
                     "load.torque=0; reference.speed=0 0 3 0 3 50; run.seconds=3.3; "
                     "report.settle_time=3.25; run.step=1; control.sample_rate=10000",
                     0.37 * (i + 1), (i < 6 ? 15 : 7.5) * (i % 6));
        assert_near(trace_now(run, "faults"), 0, 0);
        assert_near(trace_figure(run, "alignment_error"), 0, 1);
        assert_near(trace_figure(run, "mean_speed"), 50, 0.5);
        trace_free(run);
    }
}

TEST(alignment_of_a_blocked_shaft_fails)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-6-4", format,
                              "control.align=true; control.alignment_time=0.03; load.speed_rpm=0; "
                              "run.seconds=0.04");
        assert_near(trace_now(run, "faults"), SAL_FAULT_ALIGNMENT, 0);
        trace_free(run);
    }
}

/* A sampled controller passes its limit by the rise until it can act: 48 V for two samples of
 * 10 µs on the least inductance, 1.5 mH, is 0.64 A. */
TEST(a_command_beyond_the_map_stops_at_the_current_limit)
{
    static const char *const methods[] = {"angle", "sharing", "predictive",
                                          "angle; inverter.converter=n_plus_1"};
    for (size_t i = 0; i < 4 * LENGTH(methods); i++) {
        trace *run = simulate("srm-12-8", (number_format)(i % 2),
                              "control.method=%s; control.sample_rate=100000; load.speed_rpm=300; "
                              "reference.torque=%g; motion.torque_limit=4; run.seconds=0.03",
                              methods[i / 4], i / 2 % 2 ? 1e6 : -1e6);
        assert_near(trace_max(run, "i1_ref", 0, 1), 12, 0.01);
        assert_between(trace_figure(run, "peak_current"), 11.9, 12.64);
        trace_free(run);
    }
}

TEST(a_limit_beyond_the_map_stops_where_the_map_ends)
{
    trace *run = simulate("srm-12-8", FORMAT_FIXED,
                          "control.current_limit=50; motor.map_current=20; run.seconds=0.01");
    assert_true(trace_remarked(run, "20 A where the tables end"));
    assert_between(trace_figure(run, "peak_current"), 19, 21);
    trace_free(run);
}

TEST(impossible_settings_are_refused_at_their_key)
{
    static const char *const cases[][3] = {
        {"srm-12-8", "control.delay=0", "control.delay: predictive control needs one sample"},
        {"srm-12-8", "inverter.converter=modified_c_dump", "inverter.capacitance: missing"},
        {"srm-12-8", "inverter.converter=modified_c_dump; inverter.capacitance=1e-3",
         "needs half_bridge or n_plus_1"},
        {"srm-12-8", "inverter.switch_drop=1 2", "expected as many of each"},
        {"srm-12-8", "inverter.diode_drop=1 2; inverter.diode_current=5 3", "expected rising"},
        {"srm-12-8", "control.band=12", "control.band: expected less than the current limit"},
        {"srm-12-8", "protection.overcurrent=10", "protection.overcurrent: expected more"},
        {"srm-12-8", "plant.phases=4", "plant.phases: expected 3"},
        {"srm-12-8", "control.method=angle_current", "reference.current: missing"},
        {"srm-12-8", "control.method=angle; angle.turn_on_deg=25", "angle.turn_off_deg: missing"},
        {"srm-6-4", "angle.turn_off_deg=50", "angle.turn_off_deg: expected more than 52.5°"},
        {"srm-6-4", "angle.turn_on_deg=5; angle.turn_off_deg=35", "gives no forward torque"},
        {"srm-6-4", "control.method=angle_speed; reference.torque=1",
         "angle_speed follows a speed"},
        {"srm-6-4", "speed.integral_time=1e-6", "speed.integral_time"},
        {"srm-converters", "inverter.capacitor_limit=85", "expected more than the target"},
        {"srm-converters", "base.voltage=140", "1.2 times the capacitor's limit"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_refused(cases[i][0], FORMAT_FLOAT, cases[i][1], cases[i][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_ends_the_currents_and_stays_latched),
        cmocka_unit_test(a_runaway_load_trips_on_overspeed),
        cmocka_unit_test(calibration_removes_current_offsets_and_refuses_large_ones),
        cmocka_unit_test(alignment_finds_an_unknown_encoder_offset_from_any_start),
        cmocka_unit_test(alignment_of_a_blocked_shaft_fails),
        cmocka_unit_test(a_command_beyond_the_map_stops_at_the_current_limit),
        cmocka_unit_test(a_limit_beyond_the_map_stops_where_the_map_ends),
        cmocka_unit_test(impossible_settings_are_refused_at_their_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
