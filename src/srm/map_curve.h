/* A float table at one angle, as a rising curve over the current: read it, or search it. */
#ifndef SALIENT_SRC_SRM_MAP_CURVE_H
#define SALIENT_SRC_SRM_MAP_CURVE_H

#include <stddef.h>

#include "map_row.h"

typedef struct {
    const float *row; /* The next one lies `stride` further on. */
    size_t stride;
    float weight, next_weight;
} sal_curve;

/* A current, as a cell of the table and the way through it. */
typedef struct {
    size_t cell;
    float fraction;
} sal_curve_point;

SAL_INLINE void sal_curve_at(sal_curve *curve, const sal_srm_map *map, const float *table,
                             sal_angle phase_angle)
{
    const uint32_t row = sal_map_row(phase_angle, map->angle_cells);
    curve->stride = map->currents;
    curve->row = table + (size_t)(row >> 24) * curve->stride;
    curve->next_weight = (float)(int32_t)(row & UINT32_C(0xffffff)) * (1.0f / 16777216.0f);
    curve->weight = 1.0f - curve->next_weight;
}

/* For a current from 0 to about the map's last. Past that, the last cell goes on. */
SAL_INLINE void sal_curve_locate(sal_curve_point *point, const sal_srm_map *map, float current)
{
    const float position = current * map->cells_per_ampere;
    const int last_cell = (int)map->currents - 2;
    const int cell = (int)position < last_cell ? (int)position : last_cell;
    point->cell = (size_t)cell;
    point->fraction = position - (float)cell;
}

SAL_INLINE float sal_curve_current(const sal_srm_map *map, const sal_curve_point *point)
{
    return ((float)(int)point->cell + point->fraction) * map->amperes_per_cell;
}

SAL_INLINE float sal_curve_node(const sal_curve *curve, const float *node)
{
    return curve->weight * node[0] + curve->next_weight * node[curve->stride];
}

SAL_INLINE float sal_curve_value(const sal_curve *curve, const sal_curve_point *point)
{
    const float low = sal_curve_node(curve, curve->row + point->cell);
    const float high = sal_curve_node(curve, curve->row + point->cell + 1);
    return low + point->fraction * (high - low);
}

/* Finds the least current at which the curve reaches *value, which must be above zero, but goes no
 * further than `limit`. If it is stopped there, it lowers *value to the curve's and returns false.
 */
SAL_INLINE bool sal_curve_search(const sal_curve *curve, const sal_curve_point *limit, float *value,
                                 sal_curve_point *point)
{
    const float *node = curve->row;
    for (size_t beyond = limit->cell; beyond > 0; beyond >>= 1) {
        const float *middle = node + (beyond - (beyond >> 1));
        if (sal_curve_node(curve, middle) < *value) {
            node = middle;
        }
    }
    const float low = sal_curve_node(curve, node);
    const float rise = sal_curve_node(curve, node + 1) - low;
    const float needed = *value - low;
    point->cell = (size_t)(node - curve->row);
    if (point->cell == limit->cell && needed > limit->fraction * rise) {
        point->fraction = limit->fraction;
        *value = low + limit->fraction * rise;
        return false;
    }
    point->fraction = needed < rise ? needed / rise : 1.0f;
    return true;
}

#endif
