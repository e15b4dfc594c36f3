/* A fixed-point table at one angle, as a rising curve over the current: read it, or search it.
 * Values are table entries times 2^15, so below 2^31. */
#ifndef SALIENT_SRC_SRM_MAP_CURVE_FIXED_H
#define SALIENT_SRC_SRM_MAP_CURVE_FIXED_H

#include <stddef.h>

#include "map_row.h"

#define SAL_WHOLE_CELL UINT32_C(32768)

typedef struct {
    const uint16_t *row; /* The next one lies `stride` further on. */
    size_t stride;
    uint32_t next_weight; /* Of 32768. */
} sal_curve_fixed;

/* A current, as a cell of the table and the way through it. */
typedef struct {
    size_t cell;
    uint32_t fraction; /* Of SAL_WHOLE_CELL. */
} sal_curve_fixed_point;

/* x times factor / 32768 in 32-bit products, for a factor below 2^17 and a result that fits. */
SAL_INLINE uint32_t sal_scale_q15(uint32_t x, uint32_t factor)
{
    return (x >> 15) * factor + (((x & 0x7fffu) * factor) >> 15);
}

/* part / whole in Q15 for part <= whole, by halving: the middle of the 2^-bits that it lies in. */
SAL_INLINE uint32_t sal_ratio_q15(uint32_t part, uint32_t whole, unsigned bits)
{
    const uint32_t half_step = UINT32_C(0x4000) >> bits;
    uint32_t ratio = half_step;
    for (uint32_t step = 0x4000; step != half_step; step >>= 1) {
        whole >>= 1;
        if (part >= whole) {
            part -= whole;
            ratio += step;
        }
    }
    return ratio;
}

/* |torque|, which for INT32_MIN is 2^31. */
SAL_INLINE uint32_t sal_torque_size(sal_q31 torque)
{
    return torque < 0 ? 0u - (uint32_t)torque : (uint32_t)torque;
}

/* A size of torque as a value of the torque curve; above all of them if it is too large. */
SAL_INLINE uint32_t sal_curve_fixed_from_torque(const sal_srm_map_fixed *map, uint32_t size)
{
    const unsigned shift = map->coeffs.torque_shift;
    return (size >> (31 - shift)) != 0 ? UINT32_C(0x80000000) : size << shift;
}

SAL_INLINE void sal_curve_fixed_at(sal_curve_fixed *curve, const sal_srm_map_fixed *map,
                                   const uint16_t *table, sal_angle phase_angle)
{
    const uint32_t row = sal_map_row(phase_angle, map->coeffs.angles - 1u);
    curve->stride = map->coeffs.currents;
    curve->row = table + (size_t)(row >> 24) * curve->stride;
    curve->next_weight = (row << 8) >> 17;
}

/* For a current from 0 to 3/2 of the map's last. Past that one, the last cell goes on for a cell.
 */
SAL_INLINE void sal_curve_fixed_locate(sal_curve_fixed_point *point, const sal_srm_map_fixed *map,
                                       uint32_t current)
{
    const uint32_t position = (current * map->cells_per_count) >> 9;
    const uint32_t last_cell = map->coeffs.currents - 2u;
    const uint32_t cell = (position >> 15) < last_cell ? position >> 15 : last_cell;
    const uint32_t fraction = position - (cell << 15);
    point->cell = (size_t)cell;
    point->fraction = fraction < 2 * SAL_WHOLE_CELL ? fraction : 2 * SAL_WHOLE_CELL;
}

/* The current of a point from a search, at most `limit`. */
SAL_INLINE sal_q15 sal_curve_fixed_current(const sal_srm_map_fixed *map,
                                           const sal_curve_fixed_point *point, sal_q15 limit)
{
    const uint32_t position = ((uint32_t)point->cell << 11) + (point->fraction >> 4);
    const int32_t current = (int32_t)((((position * map->counts_per_cell) >> 16) + 1) >> 1);
    return (sal_q15)(current < limit ? current : limit);
}

SAL_INLINE uint32_t sal_curve_fixed_node(const sal_curve_fixed *curve, const uint16_t *node)
{
    const uint32_t here = node[0];
    return (here << 15) + (node[curve->stride] - here) * curve->next_weight;
}

SAL_INLINE uint32_t sal_curve_fixed_value(const sal_curve_fixed *curve,
                                          const sal_curve_fixed_point *point)
{
    const uint32_t low = sal_curve_fixed_node(curve, curve->row + point->cell);
    const uint32_t high = sal_curve_fixed_node(curve, curve->row + point->cell + 1);
    return low + sal_scale_q15(high - low, point->fraction);
}

/* Finds the least current at which the curve reaches *value, which must be above zero, but goes no
 * further than `limit`. If it is stopped there, it lowers *value to the curve's and returns false.
 */
SAL_INLINE bool sal_curve_fixed_search(const sal_curve_fixed *curve,
                                       const sal_curve_fixed_point *limit, uint32_t *value,
                                       sal_curve_fixed_point *point)
{
    const uint16_t *node = curve->row;
    for (size_t beyond = limit->cell; beyond > 0; beyond >>= 1) {
        const uint16_t *middle = node + (beyond - (beyond >> 1));
        if (sal_curve_fixed_node(curve, middle) < *value) {
            node = middle;
        }
    }
    const uint32_t low = sal_curve_fixed_node(curve, node);
    const uint32_t rise = sal_curve_fixed_node(curve, node + 1) - low;
    point->cell = (size_t)(node - curve->row);
    if (point->cell == limit->cell) {
        const uint32_t most = low + sal_scale_q15(rise, limit->fraction);
        if (*value > most) {
            point->fraction = limit->fraction;
            *value = most;
            return false;
        }
    }
    point->fraction = sal_ratio_q15(*value - low, rise, 10);
    return true;
}

#endif
