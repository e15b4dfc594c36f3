#include <salient/srm/gating.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "gating_logic.h"

static sal_status check(const sal_gating_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_status status =
        sal_gating_check(config->converter, config->phases, config->freewheel);
    if (status != SAL_OK || config->converter == SAL_GATING_HALF_BRIDGE) {
        return status;
    }
    if (!sal_is_positive(config->current_limit)) {
        return SAL_BAD_LIMIT;
    }
    if (config->converter == SAL_GATING_N_PLUS_1) {
        return SAL_OK;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    const bool valid = sal_is_positive(config->capacitance) && config->capacitance >= 1e-12f &&
                       sal_is_positive(config->capacitor_target) &&
                       sal_is_positive(config->capacitor_limit) &&
                       config->capacitor_target < config->capacitor_limit;
    return valid ? SAL_OK : SAL_BAD_LIMIT;
}

sal_status sal_gating_init(sal_gating *gating, const sal_gating_config *config)
{
    if (gating == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(gating, sizeof *gating);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    sal_gating_prepare(&gating->logic, config->converter, config->phases, config->freewheel);
    if (config->converter != SAL_GATING_HALF_BRIDGE) {
        gating->current_limit = config->current_limit;
    }
    if (config->converter == SAL_GATING_C_DUMP) {
        gating->capacitor_target = config->capacitor_target;
        gating->capacitor_limit = config->capacitor_limit;
        gating->rise_per_ampere = 2.0f * config->sample_time / config->capacitance;
    }
    return SAL_OK;
}

void sal_gating_reset(sal_gating *gating)
{
    gating->logic.freewheeling = 0;
    gating->logic.on_high_side = 0;
}

static void observe(const sal_gating *gating, const float *current, float capacitor_voltage,
                    sal_gating_view *view)
{
    float total = 0.0f;
    view->conducting = 0;
    view->over_limit = 0;
    view->unknown = gating->logic.converter == SAL_GATING_C_DUMP && !sal_is_sane(capacitor_voltage);
    for (unsigned k = 0; k < gating->logic.phases; k++) {
        view->unknown = view->unknown || !sal_is_sane(current[k]);
        const float flowing = sal_max(sal_sane_or(current[k], 0.0f), 0.0f);
        view->conducting |= (flowing * 64.0f > gating->current_limit ? 1u : 0u) << k;
        view->over_limit |= (flowing > gating->current_limit ? 1u : 0u) << k;
        total += flowing;
    }
    const float voltage = sal_sane_or(capacitor_voltage, 0.0f);
    view->above_target = voltage > gating->capacitor_target;
    view->near_limit = voltage + gating->rise_per_ampere * total >= gating->capacitor_limit;
}

/* With this scale for 1/32767, the whole period rounds to exactly 1. */
SAL_INLINE float to_share(sal_q15 counts)
{
    return (float)counts * (32769.0f / 1073741824.0f);
}

static void gate_shared(sal_gating *gating, sal_q15 *duty, const float *current,
                        float capacitor_voltage, sal_gating_switches *switches)
{
    sal_gating_fixed_switches counts;
    sal_gating_view view;
    observe(gating, current, capacitor_voltage, &view);
    sal_gate_shared(&gating->logic, &view, duty, &counts);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        switches->low[k] = to_share(counts.low[k]);
        switches->high[k] = to_share(counts.high[k]);
    }
    switches->shared = to_share(counts.shared);
}

static void switch_half_bridge(sal_gating_logic *logic, const sal_srm_request *request,
                               sal_gating_switches *switches)
{
    const unsigned phases = logic->phases, on_high_side = logic->on_high_side;
    unsigned freewheeling = 0;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        float low = 0.0f, high = 0.0f;
        if (k < phases && request[k] == SAL_SRM_MAGNETISE) {
            low = high = 1.0f;
        } else if (k < phases && request[k] == SAL_SRM_FREEWHEEL) {
            freewheeling |= 1u << k;
            if (((on_high_side >> k) & 1u) != 0) {
                high = 1.0f;
            } else {
                low = 1.0f;
            }
        }
        switches->low[k] = low;
        switches->high[k] = high;
    }
    switches->shared = 0.0f;
    sal_gate_alternate(logic, freewheeling);
}

