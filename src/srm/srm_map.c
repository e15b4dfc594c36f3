#include <salient/srm/srm_map.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "map_curve.h"

#define LARGEST_ENTRY 65535

/* The largest value of a table, or 0 if a row does not rise from zero. */
static float table_peak(const float *table, const sal_srm_map_config *config)
{
    float peak = 0.0f;
    for (uint16_t angle = 0; angle < config->angles; angle++) {
        const float *row = table + (size_t)angle * SAL_SRM_MAP_ROW;
        if (!sal_is_sane(row[0]) || row[0] != 0.0f) {
            return 0.0f;
        }
        for (uint16_t current = 1; current < config->currents; current++) {
            if (!sal_is_sane(row[current]) || row[current] < row[current - 1]) {
                return 0.0f;
            }
        }
        peak = sal_max(peak, row[config->currents - 1]);
    }
    return peak;
}

static sal_status check(const sal_srm_map_config *config)
{
    if (config == NULL || config->torque == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_map_size_is_valid(config->angles, config->currents) ||
        !sal_is_positive(config->max_current) || !sal_is_sane(1.0f / config->max_current) ||
        !sal_is_positive(table_peak(config->torque, config)) ||
        (config->flux != NULL && !sal_is_positive(table_peak(config->flux, config)))) {
        return SAL_BAD_TABLE;
    }
    return SAL_OK;
}

sal_status sal_srm_map_init(sal_srm_map *map, const sal_srm_map_config *config)
{
    if (map == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(map, sizeof *map);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        const float cells = (float)(config->currents - 1);
        map->torque = config->torque;
        map->flux = config->flux;
        map->cells_per_ampere = cells / config->max_current;
        map->amperes_per_cell = config->max_current / cells;
        map->max_current = config->max_current;
        map->angle_cells = (uint16_t)(config->angles - 1);
        map->last_cell = (uint16_t)(config->currents - 2);
        map->first_probe = (uint16_t)sal_map_first_probe(config->currents);
    }
    return status;
}

static float look_up(const sal_srm_map *map, const float *table, sal_angle phase_angle,
                     float current)
{
    if (table == NULL || sal_is_nan(current) || sal_sign_bit(current)) {
        return 0.0f;
    }
    sal_curve curve;
    sal_curve_point point;
    sal_curve_at(&curve, map, phase_angle);
    sal_curve_locate(&point, map,
                     sal_min(sal_sane_or(current, map->max_current), map->max_current));
    return sal_curve_value(&curve, table, &point);
}

float sal_srm_map_flux(const sal_srm_map *map, sal_angle phase_angle, float current)
{
    return look_up(map, map->flux, phase_angle, current);
}

float sal_srm_map_torque(const sal_srm_map *map, sal_angle phase_angle, float current)
{
    const float size = look_up(map, map->torque, phase_angle, current);
    return sal_map_pulls_back(phase_angle) ? -size : size;
}

float sal_srm_map_current(const sal_srm_map *map, sal_angle phase_angle, float torque)
{
    if (map->torque == NULL || !sal_is_sane(torque)) {
        return 0.0f;
    }
    float size = sal_map_pulls_back(phase_angle) ? -torque : torque;
    if (size <= 0.0f) {
        return 0.0f;
    }
    const sal_curve_point end = {map->last_cell, 1.0f};
    sal_curve curve;
    sal_curve_point point;
    float current;
    sal_curve_at(&curve, map, phase_angle);
    sal_curve_invert(&curve, map, &end, map->max_current, &size, &point, &current);
    return current;
}

/* Stores each value as its share of full_scale, times `counts`. */
static void convert(uint16_t *entries, const float *table, const sal_srm_map_config *config,
                    float full_scale, float counts)
{
    for (size_t i = 0; i < (size_t)config->angles * SAL_SRM_MAP_ROW; i++) {
        const bool in_use = i % SAL_SRM_MAP_ROW < config->currents;
        const int32_t entry = in_use ? sal_round(table[i] / full_scale * counts) : 0;
        entries[i] = (uint16_t)(entry < LARGEST_ENTRY ? entry : LARGEST_ENTRY);
    }
}

sal_status sal_srm_map_fixed_design(sal_srm_map_fixed_coeffs *coeffs,
                                    const sal_srm_map_config *config, const sal_base *base,
                                    uint16_t *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = base == NULL || storage == NULL ? SAL_BAD_POINTER : check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    const float peak_torque = table_peak(config->torque, config);
    const sal_q15 max_current = sal_q15_from_float(config->max_current, base->current);
    if (config->max_current > base->current || max_current < (int32_t)config->currents - 1 ||
        peak_torque > base->torque || peak_torque * 65536.0f < base->torque) {
        return SAL_BAD_SCALE;
    }

    float torque_scale = base->torque;
    while (coeffs->torque_shift < 15 && 2.0f * peak_torque < torque_scale) {
        torque_scale *= 0.5f;
        coeffs->torque_shift++;
    }
    const size_t size = (size_t)config->angles * SAL_SRM_MAP_ROW;
    convert(storage, config->torque, config, torque_scale, 65536.0f);
    coeffs->torque = storage;
    if (config->flux != NULL) {
        convert(storage + size, config->flux, config, table_peak(config->flux, config),
                (float)LARGEST_ENTRY);
        coeffs->flux = storage + size;
    }
    coeffs->max_current = max_current;
    coeffs->angles = config->angles;
    coeffs->currents = config->currents;
    return SAL_OK;
}
