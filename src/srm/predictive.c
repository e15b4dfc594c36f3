#include <salient/srm/predictive.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "map_curve.h"
#include "sharing_window.h"

#define OFF (-1.0f)

typedef enum {
    OPPOSING, /* Its torque is against the command. */
    USABLE,
    UNTRUSTED /* It would be usable, but its measured current is out of order. */
} standing;

/* A phase at the end of the period that the step's duties are for. */
typedef struct {
    sal_curve curve;
    float coasting_flux; /* If it freewheels throughout. */
    standing standing;
} outlook;

/* What ends a phase's move toward its torque. */
typedef enum {
    MET,
    CURRENT_LIMIT,
    OUT_OF_VOLTAGE
} outcome;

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

SAL_INLINE void turn_off(sal_predictive *predictive, unsigned k)
{
    predictive->reference[k] = 0.0f;
    predictive->duty[k] = OFF;
}

void sal_predictive_reset(sal_predictive *predictive)
{
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        turn_off(predictive, k);
    }
}

/* Carries a phase's flux through the period under way, and then through a freewheeling one. */
SAL_INLINE float coasting_flux(const sal_predictive *predictive, sal_angle phase_angle,
                               float current, float flux_under_way)
{
    const sal_srm_map *map = &predictive->sharing.map;
    sal_curve curve;
    sal_curve_point point;
    sal_curve_at(&curve, map, phase_angle);
    sal_curve_locate(&point, map, current);
    const float loss = predictive->flux_of_drop + predictive->flux_per_ampere * current;
    const float at_start = sal_curve_value(&curve, map->flux, &point) + flux_under_way - loss;
    const float never_negative = 0.5f * (at_start + sal_abs(at_start));
    return never_negative - loss;
}

/* The current at which a phase has a flux above zero. Past the map, the fraction exceeds one. */
SAL_INLINE void find_flux(const sal_srm_map *map, const sal_curve *curve, float flux,
                          sal_curve_point *point)
{
    const float *row = map->flux + curve->row;
    const float *node = sal_curve_search(curve, map, row, flux);
    const float low = sal_curve_node(curve, node, 0);
    point->cell = (size_t)(node - row);
    point->fraction = sal_curve_fraction(flux - low, sal_curve_node(curve, node, 1) - low);
}

/* The analyser cannot tell that the sharing pair lies among the phases that were predicted. */
/* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult) */

/* A phase's torque once a voltage has added to its flux. Like all torques below, it counts positive
 * in the direction of the command. */
SAL_INLINE float torque_after(const sal_srm_map *map, const outlook *phase, float added_flux)
{
    const float flux = phase->coasting_flux + added_flux;
    if (flux <= 0.0f) {
        return 0.0f;
    }
    sal_curve_point point;
    find_flux(map, &phase->curve, flux, &point);
    point.fraction = sal_min(point.fraction, 1.0f);
    const float size = sal_curve_value(&phase->curve, map->torque, &point);
    return phase->standing == OPPOSING ? -size : size;
}

/* The most that a usable phase can give within the bus voltage and the current limit. */
SAL_INLINE float most_torque(const sal_torque_sharing *sharing, const outlook *phase,
                             float bus_flux)
{
    sal_curve_point point;
    find_flux(&sharing->map, &phase->curve, phase->coasting_flux + bus_flux, &point);
    if (sal_curve_current(&sharing->map, &point) > sharing->current_limit) {
        point.cell = sharing->limit_cell;
        point.fraction = sharing->limit_fraction;
    }
    return sal_curve_value(&phase->curve, sharing->map.torque, &point);
}

/* Sets the duty of phase k that brings it nearest to *torque. Lowers that at the current limit. */
SAL_INLINE outcome aim(sal_predictive *predictive, const outlook *phase, unsigned k, float bus_flux,
                       float *torque)
{
    const sal_torque_sharing *sharing = &predictive->sharing;
    if (*torque <= 0.0f || phase->standing != USABLE) {
        turn_off(predictive, k);
        return OUT_OF_VOLTAGE;
    }
    const sal_curve_point limit = {sharing->limit_cell, sharing->limit_fraction};
    sal_curve_point point;
    float current;
    const bool met = sal_curve_invert(&phase->curve, &sharing->map, &limit, sharing->current_limit,
                                      torque, &point, &current);
    const float missing_flux =
        sal_curve_value(&phase->curve, sharing->map.flux, &point) - phase->coasting_flux;
    predictive->reference[k] = current;
    if (sal_abs(missing_flux) >= bus_flux) {
        predictive->duty[k] = sal_sign_bit(missing_flux) ? OFF : 1.0f;
        return OUT_OF_VOLTAGE;
    }
    predictive->duty[k] = missing_flux / bus_flux;
    return met ? MET : CURRENT_LIMIT;
}

/* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */

