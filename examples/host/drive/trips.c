#include "drive/trips.h"

#include <math.h>

static const struct {
    sal_fault fault;
    const char *text;
} causes[] = {
    {SAL_FAULT_OVERCURRENT, "overcurrent"},
    {SAL_FAULT_OVERVOLTAGE, "overvoltage"},
    {SAL_FAULT_UNDERVOLTAGE, "undervoltage"},
    {SAL_FAULT_OVERSPEED, "overspeed"},
    {SAL_FAULT_NOT_FINITE, "an input that is not finite"},
    {SAL_FAULT_POSITION_JUMP, "a position jump"},
    {SAL_FAULT_CURRENT_SUM, "currents that do not sum to zero"},
    {SAL_FAULT_CURRENT_OFFSET, "too large a current offset"},
    {SAL_FAULT_ALIGNMENT, "a failed alignment"},
    {SAL_FAULT_HARDWARE, "a hardware fault"},
    {SAL_FAULT_SETTINGS, "bad settings"},
};

void trip_log_start(trip_log *log, recorder *rec)
{
    *log = (trip_log){.trip_time = NAN};
    recorder_channel(rec, "enabled", "", &log->enabled);
    recorder_channel(rec, "state", "", &log->state);
    recorder_channel(rec, "faults", "", &log->faults);
}

void trip_log_add(trip_log *log, const sal_supervisor *supervisor, bool enabled, double t)
{
    log->enabled = enabled;
    log->state = supervisor->state;
    log->faults = supervisor->faults;
    if (supervisor->faults != 0 && isnan(log->trip_time)) {
        log->trip_time = t;
    }
}

void trip_log_report(const trip_log *log, settings *s, recorder *rec)
{
    if (isnan(log->trip_time)) {
        return;
    }
    const char *text = "";
    for (size_t i = 0; i < sizeof causes / sizeof causes[0]; i++) {
        if (((unsigned)log->faults & causes[i].fault) != 0) {
            text = arena_printf(settings_arena(s), "%s%s%s", text, *text ? " and " : "",
                                causes[i].text);
        }
    }
    settings_warn(s, "the drive tripped at %g s on %s, and its outputs stayed off", log->trip_time,
                  text);
    recorder_figure(rec, "trip_time", "Time of the trip", "s", log->trip_time);
}
