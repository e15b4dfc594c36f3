/* The float current controller, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_AC_CURRENT_LOOP_LAW_H
#define SALIENT_SRC_AC_CURRENT_LOOP_LAW_H

#include <salient/ac/current_loop.h>

#include "phases.h"

#define SAL_TIMES_FOUR UINT32_C(0x01000000) /* When added to the bits of a float. */

SAL_INLINE void sal_current_loop_clear(sal_current_loop *loop)
{
    loop->voltage.d = 0.0f;
    loop->voltage.q = 0.0f;
    loop->error.d = 0.0f;
    loop->error.q = 0.0f;
}

/* The step for an input that cannot be used. */
SAL_INLINE void sal_current_loop_refuse(sal_current_loop *loop)
{
    sal_current_loop_clear(loop);
    if (!sal_is_sane(loop->integral.d) || !sal_is_sane(loop->integral.q)) {
        loop->integral.d = 0.0f;
        loop->integral.q = 0.0f;
    }
    loop->limited = true;
}

/* False, with the step refused, if the limit cannot be used. */
SAL_INLINE bool sal_current_loop_accepts(sal_current_loop *loop, float limit)
{
    if (SAL_UNLIKELY(!sal_voltage_limit_is_usable(limit))) {
        loop->voltage_limit = 0.0f;
        sal_current_loop_refuse(loop);
        return false;
    }
    return true;
}

SAL_INLINE float sal_current_loop_limit(const sal_current_loop *loop, float bus_voltage)
{
    return loop->reach * bus_voltage;
}

/* From the current errors to loop->voltage, within a limit that is usable. False if the step was
 * refused, which leaves no voltage.
 *
 * The integral moves by corner·(voltage - feed-forward - integral). Inside the limit that is
 * ki·T·error. At the limit it settles where the voltage is parallel to kp·error, which no reachable
 * reference allows, so the loop cannot lock up there. */
SAL_INLINE bool sal_current_loop_regulate(sal_current_loop *loop, float error_d, float error_q,
                                          const sal_dq *feed_forward, float limit)
{
    loop->voltage_limit = limit;
    loop->error.d = error_d;
    loop->error.q = error_q;

    float integral_d = loop->integral.d;
    float integral_q = loop->integral.q;
    const float push_d = loop->kp.d * error_d;
    const float push_q = loop->kp.q * error_q;
    const float held_d = feed_forward->d + integral_d;
    const float held_q = feed_forward->q + integral_q;
    float voltage_d = held_d + push_d;
    float voltage_q = held_q + push_q;

    const float square = voltage_d * voltage_d + voltage_q * voltage_q;
    const float limit_squared = limit * limit;
    if (SAL_UNLIKELY(sal_square_exceeds(square, limit_squared))) {
        if (!sal_square_is_finite(square)) {
            sal_current_loop_refuse(loop);
            return false;
        }
        const float share = limit / sal_root(square);
        voltage_d *= share;
        voltage_q *= share;
        integral_d += loop->corner.d * (voltage_d - held_d);
        integral_q += loop->corner.q * (voltage_q - held_q);

        /* Only a wild feed-forward drives the integral past twice the limit. */
        const float integral_squared = integral_d * integral_d + integral_q * integral_q;
        if (sal_float_bits(integral_squared) > sal_float_bits(limit_squared) + SAL_TIMES_FOUR) {
            const float kept = (limit + limit) / sal_root(integral_squared);
            integral_d *= kept;
            integral_q *= kept;
        }
        loop->limited = true;
    } else {
        integral_d += loop->corner.d * push_d;
        integral_q += loop->corner.q * push_q;
        loop->limited = false;
    }
    loop->integral.d = integral_d;
    loop->integral.q = integral_q;
    loop->voltage.d = voltage_d;
    loop->voltage.q = voltage_q;
    return true;
}

#endif
