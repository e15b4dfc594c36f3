/**
 * @file
 * @brief A setpoint whose speed is piecewise linear in time.
 *
 * It starts from rest, runs through its segments, and then holds the last speed. The position is
 * the integral of the speed, as fine after any number of turns as in the first.
 */
#ifndef SALIENT_MOTION_RAMP_PROFILE_H
#define SALIENT_MOTION_RAMP_PROFILE_H

#include <salient/motion/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One straight piece of the speed. */
typedef struct {
    float duration; /**< Seconds, rounded to 1 to 2^31 samples. */
    float speed;    /**< rad/s at its end, under half a turn a sample. */
} sal_ramp_profile_segment;

/** Settings of a ramp profile. */
typedef struct {
    float sample_time;                        /**< Seconds between steps. */
    const sal_ramp_profile_segment *segments; /**< Not copied: it must outlive the profile. */
    uint16_t segment_count;                   /**< 1 or more. */
    bool repeat;                              /**< The first segment follows the last. */
} sal_ramp_profile_config;

/** A ramp profile. */
typedef struct {
    uint16_t segment; /**< How many segments of this round have been completed. */
    /** @cond INTERNAL */
    int32_t samples_left;
    sal_position position;
    float fraction;
    float speed;
    float speed_change;
    float acceleration;
    sal_ramp_profile_config config;
    /** @endcond */
} sal_ramp_profile;

/**
 * Prepares @p profile at position 0. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_TABLE
 * for no segments, SAL_BAD_TIME for a duration or SAL_BAD_LIMIT for a speed; the setpoint then
 * stays at rest.
 *
 * Cost: a division for each segment. Not for use in an interrupt.
 */
sal_status sal_ramp_profile_init(sal_ramp_profile *profile, const sal_ramp_profile_config *config);

/** Restarts @p profile from rest at @p position. Cost: a few stores. Fit for an interrupt. */
void sal_ramp_profile_reset(sal_ramp_profile *profile, sal_position position);

/**
 * Writes this sample's @p setpoint, with no torque, and advances.
 *
 * Cost: three divisions at the start of a segment, else none. Fit for an interrupt.
 */
void sal_ramp_profile_step(sal_ramp_profile *profile, sal_motion_setpoint *setpoint);

/**
 * Starts the segments of @p tuned, fresh from sal_ramp_profile_init(), from the present position
 * and speed of @p profile.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_ramp_profile_retune(sal_ramp_profile *profile, const sal_ramp_profile *tuned);

/** A sal_ramp_profile_segment in fixed point. */
typedef struct {
    int32_t duration; /**< Samples, 1 or more. */
    sal_q31 speed;    /**< Per unit, at its end. */
} sal_ramp_profile_fixed_segment;

/** The fixed-point form of a sal_ramp_profile_config. */
typedef struct {
    sal_gain movement;                              /**< Angle in a sample per speed. */
    const sal_ramp_profile_fixed_segment *segments; /**< Not copied: it must outlive the profile. */
    uint16_t segment_count;                         /**< 1 or more. */
    bool repeat;                                    /**< The first segment follows the last. */
} sal_ramp_profile_fixed_coeffs;

/** A ramp profile in fixed point. */
typedef struct {
    uint16_t segment; /**< How many segments of this round have been completed. */
    /** @cond INTERNAL */
    int32_t samples_left;
    sal_position position;
    int64_t remainder;
    int64_t speed_change;
    sal_q31 speed;
    sal_ramp_profile_fixed_coeffs coeffs;
    /** @endcond */
} sal_ramp_profile_fixed;

/**
 * Computes @p coeffs from @p config and the speed of @p base, and writes the segments to
 * @p storage, which must hold segment_count of them. Fails as sal_ramp_profile_init() does, or with
 * SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_ramp_profile_fixed_design(sal_ramp_profile_fixed_coeffs *coeffs,
                                         const sal_ramp_profile_config *config,
                                         const sal_base *base,
                                         sal_ramp_profile_fixed_segment *storage);

/**
 * Prepares @p profile with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * setpoint then stays at rest.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_ramp_profile_fixed_init(sal_ramp_profile_fixed *profile,
                                       const sal_ramp_profile_fixed_coeffs *coeffs);

/** As sal_ramp_profile_reset(). Cost: a few stores. */
void sal_ramp_profile_fixed_reset(sal_ramp_profile_fixed *profile, sal_position position);

/** As sal_ramp_profile_step(), per unit. Cost: a 64-bit division at the start of a segment. */
void sal_ramp_profile_fixed_step(sal_ramp_profile_fixed *profile,
                                 sal_motion_fixed_setpoint *setpoint);

/** As sal_ramp_profile_retune(), for the same base. Cost: a few stores. */
void sal_ramp_profile_fixed_retune(sal_ramp_profile_fixed *profile,
                                   const sal_ramp_profile_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
