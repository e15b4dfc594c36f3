/* The keys that mean the same everywhere, given by --set on top of each built-in scenario. */
#include "scenario/builtin.h"
#include "support/check.h"
#include "support/scenario.h"

/* The first scenario from `b` on, or NULL. */
static const builtin *scenario_from(const builtin *b)
{
    while (b->name && b->kind != BUILTIN_SCENARIO) {
        b++;
    }
    return b->name ? b : NULL;
}

TEST(a_dynamometer_a_torque_and_a_short_run_hold_in_each_scenario)
{
    for (const builtin *b = scenario_from(builtins); b; b = scenario_from(b + 1)) {
        trace *run = simulate(b->name, FORMAT_FLOAT,
                              "run.seconds=0.06; load.speed_rpm=-200; reference.torque=0.75");
        assert_near(trace_now(run, "t"), 0.06, 2e-4);
        assert_near(trace_figure(run, "mean_speed"), -200 * TEST_PI / 30, 1e-6);
        assert_near(trace_figure(run, "final_speed"), -200 * TEST_PI / 30, 1e-6);
        assert_near(trace_now(run, "torque_ref"), 0.75, 1e-6);
        assert_at_least(trace_figure(run, "torque_peak_to_peak"), 0);
        assert_near(trace_min(run, "enabled", 0.001, 1), 1, 0);
        trace_free(run);
    }
}

/* Newton's law, from the columns of the run. */
TEST(a_speed_a_load_and_an_inertia_act_on_a_free_shaft_in_each_scenario)
{
    for (const builtin *b = scenario_from(builtins); b; b = scenario_from(b + 1)) {
        trace *run = simulate_with(&(simulation){
            b->name, .fine = true,
            .set = "run.seconds=0.015; reference.speed=20; load.torque=0.5; plant.inertia=0.4;"
                   "plant.viscous_friction=0; plant.coulomb_friction=0"});
        const double *t = trace_column(run, "t"), *torque = trace_column(run, "torque");
        double impulse = 0;
        for (size_t i = 1; i < trace_rows(run); i++) {
            impulse += ((torque[i] + torque[i - 1]) / 2 - 0.5) * (t[i] - t[i - 1]);
        }
        assert_near(trace_now(run, "speed_ref"), 20, 0);
        assert_near(trace_at(run, "load_torque", 0), 0.5, 0);
        assert_near(0.4 * (trace_now(run, "speed") - trace_at(run, "speed", 0)), impulse,
                    0.002 * fabs(impulse));
        trace_free(run);
    }
}

TEST(a_speed_reference_takes_over_from_a_dynamometer_and_a_current_reference)
{
    static const char *const names[] = {"ipm-weakening", "synrm-saturated", "srm-tsf",
                                        "srm-converters"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        trace *run = simulate(names[i], FORMAT_FIXED, "reference.speed=20; run.seconds=0.4");
        assert_near(trace_mean(run, "speed", 0.35, 0.4), 20, 0.4);
        assert_true(trace_remarked(run, "dynamometer is left off"));
        trace_free(run);
    }
}

TEST(a_torque_reference_takes_over_from_angle_control)
{
    static const char *const names[] = {"srm-angle", "srm-converters", "srm-6-4"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        trace *run = simulate(names[i], FORMAT_FLOAT,
                              "reference.torque=0.75; load.speed_rpm=200; run.seconds=0.1");
        assert_near(trace_figure(run, "mean_torque"), 0.75, 0.05 * 0.75);
        trace_free(run);
    }
}

TEST(a_load_keeps_its_step_unless_it_has_times_of_its_own)
{
    trace *run = simulate("srm-speed-smc", FORMAT_FLOAT, "load.torque=3; run.seconds=0.03");
    assert_near(trace_max(run, "load_torque", 0, 0.0199), 0, 0);
    assert_near(trace_min(run, "load_torque", 0.0201, 1), 3, 0);
    trace_free(run);
    run = simulate("srm-speed-smc", FORMAT_FLOAT, "load.torque=0 0 0.02 4; run.seconds=0.03");
    assert_near(trace_at(run, "load_torque", 0.01), 2, 0.01);
    trace_free(run);
}

TEST(what_a_dynamometer_hides_earns_a_warning)
{
    trace *run = simulate("synrm-speed", FORMAT_FLOAT,
                          "load.speed_rpm=9; load.torque=1; plant.inertia=1; run.seconds=0.01");
    assert_true(trace_remarked(run, "load.torque: has no effect"));
    assert_true(trace_remarked(run, "plant.inertia: has no effect"));
    assert_true(trace_remarked(run, "cannot follow the reference"));
    trace_free(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dynamometer_a_torque_and_a_short_run_hold_in_each_scenario),
        cmocka_unit_test(a_speed_a_load_and_an_inertia_act_on_a_free_shaft_in_each_scenario),
        cmocka_unit_test(a_speed_reference_takes_over_from_a_dynamometer_and_a_current_reference),
        cmocka_unit_test(a_torque_reference_takes_over_from_angle_control),
        cmocka_unit_test(a_load_keeps_its_step_unless_it_has_times_of_its_own),
        cmocka_unit_test(what_a_dynamometer_hides_earns_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
