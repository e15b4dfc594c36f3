/* The float machine equations without their guards, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_AC_DECOUPLING_LAW_H
#define SALIENT_SRC_AC_DECOUPLING_LAW_H

#include <salient/ac/decoupling.h>

#include "../core/intrinsics.h"

SAL_INLINE void sal_speed_voltage(const sal_decoupling *decoupling, const sal_dq *current,
                                  float speed, sal_dq *voltage)
{
    voltage->d = -speed * (decoupling->lq * current->q);
    voltage->q = speed * (decoupling->ld * current->d + decoupling->magnet_flux);
}

SAL_INLINE float sal_torque_of(const sal_decoupling *decoupling, const sal_dq *current)
{
    const float flux_d = decoupling->ld * current->d + decoupling->magnet_flux;
    const float flux_q = decoupling->lq * current->q;
    return 1.5f * (flux_d * current->q - flux_q * current->d);
}

#endif
