/* The simulated machine against closed forms, then angle control and the converters on it. */
#include "support/check.h"
#include "support/scenario.h"

static const char *const converters[] = {"half_bridge", "n_plus_1", "modified_c_dump",
                                         "cost_effective_c_dump"};

static double figure_of_case(const char *name, const char *case_name, number_format format,
                             const char *figure)
{
    trace *run =
        simulate_with(&(simulation){.name = name, .format = format, .case_name = case_name});
    const double value = trace_figure(run, figure);
    trace_free(run);
    return value;
}

/* The first phase of the 6/4 machine, locked unaligned, is 1.6 mH and 0.25 Ω. Its devices drop 0.3
 * and 0.7 V, and the capacitor is so large that it stays at the bus voltage, 48 V. */
TEST(each_converter_follows_the_closed_form_of_its_circuit)
{
    static const double on[] = {47.4, 47.4, 47, 47}, off[] = {-49.4, -49.4, -1.4, -49.4};
    const double resistance = 0.25, lag = 1.6e-3 / resistance;
    for (size_t i = 0; i < LENGTH(converters); i++) {
        trace *run = simulate("srm-6-4", FORMAT_FLOAT,
                              "inverter.converter=%s; inverter.capacitance=10; control.delay=0; "
                              "control.method=angle_current; angle.turn_on_deg=40; "
                              "angle.turn_off_deg=50; load.speed_rpm=0; load.initial_angle=45 deg; "
                              "reference.current=0 12 0.0003 12 0.0003 0; run.seconds=0.002",
                              converters[i]);
        const double peak = on[i] / resistance * (1 - exp(-0.0003 / lag));
        const double later =
            off[i] / resistance + (peak - off[i] / resistance) * exp(-0.0002 / lag);
        assert_near(trace_at(run, "i1", 0.000299), peak, 0.002 * peak);
        assert_near(trace_at(run, "i1", 0.000499), later, 0.002 * peak);
        assert_at_least(trace_min(run, "i1", 0, 1), 0);
        trace_free(run);
    }
}

/* Over a pitch, what enters a phase leaves as heat and as work. */
TEST(the_machine_conserves_energy)
{
    trace *run = simulate_with(&(simulation){
        .name = "srm-6-4",
        .set = "control.method=angle_current; reference.current=10; load.speed_rpm=1500; "
               "run.seconds=0.021; run.step=1e-6",
        .fine = true});
    const double *t = trace_column(run, "t"), *v = trace_column(run, "v1");
    const double *i = trace_column(run, "i1"), *torque = trace_column(run, "torque1");
    double supplied = 0, heat = 0, work = 0;
    for (size_t row = 1; row < trace_rows(run); row++) {
        const double step = t[row] > 0.01 && t[row] <= 0.02 ? t[row] - t[row - 1] : 0;
        const double current = (i[row] + i[row - 1]) / 2;
        supplied += v[row] * current * step;
        heat += 0.25 * current * current * step;
        work += (torque[row] + torque[row - 1]) / 2 * 50 * TEST_PI * step;
    }
    assert_at_least(work, 0.1);
    assert_near(heat + work, supplied, 0.01 * supplied);
    trace_free(run);
}

/* Wang: on 12 V at 150 rpm, 30° to 60° makes negative torque after alignment, 27° to 51° does not.
 */
TEST(an_early_turn_off_avoids_negative_torque)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        for (int late = 0; late < 2; late++) {
            trace *run = simulate_with(&(simulation){
                .name = "srm-angle", .format = format, .case_name = late ? "30° to 60°" : NULL});
            const double least = trace_figure(run, "min_phase_torque");
            assert_between(least, late ? -2 : -0.1, late ? -0.5 : 0);
            assert_at_most(trace_figure(run, "peak_current"), 17);
            trace_free(run);
        }
    }
}

