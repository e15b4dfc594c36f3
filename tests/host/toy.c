/* A family whose results are known in closed form: a winding that takes a voltage step,
 * i = (V/R)·(1 − e^(−t·R/L)). It defines `families` and `builtins`, so the linker leaves out the
 * generated ones. */
#include <math.h>
#include <salient/core/table.h>

#include "io/grid.h"
#include "scenario/builtin.h"
#include "scenario/family.h"

#define SAMPLE_TIME 1e-3
#define STEPS 4

static const key_spec coil_specs[] = {
    {"motor.resistance", KEY_NUMBER, "Ω", "(0, 1e4]", KEY_REQUIRED, "Of the winding."},
    {"motor.inductance", KEY_NUMBER, "H", "(0, inf)", "0.1", "Of the winding."},
    {"motor.turns", KEY_INTEGER, "", "[1, 1000]", "10", "Reported as a figure."},
    {"motor.flux_map", KEY_FILE, "", "", NULL, "Its sum is a figure."},
    {"plant.spike", KEY_NUMBER, "s", "[0, inf)", NULL, "One sample of 1000 A."},
    {"plant.diverge", KEY_NUMBER, "s", "[0, inf)", NULL, "NaN from then on."},
    {"supply.voltage", KEY_NUMBER, "V", "", "10", "The step."},
    {"supply.reversed", KEY_BOOL, "", "", "no", "Flips the step."},
    {"supply.kind", KEY_CHOICE, "", "battery|lab-supply", "battery", "Reported as a figure."},
    {"supply.taps", KEY_LIST, "V", "[-1e4, 1e4]", NULL, "Their count and sum are figures."},
    {"supply.unused", KEY_NUMBER, "", "", NULL, "Never read."},
};
static const key_table coil_keys = KEY_TABLE("Coil", coil_specs);

static const key_spec other_specs[] = {{"motor.phases", KEY_INTEGER, "", "[2, 6]", "3", "Unused."}};
static const key_table other_keys = KEY_TABLE("Other", other_specs);

static bool read_map(settings *s, const char *key, grid *map)
{
    const csv *table = settings_csv(s, key);
    return table && grid_read(table, (csv_field){"current|i", "A"}, (csv_field){"angle", "deg"},
                              (csv_field){"flux|psi", "Vs"}, map);
}

static double sum(const double *values, size_t count)
{
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        total += values[i];
    }
    return total;
}

static bool report_settings(settings *s, recorder *rec)
{
    size_t count = 0;
    const double *taps = settings_list(s, "supply.taps", &count);
    recorder_figure(rec, "believed", "R", "Ω", settings_number(s, "motor.resistance"));
    recorder_figure(rec, "inductance", "L", "H", settings_number(s, "plant.inductance"));
    recorder_figure(rec, "turns", "Turns", "", (double)settings_integer(s, "plant.turns"));
    recorder_figure(rec, "kind", "Kind", "", settings_choice(s, "supply.kind"));
    recorder_figure(rec, "tap_count", "Taps", "", (double)count);
    recorder_figure(rec, "tap_sum", "Sum of taps", "V", sum(taps, count));
    if (settings_has(s, "plant.flux_map")) {
        grid map;
        if (!read_map(s, "plant.flux_map", &map)) {
            return false;
        }
        recorder_figure(rec, "map_sum", "Sum of map", "Vs", sum(map.value, map.nx * map.ny));
    }
    return true;
}

