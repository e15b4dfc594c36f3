/* The measured 8/6 machine under torque sharing and under predictive control. Published figures
 * are from S. Wang's thesis, and stand in the cases of srm-tsf. */
#include <stdio.h>

#include "support/check.h"
#include "support/scenario.h"

static const int commands[] = {-7, -4, -2, -1, 1, 2, 4, 7};

typedef struct {
    double mean, ripple, peak_current, switching_rate;
} figures;

static figures run_at(const char *name, number_format format, int rpm, double torque,
                      const char *set)
{
    trace *run =
        simulate(name, format, "load.speed_rpm=%d; reference.torque=%g; %s", rpm, torque, set);
    const figures out = {trace_figure(run, "mean_torque"), trace_figure(run, "torque_ripple"),
                         trace_figure(run, "peak_current"), trace_figure(run, "switching_rate")};
    trace_free(run);
    return out;
}

static void expect_published(const char *case_name, const char *figure, double tolerance)
{
    for (int format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate_with(&(simulation){
            .name = "srm-tsf", .format = (number_format)format, .case_name = case_name});
        const double published = trace_published(run, figure);
        assert_near(trace_figure(run, figure), published, tolerance * fabs(published));
        trace_free(run);
    }
}

TEST(sharing_gives_the_published_mean_torques)
{
    const int speeds[] = {150, 500, 1000};
    for (size_t n = 0; n < LENGTH(speeds) * LENGTH(commands); n++) {
        const int rpm = speeds[n / LENGTH(commands)];
        const int torque = commands[n % LENGTH(commands)];
        char name[64];
        snprintf(name, sizeof name, "%d rpm, %d N·m", rpm, torque);
        expect_published(rpm == 150 && torque == 4 ? NULL : name, "mean_torque",
                         rpm < 1000 ? 0.05 : 0.15);
    }
}

TEST(sharing_gives_the_published_locked_rotor_ripples)
{
    const char *cases[] = {"Locked, 2.5 kHz, 81 V", "Locked, 10 kHz, 81 V", "Locked, 10 kHz, 28 V"};
    for (size_t n = 0; n < LENGTH(cases); n++) {
        expect_published(cases[n], "current_swing", 0.2);
        expect_published(cases[n], "torque_swing", 0.2);
    }
}

TEST(every_shape_gives_the_torque)
{
    const char *shapes[] = {"sharing.shape=linear", "sharing.shape=cubic",
                            "sharing.shape=exponential"};
    for (size_t n = 0; n < 2 * LENGTH(shapes); n++) {
        assert_near(run_at("srm-tsf", (number_format)(n % 2), 150, 4, shapes[n / 2]).mean, 4, 0.12);
    }
}

TEST(soft_chopping_switches_less_motoring_and_generating)
{
    for (int n = 0; n < 4; n++) {
        const int torque = n & 2 ? -4 : 4;
        const figures hard = run_at("srm-tsf", (number_format)(n & 1), 150, torque, "");
        const figures soft = run_at("srm-tsf", (number_format)(n & 1), 150, torque,
                                    "control.chopping=soft; control.outer_band=0.7");
        assert_at_most(soft.switching_rate, 0.6 * hard.switching_rate);
        assert_near(soft.mean, torque, 0.12);
    }
}

TEST(predictive_has_a_quarter_of_the_ripple_and_the_right_mean)
{
    for (size_t n = 0; n < 4 * LENGTH(commands); n++) {
        const number_format format = (number_format)(n & 1);
        const int rpm = n & 2 ? 500 : 150;
        const int torque = commands[n / 4];
        const figures predictive = run_at("srm-predictive", format, rpm, torque, "");
        assert_at_most(predictive.ripple, run_at("srm-tsf", format, rpm, torque, "").ripple / 4);
        assert_near(predictive.mean / torque, 1, 0.015);
    }
}

