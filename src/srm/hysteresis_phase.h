/* The state of one phase under hysteresis control, in either format. `lowering` is the request
 * that lowers the current at present, and the next higher one raises it. */
#ifndef SALIENT_SRC_SRM_HYSTERESIS_PHASE_H
#define SALIENT_SRC_SRM_HYSTERESIS_PHASE_H

#include <salient/srm/hysteresis.h>

#include "../core/intrinsics.h"

/* The next stroke starts out as a motoring one. */
SAL_INLINE void sal_chop_off(sal_hysteresis_phase *phase)
{
    phase->request = SAL_SRM_DEMAGNETISE;
    phase->lowering = SAL_SRM_FREEWHEEL;
}

SAL_INLINE void sal_chop_far_below(sal_hysteresis_phase *phase)
{
    phase->request = SAL_SRM_MAGNETISE;
    phase->lowering = SAL_SRM_FREEWHEEL;
}

SAL_INLINE void sal_chop_below(sal_hysteresis_phase *phase)
{
    phase->request = (uint16_t)(phase->lowering + 1);
}

SAL_INLINE void sal_chop_above(sal_hysteresis_phase *phase)
{
    phase->request = phase->lowering;
}

SAL_INLINE void sal_chop_far_above(sal_hysteresis_phase *phase)
{
    phase->request = SAL_SRM_DEMAGNETISE;
    phase->lowering = SAL_SRM_DEMAGNETISE;
}

static inline void sal_chop_reset(sal_hysteresis_phase *phases)
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        sal_chop_off(&phases[k]);
    }
}

/* Written out, since a loop would become a call to memset. */
SAL_INLINE void sal_chop_clear(sal_srm_request *request)
{
    request[0] = request[1] = request[2] = SAL_SRM_DEMAGNETISE;
    request[3] = request[4] = request[5] = SAL_SRM_DEMAGNETISE;
}

#endif
