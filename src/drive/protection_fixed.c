#include <salient/core/saturate.h>
#include <salient/drive/protection.h>

#include "../core/intrinsics.h"
#include "../core/memory.h"

static bool is_valid(const sal_protection_fixed_coeffs *coeffs)
{
    return coeffs->overspeed > 0 && coeffs->position_jump > 0 && coeffs->overcurrent > 0 &&
           coeffs->undervoltage > 0 && coeffs->overvoltage >= coeffs->undervoltage &&
           coeffs->current_sum >= 0 && coeffs->current_offset >= 0 &&
           coeffs->sensors <= SAL_PROTECTION_MAX_SENSORS &&
           (!coeffs->star || coeffs->sensors == 2 || coeffs->sensors == 3);
}

sal_status sal_protection_fixed_init(sal_protection_fixed *protection,
                                     const sal_protection_fixed_coeffs *coeffs)
{
    if (protection == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(protection, sizeof *protection);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&protection->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_protection_fixed_reset(sal_protection_fixed *protection)
{
    for (unsigned i = 0; i < protection->coeffs.sensors; i++) {
        protection->offset[i] = 0;
        protection->total[i] = 0;
    }
    protection->samples = 0;
    protection->calibrated = false;
}

/* Whether value lies outside ±limit, for a limit of 0 or more. */
SAL_INLINE bool beyond(int32_t value, int32_t limit)
{
    return (uint32_t)value + (uint32_t)limit > 2 * (uint32_t)limit;
}

SAL_INLINE unsigned check_phase(sal_protection_fixed *protection, unsigned phase, int32_t current)
{
    if (SAL_UNLIKELY(beyond(current, protection->coeffs.overcurrent))) {
        protection->current[phase] = sal_q15_saturate(current);
        return SAL_FAULT_OVERCURRENT;
    }
    protection->current[phase] = (sal_q15)current;
    return 0;
}

uint16_t sal_protection_fixed_step(sal_protection_fixed *protection, const sal_q15 *measured,
                                   sal_q15 bus_voltage, sal_q31 speed, int32_t movement)
{
    const sal_protection_fixed_coeffs *limit = &protection->coeffs;
    if (limit->overcurrent == 0) {
        return SAL_FAULT_SETTINGS;
    }
    unsigned faults = 0;
    if (bus_voltage > limit->overvoltage) {
        faults |= SAL_FAULT_OVERVOLTAGE;
    }
    if (bus_voltage < limit->undervoltage) {
        faults |= SAL_FAULT_UNDERVOLTAGE;
    }
    if (beyond(speed, limit->overspeed)) {
        faults |= SAL_FAULT_OVERSPEED;
    }
    if (beyond(movement, limit->position_jump)) {
        faults |= SAL_FAULT_POSITION_JUMP;
    }
    int32_t sum = 0;
    for (unsigned i = 0; i < limit->sensors; i++) {
        const int32_t current = (int32_t)measured[i] - protection->offset[i];
        faults |= check_phase(protection, i, current);
        sum += current;
    }
    if (limit->star && limit->sensors == 2) {
        faults |= check_phase(protection, 2, -sum);
    } else if (limit->star && protection->calibrated && beyond(sum, limit->current_sum)) {
        faults |= SAL_FAULT_CURRENT_SUM;
    }
    return (uint16_t)faults;
}

uint16_t sal_protection_fixed_calibrate(sal_protection_fixed *protection)
{
    if (protection->calibrated) {
        return 0;
    }
    for (unsigned i = 0; i < protection->coeffs.sensors; i++) {
        protection->total[i] += protection->current[i];
    }
    if (++protection->samples < SAL_PROTECTION_CALIBRATION_SAMPLES) {
        return 0;
    }
    for (unsigned i = 0; i < protection->coeffs.sensors; i++) {
        const int32_t mean = (protection->total[i] + 64) >> 7; /* of 128 samples */
        if (beyond(mean, protection->coeffs.current_offset)) {
            sal_protection_fixed_reset(protection);
            return SAL_FAULT_CURRENT_OFFSET;
        }
        protection->offset[i] = (sal_q15)mean;
    }
    protection->calibrated = true;
    return 0;
}

void sal_protection_fixed_retune(sal_protection_fixed *protection,
                                 const sal_protection_fixed *tuned)
{
    protection->coeffs.overspeed = tuned->coeffs.overspeed;
    protection->coeffs.position_jump = tuned->coeffs.position_jump;
    protection->coeffs.overcurrent = tuned->coeffs.overcurrent;
    protection->coeffs.overvoltage = tuned->coeffs.overvoltage;
    protection->coeffs.undervoltage = tuned->coeffs.undervoltage;
    protection->coeffs.current_sum = tuned->coeffs.current_sum;
    protection->coeffs.current_offset = tuned->coeffs.current_offset;
}
