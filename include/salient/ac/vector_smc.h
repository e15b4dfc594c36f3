/**
 * @file
 * @brief Vector sliding-mode control of a permanent-magnet machine: no modulator, no current loop.
 *
 * Each sample it picks one of the inverter's seven voltage vectors, by the signs of six errors:
 *
 * | Error | Definition | Effect |
 * | --- | --- | --- |
 * | s1 | See sal_vector_smc_mode | Its sign says which way iq must go |
 * | s2 | -id | Its sign says which way id must go |
 * | s3 | current limit - size of the current | Below zero, iq goes toward zero whatever s1 says |
 * | s4 | voltage limit - size of the fundamental | Below zero, id goes down whatever s2 says |
 * | s5 | id floor - id | Above zero, id goes up whatever s4 says; above its band, as s3 |
 * | s6 | Vdc/√3 - size of the fundamental | Below zero, as s3 |
 *
 * The two directions mark a quadrant around the counter voltage, at which the errors would stand
 * still. If no vector lies in it, the one that misses it least is taken.
 */
#ifndef SALIENT_AC_VECTOR_SMC_H
#define SALIENT_AC_VECTOR_SMC_H

#include <stdbool.h>

#include <salient/ac/frames.h>
#include <salient/ac/machine.h>
#include <salient/core/angle.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What is controlled. e is its target less its value, w the bandwidth and ζ the damping. */
typedef enum {
    SAL_VECTOR_SMC_SPEED = 0, /**< s1 = e + e'/w, in rad/s. */
    SAL_VECTOR_SMC_TORQUE,    /**< s1 = e, in N·m. */
    SAL_VECTOR_SMC_POSITION   /**< s1 = e + 2ζ·e'/w + e''/w², in rad. */
} sal_vector_smc_mode;

/** Which vector of the wanted quadrant is taken. */
typedef enum {
    SAL_VECTOR_SMC_COMB = 0, /**< As MIN while s1 or s3 is within its band, else as MAX. */
    SAL_VECTOR_SMC_MAX,      /**< The farthest from the counter voltage: the fastest. */
    SAL_VECTOR_SMC_MIN       /**< The nearest: the least ripple and switching. */
} sal_vector_smc_selection;

/** Settings of a vector sliding-mode controller. */
typedef struct {
    sal_machine machine;                /**< It must have a magnet. */
    float sample_time;                  /**< Seconds between steps. */
    float current_limit;                /**< A, peak. A sample's rise in current can pass it. */
    float inertia;                      /**< kg·m². Optional in torque mode. */
    sal_vector_smc_mode mode;           /**< What is controlled. */
    sal_vector_smc_selection selection; /**< Which vector is taken. */
    float bandwidth; /**< w, rad/s, at most 0.25 / sample_time. Not used in torque mode. */
    float damping;   /**< ζ, in position mode. Default 1. */
    /** For COMB, in the unit of s1. Default: what 5 % of the current limit does to s1. */
    float error_band;
    float current_band; /**< Of s3 and s5, A. Default 1/30 of the current limit. */
    float min_id;       /**< A, the floor on id: below zero. Default minus the current limit. */
    /** The voltage limit of s4, as a share of Vdc/√3: up to 0.95. Default 0.85. */
    float voltage_share;
    /** How fast the applied voltage corrects the model's fundamental, rad/s. Default 50. */
    float voltage_bandwidth;
    /** Of the load observer, rad/s, at most 0.25 / sample_time. Default 0.02 / sample_time. */
    float observer_bandwidth;
    /** Set to take speed and acceleration from the input as they are, with no observer. */
    bool measured_acceleration;
    bool no_delay; /**< Set if the legs switch at their own sample, not at the next. */
} sal_vector_smc_config;

