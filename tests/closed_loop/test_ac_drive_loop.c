#include <salient/drive/supervisor.h>

#include "support/check.h"
#include "support/scenario.h"

#define RATED_CURRENT 6.6

static const number_format formats[] = {FORMAT_FLOAT, FORMAT_FIXED};

TEST(the_reluctance_motor_steps_takes_its_load_and_reverses_at_mtpa)
{
    for (size_t f = 0; f < LENGTH(formats); f++) {
        trace *run = simulate("synrm-speed", formats[f], NULL);
        assert_near(trace_mean(run, "speed", 0.35, 0.4), 100, 0.1);
        assert_near(trace_mean(run, "speed", 0.65, 0.74), 100, 0.1);
        assert_near(trace_mean(run, "speed", 1.1, 1.2), -100, 0.1);
        assert_at_most(trace_figure(run, "overshoot"), 3);
        assert_at_most(trace_figure(run, "peak_current"), 13.2 * 1.05);

        /* 4 N·m and friction, from T = 1.5·p·(Ld − Lq)·id·iq with id = iq. */
        const double current = sqrt((4 + 0.002 * 100) / (1.5 * 2 * 0.085));
        assert_near(trace_mean(run, "id", 0.65, 0.74), current, 0.01 * current);
        assert_near(trace_mean(run, "iq", 0.65, 0.74), current, 0.01 * current);
        trace_free(run);
    }
}

TEST(fixed_point_follows_float_within_one_percent_of_rated_current)
{
    trace *real = simulate("synrm-speed", FORMAT_FLOAT, NULL);
    trace *fixed = simulate("synrm-speed", FORMAT_FIXED, NULL);
    print_message("gap: id %.4f A, iq %.4f A\n", trace_gap(real, "id", fixed, "id", 0, 2),
                  trace_gap(real, "iq", fixed, "iq", 0, 2));
    assert_at_most(trace_gap(real, "id", fixed, "id", 0, 2), 0.01 * RATED_CURRENT);
    assert_at_most(trace_gap(real, "iq", fixed, "iq", 0, 2), 0.01 * RATED_CURRENT);
    trace_free(real);
    trace_free(fixed);
}

TEST(torque_and_voltage_match_the_machine_equations_in_four_quadrants_at_any_pole_count)
{
    for (int i = 0; i < 24; i++) {
        const int pole_pairs = 1 + 2 * (i / 8);
        const double torque = (i & 1 ? -1 : 1) * 2.0;
        const double frequency = (i & 2 ? -1 : 1) * 300.0;
        trace *run =
            simulate("synrm-speed", formats[i / 4 % 2],
                     "run.seconds=0.1; motor.pole_pairs=%d; reference.torque=%g; load.speed_rpm=%g;"
                     "inverter.model=%s",
                     pole_pairs, torque, frequency / pole_pairs * 30 / TEST_PI,
                     i % 3 ? "averaged" : "switched");
        assert_near(trace_mean(run, "torque", 0.05, 0.1), torque, 0.02);

        /* Without delay compensation the command would be 2.6° off, which is 5 V here; without
         * dead-time compensation, 4 V. */
        const double id = trace_mean(run, "id", 0.05, 0.1);
        const double iq = trace_mean(run, "iq", 0.05, 0.1);
        assert_near(trace_mean(run, "vd", 0.05, 0.1), 0.91 * id - frequency * 0.05 * iq, 0.6);
        assert_near(trace_mean(run, "vq", 0.05, 0.1), 0.91 * iq + frequency * 0.135 * id, 0.6);
        trace_free(run);
    }
}

TEST(uncompensated_dead_time_costs_its_closed_form_voltage)
{
    for (int switched = 0; switched < 2; switched++) {
        trace *run = simulate("synrm-speed", FORMAT_FLOAT,
                              "run.seconds=0.2; reference.id=3; load.speed_rpm=0; "
                              "control.dead_time=0; inverter.model=%s",
                              switched ? "switched" : "averaged");
        assert_near(trace_mean(run, "vd", 0.15, 0.2), 0.91 * 3 + 4.0 / 3 * 325 * 1e-6 / 1e-4, 0.05);
        trace_free(run);
    }
}

static double overshoot_after_hold(number_format format, double seconds)
{
    trace *run = simulate("synrm-speed", format,
                          "inverter.model=averaged; reference.speed=50; load.torque=0; "
                          "load.speed_rpm=0; load.release_time=%g; run.seconds=%g",
                          seconds, seconds + 0.4);
    assert_near(trace_now(run, "speed"), 50, 0.2);
    const double overshoot = trace_max(run, "speed", seconds, seconds + 0.4) - 50;
    trace_free(run);
    return overshoot;
}

