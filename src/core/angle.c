#include <salient/core/angle.h>

#include "guard.h"

/* Turns in one unit, times 2^64. */
#define TURNS_PER_RADIAN UINT64_C(0x28be60db9391054a)
#define TURNS_PER_DEGREE UINT64_C(0xb60b60b60b60b6)

/* Works on the float's integer mantissa. A float product would keep 24 bits, and so lose the
 * fraction of a turn in a large value. */
static sal_position position_from(float value, uint64_t turns_per_unit)
{
    if (sal_is_nan(value)) {
        return 0;
    }
    const uint32_t bits = sal_float_bits(value);
    const uint64_t mantissa = (bits & UINT32_C(0x007fffff)) | UINT32_C(0x00800000);
    const int exponent = (int)((bits >> 23) & 0xffu) - 150;

    /* |value| = mantissa 2^exponent, and counts = (high + low / 2^32) 2^exponent. */
    const uint64_t low_product = mantissa * (uint32_t)turns_per_unit;
    const uint64_t high = mantissa * (turns_per_unit >> 32) + (low_product >> 32);
    const uint32_t low = (uint32_t)low_product;

    uint64_t counts = (uint64_t)INT64_MAX;
    if (exponent < -62) {
        counts = 0;
    } else if (exponent < 0) {
        counts = ((high >> (-exponent - 1)) + 1) >> 1;
    } else if (exponent < 32 && (high >> (63 - exponent)) == 0) {
        counts = (high << exponent) + ((uint64_t)low >> (32 - exponent));
    }
    return sal_sign_bit(value) ? -(sal_position)counts : (sal_position)counts;
}

sal_position sal_position_from_radians(float radians)
{
    return position_from(radians, TURNS_PER_RADIAN);
}

sal_position sal_position_from_degrees(float degrees)
{
    return position_from(degrees, TURNS_PER_DEGREE);
}

sal_angle sal_angle_from_radians(float radians)
{
    return (sal_angle)sal_position_from_radians(radians);
}

sal_angle sal_angle_from_degrees(float degrees)
{
    return (sal_angle)sal_position_from_degrees(degrees);
}
