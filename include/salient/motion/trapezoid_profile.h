/**
 * @file
 * @brief A point-to-point move within a speed and an acceleration limit.
 *
 * Each sample it takes the greatest speed from which it can still stop on the target. So the target
 * and the limits may change at any time; a target too near to stop at is passed and returned to.
 * Both formats plan in integers, and land on the very count.
 */
#ifndef SALIENT_MOTION_TRAPEZOID_PROFILE_H
#define SALIENT_MOTION_TRAPEZOID_PROFILE_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a trapezoid. */
typedef struct {
    float sample_time;  /**< Seconds between steps. */
    float speed;        /**< rad/s, above 0 and under half a turn a sample. */
    float acceleration; /**< rad/s², at least 6e-12 / sample_time². Also the deceleration. */
} sal_trapezoid_profile_config;

/** The limits of a trapezoid in 2^-44 turn and samples, rounded down. */
typedef struct {
    int64_t speed;        /**< 1 to 2^43. */
    int64_t acceleration; /**< 1 to 2^43. */
} sal_trapezoid_profile_limits;

/** @cond INTERNAL */
typedef struct {
    sal_position position;
    sal_position target;
    int64_t speed;
    int64_t most_samples;
    int32_t fraction;
    sal_trapezoid_profile_limits limits;
} sal_trapezoid_profile_plan;
/** @endcond */

/** A trapezoid. */
typedef struct {
    bool arrived; /**< The last setpoint was at rest on the target. */
    /** @cond INTERNAL */
    float speed_scale;
    float acceleration_scale;
    sal_trapezoid_profile_plan plan;
    /** @endcond */
} sal_trapezoid_profile;

/**
 * Prepares @p profile at rest at position 0. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME or
 * SAL_BAD_LIMIT; the setpoint then stays at rest.
 *
 * Cost: a few divisions. Not for use in an interrupt.
 */
sal_status sal_trapezoid_profile_init(sal_trapezoid_profile *profile,
                                      const sal_trapezoid_profile_config *config);

/** Puts @p profile at rest with @p position as its target. Cost: a few stores. */
void sal_trapezoid_profile_reset(sal_trapezoid_profile *profile, sal_position position);

/**
 * Gives @p profile a new @p target, at rest or while it moves.
 *
 * Cost: two stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_trapezoid_profile_move_to(sal_trapezoid_profile *profile, sal_position target);

/**
 * Writes this sample's @p setpoint, with no torque, and advances.
 *
 * Cost: two 64-bit divisions at most. Fit for an interrupt.
 */
void sal_trapezoid_profile_step(sal_trapezoid_profile *profile, sal_motion_setpoint *setpoint);

/**
 * Gives @p profile the limits of @p tuned, fresh from sal_trapezoid_profile_init() with the same
 * sample time. It brakes to a lower speed limit at the new acceleration.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_trapezoid_profile_retune(sal_trapezoid_profile *profile,
                                  const sal_trapezoid_profile *tuned);

/** The fixed-point form of a sal_trapezoid_profile_config. */
typedef struct {
    sal_trapezoid_profile_limits limits; /**< Speed and acceleration. */
    sal_gain speed_scale;                /**< Speed per movement in a sample. */
} sal_trapezoid_profile_fixed_coeffs;

/** A trapezoid in fixed point. */
typedef struct {
    bool arrived; /**< The last setpoint was at rest on the target. */
    /** @cond INTERNAL */
    sal_gain speed_scale;
    sal_trapezoid_profile_plan plan;
    /** @endcond */
} sal_trapezoid_profile_fixed;

/**
 * Computes @p coeffs from @p config and the speed of @p base. Fails as sal_trapezoid_profile_init()
 * does, or with SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_trapezoid_profile_fixed_design(sal_trapezoid_profile_fixed_coeffs *coeffs,
                                              const sal_trapezoid_profile_config *config,
                                              const sal_base *base);

/**
 * Prepares @p profile from @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the setpoint then
 * stays at rest.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_trapezoid_profile_fixed_init(sal_trapezoid_profile_fixed *profile,
                                            const sal_trapezoid_profile_fixed_coeffs *coeffs);

/** As sal_trapezoid_profile_reset(). Cost: a few stores. */
void sal_trapezoid_profile_fixed_reset(sal_trapezoid_profile_fixed *profile, sal_position position);

/** As sal_trapezoid_profile_move_to(). Cost: two stores. */
void sal_trapezoid_profile_fixed_move_to(sal_trapezoid_profile_fixed *profile, sal_position target);

/** As sal_trapezoid_profile_step(), per unit. Cost: two 64-bit divisions at most. */
void sal_trapezoid_profile_fixed_step(sal_trapezoid_profile_fixed *profile,
                                      sal_motion_fixed_setpoint *setpoint);

/** As sal_trapezoid_profile_retune(), for the same base. Cost: a few stores. */
void sal_trapezoid_profile_fixed_retune(sal_trapezoid_profile_fixed *profile,
                                        const sal_trapezoid_profile_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