TEST(angle_control_is_alike_in_both_directions)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        const double motoring = figure_of_case("srm-angle", NULL, format, "mean_torque");
        const double braking = figure_of_case("srm-angle", "Braking", format, "mean_torque");
        assert_true(motoring > 1 && braking < -1);
        assert_near(figure_of_case("srm-angle", "Reverse", format, "mean_torque"), -motoring, 0.02);
        assert_near(figure_of_case("srm-angle", "Reverse, braking", format, "mean_torque"),
                    -braking, 0.05);
    }
}

/* One pulse a stroke turns two switches on: 2000 rpm and 24 strokes a turn give 1.6 kHz. */
TEST(at_speed_single_pulses_with_advance_keep_the_torque_up)
{
    static const char advanced[] = "81 V, 2000 rpm, single pulse with advance";
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        const double plain =
            figure_of_case("srm-angle", "81 V, 2000 rpm, no advance", format, "mean_torque");
        assert_at_least(figure_of_case("srm-angle", advanced, format, "mean_torque"), 2 * plain);
        assert_near(figure_of_case("srm-angle", advanced, format, "switching_rate"), 1600, 10);
        assert_at_least(
            figure_of_case("srm-angle", "81 V, chopping at 10 A", format, "switching_rate"), 5000);
    }
}

TEST(speed_control_carries_on_into_single_pulses)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-6-4", format,
                              "angle.single_pulse_speed=200; reference.speed=260; load.torque=0.1; "
                              "run.seconds=0.6; report.settle_time=0.5");
        assert_near(trace_figure(run, "mean_speed"), 260, 1.3);
        assert_near(trace_figure(run, "switching_rate"), 2 * 12 * 260 / (2 * TEST_PI), 50);
        trace_free(run);
    }
}

TEST(soft_chopping_switches_less_often_than_hard)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        assert_at_most(figure_of_case("srm-converters", "Half bridge, soft chopping", format,
                                      "switching_rate"),
                       0.5 * figure_of_case("srm-converters", "Half bridge, hard chopping", format,
                                            "switching_rate"));
    }
}

/* Wang gives 1800 and 200 V. The stored 1.43 J alone would give 1690 and 170 V. */
TEST(an_unregulated_capacitor_reaches_the_published_peaks)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        assert_between(figure_of_case("srm-converters", "Turn-off, 1 µF, unregulated", format,
                                      "peak_capacitor_voltage"),
                       1650, 1800);
        assert_between(figure_of_case("srm-converters", "Turn-off, 100 µF, unregulated", format,
                                      "peak_capacitor_voltage"),
                       170, 200);
    }
}

TEST(every_converter_gives_the_torque_of_the_half_bridge)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        const double expected =
            figure_of_case("srm-converters", "Half bridge, soft chopping", format, "mean_torque");
        for (size_t i = 1; i < LENGTH(converters); i++) {
            trace *run = simulate("srm-converters", format,
                                  "inverter.converter=%s; control.chopping=soft", converters[i]);
            assert_near(trace_figure(run, "mean_torque"), expected, 0.15 * expected);
            if (i == 3) {
                assert_near(trace_figure(run, "mean_capacitor_voltage"), 1.1 * 81, 5);
            }
            trace_free(run);
        }
    }
}

/* Motoring and braking, with small and large capacitors, and through a trip at full current. */
TEST(a_c_dump_capacitor_stays_within_its_limit)
{
    rng r = {11};
    double nearest = 0;
    for (int i = 0; i < 48; i++) {
        const double limit = rng_uniform(&r, 170, 300), capacitance = rng_log(&r, 1e-5, 1e-3);
        const double rpm = rng_uniform(&r, 0, 1500), current = rng_uniform(&r, -18, 18);
        trace *run = simulate("srm-converters", (number_format)(i % 2),
                              "inverter.converter=%s; control.delay=%d; control.chopping=%s; "
                              "inverter.capacitor_limit=%g; inverter.capacitance=%g; "
                              "load.speed_rpm=%g; reference.current=%g; fault.kind=hardware; "
                              "fault.time=0.03; run.seconds=0.04",
                              converters[2 + i / 2 % 2], i / 4 % 2, i / 8 % 2 ? "hard" : "soft",
                              limit, capacitance, rpm, current);
        nearest = fmax(nearest, trace_figure(run, "peak_capacitor_voltage") / limit);
        trace_free(run);
    }
    assert_between(nearest, 0.95, 1);
}

