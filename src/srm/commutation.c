#include <salient/srm/commutation.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "commutation_window.h"

#define HALF_PITCH UINT32_C(0x80000000)
#define COUNTS_PER_RADIAN 683565276.0f
#define NEVER 1e12f

static sal_status check(const sal_commutation_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_status status = sal_srm_geometry_check(&config->geometry);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(config->current_limit) ||
        !sal_is_nonnegative(config->single_pulse_speed)) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_nonnegative(config->turn_on_advance) ||
        !sal_is_nonnegative(config->turn_off_advance)) {
        return SAL_BAD_TIME;
    }
    const bool advance_fits = sal_is_nonnegative(config->max_advance) &&
                              config->max_advance * (float)config->geometry.rotor_poles < 3.1415f;
    return advance_fits ? SAL_OK : SAL_BAD_ANGLE;
}

/* Leaves start and dwell as they are if both angles are zero. */
static bool convert_window(float on, float off, float poles, sal_angle *start, sal_angle *dwell)
{
    if (!sal_is_sane(on) || !sal_is_sane(off)) {
        return false;
    }
    if (on == 0.0f && off == 0.0f) {
        return true;
    }
    const float length = (off - on) * poles;
    *start = sal_angle_from_radians(on * poles);
    *dwell = sal_angle_from_radians(length);
    return sal_max(sal_abs(on), sal_abs(off)) * poles <= 2.0001f * SAL_TWO_PI && length > 1e-5f &&
           length < 0.9999f * SAL_TWO_PI;
}

static bool design_windows(sal_commutation_windows *windows, const sal_commutation_config *config)
{
    const float poles = (float)config->geometry.rotor_poles;
    windows->geometry.phases = config->geometry.phases;
    windows->geometry.rotor_poles = config->geometry.rotor_poles;
    windows->stroke = sal_srm_geometry_stroke(&config->geometry);
    windows->max_advance = config->max_advance == 0.0f
                               ? (int32_t)(HALF_PITCH / 2)
                               : sal_round(config->max_advance * poles * COUNTS_PER_RADIAN);

    const sal_angle three_eighths = HALF_PITCH / 4 * 3;
    windows->dwell = windows->stroke > three_eighths ? windows->stroke : three_eighths;
    windows->turn_on = HALF_PITCH + (HALF_PITCH - windows->dwell) / 2;
    if (!convert_window(config->turn_on, config->turn_off, poles, &windows->turn_on,
                        &windows->dwell)) {
        return false;
    }
    windows->brake_on = windows->turn_on + HALF_PITCH;
    windows->brake_dwell = windows->dwell;
    return convert_window(config->brake_on, config->brake_off, poles, &windows->brake_on,
                          &windows->brake_dwell);
}

sal_status sal_commutation_init(sal_commutation *commutation, const sal_commutation_config *config)
{
    if (commutation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(commutation, sizeof *commutation);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    if (!design_windows(&commutation->windows, config)) {
        sal_zero(commutation, sizeof *commutation);
        return SAL_BAD_ANGLE;
    }
    const float counts_per_radian = COUNTS_PER_RADIAN * (float)config->geometry.rotor_poles;
    commutation->current_limit = config->current_limit;
    commutation->turn_on_advance = sal_min(config->turn_on_advance * counts_per_radian, NEVER);
    commutation->turn_off_advance = sal_min(config->turn_off_advance * counts_per_radian, NEVER);
    commutation->single_pulse_speed = sal_or_default(config->single_pulse_speed, NEVER);
    commutation->share_per_ampere = (float)SAL_WHOLE_PULSE / sal_max(config->current_limit, 1e-12f);
    return SAL_OK;
}

void sal_commutation_reset(sal_commutation *commutation)
{
    commutation->single_pulse = false;
}

void sal_commutation_step(sal_commutation *commutation, sal_angle angle, float speed, float demand,
                          float reference[SAL_SRM_MAX_PHASES])
{
    unsigned phases = 0;
    float current = 0.0f;
    if (sal_is_sane(speed) && sal_is_sane(demand)) {
        const float pace = sal_abs(speed);
        const float threshold =
            commutation->single_pulse_speed * (commutation->single_pulse ? 0.9375f : 1.0f);
        commutation->single_pulse = pace > threshold;

        const float max_advance = (float)commutation->windows.max_advance;
        sal_commutation_pulse pulse;
        pulse.reverse = speed < 0.0f || (speed == 0.0f && demand < 0.0f);
        pulse.braking = pulse.reverse != (demand < 0.0f);
        pulse.on_advance = (int32_t)sal_min(commutation->turn_on_advance * pace, max_advance);
        pulse.off_advance = (int32_t)sal_min(commutation->turn_off_advance * pace, max_advance);
        pulse.share = SAL_WHOLE_PULSE;

        current = sal_min(sal_abs(demand), commutation->current_limit);
        if (commutation->single_pulse) {
            pulse.share = (uint32_t)(current * commutation->share_per_ampere + 0.5f);
            current = pulse.share == 0 ? 0.0f : commutation->current_limit;
        }
        phases = sal_commutation_phases(&commutation->windows, &pulse, angle);
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = ((phases >> k) & 1u) != 0 ? current : 0.0f;
    }
}

void sal_commutation_retune(sal_commutation *commutation, const sal_commutation *tuned)
{
    const bool single_pulse = commutation->single_pulse;
    sal_copy(commutation, tuned, sizeof *commutation);
    commutation->single_pulse = single_pulse;
}

sal_status sal_commutation_fixed_design(sal_commutation_fixed_coeffs *coeffs,
                                        const sal_commutation_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_commutation model;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_commutation_init(&model, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    const float speed_per_count = base->speed * (1.0f / 2147483648.0f);
    coeffs->current_limit = sal_q15_from_float(config->current_limit, base->current);
    if (config->current_limit > base->current || coeffs->current_limit == 0 ||
        config->single_pulse_speed > base->speed ||
        !sal_gain_design(&coeffs->turn_on_advance, model.turn_on_advance * speed_per_count) ||
        !sal_gain_design(&coeffs->turn_off_advance, model.turn_off_advance * speed_per_count)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    sal_copy(&coeffs->windows, &model.windows, sizeof coeffs->windows);
    coeffs->single_pulse_speed = sal_q31_from_float(model.single_pulse_speed, base->speed);
    coeffs->share_per_count = UINT32_C(0x40000000) / (uint32_t)coeffs->current_limit;
    return SAL_OK;
}
