#include <salient/motion/observer.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "observer_law.h"

/* The shares of the gap that correct position, movement a sample, and its change a sample. */
typedef struct {
    float position;
    float speed;
    float acceleration;
} gap_shares;

/* Puts all three poles of the sampled error at exp(-bandwidth·sample_time). */
static sal_status place_poles(gap_shares *shares, const sal_observer_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time) || !sal_is_sane(1.0f / config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    const float per_sample = config->bandwidth * config->sample_time;
    if (!sal_is_positive(config->bandwidth) || per_sample < 0.000499f || per_sample > 2.001f) {
        return SAL_BAD_BANDWIDTH;
    }
    const float g = sal_lag_share(per_sample);
    shares->position = g * (3.0f - g * (3.0f - g));
    shares->speed = 1.5f * g * g * (2.0f - g);
    shares->acceleration = g * g * g;
    return SAL_OK;
}

sal_status sal_observer_init(sal_observer *observer, const sal_observer_config *config)
{
    if (observer == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(observer, sizeof *observer);
    gap_shares shares;
    const sal_status status = place_poles(&shares, config);
    if (status == SAL_OK) {
        const float rate = 1.0f / config->sample_time;
        observer->sample_time = config->sample_time;
        observer->gap_kept = 1.0f - shares.position;
        observer->speed_gain = shares.speed * rate;
        observer->acceleration_gain = shares.acceleration * rate * rate;
    }
    return status;
}

void sal_observer_reset(sal_observer *observer, int32_t movement)
{
    const float distance = (float)movement * SAL_RADIANS_PER_COUNT;
    observer->speed = observer->sample_time > 0.0f ? distance / observer->sample_time : 0.0f;
    observer->acceleration = 0.0f;
    observer->gap = 0.0f;
}

float sal_observer_step(sal_observer *observer, int32_t movement)
{
    sal_observer_update(observer, movement);
    return observer->speed;
}

void sal_observer_retune(sal_observer *observer, const sal_observer *tuned)
{
    observer->sample_time = tuned->sample_time;
    observer->gap_kept = tuned->gap_kept;
    observer->speed_gain = tuned->speed_gain;
    observer->acceleration_gain = tuned->acceleration_gain;
}

static sal_status design(sal_observer_fixed_coeffs *coeffs, const sal_observer_config *config,
                         const sal_base *base)
{
    gap_shares shares;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : place_poles(&shares, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    const bool fits = sal_gain_design(&coeffs->position_gain, shares.position) &&
                      sal_gain_design(&coeffs->speed_gain, shares.speed) &&
                      sal_gain_design(&coeffs->acceleration_gain, shares.acceleration) &&
                      sal_gain_design(&coeffs->speed_scale,
                                      0.5f * SAL_TWO_PI / (config->sample_time * base->speed));
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_observer_fixed_design(sal_observer_fixed_coeffs *coeffs,
                                     const sal_observer_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = design(coeffs, config, base);
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
