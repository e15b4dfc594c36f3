#include <salient/srm/srm_map.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "map_curve_fixed.h"

static bool rises_from_zero(const uint16_t *table, const sal_srm_map_fixed_coeffs *coeffs)
{
    for (uint16_t angle = 0; angle < coeffs->angles; angle++) {
        const uint16_t *row = table + (size_t)angle * SAL_SRM_MAP_ROW;
        for (uint16_t current = 1; current < coeffs->currents; current++) {
            if (row[0] != 0 || row[current] < row[current - 1]) {
                return false;
            }
        }
    }
    return true;
}

sal_status sal_srm_map_fixed_init(sal_srm_map_fixed *map, const sal_srm_map_fixed_coeffs *coeffs)
{
    if (map == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(map, sizeof *map);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->torque == NULL || !sal_map_size_is_valid(coeffs->angles, coeffs->currents) ||
        coeffs->max_current < (int32_t)coeffs->currents - 1 || coeffs->torque_shift > 15 ||
        !rises_from_zero(coeffs->torque, coeffs) ||
        (coeffs->flux != NULL && !rises_from_zero(coeffs->flux, coeffs))) {
        return SAL_BAD_COEFFS;
    }
    const uint32_t cells = coeffs->currents - 1u;
    const uint32_t counts = (uint32_t)coeffs->max_current;
    sal_copy(&map->coeffs, coeffs, sizeof *coeffs);
    map->cells_per_count = (cells << 24) / counts;
    map->counts_per_cell = (counts << 6) / cells;
    return SAL_OK;
}

static uint32_t look_up(const sal_srm_map_fixed *map, const uint16_t *table, sal_angle phase_angle,
                        sal_q15 current)
{
    if (table == NULL) {
        return 0;
    }
    sal_curve_fixed curve;
    sal_curve_fixed_point point;
    sal_curve_fixed_at(&curve, map, phase_angle);
    sal_curve_fixed_locate(&point, map,
                           (uint32_t)sal_clamp_fixed(current, 0, map->coeffs.max_current));
    return sal_curve_fixed_value(&curve, table, &point);
}

sal_q31 sal_srm_map_fixed_flux(const sal_srm_map_fixed *map, sal_angle phase_angle, sal_q15 current)
{
    return (sal_q31)look_up(map, map->coeffs.flux, phase_angle, current);
}

sal_q31 sal_srm_map_fixed_torque(const sal_srm_map_fixed *map, sal_angle phase_angle,
                                 sal_q15 current)
{
    const uint32_t value = look_up(map, map->coeffs.torque, phase_angle, current);
    const sal_q31 size = (sal_q31)(value >> map->coeffs.torque_shift);
    return sal_map_pulls_back(phase_angle) ? -size : size;
}

sal_q15 sal_srm_map_fixed_current(const sal_srm_map_fixed *map, sal_angle phase_angle,
                                  sal_q31 torque)
{
    if (map->coeffs.torque == NULL || torque == 0 ||
        (torque < 0) != sal_map_pulls_back(phase_angle)) {
        return 0;
    }
    const sal_curve_fixed_point end = {map->coeffs.currents - 2u, SAL_WHOLE_CELL};
    uint32_t value = sal_curve_fixed_from_torque(map, sal_torque_size(torque));
    sal_curve_fixed curve;
    sal_curve_fixed_point point;
    sal_curve_fixed_at(&curve, map, phase_angle);
    if (!sal_curve_fixed_search(&curve, map->coeffs.torque, &end, &value, &point)) {
        return map->coeffs.max_current;
    }
    return sal_curve_fixed_current(map, &point, map->coeffs.max_current);
}
