#include <salient/srm/torque_floor.h>

#include <stddef.h>

#include "../core/gain.h"

sal_status sal_torque_floor_fixed_check(const sal_torque_floor_fixed *curve)
{
    if (curve == NULL) {
        return SAL_BAD_POINTER;
    }
    const bool valid = curve->quadratic <= 32768u && sal_gain_is_valid(&curve->to_own) &&
                       sal_gain_is_valid(&curve->from_own) && curve->to_own.mantissa > 0 &&
                       curve->from_own.mantissa > 0;
    return valid ? SAL_OK : SAL_BAD_COEFFS;
}

/* h(current) in Q30, for a current of 0 to 32768. The slope is rounded up, so that any current
 * gives some torque. */
static inline uint32_t own_torque(uint32_t quadratic, uint32_t current)
{
    const uint32_t linear = UINT32_C(32768) - quadratic;
    return (((quadratic * current + UINT32_C(32767)) >> 15) + linear) * current;
}

sal_q15 sal_torque_floor_fixed_current(const sal_torque_floor_fixed *curve, sal_q31 torque)
{
    const uint32_t wanted = (uint32_t)sal_gain_apply(&curve->to_own, sal_abs_fixed(torque));
    uint32_t current = 0;
    for (uint32_t bit = UINT32_C(0x4000); bit != 0; bit >>= 1) {
        if (own_torque(curve->quadratic, current + bit) <= wanted) {
            current += bit;
        }
    }
    return (sal_q15)(torque < 0 ? -(int32_t)current : (int32_t)current);
}

sal_q31 sal_torque_floor_fixed_torque(const sal_torque_floor_fixed *curve, sal_q15 current)
{
    const uint32_t own = own_torque(curve->quadratic, (uint32_t)sal_abs_fixed(current));
    const sal_q31 torque = sal_gain_apply(&curve->from_own, (int32_t)own);
    return current < 0 ? -torque : torque;
}
