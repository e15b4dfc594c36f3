#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/sandbox.h"
#include "io/ini.h"
#include "support/scenario.h"

#define COIL "[motor]\ntype = coil\nresistance = 2\n"

static double figure_of(const char *name, const char *set, const char *figure)
{
    trace *run = simulate(name, FORMAT_FLOAT, "%s", set);
    double value = trace_figure(run, figure);
    trace_free(run);
    return value;
}

TEST(every_spelling_gives_the_same_run)
{
    static const char *const files[] = {
        "[motor]\ntype = coil\nresistance = 2.5\n[supply]\nvoltage = -20\n",
        "\xEF\xBB\xBF[ Supply ] ; "
        "first\r\n\r\n\tVOLTAGE\t=\t−20\r\n[MOTOR]\r\nResistance=2,5\r\nTYPE=Coil",
        "My motor: bench 2\r[motor]\rtype: \"coil\"\rresistance: 2.5 # cold\r[supply]\rvoltage: "
        "-2e1 V",
        "motor.type = choke\nmotor.resistance = 2500 mΩ\nsupply.voltage = 20\nsupply.reversed = "
        "ON\n",
        "[motor]\ntype = coil\n; C:\\maps\\\nresistance =\xC2\xA0\\\n  2.5 ohm\n[supply]\nvoltage "
        "= -20\n",
    };
    for (size_t i = 0; i < LENGTH(files); i++) {
        assert_near(figure_of(write_file("a.ini", files[i]), "", "final"), -8, 1e-8);
    }
}

