#include <salient/srm/predictive.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "map_curve_fixed.h"
#include "sharing_window.h"

#define OFF INT16_MIN

/* Fluxes are values of the flux curve over 2^3. What the bus or a drop moves in one sample is at
 * most 2^29, so that no sum overflows. */
#define FLUX_SHIFT 3
#define MOST_FLUX_IN_A_SAMPLE INT32_C(0x20000000)

/* What a step knows of the period that its duties are for. Torques count positive in the direction
 * of the command. */
typedef struct {
    int32_t coasting_flux[SAL_SRM_MAX_PHASES]; /* At its end, if the phase freewheels throughout. */
    bool usable[SAL_SRM_MAX_PHASES];
    sal_angle first_angle; /* The phase angle of phase 0 at its end. */
    int32_t bus_flux;      /* What a duty of one adds. */
    bool negative;
    bool met; /* Whether the phase that was served last gives what it was asked for. */
} period;

static bool is_flux_gain(const sal_gain *gain)
{
    return sal_gain_is_valid(gain) && gain->mantissa >= 0 &&
           sal_gain_apply(gain, INT16_MAX) <= MOST_FLUX_IN_A_SAMPLE;
}

sal_status sal_predictive_fixed_init(sal_predictive_fixed *predictive,
                                     const sal_predictive_fixed_coeffs *coeffs)
{
    if (predictive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(predictive, sizeof *predictive);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->sharing.map.flux == NULL || !is_flux_gain(&coeffs->flux_per_volt) ||
        !is_flux_gain(&coeffs->flux_per_ampere) || !sal_gain_is_valid(&coeffs->advance_per_speed) ||
        coeffs->flux_of_drop < 0 || coeffs->flux_of_drop > MOST_FLUX_IN_A_SAMPLE ||
        sal_torque_sharing_fixed_init(&predictive->sharing, &coeffs->sharing) != SAL_OK) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&predictive->flux_per_volt, &coeffs->flux_per_volt, sizeof(sal_gain));
    sal_copy(&predictive->flux_per_ampere, &coeffs->flux_per_ampere, sizeof(sal_gain));
    sal_copy(&predictive->advance_per_speed, &coeffs->advance_per_speed, sizeof(sal_gain));
    predictive->flux_of_drop = coeffs->flux_of_drop;
    sal_predictive_fixed_reset(predictive);
    return SAL_OK;
}

void sal_predictive_fixed_reset(sal_predictive_fixed *predictive)
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        predictive->duty[k] = OFF;
        predictive->reference[k] = 0;
    }
}

static int32_t flux_of_duty(const period *next, sal_q15 duty)
{
    const int32_t size =
        (int32_t)sal_scale_q15((uint32_t)next->bus_flux, (uint32_t)sal_abs_fixed(duty));
    return duty < 0 ? -size : size;
}

/* Carries each phase's flux through the period under way, and then through a freewheeling one. */
static void predict(const sal_predictive_fixed *predictive, const sal_predictive_fixed_input *input,
                    sal_angle phase_angle, period *next)
{
    const sal_torque_sharing_fixed *sharing = &predictive->sharing;
    /* A saturated sensor trips too. */
    const int32_t trip =
        sal_min_fixed((int32_t)sharing->max_current + (sharing->max_current >> 4), INT16_MAX - 1);
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        const int32_t current = sal_min_fixed(input->current[k], trip);
        next->usable[k] = input->current[k] <= trip;
        int32_t flux = 0;
        int32_t loss = predictive->flux_of_drop;
        if (current > 0) {
            sal_curve_fixed curve;
            sal_curve_fixed_point point;
            sal_curve_fixed_at(&curve, &sharing->map, sharing->map.coeffs.flux, phase_angle);
            sal_curve_fixed_locate(&point, &sharing->map, (uint32_t)current);
            flux = (int32_t)(sal_curve_fixed_value(&curve, &point) >> FLUX_SHIFT);
            loss += sal_gain_apply(&predictive->flux_per_ampere, current);
        }
        const int32_t at_start = flux + flux_of_duty(next, predictive->duty[k]) - loss;
        next->coasting_flux[k] = sal_max_fixed(at_start, 0) - loss;
        phase_angle -= sharing->window.stroke;
    }
}

/* The size of a phase's torque at a flux. */
static sal_q31 torque_at_flux(const sal_srm_map_fixed *map, sal_angle phase_angle, int32_t flux)
{
    if (flux <= 0) {
        return 0;
    }
    const sal_curve_fixed_point end = {map->coeffs.currents - 2u, SAL_WHOLE_CELL};
    uint32_t value = (uint32_t)sal_min_fixed(flux, INT32_MAX >> FLUX_SHIFT) << FLUX_SHIFT;
    sal_curve_fixed curve;
    sal_curve_fixed_point point;
    sal_curve_fixed_at(&curve, map, map->coeffs.flux, phase_angle);
    sal_curve_fixed_search(&curve, &end, &value, &point);
    curve.row = map->coeffs.torque + (curve.row - map->coeffs.flux);
    return (sal_q31)(sal_curve_fixed_value(&curve, &point) >> map->coeffs.torque_shift);
}

/* Turns phase k off, and returns the torque that it still gives at the end of the period. */
static sal_q31 release(sal_predictive_fixed *predictive, const period *next, unsigned k)
{
    const sal_angle phase_angle = next->first_angle - k * predictive->sharing.window.stroke;
    predictive->duty[k] = OFF;
    predictive->reference[k] = 0;
    const sal_q31 size = torque_at_flux(&predictive->sharing.map, phase_angle,
                                        next->coasting_flux[k] - next->bus_flux);
    return sal_sharing_in_zone(phase_angle, next->negative) ? size : -size;
}