/** One sample's measurements and targets. Those that the mode does not use must be finite. */
typedef struct {
    sal_dq current;              /**< A. */
    sal_angle electrical_angle;  /**< At the sampling instant. */
    float bus_voltage;           /**< V. */
    float speed;                 /**< rad/s. */
    float acceleration;          /**< rad/s². Used only with `measured_acceleration`. */
    sal_position position_error; /**< Target less position. Counts up to ±128 turns. */
    float target_speed;          /**< rad/s, in speed and position mode. */
    float target_acceleration;   /**< rad/s², in speed and position mode. */
    float target_torque;         /**< N·m, in torque mode. */
} sal_vector_smc_input;

/** A vector sliding-mode controller. */
typedef struct {
    uint16_t legs;     /**< The last output. */
    sal_dq voltage;    /**< V, of that output, at the middle of the period in which it acts. */
    float torque;      /**< N·m, at the start of that period. */
    float load_torque; /**< N·m, friction included. Not updated with `measured_acceleration`. */
    /** @cond INTERNAL */
    float speed;
    float trust;
    sal_dq excess;
    sal_dq unexplained;
    struct sal_vector_smc_settings {
        bool measured_acceleration;
        float length_per_bus;
        float sample_time;
        float pole_pairs;
        float torque_factor;
        float resistance;
        float magnet_flux;
        sal_dq inductance;
        sal_dq current_per_volt;
        float lead_per_speed;
        float inverse_inertia;
        float foresight;
        float speed_doubt;
        float load_gain;
        float position_weight;
        float speed_weight;
        float acceleration_weight;
        float torque_weight;
        float volts_per_speed;
        float volts_per_acceleration;
        float error_band;
        float limit_squared;
        float current_band;
        float min_id;
        float lowest_id;
        float weakening_level;
        float filter_share;
    } settings;
    /** @endcond */
} sal_vector_smc;

/**
 * Prepares @p smc. Fails as sal_machine_check() does, with SAL_BAD_FLUX if there is no magnet, or
 * with SAL_BAD_SAMPLE_TIME, SAL_BAD_LIMIT, SAL_BAD_MODE, SAL_BAD_INERTIA, SAL_BAD_BANDWIDTH,
 * SAL_BAD_GAIN (damping, bands) or SAL_BAD_RANGE (voltage share); the step then outputs 0.
 *
 * Cost: float divisions. Not for use in an interrupt.
 */
sal_status sal_vector_smc_init(sal_vector_smc *smc, const sal_vector_smc_config *config);

/**
 * Restarts @p smc with all legs low and no load. The observer starts from the next input's speed.
 *
 * Cost: a few stores. Fit for an interrupt.
 */
void sal_vector_smc_reset(sal_vector_smc *smc);

/**
 * Advances one sample, and returns the legs to hold for a period: bits 0 to 2 are phases a to c,
 * and a set bit is the upper switch.
 *
 * NaN, infinity, a bus that is not above zero, or a speed that turns the rotor half an electrical
 * turn before the middle of that period give the zero vector and restart the observer. That vector
 * shorts the machine, so a drive should turn its outputs off instead.
 *
 * Cost: table reads and one division. Fit for an interrupt.
 */
uint16_t sal_vector_smc_step(sal_vector_smc *smc, const sal_vector_smc_input *input);

/**
 * Gives @p smc the settings of @p tuned, an instance fresh from sal_vector_smc_init(); the mode may
 * differ. The legs, the observer and the filter keep their state.
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_vector_smc_retune(sal_vector_smc *smc, const sal_vector_smc *tuned);

/** A sal_vector_smc_input, per unit. */
typedef struct {
    sal_dq_fixed current;        /**< Measured. */
    sal_angle electrical_angle;  /**< At the sampling instant. */
    sal_q15 bus_voltage;         /**< Measured. */
    sal_q31 speed;               /**< Measured. */
    sal_q31 acceleration;        /**< Used only with `measured_acceleration`. */
    sal_position position_error; /**< Target less position. Counts up to ±128 turns. */
    sal_q31 target_speed;        /**< In speed and position mode. */
    sal_q31 target_acceleration; /**< In speed and position mode. */
    sal_q31 target_torque;       /**< In torque mode. */
} sal_vector_smc_fixed_input;

