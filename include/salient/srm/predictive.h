/**
 * @file
 * @brief Predictive PWM control of a switched reluctance machine's torque.
 *
 * The duties of a step act from the next sample to the one after. The step predicts each phase's
 * flux at the start of that period, and picks the mean voltage that ends it at the flux of the
 * phase's share of the torque. What a phase will miss for lack of voltage goes to its neighbour.
 *
 * A duty d above zero magnetises for d of the period, one below zero demagnetises for −d, and the
 * phase freewheels for the rest. So −1 is off. Centre the pulse, and sample at the period's start.
 */
#ifndef SALIENT_SRM_PREDICTIVE_H
#define SALIENT_SRM_PREDICTIVE_H

#include <salient/srm/torque_sharing.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of predictive control. */
typedef struct {
    sal_torque_sharing_config sharing; /**< The machine, with its flux table, and the window. */
    float sample_time;                 /**< Seconds between steps: one PWM period. */
    float resistance;                  /**< Ω of a phase and its conducting devices, 0 or more. */
    float device_drop;                 /**< V that those devices drop besides. Optional. */
} sal_predictive_config;

/** The measurements and the command of one sample. */
typedef struct {
    float current[SAL_SRM_MAX_PHASES]; /**< A. */
    float bus_voltage;                 /**< V. */
    sal_angle angle;                   /**< Of the rotor, mechanical. */
    float speed;                       /**< rad/s, mechanical. */
    float torque;                      /**< The command, N·m. */
} sal_predictive_input;

/** A predictive controller. */
typedef struct {
    sal_torque_sharing sharing;          /**< Its limits may be read. */
    float reference[SAL_SRM_MAX_PHASES]; /**< The currents that the last step aimed for, A. */
    /** @cond INTERNAL */
    float duty[SAL_SRM_MAX_PHASES];
    float sample_time;
    float flux_per_ampere;
    float flux_of_drop;
    float advance_per_speed;
    /** @endcond */
} sal_predictive;

/**
 * Prepares @p predictive. Fails as sal_torque_sharing_init() does, with SAL_BAD_POINTER if there is
 * no flux table, SAL_BAD_SAMPLE_TIME, or SAL_BAD_RESISTANCE for a negative resistance or drop; the
 * step then turns every phase off.
 *
 * Cost: a few divisions and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_predictive_init(sal_predictive *predictive, const sal_predictive_config *config);

/** Restarts @p predictive as after a period with every phase off. Cost: a few stores. */
void sal_predictive_reset(sal_predictive *predictive);

/**
 * Writes each phase's @p duty, from −1 to 1. It never aims above the current limit. A phase is
 * turned off if it has no torque to give, its current is not finite or in size over 17/16 of the
 * limit, or the machine lacks it. All are turned off, and 0 is returned, if the command is zero,
 * the bus voltage is not above zero, or either or the speed is not finite.
 *
 * Returns the torque in N·m that it expects at the end of the period: exactly the command unless
 * current or voltage runs short.
 *
 * Cost: at most three more searches of the map than there are phases, with a division each, and
 * two more divisions. Fit for an interrupt.
 */
float sal_predictive_step(sal_predictive *predictive, const sal_predictive_input *input,
                          float duty[SAL_SRM_MAX_PHASES]);

/**
 * Tells @p predictive that the converter will apply @p duty in place of the last step's. Values are
 * limited to ±1, and NaN changes nothing.
 *
 * Cost: a few comparisons for each phase. Fit for an interrupt.
 */
void sal_predictive_track(sal_predictive *predictive, const float duty[SAL_SRM_MAX_PHASES]);

/**
 * Gives @p predictive the settings of @p tuned, an instance fresh from sal_predictive_init(). It
 * keeps the duties under way.
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_predictive_retune(sal_predictive *predictive, const sal_predictive *tuned);

/** The fixed-point form of a sal_predictive_config. 2^28 is the largest flux of the map. */
typedef struct {
    sal_torque_sharing_fixed_coeffs sharing; /**< The machine and the window. */
    sal_gain flux_per_volt;                  /**< Flux gained in a sample per count of voltage. */
    sal_gain flux_per_ampere;                /**< Flux lost in a sample per count of current. */
    sal_gain advance_per_speed;              /**< Phase angle in two samples per count of speed. */
    int32_t flux_of_drop;                    /**< Flux lost in a sample to the device drop. */
} sal_predictive_fixed_coeffs;

/** As sal_predictive_input, per unit. */
typedef struct {
    sal_q15 current[SAL_SRM_MAX_PHASES]; /**< Phase currents. */
    sal_q15 bus_voltage;                 /**< Bus voltage. */
    sal_angle angle;                     /**< Of the rotor, mechanical. */
    sal_q31 speed;                       /**< Mechanical. */
    sal_q31 torque;                      /**< The command. */
} sal_predictive_fixed_input;

/** A predictive controller in fixed point. */
typedef struct {
    sal_torque_sharing_fixed sharing;      /**< Its limits may be read. */
    sal_q15 reference[SAL_SRM_MAX_PHASES]; /**< The currents that the last step aimed for. */
    /** @cond INTERNAL */
    sal_q15 duty[SAL_SRM_MAX_PHASES];
    sal_gain flux_per_volt;
    sal_gain flux_per_ampere;
    sal_gain advance_per_speed;
    int32_t flux_of_drop;
    /** @endcond */
} sal_predictive_fixed;

/**
 * Computes @p coeffs from @p config and all of @p base, with @p storage as for
 * sal_srm_map_fixed_design(). Fails as that and sal_predictive_init() do, or with SAL_BAD_SCALE if
 * the base voltage, or the drop at the base current, moves the flux by more than twice the map's
 * largest in one sample; the coefficients are then zero.
 *
 * Cost: a float division for each table value. Run it on the host or at start-up.
 */
sal_status sal_predictive_fixed_design(sal_predictive_fixed_coeffs *coeffs,
                                       const sal_predictive_config *config, const sal_base *base,
                                       uint16_t *storage);

/**
 * Prepares @p predictive. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step then turns every
 * phase off.
 *
 * Cost: no float; a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_predictive_fixed_init(sal_predictive_fixed *predictive,
                                     const sal_predictive_fixed_coeffs *coeffs);

/** As sal_predictive_reset(). Cost: a few stores. */
void sal_predictive_fixed_reset(sal_predictive_fixed *predictive);

/**
 * As sal_predictive_step(), per unit. Duties run from −32768, which is off, to 32767.
 *
 * Cost: as many searches, no division, and a 64-bit product for each phase and two more. Fit for an
 * interrupt.
 */
sal_q31 sal_predictive_fixed_step(sal_predictive_fixed *predictive,
                                  const sal_predictive_fixed_input *input,
                                  sal_q15 duty[SAL_SRM_MAX_PHASES]);

/** As sal_predictive_track(), per unit. Cost: a store for each phase. */
void sal_predictive_fixed_track(sal_predictive_fixed *predictive,
                                const sal_q15 duty[SAL_SRM_MAX_PHASES]);

/** As sal_predictive_retune(). Cost: a copy. */
void sal_predictive_fixed_retune(sal_predictive_fixed *predictive,
                                 const sal_predictive_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
