/**
 * @file
 * @brief Speed control of a switched reluctance machine that has no map (Sakurai, 2001).
 *
 * The output is a current for angle control, whose sign is the direction of the torque. With
 * e = reference - speed, and h the torque floor:
 *
 * - PI: current = gain·|e + ∫e dt / integral_time|, with the sign of e. So it brakes as soon as the
 * speed passes the reference, which stops overshoot but adds ripple under a lasting load.
 * - Sliding mode: h(current) = gain·e, plus friction·reference while e has the reference's sign.
 * - With load rejection: the same, plus gain·∫e dt / integral_time.
 */
#ifndef SALIENT_SRM_SRM_SPEED_H
#define SALIENT_SRM_SRM_SPEED_H

#include <stdbool.h>

#include <salient/srm/torque_floor.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The control law. */
typedef enum {
    SAL_SRM_SPEED_SLIDING_INTEGRAL = 0, /**< Sliding mode with load rejection. */
    SAL_SRM_SPEED_SLIDING,              /**< Sliding mode. A load leaves a steady error. */
    SAL_SRM_SPEED_PI                    /**< PI from speed to current. */
} sal_srm_speed_law;

/** Settings of a speed controller. Give either gain and integral_time, or bandwidth and inertia. */
typedef struct {
    sal_srm_speed_law law;         /**< The control law. */
    float sample_time;             /**< Seconds between steps. */
    sal_torque_floor torque_floor; /**< The machine. PI needs it only to derive its gain. */
    float viscous_friction;        /**< N·m·s/rad, 0 or more. PI does not use it. */
    float inertia;                 /**< kg·m². Needed only to derive a gain. */
    /** rad/s, up to 1/sample_time. Needed only to derive a gain. PI reaches it at half the current
     * limit, which it then needs. */
    float bandwidth;
    float gain;          /**< N·m per rad/s; for PI, A per rad/s. 0: from the bandwidth. */
    float integral_time; /**< s, at least sample_time. 0: 4/bandwidth. */
    /** rad/s. A larger error integrates as if it were this one, which keeps a large step from
     * overshooting. 0: no bound. */
    float integral_band;
    float current_limit; /**< A. 0: none; in fixed point, the base current. */
} sal_srm_speed_config;

/** A speed controller. */
typedef struct {
    float output;   /**< A. The last output, or what sal_srm_speed_track() was told. */
    float integral; /**< The integral part: N·m, or A for PI. */
    /** @cond INTERNAL */
    float earlier_integral;
    float reference;
    float error;
    sal_torque_floor curve;
    float friction;
    float gain;
    float integral_gain;
    float integral_band;
    float demand_limit;
    float current_limit;
    bool signed_by_error;
    /** @endcond */
} sal_srm_speed;

/**
 * Prepares @p control. Returns SAL_BAD_POINTER, SAL_BAD_MODE, SAL_BAD_SAMPLE_TIME, SAL_BAD_LIMIT,
 * SAL_BAD_FRICTION, SAL_BAD_GAIN (also for the torque floor), SAL_BAD_BANDWIDTH, SAL_BAD_INERTIA or
 * SAL_BAD_TIME; the step then outputs 0.
 *
 * Cost: three divisions. Not for use in an interrupt.
 */
sal_status sal_srm_speed_init(sal_srm_speed *control, const sal_srm_speed_config *config);

/**
 * Restarts @p control so that a zero error gives @p current in A, within its limit. NaN counts
 * as 0. Under a law with no integral, that current fades with a time constant of 1024 samples.
 *
 * Cost: two multiplications. Fit for an interrupt.
 */
void sal_srm_speed_reset(sal_srm_speed *control, float current);

/**
 * As sal_srm_speed_reset(), but so that this @p reference and @p speed, in rad/s, give @p current:
 * for taking over from another controller with no jump.
 *
 * Cost: five multiplications. Fit for an interrupt.
 */
void sal_srm_speed_take_over(sal_srm_speed *control, float current, float reference, float speed);

