#include "drive/setup.h"

#include <math.h>

#include "motion/units.h"

static const key_spec drive[] = {
    {"control.sample_rate", KEY_NUMBER, "Hz", "[100, 1e6]", "10000", "Of control and of the PWM."},
    {"control.delay", KEY_INTEGER, "samples", "[0, 1]", "1",
     "From a sample until its output acts."},
    {"control.current_limit", KEY_NUMBER, "A", "(0, 1e5]", KEY_REQUIRED,
     "The greatest current reference, peak."},
    {"control.align", KEY_BOOL, "", "", "false", "Start by finding the encoder offset."},
    {"inverter.bus_voltage", KEY_NUMBER, "V", "(0, 1e5]", KEY_REQUIRED, "Of the DC supply."},
};
const key_table drive_keys = KEY_TABLE("Drive", drive);

static const key_spec protection[] = {
    {"protection.overcurrent", KEY_NUMBER, "A", "(0, 1e6]", NULL,
     "Trip level. Without it, 1.5 times the current limit with its ripple."},
    {"protection.overvoltage", KEY_NUMBER, "V", "(0, 1e6]", NULL,
     "Trip level. Without it, 1.25 times the bus voltage."},
    {"protection.undervoltage", KEY_NUMBER, "V", "(0, 1e6]", NULL,
     "Trip level. Without it, half the bus voltage."},
    {"protection.overspeed", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "Trip level. Without it, 1.25 times the top speed of the machine or the run."},
    {"protection.position_jump", KEY_NUMBER, "rad", "(0, 3.14]", NULL,
     "The most movement in a sample. Without it, from the overspeed level and the encoder."},
    {"protection.current_sum", KEY_NUMBER, "A", "(0, 1e6]", NULL,
     "The most that three currents in star may sum to. Without it, a fifth of overcurrent."},
    {"protection.current_offset", KEY_NUMBER, "A", "(0, 1e6]", NULL,
     "The most that calibration accepts. Without it, a tenth of overcurrent."},
    {"base.current", KEY_NUMBER, "A", "(0, 1e7]", NULL,
     "Full scale of the current sensors and of fixed point. Without it, 1.25 times overcurrent."},
    {"base.voltage", KEY_NUMBER, "V", "(0, 1e7]", NULL,
     "Full scale of the bus sensor and of fixed point. Without it, 1.2 times overvoltage."},
    {"base.speed", KEY_NUMBER, "rad/s", "(0, 1e7]", NULL,
     "Full scale of fixed point. Without it, 1.6 times overspeed."},
    {"base.torque", KEY_NUMBER, "N·m", "(0, 1e9]", NULL,
     "Full scale of fixed point. Without it, four times the peak torque."},
};
const key_table protection_keys = KEY_TABLE("Protection and per-unit bases", protection);

void drive_setup_read(settings *s, drive_setup *setup)
{
    *setup = (drive_setup){
        .sample_time = 1 / settings_number(s, "control.sample_rate"),
        .delayed = settings_integer(s, "control.delay") != 0,
        .bus_voltage = settings_number(s, "inverter.bus_voltage"),
        .current_limit = settings_number(s, "control.current_limit"),
        .align = settings_bool(s, "control.align"),
    };
}

static float number_or(settings *s, const char *key, double otherwise)
{
    return (float)settings_number_or(s, key, otherwise);
}

/* A trip level that the sensor or the format cannot reach would never trip. */
static bool within_base(settings *s, const char *key, double base, const char *what, double level)
{
    return level <= 0.99 * base ||
           settings_fail(s, key, "%g does not fit: the full scale must be 1 %% above %s, %g", base,
                         what, level);
}

/* The library's default, 0, allows for 0.05 rad beside the speed. A coarse count is more. */
static double usual_jump(const drive_setup *setup, const drive_ratings *ratings)
{
    const double count = ratings->counts > 0 ? TURN_RADIANS / ratings->counts : 0;
    const double movement = setup->protection.overspeed * setup->sample_time;
    return count > 0.045 ? fmin(1.5 * movement + 1.1 * count, 3.1) : 0;
}

