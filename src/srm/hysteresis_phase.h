/* The state of one phase under hysteresis control, in either format: its request, and whether it
 * is motoring. A motoring phase chops between magnetising and freewheeling, and any other between
 * freewheeling and demagnetising. */
#ifndef SALIENT_SRC_SRM_HYSTERESIS_PHASE_H
#define SALIENT_SRC_SRM_HYSTERESIS_PHASE_H

#include <stdbool.h>

#include <salient/srm/hysteresis.h>

#include "../core/intrinsics.h"

#define SAL_CHOP_MOTORING 4u

/* The next stroke starts out as a motoring one. */
#define SAL_CHOP_OFF (SAL_CHOP_MOTORING | SAL_SRM_DEMAGNETISE)

/* For a current below the band; is_far if below the outer band too. */
SAL_INLINE unsigned sal_chop_raise(unsigned state, bool is_far)
{
    return is_far || state >= SAL_CHOP_MOTORING ? SAL_CHOP_MOTORING | SAL_SRM_MAGNETISE
                                                : SAL_SRM_FREEWHEEL;
}

/* For a current above the band; is_far if above the outer band too. */
SAL_INLINE unsigned sal_chop_lower(unsigned state, bool is_far)
{
    return is_far || state < SAL_CHOP_MOTORING ? SAL_SRM_DEMAGNETISE
                                               : SAL_CHOP_MOTORING | SAL_SRM_FREEWHEEL;
}

SAL_INLINE sal_srm_request sal_chop_request(unsigned state)
{
    return (sal_srm_request)(state & ~SAL_CHOP_MOTORING);
}

/* These two are written out, since a loop would become a call to memset. */

static inline void sal_chop_reset(uint16_t *state)
{
    state[0] = state[1] = state[2] = state[3] = state[4] = state[5] = SAL_CHOP_OFF;
}

SAL_INLINE void sal_chop_clear(sal_srm_request *request)
{
    request[0] = request[1] = request[2] = SAL_SRM_DEMAGNETISE;
    request[3] = request[4] = request[5] = SAL_SRM_DEMAGNETISE;
}

#endif
