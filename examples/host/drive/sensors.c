#include "drive/sensors.h"

#include <math.h>

static const key_spec keys[] = {
    {"sensors.adc_bits", KEY_INTEGER, "", "[0, 24]", "12",
     "Over ±base.current and over 0 to base.voltage. 0 gives ideal sensors."},
    {"sensors.current_offset", KEY_LIST, "A", "", NULL,
     "Of each current sensor in turn. Without it, none."},
    {"fault.kind", KEY_CHOICE, "", "none|bus|current|sensor_lost|nan|position|hardware", "none",
     "The supply steps to the value; the first current reads the value more, or zero, or NaN; the "
     "encoder slips by the value; or the break input fires."},
    {"fault.value", KEY_NUMBER, "V, A or rad", "[-1e6, 1e6]", "0", "The size of the fault."},
    {"fault.time", KEY_NUMBER, "s", "[0, inf)", "0", "When the fault starts."},
    {"fault.seconds", KEY_NUMBER, "s", "(0, inf)", NULL,
     "How long it lasts. Without it, to the end."},
};
const key_table sensor_keys = KEY_TABLE("Sensors and injected faults", keys);

bool sensors_read(settings *s, const drive_setup *setup, sensors *model)
{
    *model = (sensors){
        .bus_voltage = setup->bus_voltage,
        .current_range = setup->base.current,
        .voltage_range = setup->base.voltage,
        .bits = (int)settings_integer(s, "sensors.adc_bits"),
        .fault = (injected_fault)settings_choice(s, "fault.kind"),
    };
    if (model->fault != INJECT_NONE) {
        model->fault_value = settings_number(s, "fault.value");
        model->fault_from = settings_number(s, "fault.time");
        model->fault_to = model->fault_from + settings_number_or(s, "fault.seconds", INFINITY);
    }
    if (model->fault == INJECT_BUS && model->fault_value < 0) {
        return settings_fail(s, "fault.value", "the supply cannot be negative");
    }
    size_t count = 0;
    const double *offsets = settings_list(s, "sensors.current_offset", &count);
    if (count > SAL_PROTECTION_MAX_SENSORS) {
        return settings_fail(s, "sensors.current_offset",
                             "expected at most %d values, one for each sensor",
                             SAL_PROTECTION_MAX_SENSORS);
    }
    for (size_t i = 0; i < count; i++) {
        model->offset[i] = offsets[i];
    }
    return true;
}

static bool injecting(const sensors *model, injected_fault fault, double t)
{
    return model->fault == fault && t >= model->fault_from && t < model->fault_to;
}

static float convert(const sensors *model, double value, double low, double high)
{
    if (model->bits == 0) {
        return (float)value;
    }
    const double step = ldexp(high - low, -model->bits);
    return (float)fmin(fmax(step * round(value / step), low), high - step);
}

double sensors_supply(const sensors *model, double t)
{
    return injecting(model, INJECT_BUS, t) ? model->fault_value : model->bus_voltage;
}

float sensors_current(const sensors *model, int phase, double current, double t)
{
    if (phase == 0 && injecting(model, INJECT_NAN, t)) {
        return NAN;
    }
    if (phase == 0 && injecting(model, INJECT_SENSOR_LOST, t)) {
        current = 0;
    }
    if (phase == 0 && injecting(model, INJECT_CURRENT, t)) {
        current += model->fault_value;
    }
    return convert(model, current + model->offset[phase], -model->current_range,
                   model->current_range);
}

float sensors_bus(const sensors *model, double t)
{
    return convert(model, sensors_supply(model, t), 0, model->voltage_range);
}

bool sensors_hardware_fault(const sensors *model, double t)
{
    return injecting(model, INJECT_HARDWARE, t);
}

double sensors_position_slip(const sensors *model, double t)
{
    return injecting(model, INJECT_POSITION, t) ? model->fault_value : 0;
}
