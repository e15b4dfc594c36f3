/**
 * @file
 * @brief Linear interpolation in 1-D and 2-D tables on even grids.
 *
 * A table refers to its values and does not copy them, so they can stay in flash. An input beyond
 * an axis gives the value at that end.
 */
#ifndef SALIENT_CORE_TABLE_H
#define SALIENT_CORE_TABLE_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most points on one axis. */
#define SAL_TABLE_MAX_POINTS 4096

/** Evenly spaced points, in the unit of the input. */
typedef struct {
    float first;    /**< The first point. */
    float last;     /**< The last point, above the first. */
    uint16_t count; /**< 2 to SAL_TABLE_MAX_POINTS. */
} sal_table_axis;

/** A 1-D table, or a 2-D table if y.count is not zero. */
typedef struct {
    const float *values; /**< The value at point (i, j) is values[j·x.count + i]. */
    sal_table_axis x;    /**< The first input. */
    sal_table_axis y;    /**< The second input. Optional. */
} sal_table_config;

/** @cond INTERNAL */
typedef struct {
    float first;
    float cells_per_unit;
    float end;
    uint16_t last_cell;
} sal_table_scale;
/** @endcond */

/** A table, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    const float *values;
    sal_table_scale x;
    sal_table_scale y;
    uint16_t stride;
    /** @endcond */
} sal_table;

/**
 * Prepares @p table. Returns SAL_BAD_POINTER, or SAL_BAD_TABLE for a bad axis or a value that is
 * not finite; look-ups then give 0.
 *
 * Cost: two divisions and a pass over the values. Not for use in an interrupt.
 */
sal_status sal_table_init(sal_table *table, const sal_table_config *config);

/**
 * The value at @p x; in a 2-D table, along its first row. NaN counts as 0.
 *
 * Cost: two multiplications. Fit for an interrupt.
 */
float sal_table_lookup(const sal_table *table, float x);

/**
 * The value at (@p x, @p y); a 1-D table ignores @p y. NaN counts as 0.
 *
 * Cost: five multiplications. Fit for an interrupt.
 */
float sal_table_lookup_2d(const sal_table *table, float x, float y);

/** The fixed-point form of a sal_table_axis. */
typedef struct {
    uint32_t cells_per_count; /**< Cells in one count of the input, times 2^shift. */
    sal_q15 first;            /**< The first point. */
    sal_q15 last;             /**< The last point. */
    uint16_t count;           /**< Points; 0 for the y axis of a 1-D table. */
    uint16_t shift;           /**< 15 to 31. */
} sal_table_fixed_axis;

/** The fixed-point form of a sal_table_config. */
typedef struct {
    const sal_q15 *values;  /**< In the order of sal_table_config::values. */
    sal_table_fixed_axis x; /**< The first input. */
    sal_table_fixed_axis y; /**< The second input. */
} sal_table_fixed_coeffs;

/** A table in fixed point, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    sal_table_fixed_coeffs coeffs;
    /** @endcond */
} sal_table_fixed;

/**
 * Computes @p coeffs from @p config and the full-scale values of the inputs and the result; a 1-D
 * table ignores @p y_base. Writes the converted values to @p storage, which needs room for all of
 * them and must outlive the table. Fails as sal_table_init() does, with SAL_BAD_BASE, or with
 * SAL_BAD_SCALE if a value or an axis exceeds its base or an axis has more cells than counts.
 *
 * Cost: a float division for each value. Run it on the host or at start-up.
 */
sal_status sal_table_fixed_design(sal_table_fixed_coeffs *coeffs, const sal_table_config *config,
                                  float x_base, float y_base, float value_base, sal_q15 *storage);

/**
 * Prepares @p table. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; look-ups then give 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_table_fixed_init(sal_table_fixed *table, const sal_table_fixed_coeffs *coeffs);

/**
 * As sal_table_lookup(), per unit. The result is rounded, and exact for an input within three
 * counts of @p x.
 *
 * Cost: two 32-bit multiplications. Fit for an interrupt.
 */
sal_q15 sal_table_fixed_lookup(const sal_table_fixed *table, sal_q15 x);

/** As sal_table_lookup_2d(), per unit. Cost: six 32-bit multiplications. Fit for an interrupt. */
sal_q15 sal_table_fixed_lookup_2d(const sal_table_fixed *table, sal_q15 x, sal_q15 y);

#ifdef __cplusplus
}
#endif

#endif
