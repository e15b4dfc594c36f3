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

/* A phase at the end of the period that the step's duties are for. */
typedef struct {
    sal_curve_fixed curve;
    int32_t coasting_flux; /* If it freewheels throughout. */
    bool opposing;         /* Its torque is against the command. */
    bool usable;           /* It is not, and its measured current is in order. */
} outlook;

/* What ends a phase's move toward its torque. */
typedef enum {
    MET,
    CURRENT_LIMIT,
    OUT_OF_VOLTAGE
} outcome;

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

static int32_t flux_of_duty(int32_t bus_flux, sal_q15 duty)
{
    const int32_t size = (int32_t)sal_scale_q15((uint32_t)bus_flux, (uint32_t)sal_abs_fixed(duty));
    return duty < 0 ? -size : size;
}

/* Carries a phase's flux through the period under way, and then through a freewheeling one. */
static int32_t coasting_flux(const sal_predictive_fixed *predictive, sal_angle phase_angle,
                             int32_t current, int32_t flux_under_way)
{
    const sal_srm_map_fixed *map = &predictive->sharing.map;
    int32_t flux = 0;
    int32_t loss = predictive->flux_of_drop;
    if (current > 0) {
        sal_curve_fixed curve;
        sal_curve_fixed_point point;
        sal_curve_fixed_at(&curve, map, phase_angle);
        sal_curve_fixed_locate(&point, map, (uint32_t)current);
        flux = (int32_t)(sal_curve_fixed_value(&curve, map->coeffs.flux, &point) >> FLUX_SHIFT);
        loss += sal_gain_apply(&predictive->flux_per_ampere, current);
    }
    return sal_max_fixed(flux + flux_under_way - loss, 0) - loss;
}

static sal_q31 torque_at(const sal_srm_map_fixed *map, const outlook *phase,
                         const sal_curve_fixed_point *point)
{
    return (sal_q31)(sal_curve_fixed_value(&phase->curve, map->coeffs.torque, point) >>
                     map->coeffs.torque_shift);
}

/* The analyser cannot tell that the sharing pair lies among the phases that were predicted. */
/* NOLINTBEGIN(clang-analyzer-core.Undefined*,clang-analyzer-core.uninitialized.Branch) */

/* A phase's torque once a voltage has added to its flux. Like all torques below, it counts positive
 * in the direction of the command. */
static sal_q31 torque_after(const sal_srm_map_fixed *map, const outlook *phase, int32_t added_flux)
{
    const int32_t flux = phase->coasting_flux + added_flux;
    if (flux <= 0) {
        return 0;
    }
    const sal_curve_fixed_point end = {map->coeffs.currents - 2u, SAL_WHOLE_CELL};
    uint32_t value = (uint32_t)sal_min_fixed(flux, INT32_MAX >> FLUX_SHIFT) << FLUX_SHIFT;
    sal_curve_fixed_point point;
    sal_curve_fixed_search(&phase->curve, map->coeffs.flux, &end, &value, &point);
    const sal_q31 size = torque_at(map, phase, &point);
    return phase->opposing ? -size : size;
}

/* Sets the duty of phase k that brings it nearest to *torque. Lowers that at the current limit. */
static outcome aim(sal_predictive_fixed *predictive, const outlook *phase, unsigned k,
                   int32_t bus_flux, sal_q31 *torque)
{
    const sal_torque_sharing_fixed *sharing = &predictive->sharing;
    const sal_srm_map_fixed *map = &sharing->map;
    if (*torque <= 0 || !phase->usable) {
        predictive->reference[k] = 0;
        predictive->duty[k] = OFF;
        return OUT_OF_VOLTAGE;
    }
    const sal_curve_fixed_point limit = {sharing->limit_cell, sharing->limit_fraction};
    uint32_t value = sal_curve_fixed_from_torque(map, (uint32_t)*torque);
    sal_curve_fixed_point point;
    const bool met =
        sal_curve_fixed_search(&phase->curve, map->coeffs.torque, &limit, &value, &point);
    *torque = (sal_q31)(value >> map->coeffs.torque_shift);
    predictive->reference[k] = sal_curve_fixed_current(map, &point, sharing->current_limit);

    const uint32_t flux = sal_curve_fixed_value(&phase->curve, map->coeffs.flux, &point);
    const int32_t missing_flux = (int32_t)(flux >> FLUX_SHIFT) - phase->coasting_flux;
    const int32_t size = sal_abs_fixed(missing_flux);
    if (size >= bus_flux) {
        predictive->duty[k] = missing_flux < 0 ? OFF : INT16_MAX;
        return OUT_OF_VOLTAGE;
    }
    const int32_t duty = (int32_t)sal_ratio_q15((uint32_t)size, (uint32_t)bus_flux, 15);
    predictive->duty[k] = (sal_q15)(missing_flux < 0 ? -duty : duty);
    return met ? MET : CURRENT_LIMIT;
}

/* NOLINTEND(clang-analyzer-core.Undefined*,clang-analyzer-core.uninitialized.Branch) */

