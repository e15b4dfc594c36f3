#include "srm/converter.h"

#include <math.h>

static const key_spec keys[] = {
    {"inverter.converter", KEY_CHOICE, "",
     "half_bridge|n_plus_1|modified_c_dump|cost_effective_c_dump", "half_bridge",
     "The power stage."},
    {"inverter.switch_drop", KEY_LIST, "V", "[0, 100]", NULL,
     "Of a conducting switch: one value, or one for each switch_current. Without it, none."},
    {"inverter.switch_current", KEY_LIST, "A", "[0, 1e6]", NULL,
     "Rising. Without it, the drop is constant."},
    {"inverter.diode_drop", KEY_LIST, "V", "[0, 100]", NULL,
     "Of a conducting diode: one value, or one for each diode_current. Without it, none."},
    {"inverter.diode_current", KEY_LIST, "A", "[0, 1e6]", NULL,
     "Rising. Without it, the drop is constant."},
    {"inverter.capacitance", KEY_NUMBER, "F", "[1e-7, 10]", NULL, "A C-dump needs it."},
    {"inverter.capacitor_target", KEY_NUMBER, "V", "(0, 1e6]", NULL,
     "Without it, twice the bus voltage for the modified C-dump, else 1.1 times."},
    {"inverter.capacitor_limit", KEY_NUMBER, "V", "(0, 1e6]", NULL,
     "Without it, 1.5 times the target."},
    {"inverter.dump_connected", KEY_BOOL, "", "", "true",
     "If false, the dump switch stays open and nothing regulates the capacitor."},
};
const key_table converter_keys = KEY_TABLE("Switched reluctance converter", keys);

static bool device_read(settings *s, const char *drop_key, const char *current_key, device *d)
{
    size_t currents = 0;
    d->drop = settings_list(s, drop_key, &d->count);
    d->current = settings_list(s, current_key, &currents);
    if (currents != d->count && (currents > 0 || d->count > 1)) {
        return settings_fail(s, d->count > 0 ? drop_key : current_key,
                             "%s has %zu values and %s has %zu; expected as many of each", drop_key,
                             d->count, current_key, currents);
    }
    for (size_t i = 1; i < d->count; i++) {
        if (d->current[i] <= d->current[i - 1]) {
            return settings_fail(s, current_key, "expected rising currents, but %g follows %g",
                                 d->current[i], d->current[i - 1]);
        }
    }
    return true;
}

bool converter_has_capacitor(const converter *c)
{
    return c->kind == CONVERTER_MODIFIED_C_DUMP || c->kind == CONVERTER_COST_EFFECTIVE_C_DUMP;
}

bool converter_read(settings *s, double bus_voltage, converter *c)
{
    *c = (converter){.kind = (converter_kind)settings_choice(s, "inverter.converter")};
    if (!device_read(s, "inverter.switch_drop", "inverter.switch_current", &c->transistor) ||
        !device_read(s, "inverter.diode_drop", "inverter.diode_current", &c->diode)) {
        return false;
    }
    if (!converter_has_capacitor(c)) {
        return true;
    }
    const double usual = c->kind == CONVERTER_MODIFIED_C_DUMP ? 2 : 1.1;
    c->capacitance = settings_number(s, "inverter.capacitance");
    c->capacitor_target = settings_number_or(s, "inverter.capacitor_target", usual * bus_voltage);
    c->capacitor_limit =
        settings_number_or(s, "inverter.capacitor_limit", 1.5 * c->capacitor_target);
    c->dump_connected = settings_bool(s, "inverter.dump_connected");
    if (c->capacitor_target < bus_voltage) {
        return settings_fail(s, "inverter.capacitor_target",
                             "the capacitor cannot discharge below the bus voltage, %g V",
                             bus_voltage);
    }
    if (c->capacitor_limit <= c->capacitor_target) {
        return settings_fail(s, "inverter.capacitor_limit", "expected more than the target, %g V",
                             c->capacitor_target);
    }
    return settings_require(s, "inverter.capacitance", "by a C-dump");
}

static double device_drop(const device *d, double current)
{
    if (d->count < 2 || current <= d->current[0]) {
        return d->count == 0 ? 0 : d->drop[0];
    }
    size_t i = 1;
    while (i + 1 < d->count && current > d->current[i]) {
        i++;
    }
    const double along = (current - d->current[i - 1]) / (d->current[i] - d->current[i - 1]);
    return fmax(0, d->drop[i - 1] + along * (d->drop[i] - d->drop[i - 1]));
}

/* Every path has two devices in it. */
phase_feed converter_feed(const converter *c, bool upper, bool low, double current, double supply,
                          double capacitor)
{
    const double transistor = device_drop(&c->transistor, current);
    const double diode = device_drop(&c->diode, current);
    const double lower_drop = low ? transistor : diode;
    if (!converter_has_capacitor(c)) {
        return (phase_feed){(upper + low - 1) * supply - (upper ? transistor : diode) - lower_drop,
                            0};
    }

    /* The top of the phase hangs on the supply through a blocking diode, unless the dump switch
     * offers more. Its bottom is at zero, or at the capacitor. */
    const bool dump = upper && c->dump_connected;
    const bool bypasses_supply = c->kind == CONVERTER_COST_EFFECTIVE_C_DUMP && !low;
    const double source = bypasses_supply ? 0 : supply;
    const bool from_capacitor = dump && capacitor > source;
    const double top = from_capacitor ? capacitor - transistor : source - diode;
    const double bottom = (low ? 0 : capacitor) + lower_drop;
    return (phase_feed){top - bottom, !low - from_capacitor};
}

void converter_drop_line(const converter *c, double most, double *resistance, double *drop)
{
    enum {
        POINTS = 16
    };
    const double mean_current = most * (POINTS + 1) / (2 * POINTS);
    double mean_drop = 0, covariance = 0, variance = 0;
    for (int i = 1; i <= POINTS; i++) {
        const double current = most * i / POINTS;
        const double both = device_drop(&c->transistor, current) + device_drop(&c->diode, current);
        mean_drop += both / POINTS;
        covariance += (current - mean_current) * both;
        variance += (current - mean_current) * (current - mean_current);
    }
    *resistance = fmax(0, covariance / variance);
    *drop = fmax(0, mean_drop - *resistance * mean_current);
}
