#include <salient/ac/decoupling.h>

#include "../core/gain.h"
#include "../core/memory.h"

sal_status sal_decoupling_fixed_init(sal_decoupling_fixed *decoupling,
                                     const sal_decoupling_fixed_coeffs *coeffs)
{
    if (decoupling == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(decoupling, sizeof *decoupling);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_gain_is_valid(&coeffs->d_reactance) || !sal_gain_is_valid(&coeffs->q_reactance) ||
        !sal_gain_is_valid(&coeffs->back_emf) || !sal_gain_is_valid(&coeffs->reluctance_torque) ||
        !sal_gain_is_valid(&coeffs->magnet_torque) || coeffs->d_reactance.mantissa <= 0) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&decoupling->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

static int32_t reactive_voltage(const sal_gain *reactance, sal_q31 speed, sal_q15 current)
{
    return sal_gain_apply(reactance, sal_q31_multiply(speed, sal_q31_from_q15(current)));
}

void sal_decoupling_fixed_step(const sal_decoupling_fixed *decoupling, const sal_dq_fixed *current,
                               sal_q31 speed, sal_dq_fixed *voltage)
{
    const sal_decoupling_fixed_coeffs *coeffs = &decoupling->coeffs;
    const int32_t from_q = reactive_voltage(&coeffs->q_reactance, speed, current->q);
    const int32_t from_d = reactive_voltage(&coeffs->d_reactance, speed, current->d);
    voltage->d = sal_q15_saturate(sal_q31_subtract(0, from_q));
    voltage->q = sal_q15_saturate(sal_q31_add(from_d, sal_gain_apply(&coeffs->back_emf, speed)));
}

sal_q31 sal_decoupling_fixed_torque(const sal_decoupling_fixed *decoupling,
                                    const sal_dq_fixed *current)
{
    /* In halves, since the two parts can have opposite signs and each exceed the base. */
    const sal_decoupling_fixed_coeffs *coeffs = &decoupling->coeffs;
    const int32_t half =
        sal_q31_add(sal_gain_apply(&coeffs->reluctance_torque, (int32_t)current->d * current->q),
                    sal_gain_apply(&coeffs->magnet_torque, current->q));
    return sal_q31_add(half, half);
}

void sal_decoupling_fixed_retune(sal_decoupling_fixed *decoupling,
                                 const sal_decoupling_fixed *tuned)
{
    sal_copy(&decoupling->coeffs, &tuned->coeffs, sizeof decoupling->coeffs);
}