/**
 * Advances one sample, from @p reference and @p speed in rad/s, and returns the current in A,
 * within ±current_limit. NaN, infinity and sizes from 2^40 give 0 and leave the integral alone.
 *
 * Cost: one root and one division. Fit for an interrupt.
 */
float sal_srm_speed_step(sal_srm_speed *control, float reference, float speed);

/**
 * Tells @p control that only @p applied, in A, of its last output could flow, so that it does not
 * wind up. Call it between steps. The last output itself, NaN and infinity change nothing.
 *
 * Cost: a few comparisons. Fit for an interrupt.
 */
void sal_srm_speed_track(sal_srm_speed *control, float applied);

/**
 * Gives @p control the law and settings of @p tuned, an instance fresh from sal_srm_speed_init().
 * The integral takes up the change, so the output moves only as far as a new limit, or the sign
 * rule of PI, forces it.
 *
 * Cost: two roots and two divisions. Fit for an interrupt; it must not overlap a step.
 */
void sal_srm_speed_retune(sal_srm_speed *control, const sal_srm_speed *tuned);

/** The fixed-point form of a sal_srm_speed_config. A demand of 1 asks for the base current. */
typedef struct {
    sal_torque_floor_fixed curve; /**< From demand to current. */
    sal_gain friction;            /**< Demand per reference speed. */
    sal_gain gain;                /**< Demand per error. */
    sal_gain integral_gain;       /**< Demand per error and sample. */
    sal_q31 integral_band;        /**< The largest error that is integrated in full. */
    sal_q15 current_limit;        /**< The largest output. */
    bool signed_by_error;         /**< Whether the output takes the sign of the error, as for PI. */
} sal_srm_speed_fixed_coeffs;

/** A speed controller in fixed point. */
typedef struct {
    sal_q15 output;   /**< The last output, or what sal_srm_speed_fixed_track() was told. */
    sal_q31 integral; /**< The integral part, as a share of what asks for the base current. */
    /** @cond INTERNAL */
    sal_q31 earlier_integral;
    sal_q31 reference;
    sal_q31 error;
    sal_q31 demand_limit;
    int64_t remainder;
    sal_srm_speed_fixed_coeffs coeffs;
    /** @endcond */
} sal_srm_speed_fixed;

/**
 * Computes @p coeffs from @p config and the current and speed of @p base. Fails as
 * sal_srm_speed_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the limit exceeds the base
 * current or a gain does not fit; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_srm_speed_fixed_design(sal_srm_speed_fixed_coeffs *coeffs,
                                      const sal_srm_speed_config *config, const sal_base *base);

/**
 * Prepares @p control with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_srm_speed_fixed_init(sal_srm_speed_fixed *control,
                                    const sal_srm_speed_fixed_coeffs *coeffs);

/** As sal_srm_speed_reset(), per unit. Cost: a 64-bit multiplication. */
void sal_srm_speed_fixed_reset(sal_srm_speed_fixed *control, sal_q15 current);

/** As sal_srm_speed_take_over(), per unit. Cost: three 64-bit multiplications. */
void sal_srm_speed_fixed_take_over(sal_srm_speed_fixed *control, sal_q15 current, sal_q31 reference,
                                   sal_q31 speed);

/**
 * As sal_srm_speed_step(), per unit. Sums saturate. An error of one count still integrates.
 * The part in the error saturates at what asks for the base current.
 *
 * Cost: four 64-bit multiplications and a 15-round search, no division. Fit for an interrupt.
 */
sal_q15 sal_srm_speed_fixed_step(sal_srm_speed_fixed *control, sal_q31 reference, sal_q31 speed);

/** As sal_srm_speed_track(), per unit. Cost: a few comparisons. */
void sal_srm_speed_fixed_track(sal_srm_speed_fixed *control, sal_q15 applied);

/** As sal_srm_speed_retune(), as far as the integral's range allows. Cost: about three steps. */
void sal_srm_speed_fixed_retune(sal_srm_speed_fixed *control, const sal_srm_speed_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
