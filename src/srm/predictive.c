#include <salient/srm/predictive.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "map_curve.h"
#include "sharing_window.h"

#define OFF (-1.0f)

/* What a step knows of the period that its duties are for. Torques count positive in the direction
 * of the command. */
typedef struct {
    float coasting_flux[SAL_SRM_MAX_PHASES]; /* At its end, if the phase freewheels throughout. */
    bool usable[SAL_SRM_MAX_PHASES];
    sal_angle first_angle; /* The phase angle of phase 0 at its end. */
    float bus_flux;        /* What a duty of one adds. */
    float per_bus_flux;
    bool negative;
    bool met; /* Whether the phase that was served last gives what it was asked for. */
} period;

static sal_status check(const sal_predictive_config *config)
{
    if (config == NULL || config->sharing.map.flux == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_nonnegative(config->resistance) || !sal_is_nonnegative(config->device_drop)) {
        return SAL_BAD_RESISTANCE;
    }
    return SAL_OK;
}

static float advance_per_speed(const sal_predictive_config *config)
{
    const float counts_per_radian = 4294967296.0f / SAL_TWO_PI;
    return 2.0f * config->sample_time * (float)config->sharing.geometry.rotor_poles *
           counts_per_radian;
}

sal_status sal_predictive_init(sal_predictive *predictive, const sal_predictive_config *config)
{
    if (predictive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(predictive, sizeof *predictive);
    sal_status status = check(config);
    if (status == SAL_OK) {
        status = sal_torque_sharing_init(&predictive->sharing, &config->sharing);
    }
    if (status == SAL_OK) {
        predictive->sample_time = config->sample_time;
        predictive->flux_per_ampere = config->resistance * config->sample_time;
        predictive->flux_of_drop = config->device_drop * config->sample_time;
        predictive->advance_per_speed = advance_per_speed(config);
        sal_predictive_reset(predictive);
    }
    return status;
}

void sal_predictive_reset(sal_predictive *predictive)
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        predictive->duty[k] = OFF;
        predictive->reference[k] = 0.0f;
    }
}

/* Carries each phase's flux through the period under way, and then through a freewheeling one. */
SAL_INLINE void predict(const sal_predictive *predictive, const sal_predictive_input *input,
                        sal_angle phase_angle, period *next)
{
    const sal_torque_sharing *sharing = &predictive->sharing;
    const float trip = sharing->max_current * (17.0f / 16.0f);
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        float current = input->current[k];
        next->usable[k] = sal_is_sane(current) && current <= trip;
        if (SAL_UNLIKELY(!next->usable[k])) {
            current = sal_is_sane(current) ? trip : 0.0f;
        }
        float flux = 0.0f;
        float loss = predictive->flux_of_drop;
        if (current > 0.0f) {
            sal_curve curve;
            sal_curve_point point;
            sal_curve_at(&curve, &sharing->map, sharing->map.flux, phase_angle);
            sal_curve_locate(&point, &sharing->map, current);
            flux = sal_curve_value(&curve, &point);
            loss += predictive->flux_per_ampere * current;
        }
        const float at_start = flux + predictive->duty[k] * next->bus_flux - loss;
        next->coasting_flux[k] = sal_max(at_start, 0.0f) - loss;
        phase_angle -= sharing->window.stroke;
    }
}

/* The size of a phase's torque at a flux. */
static float torque_at_flux(const sal_srm_map *map, sal_angle phase_angle, float flux)
{
    if (flux <= 0.0f) {
        return 0.0f;
    }
    const sal_curve_point end = {map->currents - 2u, 1.0f};
    sal_curve curve;
    sal_curve_point point;
    sal_curve_at(&curve, map, map->flux, phase_angle);
    const size_t offset = (size_t)(curve.row - map->flux);
    sal_curve_search(&curve, &end, &flux, &point);
    curve.row = map->torque + offset;
    return sal_curve_value(&curve, &point);
}

/* Turns phase k off, and returns the torque that it still gives at the end of the period. */
SAL_INLINE float release(sal_predictive *predictive, const period *next, unsigned k)
{
    const sal_angle phase_angle = next->first_angle - k * predictive->sharing.window.stroke;
    predictive->duty[k] = OFF;
    predictive->reference[k] = 0.0f;
    const float size = torque_at_flux(&predictive->sharing.map, phase_angle,
                                      next->coasting_flux[k] - next->bus_flux);
    return sal_sharing_in_zone(phase_angle, next->negative) ? size : -size;
}

/* Sets the duty that brings phase k nearest to `torque`, and returns what it will give. */
static float serve(sal_predictive *predictive, period *next, unsigned k, float torque)
{
    const sal_torque_sharing *sharing = &predictive->sharing;
    const sal_srm_map *map = &sharing->map;
    const sal_angle phase_angle = next->first_angle - k * sharing->window.stroke;
    if (torque <= 0.0f || !next->usable[k] || !sal_sharing_in_zone(phase_angle, next->negative)) {
        next->met = false;
        return release(predictive, next, k);
    }
    const sal_curve_point limit = {sharing->limit_cell, sharing->limit_fraction};
    sal_curve curve;
    sal_curve_point point;
    sal_curve_at(&curve, map, map->torque, phase_angle);
    next->met = sal_curve_search(&curve, &limit, &torque, &point);
    predictive->reference[k] = sal_min(sal_curve_current(map, &point), sharing->max_current);

    curve.row = map->flux + (curve.row - map->torque);
    const float missing_flux = sal_curve_value(&curve, &point) - next->coasting_flux[k];
    const float duty = missing_flux * next->per_bus_flux;
    if (sal_abs(duty) <= 1.0f) {
        predictive->duty[k] = duty;
        return torque;
    }
    next->met = false;
    predictive->duty[k] = sal_sign_bit(duty) ? OFF : 1.0f;
    return torque_at_flux(map, phase_angle,
                          next->coasting_flux[k] + predictive->duty[k] * next->bus_flux);
}

