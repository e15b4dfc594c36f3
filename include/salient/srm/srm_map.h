/**
 * @file
 * @brief Flux and torque of one switched reluctance phase, and the current that gives a torque.
 *
 * The tables run from the aligned to the unaligned position and are mirrored for the other half of
 * the pitch. The current for a torque comes from a search of the torque table, so it inverts the
 * look-up exactly and needs no table of its own. `salient gen` builds tables from measurements.
 */
#ifndef SALIENT_SRM_SRM_MAP_H
#define SALIENT_SRM_SRM_MAP_H

#include <salient/core/per_unit.h>
#include <salient/srm/geometry.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most angles in a map. */
#define SAL_SRM_MAP_MAX_ANGLES 256

/** The fewest currents in a map. */
#define SAL_SRM_MAP_MIN_CURRENTS 17

/** The entries in a row of a table, and so the most currents. A fixed length keeps searches fast.
 */
#define SAL_SRM_MAP_ROW 33

/**
 * Tables on an even grid, with the value at angle a and current c in [a·SAL_SRM_MAP_ROW + c].
 * Entries past the last current are ignored. Along the current, each table starts at zero and never
 * falls. The tables are not copied, so they can stay in flash.
 */
typedef struct {
    const float *torque; /**< The size of the torque, N·m. */
    const float *flux;   /**< Flux linkage, Vs. Optional, except for predictive control. */
    float max_current;   /**< The last current, A. The first is zero. */
    uint16_t angles;     /**< 2 to SAL_SRM_MAP_MAX_ANGLES, from aligned to unaligned. */
    uint16_t currents;   /**< SAL_SRM_MAP_MIN_CURRENTS to SAL_SRM_MAP_ROW. */
} sal_srm_map_config;

/** A map, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    const float *torque;
    const float *flux;
    float cells_per_ampere;
    float amperes_per_cell;
    float max_current;
    uint16_t angle_cells;
    uint16_t last_cell;
    uint16_t first_probe;
    /** @endcond */
} sal_srm_map;

/**
 * Prepares @p map. Returns SAL_BAD_POINTER, or SAL_BAD_TABLE for a bad size or a table that is not
 * finite, does not start at zero, falls, or is all zero; look-ups then give 0.
 *
 * Cost: two divisions and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_srm_map_init(sal_srm_map *map, const sal_srm_map_config *config);

/**
 * The flux linkage in Vs at @p phase_angle and @p current in A; 0 without a flux table. A current
 * beyond the map counts as its edge, and NaN as 0.
 *
 * Cost: no division. Fit for an interrupt.
 */
float sal_srm_map_flux(const sal_srm_map *map, sal_angle phase_angle, float current);

/** As sal_srm_map_flux(), for the torque in N·m, with its sign. Cost: no division. */
float sal_srm_map_torque(const sal_srm_map *map, sal_angle phase_angle, float current);

/**
 * The least current in A that gives @p torque in N·m at @p phase_angle, or the map's last current
 * if none does. Gives 0 for NaN, infinity, sizes from 2^40, and a torque whose sign the phase
 * cannot give there.
 *
 * Cost: a search of five rounds and one division. Fit for an interrupt.
 */
float sal_srm_map_current(const sal_srm_map *map, sal_angle phase_angle, float torque);

/** The fixed-point form of a sal_srm_map_config. */
typedef struct {
    const uint16_t *torque; /**< 2^(16 + torque_shift) is the base torque. */
    const uint16_t *flux;   /**< 65535 is the largest flux of the table. Null if there is none. */
    sal_q15 max_current;    /**< The last current. */
    uint16_t angles;        /**< Points from aligned to unaligned. */
    uint16_t currents;      /**< Points from zero to the last current. */
    uint16_t torque_shift;  /**< 0 to 15. */
} sal_srm_map_fixed_coeffs;

/** A map in fixed point, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    sal_srm_map_fixed_coeffs coeffs;
    uint32_t cells_per_count;
    uint32_t counts_per_cell;
    /** @endcond */
} sal_srm_map_fixed;

/**
 * Computes @p coeffs from @p config and the current and torque of @p base. Writes the converted
 * tables to @p storage, which needs angles·SAL_SRM_MAP_ROW entries for each and must outlive the
 * map. Fails as sal_srm_map_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the last
 * current or a torque exceeds its base or the cells are finer than a count; the coefficients are
 * then zero.
 *
 * Cost: a float division for each value. Run it on the host or at start-up.
 */
sal_status sal_srm_map_fixed_design(sal_srm_map_fixed_coeffs *coeffs,
                                    const sal_srm_map_config *config, const sal_base *base,
                                    uint16_t *storage);

/**
 * Prepares @p map. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; look-ups then give 0.
 *
 * Cost: no float; two divisions and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_srm_map_fixed_init(sal_srm_map_fixed *map, const sal_srm_map_fixed_coeffs *coeffs);

/**
 * As sal_srm_map_flux(), as a share of the largest flux in the table.
 *
 * Cost: 32-bit multiplications. Fit for an interrupt.
 */
sal_q31 sal_srm_map_fixed_flux(const sal_srm_map_fixed *map, sal_angle phase_angle,
                               sal_q15 current);

/** As sal_srm_map_torque(), per unit. Cost: 32-bit multiplications. Fit for an interrupt. */
sal_q31 sal_srm_map_fixed_torque(const sal_srm_map_fixed *map, sal_angle phase_angle,
                                 sal_q15 current);

/**
 * As sal_srm_map_current(), per unit, to a 1024th of a cell.
 *
 * Cost: a search of 15 rounds; no division or 64-bit product. Fit for an interrupt.
 */
sal_q15 sal_srm_map_fixed_current(const sal_srm_map_fixed *map, sal_angle phase_angle,
                                  sal_q31 torque);

#ifdef __cplusplus
}
#endif

#endif