/* Sets the duty that brings phase k nearest to `torque`, and returns what it will give. */
static sal_q31 serve(sal_predictive_fixed *predictive, period *next, unsigned k, sal_q31 torque)
{
    const sal_torque_sharing_fixed *sharing = &predictive->sharing;
    const sal_srm_map_fixed *map = &sharing->map;
    const sal_angle phase_angle = next->first_angle - k * sharing->window.stroke;
    if (torque <= 0 || !next->usable[k] || !sal_sharing_in_zone(phase_angle, next->negative)) {
        next->met = false;
        return release(predictive, next, k);
    }
    const sal_curve_fixed_point limit = {sharing->limit_cell, sharing->limit_fraction};
    uint32_t value = sal_curve_fixed_from_torque(map, (uint32_t)torque);
    sal_curve_fixed curve;
    sal_curve_fixed_point point;
    sal_curve_fixed_at(&curve, map, map->coeffs.torque, phase_angle);
    next->met = sal_curve_fixed_search(&curve, &limit, &value, &point);
    predictive->reference[k] = sal_curve_fixed_current(map, &point, sharing->max_current);

    curve.row = map->coeffs.flux + (curve.row - map->coeffs.torque);
    const int32_t missing_flux =
        (int32_t)(sal_curve_fixed_value(&curve, &point) >> FLUX_SHIFT) - next->coasting_flux[k];
    const int32_t size = sal_abs_fixed(missing_flux);
    if (size <= next->bus_flux) {
        const int32_t duty = (int32_t)sal_ratio_q15((uint32_t)size, (uint32_t)next->bus_flux, 14);
        predictive->duty[k] = (sal_q15)(missing_flux < 0 ? -duty : duty);
        return (sal_q31)(value >> map->coeffs.torque_shift);
    }
    next->met = false;
    predictive->duty[k] = missing_flux < 0 ? OFF : INT16_MAX;
    return torque_at_flux(map, phase_angle,
                          next->coasting_flux[k] + flux_of_duty(next, predictive->duty[k]));
}

/* Sets every phase's duty, and returns the torque that they will give. */
static sal_q31 distribute(sal_predictive_fixed *predictive, period *next, sal_q31 command)
{
    const sal_torque_sharing_window *window = &predictive->sharing.window;
    sal_sharing_pair pair;
    sal_sharing_locate(window, next->first_angle, next->negative, &pair);
    const unsigned partner = sal_sharing_partner(window, &pair);

    sal_q31 of_others = 0;
    for (unsigned k = 0; k < window->geometry.phases; k++) {
        if (k != pair.leading && k != partner) {
            of_others = sal_q31_add(of_others, release(predictive, next, k));
        }
    }
    /* A tail that opposes a command of zero is left to die away. */
    const sal_q31 wanted = command > 0 ? sal_max_fixed(sal_q31_subtract(command, of_others), 0) : 0;
    const uint32_t partner_share = SAL_WHOLE_SHARE - pair.leading_share;
    sal_q31 of_partner =
        serve(predictive, next, partner, (sal_q31)sal_scale_q15((uint32_t)wanted, partner_share));
    const sal_q31 of_leading = serve(predictive, next, pair.leading,
                                     wanted > 0 ? sal_q31_subtract(wanted, of_partner) : 0);
    if (!next->met && wanted > 0) {
        of_partner = serve(predictive, next, partner, sal_q31_subtract(wanted, of_leading));
    }
    return next->met ? command : sal_q31_add(of_others, sal_q31_add(of_partner, of_leading));
}

sal_q31 sal_predictive_fixed_step(sal_predictive_fixed *predictive,
                                  const sal_predictive_fixed_input *input,
                                  sal_q15 duty[SAL_SRM_MAX_PHASES])
{
    period next;
    sal_q31 torque = 0;
    next.bus_flux = sal_gain_apply(&predictive->flux_per_volt, input->bus_voltage);
    if (SAL_UNLIKELY(next.bus_flux <= 0)) {
        sal_predictive_fixed_reset(predictive);
    } else {
        const int32_t advance = sal_gain_apply(&predictive->advance_per_speed, input->speed);
        const sal_angle now = input->angle * predictive->sharing.window.geometry.rotor_poles;
        next.first_angle = now + (sal_angle)advance;
        next.negative = input->torque < 0;
        predict(predictive, input, now, &next);
        torque = distribute(predictive, &next, sal_abs_fixed(input->torque));
        torque = next.negative ? sal_q31_subtract(0, torque) : torque;
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        duty[k] = predictive->duty[k];
    }
    return torque;
}

void sal_predictive_fixed_track(sal_predictive_fixed *predictive,
                                const sal_q15 duty[SAL_SRM_MAX_PHASES])
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        predictive->duty[k] = k < predictive->sharing.window.geometry.phases ? duty[k] : OFF;
    }
}

void sal_predictive_fixed_retune(sal_predictive_fixed *predictive,
                                 const sal_predictive_fixed *tuned)
{
    if (tuned->sharing.window.geometry.phases != predictive->sharing.window.geometry.phases) {
        sal_predictive_fixed_reset(predictive);
    }
    sal_torque_sharing_fixed_retune(&predictive->sharing, &tuned->sharing);
    sal_copy(&predictive->flux_per_volt, &tuned->flux_per_volt, sizeof(sal_gain));
    sal_copy(&predictive->flux_per_ampere, &tuned->flux_per_ampere, sizeof(sal_gain));
    sal_copy(&predictive->advance_per_speed, &tuned->advance_per_speed, sizeof(sal_gain));
    predictive->flux_of_drop = tuned->flux_of_drop;
}
