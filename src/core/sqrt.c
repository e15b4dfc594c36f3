#include <salient/core/sqrt.h>

#include "guard.h"

float sal_sqrt(float x)
{
    const uint32_t bits = sal_float_bits(x);
    return bits >= SAL_NORMAL_BITS && bits < SAL_INFINITY_BITS ? sal_root(x) : 0.0f;
}
