/**
 * @file
 * @brief Sliding-mode position servos with a boundary layer, after Slotine.
 *
 * With x1 = θ − θref, x2 = ω − ωref and s = x2 + λ·x1, the position error stays within φ / λ while
 * |s| ≤ φ. The single component is T = −K·sat(s / φ). The dual component adds a model of a plant
 * dω/dt = f + b·T whose b lies between bmin and bmax:
 *
 *     û = −f̂ + dωref/dt − λ·x2    k = β·(F + η) + (β − 1)·|û|    T = (û − k·sat(s / φ)) / b̂
 *
 * with b̂ = √(bmin·bmax) and β = √(bmax / bmin). f̂ and F are the middle and half the spread of
 * friction over inertia.
 */
#ifndef SALIENT_MOTION_SERVO_H
#define SALIENT_MOTION_SERVO_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The gains of a boundary-layer servo and the bounds of its plant. All are optional. */
typedef struct {
    float lambda;      /**< λ, 1/s: the rate at which the error decays. Default bandwidth / 4. */
    float layer;       /**< φ, rad/s. The default gives the bandwidth. */
    float gain;        /**< K, N·m, single component. Default the torque limit. */
    float eta;         /**< η, rad/s², dual component. Default bmin·torque_limit. */
    float inertia_min; /**< kg·m². Default the nominal inertia. */
    float inertia_max; /**< kg·m². Default the nominal inertia. */
    float torque_ratio_min; /**< Least delivered over commanded torque. Default 1. */
    float torque_ratio_max; /**< Greatest delivered over commanded torque. Default 1. */
} sal_servo_gains;

/** Settings of a boundary-layer servo. */
typedef struct {
    sal_motion_config motion; /**< The shaft, the limit and the sample time. */
    sal_servo_gains gains;    /**< Gains and bounds that replace the defaults. */
    float coulomb_friction;   /**< N·m, 0 or more. Used by the dual component. */
    bool dual;                /**< Selects the dual-component law. */
} sal_servo_config;

/** @cond INTERNAL */
typedef struct {
    sal_motion_tuning motion;
    float layer;
    float per_layer;
    float inertia;
    float damping;
    float friction;
    float coulomb_slope;
    float gain;
    float gain_per_speed;
    float gain_per_torque;
} sal_servo_tuning;
/** @endcond */

/** A boundary-layer servo. */
typedef struct {
    float torque; /**< N·m: the last output, or what sal_servo_track() was told. */
    float
        bandwidth; /**< rad/s: the speed loop's crossover inside the layer, at the least inertia. */
    /** @cond INTERNAL */
    sal_motion_inputs inputs;
    float fade;
    sal_servo_tuning tuning;
    /** @endcond */
} sal_servo;

/**
 * Prepares @p servo. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_INERTIA,
 * SAL_BAD_FRICTION, SAL_BAD_LIMIT, SAL_BAD_RANGE, SAL_BAD_GAIN, or SAL_BAD_BANDWIDTH if the
 * bandwidth or the gains are too high for the sample time; the step then outputs 0.
 *
 * Cost: two roots and some divisions. Not for use in an interrupt.
 */
sal_status sal_servo_init(sal_servo *servo, const sal_servo_config *config);

/** Restarts @p servo with no torque and no memory. Cost: a few stores. Fit for an interrupt. */
void sal_servo_reset(sal_servo *servo);

/**
 * Restarts @p servo so that a step with @p setpoint and @p state carries on from @p torque, in N·m,
 * which another controller gave. NaN counts as 0.
 *
 * Cost: about two steps and a division. Fit for an interrupt.
 */
void sal_servo_take_over(sal_servo *servo, const sal_motion_setpoint *setpoint,
                         const sal_motion_state *state, float torque);

/**
 * Advances one sample and returns the torque in N·m, within the limit. An input that is NaN or
 * infinite, or calls for 2^40 N·m, gives 0 for that sample and is not remembered.
 *
 * Cost: no division or root. Fit for an interrupt.
 */
float sal_servo_step(sal_servo *servo, const sal_motion_setpoint *setpoint,
                     const sal_motion_state *state);

/**
 * Records @p applied, in N·m, as the torque of @p servo, which has nothing that could wind up.
 * Call it between steps. NaN and infinity change nothing.
 *
 * Cost: a few comparisons. Fit for an interrupt.
 */
void sal_servo_track(sal_servo *servo, float applied);

/**
 * Gives @p servo the settings of @p tuned, an instance fresh from sal_servo_init(). The torque
 * jumps only as far as a lower limit forces it; the rest of the change fades in, with a time
 * constant of 1.5 to 3 / bandwidth.
 *
 * Cost: about two steps and a division. Fit for an interrupt; it must not overlap a step.
 */
void sal_servo_retune(sal_servo *servo, const sal_servo *tuned);

/** The fixed-point form of a sal_servo_config. */
typedef struct {
    sal_motion_fixed_coeffs motion; /**< λ and the limit. */
    sal_motion_fixed_weights model; /**< û / b̂ per acceleration, x2, speed, and speed within φ. */
    sal_motion_fixed_weights gain; /**< k / b̂ per |speed| and |û / b̂|. */
    sal_q31 least_gain;            /**< K, or the constant part of k / b̂. */
    sal_q31 layer;                 /**< φ. */
    uint16_t layer_shift;          /**< Shifts φ to between 2^30 and 2^31. */
    int32_t per_layer;             /**< 2^60 / the shifted φ. */
} sal_servo_fixed_coeffs;

/** A boundary-layer servo in fixed point. */
typedef struct {
    sal_q31 torque; /**< The last output, or what sal_servo_fixed_track() was told. */
    /** @cond INTERNAL */
    sal_motion_fixed_inputs inputs;
    int32_t fade;
    sal_servo_fixed_coeffs coeffs;
    /** @endcond */
} sal_servo_fixed;

/**
 * Computes @p coeffs from @p config and the speed and torque of @p base. Fails as sal_servo_init()
 * does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the torque limit exceeds its base or a gain
 * does not fit; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_servo_fixed_design(sal_servo_fixed_coeffs *coeffs, const sal_servo_config *config,
                                  const sal_base *base);

/**
 * Prepares @p servo with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_servo_fixed_init(sal_servo_fixed *servo, const sal_servo_fixed_coeffs *coeffs);

/** As sal_servo_reset(). Cost: a few stores. */
void sal_servo_fixed_reset(sal_servo_fixed *servo);

/** As sal_servo_take_over(), per unit. Cost: about two steps and no division. */
void sal_servo_fixed_take_over(sal_servo_fixed *servo, const sal_motion_fixed_setpoint *setpoint,
                               const sal_motion_fixed_state *state, sal_q31 torque);

/**
 * As sal_servo_step(), per unit. Sums saturate and round down. A position error
 * counts up to 128 turns.
 *
 * Cost: ten 64-bit multiplications at most, no division. Fit for an interrupt.
 */
sal_q31 sal_servo_fixed_step(sal_servo_fixed *servo, const sal_motion_fixed_setpoint *setpoint,
                             const sal_motion_fixed_state *state);

/** As sal_servo_track(), per unit. Cost: a few comparisons. */
void sal_servo_fixed_track(sal_servo_fixed *servo, sal_q31 applied);

/** As sal_servo_retune(). Cost: about two steps and no division. */
void sal_servo_fixed_retune(sal_servo_fixed *servo, const sal_servo_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