/* Fills each phase's outlook. `now` and `then` are phase angles of phase 0. */
SAL_INLINE void predict(const sal_predictive *predictive, const sal_predictive_input *input,
                        sal_angle now, sal_angle then, float bus_flux, outlook *phases)
{
    const sal_torque_sharing *sharing = &predictive->sharing;
    const float trip = sharing->current_limit * (17.0f / 16.0f);
    const bool negative = sal_sign_bit(input->torque);
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        outlook *phase = &phases[k];
        float current = input->current[k];
        phase->standing = sal_sharing_in_zone(then, negative) ? USABLE : OPPOSING;
        /* As integers, NaN and everything below zero lie above the trip too. */
        if (SAL_UNLIKELY(sal_float_bits(current) > sal_float_bits(trip))) {
            if (phase->standing == USABLE &&
                (sal_float_bits(current) << 1) > (sal_float_bits(trip) << 1)) {
                phase->standing = UNTRUSTED;
            }
            current = sal_float_bits(current) < SAL_INSANE_BITS ? trip : 0.0f;
        }
        phase->coasting_flux =
            coasting_flux(predictive, now, current, predictive->duty[k] * bus_flux);
        sal_curve_at(&phase->curve, &sharing->map, then);
        now -= sharing->window.stroke;
        then -= sharing->window.stroke;
    }
}

/* The nearest to `torque` in a range. `least` wins where a current is already past its limit. */
SAL_INLINE float within(float torque, float least, float most)
{
    return sal_max(sal_min(torque, most), least);
}

/* Sets every phase's duty, and returns the torque that they will give. The leading phase makes up
 * for what its partner cannot reach, and the partner for what the leading phase then misses. */
SAL_INLINE float distribute(sal_predictive *predictive, const sal_sharing_pair *pair,
                            const outlook *phases, float bus_flux, float command)
{
    const sal_torque_sharing *sharing = &predictive->sharing;
    const sal_srm_map *map = &sharing->map;
    const unsigned leading = pair->leading;
    const unsigned partner = sal_sharing_partner(&sharing->window, pair);
    float of_others = 0.0f;
    for (unsigned k = 0; k < sharing->window.geometry.phases; k++) {
        if (k != leading && k != partner) {
            turn_off(predictive, k);
            of_others += torque_after(map, &phases[k], -bus_flux);
        }
    }
    const float least = torque_after(map, &phases[partner], -bus_flux);
    const float most = phases[partner].standing == USABLE
                           ? most_torque(sharing, &phases[partner], bus_flux)
                           : least;

    const float wanted = command - of_others;
    const float leading_share =
        (float)(int32_t)pair->leading_share * (1.0f / (float)SAL_WHOLE_SHARE);
    float for_partner = wanted - wanted * leading_share;
    float of_leading = wanted - within(for_partner, least, most);
    const outcome result = aim(predictive, &phases[leading], leading, bus_flux, &of_leading);
    if (result == OUT_OF_VOLTAGE) {
        of_leading = torque_after(map, &phases[leading], predictive->duty[leading] * bus_flux);
    }
    for_partner = result == MET ? for_partner : wanted - of_leading;
    const float of_partner = within(for_partner, least, most);
    const bool met = result == MET || of_partner == for_partner;
    aim(predictive, &phases[partner], partner, bus_flux, &for_partner);
    return met ? command : of_others + of_leading + of_partner;
}

SAL_INLINE float plan(sal_predictive *predictive, const sal_predictive_input *input, float bus_flux)
{
    const sal_torque_sharing_window *window = &predictive->sharing.window;
    const float advance = input->speed * predictive->advance_per_speed;
    const sal_angle now = input->angle * window->geometry.rotor_poles;
    const sal_angle then =
        now + (sal_abs(advance) < 2147483648.0f ? (sal_angle)(int32_t)advance : SAL_HALF_PITCH);
    const bool negative = sal_sign_bit(input->torque);

    outlook phases[SAL_SRM_MAX_PHASES];
    sal_sharing_pair pair;
    predict(predictive, input, now, then, bus_flux, phases);
    sal_sharing_locate(window, then, negative, &pair);
    const float torque = distribute(predictive, &pair, phases, bus_flux, sal_abs(input->torque));
    return negative ? -torque : torque;
}

float sal_predictive_step(sal_predictive *predictive, const sal_predictive_input *input,
                          float duty[SAL_SRM_MAX_PHASES])
{
    const float bus_flux = input->bus_voltage * predictive->sample_time;
    float torque = 0.0f;
    if (SAL_UNLIKELY(!sal_is_positive(bus_flux) || !sal_is_sane(input->speed) ||
                     !sal_is_positive(sal_abs(input->torque)))) {
        sal_predictive_reset(predictive);
    } else {
        torque = plan(predictive, input, bus_flux);
    }
    /* Written out, since a loop would be slower or become a call to memcpy. */
    duty[0] = predictive->duty[0];
    duty[1] = predictive->duty[1];
    duty[2] = predictive->duty[2];
    duty[3] = predictive->duty[3];
    duty[4] = predictive->duty[4];
    duty[5] = predictive->duty[5];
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
    for (size_t angle = 0; angle < map->angles; angle++) {
        peak_flux = sal_max(peak_flux, map->flux[angle * SAL_SRM_MAP_ROW + map->currents - 1]);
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
