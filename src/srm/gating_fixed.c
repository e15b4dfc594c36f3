#include <salient/srm/gating.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "gating_logic.h"

sal_status sal_gating_fixed_init(sal_gating_fixed *gating, const sal_gating_fixed_coeffs *coeffs)
{
    if (gating == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(gating, sizeof *gating);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (sal_gating_check(coeffs->converter, coeffs->phases, coeffs->freewheel) != SAL_OK ||
        !sal_gain_is_valid(&coeffs->rise_per_count) || coeffs->rise_per_count.mantissa < 0 ||
        coeffs->current_limit < 0 || coeffs->capacitor_target < 0 ||
        coeffs->capacitor_target > coeffs->capacitor_limit ||
        (coeffs->converter == SAL_GATING_C_DUMP) != (coeffs->capacitor_limit > 0)) {
        return SAL_BAD_COEFFS;
    }
    sal_gating_prepare(&gating->logic, coeffs->converter, coeffs->phases, coeffs->freewheel);
    gating->current_limit = coeffs->current_limit;
    gating->capacitor_target = coeffs->capacitor_target;
    gating->capacitor_limit = coeffs->capacitor_limit;
    sal_copy(&gating->rise_per_count, &coeffs->rise_per_count, sizeof gating->rise_per_count);
    return SAL_OK;
}

void sal_gating_fixed_reset(sal_gating_fixed *gating)
{
    gating->logic.freewheeling = 0;
    gating->logic.on_high_side = 0;
}

static void observe(const sal_gating_fixed *gating, const sal_q15 *current,
                    sal_q15 capacitor_voltage, sal_gating_view *view)
{
    int32_t total = 0;
    view->conducting = 0;
    view->over_limit = 0;
    view->unknown = false;
    for (unsigned k = 0; k < gating->logic.phases; k++) {
        const int32_t flowing = sal_max_fixed(current[k], 0);
        view->conducting |= (flowing * 64 > gating->current_limit ? 1u : 0u) << k;
        view->over_limit |= (flowing > gating->current_limit ? 1u : 0u) << k;
        total += flowing;
    }
    const int32_t headroom = (int32_t)gating->capacitor_limit - capacitor_voltage;
    view->above_target = capacitor_voltage > gating->capacitor_target;
    view->near_limit = gating->logic.converter == SAL_GATING_C_DUMP &&
                       sal_gain_apply(&gating->rise_per_count, total) >= headroom;
}

static void gate_shared(sal_gating_fixed *gating, sal_q15 *duty, const sal_q15 *current,
                        sal_q15 capacitor_voltage, sal_gating_fixed_switches *switches)
{
    sal_gating_view view;
    observe(gating, current, capacitor_voltage, &view);
    sal_gate_shared(&gating->logic, &view, duty, switches);
}

static void switch_half_bridge(sal_gating_logic *logic, const sal_srm_request *request,
                               sal_gating_fixed_switches *switches)
{
    const unsigned phases = logic->phases, on_high_side = logic->on_high_side;
    unsigned freewheeling = 0;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        sal_q15 low = 0, high = 0;
        if (k < phases && request[k] == SAL_SRM_MAGNETISE) {
            low = high = INT16_MAX;
        } else if (k < phases && request[k] == SAL_SRM_FREEWHEEL) {
            freewheeling |= 1u << k;
            if (((on_high_side >> k) & 1u) != 0) {
                high = INT16_MAX;
            } else {
                low = INT16_MAX;
            }
        }
        switches->low[k] = low;
        switches->high[k] = high;
    }
    switches->shared = 0;
    sal_gate_alternate(logic, freewheeling);
}

static void modulate_half_bridge(sal_gating_logic *logic, sal_q15 *duty,
                                 sal_gating_fixed_switches *switches)
{
    const unsigned phases = logic->phases, on_high_side = logic->on_high_side;
    unsigned freewheeling = 0;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        const sal_q15 share =
            (sal_q15)(k < phases ? sal_max_fixed(duty[k], -SAL_GATE_ON) : -SAL_GATE_ON);
        const sal_q15 leading = (sal_q15)(share < 0 ? INT16_MAX + share : INT16_MAX);
        const sal_q15 trailing = (sal_q15)(share < 0 ? 0 : share);
        const bool high_leads = ((on_high_side >> k) & 1u) != 0;
        switches->high[k] = (sal_q15)(high_leads ? leading : trailing);
        switches->low[k] = (sal_q15)(high_leads ? trailing : leading);
        duty[k] = share;
        freewheeling |= (leading > trailing ? 1u : 0u) << k;
    }
    switches->shared = 0;
    sal_gate_alternate(logic, freewheeling);
}

void sal_gating_fixed_step(sal_gating_fixed *gating,
                           const sal_srm_request request[SAL_SRM_MAX_PHASES],
                           const sal_q15 current[SAL_SRM_MAX_PHASES], sal_q15 capacitor_voltage,
                           sal_gating_fixed_switches *switches)
{
    if (gating->logic.converter == SAL_GATING_HALF_BRIDGE) {
        switch_half_bridge(&gating->logic, request, switches);
        return;
    }
    sal_q15 duty[SAL_SRM_MAX_PHASES];
    sal_gating_duties(request, duty);
    gate_shared(gating, duty, current, capacitor_voltage, switches);
}

void sal_gating_fixed_modulate(sal_gating_fixed *gating, sal_q15 duty[SAL_SRM_MAX_PHASES],
                               const sal_q15 current[SAL_SRM_MAX_PHASES], sal_q15 capacitor_voltage,
                               sal_gating_fixed_switches *switches)
{
    if (gating->logic.converter == SAL_GATING_HALF_BRIDGE) {
        modulate_half_bridge(&gating->logic, duty, switches);
        return;
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        duty[k] = (sal_q15)sal_max_fixed(duty[k], -SAL_GATE_ON);
    }
    gate_shared(gating, duty, current, capacitor_voltage, switches);
}

void sal_gating_fixed_retune(sal_gating_fixed *gating, const sal_gating_fixed *tuned)
{
    if (tuned->logic.converter == gating->logic.converter &&
        tuned->logic.phases == gating->logic.phases) {
        gating->logic.alternating = tuned->logic.alternating;
        gating->current_limit = tuned->current_limit;
        gating->capacitor_target = tuned->capacitor_target;
        gating->capacitor_limit = tuned->capacitor_limit;
        gating->rise_per_count.mantissa = tuned->rise_per_count.mantissa;
        gating->rise_per_count.shift = tuned->rise_per_count.shift;
    }
}
