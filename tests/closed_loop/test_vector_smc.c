#include "ac/switch_counts.h"
#include "support/check.h"
#include "support/scenario.h"

/* The limit is 30 A, and a sample can add up to 2 A. */
#define PEAK_CURRENT 32

TEST(switchings_are_counted_by_legs)
{
    const unsigned legs[] = {0, 1, 1, 3, 7, 7, 4, 3, 0};
    switch_counts counts = {0};
    for (size_t k = 1; k < LENGTH(legs); k++) {
        switch_counts_add(&counts, legs[k - 1], legs[k]);
    }
    const switch_counts expected = {.k0 = 2, .k1 = 3, .k2 = 2, .k3 = 1, .kt = 10};
    assert_memory_equal(&counts, &expected, sizeof counts);
}

TEST(switching_is_within_12_percent_of_both_published_tables)
{
    const struct {
        const char *name;
        double start, steady;
    } tables[] = {{"pmsm-vector-max", 4232, 4225},
                  {"pmsm-vector-min", 1828, 2404},
                  {"pmsm-vector-comb", 2333, 2291}};
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        double under_way[3];
        for (size_t k = 0; k < LENGTH(tables); k++) {
            trace *run = simulate(tables[k].name, format, NULL);
            assert_near(trace_figure(run, "kt_start") / tables[k].start, 1, 0.12);
            assert_near(trace_figure(run, "kt_steady") / tables[k].steady, 1, 0.12);
            assert_at_most(trace_figure(run, "peak_current"), PEAK_CURRENT);
            assert_near(trace_now(run, "speed"), 157, 1.6);
            under_way[k] = trace_at(run, "speed", 0.02);
            trace_free(run);
        }
        assert_near(under_way[2] / under_way[0], 1, 0.02);
        assert_at_most(under_way[1] / under_way[0], 0.8);
    }
}

TEST(with_an_observer_and_a_delay_it_follows_the_ideal_start_and_takes_a_load)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *ideal = simulate("pmsm-vector-comb", format, NULL);
        trace *run = simulate("pmsm-vector-observed", format, NULL);
        assert_at_most(trace_gap(run, "speed", ideal, "speed", 0, 0.149), 0.02 * 157);
        assert_at_most(trace_figure(run, "peak_current"), PEAK_CURRENT);
        assert_near(trace_mean(run, "speed", 0.25, 0.3), 157, 0.5);
        assert_near(trace_mean(run, "load_est", 0.25, 0.3), 1.5 * 9.554, 0.2);
        trace_free(ideal);
        trace_free(run);
    }
}

TEST(torque_and_position_modes_reach_their_targets)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        simulation request = {"pmsm-vector-observed", format, .case_name = "Torque mode"};
        trace *run = simulate_with(&request);
        assert_near(trace_mean(run, "torque", 0.005, 0.0195), 15, 0.5);
        assert_near(trace_mean(run, "torque", 0.023, 0.04), -15, 0.5);
        trace_free(run);

        request.case_name = "Position mode";
        run = simulate_with(&request);
        assert_at_most(trace_max(run, "position", 0, 0.3), 1.01);
        assert_near(trace_at(run, "position", 0.149), 1, 0.01);
        assert_near(trace_now(run, "position"), 1, 0.01);
        trace_free(run);
    }
}

TEST(weakening_keeps_the_floor_and_the_current_limit_also_in_braking)
{
    const struct {
        const char *name;
        double least_id;
    } cases[] = {{NULL, -17.5},
                 {"Magnet 10 % stronger than believed", -18},
                 {"Ld 20 % lower than believed", -18},
                 {"Lq 20 % higher than believed", -20}};
    for (size_t k = 0; k < 2 * LENGTH(cases); k++) {
        trace *run = simulate_with(&(simulation){.name = "pmsm-vector-weakening",
                                                 .format = k % 2 ? FORMAT_FIXED : FORMAT_FLOAT,
                                                 .case_name = cases[k / 2].name});
        /* With no weakening, the magnet alone would take all the voltage at 227 rad/s. */
        assert_at_least(trace_at(run, "speed", 0.35), 1.5 * 227);
        assert_near(trace_mean(run, "id", 0.3, 0.35), -15, 0.5);
        assert_at_least(trace_figure(run, "min_id"), cases[k / 2].least_id);
        assert_at_most(trace_figure(run, "peak_current"), PEAK_CURRENT);
        assert_near(trace_now(run, "speed"), 250, 2.5);
        trace_free(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(switchings_are_counted_by_legs),
        cmocka_unit_test(switching_is_within_12_percent_of_both_published_tables),
        cmocka_unit_test(with_an_observer_and_a_delay_it_follows_the_ideal_start_and_takes_a_load),
        cmocka_unit_test(torque_and_position_modes_reach_their_targets),
        cmocka_unit_test(weakening_keeps_the_floor_and_the_current_limit_also_in_braking),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
