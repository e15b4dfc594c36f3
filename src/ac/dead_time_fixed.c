#include <salient/ac/dead_time.h>
#include <salient/core/saturate.h>

#include "../core/memory.h"
#include "phases_fixed.h"

static bool is_valid(const sal_dead_time_fixed_coeffs *coeffs)
{
    return coeffs->band > 0 && coeffs->slope >= 0 &&
           coeffs->slope <= INT32_C(0x40000000) / coeffs->band &&
           sal_duty_limits_are_valid_fixed(coeffs->min_duty, coeffs->max_duty);
}

static void take(sal_dead_time_fixed *compensation, const sal_dead_time_fixed_coeffs *coeffs)
{
    compensation->coeffs.slope = coeffs->slope;
    compensation->coeffs.band = coeffs->band;
    compensation->coeffs.min_duty = coeffs->min_duty;
    compensation->coeffs.max_duty = coeffs->max_duty;
}

sal_status sal_dead_time_fixed_init(sal_dead_time_fixed *compensation,
                                    const sal_dead_time_fixed_coeffs *coeffs)
{
    if (compensation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(compensation, sizeof *compensation);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    take(compensation, coeffs);
    return SAL_OK;
}

SAL_INLINE sal_q15 correct(const sal_dead_time_fixed_coeffs *coeffs, int32_t current, int32_t duty)
{
    const int32_t flow = sal_clamp_fixed(current, -coeffs->band, coeffs->band);
    const int32_t correction = (coeffs->slope * flow + INT32_C(0x20000)) >> 18;
    return (sal_q15)sal_clamp_fixed(duty + correction, coeffs->min_duty, coeffs->max_duty);
}

void sal_dead_time_fixed_step(const sal_dead_time_fixed *compensation, const sal_abc_fixed *current,
                              sal_abc_fixed *duty)
{
    const sal_q15 a = correct(&compensation->coeffs, current->a, duty->a);
    const sal_q15 b = correct(&compensation->coeffs, current->b, duty->b);
    const sal_q15 c = correct(&compensation->coeffs, current->c, duty->c);
    duty->a = a;
    duty->b = b;
    duty->c = c;
}

void sal_dead_time_fixed_retune(sal_dead_time_fixed *compensation, const sal_dead_time_fixed *tuned)
{
    take(compensation, &tuned->coeffs);
}
