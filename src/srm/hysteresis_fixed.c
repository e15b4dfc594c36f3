#include <salient/srm/hysteresis.h>

#include "../core/memory.h"
#include "hysteresis_phase.h"

sal_status sal_hysteresis_fixed_init(sal_hysteresis_fixed *hysteresis,
                                     const sal_hysteresis_fixed_coeffs *coeffs)
{
    if (hysteresis == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(hysteresis, sizeof *hysteresis);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->phases < 2 || coeffs->phases > SAL_SRM_MAX_PHASES || coeffs->band < 0 ||
        coeffs->outer_band < coeffs->band || coeffs->current_limit <= 0 ||
        coeffs->current_limit == INT16_MAX) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&hysteresis->coeffs, coeffs, sizeof *coeffs);
    sal_hysteresis_fixed_reset(hysteresis);
    return SAL_OK;
}

void sal_hysteresis_fixed_reset(sal_hysteresis_fixed *hysteresis)
{
    sal_chop_reset(hysteresis->state);
}

void sal_hysteresis_fixed_step(sal_hysteresis_fixed *hysteresis,
                               const sal_q15 reference[SAL_SRM_MAX_PHASES],
                               const sal_q15 current[SAL_SRM_MAX_PHASES],
                               sal_srm_request request[SAL_SRM_MAX_PHASES])
{
    const int32_t band = hysteresis->coeffs.band;
    const int32_t outer = hysteresis->coeffs.outer_band;
    const int32_t current_limit = hysteresis->coeffs.current_limit;
    const unsigned phases = hysteresis->coeffs.phases;
    sal_chop_clear(request);
    for (unsigned k = 0; k < phases; k++) {
        if (reference[k] <= 0 || current[k] > current_limit || current[k] < -current_limit) {
            hysteresis->state[k] = SAL_CHOP_OFF;
            continue;
        }
        const int32_t error = (int32_t)reference[k] - current[k];
        unsigned state = hysteresis->state[k];
        if (error > band) {
            state = sal_chop_raise(state, error > outer);
        } else if (-error > band) {
            state = sal_chop_lower(state, -error > outer);
        }
        hysteresis->state[k] = (uint16_t)state;
        request[k] = sal_chop_request(state);
    }
}

void sal_hysteresis_fixed_retune(sal_hysteresis_fixed *hysteresis,
                                 const sal_hysteresis_fixed *tuned)
{
    sal_copy(&hysteresis->coeffs, &tuned->coeffs, sizeof hysteresis->coeffs);
}
