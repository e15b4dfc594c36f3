#include <salient/motion/trapezoid_profile.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "trapezoid_profile_plan.h"

#define FINE 4096.0f /* 2^SAL_PLAN_FRACTION_BITS */

static sal_status tune(sal_trapezoid_profile *profile, const sal_trapezoid_profile_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const float sample_time = config->sample_time;
    if (!sal_is_positive(sample_time) || !sal_is_sane(1.0f / sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->speed) || !sal_is_positive(config->acceleration)) {
        return SAL_BAD_LIMIT;
    }
    /* No change of speed in a sample can be greater than this. */
    const float speed_change = sal_min(config->acceleration * sample_time, 3.14f / sample_time);
    sal_trapezoid_profile_limits limits;
    limits.speed = sal_position_from_radians(config->speed * sample_time * FINE) - 1;
    limits.acceleration = sal_position_from_radians(speed_change * sample_time * FINE) - 1;
    if (!sal_plan_accepts(&limits) || limits.acceleration < 15) {
        return SAL_BAD_LIMIT;
    }
    sal_plan_init(&profile->plan, &limits);
    profile->speed_scale = SAL_TWO_PI / (4294967296.0f * FINE) / sample_time;
    profile->acceleration_scale = profile->speed_scale / sample_time;
    profile->arrived = true;
    return SAL_OK;
}

sal_status sal_trapezoid_profile_init(sal_trapezoid_profile *profile,
                                      const sal_trapezoid_profile_config *config)
{
    if (profile == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(profile, sizeof *profile);
    const sal_status status = tune(profile, config);
    if (status != SAL_OK) {
        sal_zero(profile, sizeof *profile);
    }
    return status;
}

void sal_trapezoid_profile_reset(sal_trapezoid_profile *profile, sal_position position)
{
    sal_plan_reset(&profile->plan, position);
    profile->arrived = true;
}

void sal_trapezoid_profile_move_to(sal_trapezoid_profile *profile, sal_position target)
{
    profile->arrived = profile->arrived && target == profile->plan.target;
    profile->plan.target = target;
}

/* For sizes below 2^45, with no call to the compiler's 64-bit conversion. */
static float to_float(int64_t x)
{
    const int32_t high = (int32_t)((x + 0x8000) >> 16);
    return (float)high * 65536.0f + (float)(int32_t)(x - (int64_t)high * 65536);
}

void sal_trapezoid_profile_step(sal_trapezoid_profile *profile, sal_motion_setpoint *setpoint)
{
    const int64_t speed = profile->plan.speed;
    setpoint->position = profile->plan.position;
    profile->arrived = sal_plan_advance(&profile->plan);
    setpoint->speed = profile->speed_scale * to_float(speed);
    setpoint->acceleration = profile->acceleration_scale * to_float(profile->plan.speed - speed);
    setpoint->torque = 0.0f;
}

void sal_trapezoid_profile_retune(sal_trapezoid_profile *profile,
                                  const sal_trapezoid_profile *tuned)
{
    sal_plan_retune(&profile->plan, &tuned->plan);
    profile->speed_scale = tuned->speed_scale;
    profile->acceleration_scale = tuned->acceleration_scale;
}

static sal_status design(sal_trapezoid_profile_fixed_coeffs *coeffs,
                         const sal_trapezoid_profile_config *config, const sal_base *base)
{
    sal_trapezoid_profile profile;
    const sal_status status =
        base == NULL ? SAL_BAD_POINTER : sal_trapezoid_profile_init(&profile, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    coeffs->limits.speed = profile.plan.limits.speed;
    coeffs->limits.acceleration = profile.plan.limits.acceleration;
    const bool fits = sal_fits(config->speed, base->speed) &&
                      sal_gain_design(&coeffs->speed_scale,
                                      0.5f * SAL_TWO_PI / (config->sample_time * base->speed));
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_trapezoid_profile_fixed_design(sal_trapezoid_profile_fixed_coeffs *coeffs,
                                              const sal_trapezoid_profile_config *config,
                                              const sal_base *base)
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
