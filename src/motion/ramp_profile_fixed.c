#include <salient/motion/ramp_profile.h>

#include "../core/memory.h"
#include "movement.h"

/* The change of speed in a sample has 30 bits of fraction. */
#define ONE INT32_C(0x40000000)

static bool segments_are_valid(const sal_ramp_profile_fixed_coeffs *coeffs)
{
    if (coeffs->segments == NULL) {
        return false;
    }
    for (uint16_t i = 0; i < coeffs->segment_count; i++) {
        if (coeffs->segments[i].duration < 1) {
            return false;
        }
    }
    return coeffs->segment_count > 0;
}

sal_status sal_ramp_profile_fixed_init(sal_ramp_profile_fixed *profile,
                                       const sal_ramp_profile_fixed_coeffs *coeffs)
{
    if (profile == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(profile, sizeof *profile);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_gain_is_valid(&coeffs->movement) || !segments_are_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&profile->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_ramp_profile_fixed_reset(sal_ramp_profile_fixed *profile, sal_position position)
{
    profile->segment = 0;
    profile->samples_left = 0;
    profile->position = position;
    profile->remainder = 0;
    profile->speed = 0;
}

static sal_q31 nearest_count(int64_t fine)
{
    return sal_q31_saturate((fine + ONE / 2) >> 30);
}

/* Counts back from the segment's end, so that no rounding adds up and the end is exact. */
static void follow_segment(sal_ramp_profile_fixed *profile)
{
    const sal_ramp_profile_fixed_coeffs *coeffs = &profile->coeffs;
    const sal_ramp_profile_fixed_segment *segment = &coeffs->segments[profile->segment];
    if (profile->samples_left == 0) {
        profile->samples_left = segment->duration;
        profile->speed_change =
            ((int64_t)segment->speed - profile->speed) * ONE / segment->duration;
    }
    profile->samples_left--;
    profile->speed = nearest_count((int64_t)segment->speed * ONE -
                                   profile->speed_change * profile->samples_left);
    if (profile->samples_left == 0 && ++profile->segment == coeffs->segment_count &&
        coeffs->repeat) {
        profile->segment = 0;
    }
}

void sal_ramp_profile_fixed_step(sal_ramp_profile_fixed *profile,
                                 sal_motion_fixed_setpoint *setpoint)
{
    const sal_q31 speed = profile->speed;
    setpoint->position = profile->position;
    setpoint->speed = speed;
    setpoint->acceleration = 0;
    setpoint->torque = 0;
    if (profile->segment < profile->coeffs.segment_count) {
        follow_segment(profile);
        setpoint->acceleration = nearest_count(profile->speed_change);
    }
    const sal_q31 mean_speed = (sal_q31)(((int64_t)speed + profile->speed) / 2);
    const int32_t movement =
        sal_gain_integrate(&profile->coeffs.movement, mean_speed, &profile->remainder);
    profile->position = sal_position_moved(profile->position, movement);
}

void sal_ramp_profile_fixed_retune(sal_ramp_profile_fixed *profile,
                                   const sal_ramp_profile_fixed *tuned)
{
    sal_copy(&profile->coeffs, &tuned->coeffs, sizeof profile->coeffs);
    profile->segment = 0;
    profile->samples_left = 0;
    profile->remainder = 0;
}
