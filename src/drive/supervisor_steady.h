/* The supervisor's usual step, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_DRIVE_SUPERVISOR_STEADY_H
#define SALIENT_SRC_DRIVE_SUPERVISOR_STEADY_H

#include <salient/drive/supervisor.h>

#include "../core/intrinsics.h"

/* The sal_supervisor_step() of a sample with no fault: true if the drive runs and no alignment is
 * asked for. Otherwise call that. */
SAL_INLINE bool sal_supervisor_runs(sal_supervisor *supervisor, bool calibrated)
{
    const uint16_t aligning = supervisor->align_request; /* Each request is 0 or 1. */
    if (SAL_UNLIKELY((supervisor->run_request & (unsigned)calibrated) <= aligning)) {
        return false;
    }
    if (SAL_UNLIKELY(supervisor->faults != 0)) {
        if (supervisor->clear_request == 0) {
            return false;
        }
        supervisor->faults = 0;
    }
    supervisor->clear_request = 0;
    supervisor->state = SAL_DRIVE_RUNNING;
    return true;
}

#endif
