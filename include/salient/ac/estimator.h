/**
 * @file
 * @brief Currents from voltage and speed, for a drive with no current sensors.
 *
 * It integrates the voltage equations of sal_machine. Each step turns the flux through half the
 * period's angle, applies the voltage and the resistive drop, and turns it through the other half.
 * Turning never lengthens the flux, so an error dies away at any speed.
 *
 * Nothing corrects the estimate: it is as good as R, L and the voltage. **A drive that runs on it
 * cannot see an overcurrent**, and needs a trip in hardware.
 */
#ifndef SALIENT_AC_ESTIMATOR_H
#define SALIENT_AC_ESTIMATOR_H

#include <salient/ac/frames.h>
#include <salient/ac/machine.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a current estimator. */
typedef struct {
    sal_machine machine; /**< Its resistance must be above zero, and include the inverter's. */
    float sample_time;   /**< Seconds between steps, at most the shorter L/R. */
} sal_estimator_config;

/** A current estimator. */
typedef struct {
    sal_dq current; /**< A. The last estimate. */
    /** @cond INTERNAL */
    sal_dq inductance;
    sal_dq inverse_inductance;
    sal_dq decay;
    sal_dq flux_per_volt;
    float magnet_flux;
    float half_turn_per_speed;
    /** @endcond */
} sal_estimator;

/**
 * Prepares @p estimator, at zero current. Fails as sal_machine_check() does, with
 * SAL_BAD_RESISTANCE for zero resistance, or with SAL_BAD_SAMPLE_TIME; the step then outputs 0.
 *
 * Cost: float divisions. Not for use in an interrupt.
 */
sal_status sal_estimator_init(sal_estimator *estimator, const sal_estimator_config *config);

/**
 * Restarts @p estimator at zero current. Call it while the outputs are off.
 *
 * Cost: two stores. Fit for an interrupt.
 */
void sal_estimator_reset(sal_estimator *estimator);

/**
 * Advances over the period that has just ended, and writes the estimate for now to @p current (A).
 *
 * @p voltage (V) is what acted in that period, after every limit, in the rotor's frame at the
 * middle of the period. @p speed (rad/s) is the mean over the period. With NaN, infinity, or a
 * speed of 2 electrical radians a sample or more, the last estimate stands.
 *
 * Cost: no division. Fit for an interrupt.
 */
void sal_estimator_step(sal_estimator *estimator, const sal_dq *voltage, float speed,
                        sal_dq *current);

/**
 * Gives @p estimator the settings of @p tuned, an instance fresh from sal_estimator_init(). The
 * estimate does not move.
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_estimator_retune(sal_estimator *estimator, const sal_estimator *tuned);

/** One axis of a sal_estimator_fixed_coeffs. Flux is a share of a base that the design picks. */
typedef struct {
    sal_gain inductance;         /**< Flux per current. */
    sal_gain inverse_inductance; /**< Current per flux. */
    sal_gain flux_per_volt;      /**< Flux gained in a sample, per voltage. */
    sal_q31 decay;               /**< The share of the current that dies in a sample. */
} sal_estimator_fixed_axis;

/** The fixed-point form of a sal_estimator_config. */
typedef struct {
    sal_estimator_fixed_axis d;   /**< The d axis. */
    sal_estimator_fixed_axis q;   /**< The q axis. */
    sal_q31 magnet_flux;          /**< A share of the flux base. */
    sal_gain half_turn_per_speed; /**< Electrical radians in half a sample, per speed. */
} sal_estimator_fixed_coeffs;

/** A current estimator in fixed point. */
typedef struct {
    sal_dq_fixed current; /**< The last estimate. */
    /** @cond INTERNAL */
    sal_q31 flux_d;
    sal_q31 flux_q;
    sal_estimator_fixed_coeffs coeffs;
    /** @endcond */
} sal_estimator_fixed;

/**
 * Computes @p coeffs from @p config and the current, voltage and speed of @p base. Fails as
 * sal_estimator_init() does, with SAL_BAD_BASE or with SAL_BAD_SCALE; the coefficients are then
 * zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_estimator_fixed_design(sal_estimator_fixed_coeffs *coeffs,
                                      const sal_estimator_config *config, const sal_base *base);

/**
 * Prepares @p estimator with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * step then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_estimator_fixed_init(sal_estimator_fixed *estimator,
                                    const sal_estimator_fixed_coeffs *coeffs);

/** As sal_estimator_reset(). Cost: four stores. */
void sal_estimator_fixed_reset(sal_estimator_fixed *estimator);

/**
 * As sal_estimator_step(), per unit. The state has 32 bits. The estimate saturates, and so does the
 * speed, at 2 electrical radians a sample.
 *
 * Cost: about twenty 64-bit multiplications, no division. Fit for an interrupt.
 */
void sal_estimator_fixed_step(sal_estimator_fixed *estimator, const sal_dq_fixed *voltage,
                              sal_q31 speed, sal_dq_fixed *current);

/** As sal_estimator_retune(), for the same bases. Cost: a copy and two 64-bit multiplications. */
void sal_estimator_fixed_retune(sal_estimator_fixed *estimator, const sal_estimator_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
