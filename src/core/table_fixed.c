#include <salient/core/table.h>

#include "gain.h"
#include "intrinsics.h"
#include "memory.h"

static bool axis_is_valid(const sal_table_fixed_axis *axis)
{
    return axis->count >= 2 && axis->count <= SAL_TABLE_MAX_POINTS && axis->first < axis->last &&
           axis->shift >= 15 && axis->shift <= 31;
}

sal_status sal_table_fixed_init(sal_table_fixed *table, const sal_table_fixed_coeffs *coeffs)
{
    if (table == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(table, sizeof *table);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->values == NULL || !axis_is_valid(&coeffs->x) ||
        (coeffs->y.count != 0 && !axis_is_valid(&coeffs->y))) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&table->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

/* The cell that holds the input, and how far into it the input lies, from 0 to 32768. */
SAL_INLINE uint32_t locate(const sal_table_fixed_axis *axis, sal_q15 input, int32_t *fraction)
{
    const uint32_t offset =
        (uint32_t)(sal_clamp_fixed(input, axis->first, axis->last) - axis->first);
    const uint32_t place = (offset * axis->cells_per_count) >> (axis->shift - 15u);
    const uint32_t last_cell = axis->count - 2u;
    if ((place >> 15) > last_cell) {
        *fraction = INT32_C(32768);
        return last_cell;
    }
    *fraction = (int32_t)(place & 0x7fffu);
    return place >> 15;
}

SAL_INLINE int32_t between(int32_t a, int32_t b, int32_t fraction)
{
    return a + (((b - a) * fraction + 0x4000) >> 15);
}

sal_q15 sal_table_fixed_lookup(const sal_table_fixed *table, sal_q15 x)
{
    const sal_table_fixed_coeffs *coeffs = &table->coeffs;
    if (coeffs->values == NULL) {
        return 0;
    }
    int32_t along;
    const sal_q15 *point = coeffs->values + locate(&coeffs->x, x, &along);
    return (sal_q15)between(point[0], point[1], along);
}

sal_q15 sal_table_fixed_lookup_2d(const sal_table_fixed *table, sal_q15 x, sal_q15 y)
{
    const sal_table_fixed_coeffs *coeffs = &table->coeffs;
    if (coeffs->y.count == 0) {
        return sal_table_fixed_lookup(table, x);
    }
    int32_t along;
    int32_t across;
    const uint32_t column = locate(&coeffs->x, x, &along);
    const uint32_t row = locate(&coeffs->y, y, &across);
    const sal_q15 *lower = coeffs->values + (size_t)row * coeffs->x.count + column;
    const sal_q15 *upper = lower + coeffs->x.count;
    return (sal_q15)between(between(lower[0], lower[1], along), between(upper[0], upper[1], along),
                            across);
}
