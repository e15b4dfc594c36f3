#include <salient/core/pi.h>

#include "gain.h"
#include "memory.h"

sal_status sal_pi_fixed_init(sal_pi_fixed *pi, const sal_pi_fixed_coeffs *coeffs)
{
    if (pi == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(pi, sizeof *pi);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_gain_is_valid(&coeffs->kp) || !sal_gain_is_valid(&coeffs->ki_per_sample) ||
        coeffs->kp.mantissa < 0 || coeffs->ki_per_sample.mantissa < 0 ||
        coeffs->min > coeffs->max) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&pi->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

static sal_q31 in_range(const sal_pi_fixed *pi, sal_q31 value)
{
    return sal_clamp_fixed(value, pi->coeffs.min, pi->coeffs.max);
}

void sal_pi_fixed_reset(sal_pi_fixed *pi, sal_q31 output)
{
    pi->output = in_range(pi, output);
    pi->integral = pi->output;
    pi->earlier_integral = pi->output;
    pi->error = 0;
    pi->remainder = 0;
}

/* Takes back as much of this sample's integration as the cut calls for, and keeps the integral
 * on the near side of the limit. */
static void cut_to(sal_pi_fixed *pi, sal_q31 applied, sal_q31 proportional, bool from_above)
{
    if (pi->coeffs.ki_per_sample.mantissa != 0) {
        const sal_q31 just_enough = sal_q31_subtract(applied, proportional);
        if (from_above) {
            const sal_q31 kept = sal_max_fixed(just_enough, pi->earlier_integral);
            pi->integral = sal_min_fixed(sal_min_fixed(pi->integral, kept), applied);
        } else {
            const sal_q31 kept = sal_min_fixed(just_enough, pi->earlier_integral);
            pi->integral = sal_max_fixed(sal_max_fixed(pi->integral, kept), applied);
        }
    }
    pi->output = applied;
}

sal_q31 sal_pi_fixed_step(sal_pi_fixed *pi, sal_q31 error)
{
    const sal_q31 proportional = sal_gain_apply(&pi->coeffs.kp, error);
    const sal_q31 increment = sal_gain_integrate(&pi->coeffs.ki_per_sample, error, &pi->remainder);
    pi->error = error;
    pi->earlier_integral = pi->integral;
    pi->integral = sal_q31_add(pi->integral, increment);

    /* In 64 bits, so that a limit at full scale is still seen to be passed. */
    const int64_t wanted = (int64_t)pi->integral + proportional;
    if (wanted > pi->coeffs.max) {
        cut_to(pi, pi->coeffs.max, proportional, true);
    } else if (wanted < pi->coeffs.min) {
        cut_to(pi, pi->coeffs.min, proportional, false);
    } else {
        pi->output = (sal_q31)wanted;
    }
    return pi->output;
}

void sal_pi_fixed_track(sal_pi_fixed *pi, sal_q31 applied)
{
    applied = in_range(pi, applied);
    if (applied != pi->output) {
        cut_to(pi, applied, sal_gain_apply(&pi->coeffs.kp, pi->error), applied < pi->output);
    }
}

void sal_pi_fixed_retune(sal_pi_fixed *pi, const sal_pi_fixed *tuned)
{
    /* What the old limit cut off becomes an offset only if integration can remove it again. */
    const sal_pi_fixed *range = tuned->coeffs.ki_per_sample.mantissa != 0 ? pi : tuned;
    const sal_q31 before =
        in_range(range, sal_q31_add(pi->integral, sal_gain_apply(&pi->coeffs.kp, pi->error)));
    sal_copy(&pi->coeffs, &tuned->coeffs, sizeof pi->coeffs);

    const sal_q31 proportional = sal_gain_apply(&pi->coeffs.kp, pi->error);
    pi->output = in_range(pi, before);
    if (in_range(pi, sal_q31_add(pi->integral, proportional)) != pi->output) {
        pi->integral = sal_q31_subtract(pi->output, proportional);
    }
    pi->earlier_integral = pi->integral;
    pi->remainder = 0;
}
