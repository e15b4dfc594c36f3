#include <salient/core/table.h>

#include "design.h"
#include "memory.h"

static bool axis_is_valid(const sal_table_axis *axis)
{
    return axis->count >= 2 && axis->count <= SAL_TABLE_MAX_POINTS && sal_is_sane(axis->first) &&
           sal_is_sane(axis->last) && axis->last - axis->first > 1e-12f;
}

static uint32_t value_count(const sal_table_config *config)
{
    return (uint32_t)config->x.count * (config->y.count != 0 ? config->y.count : 1u);
}

static sal_status check(const sal_table_config *config)
{
    if (config == NULL || config->values == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!axis_is_valid(&config->x) || (config->y.count != 0 && !axis_is_valid(&config->y))) {
        return SAL_BAD_TABLE;
    }
    for (uint32_t i = 0; i < value_count(config); i++) {
        if (!sal_is_sane(config->values[i])) {
            return SAL_BAD_TABLE;
        }
    }
    return SAL_OK;
}

static void scale_axis(sal_table_scale *scale, const sal_table_axis *axis)
{
    scale->first = axis->first;
    scale->end = (float)(axis->count - 1);
    scale->cells_per_unit = scale->end / (axis->last - axis->first);
    scale->last_cell = (uint16_t)(axis->count - 2);
}

sal_status sal_table_init(sal_table *table, const sal_table_config *config)
{
    if (table == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(table, sizeof *table);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    table->values = config->values;
    scale_axis(&table->x, &config->x);
    if (config->y.count != 0) {
        scale_axis(&table->y, &config->y);
        table->stride = config->x.count;
    }
    return SAL_OK;
}

/* The cell that holds the input, and how far into it the input lies. */
SAL_INLINE uint32_t locate(const sal_table_scale *scale, float input, float *fraction)
{
    if (SAL_UNLIKELY(!sal_is_sane(input))) {
        const float far = sal_sign_bit(input) ? -4e12f : 4e12f;
        input = sal_is_nan(input) ? 0.0f : far;
    }
    const float place = sal_limit((input - scale->first) * scale->cells_per_unit, 0.0f, scale->end);
    const uint32_t whole = (uint32_t)place;
    const uint32_t cell = whole < scale->last_cell ? whole : scale->last_cell;
    *fraction = place - (float)cell;
    return cell;
}

SAL_INLINE float between(float a, float b, float fraction)
{
    return a + fraction * (b - a);
}

float sal_table_lookup(const sal_table *table, float x)
{
    if (table->values == NULL) {
        return 0.0f;
    }
    float along;
    const float *point = table->values + locate(&table->x, x, &along);
    return between(point[0], point[1], along);
}

float sal_table_lookup_2d(const sal_table *table, float x, float y)
{
    if (table->values == NULL) {
        return 0.0f;
    }
    float along;
    float across;
    const uint32_t column = locate(&table->x, x, &along);
    const uint32_t row = locate(&table->y, y, &across);
    const float *lower = table->values + (size_t)row * table->stride + column;
    const float *upper = lower + table->stride;
    return between(between(lower[0], lower[1], along), between(upper[0], upper[1], along), across);
}

static sal_status design_axis(sal_table_fixed_axis *fixed, const sal_table_axis *axis, float base)
{
    if (!sal_is_positive(base)) {
        return SAL_BAD_BASE;
    }
    fixed->first = sal_q15_from_float(axis->first, base);
    fixed->last = sal_q15_from_float(axis->last, base);
    fixed->count = axis->count;
    const uint32_t span = (uint32_t)((int32_t)fixed->last - fixed->first);
    const uint32_t cells = axis->count - 1u;
    if (!sal_fits(axis->first, base) || !sal_fits(axis->last, base) || span < cells) {
        return SAL_BAD_SCALE;
    }
    /* As many fraction bits as 32 bits leave. Rounding up lets the last point be reached. */
    fixed->shift = (uint16_t)sal_leading_zeros(cells);
    fixed->cells_per_count = ((cells << fixed->shift) + span - 1) / span;
    return SAL_OK;
}

sal_status sal_table_fixed_design(sal_table_fixed_coeffs *coeffs, const sal_table_config *config,
                                  float x_base, float y_base, float value_base, sal_q15 *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_status status = storage == NULL ? SAL_BAD_POINTER : check(config);
    if (status == SAL_OK) {
        status = sal_is_positive(value_base) ? design_axis(&coeffs->x, &config->x, x_base)
                                             : SAL_BAD_BASE;
    }
    if (status == SAL_OK && config->y.count != 0) {
        status = design_axis(&coeffs->y, &config->y, y_base);
    }
    if (status != SAL_OK) {
        return status;
    }
    for (uint32_t i = 0; i < value_count(config); i++) {
        if (!sal_fits(config->values[i], value_base)) {
            return SAL_BAD_SCALE;
        }
        storage[i] = sal_q15_from_float(config->values[i], value_base);
    }
    coeffs->values = storage;
    return SAL_OK;
}
