/* reference_tables.h in fixed point. The unit current is the base, the unit flux is the last row's,
 * and the solution's torque is a share of the peak. */
#ifndef SALIENT_SRC_AC_REFERENCE_TABLES_FIXED_H
#define SALIENT_SRC_AC_REFERENCE_TABLES_FIXED_H

#include <stddef.h>

#include <salient/ac/reference.h>

#include "reference_q24.h"

#define Q15_TO_Q24 INT32_C(512)

/* From one table value toward the next of its kind, which is two places on. */
static q24 blend_pair(const sal_q15 *values, q24 share)
{
    const q24 from = values[0] * Q15_TO_Q24;
    return from + times(values[2] * Q15_TO_Q24 - from, share);
}

/* The cell for a share from 0 to 1 of an axis, and how far into the cell it lies. */
static size_t locate(q24 share, uint16_t count, q24 *within)
{
    const uint32_t place = (uint32_t)sal_clamp_fixed(share, 0, ONE - 1) * (count - UINT32_C(1));
    *within = (q24)(place & (uint32_t)(ONE - 1));
    return (size_t)(place >> 24);
}

static q24 flux_limit(const sal_reference_fixed *reference, const operating_point *at)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const sal_reference_fixed_output *last = &reference->last;
    const q24 drop = times(at->cosine, coeffs->limit);
    const q24 torque =
        times(sal_gain_apply(&coeffs->per_torque, sal_abs_fixed(last->torque)), coeffs->peak_share);
    const q48 left =
        square(at->voltage) - square(drop) - 2 * wide(times(at->sine, at->cosine), torque);
    const q24 voltage = root(left > square(at->voltage) / 8 ? left : square(at->voltage) / 8);
    return quotient(wide(voltage, ONE), sal_abs_fixed(at->sine));
}

static void solve_tables(const sal_reference_fixed *reference, const operating_point *at,
                         solution *point)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const q24 flux = flux_limit(reference, at);
    const q24 height = quotient(wide(flux - coeffs->first_flux, ONE), ONE - coeffs->first_flux);
    q24 up;
    const size_t row = locate(height, coeffs->rows, &up);
    const sal_q15 *torques = coeffs->tables + 2 * row;

    /* The tables' 32767 stands for 1. */
    const q24 stored = blend_pair(torques, up);
    const q24 most = stored + stored / 32767;
    q24 share = point->torque;
    point->mode = SAL_REFERENCE_MODE_MTPA;
    if (flux < ONE && point->torque >= most) {
        point->torque = most;
        share = ONE;
        point->mode =
            flux < coeffs->mtpv_flux ? SAL_REFERENCE_MODE_MTPV : SAL_REFERENCE_MODE_WEAKENING;
    } else if (flux < ONE) {
        share = quotient(wide(point->torque, ONE), most);
        if (point->torque > blend_pair(torques + 1, up)) {
            point->mode = SAL_REFERENCE_MODE_WEAKENING;
        }
    }
    q24 along;
    const size_t column = locate(root(wide(share, ONE)), coeffs->columns, &along);
    const sal_q15 *low = coeffs->tables + 2 * (coeffs->rows + row * coeffs->columns + column);
    const sal_q15 *high = low + 2 * (size_t)coeffs->columns;
    const q24 low_d = blend_pair(low, along);
    const q24 low_q = blend_pair(low + 1, along);
    point->d = low_d + times(blend_pair(high, along) - low_d, up);
    point->q = low_q + times(blend_pair(high + 1, along) - low_q, up);
}

#endif
