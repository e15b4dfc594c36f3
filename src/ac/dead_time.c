#include <salient/ac/dead_time.h>

#include "../core/memory.h"
#include "dead_time_law.h"
#include "phases.h"

static sal_status check(const sal_dead_time_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->pwm_period)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_nonnegative(config->dead_time) ||
        config->dead_time > 0.100001f * config->pwm_period) {
        return SAL_BAD_TIME;
    }
    if (!sal_is_nonnegative(config->band) ||
        (config->dead_time > 0.0f && !sal_is_positive(config->band))) {
        return SAL_BAD_GAIN;
    }
    return sal_duty_limits_are_valid(config->min_duty, config->max_duty) ? SAL_OK : SAL_BAD_RANGE;
}

sal_status sal_dead_time_init(sal_dead_time *compensation, const sal_dead_time_config *config)
{
    if (compensation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(compensation, sizeof *compensation);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (config->dead_time > 0.0f) {
        compensation->per_band = 1.0f / config->band;
        compensation->lost_duty = config->dead_time / config->pwm_period;
    }
    compensation->min_duty = sal_abs(config->min_duty);
    compensation->max_duty = sal_max_duty_or_default(config->max_duty);
    return SAL_OK;
}

/* The limits compare bits, which order as the numbers do from +0 up, and put NaN above all. */
SAL_INLINE float correct(const sal_dead_time *compensation, float current, float duty)
{
    const uint32_t min = sal_float_bits(compensation->min_duty);
    const uint32_t max = sal_float_bits(compensation->max_duty);
    if (sal_is_finite(current)) {
        duty += compensation->lost_duty * sal_dead_time_share(compensation, current);
    }
    uint32_t corrected = sal_float_bits(duty);
    if (SAL_UNLIKELY(corrected - min > max - min)) {
        corrected = corrected > max && corrected <= SAL_INFINITY_BITS ? max : min;
    }
    return sal_float_from_bits(corrected);
}

void sal_dead_time_step(const sal_dead_time *compensation, const sal_abc *current, sal_abc *duty)
{
    const float a = correct(compensation, current->a, duty->a);
    const float b = correct(compensation, current->b, duty->b);
    const float c = correct(compensation, current->c, duty->c);
    duty->a = a;
    duty->b = b;
    duty->c = c;
}

void sal_dead_time_retune(sal_dead_time *compensation, const sal_dead_time *tuned)
{
    compensation->per_band = tuned->per_band;
    compensation->lost_duty = tuned->lost_duty;
    compensation->min_duty = tuned->min_duty;
    compensation->max_duty = tuned->max_duty;
}

sal_status sal_dead_time_fixed_design(sal_dead_time_fixed_coeffs *coeffs,
                                      const sal_dead_time_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = base == NULL ? SAL_BAD_POINTER : check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current)) {
        return SAL_BAD_BASE;
    }
    if (!sal_fits(config->band, base->current)) {
        return SAL_BAD_SCALE;
    }
    const float band = sal_limit(config->band / base->current * 32768.0f, 1.0f, 32767.0f);
    const float lost_duty = config->dead_time / config->pwm_period;
    coeffs->band = (sal_q15)sal_round(band);
    coeffs->slope = sal_round(lost_duty * (32768.0f * 262144.0f) / (float)coeffs->band);
    sal_duty_limits_design(&coeffs->min_duty, &coeffs->max_duty, config->min_duty,
                           config->max_duty);
    return SAL_OK;
}
