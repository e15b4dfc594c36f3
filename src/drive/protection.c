#include <salient/core/angle.h>
#include <salient/drive/protection.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "protection_limits.h"

/* Copies config with its defaults filled in, and checks it. */
static sal_status complete(sal_protection_config *full, const sal_protection_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (config->sensors > SAL_PROTECTION_MAX_SENSORS ||
        (config->star && config->sensors != 2 && config->sensors != 3)) {
        return SAL_BAD_PHASES;
    }
    if (!sal_is_positive(config->overcurrent) || !sal_is_positive(config->overspeed) ||
        !sal_is_positive(config->undervoltage) || !sal_is_positive(config->overvoltage) ||
        config->undervoltage >= config->overvoltage) {
        return SAL_BAD_LIMIT;
    }
    sal_copy(full, config, sizeof *full);
    const float usual_jump = 1.5f * config->overspeed * config->sample_time + 0.05f;
    full->position_jump = sal_or_default(config->position_jump, sal_min(usual_jump, 3.1f));
    full->current_sum = sal_or_default(config->current_sum, 0.2f * config->overcurrent);
    full->current_offset = sal_or_default(config->current_offset, 0.1f * config->overcurrent);
    if (!sal_is_positive(full->position_jump) || full->position_jump > 3.14159f ||
        !sal_is_positive(full->current_sum) || !sal_is_positive(full->current_offset)) {
        return SAL_BAD_LIMIT;
    }
    return SAL_OK;
}

static uint32_t period_of(const sal_protection_config *config)
{
    return (uint32_t)sal_round(config->sample_time * 1e8f);
}