TEST(any_number_of_phases_and_poles_gives_the_commanded_torque)
{
    static const int machines[][2] = {{3, 4}, {3, 8}, {4, 6}, {5, 8}, {6, 10}, {3, 16}};
    static const char *const drives[] = {"sharing; control.sample_rate=50000", "predictive",
                                         "predictive; inverter.converter=n_plus_1"};
    for (size_t i = 0; i < LENGTH(machines) * LENGTH(drives) * 2; i++) {
        const int *machine = machines[i / 6];
        const double torque = i % 4 < 2 ? 0.4 : -0.4,
                     rpm = (i / 6 % 2 ? 600.0 : -600.0) / machine[1];
        trace *run = simulate("srm-12-8", (number_format)(i % 2),
                              "motor.phases=%d; motor.rotor_poles=%d; control.method=%s; "
                              "reference.torque=%g; load.speed_rpm=%g; run.seconds=0.05; "
                              "report.settle_time=0.01",
                              machine[0], machine[1], drives[i / 2 % 3], torque, rpm);
        assert_near(trace_figure(run, "mean_torque"), torque, 0.02);
        trace_free(run);
    }
}

TEST(a_two_phase_machine_holds_its_speed)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("srm-12-8", format,
                              "motor.phases=2; motor.rotor_poles=6; control.method=angle_speed; "
                              "reference.speed=60; load.torque=0.1; load.initial_angle=-15 deg; "
                              "run.seconds=0.4; report.settle_time=0.3");
        assert_near(trace_figure(run, "mean_speed"), 60, 0.3);
        trace_free(run);
    }
}

TEST(releasing_the_torque_at_speed_does_not_brake)
{
    static const char *const methods[] = {"angle", "sharing", "predictive"};
    for (size_t i = 0; i < 2 * LENGTH(methods); i++) {
        trace *run = simulate("srm-12-8", (number_format)(i % 2),
                              "control.method=%s; load.speed_rpm=1500; run.seconds=0.03; "
                              "reference.torque=0 1 0.02 1 0.02 0",
                              methods[i / 2]);
        assert_at_least(trace_mean(run, "torque", 0.01, 0.02), 0.3);
        assert_at_least(trace_min(run, "torque", 0.02, 0.03), -0.1);
        assert_near(trace_mean(run, "torque", 0.023, 0.03), 0, 1e-9);
        trace_free(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_converter_follows_the_closed_form_of_its_circuit),
        cmocka_unit_test(the_machine_conserves_energy),
        cmocka_unit_test(an_early_turn_off_avoids_negative_torque),
        cmocka_unit_test(angle_control_is_alike_in_both_directions),
        cmocka_unit_test(at_speed_single_pulses_with_advance_keep_the_torque_up),
        cmocka_unit_test(speed_control_carries_on_into_single_pulses),
        cmocka_unit_test(soft_chopping_switches_less_often_than_hard),
        cmocka_unit_test(an_unregulated_capacitor_reaches_the_published_peaks),
        cmocka_unit_test(every_converter_gives_the_torque_of_the_half_bridge),
        cmocka_unit_test(a_c_dump_capacitor_stays_within_its_limit),
        cmocka_unit_test(any_number_of_phases_and_poles_gives_the_commanded_torque),
        cmocka_unit_test(a_two_phase_machine_holds_its_speed),
        cmocka_unit_test(releasing_the_torque_at_speed_does_not_brake),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
