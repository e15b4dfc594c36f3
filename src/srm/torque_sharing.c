#include <salient/srm/torque_sharing.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "map_curve.h"
#include "sharing_window.h"

static sal_status design_window(sal_torque_sharing_window *window,
                                const sal_torque_sharing_config *config)
{
    if ((unsigned)config->shape >= SAL_SHARING_SHAPES) {
        return SAL_BAD_MODE;
    }
    if (!sal_is_nonnegative(config->turn_on) || !sal_is_nonnegative(config->overlap)) {
        return SAL_BAD_ANGLE;
    }
    /* Angles from here on are shares of the pitch. */
    const float phases = (float)config->geometry.phases;
    const float per_radian = (float)config->geometry.rotor_poles / SAL_TWO_PI;
    const float stroke = 1.0f / phases;
    float turn_on = config->turn_on * per_radian;
    float overlap = config->overlap * per_radian;
    if (turn_on == 0.0f && overlap == 0.0f) {
        const float room = sal_max(0.5f - stroke, 0.0f);
        overlap = sal_min(0.5f * room, stroke);
        turn_on = 0.5f * (room - overlap);
    }
    window->geometry.phases = config->geometry.phases;
    window->geometry.rotor_poles = config->geometry.rotor_poles;
    window->stroke = sal_srm_geometry_stroke(&config->geometry);
    window->turn_on = (sal_angle)sal_round(turn_on * 4294967296.0f);
    window->overlap = (uint32_t)sal_round(overlap * phases * (float)SAL_WHOLE_STROKE);
    window->per_overlap = sal_sharing_per_overlap(window->overlap);
    window->shape = (uint16_t)config->shape;
    return sal_sharing_window_fits(window) ? SAL_OK : SAL_BAD_ANGLE;
}

/* One phase's torque at the limit, integrated over its window and spread over a stroke. */
static float mean_torque_at_limit(const sal_torque_sharing *sharing)
{
    const uint32_t slices = 64;
    const sal_torque_sharing_window *window = &sharing->window;
    const sal_angle slice = (window->stroke + window->overlap * (window->stroke >> 16)) / slices;
    float sum = 0.0f;
    for (uint32_t i = 0; i < slices; i++) {
        const sal_angle middle = window->turn_on + i * slice + slice / 2;
        sum -= sal_srm_map_torque(&sharing->map, middle, sharing->current_limit);
    }
    return sum * (float)slice / (float)window->stroke;
}

static sal_status prepare(sal_torque_sharing *sharing, const sal_torque_sharing_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_status status = sal_srm_geometry_check(&config->geometry);
    if (status == SAL_OK) {
        status = sal_srm_map_init(&sharing->map, &config->map);
    }
    if (status == SAL_OK) {
        status = design_window(&sharing->window, config);
    }
    if (status != SAL_OK) {
        return status;
    }
    sharing->current_limit = sal_or_default(config->current_limit, config->map.max_current);
    if (!sal_is_positive(sharing->current_limit) ||
        sharing->current_limit > config->map.max_current) {
        return SAL_BAD_LIMIT;
    }
    sal_curve_point limit;
    sal_curve_locate(&limit, &sharing->map, sharing->current_limit);
    sharing->limit_cell = (uint16_t)limit.cell;
    sharing->limit_fraction = limit.fraction;
    sharing->max_torque = mean_torque_at_limit(sharing);
    return SAL_OK;
}

sal_status sal_torque_sharing_init(sal_torque_sharing *sharing,
                                   const sal_torque_sharing_config *config)
{
    if (sharing == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(sharing, sizeof *sharing);
    const sal_status status = prepare(sharing, config);
    if (status != SAL_OK) {
        sal_zero(sharing, sizeof *sharing);
    }
    return status;
}

/* Sets the current for a phase's *torque. At the limit, lowers *torque and returns false. */
SAL_INLINE bool serve(const sal_torque_sharing *sharing, sal_angle phase_angle, float *torque,
                      float *current)
{

    const sal_curve_point limit = {sharing->limit_cell, sharing->limit_fraction};
    sal_curve curve;
    sal_curve_point point;
    float needed;
    sal_curve_at(&curve, &sharing->map, phase_angle);
    const bool met = sal_curve_invert(&curve, &sharing->map, &limit, sharing->current_limit, torque,
                                      &point, &needed);
    *current = needed;
    return met;
}

float sal_torque_sharing_step(const sal_torque_sharing *sharing, sal_angle angle, float torque,
                              float current[SAL_SRM_MAX_PHASES])
{
    /* Written out, since a loop would become a call to memset. */
    current[0] = current[1] = current[2] = current[3] = current[4] = current[5] = 0.0f;
    if (SAL_UNLIKELY(sharing->map.torque == NULL || !sal_is_sane(torque))) {
        return 0.0f;
    }
    const sal_torque_sharing_window *window = &sharing->window;
    const bool negative = sal_sign_bit(torque);
    sal_sharing_pair pair;
    sal_sharing_locate(window, angle * window->geometry.rotor_poles, negative, &pair);

    const float share = (float)(int32_t)pair.leading_share * (1.0f / (float)SAL_WHOLE_SHARE);
    float leading = sal_abs(torque) * share;
    float trailing = sal_abs(torque) - leading;
    const bool leading_met = serve(sharing, pair.leading_angle, &leading, &current[pair.leading]);
    const bool trailing_met =
        pair.leading_share == SAL_WHOLE_SHARE ||
        serve(sharing, pair.leading_angle + window->stroke, &trailing, &current[pair.trailing]);
    if (leading_met && trailing_met) {
        return torque;
    }
    const float available = leading + trailing;
    return negative ? -available : available;
}

void sal_torque_sharing_retune(sal_torque_sharing *sharing, const sal_torque_sharing *tuned)
{
    sal_copy(sharing, tuned, sizeof *sharing);
}

sal_status sal_torque_sharing_fixed_design(sal_torque_sharing_fixed_coeffs *coeffs,
                                           const sal_torque_sharing_config *config,
                                           const sal_base *base, uint16_t *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_torque_sharing sharing;
    sal_status status = sal_torque_sharing_init(&sharing, config);
    if (status == SAL_OK) {
        status = sal_srm_map_fixed_design(&coeffs->map, &config->map, base, storage);
    }
    if (status != SAL_OK) {
        return status;
    }
    coeffs->current_limit = sal_q15_from_float(sharing.current_limit, base->current);
    if (coeffs->current_limit == 0) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    coeffs->max_torque = sal_q31_from_float(sharing.max_torque, base->torque);
    sal_copy(&coeffs->window, &sharing.window, sizeof coeffs->window);
    return SAL_OK;
}
