#include "ac/ripple_figures.h"
#include "support/check.h"
#include "support/scenario.h"

TEST(the_figures_find_one_harmonic_beside_a_large_mean)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        ripple_figures f = {0};
        assert_true(isnan(ripple_figures_amplitude(&f)));
        for (int k = 0; k < 777; k++) {
            const double angle = 1 + sign * 0.031 * k;
            ripple_figures_add(&f, fmod(angle, 2 * TEST_PI),
                               100 + 2 * sin(angle + 0.4) + 0.5 * cos(2 * angle));
        }
        assert_near(ripple_figures_amplitude(&f), 2, 1e-3);
        assert_near(ripple_figures_mean(&f), 100, 1e-3);
    }
}

TEST(the_machine_gives_the_three_published_amplitudes)
{
    const struct {
        const char *name;
        double amplitude;
    } cases[] = {{NULL, 10.19}, {"id alone", 8.89}, {"iq alone", 0.85}};
    for (size_t k = 0; k < 2 * LENGTH(cases); k++) {
        trace *run = simulate_with(&(simulation){.name = "synrm-ripple",
                                                 .format = k % 2 ? FORMAT_FIXED : FORMAT_FLOAT,
                                                 .case_name = cases[k / 2].name});
        assert_near(trace_figure(run, "ripple_amplitude") / cases[k / 2].amplitude, 1, 0.05);
        trace_free(run);
    }
}

/* Peak to peak, so that every harmonic and all noise count. */
static void assert_cut(const char *set, double factor)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *plain = simulate("synrm-ripple", format, "%s", set);
        trace *with = simulate("synrm-ripple-compensated", format, "%s", set);
        assert_at_least(trace_figure(plain, "torque_peak_to_peak") /
                            trace_figure(with, "torque_peak_to_peak"),
                        factor);
        assert_near(trace_figure(with, "mean_torque") / trace_figure(plain, "mean_torque"), 1,
                    0.01);
        assert_at_most(trace_gap(with, "id_ref", plain, "id_ref", 0, 0.6), 0);
        trace_free(plain);
        trace_free(with);
    }
}

TEST(compensation_cuts_the_ripple_tenfold_at_60_rpm_and_threefold_at_300)
{
    assert_cut("load.speed_rpm=60", 10);
    assert_cut("load.speed_rpm=300", 3);
    assert_cut("load.speed_rpm=-300", 3);
}

TEST(compensation_does_no_harm_where_voltage_or_sample_rate_runs_short)
{
    assert_cut("load.speed_rpm=700", 1);
    assert_cut("load.speed_rpm=850", 0.98);
    assert_cut("load.speed_rpm=1000", 0.98);
    assert_cut("load.speed_rpm=300; control.sample_rate=2000", 0.98);
    assert_cut("load.speed_rpm=300; control.sample_rate=1500", 0.98);
}

TEST(the_reference_stays_within_the_current_limit)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("synrm-ripple-compensated", format, "reference.iq=27");
        assert_between(hypot(16.44, trace_max(run, "iq_ref", 0, 0.6)), 32.2, 32.47);
        trace_free(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_figures_find_one_harmonic_beside_a_large_mean),
        cmocka_unit_test(the_machine_gives_the_three_published_amplitudes),
        cmocka_unit_test(compensation_cuts_the_ripple_tenfold_at_60_rpm_and_threefold_at_300),
        cmocka_unit_test(compensation_does_no_harm_where_voltage_or_sample_rate_runs_short),
        cmocka_unit_test(the_reference_stays_within_the_current_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
