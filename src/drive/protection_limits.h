/* The comparisons of the float protection, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_DRIVE_PROTECTION_LIMITS_H
#define SALIENT_SRC_DRIVE_PROTECTION_LIMITS_H

#include <salient/drive/protection.h>

#include "../core/intrinsics.h"

/* The limits are kept as bit patterns. These order as the numbers do, with infinity and NaN above
 * every limit, so one integer comparison is both the range test and the guard. */
SAL_INLINE uint32_t sal_size_bits(float x)
{
    return sal_float_bits(x) << 1;
}

SAL_INLINE bool sal_is_beyond(float x, uint32_t limit)
{
    return sal_size_bits(x) > limit;
}

/* Always true after a failed init. */
SAL_INLINE bool sal_bus_is_beyond(const sal_protection *protection, float bus_voltage)
{
    return sal_float_bits(bus_voltage) - protection->undervoltage >= protection->voltage_span;
}

SAL_INLINE bool sal_is_jump(const sal_protection *protection, int32_t movement)
{
    return (uint32_t)movement + protection->position_jump > 2 * protection->position_jump;
}

/* Updates the three currents of a machine in star, and returns their sum. */
SAL_INLINE float sal_protection_take_star(sal_protection *protection, const float *measured)
{
    const float a = measured[0] - protection->offset[0];
    const float b = measured[1] - protection->offset[1];
    const float c = protection->sensors == 2 ? -(a + b) : measured[2] - protection->offset[2];
    protection->current[0] = a;
    protection->current[1] = b;
    protection->current[2] = c;
    return a + b + c;
}

/* The usual sal_protection_step() of a machine in star: true if it would find nothing. Otherwise
 * call that with the same sample. */
SAL_INLINE bool sal_protection_is_clear(sal_protection *protection, const float *measured,
                                        float bus_voltage, float speed, int32_t movement)
{
    const float sum = sal_protection_take_star(protection, measured);
    return !SAL_UNLIKELY(sal_is_beyond(protection->current[0], protection->overcurrent)) &&
           !SAL_UNLIKELY(sal_is_beyond(protection->current[1], protection->overcurrent)) &&
           !SAL_UNLIKELY(sal_is_beyond(protection->current[2], protection->overcurrent)) &&
           !SAL_UNLIKELY(sal_is_beyond(sum, protection->current_sum)) &&
           !SAL_UNLIKELY(sal_is_beyond(speed, protection->overspeed)) &&
           !SAL_UNLIKELY(sal_is_jump(protection, movement)) &&
           !SAL_UNLIKELY(sal_bus_is_beyond(protection, bus_voltage));
}

#endif