TEST(a_long_hold_overshoots_no_more_than_a_short_one)
{
    for (size_t f = 0; f < LENGTH(formats); f++) {
        assert_at_most(overshoot_after_hold(formats[f], 10),
                       overshoot_after_hold(formats[f], 0.1) + 0.05);
    }
}

TEST(each_fault_trips_in_its_own_sample_latches_and_the_current_dies)
{
    const struct {
        const char *set;
        unsigned fault;
    } cases[] = {
        {"fault.kind=current; fault.value=30", SAL_FAULT_OVERCURRENT},
        {"fault.kind=bus; fault.value=420", SAL_FAULT_OVERVOLTAGE},
        {"fault.kind=bus; fault.value=0", SAL_FAULT_UNDERVOLTAGE},
        {"fault.kind=position; fault.value=0.3", SAL_FAULT_POSITION_JUMP},
        {"fault.kind=current; fault.value=5; sensors.currents=three", SAL_FAULT_CURRENT_SUM},
        {"fault.kind=hardware", SAL_FAULT_HARDWARE},
        {"fault.kind=nan", SAL_FAULT_NOT_FINITE}, /* Float only, so last. */
    };
    for (size_t i = 0; i < 2 * LENGTH(cases) - 1; i++) {
        trace *run = simulate("synrm-speed", formats[i % 2],
                              "run.seconds=0.13; fault.time=0.09995; fault.seconds=0.001; %s",
                              cases[i / 2].set);
        assert_near(trace_figure(run, "trip_time"), 0.1, 1e-6);
        assert_true(((unsigned)trace_now(run, "faults") & cases[i / 2].fault) != 0);
        assert_at_least(trace_at(run, "current", 0.0999), 5);
        assert_at_most(trace_max(run, "current", 0.12, 0.13), 0.01);
        assert_true(trace_remarked(run, "tripped"));
        trace_free(run);
    }
}

TEST(a_driven_shaft_trips_on_overspeed)
{
    for (size_t f = 0; f < LENGTH(formats); f++) {
        trace *run =
            simulate("synrm-speed", formats[f], "run.seconds=0.3; protection.overspeed=80");
        assert_near(trace_now(run, "faults"), SAL_FAULT_OVERSPEED, 0);
        assert_near(trace_at(run, "speed", trace_figure(run, "trip_time")), 80, 1);
        trace_free(run);
    }
}

TEST(calibration_and_alignment_remove_sensor_offsets)
{
    for (size_t f = 0; f < LENGTH(formats); f++) {
        trace *run = simulate(
            "synrm-speed", formats[f],
            "inverter.model=averaged; run.seconds=6; report.settle_time=5.9; reference.speed=40; "
            "load.step_time=5.5;"
            "sensors.current_offset=0.8 -1.1; control.align=true; encoder.true_offset=0.6");
        assert_near(remainder(trace_figure(run, "encoder_offset") - 0.6, TEST_PI / 2), 0, 0.003);
        assert_near(fabs(remainder(trace_figure(run, "current_angle"), 180)), 45, 0.5);
        assert_at_most(trace_figure(run, "torque_peak_to_peak"), 0.4);
        trace_free(run);
    }
}

TEST(impossible_settings_are_refused_with_their_cause)
{
    assert_refused("synrm-speed", FORMAT_FLOAT, "motor.lq=0.135", "no saliency and no magnet");
    assert_refused("synrm-speed", FORMAT_FLOAT, "motor.lq=0.2", "swap ld and lq");
    assert_refused("synrm-speed", FORMAT_FLOAT, "motor.ld=-0.1", "motor.ld");
    assert_refused("synrm-speed", FORMAT_FLOAT, "motor.type=pmsm", "motor.magnet_flux");
    assert_refused("synrm-speed", FORMAT_FLOAT, "protection.overcurrent=10",
                   "more than control.current_limit");
    assert_refused("synrm-speed", FORMAT_FLOAT, "control.current_bandwidth=9000", "at most 8000");
    assert_refused("synrm-speed", FORMAT_FIXED, "base.speed=50", "does not fit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reluctance_motor_steps_takes_its_load_and_reverses_at_mtpa),
        cmocka_unit_test(fixed_point_follows_float_within_one_percent_of_rated_current),
        cmocka_unit_test(
            torque_and_voltage_match_the_machine_equations_in_four_quadrants_at_any_pole_count),
        cmocka_unit_test(uncompensated_dead_time_costs_its_closed_form_voltage),
        cmocka_unit_test(a_long_hold_overshoots_no_more_than_a_short_one),
        cmocka_unit_test(each_fault_trips_in_its_own_sample_latches_and_the_current_dies),
        cmocka_unit_test(a_driven_shaft_trips_on_overspeed),
        cmocka_unit_test(calibration_and_alignment_remove_sensor_offsets),
        cmocka_unit_test(impossible_settings_are_refused_with_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
