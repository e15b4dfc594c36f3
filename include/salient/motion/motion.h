/**
 * @file
 * @brief What the motion controllers and profiles share. Everything here is mechanical.
 *
 * The shaft obeys J·dω/dt = T − B·ω − load. Each controller takes a setpoint and the measured
 * state, and gives torque.
 */
#ifndef SALIENT_MOTION_MOTION_H
#define SALIENT_MOTION_MOTION_H

#include <stdbool.h>

#include <salient/core/angle.h>
#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Where the shaft should be. A speed controller ignores the position. */
typedef struct {
    sal_position position; /**< 2^32 is one turn. */
    float speed;           /**< rad/s. */
    float acceleration;    /**< rad/s². */
    float torque;          /**< N·m, added to the controller's output: a known load, say. */
} sal_motion_setpoint;

/** Where the shaft is. */
typedef struct {
    sal_position position; /**< 2^32 is one turn. */
    float speed;           /**< rad/s. */
    float acceleration;    /**< rad/s². The controllers of this group do not need it. */
} sal_motion_state;

/** The settings that every motion controller has. */
typedef struct {
    float sample_time;      /**< Seconds between steps. */
    float inertia;          /**< kg·m², motor and load together. */
    float viscous_friction; /**< N·m per rad/s, 0 or more. */
    float torque_limit;     /**< N·m, above 0. The output stays within ± this. */
    /** rad/s: the crossover of the speed loop, from which the gains that are left at zero follow.
     * At most 1 / sample_time. Default 0.01 / sample_time. */
    float bandwidth;
    /** rad/s: the greatest speed, relative to the setpoint's, at which a position error is closed.
     * The default is the speed from which half the torque can stop the shaft on target, so a large
     * error overshoots no more than a small one. */
    float approach_speed;
} sal_motion_config;

/** A sal_motion_setpoint in fixed point. */
typedef struct {
    sal_position position; /**< 2^32 is one turn. */
    sal_q31 speed;         /**< Per unit. */
    sal_q31 acceleration;  /**< The change of speed in one sample. */
    sal_q31 torque;        /**< Per unit. */
} sal_motion_fixed_setpoint;

/** A sal_motion_state in fixed point. */
typedef struct {
    sal_position position; /**< 2^32 is one turn. */
    sal_q31 speed;         /**< Per unit. */
    sal_q31 acceleration;  /**< The change of speed in one sample. */
} sal_motion_fixed_state;

/** The fixed-point form of a sal_motion_config, inside each controller's coefficients. */
typedef struct {
    sal_gain slope;         /**< Speed per 2^-24 turn of position error. Its shift is 1 to 31. */
    sal_q31 approach_speed; /**< The most that a position error adds to the speed. */
    sal_q31 torque_limit;   /**< Above 0. */
    uint16_t fade_shift; /**< A change of tuning fades in with 2^this samples as time constant. */
} sal_motion_fixed_coeffs;

/** The factors of a sum of products, inside a set of coefficients: mantissa / 2^shift each. */
typedef struct {
    int32_t mantissa[4]; /**< Within ±2^29. */
    uint16_t shift;      /**< 1 to 31. */
} sal_motion_fixed_weights;

/** @cond INTERNAL */
typedef struct {
    float slope;
    float approach_speed;
    float torque_limit;
    float fade_kept;
    uint16_t fade_shift;
} sal_motion_tuning;

typedef struct {
    sal_position position_error;
    float wanted_speed;
    float speed;
    float acceleration;
    float torque;
} sal_motion_inputs;

typedef struct {
    int32_t position_error;
    sal_q31 wanted_speed;
    sal_q31 speed;
    sal_q31 acceleration;
    sal_q31 torque;
} sal_motion_fixed_inputs;
/** @endcond */

#ifdef __cplusplus
}
#endif

#endif
