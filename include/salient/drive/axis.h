/**
 * @file
 * @brief The mechanical half of a drive: shaft sample in, torque command out.
 *
 * Each sample, call sal_axis_sense(), then sal_axis_step(), then sal_axis_track() with the torque
 * that the machine can give. While the outputs are off, keep sensing and call sal_axis_reset().
 */
#ifndef SALIENT_DRIVE_AXIS_H
#define SALIENT_DRIVE_AXIS_H

#include <salient/motion/cascade.h>
#include <salient/motion/edge_speed.h>
#include <salient/motion/encoder.h>
#include <salient/motion/lq.h>
#include <salient/motion/observer.h>
#include <salient/motion/servo.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What makes the torque command. */
typedef enum {
    SAL_AXIS_TORQUE = 0,   /**< The setpoint's torque, limited. */
    SAL_AXIS_SPEED_PI,     /**< Speed, by the PI of a sal_cascade. */
    SAL_AXIS_CASCADE,      /**< Position, by a sal_cascade. */
    SAL_AXIS_LQ_SPEED,     /**< Speed, by a sal_lq. */
    SAL_AXIS_LQ_POSITION,  /**< Position, by a sal_lq. */
    SAL_AXIS_SERVO_SINGLE, /**< Position, by a single-component sal_servo. */
    SAL_AXIS_SERVO_DUAL    /**< Position, by a dual-component sal_servo. */
} sal_axis_controller;

/** Where the state of the shaft comes from. */
typedef enum {
    SAL_AXIS_OBSERVER = 0, /**< The encoder, with speed and acceleration from the observer. */
    SAL_AXIS_EDGE_PERIOD,  /**< The same, but speed from the time between edges. */
    SAL_AXIS_EXTERNAL /**< Ready in the sample. Of the encoder's settings only offset counts. */
} sal_axis_feedback;

/** Settings of an axis. Those after `encoder` are optional. */
typedef struct {
    sal_axis_controller controller; /**< What makes the torque command. */
    float sample_time;              /**< Seconds between samples. */
    float torque_limit;             /**< N·m, above 0. */
    float inertia;                  /**< kg·m². May be 0 with SAL_AXIS_TORQUE. */
    sal_encoder_config encoder;     /**< The position sensor. */
    float viscous_friction;         /**< N·m per rad/s. */
    float coulomb_friction;         /**< N·m. */
    /** rad/s, of the speed loop. The default is 0.01 / sample_time, or less where the divider calls
     * for it, or one encoder count would move the torque by over 5 % of its limit. */
    float bandwidth;
    float approach_speed;       /**< rad/s; see sal_motion_config. */
    uint16_t divider;           /**< The controller runs every this many samples. Default 1. */
    sal_axis_feedback feedback; /**< Where the state comes from. */
    /** rad/s. The default is 5 times the speed loop's, or down to twice where one count would move
     * the torque by over 5 % of its limit, and at most 1 / sample_time. */
    float observer_bandwidth;
    float edge_timer_frequency; /**< Hz. Required with SAL_AXIS_EDGE_PERIOD. */
    float edge_timeout;         /**< Seconds; see sal_edge_speed_config. */
    sal_cascade_gains cascade;  /**< For the speed PI and the cascade. */
    sal_lq_gains lq;            /**< For the LQ + sliding-mode trackers. */
    sal_servo_gains servo;      /**< For the servos. */
} sal_axis_config;

/** What the sensors of the shaft read. */
typedef struct {
    sal_encoder_sample encoder; /**< Unless the feedback is external. */
    uint32_t edge_age;          /**< With SAL_AXIS_EDGE_PERIOD; see sal_edge_speed_step(). */
    sal_motion_state external;  /**< With SAL_AXIS_EXTERNAL. Its position may wrap each turn. */
} sal_axis_sample;

/** @cond INTERNAL */
typedef struct {
    sal_axis_controller controller;
    sal_axis_feedback feedback;
    uint16_t samples_seen;
    uint16_t divider;
    uint16_t samples_to_wait;
    bool taking_over;
    bool plain_feedback;
} sal_axis_schedule;
/** @endcond */

/** An axis. */
typedef struct {
    sal_motion_state state; /**< The shaft at the last sample. */
    /** Read its `movement`, which no index or offset disturbs, and its `offset`. Both hold with
     * external feedback too. */
    sal_encoder encoder;
    float torque; /**< N·m: the last command. */
    /** @cond INTERNAL */
    float applied;
    sal_axis_schedule schedule;
    sal_motion_tuning direct;
    float fade;
    sal_observer observer;
    sal_edge_speed edge_speed;
    union {
        sal_cascade cascade;
        sal_lq lq;
        sal_servo servo;
    } law;
    /** @endcond */
} sal_axis;

/**
 * Prepares @p axis. Returns SAL_BAD_POINTER, SAL_BAD_MODE, or what the init of the encoder, the
 * observer, the edge meter or the chosen controller returns; state and torque then stay 0.
 *
 * Cost: divisions and roots. Not for use in an interrupt.
 */
sal_status sal_axis_init(sal_axis *axis, const sal_axis_config *config);

/**
 * Restarts the controller of @p axis with no torque. The state of the shaft is kept, so the next
 * step may find it turning.
 *
 * Cost: a few stores. Fit for an interrupt.
 */
void sal_axis_reset(sal_axis *axis);

