/**
 * @file
 * @brief From a torque command to the current of each switched reluctance phase.
 *
 * A phase's share of the torque rises from 0 to 1 over the overlap, stays there until one stroke
 * after turn-on, and falls as the next phase's rises. So the shares sum to one at every angle. The
 * window for positive torque lies half a pitch after the one for negative torque.
 */
#ifndef SALIENT_SRM_TORQUE_SHARING_H
#define SALIENT_SRM_TORQUE_SHARING_H

#include <salient/srm/srm_map.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How a share rises as x goes from 0 to 1 over the overlap. */
typedef enum {
    SAL_TORQUE_SHARING_COSINE = 0, /**< (1 − cos πx)/2 */
    SAL_TORQUE_SHARING_LINEAR,     /**< x */
    SAL_TORQUE_SHARING_CUBIC,      /**< 3x² − 2x³ */
    SAL_TORQUE_SHARING_EXPONENTIAL /**< 1 − exp(−5x²), scaled to end at 1 */
} sal_torque_sharing_shape;

/**
 * Settings of torque sharing. Turn-on, one stroke and the overlap must fit in half a pitch. With
 * both angles zero, the overlap takes half of the room beside the stroke, at most one stroke, and
 * the window is centred, so that both directions of rotation behave alike.
 */
typedef struct {
    sal_srm_geometry geometry;      /**< Phases and rotor poles. */
    sal_srm_map_config map;         /**< The machine's tables. Only the torque is needed. */
    float current_limit;            /**< A, within the map. Optional: the map's last current. */
    float turn_on;                  /**< Mechanical rad from the start of the half pitch. */
    float overlap;                  /**< Mechanical rad, at most one stroke. */
    sal_torque_sharing_shape shape; /**< Optional: cosine. */
} sal_torque_sharing_config;

/** The angles of a sal_torque_sharing_config as both formats keep them. */
typedef struct {
    sal_srm_geometry geometry; /**< Phases and rotor poles. */
    sal_angle stroke;          /**< As a phase angle. */
    sal_angle turn_on;         /**< As a phase angle. */
    uint32_t overlap;          /**< 65536 is one stroke. */
    uint32_t per_overlap;      /**< 2^31 over the overlap, rounded down; 0 for none. */
    uint16_t shape;            /**< A sal_torque_sharing_shape. */
} sal_torque_sharing_window;

/** Torque sharing. It has no state, and so no reset. */
typedef struct {
    float current_limit; /**< The current limit, A. */
    float max_torque; /**< The mean torque over a stroke with the currents at their limit, N·m. */
    /** @cond INTERNAL */
    float limit_fraction;
    uint16_t limit_cell;
    sal_torque_sharing_window window;
    sal_srm_map map;
    /** @endcond */
} sal_torque_sharing;

/**
 * Prepares @p sharing. Fails as sal_srm_geometry_check() and sal_srm_map_init() do, with
 * SAL_BAD_LIMIT for a current limit outside the map, SAL_BAD_ANGLE for a window that does not fit,
 * or SAL_BAD_MODE for an unknown shape; the step then outputs no current.
 *
 * Cost: a few divisions and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_torque_sharing_init(sal_torque_sharing *sharing,
                                   const sal_torque_sharing_config *config);

/**
 * Writes the @p current in A that each phase needs for @p torque in N·m at the mechanical rotor
 * @p angle. Each is from 0 to the limit; those of phases that the machine lacks are 0. NaN,
 * infinity and sizes from 2^40 count as no torque.
 *
 * Returns the torque that these currents give: exactly @p torque unless a phase is at its limit.
 *
 * Cost: two searches of the map, with one division each. Fit for an interrupt.
 */
float sal_torque_sharing_step(const sal_torque_sharing *sharing, sal_angle angle, float torque,
                              float current[SAL_SRM_MAX_PHASES]);

/**
 * Gives @p sharing the settings of @p tuned, an instance fresh from sal_torque_sharing_init(). The
 * torque stays the same unless a new limit cuts it.
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_torque_sharing_retune(sal_torque_sharing *sharing, const sal_torque_sharing *tuned);

/** The fixed-point form of a sal_torque_sharing_config. */
typedef struct {
    sal_torque_sharing_window window; /**< The angles and the shape. */
    sal_srm_map_fixed_coeffs map;     /**< The machine's tables. */
    sal_q31 max_torque;               /**< See sal_torque_sharing::max_torque. Saturates. */
    sal_q15 current_limit;            /**< The current limit. */
} sal_torque_sharing_fixed_coeffs;

/** Torque sharing in fixed point. */
typedef struct {
    sal_q15 current_limit; /**< The current limit. */
    sal_q31 max_torque;    /**< The mean torque over a stroke with the currents at their limit. */
    /** @cond INTERNAL */
    uint16_t limit_fraction;
    uint16_t limit_cell;
    sal_torque_sharing_window window;
    sal_srm_map_fixed map;
    /** @endcond */
} sal_torque_sharing_fixed;

/**
 * Computes @p coeffs, with @p base and @p storage as for sal_srm_map_fixed_design(). Fails as that
 * and sal_torque_sharing_init() do; the coefficients are then zero.
 *
 * Cost: a float division for each table value. Run it on the host or at start-up.
 */
sal_status sal_torque_sharing_fixed_design(sal_torque_sharing_fixed_coeffs *coeffs,
                                           const sal_torque_sharing_config *config,
                                           const sal_base *base, uint16_t *storage);

/**
 * Prepares @p sharing. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step then outputs no current.
 *
 * Cost: no float; a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_torque_sharing_fixed_init(sal_torque_sharing_fixed *sharing,
                                         const sal_torque_sharing_fixed_coeffs *coeffs);

/**
 * As sal_torque_sharing_step(), per unit.
 *
 * Cost: two searches of the map; no division or 64-bit product. Fit for an interrupt.
 */
sal_q31 sal_torque_sharing_fixed_step(const sal_torque_sharing_fixed *sharing, sal_angle angle,
                                      sal_q31 torque, sal_q15 current[SAL_SRM_MAX_PHASES]);

/** As sal_torque_sharing_retune(). Cost: a copy. */
void sal_torque_sharing_fixed_retune(sal_torque_sharing_fixed *sharing,
                                     const sal_torque_sharing_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
