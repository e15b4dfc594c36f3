#include <salient/ac/modulation.h>

#include "../core/memory.h"
#include "phases.h"

static sal_status check(const sal_modulation_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (config->mode != SAL_MODULATION_SPACE_VECTOR && config->mode != SAL_MODULATION_SINE) {
        return SAL_BAD_MODE;
    }
    return sal_duty_limits_are_valid(config->min_duty, config->max_duty) ? SAL_OK : SAL_BAD_RANGE;
}

sal_status sal_modulation_init(sal_modulation *modulation, const sal_modulation_config *config)
{
    if (modulation == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(modulation, sizeof *modulation);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        const float full_reach = config->mode == SAL_MODULATION_SINE ? 0.5f : SAL_PER_ROOT_3;
        modulation->mode = config->mode;
        modulation->centre = sal_duty_centre(config->min_duty, config->max_duty);
        modulation->reach = full_reach * sal_duty_span(config->min_duty, config->max_duty);
    }
    return status;
}

static void modulate_sine(float alpha, float beta, float bus_voltage, float centre, sal_abc *duty)
{
    const float per_bus = 1.0f / bus_voltage;
    const float lead = alpha * per_bus;
    const float split = beta * per_bus * SAL_HALF_ROOT_3;
    duty->a = centre + lead;
    duty->b = centre - 0.5f * lead + split;
    duty->c = centre - 0.5f * lead - split;
}

bool sal_modulation_step(const sal_modulation *modulation, const sal_alphabeta *voltage,
                         float bus_voltage, sal_abc *duty)
{
    float alpha = voltage->alpha;
    float beta = voltage->beta;
    const float limit = modulation->reach * bus_voltage;
    const float square = alpha * alpha + beta * beta;
    if (!sal_voltage_limit_is_usable(limit) || !sal_square_is_finite(square)) {
        sal_equal_duties(modulation->centre, duty);
        return true;
    }
    const bool limited = sal_square_exceeds(square, limit * limit);
    if (limited) {
        const float share = limit / sal_root(square);
        alpha *= share;
        beta *= share;
    }
    if (modulation->mode == SAL_MODULATION_SINE) {
        modulate_sine(alpha, beta, bus_voltage, modulation->centre, duty);
    } else {
        sal_space_vector(alpha, beta, bus_voltage, modulation->centre, duty);
    }
    return limited;
}

void sal_modulation_retune(sal_modulation *modulation, const sal_modulation *tuned)
{
    modulation->mode = tuned->mode;
    modulation->centre = tuned->centre;
    modulation->reach = tuned->reach;
}

sal_status sal_modulation_fixed_design(sal_modulation_fixed_coeffs *coeffs,
                                       const sal_modulation_config *config)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = check(config);
    if (status == SAL_OK) {
        coeffs->mode = config->mode;
        sal_duty_limits_design(&coeffs->min_duty, &coeffs->max_duty, config->min_duty,
                               config->max_duty);
    }
    return status;
}