/* Sets every phase's duty, and returns the torque that they will give. */
SAL_INLINE float distribute(sal_predictive *predictive, period *next, float command)
{
    const sal_torque_sharing_window *window = &predictive->sharing.window;
    sal_sharing_pair pair;
    sal_sharing_locate(window, next->first_angle, next->negative, &pair);
    const unsigned partner = sal_sharing_partner(window, &pair);

    float of_others = 0.0f;
    for (unsigned k = 0; k < window->geometry.phases; k++) {
        if (k != pair.leading && k != partner) {
            of_others += release(predictive, next, k);
        }
    }
    /* A tail that opposes a command of zero is left to die away. */
    const float wanted = command > 0.0f ? command - of_others : 0.0f;
    const float partner_share =
        (float)(int32_t)(SAL_WHOLE_SHARE - pair.leading_share) * (1.0f / (float)SAL_WHOLE_SHARE);
    float of_partner = serve(predictive, next, partner, wanted * partner_share);
    const float of_leading =
        serve(predictive, next, pair.leading, wanted > 0.0f ? wanted - of_partner : 0.0f);
    if (!next->met && wanted > 0.0f) {
        of_partner = serve(predictive, next, partner, wanted - of_leading);
    }
    return next->met ? command : of_others + of_partner + of_leading;
}

float sal_predictive_step(sal_predictive *predictive, const sal_predictive_input *input,
                          float duty[SAL_SRM_MAX_PHASES])
{
    period next;
    float torque = 0.0f;
    next.bus_flux = sal_sane_or(input->bus_voltage, 0.0f) * predictive->sample_time;
    if (SAL_UNLIKELY(next.bus_flux < 1e-12f || !sal_is_sane(input->speed) ||
                     !sal_is_sane(input->torque))) {
        sal_predictive_reset(predictive);
    } else {
        const float advance = sal_limit(input->speed * predictive->advance_per_speed, -2e9f, 2e9f);
        const sal_angle now = input->angle * predictive->sharing.window.geometry.rotor_poles;
        next.first_angle = now + (sal_angle)(int32_t)advance;
        next.per_bus_flux = 1.0f / next.bus_flux;
        next.negative = sal_sign_bit(input->torque);
        predict(predictive, input, now, &next);
        torque = distribute(predictive, &next, sal_abs(input->torque));
        torque = next.negative ? -torque : torque;
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        duty[k] = predictive->duty[k];
    }
    return torque;
}

void sal_predictive_track(sal_predictive *predictive, const float duty[SAL_SRM_MAX_PHASES])
{
    for (unsigned k = 0; k < predictive->sharing.window.geometry.phases; k++) {
        if (!sal_is_nan(duty[k])) {
            const float end = sal_sign_bit(duty[k]) ? OFF : 1.0f;
            predictive->duty[k] = sal_limit(sal_sane_or(duty[k], end), OFF, 1.0f);
        }
    }
}

void sal_predictive_retune(sal_predictive *predictive, const sal_predictive *tuned)
{
    if (tuned->sharing.window.geometry.phases != predictive->sharing.window.geometry.phases) {
        sal_predictive_reset(predictive);
    }
    sal_torque_sharing_retune(&predictive->sharing, &tuned->sharing);
    predictive->sample_time = tuned->sample_time;
    predictive->flux_per_ampere = tuned->flux_per_ampere;
    predictive->flux_of_drop = tuned->flux_of_drop;
    predictive->advance_per_speed = tuned->advance_per_speed;
}

static sal_status design_gains(sal_predictive_fixed_coeffs *coeffs,
                               const sal_predictive_config *config, const sal_base *base)
{
    if (!sal_is_positive(base->voltage) || !sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    const sal_srm_map_config *map = &config->sharing.map;
    float peak_flux = 0.0f;
    for (size_t angle = 1; angle <= map->angles; angle++) {
        peak_flux = sal_max(peak_flux, map->flux[angle * map->currents - 1]);
    }
    const float resistive_drop = config->resistance * base->current;
    const float most_volts = sal_max(base->voltage, resistive_drop + config->device_drop);
    if (most_volts * config->sample_time > 2.0f * peak_flux) {
        return SAL_BAD_SCALE;
    }
    /* The peak's entry is 65535, and the step works with entries times 2^12. */
    const float per_volt = config->sample_time / peak_flux * (65535.0f * 4096.0f);
    coeffs->flux_of_drop = sal_round(config->device_drop * per_volt);
    const bool fits =
        sal_gain_design(&coeffs->flux_per_volt, base->voltage * per_volt / 32768.0f) &&
        sal_gain_design(&coeffs->flux_per_ampere, resistive_drop * per_volt / 32768.0f) &&
        sal_gain_design(&coeffs->advance_per_speed,
                        advance_per_speed(config) * base->speed / 2147483648.0f);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_predictive_fixed_design(sal_predictive_fixed_coeffs *coeffs,
                                       const sal_predictive_config *config, const sal_base *base,
                                       uint16_t *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_status status = check(config);
    if (status == SAL_OK) {
        status = sal_torque_sharing_fixed_design(&coeffs->sharing, &config->sharing, base, storage);
    }
    if (status == SAL_OK) {
        status = design_gains(coeffs, config, base);
    }
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