sal_status sal_protection_init(sal_protection *protection, const sal_protection_config *config)
{
    if (protection == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(protection, sizeof *protection);
    sal_protection_config full;
    const sal_status status = complete(&full, config);
    if (status != SAL_OK) {
        return status;
    }
    protection->star = full.star;
    protection->period = period_of(&full);
    protection->sensors = full.sensors;
    protection->overcurrent = sal_size_bits(full.overcurrent);
    protection->current_sum = sal_size_bits(full.current_sum);
    protection->overspeed = sal_size_bits(full.overspeed);
    protection->undervoltage = sal_float_bits(full.undervoltage);
    protection->voltage_span = sal_float_bits(full.overvoltage) - protection->undervoltage + 1;
    protection->position_jump = sal_angle_from_radians(full.position_jump);
    protection->current_offset = full.current_offset;
    return SAL_OK;
}

void sal_protection_reset(sal_protection *protection)
{
    for (unsigned i = 0; i < protection->sensors; i++) {
        protection->offset[i] = 0.0f;
        protection->total[i] = 0.0f;
    }
    protection->samples = 0;
    protection->calibrated = false;
}

SAL_INLINE unsigned beyond(float value, uint32_t limit, sal_fault fault)
{
    if (SAL_UNLIKELY(sal_is_beyond(value, limit))) {
        return sal_is_finite(value) ? (unsigned)fault : (unsigned)SAL_FAULT_NOT_FINITE;
    }
    return 0;
}

SAL_INLINE unsigned check_phase(const sal_protection *protection, unsigned phase)
{
    return beyond(protection->current[phase], protection->overcurrent, SAL_FAULT_OVERCURRENT);
}

SAL_INLINE unsigned check_star(sal_protection *protection, const float *measured)
{
    const float sum = sal_protection_take_star(protection, measured);
    unsigned faults =
        check_phase(protection, 0) | check_phase(protection, 1) | check_phase(protection, 2);
    if (SAL_UNLIKELY(sal_is_beyond(sum, protection->current_sum)) && protection->sensors == 3 &&
        protection->calibrated && (faults & SAL_FAULT_NOT_FINITE) == 0) {
        faults |= SAL_FAULT_CURRENT_SUM;
    }
    return faults;
}

SAL_INLINE unsigned bus_fault(const sal_protection *protection, float bus_voltage)
{
    if (!sal_is_finite(bus_voltage)) {
        return SAL_FAULT_NOT_FINITE;
    }
    const bool low =
        sal_sign_bit(bus_voltage) || sal_float_bits(bus_voltage) < protection->undervoltage;
    return low ? SAL_FAULT_UNDERVOLTAGE : SAL_FAULT_OVERVOLTAGE;
}

uint16_t sal_protection_step(sal_protection *protection, const float *measured, float bus_voltage,
                             float speed, int32_t movement)
{
    unsigned faults = beyond(speed, protection->overspeed, SAL_FAULT_OVERSPEED);
    if (SAL_UNLIKELY(sal_bus_is_beyond(protection, bus_voltage))) {
        if (protection->voltage_span == 0) {
            return SAL_FAULT_SETTINGS;
        }
        faults |= bus_fault(protection, bus_voltage);
    }
    if (SAL_UNLIKELY(sal_is_jump(protection, movement))) {
        faults |= SAL_FAULT_POSITION_JUMP;
    }
    if (protection->star) {
        return (uint16_t)(faults | check_star(protection, measured));
    }
    for (unsigned i = 0; i < protection->sensors; i++) {
        protection->current[i] = measured[i] - protection->offset[i];
        faults |= check_phase(protection, i);
    }
    return (uint16_t)faults;
}

uint16_t sal_protection_calibrate(sal_protection *protection)
{
    if (protection->calibrated) {
        return 0;
    }
    for (unsigned i = 0; i < protection->sensors; i++) {
        protection->total[i] += protection->current[i];
    }
    if (++protection->samples < SAL_PROTECTION_CALIBRATION_SAMPLES) {
        return 0;
    }
    for (unsigned i = 0; i < protection->sensors; i++) {
        protection->offset[i] = protection->total[i] * (1.0f / SAL_PROTECTION_CALIBRATION_SAMPLES);
        if (!sal_fits(protection->offset[i], protection->current_offset)) {
            sal_protection_reset(protection);
            return SAL_FAULT_CURRENT_OFFSET;
        }
    }
    protection->calibrated = true;
    return 0;
}

void sal_protection_retune(sal_protection *protection, const sal_protection *tuned)
{
    protection->overcurrent = tuned->overcurrent;
    protection->current_sum = tuned->current_sum;
    protection->overspeed = tuned->overspeed;
    protection->undervoltage = tuned->undervoltage;
    protection->voltage_span = tuned->voltage_span;
    protection->position_jump = tuned->position_jump;
    protection->current_offset = tuned->current_offset;
}

sal_status sal_protection_fixed_design(sal_protection_fixed_coeffs *coeffs,
                                       const sal_protection_config *config, const sal_base *base)
{
    if (coeffs == NULL || base == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_protection_config full;
    const sal_status status = complete(&full, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    if (full.overcurrent + full.current_offset > 0.99f * base->current ||
        full.overvoltage > 0.99f * base->voltage || full.overspeed > 0.99f * base->speed ||
        full.current_sum > base->current || full.undervoltage * 32768.0f < base->voltage ||
        full.overcurrent * 32768.0f < base->current) {
        return SAL_BAD_SCALE;
    }
    coeffs->overspeed = sal_q31_from_float(full.overspeed, base->speed);
    coeffs->position_jump = (int32_t)sal_angle_from_radians(full.position_jump);
    coeffs->overcurrent = sal_q15_from_float(full.overcurrent, base->current);
    coeffs->overvoltage = sal_q15_from_float(full.overvoltage, base->voltage);
    coeffs->undervoltage = sal_q15_from_float(full.undervoltage, base->voltage);
    coeffs->current_sum = sal_q15_from_float(full.current_sum, base->current);
    coeffs->current_offset = sal_q15_from_float(full.current_offset, base->current);
    coeffs->sensors = full.sensors;
    coeffs->star = full.star;
    coeffs->period = period_of(&full);
    if (coeffs->overspeed == 0 || coeffs->position_jump == 0) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
