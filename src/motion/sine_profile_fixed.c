#include <salient/motion/sine_profile.h>

#include "../core/memory.h"
#include "movement.h"

#define ONE INT32_C(0x40000000)
#define QUARTER_TURN UINT32_C(0x40000000)

sal_status sal_sine_profile_fixed_init(sal_sine_profile_fixed *profile,
                                       const sal_sine_profile_fixed_coeffs *coeffs)
{
    if (profile == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(profile, sizeof *profile);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->phase_step == 0 || coeffs->phase_step > QUARTER_TURN ||
        !sal_gain_is_valid(&coeffs->amplitude)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&profile->next_coeffs, coeffs, sizeof *coeffs);
    sal_sine_profile_fixed_reset(profile, 0);
    return SAL_OK;
}

static void copy_wave(sal_sine_profile_fixed_coeffs *to, const sal_sine_profile_fixed_coeffs *from)
{
    to->phase_step = from->phase_step;
    to->amplitude.mantissa = from->amplitude.mantissa;
    to->amplitude.shift = from->amplitude.shift;
    to->peak_speed = from->peak_speed;
    to->peak_acceleration = from->peak_acceleration;
}

void sal_sine_profile_fixed_reset(sal_sine_profile_fixed *profile, sal_position position)
{
    profile->phase = 0;
    profile->origin = position;
    copy_wave(&profile->coeffs, &profile->next_coeffs);
}

static int32_t times(int32_t x, int32_t share)
{
    return sal_q31_saturate(((int64_t)x * share + ONE / 2) >> 30);
}

/* The sine, where 2^30 is one. The steps of a 16-bit sine would show in the position. */
static int32_t fine_sine(sal_angle angle)
{
    /* Taylor's series of sin(x·π/2), from x^13 down to x. */
    static const int32_t series[] = {INT32_C(61),        INT32_C(-3864),    INT32_C(172272),
                                     INT32_C(-5026995),  INT32_C(85569306), INT32_C(-693598668),
                                     INT32_C(1686629713)};
    const bool far_half = ((angle + QUARTER_TURN) >> 31) != 0;
    const int32_t x = (int32_t)(far_half ? 2 * QUARTER_TURN - angle : angle);
    const int32_t square = times(x, x);
    int32_t sum = series[0];
    for (int i = 1; i < 7; i++) {
        sum = series[i] + times(sum, square);
    }
    return sal_clamp_fixed(times(sum, x), -ONE, ONE);
}

static sal_position swing(const sal_gain *amplitude, int32_t cosine)
{
    return (((int64_t)ONE - cosine) * amplitude->mantissa) >> amplitude->shift;
}

void sal_sine_profile_fixed_step(sal_sine_profile_fixed *profile,
                                 sal_motion_fixed_setpoint *setpoint)
{
    sal_sine_profile_fixed_coeffs *wave = &profile->coeffs;
    const int32_t cosine = fine_sine(profile->phase + QUARTER_TURN);
    const sal_position position =
        sal_position_moved(profile->origin, swing(&wave->amplitude, cosine));
    const bool speed_passed_zero = (profile->phase & UINT32_C(0x7fffffff)) < wave->phase_step;
    if (speed_passed_zero) {
        copy_wave(wave, &profile->next_coeffs);
        profile->origin = sal_position_difference(position, swing(&wave->amplitude, cosine));
    }
    setpoint->position = position;
    setpoint->speed = times(wave->peak_speed, fine_sine(profile->phase));
    setpoint->acceleration = times(wave->peak_acceleration, cosine);
    setpoint->torque = 0;
    profile->phase += wave->phase_step;
}

void sal_sine_profile_fixed_retune(sal_sine_profile_fixed *profile,
                                   const sal_sine_profile_fixed *tuned)
{
    copy_wave(&profile->next_coeffs, &tuned->coeffs);
}
