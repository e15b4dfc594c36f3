#include <salient/motion/trapezoid_profile.h>

#include "../core/memory.h"
#include "trapezoid_profile_plan.h"

sal_status sal_trapezoid_profile_fixed_init(sal_trapezoid_profile_fixed *profile,
                                            const sal_trapezoid_profile_fixed_coeffs *coeffs)
{
    if (profile == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(profile, sizeof *profile);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_plan_accepts(&coeffs->limits) || !sal_gain_is_valid(&coeffs->speed_scale)) {
        return SAL_BAD_COEFFS;
    }
    sal_plan_init(&profile->plan, &coeffs->limits);
    sal_copy(&profile->speed_scale, &coeffs->speed_scale, sizeof profile->speed_scale);
    profile->arrived = true;
    return SAL_OK;
}

void sal_trapezoid_profile_fixed_reset(sal_trapezoid_profile_fixed *profile, sal_position position)
{
    sal_plan_reset(&profile->plan, position);
    profile->arrived = true;
}

void sal_trapezoid_profile_fixed_move_to(sal_trapezoid_profile_fixed *profile, sal_position target)
{
    profile->arrived = profile->arrived && target == profile->plan.target;
    profile->plan.target = target;
}

void sal_trapezoid_profile_fixed_step(sal_trapezoid_profile_fixed *profile,
                                      sal_motion_fixed_setpoint *setpoint)
{
    const sal_gain *scale = &profile->speed_scale;
    const int64_t speed = profile->plan.speed;
    setpoint->position = profile->plan.position;
    profile->arrived = sal_plan_advance(&profile->plan);
    setpoint->speed = sal_movement_to_speed(scale, speed, SAL_PLAN_FRACTION_BITS);
    setpoint->acceleration =
        sal_movement_to_speed(scale, profile->plan.speed - speed, SAL_PLAN_FRACTION_BITS);
    setpoint->torque = 0;
}

void sal_trapezoid_profile_fixed_retune(sal_trapezoid_profile_fixed *profile,
                                        const sal_trapezoid_profile_fixed *tuned)
{
    sal_plan_retune(&profile->plan, &tuned->plan);
    profile->speed_scale.mantissa = tuned->speed_scale.mantissa;
    profile->speed_scale.shift = tuned->speed_scale.shift;
}
