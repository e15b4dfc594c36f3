/**
 * @file
 * @brief A setpoint whose speed is a sine, starting from rest.
 *
 * speed = peak_speed·sin(2π·frequency·t), so the position swings to one side of its start by
 * peak_speed / (π·frequency). The phase is an integer, and never drifts or loses resolution.
 */
#ifndef SALIENT_MOTION_SINE_PROFILE_H
#define SALIENT_MOTION_SINE_PROFILE_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a sine profile. */
typedef struct {
    float sample_time; /**< Seconds between steps. */
    float peak_speed;  /**< rad/s. Its sign is the direction of the first swing. */
    float frequency;   /**< Hz, from 2^-22 to 1/4 of the sample rate. */
} sal_sine_profile_config;

/** @cond INTERNAL */
typedef struct {
    sal_angle phase_step;
    float amplitude;
    float peak_speed;
    float peak_acceleration;
} sal_sine_profile_wave;
/** @endcond */

/** A sine profile. */
typedef struct {
    sal_angle phase; /**< Of the next setpoint. */
    /** @cond INTERNAL */
    sal_position origin;
    sal_sine_profile_wave wave;
    sal_sine_profile_wave next_wave;
    /** @endcond */
} sal_sine_profile;

/**
 * Prepares @p profile at position 0. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_LIMIT
 * for the speed or SAL_BAD_TIME for the frequency; the setpoint then stays at rest.
 *
 * Cost: two divisions. Not for use in an interrupt.
 */
sal_status sal_sine_profile_init(sal_sine_profile *profile, const sal_sine_profile_config *config);

/** Restarts @p profile from rest at @p position. Cost: a few stores. Fit for an interrupt. */
void sal_sine_profile_reset(sal_sine_profile *profile, sal_position position);

/**
 * Writes this sample's @p setpoint, with no torque, and advances.
 *
 * Cost: a sine and cosine and a conversion to sal_position; a second conversion twice a period.
 * Fit for an interrupt.
 */
void sal_sine_profile_step(sal_sine_profile *profile, sal_motion_setpoint *setpoint);

/**
 * Gives @p profile the speed and frequency of @p tuned, fresh from sal_sine_profile_init(), from
 * the next time that the speed passes zero. Position and speed do not jump.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_sine_profile_retune(sal_sine_profile *profile, const sal_sine_profile *tuned);

/** The fixed-point form of a sal_sine_profile_config. */
typedef struct {
    sal_angle phase_step;      /**< A sample; up to a quarter turn. */
    sal_gain amplitude;        /**< Half the swing of the position, in quarter turns. */
    sal_q31 peak_speed;        /**< Per unit. */
    sal_q31 peak_acceleration; /**< The change of speed in one sample. */
} sal_sine_profile_fixed_coeffs;

/** A sine profile in fixed point. */
typedef struct {
    sal_angle phase; /**< Of the next setpoint. */
    /** @cond INTERNAL */
    sal_position origin;
    sal_sine_profile_fixed_coeffs coeffs;
    sal_sine_profile_fixed_coeffs next_coeffs;
    /** @endcond */
} sal_sine_profile_fixed;

/**
 * Computes @p coeffs from @p config and the speed of @p base. Fails as sal_sine_profile_init()
 * does, or with SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_sine_profile_fixed_design(sal_sine_profile_fixed_coeffs *coeffs,
                                         const sal_sine_profile_config *config,
                                         const sal_base *base);

/**
 * Prepares @p profile with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * setpoint then stays at rest.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_sine_profile_fixed_init(sal_sine_profile_fixed *profile,
                                       const sal_sine_profile_fixed_coeffs *coeffs);

/** As sal_sine_profile_reset(). Cost: a few stores. */
void sal_sine_profile_fixed_reset(sal_sine_profile_fixed *profile, sal_position position);

/** As sal_sine_profile_step(), per unit, with a sine good to 1e-8. Cost: 20 64-bit products. */
void sal_sine_profile_fixed_step(sal_sine_profile_fixed *profile,
                                 sal_motion_fixed_setpoint *setpoint);

/** As sal_sine_profile_retune(). Cost: a few stores. */
void sal_sine_profile_fixed_retune(sal_sine_profile_fixed *profile,
                                   const sal_sine_profile_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
