/* The commands with the real families: what `gen` says, and what a report shows. */
#include <stdio.h>
#include <string.h>

#include "host/sandbox.h"

TEST(gen_names_the_trip_levels_that_are_defaults)
{
    outcome o = salient("gen synrm-speed --set protection.overspeed=300 -o a.h");
    assert_contains(o.err,
                    "defaults: overcurrent 19.8 A, overvoltage 406.2 V, undervoltage 162.5 V;");
    assert_contains(read_file("a.h"), "Warning: these trip levels");
    assert_contains(read_file("a.h"), "gen synrm-speed --set protection.overspeed=300.");

    o = salient("gen srm-6-4 --set protection.overspeed=300 --set protection.overcurrent=20 --set "
                "protection.overvoltage=60 --set protection.undervoltage=30 -o a.h");
    assert_int_equal(o.status, 0);
    assert_string_equal(o.err, "");
    assert_lacks(read_file("a.h"), "Warning");
}

TEST(a_value_that_does_not_fit_is_named_with_one_that_does)
{
    static const char *const misfits[][3] = {
        {"synrm-speed", "control.current_ki", "0.001"},
        {"synrm-speed", "control.current_kp", "1e8"},
        {"servo-move", "motion.kp", "1e-6"},
        {"srm-angle", "angle.single_pulse_speed", "1e5"},
    };
    for (size_t i = 0; i < LENGTH(misfits); i++) {
        char command[200], expected[80];
        const char *const *m = misfits[i];
        double advice = 0;
        snprintf(command, sizeof command, "gen %s --fixed -o a.h --set %s=%s", m[0], m[1], m[2]);
        snprintf(expected, sizeof expected, "--set: %s: ", m[1]);
        assert_fails(command, expected);
        const char *message = salient(command).err;
        assert_contains(message, "does not fit fixed point");
        assert_int_equal(sscanf(strstr(message, " it to "), " it to %lf", &advice), 1);
        snprintf(command, sizeof command, "gen %s --fixed -o a.h --set %s=%g", m[0], m[1], advice);
        assert_int_equal(salient(command).status, 0);
    }
}

TEST(a_report_leads_with_its_figures_and_draws_nothing_constant)
{
    assert_int_equal(salient("run synrm-saturated --html a.html").status, 0);
    const char *page = read_file("a.html");
    const char *fold = strstr(page, "Other figures");
    assert_non_null(fold);
    assert_true(strstr(page, "Angle of the mean current") < fold);
    assert_true(strstr(page, "Final speed") > fold);
    assert_lacks(page, "aria-label=\"Speed\"");
    assert_lacks(page, "aria-label=\"Mode");
    assert_lacks(page, ">load_torque<");
    assert_lacks(page, "Published");
    assert_contains(page, ">torque, Twice rated current<");
    assert_contains(page, ">Twice rated current</text>");
}

TEST(the_list_starts_with_the_main_scenario)
{
    assert_memory_equal(salient("list").out, "synrm-speed ", strlen("synrm-speed "));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gen_names_the_trip_levels_that_are_defaults),
        cmocka_unit_test(a_value_that_does_not_fit_is_named_with_one_that_does),
        cmocka_unit_test(a_report_leads_with_its_figures_and_draws_nothing_constant),
        cmocka_unit_test(the_list_starts_with_the_main_scenario),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
