#include <salient/motion/ramp_profile.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "movement.h"

#define COUNTS_PER_RADIAN (4294967296.0f / SAL_TWO_PI)

static sal_status check(const sal_ramp_profile_config *config)
{
    if (config == NULL || config->segments == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time) || !sal_is_sane(1.0f / config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    for (uint16_t i = 0; i < config->segment_count; i++) {
        const sal_ramp_profile_segment *segment = &config->segments[i];
        const float samples = segment->duration / config->sample_time;
        if (!sal_is_positive(samples) || samples < 0.5f || samples > 2147483648.0f) {
            return SAL_BAD_TIME;
        }
        if (!sal_is_sane(segment->speed) ||
            !sal_fits(segment->speed * config->sample_time, 3.14f)) {
            return SAL_BAD_LIMIT;
        }
    }
    return config->segment_count > 0 ? SAL_OK : SAL_BAD_TABLE;
}

static int32_t samples_of(const sal_ramp_profile_config *config, uint16_t segment)
{
    return sal_max_fixed(sal_round(config->segments[segment].duration / config->sample_time), 1);
}

sal_status sal_ramp_profile_init(sal_ramp_profile *profile, const sal_ramp_profile_config *config)
{
    if (profile == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(profile, sizeof *profile);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        sal_copy(&profile->config, config, sizeof *config);
    }
    return status;
}

void sal_ramp_profile_reset(sal_ramp_profile *profile, sal_position position)
{
    profile->segment = 0;
    profile->samples_left = 0;
    profile->position = position;
    profile->fraction = 0.0f;
    profile->speed = 0.0f;
}

/* Counts back from the segment's end, so that no rounding adds up and the end is exact. */
static void follow_segment(sal_ramp_profile *profile)
{
    const sal_ramp_profile_config *config = &profile->config;
    const float end_speed = config->segments[profile->segment].speed;
    if (profile->samples_left == 0) {
        profile->samples_left = samples_of(config, profile->segment);
        profile->speed_change = (end_speed - profile->speed) / (float)profile->samples_left;
        profile->acceleration = profile->speed_change / config->sample_time;
    }
    profile->samples_left--;
    profile->speed = end_speed - profile->speed_change * (float)profile->samples_left;
    if (profile->samples_left == 0 && ++profile->segment == config->segment_count &&
        config->repeat) {
        profile->segment = 0;
    }
}

void sal_ramp_profile_step(sal_ramp_profile *profile, sal_motion_setpoint *setpoint)
{
    const float speed = profile->speed;
    setpoint->position = profile->position;
    setpoint->speed = speed;
    setpoint->acceleration = 0.0f;
    setpoint->torque = 0.0f;
    if (profile->segment < profile->config.segment_count) {
        follow_segment(profile);
        setpoint->acceleration = profile->acceleration;
    }
    const float mean_speed = 0.5f * (speed + profile->speed);
    const float counts =
        mean_speed * profile->config.sample_time * COUNTS_PER_RADIAN + profile->fraction;
    const int32_t whole = sal_round(counts);
    profile->fraction = sal_limit(counts - (float)whole, -1.0f, 1.0f);
    profile->position = sal_position_moved(profile->position, whole);
}

void sal_ramp_profile_retune(sal_ramp_profile *profile, const sal_ramp_profile *tuned)
{
    sal_copy(&profile->config, &tuned->config, sizeof profile->config);
    profile->segment = 0;
    profile->samples_left = 0;
}

sal_status sal_ramp_profile_fixed_design(sal_ramp_profile_fixed_coeffs *coeffs,
                                         const sal_ramp_profile_config *config,
                                         const sal_base *base,
                                         sal_ramp_profile_fixed_segment *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = base == NULL || storage == NULL ? SAL_BAD_POINTER : check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    for (uint16_t i = 0; i < config->segment_count; i++) {
        if (!sal_fits(config->segments[i].speed, base->speed)) {
            return SAL_BAD_SCALE;
        }
    }
    if (!sal_gain_design(&coeffs->movement,
                         base->speed * config->sample_time * (2.0f / SAL_TWO_PI))) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    for (uint16_t i = 0; i < config->segment_count; i++) {
        storage[i].duration = samples_of(config, i);
        storage[i].speed = sal_q31_from_float(config->segments[i].speed, base->speed);
    }
    coeffs->segments = storage;
    coeffs->segment_count = config->segment_count;
    coeffs->repeat = config->repeat;
    return SAL_OK;
}
