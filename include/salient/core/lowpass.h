/**
 * @file
 * @brief A first-order low-pass filter.
 *
 * Each step moves the output 1 - exp(-bandwidth·sample_time) of the way to the input. That is
 * stable at any bandwidth and matches the continuous step response at every sample.
 */
#ifndef SALIENT_CORE_LOWPASS_H
#define SALIENT_CORE_LOWPASS_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of a low-pass filter. */
typedef struct {
    float bandwidth;   /**< rad/s, above zero. */
    float sample_time; /**< Seconds between steps. */
} sal_lowpass_config;

/** A low-pass filter. */
typedef struct {
    float output; /**< The last output, in the unit of the input. */
    /** @cond INTERNAL */
    float share;
    /** @endcond */
} sal_lowpass;

/**
 * Prepares @p filter with an output of 0. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME or
 * SAL_BAD_BANDWIDTH; the output then stays 0.
 *
 * Cost: no division. Not for use in an interrupt.
 */
sal_status sal_lowpass_init(sal_lowpass *filter, const sal_lowpass_config *config);

/** Restarts @p filter at @p output. NaN counts as 0. Cost: a store. Fit for an interrupt. */
void sal_lowpass_reset(sal_lowpass *filter, float output);

/**
 * Advances one sample. NaN, infinity and sizes from 2^40 leave the output as it is. The output
 * settles to within a relative 6e-8 / (bandwidth·sample_time) of a steady @p input.
 *
 * Cost: one multiplication. Fit for an interrupt.
 */
float sal_lowpass_step(sal_lowpass *filter, float input);

/** Gives @p filter the bandwidth of @p tuned and keeps its output. Cost: a store. */
void sal_lowpass_retune(sal_lowpass *filter, const sal_lowpass *tuned);

/** The fixed-point form of a sal_lowpass_config. */
typedef struct {
    sal_gain share; /**< The part of the gap that one step closes, above 0 and up to 1. */
} sal_lowpass_fixed_coeffs;

/** A low-pass filter in fixed point. Input and output have the same base, whichever it is. */
typedef struct {
    sal_q31 output; /**< The last output. */
    /** @cond INTERNAL */
    sal_lowpass_fixed_coeffs coeffs;
    int64_t remainder;
    /** @endcond */
} sal_lowpass_fixed;

/**
 * Computes @p coeffs. Fails as sal_lowpass_init() does, or with SAL_BAD_SCALE if the filter is too
 * slow for the format.
 *
 * Cost: float arithmetic. Run it on the host or at start-up.
 */
sal_status sal_lowpass_fixed_design(sal_lowpass_fixed_coeffs *coeffs,
                                    const sal_lowpass_config *config);

/**
 * Prepares @p filter with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * output then stays 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_lowpass_fixed_init(sal_lowpass_fixed *filter,
                                  const sal_lowpass_fixed_coeffs *coeffs);

/** As sal_lowpass_reset(), per unit. Cost: two stores. */
void sal_lowpass_fixed_reset(sal_lowpass_fixed *filter, sal_q31 output);

/**
 * Advances one sample. The output settles exactly on a steady @p input. A gap of more than one base
 * counts as one base.
 *
 * Cost: one 64-bit multiplication. Fit for an interrupt.
 */
sal_q31 sal_lowpass_fixed_step(sal_lowpass_fixed *filter, sal_q31 input);

/** As sal_lowpass_retune(). Cost: three stores. */
void sal_lowpass_fixed_retune(sal_lowpass_fixed *filter, const sal_lowpass_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
