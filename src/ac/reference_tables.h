/* Current references from tables. Here currents are in amperes and fluxes in rows. */
#ifndef SALIENT_SRC_AC_REFERENCE_TABLES_H
#define SALIENT_SRC_AC_REFERENCE_TABLES_H

#include <stddef.h>

#include "reference_output.h"

SAL_INLINE float blend(float a, float b, float share)
{
    return a + share * (b - a);
}

/* |v|² = R²·|i|² + 2·R·ω·(ψd·iq - ψq·id) + ω²·|ψ|². The drop is taken at the last output, with
 * the sign of the present torque. */
SAL_INLINE float flux_limit(const sal_reference *reference, float speed, float voltage_squared)
{
    const sal_reference_settings *settings = &reference->settings;
    const float drop = settings->resistance * reference->last_current_squared +
                       (4.0f / 3.0f) * speed * reference->last_torque;
    const float left = voltage_squared - settings->resistance * drop;
    return sal_root(sal_max(left, 0.125f * voltage_squared)) /
           (sal_abs(speed) * settings->reactance + 1e-12f);
}

SAL_OUT_OF_LINE void solve_tables(sal_reference *reference, uint32_t sign,
                                  sal_reference_output *output, float torque, float speed,
                                  float voltage_squared)
{
    const sal_reference_lookup *lookup = &reference->settings.lookup;
    float height = flux_limit(reference, speed, voltage_squared) - lookup->first_row;
    const bool is_free = height >= lookup->last_row;
    height = is_free ? lookup->last_row : 0.5f * (height + sal_abs(height));
    const uint32_t row = (uint32_t)height;
    const float up = height - (float)row;

    const float *most_torque = lookup->most_torque + row;
    const float *free_torque = lookup->free_torque + row;
    const float most = is_free ? reference->peak_torque : blend(most_torque[0], most_torque[1], up);
    float place = lookup->last_column;
    sal_reference_mode mode = SAL_REFERENCE_MODE_WEAKENING;
    free_allowance(reference);
    if (is_free || torque < most) {
        place *= sal_root(torque / most);
        if (is_free || torque <= blend(free_torque[0], free_torque[1], up)) {
            mode = SAL_REFERENCE_MODE_MTPA;
            cap_allowance(reference);
        }
    } else {
        torque = most;
        if (height < lookup->mtpv_row) {
            mode = SAL_REFERENCE_MODE_MTPV;
        }
    }
    const uint32_t column = (uint32_t)place;
    const float along = place - (float)column;
    const float *low = lookup->currents + (size_t)(row * lookup->row_length + 2 * column);
    const float *high = low + lookup->row_length;
    const float d = blend(blend(low[0], low[2], along), blend(high[0], high[2], along), up);
    const float q = blend(blend(low[1], low[3], along), blend(high[1], high[3], along), up);
    reference->last_current_squared = d * d + q * q;
    reference->last_torque = torque;
    hand_over(output, d, q, torque, sign, mode);
}

#endif