/**
 * Updates the state from @p sample. The first sample reports no movement, and the second starts the
 * observer near the shaft's speed. Returns false if an external speed or acceleration is NaN,
 * infinite or from 2^40 in size; the last good pair then stays.
 *
 * Cost: the steps of the encoder and the observer, and of the edge meter if it is used. Fit for an
 * interrupt.
 */
bool sal_axis_sense(sal_axis *axis, const sal_axis_sample *sample);

/**
 * Declares that the rotor was at the mechanical @p angle at the last sample, as
 * sal_encoder_set_angle() does. The speed is not disturbed.
 *
 * Cost: a few additions. Fit for an interrupt.
 */
void sal_axis_set_angle(sal_axis *axis, sal_angle angle);

/**
 * Returns the torque command in N·m, within the limit. With SAL_AXIS_TORQUE only the torque of
 * @p setpoint counts. NaN and infinity give 0.
 *
 * Cost: the step of the controller. Fit for an interrupt.
 */
float sal_axis_step(sal_axis *axis, const sal_motion_setpoint *setpoint);

/**
 * Tells @p axis the torque @p applied, in N·m, that is left of its command after every later limit.
 * The next step takes it into account, unless it is NaN or infinite.
 *
 * Cost: a store, inline.
 */
static inline void sal_axis_track(sal_axis *axis, float applied)
{
    axis->applied = applied;
}

/**
 * Gives @p axis the controller, gains, limit, divider and observer of @p tuned, an instance fresh
 * from sal_axis_init() with the same sample time. The encoder and the kind of feedback stay. The
 * torque jumps only as far as a lower limit forces it. Give a new controller a setpoint that suits
 * it, such as the present position.
 *
 * Cost: the retune of the controller, or a copy of it. Fit for an interrupt; it must not overlap
 * another call on @p axis.
 */
void sal_axis_retune(sal_axis *axis, const sal_axis *tuned);

/** The fixed-point form of a sal_axis_config. The parts that it does not use are zero. */
typedef struct {
    sal_axis_controller controller;         /**< What makes the torque command. */
    sal_axis_feedback feedback;             /**< Where the state comes from. */
    uint16_t divider;                       /**< 1 or more. */
    sal_encoder_config encoder;             /**< The position sensor. */
    sal_observer_fixed_coeffs observer;     /**< The tracking observer. */
    sal_edge_speed_fixed_coeffs edge_speed; /**< The edge-period meter. */
    sal_motion_fixed_coeffs direct;         /**< The limit in torque mode. */
    sal_cascade_fixed_coeffs cascade;       /**< The speed PI or the cascade. */
    sal_lq_fixed_coeffs lq;                 /**< The LQ + sliding-mode tracker. */
    sal_servo_fixed_coeffs servo;           /**< The servo. */
} sal_axis_fixed_coeffs;

/** A sal_axis_sample in fixed point. */
typedef struct {
    sal_encoder_sample encoder;      /**< Unless the feedback is external. */
    uint32_t edge_age;               /**< With SAL_AXIS_EDGE_PERIOD. */
    sal_motion_fixed_state external; /**< With SAL_AXIS_EXTERNAL. */
} sal_axis_fixed_sample;

/** An axis in fixed point. */
typedef struct {
    sal_motion_fixed_state state; /**< The shaft at the last sample. */
    sal_encoder encoder;          /**< As in sal_axis. */
    sal_q31 torque;               /**< The last command. */
    /** @cond INTERNAL */
    sal_q31 applied;
    sal_axis_schedule schedule;
    sal_motion_fixed_coeffs direct;
    int32_t fade;
    sal_observer_fixed observer;
    sal_edge_speed_fixed edge_speed;
    union {
        sal_cascade_fixed cascade;
        sal_lq_fixed lq;
        sal_servo_fixed servo;
    } law;
    /** @endcond */
} sal_axis_fixed;

/**
 * Computes @p coeffs from @p config and the speed and torque of @p base. Fails as sal_axis_init()
 * does, or with SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions and roots. Run it on the host or at start-up.
 */
sal_status sal_axis_fixed_design(sal_axis_fixed_coeffs *coeffs, const sal_axis_config *config,
                                 const sal_base *base);

/**
 * Prepares @p axis from @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; state and torque then
 * stay 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_axis_fixed_init(sal_axis_fixed *axis, const sal_axis_fixed_coeffs *coeffs);

/** As sal_axis_reset(). Cost: a few stores. */
void sal_axis_fixed_reset(sal_axis_fixed *axis);

/** As sal_axis_sense(), per unit. Always returns true. Cost: as there. */
bool sal_axis_fixed_sense(sal_axis_fixed *axis, const sal_axis_fixed_sample *sample);

/** As sal_axis_set_angle(). Cost: a few additions. */
void sal_axis_fixed_set_angle(sal_axis_fixed *axis, sal_angle angle);

/**
 * As sal_axis_step(), per unit. Acceleration is the change of speed in one sample of the axis,
 * whatever the divider.
 *
 * Cost: the step of the controller. Fit for an interrupt.
 */
sal_q31 sal_axis_fixed_step(sal_axis_fixed *axis, const sal_motion_fixed_setpoint *setpoint);

/** As sal_axis_track(), per unit. Cost: a store, inline. */
static inline void sal_axis_fixed_track(sal_axis_fixed *axis, sal_q31 applied)
{
    axis->applied = applied;
}

/** As sal_axis_retune(), for the same bases. Cost: as there. */
void sal_axis_fixed_retune(sal_axis_fixed *axis, const sal_axis_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
