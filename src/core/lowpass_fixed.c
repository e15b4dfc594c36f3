#include <salient/core/lowpass.h>

#include "gain.h"
#include "memory.h"

sal_status sal_lowpass_fixed_init(sal_lowpass_fixed *filter, const sal_lowpass_fixed_coeffs *coeffs)
{
    if (filter == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(filter, sizeof *filter);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_gain *share = &coeffs->share;
    if (!sal_gain_is_valid(share) || share->mantissa <= 0 ||
        share->mantissa > (INT64_C(1) << share->shift)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&filter->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_lowpass_fixed_reset(sal_lowpass_fixed *filter, sal_q31 output)
{
    filter->output = filter->coeffs.share.mantissa != 0 ? output : 0;
    filter->remainder = 0;
}

sal_q31 sal_lowpass_fixed_step(sal_lowpass_fixed *filter, sal_q31 input)
{
    /* The share is at most 1, so the output stays between its last value and the input. */
    const sal_q31 gap = sal_q31_subtract(input, filter->output);
    filter->output += sal_gain_integrate(&filter->coeffs.share, gap, &filter->remainder);
    return filter->output;
}

void sal_lowpass_fixed_retune(sal_lowpass_fixed *filter, const sal_lowpass_fixed *tuned)
{
    filter->coeffs.share.mantissa = tuned->coeffs.share.mantissa;
    filter->coeffs.share.shift = tuned->coeffs.share.shift;
    filter->remainder = 0;
}
