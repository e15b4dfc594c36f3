/**
 * @file
 * @brief Angle control of a switched reluctance machine: which phases conduct, in four quadrants.
 *
 * A phase carries a flat current between a turn-on and a turn-off angle. There is one window for
 * motoring and one for braking. Both are given for forward rotation, are mirrored in reverse, and
 * move earlier with speed. It needs no map.
 *
 * Above the single-pulse speed a phase is not chopped, except at the current limit. The demand then
 * sets the length of the pulse, about the middle of the window: the limit asks for all of it.
 */
#ifndef SALIENT_SRM_COMMUTATION_H
#define SALIENT_SRM_COMMUTATION_H

#include <stdbool.h>

#include <salient/core/per_unit.h>
#include <salient/srm/geometry.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Settings of angle control. Angles are mechanical radians past a phase's alignment, within two
 * pitches either way. A window is longer than nothing and shorter than a pitch.
 */
typedef struct {
    sal_srm_geometry geometry; /**< Phases and rotor poles. */
    float current_limit;       /**< A. The largest reference. */
    /** Start of the motoring window. With turn_off also zero, the window is centred in the half
     * pitch before alignment, and is 3/8 of a pitch or one stroke, whichever is longer. */
    float turn_on;
    float turn_off; /**< End of the motoring window. */
    /** Start of the braking window. With brake_off also zero, it is the motoring window half a
     * pitch later. */
    float brake_on;
    float brake_off; /**< End of the braking window. */
    /** s. Turn-on moves earlier by this times the speed. Optional. To have the current risen at
     * turn-on, use unaligned inductance times current over bus voltage. */
    float turn_on_advance;
    float turn_off_advance; /**< s. The same for turn-off. Optional. */
    float max_advance;      /**< rad, below half a pitch. Optional: a quarter of a pitch. */
    /** rad/s. Single pulses start above it and end below 15/16 of it. Optional: never. */
    float single_pulse_speed;
} sal_commutation_config;

/** The windows of a sal_commutation_config as both formats keep them, in phase angles. */
typedef struct {
    sal_srm_geometry geometry; /**< Phases and rotor poles. */
    sal_angle stroke;          /**< From one phase to the next. */
    sal_angle turn_on;         /**< Start of the motoring window. */
    sal_angle dwell;           /**< Its length. */
    sal_angle brake_on;        /**< Start of the braking window. */
    sal_angle brake_dwell;     /**< Its length. */
    int32_t max_advance;       /**< The most that an edge moves. */
} sal_commutation_windows;

/** An angle controller. */
typedef struct {
    float current_limit; /**< The current limit, A. */
    bool single_pulse;   /**< Whether the last step was in single-pulse mode. */
    /** @cond INTERNAL */
    sal_commutation_windows windows;
    float turn_on_advance;
    float turn_off_advance;
    float single_pulse_speed;
    float share_per_ampere;
    /** @endcond */
} sal_commutation;

/**
 * Prepares @p commutation. Fails as sal_srm_geometry_check() does, with SAL_BAD_LIMIT for the
 * current or the single-pulse speed, SAL_BAD_ANGLE, or SAL_BAD_TIME for a negative advance; the
 * step then outputs no current.
 *
 * Cost: one division. Not for use in an interrupt.
 */
sal_status sal_commutation_init(sal_commutation *commutation, const sal_commutation_config *config);

/** Takes @p commutation out of single-pulse mode. Cost: a store. Fit for an interrupt. */
void sal_commutation_reset(sal_commutation *commutation);

/**
 * Writes each phase's current @p reference, from 0 to the limit, for the mechanical rotor @p angle,
 * the @p speed in rad/s, and a @p demand in A whose sign is the direction of the torque. NaN,
 * infinity and sizes from 2^40 in either give no current.
 *
 * Cost: four multiplications and a comparison for each phase. Fit for an interrupt.
 */
void sal_commutation_step(sal_commutation *commutation, sal_angle angle, float speed, float demand,
                          float reference[SAL_SRM_MAX_PHASES]);

/**
 * Gives @p commutation the settings of @p tuned, an instance fresh from sal_commutation_init().
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_commutation_retune(sal_commutation *commutation, const sal_commutation *tuned);

/** The fixed-point form of a sal_commutation_config. */
typedef struct {
    sal_commutation_windows windows; /**< The angles. */
    sal_gain turn_on_advance;        /**< Phase angle per count of speed. */
    sal_gain turn_off_advance;       /**< Phase angle per count of speed. */
    sal_q31 single_pulse_speed;      /**< INT32_MAX for never. */
    uint32_t share_per_count;        /**< 2^30 over current_limit, rounded down. */
    sal_q15 current_limit;           /**< The largest reference. */
} sal_commutation_fixed_coeffs;

/** An angle controller in fixed point. */
typedef struct {
    sal_q15 current_limit; /**< The current limit. */
    bool single_pulse;     /**< Whether the last step was in single-pulse mode. */
    /** @cond INTERNAL */
    sal_commutation_fixed_coeffs coeffs;
    /** @endcond */
} sal_commutation_fixed;

/**
 * Computes @p coeffs from @p config and the current and speed of @p base. Fails as
 * sal_commutation_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the current limit or the
 * single-pulse speed exceeds its base; the coefficients are then zero.
 *
 * Cost: a few divisions. Run it on the host or at start-up.
 */
sal_status sal_commutation_fixed_design(sal_commutation_fixed_coeffs *coeffs,
                                        const sal_commutation_config *config, const sal_base *base);

/**
 * Prepares @p commutation with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * step then outputs no current.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_commutation_fixed_init(sal_commutation_fixed *commutation,
                                      const sal_commutation_fixed_coeffs *coeffs);

/** As sal_commutation_reset(). Cost: a store. */
void sal_commutation_fixed_reset(sal_commutation_fixed *commutation);

/**
 * As sal_commutation_step(), per unit.
 *
 * Cost: two 64-bit multiplications, no division. Fit for an interrupt.
 */
void sal_commutation_fixed_step(sal_commutation_fixed *commutation, sal_angle angle, sal_q31 speed,
                                sal_q15 demand, sal_q15 reference[SAL_SRM_MAX_PHASES]);

/** As sal_commutation_retune(). Cost: a copy. */
void sal_commutation_fixed_retune(sal_commutation_fixed *commutation,
                                  const sal_commutation_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
