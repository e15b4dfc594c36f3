/* A float table at one angle, as a rising curve over the current: read it, or search it. */
#ifndef SALIENT_SRC_SRM_MAP_CURVE_H
#define SALIENT_SRC_SRM_MAP_CURVE_H

#include <stddef.h>

#include "map_row.h"

/* An angle, as the two rows around it and their weights. It suits both tables. */
typedef struct {
    size_t row; /* The place of its first value. */
    float weight, next_weight;
} sal_curve;

/* A current, as a cell of the table and the way through it. */
typedef struct {
    size_t cell;
    float fraction;
} sal_curve_point;

SAL_INLINE void sal_curve_at(sal_curve *curve, const sal_srm_map *map, sal_angle phase_angle)
{
    const uint32_t row = sal_map_row(phase_angle, map->angle_cells);

    curve->row = (size_t)(row >> 24) * SAL_SRM_MAP_ROW;
    curve->next_weight = (float)(int32_t)(row & UINT32_C(0xffffff)) * (1.0f / 16777216.0f);
    curve->weight = 1.0f - curve->next_weight;
}

/* For a current from 0 to about the map's last. Past that, the last cell goes on. */
SAL_INLINE void sal_curve_locate(sal_curve_point *point, const sal_srm_map *map, float current)
{
    const float position = current * map->cells_per_ampere;
    const int last_cell = (int)map->last_cell;
    const int cell = (int)position < last_cell ? (int)position : last_cell;
    point->cell = (size_t)cell;
    point->fraction = position - (float)cell;
}

SAL_INLINE float sal_curve_current(const sal_srm_map *map, const sal_curve_point *point)
{
    return ((float)(int)point->cell + point->fraction) * map->amperes_per_cell;
}

SAL_INLINE float sal_curve_node(const sal_curve *curve, const float *node, size_t ahead)
{
    return curve->weight * node[ahead] + curve->next_weight * node[ahead + SAL_SRM_MAP_ROW];
}

SAL_INLINE float sal_curve_value(const sal_curve *curve, const float *table,
                                 const sal_curve_point *point)
{
    const float *node = table + curve->row + point->cell;
    const float low = sal_curve_node(curve, node, 0);
    return low + point->fraction * (sal_curve_node(curve, node, 1) - low);
}

SAL_INLINE const float *sal_curve_probe(const sal_curve *curve, const float *node, size_t ahead,
                                        float value)
{
    return sal_curve_node(curve, node, ahead) < value ? node + ahead : node;
}

/* The last point of a row at which the curve is below `value`, or the first. Never the map's last.
 */
SAL_INLINE const float *sal_curve_search(const sal_curve *curve, const sal_srm_map *map,
                                         const float *row, float value)
{
    const float *node = sal_curve_probe(curve, row, map->first_probe, value);
    node = sal_curve_probe(curve, node, 8, value);
    node = sal_curve_probe(curve, node, 4, value);
    node = sal_curve_probe(curve, node, 2, value);
    return sal_curve_probe(curve, node, 1, value);
}

/* The way through a cell at which it has risen by `needed`, below 2^41. It is always finite. */
SAL_INLINE float sal_curve_fraction(float needed, float rise)
{
    return needed / (sal_abs(rise) + 1e-13f);
}

/* Finds the least current that gives *torque, which is 0 or more. If that is above current_limit,
 * at the point `limit`, it stops there, lowers *torque to match and returns false. */
SAL_INLINE bool sal_curve_invert(const sal_curve *curve, const sal_srm_map *map,
                                 const sal_curve_point *limit, float current_limit, float *torque,
                                 sal_curve_point *point, float *current)
{
    const float *row = map->torque + curve->row;
    const size_t cell = (size_t)(sal_curve_search(curve, map, row, *torque) - row);
    point->cell = cell < limit->cell ? cell : limit->cell;
    const float low = sal_curve_node(curve, row + point->cell, 0);
    const float rise = sal_curve_node(curve, row + point->cell, 1) - low;
    point->fraction = sal_curve_fraction(*torque - low, rise);
    *current = sal_curve_current(map, point);
    if (*current <= current_limit) {
        return true;
    }
    point->fraction = limit->fraction;
    *torque = low + limit->fraction * rise;
    *current = current_limit;
    return false;
}

#endif
