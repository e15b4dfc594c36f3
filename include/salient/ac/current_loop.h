/**
 * @file
 * @brief The current loop of a synchronous machine as one step: currents in, duties out.
 *
 * On each axis, voltage = feed-forward + kp·error + ki·∫error dt. A vector longer than the bus
 * allows is shortened and keeps its direction. The integral follows the voltage that was really
 * commanded, so it does not wind up. Space-vector modulation gives the duties.
 *
 * The designed gains take it that the duties act from the next sample on, for one sample.
 */
#ifndef SALIENT_AC_CURRENT_LOOP_H
#define SALIENT_AC_CURRENT_LOOP_H

#include <stdbool.h>

#include <salient/ac/frames.h>
#include <salient/core/angle.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a current loop. */
typedef struct {
    float resistance;  /**< Ω, of one phase, 0 or more. */
    float ld;          /**< H. For a saturating machine, the greatest incremental inductance. */
    float lq;          /**< H, likewise. */
    float sample_time; /**< Seconds between steps. */
    float bandwidth;   /**< rad/s, where the closed loop is 3 dB down. At most 0.8 / sample_time.
                            Default: 2π / (20·sample_time), a twentieth of the sample rate. */
    float min_duty;    /**< Least duty, 0 or more. */
    float max_duty;    /**< Greatest duty, from min_duty + 0.1 to 1, the default. Low-side shunts
                            need less than 1. */
    sal_dq kp;         /**< V/A. Replaces the designed gain of each axis where it is not 0. */
    sal_dq ki;         /**< V/(A·s), likewise. At most kp / sample_time. */
} sal_current_loop_config;

/** What sal_current_loop_step() needs each sample. */
typedef struct {
    float current_a;            /**< A, into the machine. */
    float current_b;            /**< A. Phase c carries the rest. */
    sal_angle electrical_angle; /**< Of the d axis. */
    sal_dq reference;           /**< A. */
    sal_dq feed_forward;        /**< V, added to the controllers' output. */
    float bus_voltage;          /**< V. */
} sal_current_loop_input;

/** What sal_current_loop_step_dq() needs each sample. */
typedef struct {
    sal_dq current;             /**< A, measured or estimated. */
    sal_angle electrical_angle; /**< Of the d axis while the duties act: 1.5 samples ahead. */
    sal_dq reference;           /**< A. */
    sal_dq feed_forward;        /**< V, added to the controllers' output. */
    float bus_voltage;          /**< V. */
} sal_current_loop_dq_input;

/** A current loop. */
typedef struct {
    sal_dq voltage;      /**< V. What the last step commanded, after the limit. */
    float voltage_limit; /**< V. The longest vector that the last step's bus and the duty limits
                              allowed; 0 before the first step. */
    bool limited;        /**< Whether the last step shortened or dropped its voltage. */
    sal_dq integral;     /**< V. The integral part. */
    /** @cond INTERNAL */
    sal_dq error;
    sal_dq kp;
    sal_dq corner;
    float centre;
    float reach;
    sal_dq full_kp;
    sal_dq share;
    /** @endcond */
} sal_current_loop;

/**
 * Prepares @p loop. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_RESISTANCE,
 * SAL_BAD_INDUCTANCE, SAL_BAD_BANDWIDTH, SAL_BAD_GAIN, or SAL_BAD_RANGE for the duty limits; all
 * duties are then 0.
 *
 * Cost: a dozen divisions and two roots. Not for use in an interrupt.
 */
sal_status sal_current_loop_init(sal_current_loop *loop, const sal_current_loop_config *config);

/** Clears the integral and the last voltage. Cost: a few stores. Fit for an interrupt. */
void sal_current_loop_reset(sal_current_loop *loop);

/**
 * Advances one sample and writes the duties, which are within their limits for any input. NaN,
 * infinity, or a bus that is not above zero gives three equal duties and leaves the integral as it
 * was.
 *
 * Cost: one division. At the voltage limit, up to two roots and two more divisions. Fit for an
 * interrupt.
 */
void sal_current_loop_step(sal_current_loop *loop, const sal_current_loop_input *input,
                           sal_abc *duty);

/**
 * As sal_current_loop_step(), for a caller that has the dq currents and compensates the delay.
 *
 * Cost: as sal_current_loop_step(), less the two transforms.
 */
void sal_current_loop_step_dq(sal_current_loop *loop, const sal_current_loop_dq_input *input,
                              sal_abc *duty);

/**
 * Suits the gains to a machine whose incremental inductances have fallen to @p share of ld and lq.
 * Both kp and ki scale, so the response keeps its shape. A share is limited to 1/128 to 1, and NaN
 * counts as 1/128. It holds until the next call, through resets and retuning.
 *
 * Cost: two products. Fit for every sample of an interrupt.
 */
void sal_current_loop_scale_gains(sal_current_loop *loop, const sal_dq *share);

/**
 * Gives @p loop the gains and duty limits of @p tuned, an instance fresh from
 * sal_current_loop_init(). The integral takes up the change in kp·error, so the voltage does not
 * jump. At the voltage limit, the integral stays as it is.
 *
 * Cost: four products. Fit for an interrupt; it must not overlap a step.
 */