/* Fills each phase's outlook. `now` and `then` are phase angles of phase 0. */
static void predict(const sal_predictive_fixed *predictive, const sal_predictive_fixed_input *input,
                    sal_angle now, sal_angle then, int32_t bus_flux, outlook *phases)
{
    const sal_torque_sharing_fixed *sharing = &predictive->sharing;
    /* A saturated sensor trips too. */
    const int32_t trip = sal_min_fixed(
        (int32_t)sharing->current_limit + (sharing->current_limit >> 4), INT16_MAX - 1);
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        outlook *phase = &phases[k];
        phase->opposing = !sal_sharing_in_zone(then, input->torque < 0);
        phase->usable = !phase->opposing && sal_abs_fixed(input->current[k]) <= trip;
        phase->coasting_flux =
            coasting_flux(predictive, now, sal_min_fixed(input->current[k], trip),
                          flux_of_duty(bus_flux, predictive->duty[k]));
        sal_curve_fixed_at(&phase->curve, &sharing->map, then);
        now -= sharing->window.stroke;
        then -= sharing->window.stroke;
    }
}

/* The nearest to `torque` in a range. `least` wins where a current is already past its limit. */
static sal_q31 within(sal_q31 torque, sal_q31 least, sal_q31 most)
{
    return sal_max_fixed(sal_min_fixed(torque, most), least);
}

/* Sets every phase's duty, and returns the torque that they will give. The leading phase makes up
 * for what its partner cannot reach, and the partner for what the leading phase then misses. */
static sal_q31 distribute(sal_predictive_fixed *predictive, const sal_sharing_pair *pair,
                          const outlook *phases, int32_t bus_flux, sal_q31 command)
{
    const sal_torque_sharing_fixed *sharing = &predictive->sharing;
    const sal_srm_map_fixed *map = &sharing->map;
    const unsigned leading = pair->leading;
    const unsigned partner = sal_sharing_partner(&sharing->window, pair);
    sal_q31 of_others = 0;
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        predictive->reference[k] = 0;
        predictive->duty[k] = OFF;
        if (k != leading && k != partner) {
            of_others = sal_q31_add(of_others, torque_after(map, &phases[k], -bus_flux));
        }
    }
    const sal_q31 least = torque_after(map, &phases[partner], -bus_flux);
    sal_q31 most = least;
    if (phases[partner].usable) {
        const sal_curve_fixed_point limit = {sharing->limit_cell, sharing->limit_fraction};
        most = sal_min_fixed(torque_after(map, &phases[partner], bus_flux),
                             torque_at(map, &phases[partner], &limit));
    }

    const sal_q31 wanted = sal_q31_subtract(command, of_others);
    sal_q31 for_partner = (sal_q31)sal_scale_q15((uint32_t)sal_max_fixed(wanted, 0),
                                                 SAL_WHOLE_SHARE - pair->leading_share);
    sal_q31 of_leading = sal_q31_subtract(wanted, within(for_partner, least, most));
    const outcome result = aim(predictive, &phases[leading], leading, bus_flux, &of_leading);
    if (result == OUT_OF_VOLTAGE) {
        of_leading =
            torque_after(map, &phases[leading], flux_of_duty(bus_flux, predictive->duty[leading]));
    }
    for_partner = result == MET ? for_partner : sal_q31_subtract(wanted, of_leading);
    const sal_q31 of_partner = within(for_partner, least, most);
    const bool met = result == MET || of_partner == for_partner;
    aim(predictive, &phases[partner], partner, bus_flux, &for_partner);
    return met ? command : sal_q31_add(of_others, sal_q31_add(of_leading, of_partner));
}

static sal_q31 plan(sal_predictive_fixed *predictive, const sal_predictive_fixed_input *input,
                    int32_t bus_flux)
{
    const sal_torque_sharing_window *window = &predictive->sharing.window;
    const sal_angle now = input->angle * window->geometry.rotor_poles;
    const sal_angle then =
        now + (sal_angle)sal_gain_apply(&predictive->advance_per_speed, input->speed);
    const bool negative = input->torque < 0;

    outlook phases[SAL_SRM_MAX_PHASES];
    sal_sharing_pair pair;
    predict(predictive, input, now, then, bus_flux, phases);
    sal_sharing_locate(window, then, negative, &pair);
    const sal_q31 torque =
        distribute(predictive, &pair, phases, bus_flux, sal_abs_fixed(input->torque));
    return negative ? sal_q31_subtract(0, torque) : torque;
}

sal_q31 sal_predictive_fixed_step(sal_predictive_fixed *predictive,
                                  const sal_predictive_fixed_input *input,
                                  sal_q15 duty[SAL_SRM_MAX_PHASES])
{
    const int32_t bus_flux = sal_gain_apply(&predictive->flux_per_volt, input->bus_voltage);
    sal_q31 torque = 0;
    if (SAL_UNLIKELY(bus_flux <= 0 || input->torque == 0)) {
        sal_predictive_fixed_reset(predictive);
    } else {
        torque = plan(predictive, input, bus_flux);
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
        predictive->duty[k] =
            (sal_q15)(k < predictive->sharing.window.geometry.phases ? duty[k] : OFF);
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