TEST(predictive_still_beats_hysteresis_with_a_wrong_map_or_12_bit_currents)
{
    const char *faults[] = {"motor.flux_scale=1.2; plant.flux_scale=1",
                            "motor.flux_scale=0.8; plant.flux_scale=1", "sensors.adc_bits=12"};
    for (size_t n = 0; n < 2 * LENGTH(commands); n++) {
        const int rpm = n & 1 ? 500 : 150;
        const int torque = commands[n / 2];
        const double hysteresis = run_at("srm-tsf", FORMAT_FLOAT, rpm, torque, "").ripple;
        for (size_t k = 0; k < LENGTH(faults); k++) {
            const figures out =
                run_at("srm-predictive", (number_format)(n / 2 % 2), rpm, torque, faults[k]);
            assert_at_most(out.ripple, hysteresis / 3);
            assert_near(out.mean / torque, 1, 0.04);
        }
    }
}

TEST(predictive_in_fixed_point_follows_float)
{
    trace *exact = simulate("srm-predictive", FORMAT_FLOAT, NULL);
    trace *fixed = simulate("srm-predictive", FORMAT_FIXED, NULL);
    assert_at_most(trace_gap(exact, "i1", fixed, "i1", 0, 0.09), 0.01 * 18);
    assert_at_most(trace_gap(exact, "torque", fixed, "torque", 0, 0.09), 0.01 * 4);
    trace_free(exact);
    trace_free(fixed);
}

/* At the least dψ/di of the data, the bus drives the current up by 81 V * 100 µs / 3.5 mH = 2.3 A
 * in a sample. PWM ripple reaches at most an eighth of that above the sampled current. */
TEST(a_command_beyond_the_map_keeps_the_current_limit)
{
    for (int n = 0; n < 8; n++) {
        const number_format format = (number_format)(n & 1);
        const double torque = n & 2 ? -30 : 30;
        const double limit = n & 4 ? 10 : 18;
        const char *set = n & 4 ? "control.current_limit=10" : "";
        assert_between(run_at("srm-tsf", format, 150, torque, set).peak_current, limit,
                       limit + 2.3);
        assert_near(run_at("srm-predictive", format, 150, torque, set).peak_current, limit,
                    2.3 / 8);
    }
}

TEST(nameplate_machines_of_every_build_give_their_torque)
{
    const int machines[][2] = {{3, 4}, {3, 8}, {5, 8}, {6, 10}};
    for (size_t n = 0; n < 4 * LENGTH(machines); n++) {
        const int *machine = machines[n / 4];
        const double torque = (n & 2 ? -0.4 : 0.4) * machine[1];
        char set[400];
        snprintf(set, sizeof set,
                 "motor.phases=%d; motor.rotor_poles=%d; motor.inductance_map=; motor.torque_map=;"
                 "motor.aligned_inductance=0.04; motor.unaligned_inductance=0.005;"
                 "motor.saturation_current=6; sharing.turn_on_deg=; sharing.overlap_deg=",
                 machine[0], machine[1]);
        const figures hysteresis = run_at("srm-tsf", (number_format)(n & 1), 150, torque, set);
        const figures predictive =
            run_at("srm-predictive", (number_format)(n & 1), 150, torque, set);
        assert_near(hysteresis.mean, torque, 0.05 * fabs(torque));
        assert_near(predictive.mean, torque, 0.015 * fabs(torque));
        assert_at_most(predictive.ripple, hysteresis.ripple / 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sharing_gives_the_published_mean_torques),
        cmocka_unit_test(sharing_gives_the_published_locked_rotor_ripples),
        cmocka_unit_test(every_shape_gives_the_torque),
        cmocka_unit_test(soft_chopping_switches_less_motoring_and_generating),
        cmocka_unit_test(predictive_has_a_quarter_of_the_ripple_and_the_right_mean),
        cmocka_unit_test(predictive_still_beats_hysteresis_with_a_wrong_map_or_12_bit_currents),
        cmocka_unit_test(predictive_in_fixed_point_follows_float),
        cmocka_unit_test(a_command_beyond_the_map_keeps_the_current_limit),
        cmocka_unit_test(nameplate_machines_of_every_build_give_their_torque),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
