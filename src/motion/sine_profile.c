#include <salient/core/trig.h>
#include <salient/motion/sine_profile.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "movement.h"

static sal_status tune(sal_sine_profile *profile, const sal_sine_profile_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    const float phase_step = config->frequency * config->sample_time * 4294967296.0f;
    if (!sal_is_positive(phase_step) || phase_step < 1024.0f || phase_step > 1073741824.0f) {
        return SAL_BAD_TIME;
    }
    /* From the rounded step, so that position, speed and acceleration agree. */
    sal_sine_profile_wave *wave = &profile->next_wave;
    wave->phase_step = (sal_angle)sal_round(phase_step);
    const float rate = sal_angle_to_radians(wave->phase_step) / config->sample_time;
    wave->amplitude = config->peak_speed / rate;
    wave->peak_speed = config->peak_speed;
    wave->peak_acceleration = config->peak_speed * rate;
    if (!sal_is_sane(wave->peak_speed) || !sal_fits(wave->amplitude, 1e9f) ||
        !sal_is_sane(wave->peak_acceleration)) {
        return SAL_BAD_LIMIT;
    }
    sal_sine_profile_reset(profile, 0);
    return SAL_OK;
}

sal_status sal_sine_profile_init(sal_sine_profile *profile, const sal_sine_profile_config *config)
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

static void copy_wave(sal_sine_profile_wave *to, const sal_sine_profile_wave *from)
{
    to->phase_step = from->phase_step;
    to->amplitude = from->amplitude;
    to->peak_speed = from->peak_speed;
    to->peak_acceleration = from->peak_acceleration;
}

void sal_sine_profile_reset(sal_sine_profile *profile, sal_position position)
{
    profile->phase = 0;
    profile->origin = position;
    copy_wave(&profile->wave, &profile->next_wave);
}

static sal_position swing(const sal_sine_profile_wave *wave, float cosine)
{
    return sal_position_from_radians(wave->amplitude * (1.0f - cosine));
}

void sal_sine_profile_step(sal_sine_profile *profile, sal_motion_setpoint *setpoint)
{
    sal_sine_profile_wave *wave = &profile->wave;
    sal_phasor phasor;
    sal_sincos(profile->phase, &phasor);
    const sal_position position = sal_position_moved(profile->origin, swing(wave, phasor.cosine));
    const bool speed_passed_zero = (profile->phase & UINT32_C(0x7fffffff)) < wave->phase_step;
    if (speed_passed_zero) {
        copy_wave(wave, &profile->next_wave);
        profile->origin = sal_position_difference(position, swing(wave, phasor.cosine));
    }
    setpoint->position = position;
    setpoint->speed = wave->peak_speed * phasor.sine;
    setpoint->acceleration = wave->peak_acceleration * phasor.cosine;
    setpoint->torque = 0.0f;
    profile->phase += wave->phase_step;
}

void sal_sine_profile_retune(sal_sine_profile *profile, const sal_sine_profile *tuned)
{
    copy_wave(&profile->next_wave, &tuned->wave);
}

static sal_status design(sal_sine_profile_fixed_coeffs *coeffs,
                         const sal_sine_profile_config *config, const sal_base *base)
{
    sal_sine_profile profile;
    const sal_status status =
        base == NULL ? SAL_BAD_POINTER : sal_sine_profile_init(&profile, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    const sal_sine_profile_wave *wave = &profile.wave;
    const float speed_change = wave->peak_acceleration * config->sample_time;
    coeffs->phase_step = wave->phase_step;
    coeffs->peak_speed = sal_q31_from_float(wave->peak_speed, base->speed);
    coeffs->peak_acceleration = sal_q31_from_float(speed_change, base->speed);
    const bool fits = sal_fits(wave->peak_speed, base->speed) &&
                      sal_fits(speed_change, base->speed) &&
                      sal_gain_design(&coeffs->amplitude, wave->amplitude * (4.0f / SAL_TWO_PI));
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_sine_profile_fixed_design(sal_sine_profile_fixed_coeffs *coeffs,
                                         const sal_sine_profile_config *config,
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
