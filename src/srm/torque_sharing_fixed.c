#include <salient/srm/torque_sharing.h>

#include "../core/memory.h"
#include "map_curve_fixed.h"
#include "sharing_window.h"

static bool is_valid(const sal_torque_sharing_fixed_coeffs *coeffs)
{
    const sal_torque_sharing_window *window = &coeffs->window;
    return sal_srm_geometry_check(&window->geometry) == SAL_OK &&
           window->stroke == sal_srm_geometry_stroke(&window->geometry) &&
           sal_sharing_window_fits(window) &&
           window->per_overlap == sal_sharing_per_overlap(window->overlap) &&
           window->shape < SAL_SHARING_SHAPES && coeffs->max_torque >= 0 &&
           coeffs->current_limit > 0 && coeffs->current_limit <= coeffs->map.max_current;
}

sal_status sal_torque_sharing_fixed_init(sal_torque_sharing_fixed *sharing,
                                         const sal_torque_sharing_fixed_coeffs *coeffs)
{
    if (sharing == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(sharing, sizeof *sharing);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_valid(coeffs) || sal_srm_map_fixed_init(&sharing->map, &coeffs->map) != SAL_OK) {
        return SAL_BAD_COEFFS;
    }
    sal_curve_fixed_point limit;
    sal_curve_fixed_locate(&limit, &sharing->map, (uint32_t)coeffs->current_limit);
    sharing->limit_cell = (uint16_t)limit.cell;
    sharing->limit_fraction = (uint16_t)limit.fraction;
    sharing->current_limit = coeffs->current_limit;
    sharing->max_torque = coeffs->max_torque;
    sal_copy(&sharing->window, &coeffs->window, sizeof sharing->window);
    return SAL_OK;
}

/* Sets the current for a size of torque, and returns how much of it that current gives. */
static uint32_t serve(const sal_torque_sharing_fixed *sharing, sal_angle phase_angle,
                      uint32_t torque, sal_q15 *current)
{
    if (torque == 0) {
        return 0;
    }
    const sal_srm_map_fixed *map = &sharing->map;
    const sal_curve_fixed_point limit = {sharing->limit_cell, sharing->limit_fraction};
    uint32_t value = sal_curve_fixed_from_torque(map, torque);
    sal_curve_fixed curve;
    sal_curve_fixed_point point;
    sal_curve_fixed_at(&curve, map, phase_angle);
    if (!sal_curve_fixed_search(&curve, map->coeffs.torque, &limit, &value, &point)) {
        *current = sharing->current_limit;
        return value >> map->coeffs.torque_shift;
    }
    *current = sal_curve_fixed_current(map, &point, sharing->current_limit);
    return torque;
}

sal_q31 sal_torque_sharing_fixed_step(const sal_torque_sharing_fixed *sharing, sal_angle angle,
                                      sal_q31 torque, sal_q15 current[SAL_SRM_MAX_PHASES])
{
    /* Written out, since a loop would become a call to memset. */
    current[0] = current[1] = current[2] = current[3] = current[4] = current[5] = 0;
    if (SAL_UNLIKELY(sharing->map.coeffs.torque == NULL)) {
        return 0;
    }
    const sal_torque_sharing_window *window = &sharing->window;
    sal_sharing_pair pair;
    sal_sharing_locate(window, angle * window->geometry.rotor_poles, torque < 0, &pair);

    const uint32_t size = sal_torque_size(torque);
    const uint32_t leading = sal_scale_q15(size, pair.leading_share);
    const uint32_t available = serve(sharing, pair.leading_angle, leading, &current[pair.leading]) +
                               serve(sharing, pair.leading_angle + window->stroke, size - leading,
                                     &current[pair.trailing]);
    return (sal_q31)(torque < 0 ? 0u - available : available);
}

void sal_torque_sharing_fixed_retune(sal_torque_sharing_fixed *sharing,
                                     const sal_torque_sharing_fixed *tuned)
{
    sal_copy(sharing, tuned, sizeof *sharing);
}
