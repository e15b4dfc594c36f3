/* Centred PWM: from the duties of a period to its stretches of constant switch states. */
#ifndef HOST_SRM_PWM_H
#define HOST_SRM_PWM_H

#include <salient/srm/gating.h>

#include "srm/plant.h"

#define SRM_PWM_MAX_STRETCHES (4 * SAL_SRM_MAX_PHASES + 1)

typedef struct {
    double from, to; /* Shares of the period. */
    srm_switch_states switches;
} srm_stretch;

/* Returns the number of stretches, which cover the period in order. */
int srm_pwm_stretches(const sal_gating_switches *duties, const srm_plant *plant,
                      srm_stretch stretches[SRM_PWM_MAX_STRETCHES]);

#endif
