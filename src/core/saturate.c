#include <salient/core/saturate.h>

#include "guard.h"

float sal_clamp(float value, float min, float max)
{
    if (sal_is_finite(value)) {
        return sal_limit(value, min, max);
    }
    if (sal_is_nan(value)) {
        return sal_limit(0.0f, min, max);
    }
    return sal_sign_bit(value) ? min : max;
}
