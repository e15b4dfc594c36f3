/**
 * @file
 * @brief The model of a saturating machine, from tables over its dq current.
 *
 * Gives a current loop what it would otherwise take from Ld and Lq: the rotational voltage for
 * decoupling, and the incremental inductances that its gains must follow. The machine is taken to
 * be symmetric about d, so the tables cover iq from 0 up. `salient gen` builds them from a flux
 * map.
 */
#ifndef SALIENT_AC_FLUX_MAP_H
#define SALIENT_AC_FLUX_MAP_H

#include <salient/ac/frames.h>
#include <salient/core/per_unit.h>
#include <salient/core/status.h>
#include <salient/core/table.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Four tables on one grid, with point (i, j) at [j·id.count + i]. The values are not copied. */
typedef struct {
    const float *flux_d;  /**< ψd, V·s. */
    const float *flux_q;  /**< ψq, V·s. */
    const float *share_d; /**< dψd/did over the Ld that the current loop is tuned for: 0 to 1. */
    const float *share_q; /**< dψq/diq over its Lq: 0 to 1. */
    sal_table_axis id;    /**< A. */
    sal_table_axis iq;    /**< A, from 0. */
    uint16_t pole_pairs;  /**< 1 to 256. */
} sal_flux_map_config;

/** The machine at one current and speed. */
typedef struct {
    sal_dq voltage;          /**< V: -ω·ψq and ω·ψd, with ω the electrical speed. */
    sal_dq inductance_share; /**< The incremental inductances, as shares from 0 to 1. */
    float torque;            /**< N·m. */
} sal_flux_map_output;

/** A flux map, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    sal_table flux_d;
    const float *flux_q;
    const float *share_d;
    const float *share_q;
    float pole_pairs;
    /** @endcond */
} sal_flux_map;

/**
 * Prepares @p map. Returns SAL_BAD_POINTER, SAL_BAD_POLES, or SAL_BAD_TABLE for a bad axis, a value
 * that is not finite or a share outside 0 to 1; look-ups then give 0.
 *
 * Cost: two divisions and a pass over the values. Not for use in an interrupt.
 */
sal_status sal_flux_map_init(sal_flux_map *map, const sal_flux_map_config *config);

/**
 * The machine at @p current (A) and @p speed (rad/s). Beyond the grid, flux and shares are those at
 * its edge. NaN, infinity and sizes from 2^40 count as 0.
 *
 * Cost: no division. Fit for an interrupt.
 */
void sal_flux_map_lookup(const sal_flux_map *map, const sal_dq *current, float speed,
                         sal_flux_map_output *output);

/** Gives @p map the tables of @p tuned. Cost: a small copy; it must not overlap a look-up. */
void sal_flux_map_retune(sal_flux_map *map, const sal_flux_map *tuned);

/** The fixed-point form of a sal_flux_map_config. */
typedef struct {
    const sal_q15 *values;   /**< The four tables in turn. Fluxes are shares of the largest. */
    sal_table_fixed_axis id; /**< The first input. */
    sal_table_fixed_axis iq; /**< The second input. */
    sal_gain voltage;        /**< From speed to the voltage of the largest flux, times 2^22. */
    sal_gain torque;         /**< From flux times current, in Q29, to torque. */
} sal_flux_map_fixed_coeffs;

/** A sal_flux_map_output, per unit. */
typedef struct {
    sal_dq_fixed voltage;          /**< Of base.voltage, saturating. */
    sal_dq_fixed inductance_share; /**< 0 to 32767, which stands for 1. */
    sal_q31 torque;                /**< Of base.torque, saturating. */
} sal_flux_map_fixed_output;

/** A flux map in fixed point, ready for look-ups. */
typedef struct {
    /** @cond INTERNAL */
    sal_table_fixed tables[4];
    sal_gain voltage;
    sal_gain torque;
    /** @endcond */
} sal_flux_map_fixed;

/** The number of sal_q15 that sal_flux_map_fixed_design() stores for a grid of this size. */
#define SAL_FLUX_MAP_STORAGE(id_count, iq_count) (4ul * (id_count) * (iq_count))

/**
 * Computes @p coeffs from @p config and all four bases. @p storage must hold SAL_FLUX_MAP_STORAGE()
 * values and outlive the map. Fails as sal_flux_map_init() does, with SAL_BAD_BASE, or with
 * SAL_BAD_SCALE if an axis exceeds base.current; the coefficients are then zero.
 *
 * Cost: a float division for each value. Run it on the host or at start-up.
 */
sal_status sal_flux_map_fixed_design(sal_flux_map_fixed_coeffs *coeffs,
                                     const sal_flux_map_config *config, const sal_base *base,
                                     sal_q15 *storage);

/**
 * Prepares @p map. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; look-ups then give 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_flux_map_fixed_init(sal_flux_map_fixed *map,
                                   const sal_flux_map_fixed_coeffs *coeffs);

/** As sal_flux_map_lookup(), per unit. Cost: four 64-bit products. Fit for an interrupt. */
void sal_flux_map_fixed_lookup(const sal_flux_map_fixed *map, const sal_dq_fixed *current,
                               sal_q31 speed, sal_flux_map_fixed_output *output);

/** As sal_flux_map_retune(). Cost: a small copy. */
void sal_flux_map_fixed_retune(sal_flux_map_fixed *map, const sal_flux_map_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
