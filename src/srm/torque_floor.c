#include <salient/srm/torque_floor.h>

#include "../core/design.h"
#include "../core/memory.h"

sal_status sal_torque_floor_check(const sal_torque_floor *curve)
{
    if (curve == NULL) {
        return SAL_BAD_POINTER;
    }
    const bool valid = sal_is_nonnegative(curve->quadratic) && sal_is_nonnegative(curve->linear) &&
                       sal_is_positive(sal_max(curve->quadratic, curve->linear));
    return valid ? SAL_OK : SAL_BAD_GAIN;
}

float sal_torque_floor_current(const sal_torque_floor *curve, float torque)
{
    torque = sal_sane_or(torque, 0.0f);
    /* This form of the root holds also when the quadratic part is zero. */
    const float discriminant =
        curve->linear * curve->linear + 4.0f * curve->quadratic * sal_abs(torque);
    const float divisor = curve->linear + sal_root(discriminant);
    return divisor > 1e-20f ? 2.0f * torque / divisor : 0.0f;
}

float sal_torque_floor_torque(const sal_torque_floor *curve, float current)
{
    current = sal_sane_or(current, 0.0f);
    return (curve->quadratic * sal_abs(current) + curve->linear) * current;
}

sal_status sal_torque_floor_fixed_design(sal_torque_floor_fixed *fixed,
                                         const sal_torque_floor *curve, const sal_base *base)
{
    if (fixed == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(fixed, sizeof *fixed);
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_torque_floor_check(curve);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    const float own_unit = sal_torque_floor_torque(curve, base->current);
    if (!sal_is_positive(own_unit) ||
        !sal_gain_design(&fixed->to_own, 0.5f * base->torque / own_unit) ||
        !sal_gain_design(&fixed->from_own, 2.0f * own_unit / base->torque)) {
        sal_zero(fixed, sizeof *fixed);
        return SAL_BAD_SCALE;
    }
    const float quadratic_part = curve->quadratic * base->current * base->current;
    fixed->quadratic = (uint16_t)sal_round(32768.0f * quadratic_part / own_unit);
    return SAL_OK;
}
