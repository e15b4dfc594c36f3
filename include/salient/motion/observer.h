/**
 * @file
 * @brief A tracking observer: speed and acceleration from the movement of a position sensor.
 *
 * Its three poles lie at the bandwidth, and it follows a constant acceleration with no error. It
 * holds only the gap to the measured position, so it is as fine after any number of turns.
 */
#ifndef SALIENT_MOTION_OBSERVER_H
#define SALIENT_MOTION_OBSERVER_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a tracking observer. */
typedef struct {
    float sample_time; /**< Seconds between steps. */
    /** rad/s, from 0.0005 to 2 / sample_time. One count of q rad moves the speed by up to
     * 0.8·bandwidth·q. */
    float bandwidth;
} sal_observer_config;

/** A tracking observer. */
typedef struct {
    float speed;        /**< rad/s. */
    float acceleration; /**< rad/s². */
    /** @cond INTERNAL */
    float gap;
    float sample_time;
    float gap_kept;
    float speed_gain;
    float acceleration_gain;
    /** @endcond */
} sal_observer;

/**
 * Prepares @p observer at rest. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME or SAL_BAD_BANDWIDTH;
 * the step then outputs 0.
 *
 * Cost: three divisions. Not for use in an interrupt.
 */
sal_status sal_observer_init(sal_observer *observer, const sal_observer_config *config);

/**
 * Restarts @p observer at the steady speed of @p movement a sample, where 2^32 is one turn.
 *
 * Cost: a division. Fit for an interrupt.
 */
void sal_observer_reset(sal_observer *observer, int32_t movement);

/**
 * Takes the @p movement since the last sample, where 2^32 is one turn, and returns the speed in
 * rad/s. Use sal_encoder::movement, or the sal_angle_difference() of two angles.
 *
 * Cost: seven multiplications. Fit for an interrupt.
 */
float sal_observer_step(sal_observer *observer, int32_t movement);

/**
 * Gives @p observer the settings of @p tuned, fresh from sal_observer_init(), and keeps its state.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_observer_retune(sal_observer *observer, const sal_observer *tuned);

/** The fixed-point form of a sal_observer_config. */
typedef struct {
    sal_gain position_gain;     /**< Share of the gap that corrects the position. */
    sal_gain speed_gain;        /**< The same for the movement in a sample. */
    sal_gain acceleration_gain; /**< The same for its change in a sample. */
    sal_gain speed_scale;       /**< Speed per movement in a sample. */
} sal_observer_fixed_coeffs;

/** A tracking observer in fixed point. */
typedef struct {
    sal_q31 speed;        /**< Per unit. */
    sal_q31 acceleration; /**< The change of speed in one sample. */
    /** @cond INTERNAL */
    int64_t gap;
    int64_t movement;
    int64_t movement_change;
    sal_observer_fixed_coeffs coeffs;
    /** @endcond */
} sal_observer_fixed;

/**
 * Computes @p coeffs from @p config and the speed of @p base. Fails as sal_observer_init() does, or
 * with SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_observer_fixed_design(sal_observer_fixed_coeffs *coeffs,
                                     const sal_observer_config *config, const sal_base *base);

/**
 * Prepares @p observer with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * step then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_observer_fixed_init(sal_observer_fixed *observer,
                                   const sal_observer_fixed_coeffs *coeffs);

/** As sal_observer_reset(). Cost: a 64-bit multiplication. */
void sal_observer_fixed_reset(sal_observer_fixed *observer, int32_t movement);

/**
 * As sal_observer_step(), per unit. The outputs saturate. If the gap passes half a turn, it
 * restarts from @p movement.
 *
 * Cost: seven 64-bit multiplications. Fit for an interrupt.
 */
sal_q31 sal_observer_fixed_step(sal_observer_fixed *observer, int32_t movement);

/** As sal_observer_retune(), for the same sample time. Cost: a few stores. */
void sal_observer_fixed_retune(sal_observer_fixed *observer, const sal_observer_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
