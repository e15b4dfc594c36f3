/**
 * @file
 * @brief A position P loop around a speed PI loop, or the speed PI alone.
 *
 * With e = ωref − ω + position_gain·(θref − θ), the torque is kp·e + ki·∫e dt + J·dωref/dt +
 * B·ωref. The integral stops while a limit holds the torque.
 */
#ifndef SALIENT_MOTION_CASCADE_H
#define SALIENT_MOTION_CASCADE_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a cascade feeds forward from its setpoint, besides the setpoint's torque. */
typedef enum {
    SAL_CASCADE_FEED_ALL = 0, /**< Speed, and the torque for inertia and viscous friction. */
    SAL_CASCADE_FEED_SPEED,   /**< Speed only. */
    SAL_CASCADE_FEED_NONE     /**< Nothing: position lags by speed / position_gain. */
} sal_cascade_feedforward;

/** The gains of a cascade. All are optional. */
typedef struct {
    float position_gain;                 /**< rad/s per rad. Default kp / (4·inertia). */
    float kp;                            /**< N·m per rad/s. Default inertia·bandwidth. */
    float ki;                            /**< N·m per rad. Default kp² / (4·inertia). */
    sal_cascade_feedforward feedforward; /**< With speed_only, NONE is the same as SPEED. */
} sal_cascade_gains;

/** Settings of a cascade. */
typedef struct {
    sal_motion_config motion; /**< The shaft, the limit and the sample time. */
    sal_cascade_gains gains;  /**< Gains that replace the defaults. */
    bool speed_only;          /**< Leaves the position loop out: a speed PI. */
} sal_cascade_config;

/** @cond INTERNAL */
typedef struct {
    sal_motion_tuning motion;
    float kp;
    float ki_per_sample;
    float inertia;
    float friction;
    float speed_share;
} sal_cascade_tuning;
/** @endcond */

/** A cascade. */
typedef struct {
    float torque;    /**< N·m: the last output, or what sal_cascade_track() was told. */
    float integral;  /**< N·m: the integral part, which settles on the load. */
    float bandwidth; /**< rad/s: the speed loop's crossover with these gains. */
    /** @cond INTERNAL */
    float earlier_integral;
    sal_motion_inputs inputs;
    float fade;
    sal_cascade_tuning tuning;
    /** @endcond */
} sal_cascade;

/**
 * Prepares @p cascade. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_INERTIA,
 * SAL_BAD_FRICTION, SAL_BAD_LIMIT, SAL_BAD_MODE, SAL_BAD_GAIN, or SAL_BAD_BANDWIDTH if the
 * bandwidth or the gains are too high for the sample time; the step then outputs 0.
 *
 * Cost: a few divisions. Not for use in an interrupt.
 */
sal_status sal_cascade_init(sal_cascade *cascade, const sal_cascade_config *config);

/** Restarts @p cascade with no torque and no memory. Cost: a few stores. Fit for an interrupt. */
void sal_cascade_reset(sal_cascade *cascade);

/**
 * Restarts @p cascade so that a step with @p setpoint and @p state carries on from @p torque, in
 * N·m, which another controller gave. NaN counts as 0.
 *
 * Cost: about two steps and a division. Fit for an interrupt.
 */
void sal_cascade_take_over(sal_cascade *cascade, const sal_motion_setpoint *setpoint,
                           const sal_motion_state *state, float torque);

/**
 * Advances one sample and returns the torque in N·m, within the limit. An input that is NaN or
 * infinite, or calls for 2^40 N·m, gives 0 for that sample and is not remembered.
 *
 * Cost: no division or root. Fit for an interrupt.
 */
float sal_cascade_step(sal_cascade *cascade, const sal_motion_setpoint *setpoint,
                       const sal_motion_state *state);

/**
 * Tells @p cascade that the machine gave only @p applied, in N·m, so that it does not wind up.
 * Call it between steps. NaN and infinity change nothing.
 *
 * Cost: a few comparisons. Fit for an interrupt.
 */
void sal_cascade_track(sal_cascade *cascade, float applied);

/**
 * Gives @p cascade the settings of @p tuned, an instance fresh from sal_cascade_init(). The torque
 * jumps only as far as a lower limit forces it; the rest of the change fades in, with a time
 * constant of 1.5 to 3 / bandwidth.
 *
 * Cost: about two steps and a division. Fit for an interrupt; it must not overlap a step.
 */
void sal_cascade_retune(sal_cascade *cascade, const sal_cascade *tuned);

/** The fixed-point form of a sal_cascade_config. */
typedef struct {
    sal_motion_fixed_coeffs motion;  /**< The position loop and the limit. */
    sal_motion_fixed_weights torque; /**< Torque per speed error, acceleration and speed. */
    sal_gain ki_per_sample;          /**< Torque per speed error and sample. */
    bool speed_omitted;              /**< The setpoint's speed is not fed forward. */
} sal_cascade_fixed_coeffs;

/** A cascade in fixed point. */
typedef struct {
    sal_q31 torque;   /**< The last output, or what sal_cascade_fixed_track() was told. */
    sal_q31 integral; /**< The integral part. An error of one count still integrates. */
    /** @cond INTERNAL */
    int64_t remainder;
    sal_q31 earlier_integral;
    sal_motion_fixed_inputs inputs;
    int32_t fade;
    sal_cascade_fixed_coeffs coeffs;
    /** @endcond */
} sal_cascade_fixed;

/**
 * Computes @p coeffs from @p config and the speed and torque of @p base. Fails as
 * sal_cascade_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the torque limit exceeds its
 * base or a gain does not fit; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_cascade_fixed_design(sal_cascade_fixed_coeffs *coeffs,
                                    const sal_cascade_config *config, const sal_base *base);

/**
 * Prepares @p cascade with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_cascade_fixed_init(sal_cascade_fixed *cascade,
                                  const sal_cascade_fixed_coeffs *coeffs);

/** As sal_cascade_reset(). Cost: a few stores. */
void sal_cascade_fixed_reset(sal_cascade_fixed *cascade);

/** As sal_cascade_take_over(), per unit. Cost: about two steps and no division. */
void sal_cascade_fixed_take_over(sal_cascade_fixed *cascade,
                                 const sal_motion_fixed_setpoint *setpoint,
                                 const sal_motion_fixed_state *state, sal_q31 torque);

/**
 * As sal_cascade_step(), per unit. Sums saturate and round down. A position error
 * counts up to 128 turns.
 *
 * Cost: five 64-bit multiplications at most, no division. Fit for an interrupt.
 */
sal_q31 sal_cascade_fixed_step(sal_cascade_fixed *cascade,
                               const sal_motion_fixed_setpoint *setpoint,
                               const sal_motion_fixed_state *state);

/** As sal_cascade_track(), per unit. Cost: a few comparisons. */
void sal_cascade_fixed_track(sal_cascade_fixed *cascade, sal_q31 applied);

/** As sal_cascade_retune(). Cost: about two steps and no division. */
void sal_cascade_fixed_retune(sal_cascade_fixed *cascade, const sal_cascade_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
