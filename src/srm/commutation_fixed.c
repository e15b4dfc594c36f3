#include <salient/srm/commutation.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "commutation_window.h"

static bool is_advance(const sal_gain *gain)
{
    return sal_gain_is_valid(gain) && gain->mantissa >= 0;
}

sal_status sal_commutation_fixed_init(sal_commutation_fixed *commutation,
                                      const sal_commutation_fixed_coeffs *coeffs)
{
    if (commutation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(commutation, sizeof *commutation);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_commutation_windows *windows = &coeffs->windows;
    if (sal_srm_geometry_check(&windows->geometry) != SAL_OK ||
        windows->stroke != sal_srm_geometry_stroke(&windows->geometry) ||
        windows->max_advance < 0 || !is_advance(&coeffs->turn_on_advance) ||
        !is_advance(&coeffs->turn_off_advance) || coeffs->single_pulse_speed < 0 ||
        coeffs->current_limit <= 0 ||
        (uint64_t)coeffs->share_per_count * (uint16_t)coeffs->current_limit >
            UINT32_C(0x40000000)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&commutation->coeffs, coeffs, sizeof *coeffs);
    commutation->current_limit = coeffs->current_limit;
    return SAL_OK;
}

void sal_commutation_fixed_reset(sal_commutation_fixed *commutation)
{
    commutation->single_pulse = false;
}

void sal_commutation_fixed_step(sal_commutation_fixed *commutation, sal_angle angle, sal_q31 speed,
                                sal_q15 demand, sal_q15 reference[SAL_SRM_MAX_PHASES])
{
    const sal_commutation_fixed_coeffs *coeffs = &commutation->coeffs;
    const sal_q31 pace = sal_abs_fixed(speed);
    const sal_q31 release = commutation->single_pulse ? coeffs->single_pulse_speed >> 4 : 0;
    commutation->single_pulse = pace > coeffs->single_pulse_speed - release;

    const int32_t max_advance = coeffs->windows.max_advance;
    sal_commutation_pulse pulse;
    pulse.reverse = speed < 0 || (speed == 0 && demand < 0);
    pulse.braking = pulse.reverse != (demand < 0);
    pulse.on_advance = sal_min_fixed(sal_gain_apply(&coeffs->turn_on_advance, pace), max_advance);
    pulse.off_advance = sal_min_fixed(sal_gain_apply(&coeffs->turn_off_advance, pace), max_advance);
    pulse.share = SAL_WHOLE_PULSE;

    int32_t current = sal_min_fixed(sal_abs_fixed(demand), coeffs->current_limit);
    if (commutation->single_pulse) {
        pulse.share = ((uint32_t)current * coeffs->share_per_count + UINT32_C(32767)) >> 15;
        current = current == 0 ? 0 : coeffs->current_limit;
    }
    const unsigned phases = sal_commutation_phases(&coeffs->windows, &pulse, angle);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = (sal_q15)(((phases >> k) & 1u) != 0 ? current : 0);
    }
}

void sal_commutation_fixed_retune(sal_commutation_fixed *commutation,
                                  const sal_commutation_fixed *tuned)
{
    commutation->current_limit = tuned->current_limit;
    sal_copy(&commutation->coeffs, &tuned->coeffs, sizeof commutation->coeffs);
}
