/**
 * @file
 * @brief An optimal (LQ) tracker that a sliding mode holds on its nominal path.
 *
 * With x1 = θ − θref and x2 = ω − ωref, u0 = −k1·x1 − k2·x2 minimises ∫(xᵀQx + r·u²)dt. Then
 *
 *     T = Kt·u0 + J·dωref/dt + B·ωref − (γ1·|x| + γ2·|u0| + γ3)·sat(s / φ)
 *
 * where s = x2 − z, and z is the speed error that the undisturbed shaft would have with the torque
 * really applied. After Soltani and Abootorabi Zarchi, IJE Transactions B 17(2), 2004.
 */
#ifndef SALIENT_MOTION_LQ_H
#define SALIENT_MOTION_LQ_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The weights and gains of an LQ + sliding-mode tracker. All are optional. With both q at zero, the
 * nominal and the sliding part each take half of the bandwidth.
 */
typedef struct {
    float q_position;      /**< Weight of the squared position error. Unused with speed_only. */
    float q_speed;         /**< Weight of the squared speed error. */
    float r;               /**< Weight of u². Default 1. */
    float torque_constant; /**< Kt, N·m per unit of u. Default 1, so that u is the torque. */
    float gamma1;          /**< N·m per unit of |x1| + |x2|. */
    float gamma2;          /**< N·m per unit of |u0|. */
    float gamma3;          /**< N·m, above the largest disturbance. Default the torque limit. */
    float layer;           /**< φ, rad/s. Default 2·gamma3 / (inertia·bandwidth). */
    bool plain;            /**< Leaves the sliding part out, as if each γ were zero. */
} sal_lq_gains;

/** Settings of an LQ + sliding-mode tracker. */
typedef struct {
    sal_motion_config motion; /**< The shaft, the limit and the sample time. */
    sal_lq_gains gains;       /**< Weights and gains that replace the defaults. */
    bool speed_only;          /**< Tracks speed, not position. */
} sal_lq_config;

/** @cond INTERNAL */
typedef struct {
    sal_motion_tuning motion;
    float speed_gain;
    float inertia;
    float friction;
    float gamma_position;
    float gamma_speed;
    float gamma_nominal;
    float gamma3;
    float gamma_max;
    float per_layer;
    float share_per_torque;
} sal_lq_tuning;
/** @endcond */

/** An LQ + sliding-mode tracker. */
typedef struct {
    float torque;    /**< N·m: the last output, or what sal_lq_track() was told. */
    float sliding;   /**< N·m: the sliding part, which settles on the disturbance. */
    float k1;        /**< The optimal gain on position error, u per rad. */
    float k2;        /**< The optimal gain on speed error, u per rad/s. */
    float bandwidth; /**< rad/s: the speed loop's crossover with both parts. */
    /** @cond INTERNAL */
    float next_share;
    float share_per_speed;
    sal_motion_inputs inputs;
    float fade;
    sal_lq_tuning tuning;
    /** @endcond */
} sal_lq;

/**
 * Prepares @p lq. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_INERTIA,
 * SAL_BAD_FRICTION, SAL_BAD_LIMIT, SAL_BAD_GAIN, or SAL_BAD_BANDWIDTH if the
 * bandwidth or the gains are too high for the sample time; the step then outputs 0.
 *
 * Cost: two roots and some divisions. Not for use in an interrupt.
 */
sal_status sal_lq_init(sal_lq *lq, const sal_lq_config *config);

/** Restarts @p lq with no torque and no memory. Cost: a few stores. Fit for an interrupt. */
void sal_lq_reset(sal_lq *lq);

/**
 * Restarts @p lq so that a step with @p setpoint and @p state carries on from @p torque, in N·m,
 * which another controller gave. NaN counts as 0.
 *
 * Cost: about two steps and two divisions. Fit for an interrupt.
 */
void sal_lq_take_over(sal_lq *lq, const sal_motion_setpoint *setpoint,
                      const sal_motion_state *state, float torque);

/**
 * Advances one sample and returns the torque in N·m, within the limit. An input that is NaN or
 * infinite, or calls for 2^40 N·m, gives 0 for that sample and is not remembered.
 *
 * Cost: no division or root. Fit for an interrupt.
 */
float sal_lq_step(sal_lq *lq, const sal_motion_setpoint *setpoint, const sal_motion_state *state);

/**
 * Tells @p lq that the machine gave only @p applied, in N·m, so that z does not wind up.
 * Call it between steps. NaN and infinity change nothing.
 *
 * Cost: a few comparisons. Fit for an interrupt.
 */
void sal_lq_track(sal_lq *lq, float applied);

/**
 * Gives @p lq the settings of @p tuned, an instance fresh from sal_lq_init(). The torque jumps
 * only as far as a lower limit forces it; the rest of the change fades in, with a time constant of
 * 1.5 to 3 / bandwidth.
 *
 * Cost: about two steps and two divisions. Fit for an interrupt; it must not overlap a step.
 */
void sal_lq_retune(sal_lq *lq, const sal_lq *tuned);

/** The fixed-point form of a sal_lq_config. */
typedef struct {
    sal_motion_fixed_coeffs motion;   /**< k1 / k2 and the limit. */
    sal_motion_fixed_weights torque;  /**< Torque per u0 / (4·k2), acceleration and speed. */
    sal_motion_fixed_weights gamma;   /**< Torque per |x1|, |x2| / 2 and |u0| / (4·k2). */
    sal_motion_fixed_weights surface; /**< 2^28·s / φ per change of speed, torque and speed. */
    sal_q31 gamma3;                   /**< The constant part of the sliding gain. */
    sal_q31 gamma_max;                /**< The greatest sliding gain. */
} sal_lq_fixed_coeffs;

/** An LQ + sliding-mode tracker in fixed point. */
typedef struct {
    sal_q31 torque;  /**< The last output, or what sal_lq_fixed_track() was told. */
    sal_q31 sliding; /**< The sliding part, which settles on the disturbance. */
    /** @cond INTERNAL */
    int32_t share;
    bool running;
    sal_motion_fixed_inputs inputs;
    int32_t fade;
    sal_lq_fixed_coeffs coeffs;
    /** @endcond */
} sal_lq_fixed;

/**
 * Computes @p coeffs from @p config and the speed and torque of @p base. Fails as sal_lq_init()
 * does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the torque limit exceeds its base or a gain
 * does not fit; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_lq_fixed_design(sal_lq_fixed_coeffs *coeffs, const sal_lq_config *config,
                               const sal_base *base);

/**
 * Prepares @p lq with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_lq_fixed_init(sal_lq_fixed *lq, const sal_lq_fixed_coeffs *coeffs);

/** As sal_lq_reset(). Cost: a few stores. */
void sal_lq_fixed_reset(sal_lq_fixed *lq);

/** As sal_lq_take_over(), per unit. Cost: about two steps and a 64-bit division. */
void sal_lq_fixed_take_over(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                            const sal_motion_fixed_state *state, sal_q31 torque);

/**
 * As sal_lq_step(), per unit. Sums saturate and round down. A position error
 * counts up to 128 turns.
 *
 * Cost: 14 64-bit multiplications at most, no division. Fit for an interrupt.
 */
sal_q31 sal_lq_fixed_step(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                          const sal_motion_fixed_state *state);

/** As sal_lq_track(), per unit. Cost: a few comparisons. */
void sal_lq_fixed_track(sal_lq_fixed *lq, sal_q31 applied);

/** As sal_lq_retune(). Cost: about two steps and a 64-bit division. */
void sal_lq_fixed_retune(sal_lq_fixed *lq, const sal_lq_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