static void modulate_half_bridge(sal_gating_logic *logic, float *duty,
                                 sal_gating_switches *switches)
{
    const unsigned phases = logic->phases, on_high_side = logic->on_high_side;
    unsigned freewheeling = 0;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        const float share =
            k < phases ? sal_limit(sal_sane_or(duty[k], -1.0f), -1.0f, 1.0f) : -1.0f;
        const float leading = share < 0.0f ? 1.0f + share : 1.0f;
        const float trailing = share < 0.0f ? 0.0f : share;
        const bool high_leads = ((on_high_side >> k) & 1u) != 0;
        switches->high[k] = high_leads ? leading : trailing;
        switches->low[k] = high_leads ? trailing : leading;
        duty[k] = share;
        freewheeling |= (leading > trailing ? 1u : 0u) << k;
    }
    switches->shared = 0.0f;
    sal_gate_alternate(logic, freewheeling);
}

void sal_gating_step(sal_gating *gating, const sal_srm_request request[SAL_SRM_MAX_PHASES],
                     const float current[SAL_SRM_MAX_PHASES], float capacitor_voltage,
                     sal_gating_switches *switches)
{
    if (gating->logic.converter == SAL_GATING_HALF_BRIDGE) {
        switch_half_bridge(&gating->logic, request, switches);
        return;
    }
    sal_q15 duty[SAL_SRM_MAX_PHASES];
    sal_gating_duties(request, duty);
    gate_shared(gating, duty, current, capacitor_voltage, switches);
}

void sal_gating_modulate(sal_gating *gating, float duty[SAL_SRM_MAX_PHASES],
                         const float current[SAL_SRM_MAX_PHASES], float capacitor_voltage,
                         sal_gating_switches *switches)
{
    if (gating->logic.converter == SAL_GATING_HALF_BRIDGE) {
        modulate_half_bridge(&gating->logic, duty, switches);
        return;
    }
    sal_q15 counts[SAL_SRM_MAX_PHASES];
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        const float share = sal_limit(sal_sane_or(duty[k], -1.0f), -1.0f, 1.0f);
        /* Shifted above zero, where conversion rounds down. */
        counts[k] = (sal_q15)((int32_t)(share * 32767.0f + 32767.5f) - SAL_GATE_ON);
    }
    gate_shared(gating, counts, current, capacitor_voltage, switches);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        duty[k] = to_share(counts[k]);
    }
}

void sal_gating_retune(sal_gating *gating, const sal_gating *tuned)
{
    if (tuned->logic.converter == gating->logic.converter &&
        tuned->logic.phases == gating->logic.phases) {
        gating->logic.alternating = tuned->logic.alternating;
        gating->current_limit = tuned->current_limit;
        gating->capacitor_target = tuned->capacitor_target;
        gating->capacitor_limit = tuned->capacitor_limit;
        gating->rise_per_ampere = tuned->rise_per_ampere;
    }
}

sal_status sal_gating_fixed_design(sal_gating_fixed_coeffs *coeffs, const sal_gating_config *config,
                                   const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_gating model;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_gating_init(&model, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage)) {
        return SAL_BAD_BASE;
    }
    if (model.current_limit > base->current || model.capacitor_limit > 0.875f * base->voltage ||
        !sal_gain_design(&coeffs->rise_per_count,
                         model.rise_per_ampere * base->current / base->voltage)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    coeffs->converter = config->converter;
    coeffs->phases = config->phases;
    coeffs->freewheel = config->freewheel;
    coeffs->current_limit = sal_q15_from_float(model.current_limit, base->current);
    coeffs->capacitor_target = sal_q15_from_float(model.capacitor_target, base->voltage);
    coeffs->capacitor_limit = sal_q15_from_float(model.capacitor_limit, base->voltage);
    return SAL_OK;
}
