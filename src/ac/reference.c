#include <salient/ac/reference.h>

#include "../core/memory.h"
#include "reference_plain.h"
#include "reference_setup.h"
#include "reference_tables.h"

sal_status sal_reference_init(sal_reference *reference, const sal_reference_config *config)
{
    if (reference == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(reference, sizeof *reference);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    sal_reference_settings *settings = &reference->settings;
    const float usual_bandwidth = config->machine.magnet_flux > 0.0f ? 100.0f : 30.0f;
    const float bandwidth = sal_or_default(config->feedback_bandwidth, usual_bandwidth);
    const float share = 1.0f - sal_or_default(config->voltage_margin, 0.05f);
    settings->target_load = share * share;
    settings->feedback_gain = sal_min(bandwidth * config->sample_time, 0.25f);
    settings->feedback_bias = settings->feedback_gain * settings->target_load;
    reference->peak_torque = config->tables.currents != NULL ? set_tables(settings, config)
                                                             : set_closed_form(settings, config);
    sal_reference_reset(reference);
    return SAL_OK;
}

void sal_reference_reset(sal_reference *reference)
{
    reference->allowance = reference->settings.target_load;
    reference->last_torque = 0.0f;
    reference->glide = 0.0f;
    cap_allowance(reference);
}

void sal_reference_step(sal_reference *reference, float torque, float speed, float voltage_limit,
                        const sal_dq *voltage, sal_reference_output *output)
{
    const uint32_t torque_bits = sal_float_bits(sal_settle_float(torque));
    const uint32_t peak_bits = sal_float_bits(reference->peak_torque);
    const float sign = sign_of(torque_bits);
    uint32_t size_bits = torque_bits & ~SIGN_BIT;
    if (SAL_UNLIKELY(size_bits >= SAL_INSANE_BITS)) {
        size_bits = (uint32_t)sal_settle(0);
    }
    const float size = sal_float_from_bits(size_bits < peak_bits ? size_bits : peak_bits);
    float mirrored_speed = sal_settle_float(sign * speed);
    if (SAL_UNLIKELY(!sal_is_sane(mirrored_speed))) {
        mirrored_speed = sal_settle_float(0.0f);
    }
    float voltage_squared = 0.0f;
    if (!SAL_UNLIKELY(sal_float_bits(voltage_limit) >= SAL_INSANE_BITS)) {
        const float limit_squared = voltage_limit * voltage_limit;
        voltage_squared = limit_squared * sal_reference_trim_for(reference, voltage, limit_squared);
    }

    const uint16_t solver = reference->settings.solver;
    if (solver == SOLVER_MAGNET) {
        solve_magnet(reference, size, mirrored_speed, voltage_squared, sign, output);
    } else if (solver > SOLVER_MAGNET) {
        solve_tables(reference, size, mirrored_speed, voltage_squared, sign, output);
    } else if (solver != SOLVER_NONE) {
        solve_reluctance(reference, size, mirrored_speed, voltage_squared, sign, output);
    } else {
        hand_over(output, 0.0f, 0.0f, 0.0f, 1.0f, SAL_REFERENCE_MODE_MTPA);
    }
}

/* The id², in A², that a reluctance machine's strategy wants for the last torque. */
static float wanted_square(const sal_reference *reference)
{
    const sal_reference_model *model = &reference->settings.model;
    const float torque = sal_min(reference->last_torque, reference->peak_torque);
    const sal_reference_segment *segment = find_segment(&reference->settings.reluctance, torque);
    const float x = segment->constant + segment->slope * torque * model->per_torque;
    return (x + reference->glide) * model->unit * model->unit;
}

void sal_reference_retune(sal_reference *reference, const sal_reference *tuned)
{
    sal_reference_settings *settings = &reference->settings;
    const bool goes_on =
        settings->solver == tuned->settings.solver && settings->solver != SOLVER_NONE;
    const float before = wanted_square(reference);
    reference->peak_torque = tuned->peak_torque;
    sal_copy(settings, &tuned->settings, sizeof *settings);
    reference->glide = 0.0f;
    if (!goes_on) {
        sal_reference_reset(reference);
    } else if (settings->solver == SOLVER_RELUCTANCE) {
        const float unit = settings->model.unit;
        reference->glide = (before - wanted_square(reference)) / (unit * unit);
    }
}

static int32_t to_q24(float x)
{
    return sal_round(x * (float)ONE);
}

/* The unit current is the largest of the limit, the magnet's and Lq/Ld times the limit, so that
 * every current and flux is at most 1. Returns it, or 0 if the machine does not fit. */
static float design_closed_form(sal_reference_fixed_coeffs *coeffs,
                                const sal_reference_settings *settings, float current_base)
{
    const float ratio = 1.0f - settings->model.saliency;
    const float span = sal_max(1.0f, sal_max(ratio, settings->magnet.flux));
    /* Room for the rounding of the outputs, and of the divisions and roots. */
    const float count = current_base / (32768.0f * settings->model.unit);
    const float limit = (0.9999f - count) / span;
    if (ratio < 1.0f / 30.0f || ratio > 30.0f || limit < 1.0f / 256.0f) {
        return 0.0f;
    }
    coeffs->saliency = to_q24(settings->model.saliency);
    if (settings->solver == SOLVER_RELUCTANCE) {
        const sal_reference_segment *path = settings->reluctance.path;
        coeffs->least_d = to_q24(sal_min(sal_root(path[0].constant) / limit, 1.0f));
        coeffs->rated_d = to_q24(sal_min(sal_root(path[2].constant) / limit, 1.0f));
        coeffs->most_slope = to_q24(path[1].slope);
        coeffs->least_slope = to_q24(path[3].slope);
        coeffs->steep_mode = path[3].mode;
        return limit * settings->model.unit;
    }
    const float least_d = sal_limit((settings->magnet.floor.d + 0.6f * count) / span, -limit, 0.0f);
    const float peak_d = sal_max(settings->magnet.peak.d * limit, least_d);
    coeffs->magnet = to_q24(settings->magnet.flux / span);
    coeffs->limit = to_q24(limit);
    coeffs->least_d = to_q24(least_d);
    coeffs->peak_d = to_q24(peak_d);
    coeffs->peak_q = to_q24(sal_root(limit * limit - peak_d * peak_d));
    return span * settings->model.unit;
}

/* Stores the most and the free torques, as shares of the peak, and then the currents. */
static void design_tables(sal_reference_fixed_coeffs *coeffs, const sal_reference_tables *tables,
                          float current_base, sal_q15 *storage)
{
    const float peak = tables->torques[(size_t)2 * (tables->rows - 1u)];
    coeffs->tables = storage;
    coeffs->first_flux = to_q24(tables->first_flux / tables->last_flux);
    coeffs->mtpv_flux = to_q24(tables->mtpv_flux / tables->last_flux);
    coeffs->rows = tables->rows;
    coeffs->columns = tables->columns;
    for (size_t i = 0; i < (size_t)2 * tables->rows; i++) {
        *storage++ = sal_q15_from_float(tables->torques[i], peak);
    }
    for (uint32_t i = 0; i < UINT32_C(2) * tables->rows * tables->columns; i++) {
        *storage++ = sal_q15_from_float(tables->currents[i], current_base);
    }
}

/* The peak at the slightly lower current limit of the fixed-point solvers. */
static float narrowed_peak(const sal_reference_config *config, float current_base)
{
    sal_reference_config narrowed;
    sal_reference_settings settings;
    sal_zero(&settings, sizeof settings);
    sal_copy(&narrowed, config, sizeof narrowed);
    narrowed.current_limit = 0.9999f * config->current_limit - current_base / 32768.0f;
    if (config->min_id < 0.0f) {
        narrowed.min_id = sal_min(config->min_id + current_base / 32768.0f, -TINY);
    }
    return set_closed_form(&settings, &narrowed);
}

static bool design(sal_reference_fixed_coeffs *coeffs, const sal_reference *reference,
                   const sal_reference_config *config, const sal_base *base, sal_q15 *storage)
{
    const sal_reference_settings *settings = &reference->settings;
    const float pole_pairs = (float)config->machine.pole_pairs;
    float peak = reference->peak_torque;
    float unit = base->current;
    float flux = config->tables.last_flux;
    float torque_share = 1.0f;
    if (config->current_limit > base->current || peak > base->torque) {
        return false;
    }
    if (settings->solver == SOLVER_TABLES) {
        design_tables(coeffs, &config->tables, base->current, storage);
        torque_share = peak / (1.5f * pole_pairs * flux * unit);
        coeffs->limit = to_q24(config->current_limit / unit);
        coeffs->peak_share = to_q24(torque_share);
    } else {
        unit = design_closed_form(coeffs, settings, base->current);
        if (unit == 0.0f || config->current_limit < base->current / 256.0f) {
            return false;
        }
        flux = config->machine.ld * unit;
        torque_share = settings->solver == SOLVER_RELUCTANCE ? settings->model.saliency : 1.0f;
        peak = narrowed_peak(config, base->current);
    }
    const float torque_unit = torque_share * 1.5f * pole_pairs * flux * unit;
    const float resistance = config->machine.resistance * unit;
    const float reactance = pole_pairs * base->speed * flux;
    const float largest = sal_max(base->voltage, sal_max(resistance, reactance));

    coeffs->solver = settings->solver;
    coeffs->peak_torque = sal_q31_from_float(peak, base->torque);
    coeffs->target_load = sal_round(settings->target_load * (float)LOAD_ONE);
    coeffs->feedback_gain = sal_round(settings->feedback_gain * (float)LOAD_ONE);
    coeffs->resistance = sal_round(sal_max(resistance / largest * (float)MOST, 1.0f));
    coeffs->reactance = sal_round(reactance / largest * (float)MOST);
    coeffs->voltage = sal_round(base->voltage / largest * (float)MOST);
    coeffs->unit = sal_round(unit / base->current * (0.5f * (float)ONE));
    return coeffs->voltage >= 1024 && coeffs->feedback_gain >= 1 &&
           sal_gain_design(&coeffs->per_torque, base->torque / (128.0f * torque_unit)) &&
           sal_gain_design(&coeffs->torque_unit, 128.0f * torque_unit / base->torque);
}

sal_status sal_reference_fixed_design(sal_reference_fixed_coeffs *coeffs,
                                      const sal_reference_config *config, const sal_base *base,
                                      sal_q15 *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_reference reference;
    const sal_status status = sal_reference_init(&reference, config);
    if (status != SAL_OK) {
        return status;
    }
    if (base == NULL || (storage == NULL && config->tables.currents != NULL)) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    if (!design(coeffs, &reference, config, base, storage)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
