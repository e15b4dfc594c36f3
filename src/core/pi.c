#include <salient/core/pi.h>

#include "design.h"
#include "memory.h"

static sal_status check(const sal_pi_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_nonnegative(config->kp) || !sal_is_nonnegative(config->ki)) {
        return SAL_BAD_GAIN;
    }
    if (!sal_is_sane(config->min) || !sal_is_sane(config->max) || config->min > config->max) {
        return SAL_BAD_RANGE;
    }
    return SAL_OK;
}

sal_status sal_pi_init(sal_pi *pi, const sal_pi_config *config)
{
    if (pi == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(pi, sizeof *pi);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        pi->kp = config->kp;
        pi->ki_per_sample = config->ki * config->sample_time;
        pi->min = config->min;
        pi->max = config->max;
    }
    return status;
}

void sal_pi_reset(sal_pi *pi, float output)
{
    pi->output = sal_limit(sal_sane_or(output, 0.0f), pi->min, pi->max);
    pi->integral = pi->output;
    pi->earlier_integral = pi->output;
    pi->error = 0.0f;
}

/* Takes back as much of this sample's integration as the cut calls for, and keeps the integral
 * on the near side of the limit. */
SAL_INLINE void cut_to(sal_pi *pi, float applied)
{
    if (pi->ki_per_sample > 0.0f) {
        const float just_enough = applied - pi->kp * pi->error;
        if (applied < pi->output) {
            const float kept = sal_max(just_enough, pi->earlier_integral);
            pi->integral = sal_min(sal_min(pi->integral, kept), applied);
        } else {
            const float kept = sal_min(just_enough, pi->earlier_integral);
            pi->integral = sal_max(sal_max(pi->integral, kept), applied);
        }
    }
    pi->output = applied;
}

float sal_pi_step(sal_pi *pi, float error)
{
    pi->error = sal_sane_or(error, 0.0f);
    pi->earlier_integral = pi->integral;
    pi->integral += pi->ki_per_sample * pi->error;
    pi->output = pi->integral + pi->kp * pi->error;
    if (pi->output > pi->max) {
        cut_to(pi, pi->max);
    } else if (pi->output < pi->min) {
        cut_to(pi, pi->min);
    }
    return pi->output;
}

void sal_pi_track(sal_pi *pi, float applied)
{
    if (sal_is_sane(applied) && applied != pi->output) {
        applied = sal_limit(applied, pi->min, pi->max);
        if (applied != pi->output) {
            cut_to(pi, applied);
        }
    }
}

void sal_pi_retune(sal_pi *pi, const sal_pi *tuned)
{
    /* What the old limit cut off becomes an offset only if integration can remove it again. */
    const sal_pi *range = tuned->ki_per_sample > 0.0f ? pi : tuned;
    const float before = sal_limit(pi->integral + pi->kp * pi->error, range->min, range->max);
    pi->kp = tuned->kp;
    pi->ki_per_sample = tuned->ki_per_sample;
    pi->min = tuned->min;
    pi->max = tuned->max;

    const float proportional = pi->kp * pi->error;
    pi->output = sal_limit(before, pi->min, pi->max);
    if (sal_limit(pi->integral + proportional, pi->min, pi->max) != pi->output) {
        pi->integral = pi->output - proportional;
    }
    pi->earlier_integral = pi->integral;
}

sal_status sal_pi_fixed_design(sal_pi_fixed_coeffs *coeffs, const sal_pi_config *config,
                               float error_base, float output_base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(error_base) || !sal_is_positive(output_base)) {
        return SAL_BAD_BASE;
    }
    const float per_unit = error_base / output_base;
    if (!sal_fits(config->min, output_base) || !sal_fits(config->max, output_base) ||
        !sal_gain_design(&coeffs->kp, config->kp * per_unit) ||
        !sal_gain_design(&coeffs->ki_per_sample, config->ki * config->sample_time * per_unit)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    coeffs->min = sal_q31_from_float(config->min, output_base);
    coeffs->max = sal_q31_from_float(config->max, output_base);
    return SAL_OK;
}
