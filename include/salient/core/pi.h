/**
 * @file
 * @brief A PI controller whose anti-windup can be told the value really applied.
 *
 * output = kp·error + ki·∫error dt. The integral grows only until the output meets a limit, and
 * never lies beyond the limit that holds it. So the state after a long hold is the state after a
 * short one.
 */
#ifndef SALIENT_CORE_PI_H
#define SALIENT_CORE_PI_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a PI controller. */
typedef struct {
    float kp;          /**< Output per unit of error, 0 or more. */
    float ki;          /**< Output per unit of error and second, 0 or more. */
    float sample_time; /**< Seconds between steps. */
    float min;         /**< Least output. */
    float max;         /**< Greatest output. */
} sal_pi_config;

/** A PI controller. */
typedef struct {
    float integral; /**< The integral part, in units of the output. */
    float output;   /**< The last output, or what sal_pi_track() was told. */
    /** @cond INTERNAL */
    float earlier_integral;
    float error;
    float kp;
    float ki_per_sample;
    float min;
    float max;
    /** @endcond */
} sal_pi;

/**
 * Prepares @p pi. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_GAIN, or SAL_BAD_RANGE if
 * min > max; the step then outputs 0.
 *
 * Cost: no division. Not for use in an interrupt.
 */
sal_status sal_pi_init(sal_pi *pi, const sal_pi_config *config);

/**
 * Restarts @p pi so that a zero error gives @p output, limited to its range. NaN counts as 0.
 *
 * Cost: a few stores. Fit for an interrupt.
 */
void sal_pi_reset(sal_pi *pi, float output);

/**
 * Advances one sample. The result is within [min, max] for any @p error. NaN, infinity and sizes
 * from 2^40 count as no error.
 *
 * Cost: two multiplications. Fit for an interrupt.
 */
float sal_pi_step(sal_pi *pi, float error);

/**
 * Tells @p pi that a later limit cut its last output to @p applied, so that it does not wind up.
 * Call it between steps. The last output itself, NaN and infinity change nothing.
 *
 * Cost: a few comparisons. Fit for an interrupt.
 */
void sal_pi_track(sal_pi *pi, float applied);

/**
 * Gives @p pi the gains and limits of @p tuned, an instance fresh from sal_pi_init(). The output
 * moves only as far as a new limit forces it. The integral takes up the change in kp·error. If ki
 * is zero, that stays as an offset, and an output that a limit held follows the limit outward too.
 *
 * Cost: a multiplication. Fit for an interrupt; it must not overlap a step.
 */
void sal_pi_retune(sal_pi *pi, const sal_pi *tuned);

/** The fixed-point form of a sal_pi_config. */
typedef struct {
    sal_gain kp;            /**< Output per error, both per unit. */
    sal_gain ki_per_sample; /**< Output per error and sample, both per unit. */
    sal_q31 min;            /**< Least output. */
    sal_q31 max;            /**< Greatest output. */
} sal_pi_fixed_coeffs;

/** A PI controller in fixed point. */
typedef struct {
    sal_q31 integral; /**< The integral part, per unit of the output. */
    sal_q31 output;   /**< The last output, or what sal_pi_fixed_track() was told. */
    /** @cond INTERNAL */
    sal_q31 earlier_integral;
    sal_q31 error;
    int64_t remainder;
    sal_pi_fixed_coeffs coeffs;
    /** @endcond */
} sal_pi_fixed;

/**
 * Computes @p coeffs from @p config and the full-scale values of error and output, in the config's
 * units. Fails as sal_pi_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if a limit exceeds
 * @p output_base or a gain does not fit; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_pi_fixed_design(sal_pi_fixed_coeffs *coeffs, const sal_pi_config *config,
                               float error_base, float output_base);

/**
 * Prepares @p pi with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_pi_fixed_init(sal_pi_fixed *pi, const sal_pi_fixed_coeffs *coeffs);

/** As sal_pi_reset(), per unit. Cost: a few stores. */
void sal_pi_fixed_reset(sal_pi_fixed *pi, sal_q31 output);

/**
 * As sal_pi_step(), per unit. Sums saturate. An error of one count still integrates, with no bias.
 * kp·error saturates at the output base, which shows only if a limit is over half of that.
 *
 * Cost: two 64-bit multiplications. Fit for an interrupt.
 */
sal_q31 sal_pi_fixed_step(sal_pi_fixed *pi, sal_q31 error);

/** As sal_pi_track(), per unit. Cost: a 64-bit multiplication if the output was cut. */
void sal_pi_fixed_track(sal_pi_fixed *pi, sal_q31 applied);

/** As sal_pi_retune(), as far as the integral's range of ±1 allows. Cost: a 64-bit product. */
void sal_pi_fixed_retune(sal_pi_fixed *pi, const sal_pi_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