void sal_current_loop_retune(sal_current_loop *loop, const sal_current_loop *tuned);

/** The fixed-point gains of one axis. */
typedef struct {
    int32_t kp;     /**< Voltage per current, both per unit; 2^shift is 1. Below 2^14. */
    int32_t ki;     /**< Voltage per current and sample, both per unit; 32768 is 1. */
    int32_t corner; /**< ki / kp; 32768 is 1. */
} sal_current_loop_fixed_gains;

/** The fixed-point form of a sal_current_loop_config. */
typedef struct {
    sal_current_loop_fixed_gains d; /**< Of the d axis. */
    sal_current_loop_fixed_gains q; /**< Of the q axis. */
    uint16_t shift;                 /**< Of both kp, 1 to 15. */
    sal_q15 min_duty;               /**< Least duty. */
    sal_q15 max_duty;               /**< Greatest duty. */
} sal_current_loop_fixed_coeffs;

/** A sal_current_loop_input, per unit. The bus voltage has a call of its own. */
typedef struct {
    sal_q15 current_a;          /**< Into the machine. */
    sal_q15 current_b;          /**< Phase c carries the rest. */
    sal_angle electrical_angle; /**< Of the d axis. */
    sal_dq_fixed reference;     /**< Current. */
    sal_dq_fixed feed_forward;  /**< Voltage, added to the controllers' output. */
} sal_current_loop_fixed_input;

/** A sal_current_loop_dq_input, per unit. The bus voltage has a call of its own. */
typedef struct {
    sal_dq_fixed current;       /**< Measured or estimated. */
    sal_angle electrical_angle; /**< Of the d axis while the duties act: 1.5 samples ahead. */
    sal_dq_fixed reference;     /**< Current. */
    sal_dq_fixed feed_forward;  /**< Voltage, added to the controllers' output. */
} sal_current_loop_fixed_dq_input;

/** A current loop in fixed point. */
typedef struct {
    sal_dq_fixed voltage;  /**< What the last step commanded, after the limit. */
    sal_q15 voltage_limit; /**< The longest vector that the bus and the duty limits allow. */
    bool limited;          /**< Whether the last step shortened its voltage. */
    /** @cond INTERNAL */
    int32_t error_d, error_q;
    int32_t integral_d, integral_q;
    int32_t kp_d, kp_q;
    int32_t ki_d, ki_q;
    uint32_t shift;
    uint32_t limit_squared;
    int32_t per_bus;
    int32_t half_count;
    int32_t centre;
    int32_t reach;
    sal_current_loop_fixed_gains full_d, full_q;
    sal_dq_fixed share;
    sal_q15 bus_voltage;
    /** @endcond */
} sal_current_loop_fixed;

/**
 * Computes @p coeffs from @p config, base.current and base.voltage. Fails as
 * sal_current_loop_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if a gain does not fit;
 * the coefficients are then zero. Per unit, kp may be from 2^-11 to 8191, and ki·sample_time from
 * 2^-14.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_current_loop_fixed_design(sal_current_loop_fixed_coeffs *coeffs,
                                         const sal_current_loop_config *config,
                                         const sal_base *base);

/**
 * Prepares @p loop, which commands no voltage until sal_current_loop_fixed_set_bus() is called.
 * Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; all duties are then 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_current_loop_fixed_init(sal_current_loop_fixed *loop,
                                       const sal_current_loop_fixed_coeffs *coeffs);

/** As sal_current_loop_reset(). The bus voltage is kept. Cost: a few stores. */
void sal_current_loop_fixed_reset(sal_current_loop_fixed *loop);

/**
 * Sets the bus voltage for the steps that follow, and with it voltage_limit. Zero or less gives
 * three equal duties.
 *
 * Cost: 32-bit products, no division. Fit for every sample; it must not overlap a step.
 */
void sal_current_loop_fixed_set_bus(sal_current_loop_fixed *loop, sal_q15 bus_voltage);

/**
 * As sal_current_loop_step(), per unit. An error of one count still integrates, with no bias.
 *
 * Cost: 32-bit products only, no division. Fit for an interrupt.
 */
void sal_current_loop_fixed_step(sal_current_loop_fixed *loop,
                                 const sal_current_loop_fixed_input *input, sal_abc_fixed *duty);

/** As sal_current_loop_step_dq(), per unit. Cost: 32-bit products only, no division. */
void sal_current_loop_fixed_step_dq(sal_current_loop_fixed *loop,
                                    const sal_current_loop_fixed_dq_input *input,
                                    sal_abc_fixed *duty);

/** As sal_current_loop_scale_gains(); 32767 stands for 1. Cost: six 32-bit products. */
void sal_current_loop_fixed_scale_gains(sal_current_loop_fixed *loop, const sal_dq_fixed *share);

/**
 * As sal_current_loop_retune(), as far as the integral's range of ±1.5 bases allows.
 *
 * Cost: 32-bit products, no division. Fit for an interrupt; it must not overlap a step.
 */
void sal_current_loop_fixed_retune(sal_current_loop_fixed *loop,
                                   const sal_current_loop_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
