/* The first part of a step of the float references, and the whole step for a reluctance machine,
 * inline so that fused steps need no call. */
#ifndef SALIENT_SRC_AC_REFERENCE_PLAIN_H
#define SALIENT_SRC_AC_REFERENCE_PLAIN_H

#include "reference_reluctance.h"

#define SIGN_BIT UINT32_C(0x80000000)

SAL_INLINE float sign_of(uint32_t torque_bits)
{
    return sal_float_from_bits((torque_bits & SIGN_BIT) | sal_float_bits(1.0f));
}

/* Moves the allowance for a load, and returns it. A step that would leave its range is dropped, and
 * with it NaN and infinity. */
SAL_INLINE float sal_reference_trim(sal_reference *reference, float load)
{
    const sal_reference_settings *settings = &reference->settings;
    const float next =
        reference->allowance + settings->feedback_bias - settings->feedback_gain * load;
    if (SAL_UNLIKELY(sal_float_bits(next) - LEAST_ALLOWANCE_BITS > reference->allowance_range)) {
        return reference->allowance;
    }
    reference->allowance = next;
    return next;
}

/* The same for a commanded voltage. With none, the feedback rests. */
SAL_INLINE float sal_reference_trim_for(sal_reference *reference, const sal_dq *voltage,
                                        float limit_squared)
{
    const float load = (voltage->d * voltage->d + voltage->q * voltage->q) / limit_squared;
    return SAL_UNLIKELY(sal_float_bits(load) == 0) ? reference->allowance
                                                   : sal_reference_trim(reference, load);
}

/* The rest of sal_reference_step() for a reluctance machine, with a torque within the peak and a
 * sane speed. voltage_squared is the allowance times the square of a sane limit. */
SAL_INLINE void sal_reference_plain_step(sal_reference *reference, float torque, float speed,
                                         float voltage_squared, sal_reference_output *output)
{
    const float sign = sign_of(sal_float_bits(torque));
    solve_reluctance(reference, sal_abs(torque), sign * speed, voltage_squared, sign, output);
}

#endif
