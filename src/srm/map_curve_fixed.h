/* A fixed-point table at one angle, as a rising curve over the current: read it, or search it.
 * Values are table entries times 2^15, so below 2^31. */
#ifndef SALIENT_SRC_SRM_MAP_CURVE_FIXED_H
#define SALIENT_SRC_SRM_MAP_CURVE_FIXED_H

#include <stddef.h>

#include "map_row.h"

#define SAL_WHOLE_CELL UINT32_C(32768)

/* An angle, as the two rows around it and their weights. It suits both tables. */
typedef struct {
    size_t row; /* The place of its first value. */
    size_t first_probe;
    uint32_t weight, next_weight; /* Of 32768. */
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

/* One binary digit of part / whole. */
SAL_INLINE uint32_t sal_ratio_digit(uint32_t digits, uint32_t *part, uint32_t half)
{
    if (*part >= half) {
        *part -= half;
        return 2 * digits + 1;
    }
    return 2 * digits;
}

/* part / whole in Q15 for part <= whole, by halving, to 10 or 15 bits. */
SAL_INLINE uint32_t sal_ratio_q15(uint32_t part, uint32_t whole, unsigned bits)
{
    uint32_t digits = 0;
    for (unsigned done = 0; done < bits; done += 5) {
        digits = sal_ratio_digit(digits, &part, whole >> 1);
        digits = sal_ratio_digit(digits, &part, whole >> 2);
        digits = sal_ratio_digit(digits, &part, whole >> 3);
        digits = sal_ratio_digit(digits, &part, whole >> 4);
        digits = sal_ratio_digit(digits, &part, whole >> 5);
        whole >>= 5;
    }
    return ((2 * digits + 1) << (15 - bits)) >> 1;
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
                                   sal_angle phase_angle)
{
    const uint32_t row = sal_map_row(phase_angle, map->coeffs.angles - 1u);
    curve->first_probe = sal_map_first_probe(map->coeffs.currents);
    curve->row = (size_t)(row >> 24) * SAL_SRM_MAP_ROW;
    curve->next_weight = (row << 8) >> 17;
    curve->weight = 32768u - curve->next_weight;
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

SAL_INLINE uint32_t sal_curve_fixed_node(const sal_curve_fixed *curve, const uint16_t *node,
                                         size_t ahead)
{
    return curve->weight * node[ahead] + curve->next_weight * node[ahead + SAL_SRM_MAP_ROW];
}

SAL_INLINE uint32_t sal_curve_fixed_value(const sal_curve_fixed *curve, const uint16_t *table,
                                          const sal_curve_fixed_point *point)
{
    const uint16_t *node = table + curve->row + point->cell;
    const uint32_t low = sal_curve_fixed_node(curve, node, 0);
    return low + sal_scale_q15(sal_curve_fixed_node(curve, node, 1) - low, point->fraction);
}

SAL_INLINE const uint16_t *sal_curve_fixed_probe(const sal_curve_fixed *curve, const uint16_t *node,
                                                 size_t ahead, uint32_t value)
{
    return sal_curve_fixed_node(curve, node, ahead) < value ? node + ahead : node;
}

/* Finds the least current at which the curve reaches *value, which must be above zero, but goes no
 * further than `limit`. If it is stopped there, it lowers *value to the curve's and returns false.
 */
SAL_INLINE bool sal_curve_fixed_search(const sal_curve_fixed *curve, const uint16_t *table,
                                       const sal_curve_fixed_point *limit, uint32_t *value,
                                       sal_curve_fixed_point *point)
{
    const uint16_t *row = table + curve->row;
    const uint16_t *node = sal_curve_fixed_probe(curve, row, curve->first_probe, *value);
    node = sal_curve_fixed_probe(curve, node, 8, *value);
    node = sal_curve_fixed_probe(curve, node, 4, *value);
    node = sal_curve_fixed_probe(curve, node, 2, *value);
    node = sal_curve_fixed_probe(curve, node, 1, *value);
    point->cell = (size_t)(node - row);
    if (point->cell > limit->cell) {
        point->cell = limit->cell;
        node = row + limit->cell;
    }
    const uint32_t low = sal_curve_fixed_node(curve, node, 0);
    const uint32_t rise = sal_curve_fixed_node(curve, node, 1) - low;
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
