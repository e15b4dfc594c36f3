/* The float dead-time correction, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_AC_DEAD_TIME_LAW_H
#define SALIENT_SRC_AC_DEAD_TIME_LAW_H

#include <salient/ac/dead_time.h>

#include "../core/intrinsics.h"

/* The share of the lost duty, within ±1, that a phase with a finite current gets back. */
SAL_INLINE float sal_dead_time_share(const sal_dead_time *compensation, float current)
{
    return sal_saturate_unit(current * compensation->per_band);
}

#endif
