/* Current references from tables. Here currents are in amperes and fluxes in rows. */
#ifndef SALIENT_SRC_AC_REFERENCE_TABLES_H
#define SALIENT_SRC_AC_REFERENCE_TABLES_H

#include <stddef.h>

#include "reference_output.h"

SAL_INLINE float blend(float a, float b, float share)
{
    return a + share * (b - a);
}

/* |v|² = R²·|i|² + 2·R·ω·(ψd·iq - ψq·id) + ω²·|ψ|². The first term is taken at the current limit,
 * and the second at the last torque. */
SAL_INLINE float flux_limit(const sal_reference *reference, float speed, float voltage_squared)
{
    const sal_reference_settings *settings = &reference->settings;
    const float drop =
        settings->lookup.heat + settings->lookup.cross * speed * reference->last_torque;
    return sal_root(sal_max(voltage_squared - drop, 0.125f * voltage_squared)) /
           (sal_abs(speed) * settings->reactance);
}

SAL_INLINE void solve_tables(sal_reference *reference, float torque, float speed,
                             float voltage_squared, float sign, sal_reference_output *output)
{
    const sal_reference_lookup *lookup = &reference->settings.lookup;
    float height = flux_limit(reference, speed, voltage_squared) - lookup->first_row;
    bool is_free = false;
    if (SAL_UNLIKELY(sal_float_bits(height) >= sal_float_bits(lookup->last_row))) {
        /* Standstill gives infinity or, with no voltage, NaN. */
        is_free = sal_float_bits(height) <= SAL_INFINITY_BITS;
        height = is_free ? lookup->last_row : 0.0f;
    }
    const uint32_t row = (uint32_t)height;
    const float up = height - (float)row;

    const float *torques = lookup->torques + (size_t)2 * row;
    const float most = is_free ? reference->peak_torque : blend(torques[0], torques[2], up);
    float place = lookup->last_column;
    sal_reference_mode mode = SAL_REFERENCE_MODE_WEAKENING;
    if (is_free || torque < most) {
        place *= sal_root(torque / most);
        if (is_free || torque <= blend(torques[1], torques[3], up)) {
            mode = SAL_REFERENCE_MODE_MTPA;
            cap_allowance(reference);
        } else {
            free_allowance(reference);
        }
    } else {
        torque = most;
        mode = height < lookup->mtpv_row ? SAL_REFERENCE_MODE_MTPV : mode;
        free_allowance(reference);
    }
    const uint32_t column = (uint32_t)place;
    const float along = place - (float)column;
    const float *low = lookup->currents + (size_t)(row * lookup->row_length + 2 * column);
    const float *high = low + lookup->row_length;
    const float d = blend(blend(low[0], low[2], along), blend(high[0], high[2], along), up);
    const float q = blend(blend(low[1], low[3], along), blend(high[1], high[3], along), up);
    reference->last_torque = torque;
    hand_over(output, d, q, torque, sign, mode);
}

#endif
