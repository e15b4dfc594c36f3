#include <salient/ac/modulation.h>

#include "../core/memory.h"
#include "phases_fixed.h"

sal_status sal_modulation_fixed_init(sal_modulation_fixed *modulation,
                                     const sal_modulation_fixed_coeffs *coeffs)
{
    if (modulation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(modulation, sizeof *modulation);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    const bool sine = coeffs->mode == SAL_MODULATION_SINE;
    if ((!sine && coeffs->mode != SAL_MODULATION_SPACE_VECTOR) ||
        !sal_duty_limits_are_valid_fixed(coeffs->min_duty, coeffs->max_duty)) {
        return SAL_BAD_COEFFS;
    }
    modulation->mode = coeffs->mode;
    modulation->centre = sal_duty_centre_fixed(coeffs->min_duty, coeffs->max_duty);
    modulation->reach = sal_reach_fixed(coeffs->min_duty, coeffs->max_duty,
                                        sine ? INT32_C(0x4000) : SAL_PER_ROOT_3_Q15);
    return SAL_OK;
}

/* The vector is scaled as for sal_space_vector_fixed(). */
static void modulate_sine(int32_t alpha, int32_t beta, int32_t centre, sal_abc_fixed *duty)
{
    const int32_t half_lead = (alpha >> 15) * SAL_PER_ROOT_3_Q15;
    duty->a = (sal_q15)((centre + 2 * half_lead) >> 16);
    duty->b = (sal_q15)((centre - half_lead + beta) >> 16);
    duty->c = (sal_q15)((centre - half_lead - beta) >> 16);
}

bool sal_modulation_fixed_step(const sal_modulation_fixed *modulation,
                               const sal_alphabeta_fixed *voltage, sal_q15 bus_voltage,
                               sal_abc_fixed *duty)
{
    const int32_t limit = (modulation->reach * bus_voltage) >> 15;
    if (limit <= 0) {
        sal_space_vector_fixed(0, 0, modulation->centre, duty);
        return true;
    }
    int32_t alpha = voltage->alpha;
    int32_t beta = voltage->beta;
    const uint32_t limit_squared = (uint32_t)(limit * limit);
    const bool limited = sal_vector_exceeds_fixed(alpha, beta, &limit_squared);
    if (limited) {
        const uint32_t inverse = sal_normalise_fixed(&alpha, &beta);
        sal_set_length_fixed(&alpha, &beta, inverse, (uint32_t)limit);
    }
    const int32_t per_bus = 2 * sal_per_bus_fixed(bus_voltage);
    if (modulation->mode == SAL_MODULATION_SINE) {
        modulate_sine(alpha * per_bus, beta * per_bus, modulation->centre, duty);
    } else {
        sal_space_vector_fixed(alpha * per_bus, beta * per_bus, modulation->centre, duty);
    }
    return limited;
}

void sal_modulation_fixed_retune(sal_modulation_fixed *modulation,
                                 const sal_modulation_fixed *tuned)
{
    modulation->mode = tuned->mode;
    modulation->centre = tuned->centre;
    modulation->reach = tuned->reach;
}
