#include <salient/srm/hysteresis.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "hysteresis_phase.h"

/* Hard chopping is soft chopping with no room between the two bands. */
static float outer_band(const sal_hysteresis_config *config)
{
    if (config->chopping == SAL_HYSTERESIS_HARD) {
        return config->band;
    }
    return sal_or_default(config->outer_band, config->band + 0.04f * config->current_limit);
}

static sal_status check(const sal_hysteresis_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (config->phases < 2 || config->phases > SAL_SRM_MAX_PHASES) {
        return SAL_BAD_PHASES;
    }
    if (!sal_is_positive(config->current_limit)) {
        return SAL_BAD_LIMIT;
    }
    if (config->chopping != SAL_HYSTERESIS_HARD && config->chopping != SAL_HYSTERESIS_SOFT) {
        return SAL_BAD_MODE;
    }
    if (!sal_is_nonnegative(config->band) || !sal_is_nonnegative(config->outer_band) ||
        config->band >= config->current_limit || outer_band(config) < config->band) {
        return SAL_BAD_GAIN;
    }
    return SAL_OK;
}

sal_status sal_hysteresis_init(sal_hysteresis *hysteresis, const sal_hysteresis_config *config)
{
    if (hysteresis == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(hysteresis, sizeof *hysteresis);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        hysteresis->phases = config->phases;
        hysteresis->band = config->band;
        hysteresis->outer_band = outer_band(config);
        hysteresis->current_limit = config->current_limit;
        sal_hysteresis_reset(hysteresis);
    }
    return status;
}

void sal_hysteresis_reset(sal_hysteresis *hysteresis)
{
    sal_chop_reset(hysteresis->state);
}

/* Orders floats by size, with NaN above all others. */
SAL_INLINE uint32_t size_bits(float x)
{
    return sal_float_bits(x) << 1;
}

void sal_hysteresis_step(sal_hysteresis *hysteresis, const float reference[SAL_SRM_MAX_PHASES],
                         const float current[SAL_SRM_MAX_PHASES],
                         sal_srm_request request[SAL_SRM_MAX_PHASES])
{
    const uint32_t band = size_bits(hysteresis->band);
    const uint32_t outer = size_bits(hysteresis->outer_band);
    const uint32_t current_limit = size_bits(hysteresis->current_limit);
    const unsigned phases = hysteresis->phases;
    sal_chop_clear(request);
    for (unsigned k = 0; k < phases; k++) {
        if (!sal_is_positive(reference[k]) || size_bits(current[k]) > current_limit) {
            hysteresis->state[k] = SAL_CHOP_OFF;
            continue;
        }
        const float error = reference[k] - current[k];
        unsigned state = hysteresis->state[k];
        if (size_bits(error) > band) {
            const bool is_far = size_bits(error) > outer;
            state =
                sal_sign_bit(error) ? sal_chop_lower(state, is_far) : sal_chop_raise(state, is_far);
        }
        hysteresis->state[k] = (uint16_t)state;
        request[k] = sal_chop_request(state);
    }
}

void sal_hysteresis_retune(sal_hysteresis *hysteresis, const sal_hysteresis *tuned)
{
    hysteresis->phases = tuned->phases;
    hysteresis->band = tuned->band;
    hysteresis->outer_band = tuned->outer_band;
    hysteresis->current_limit = tuned->current_limit;
}

sal_status sal_hysteresis_fixed_design(sal_hysteresis_fixed_coeffs *coeffs,
                                       const sal_hysteresis_config *config, const sal_base *base)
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
    const sal_q15 current_limit = sal_q15_from_float(config->current_limit, base->current);
    if (config->current_limit > base->current || current_limit == 0) {
        return SAL_BAD_SCALE;
    }
    coeffs->phases = config->phases;
    coeffs->band = sal_q15_from_float(config->band, base->current);
    coeffs->outer_band = sal_q15_from_float(outer_band(config), base->current);
    coeffs->current_limit = (sal_q15)(current_limit < INT16_MAX ? current_limit : INT16_MAX - 1);
    return SAL_OK;
}