/** The fixed-point form of a sal_vector_smc_config. The design picks bases for flux and for s1. */
typedef struct {
    bool measured_acceleration;      /**< As in the config. */
    bool no_delay;                   /**< As in the config. */
    sal_q15 min_id;                  /**< As in the config. */
    sal_q15 lowest_id;               /**< Below it, iq goes toward zero. */
    sal_q15 weakening_level;         /**< The square of s4's limit over a vector's length. */
    sal_q31 filter_share;            /**< How far the voltage filter moves in a sample. */
    sal_q31 magnet_flux;             /**< ψf. */
    sal_q31 ld;                      /**< Flux per current. */
    sal_q31 lq;                      /**< Flux per current. */
    sal_q31 error_band;              /**< The nearest vector is taken while s1 is within it. */
    uint32_t limit_squared;          /**< The square of the current limit, Q30. */
    uint32_t current_band;           /**< As `error_band`, for the square of the current, Q30. */
    sal_gain resistance;             /**< Voltage per current. */
    sal_gain back_emf;               /**< Voltage per flux and speed. */
    sal_gain torque;                 /**< Torque per flux and current. */
    sal_gain id_per_volt;            /**< Current gained during the delay, per voltage. */
    sal_gain iq_per_volt;            /**< Current gained during the delay, per voltage. */
    sal_gain lead_per_speed;         /**< Angle to the middle of the acting period, per speed. */
    sal_gain inverse_inertia;        /**< Acceleration per torque. */
    sal_gain speed_doubt;            /**< Observer: the share of a speed error that stays. */
    sal_gain load_gain;              /**< Observer: torque per speed error. */
    sal_gain position_weight;        /**< s1 per 256 counts of position error. */
    sal_gain speed_weight;           /**< s1 per speed error. */
    sal_gain acceleration_weight;    /**< s1 per acceleration error. */
    sal_gain torque_weight;          /**< s1 per torque error. */
    sal_gain volts_per_speed;        /**< Counter voltage per speed error. */
    sal_gain volts_per_acceleration; /**< Counter voltage per acceleration error. */
} sal_vector_smc_fixed_coeffs;

/** A vector sliding-mode controller in fixed point. */
typedef struct {
    uint16_t legs;        /**< The last output. */
    sal_dq_fixed voltage; /**< Of that output, at the middle of the period in which it acts. */
    sal_q31 torque;       /**< At the start of that period. */
    sal_q31 load_torque;  /**< Observed, friction included. */
    /** @cond INTERNAL */
    bool running;
    sal_q31 speed;
    int32_t excess_d;
    int32_t excess_q;
    int32_t unexplained_d;
    int32_t unexplained_q;
    sal_vector_smc_fixed_coeffs coeffs;
    /** @endcond */
} sal_vector_smc_fixed;

/**
 * Computes @p coeffs from @p config and all four values of @p base. Fails as sal_vector_smc_init()
 * does, with SAL_BAD_BASE or with SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_vector_smc_fixed_design(sal_vector_smc_fixed_coeffs *coeffs,
                                       const sal_vector_smc_config *config, const sal_base *base);

/**
 * Prepares @p smc with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_vector_smc_fixed_init(sal_vector_smc_fixed *smc,
                                     const sal_vector_smc_fixed_coeffs *coeffs);

/** As sal_vector_smc_reset(). Cost: a few stores. */
void sal_vector_smc_fixed_reset(sal_vector_smc_fixed *smc);

/**
 * As sal_vector_smc_step(), per unit. Sums saturate.
 *
 * Cost: 64-bit multiplications, no division. Fit for an interrupt.
 */
uint16_t sal_vector_smc_fixed_step(sal_vector_smc_fixed *smc,
                                   const sal_vector_smc_fixed_input *input);

/** As sal_vector_smc_retune(), for the same bases. Cost: a copy. */
void sal_vector_smc_fixed_retune(sal_vector_smc_fixed *smc, const sal_vector_smc_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
