#include <salient/drive/supervisor.h>

void sal_supervisor_reset(sal_supervisor *supervisor)
{
    sal_supervisor_stop(supervisor);
    supervisor->clear_request = 0;
    supervisor->faults = 0;
    supervisor->state = SAL_DRIVE_OFF;
}

void sal_supervisor_start(sal_supervisor *supervisor)
{
    supervisor->run_request = 1;
}

void sal_supervisor_stop(sal_supervisor *supervisor)
{
    /* In this order: a step between the two stores must not see an alignment end in a start. */
    supervisor->run_request = 0;
    supervisor->align_request = 0;
}

void sal_supervisor_align(sal_supervisor *supervisor)
{
    supervisor->align_request = 1;
}

void sal_supervisor_clear(sal_supervisor *supervisor)
{
    supervisor->clear_request = 1;
}

static sal_drive_state trip(sal_supervisor *supervisor, uint16_t faults)
{
    sal_supervisor_stop(supervisor);
    supervisor->faults = faults;
    return SAL_DRIVE_FAULT;
}

static sal_drive_state next_state(sal_supervisor *supervisor, uint16_t faults, bool calibrated)
{
    if (supervisor->clear_request != 0) {
        supervisor->clear_request = 0;
        supervisor->faults = 0;
    }
    if (supervisor->faults != 0) {
        return trip(supervisor, supervisor->faults);
    }
    if (supervisor->state == SAL_DRIVE_RUNNING) {
        supervisor->align_request = 0;
    }
    const bool align = supervisor->align_request != 0;
    const bool idle = supervisor->run_request == 0 && !align;
    if (idle) {
        /* A bus that is still charging is no fault. */
        faults &= (uint16_t) ~(uint16_t)SAL_FAULT_UNDERVOLTAGE;
    }
    if (faults != 0) {
        return trip(supervisor, faults);
    }
    if (idle) {
        return SAL_DRIVE_OFF;
    }
    if (!calibrated) {
        return SAL_DRIVE_CALIBRATING;
    }
    return align ? SAL_DRIVE_ALIGNING : SAL_DRIVE_RUNNING;
}

sal_drive_state sal_supervisor_step(sal_supervisor *supervisor, uint16_t faults, bool calibrated)
{
    const sal_drive_state state = next_state(supervisor, faults, calibrated);
    supervisor->state = (uint16_t)state;
    return state;
}

void sal_supervisor_finish(sal_supervisor *supervisor, uint16_t faults)
{
    if (faults != 0) {
        supervisor->state = (uint16_t)trip(supervisor, (uint16_t)(supervisor->faults | faults));
    } else if (supervisor->state == SAL_DRIVE_ALIGNING) {
        supervisor->align_request = 0;
    }
}
