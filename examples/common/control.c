#include "control.h"

#include "board_check.h"

control_state control;

static void nothing(void)
{
}

/* A compiler may move ordinary stores past a volatile one, but not past a call that it cannot see
 * into. C99 has no other barrier. */
static void (*const volatile barrier)(void) = nothing;

static const char *prepare(drive_instance *instance, const drive_settings *settings)
{
    const char *reason = board_check(settings);
    const sal_status status = drive_init(instance, reason == NULL ? settings : NULL);
    return reason != NULL || status == SAL_OK ? reason : sal_status_text(status);
}

const char *control_init(const drive_settings *settings)
{
    static const drive_setpoint at_rest;
    control.retune_waiting = 0u;
    control.stepped = 0u;
    control_set_setpoint(&at_rest);
    return prepare(&control.drive, settings);
}

void control_set_setpoint(const drive_setpoint *setpoint)
{
    const uint16_t spare = control.setpoint_index == 0u ? 1u : 0u;
    control.setpoints[spare] = *setpoint;
    barrier();
    control.setpoint_index = spare;
}

const char *control_retune(const drive_settings *settings)
{
    if (control.retune_waiting != 0u) {
        return "the interrupt has not yet taken the last settings";
    }
    barrier();
    const char *reason = prepare(&control.tuned, settings);
    barrier();
    if (reason == NULL) {
        control.retune_waiting = 1u;
    }
    return reason;
}

bool control_has_stepped(void)
{
    if (control.stepped == 0u) {
        return false;
    }
    control.stepped = 0u;
    return true;
}
