/**
 * @file
 * @brief Gives back the duty that an inverter's dead time takes away.
 *
 * While both switches of a leg are off, the current picks the diode, so the leg loses
 * dead_time / pwm_period of duty when the current flows into the machine and gains it otherwise.
 * Near zero current the sign is uncertain, and the correction is proportional to the current.
 */
#ifndef SALIENT_AC_DEAD_TIME_H
#define SALIENT_AC_DEAD_TIME_H

#include <salient/ac/frames.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of the dead-time compensation. */
typedef struct {
    float dead_time;  /**< s, up to a tenth of the period. 0 corrects nothing. */
    float pwm_period; /**< s, in which each switch turns on once. */
    float band;       /**< A. The current from which the whole correction applies, about the peak
                           of the ripple. Above zero, unless dead_time is 0. */
    float min_duty;   /**< Least duty, 0 or more. */
    float max_duty;   /**< Greatest duty, from min_duty + 0.1 to 1, the default. */
} sal_dead_time_config;

/** A dead-time compensation. It holds settings only. */
typedef struct {
    /** @cond INTERNAL */
    float per_band;
    float lost_duty;
    float min_duty;
    float max_duty;
    /** @endcond */
} sal_dead_time;

/**
 * Prepares @p compensation. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME for the period,
 * SAL_BAD_TIME, SAL_BAD_GAIN for the band, or SAL_BAD_RANGE for the duty limits; the step then sets
 * all duties to 0.
 *
 * Cost: two divisions. Not for use in an interrupt.
 */
sal_status sal_dead_time_init(sal_dead_time *compensation, const sal_dead_time_config *config);

/**
 * Corrects @p duty in place for the phase currents, in A and positive into the machine. The duties
 * end within their limits for any input. A current that is NaN or infinite corrects nothing, and a
 * duty that is NaN becomes the least duty.
 *
 * Cost: six products, no division. Fit for an interrupt.
 */
void sal_dead_time_step(const sal_dead_time *compensation, const sal_abc *current, sal_abc *duty);

/** Takes the settings of @p tuned, fresh from sal_dead_time_init(). Cost: four stores. */
void sal_dead_time_retune(sal_dead_time *compensation, const sal_dead_time *tuned);

/** The fixed-point form of a sal_dead_time_config. */
typedef struct {
    int32_t slope;    /**< Duty per current inside the band; 2^18 is 1. */
    sal_q15 band;     /**< The current from which the whole correction applies. */
    sal_q15 min_duty; /**< Least duty. */
    sal_q15 max_duty; /**< Greatest duty. */
} sal_dead_time_fixed_coeffs;

/** A dead-time compensation in fixed point. */
typedef struct {
    /** @cond INTERNAL */
    sal_dead_time_fixed_coeffs coeffs;
    /** @endcond */
} sal_dead_time_fixed;

/**
 * Computes @p coeffs from @p config and base.current. Fails as sal_dead_time_init() does, with
 * SAL_BAD_BASE, or with SAL_BAD_SCALE if the band exceeds the base; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_dead_time_fixed_design(sal_dead_time_fixed_coeffs *coeffs,
                                      const sal_dead_time_config *config, const sal_base *base);

/**
 * Prepares @p compensation. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step then sets all
 * duties to 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_dead_time_fixed_init(sal_dead_time_fixed *compensation,
                                    const sal_dead_time_fixed_coeffs *coeffs);

/** As sal_dead_time_step(), per unit. Cost: three 32-bit products. Fit for an interrupt. */
void sal_dead_time_fixed_step(const sal_dead_time_fixed *compensation, const sal_abc_fixed *current,
                              sal_abc_fixed *duty);

/** As sal_dead_time_retune(). Cost: four stores. */
void sal_dead_time_fixed_retune(sal_dead_time_fixed *compensation,
                                const sal_dead_time_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