static bool run(settings *s, number_format format, recorder *rec)
{
    double resistance = settings_number(s, "plant.resistance");
    double rate = resistance / settings_number(s, "plant.inductance");
    double voltage =
        settings_number(s, "supply.voltage") * (settings_bool(s, "supply.reversed") ? -1 : 1);
    double spike = settings_number_or(s, "plant.spike", -1);
    double diverge = settings_number_or(s, "plant.diverge", INFINITY);
    if (rate * SAMPLE_TIME > 1) {
        return settings_fail(s, "plant.inductance", "too small for the sample time");
    }

    double current = 0, final = voltage / resistance, slope = 0;
    recorder_channel(rec, "current", "A", &current);
    recorder_channel(rec, "current_ref", "A", &final);
    recorder_channel(rec, "slope", "A/s", &slope);
    recorder_plot(rec, &(plot_spec){"Current", "current absent current_ref", .compare = true});
    recorder_plot(rec, &(plot_spec){"Zoom", "current", .from = 0.01, .to = 0.02, .fine = true});
    recorder_plot(rec, &(plot_spec){"Nothing", .y = "absent"});
    plot *plane = recorder_plot(rec, &(plot_spec){"Plane", "slope", .x = "current"});
    plot_curve(plane, "Limit", (const double[]){0, 1, NAN, 2}, (const double[]){1, 0, 0, 2}, 4);
    plot_level(plane, "Zero", 0);

    long samples = recorder_start(rec, SAMPLE_TIME);
    for (long k = 0; k < samples * STEPS; k++) {
        double t = (double)k * SAMPLE_TIME / STEPS;
        current = t >= diverge ? NAN : final * (1 - exp(-t * rate));
        current = format == FORMAT_FIXED ? round(current * 64) / 64 : current;
        current = fabs(t - spike) < SAMPLE_TIME / (2 * STEPS) ? 1000 : current;
        /* cppcheck-suppress unreadVariable ; the recorder reads it */
        slope = rate * (final - current);
        if (k % STEPS == 0 && !recorder_row(rec, t)) {
            return false;
        }
        recorder_fine_row(rec, t);
    }
    recorder_figure(rec, "final", "Final current", "A", current);
    return samples > 0 && report_settings(s, rec);
}

static bool gen(settings *s, number_format format, header *out)
{
    float *values = ARENA_NEW(settings_arena(s), float, 2);
    values[1] =
        (float)(settings_number(s, "supply.voltage") / settings_number(s, "motor.resistance"));
    const sal_table_config table = {.values = values, .x = {0, 1, 2}};
    header_integer(out, "turns", -settings_integer(s, "motor.turns"), "Negated.");
    header_float(out, "inductance", settings_number(s, "motor.inductance"), NULL);
    HEADER_STRUCT(out, "table", sal_table_config, &table, "Current against duty.");
    if (format == FORMAT_FIXED) {
        settings_warn(s, "a coil has no fixed point");
    }
    return true;
}

static const family coil = {"Coils", "coil|choke", (const key_table *const[]){&coil_keys, NULL},
                            run, gen};
static const family other = {"Others", "other", (const key_table *const[]){&other_keys, NULL}, NULL,
                             NULL};
const family *const families[] = {&coil, &other, NULL};

#define FILE_OF(text) (const unsigned char *)(text), sizeof(text) - 1

static const char machine[] = "[scenario]\ntitle = Not inherited\n"
                              "[motor]\ntype = coil\nresistance = 2\n"
                              "[published]\nturns = 99\n[case Not inherited]\n";
static const char step[] = "[scenario]\nextends = small-coil\ntitle = A step\n"
                           "description = Ten volts.\nfigures = final, turns\n"
                           "[run]\nseconds = 1\n"
                           "[published]\nsource = Ohm 1827\nfinal = 5.01 within 1 %\n"
                           "[case Twice]\nshow = overlay\nsupply.voltage = 20\n"
                           "published.final = at most 9 from A ceiling\n"
                           "[case Mapped]\nshow = plots\nmotor.flux_map = map.csv\n"
                           "published.map_sum = at least 9.5\n";
static const char flux_map[] = "current/angle,0,30\n0,1,2\n5,3,4\n";

const builtin builtins[] = {{BUILTIN_SCENARIO, "step", FILE_OF(step)},
                            {BUILTIN_MACHINE, "small-coil", FILE_OF(machine)},
                            {BUILTIN_DATA, "map.csv", FILE_OF(flux_map)},
                            {.name = NULL}};
