#include <salient/core/lowpass.h>

#include "design.h"
#include "memory.h"

sal_status sal_lowpass_init(sal_lowpass *filter, const sal_lowpass_config *config)
{
    if (filter == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(filter, sizeof *filter);
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->bandwidth)) {
        return SAL_BAD_BANDWIDTH;
    }
    filter->share = sal_lag_share(config->bandwidth * config->sample_time);
    return SAL_OK;
}

void sal_lowpass_reset(sal_lowpass *filter, float output)
{
    filter->output = filter->share > 0.0f ? sal_sane_or(output, 0.0f) : 0.0f;
}

float sal_lowpass_step(sal_lowpass *filter, float input)
{
    if (sal_is_sane(input)) {
        filter->output += filter->share * (input - filter->output);
    }
    return filter->output;
}

void sal_lowpass_retune(sal_lowpass *filter, const sal_lowpass *tuned)
{
    filter->share = tuned->share;
}

sal_status sal_lowpass_fixed_design(sal_lowpass_fixed_coeffs *coeffs,
                                    const sal_lowpass_config *config)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_lowpass filter;
    sal_status status = sal_lowpass_init(&filter, config);
    if (status == SAL_OK &&
        (!sal_gain_design(&coeffs->share, filter.share) || filter.share == 0.0f)) {
        status = SAL_BAD_SCALE;
    }
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
