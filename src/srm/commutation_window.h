/* The part of angle control that is integer in both formats. */
#ifndef SALIENT_SRC_SRM_COMMUTATION_WINDOW_H
#define SALIENT_SRC_SRM_COMMUTATION_WINDOW_H

#include <salient/srm/commutation.h>

#define SAL_WHOLE_PULSE UINT32_C(32768)

/* What one sample asks for. */
typedef struct {
    bool reverse;
    bool braking;
    int32_t on_advance;  /* Phase angle, 0 or more. */
    int32_t off_advance; /* Phase angle, 0 or more. */
    uint32_t share;      /* Of the window, up to SAL_WHOLE_PULSE. */
} sal_commutation_pulse;

/* A bit for each phase that lies within the pulse. */
static inline unsigned sal_commutation_phases(const sal_commutation_windows *windows,
                                              const sal_commutation_pulse *pulse, sal_angle angle)
{
    sal_angle start =
        (pulse->braking ? windows->brake_on : windows->turn_on) - (sal_angle)pulse->on_advance;

    /* In quarters of a count, since the advances can stretch the window past a pitch. */
    const sal_angle dwell = pulse->braking ? windows->brake_dwell : windows->dwell;
    int32_t length = (int32_t)(dwell >> 2) + ((pulse->on_advance - pulse->off_advance) >> 2);
    if (length <= 0) {
        return 0;
    }
    if (length > INT32_C(0x3fffffff)) {
        length = INT32_C(0x3fffffff);
    }
    const sal_angle cut = ((sal_angle)length >> 15) * (SAL_WHOLE_PULSE - pulse->share);
    const sal_angle kept = ((sal_angle)length - cut) << 2;
    start += cut << 1;

    unsigned phases = 0;
    sal_angle phase_angle = angle * windows->geometry.rotor_poles;
    for (unsigned k = 0; k < windows->geometry.phases; k++) {
        const sal_angle travelled = (pulse->reverse ? 0 - phase_angle : phase_angle) - start;
        if (travelled < kept) {
            phases |= 1u << k;
        }
        phase_angle -= windows->stroke;
    }
    return phases;
}

#endif
