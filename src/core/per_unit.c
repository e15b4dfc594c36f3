#include <salient/core/per_unit.h>
#include <salient/core/saturate.h>

#include "design.h"

#define Q15_ONE 32768.0f
#define Q31_ONE 2147483648.0f

/* value / base within ±1, for any input. */
static float share_of(float value, float base)
{
    if (!sal_is_positive(base) || sal_is_nan(value)) {
        return 0.0f;
    }
    return sal_clamp(value, -base, base) / base;
}

sal_q15 sal_q15_from_float(float value, float base)
{
    return sal_q15_saturate(sal_round(share_of(value, base) * Q15_ONE));
}

sal_q31 sal_q31_from_float(float value, float base)
{
    return sal_round(share_of(value, base) * Q31_ONE);
}

float sal_q15_to_float(sal_q15 value, float base)
{
    return (float)value * (1.0f / Q15_ONE) * base;
}

float sal_q31_to_float(sal_q31 value, float base)
{
    return (float)value * (1.0f / Q31_ONE) * base;
}