bool drive_setup_limits(settings *s, const drive_ratings *ratings, bool fixed, drive_setup *setup)
{
    sal_protection_config *trip = &setup->protection;
    trip->overcurrent = number_or(s, "protection.overcurrent", 1.5 * ratings->peak_current);
    trip->overvoltage = number_or(s, "protection.overvoltage", 1.25 * setup->bus_voltage);
    trip->undervoltage = number_or(s, "protection.undervoltage", 0.5 * setup->bus_voltage);
    trip->overspeed = number_or(s, "protection.overspeed", 1.25 * ratings->top_speed);
    trip->position_jump = number_or(s, "protection.position_jump", usual_jump(setup, ratings));
    trip->current_sum = number_or(s, "protection.current_sum", 0);
    trip->current_offset = number_or(s, "protection.current_offset", 0.1 * trip->overcurrent);

    sal_base *base = &setup->base;
    const double most_current = (double)trip->overcurrent + trip->current_offset;
    base->current =
        number_or(s, "base.current", fmax(1.25 * trip->overcurrent, 1.02 * most_current));
    base->current = number_or(s, "base.current", fmax(base->current, 1.25 * ratings->peak_current));
    base->voltage = number_or(s, "base.voltage", 1.2 * fmax(trip->overvoltage, setup->bus_voltage));
    base->speed = number_or(s, "base.speed", 1.6 * fmax(trip->overspeed, ratings->top_speed));
    base->torque = number_or(s, "base.torque", 4 * ratings->peak_torque);

    if (trip->undervoltage >= trip->overvoltage) {
        const bool low = settings_given(s, "protection.undervoltage");
        return settings_fail(s, low ? "protection.undervoltage" : "protection.overvoltage",
                             "undervoltage, %g V, must lie below overvoltage, %g V",
                             trip->undervoltage, trip->overvoltage);
    }
    return within_base(s, "base.current", base->current, "the overcurrent level with its offset",
                       most_current) &&
           within_base(s, "base.voltage", base->voltage, "the overvoltage level",
                       trip->overvoltage) &&
           (!fixed ||
            (within_base(s, "base.speed", base->speed, "the overspeed level", trip->overspeed) &&
             within_base(s, "base.torque", base->torque, "the peak torque", ratings->peak_torque)));
}

static void warn_of_default_trips(settings *s, const sal_protection_config *trip, header *out)
{
    const struct {
        const char *name, *unit;
        double level;
    } levels[] = {{"overcurrent", "A", trip->overcurrent},
                  {"overvoltage", "V", trip->overvoltage},
                  {"undervoltage", "V", trip->undervoltage},
                  {"overspeed", "rad/s", trip->overspeed}};
    const char *list = "";
    for (size_t i = 0; i < sizeof levels / sizeof levels[0]; i++) {
        if (!settings_given(s, settings_key(s, "protection", levels[i].name))) {
            list = arena_printf(settings_arena(s), "%s%s%s %.4g %s", list, *list ? ", " : "",
                                levels[i].name, levels[i].level, levels[i].unit);
        }
    }
    if (*list) {
        const char *text =
            arena_printf(settings_arena(s),
                         "these trip levels are mere defaults: %s; set them in "
                         "[protection] to what the power stage and the load can take",
                         list);
        settings_warn(s, "%s", text);
        header_comment(out, arena_printf(settings_arena(s), "Warning: %s.", text));
    }
}

void drive_setup_gen(settings *s, const drive_setup *setup, header *out)
{
    warn_of_default_trips(s, &setup->protection, out);
    header_integer(out, "sample_rate", llround(1 / setup->sample_time), "Hz, of control and PWM.");
    header_float(out, "bus_voltage", setup->bus_voltage, "V, nominal.");
    header_float(out, "base_current", setup->base.current, "A at full scale.");
    header_float(out, "base_voltage", setup->base.voltage, "V at full scale.");
    header_float(out, "base_speed", setup->base.speed, "rad/s at full scale.");
    header_float(out, "base_torque", setup->base.torque, "N·m at full scale.");
}

bool drive_accepts(settings *s, const char *key, sal_status status)
{
    return status == SAL_OK || settings_fail(s, key, "%s", sal_status_text(status));
}