TEST(mistakes_name_file_line_key_and_cause)
{
    static const char *const cases[][2] = {
        {COIL "inductanse = 1\n",
         "a.ini:4: motor.inductanse: unknown key; the nearest is motor.inductance"},
        {COIL "voltage = 1\n", "the nearest is supply.voltage"},
        {COIL "r = 1\n", "the nearest is motor.resistance"},
        {COIL "[plnt]\nturns = 1\n",
         "a.ini:5: plnt.turns: unknown key; the nearest is plant.turns"},
        {"[motor]\ntyp = coil\n", "a.ini:2: motor.typ: unknown key; the nearest is motor.type"},
        {COIL "phases = 3\n", "a.ini:4: motor.phases: applies only where motor.type is other"},
        {COIL "[run]\n[motor]\nRESISTANCE = 2\n", "a.ini:6: motor.resistance: repeated; line 3"},
        {COIL "inductance = 0\n",
         "a.ini:4: motor.inductance: expected a number above 0, in H, found '0'"},
        {COIL "inductance = nan\n", "found 'nan'"},
        {COIL "inductance = 0x10\n", "found '0x10'"},
        {COIL "inductance = 5 mA\n", "found '5 mA'"},
        {COIL "inductance = 1 000\n", "found '1 000'"},
        {COIL "inductance = 1e31\n", "past the limit"},
        {COIL "inductance = 1,500\n", "a.ini:4: motor.inductance: '1,500' is ambiguous"},
        {COIL "inductance = 1 µH\n", "a.ini:4: motor.inductance: too small for the sample time"},
        {COIL "[plant]\ninductance = 1e-6\n", "a.ini:5: plant.inductance: too small"},
        {COIL "turns = 2.5\n", "expected a whole number from 1 to 1000"},
        {COIL "[plant]\ntype = other\n", "plant.type: expected coil or choke"},
        {COIL "[supply]\nkind = mains\n", "expected battery or lab-supply, found 'mains'"},
        {COIL "[supply]\nreversed = maybe\n", "expected yes or no"},
        {COIL "flux_map = none.csv\n", "a.ini:4: motor.flux_map: cannot read none.csv"},
        {COIL "[run]\nseconds = 1e-5\n", "a.ini:5: run.seconds: 1e-05 s is 0.01 samples"},
        {COIL "[run]\nseconds = 1e7\n", "at most 1000000"},
        {COIL "turns 5\n", "a.ini:4: expected 'key = value'"},
        {COIL "[run\n", "a.ini:4: expected a heading"},
        {COIL "[scenario]\nformat = 2\nnew = 1\n",
         "a.ini:5: scenario.format: this program reads format 1"},
        {COIL "[scenario]\nextends = a.ini\n", "in a circle"},
        {COIL "[scenario]\nextends = smal-coil\n", "the nearest is small-coil"},
        {COIL "[scenario]\nfigures = finall\n",
         "a.ini:5: scenario.figures: this run has no figure"},
        {COIL "[published]\nfinall = 5\n",
         "a.ini:5: published: this run has no figure 'finall'; the nearest is final"},
        {COIL "[published]\nfinal = 5 within 3\n", "a.ini:5: published.final: expected a figure"},
        {COIL "[case]\n", "a.ini:4: a case needs a name"},
        {COIL "[case a]\n[case A]\n", "a.ini:5: [case A] is repeated"},
        {COIL "[case a]\nshow = all\n", "expected table, overlay or plots"},
        {COIL "[case a]\nsupply.volts = 1\n", "a.ini:5: supply.volts: unknown key"},
        {"[motor]\ntype = coil\n", "a.ini: motor.resistance: missing; expected a number above 0"},
        {"[motor]\ntype = dc\n", "a.ini:2: motor.type: expected coil, choke or other, found 'dc'"},
        {"", "a.ini: motor.type: missing"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        write_file("a.ini", cases[i][0]);
        assert_fails("run a.ini", cases[i][1]);
    }
}

TEST(the_plant_follows_the_motor_until_it_is_given)
{
    assert_near(figure_of("step", "motor.resistance=4", "final"), 2.5, 1e-6);
    assert_near(figure_of("step", "plant.resistance=4", "final"), 2.5, 1e-6);
    assert_near(figure_of("step", "plant.resistance=4", "believed"), 2, 0);
    assert_near(figure_of("step", "", "turns"), 10, 0);
    assert_near(figure_of("step", "motor.turns=7; plant.turns=3; plant.turns=", "turns"), 7, 0);
    assert_near(figure_of("step", "supply.kind=Lab_Supply", "kind"), 1, 0);
    assert_refused("step", FORMAT_FLOAT, "motor.resistance=", "--set: motor.resistance: missing");
}

static const char *write_taps(const char *taps)
{
    char text[256];
    snprintf(text, sizeof text, COIL "[supply]\ntaps = %s\n", taps);
    return write_file("a.ini", text);
}

TEST(lists_take_any_separator_unless_it_is_ambiguous)
{
    static const char *const good[] = {"0.5 1.5 4",   "0.5, 1.5, 4 ; volts", "0.5,1.5,4",
                                       "0,5; 1,5; 4", "0,5 1,5 4",           "1,2,3",
                                       "1, 2, 3,",    "1 \\\n 2 3 # 4"};
    for (size_t i = 0; i < LENGTH(good); i++) {
        assert_near(figure_of(write_taps(good[i]), "", "tap_count"), 3, 0);
        assert_near(figure_of("a.ini", "", "tap_sum"), 6, 0);
    }
    static const char *const ambiguous[] = {"1,5", "0,5, 1,5", "1 ; 2 ; 3", "1,500 2,500"};
    for (size_t i = 0; i < LENGTH(ambiguous); i++) {
        assert_refused(write_taps(ambiguous[i]), FORMAT_FLOAT, NULL, "is ambiguous");
    }
    assert_near(figure_of(write_taps("1,5 kV"), "", "tap_sum"), 1500, 0);
    assert_refused(write_taps("1 2 kV"), FORMAT_FLOAT, NULL, "found 'kV'");
    assert_refused(write_taps("1,,2"), FORMAT_FLOAT, NULL, "expected a list of numbers");
    assert_refused(write_taps("1 2e4"), FORMAT_FLOAT, NULL, "to 10000, in V, found '2e4'");
}

TEST(files_are_found_beside_the_file_that_names_them)
{
    assert_int_equal(mkdir("one", 0777) + mkdir("one/two", 0777), 0);
    write_file("one/two/map.csv", "current/angle,0,30\n0,10,20\n5,30,40\n");
    write_file("one/two/base.ini", COIL "flux_map = map.csv\n");
    write_file("one/top.ini", "[scenario]\nextends = two\\base.ini\n");
    assert_near(figure_of("one/top.ini", "", "map_sum"), 100, 0);
    assert_near(figure_of("step", "motor.flux_map=one/two/map.csv", "map_sum"), 100, 0);

    trace *copied =
        simulate(write_file("copy.ini", COIL "flux_map = map.csv\n"), FORMAT_FLOAT, NULL);
    assert_near(trace_figure(copied, "map_sum"), 10, 0);
    assert_true(trace_remarked(copied, "the built-in one is used"));
    trace_free(copied);

    write_file("map.csv", "not the built-in map");
    trace *built_in = simulate_with(&(simulation){"step", .case_name = "Mapped"});
    assert_near(trace_figure(built_in, "map_sum"), 10, 0);
    assert_near(trace_published(built_in, "map_sum"), 9.5, 0);
    trace_free(built_in);
}

TEST(doubtful_input_earns_a_warning)
{
    write_file("a.ini", COIL "[scenario]\ntitle = 20 \xB5H\n[supply]\nunused = 1\nvoltage = 1\n");
    outcome o = salient("run a.ini");
    assert_contains(o.out, "20 µH");
    assert_contains(o.err, "warning: a.ini:5: not UTF-8, so read as Windows-1252");
    assert_contains(o.err, "warning: a.ini:7: supply.unused: has no effect");
    assert_int_equal(occurrences(o.err, "warning"), 2);
}

TEST(sizes_are_limited)
{
    assert_int_equal(truncate(write_file("big.ini", ""), INI_MAX_BYTES + 1), 0);
    assert_fails("run big.ini", "big.ini: larger than the limit of 1 MiB");
    assert_int_equal(truncate(write_file("big.csv", ""), CSV_MAX_BYTES + 1), 0);
    assert_fails("run step --set motor.flux_map=big.csv", "larger than the limit of 128 MiB");

    static char text[8 * (INI_MAX_ENTRIES + 2)];
    for (char *end = text; end < text + 8 * (INI_MAX_ENTRIES + 1L);) {
        end = stpcpy(end, "[motor]\n");
    }
    assert_refused(write_file("a.ini", text), FORMAT_FLOAT, NULL, "limit of 4096 keys");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_run),
        cmocka_unit_test(mistakes_name_file_line_key_and_cause),
        cmocka_unit_test(the_plant_follows_the_motor_until_it_is_given),
        cmocka_unit_test(lists_take_any_separator_unless_it_is_ambiguous),
        cmocka_unit_test(files_are_found_beside_the_file_that_names_them),
        cmocka_unit_test(doubtful_input_earns_a_warning),
        cmocka_unit_test(sizes_are_limited),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
