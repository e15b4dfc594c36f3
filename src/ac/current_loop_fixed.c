/* Why nothing here overflows:
 * - An error is below 3 bases and kp below 2^14, so their product fits 31 bits.
 * - The integral is Q30. Each step moves it part of the way toward voltage - feed-forward, because
 *   ki <= kp. That target is within 1.58 bases, so the integral needs no clamp.
 */
#include <salient/ac/current_loop.h>
#include <salient/core/saturate.h>

#include "../core/memory.h"
#include "../core/sine_fixed.h"
#include "phases_fixed.h"

#define LEAST_SHARE 256
#define RETUNE_RANGE INT32_C(49152) /* 1.5 bases */

static bool gains_are_valid(const sal_current_loop_fixed_gains *gains, uint16_t shift)
{
    return gains->kp > 0 && gains->kp < INT32_C(0x4000) && gains->ki > 0 &&
           gains->ki <= gains->kp << (15 - shift) && gains->corner > 0 &&
           gains->corner <= INT32_C(0x8000);
}

static bool is_valid(const sal_current_loop_fixed_coeffs *coeffs)
{
    return coeffs->shift >= 1 && coeffs->shift <= 15 &&
           gains_are_valid(&coeffs->d, coeffs->shift) &&
           gains_are_valid(&coeffs->q, coeffs->shift) &&
           sal_duty_limits_are_valid_fixed(coeffs->min_duty, coeffs->max_duty);
}

static void copy_gains(sal_current_loop_fixed_gains *to, const sal_current_loop_fixed_gains *from)
{
    to->kp = from->kp;
    to->ki = from->ki;
    to->corner = from->corner;
}

/* gain·share / 32768, rounded up: no gain falls to zero, and ki stays at or below kp. */
SAL_INLINE int32_t scale_short(int32_t gain, int32_t share)
{
    return (gain * share + INT32_C(0x7fff)) >> 15;
}

SAL_INLINE int32_t scale_long(int32_t gain, int32_t share)
{
    return (gain >> 15) * share + scale_short(gain & INT32_C(0x7fff), share);
}

SAL_INLINE void apply_shares(sal_current_loop_fixed *loop)
{
    loop->kp_d = scale_short(loop->full_d.kp, loop->share.d);
    loop->kp_q = scale_short(loop->full_q.kp, loop->share.q);
    loop->ki_d = scale_long(loop->full_d.ki, loop->share.d);
    loop->ki_q = scale_long(loop->full_q.ki, loop->share.q);
}

sal_status sal_current_loop_fixed_init(sal_current_loop_fixed *loop,
                                       const sal_current_loop_fixed_coeffs *coeffs)
{
    if (loop == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(loop, sizeof *loop);
    loop->share.d = INT16_MAX;
    loop->share.q = INT16_MAX;
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    copy_gains(&loop->full_d, &coeffs->d);
    copy_gains(&loop->full_q, &coeffs->q);
    loop->shift = coeffs->shift;
    loop->centre = sal_duty_centre_fixed(coeffs->min_duty, coeffs->max_duty);
    loop->reach = sal_reach_fixed(coeffs->min_duty, coeffs->max_duty, SAL_PER_ROOT_3_Q15);
    apply_shares(loop);
    return SAL_OK;
}

void sal_current_loop_fixed_reset(sal_current_loop_fixed *loop)
{
    loop->voltage.d = 0;
    loop->voltage.q = 0;
    loop->limited = false;
    loop->error_d = 0;
    loop->error_q = 0;
    loop->integral_d = 0;
    loop->integral_q = 0;
}

void sal_current_loop_fixed_set_bus(sal_current_loop_fixed *loop, sal_q15 bus_voltage)
{
    const int32_t bus = bus_voltage > 0 ? bus_voltage : 1;
    const int32_t limit = (loop->reach * bus) >> 15;
    loop->bus_voltage = (sal_q15)bus;
    loop->voltage_limit = (sal_q15)limit;
    loop->limit_squared = (uint32_t)(limit * limit);
    loop->per_bus = sal_per_bus_fixed(bus);
}

/* integral + gain·x. The sum fits where the product alone may not, so this adds modulo 2^32. */
SAL_INLINE int32_t integrate(int32_t integral, int32_t gain, int32_t x)
{
    return (int32_t)((uint32_t)integral + (uint32_t)gain * (uint32_t)x);
}

/* Everything from the current errors to the duties, as in the float loop. */
SAL_INLINE void regulate(sal_current_loop_fixed *loop, int32_t error_d, int32_t error_q,
                         const sal_dq_fixed *feed_forward, int32_t sine, int32_t cosine,
                         sal_abc_fixed *duty)
{
    loop->error_d = error_d;
    loop->error_q = error_q;
    const int32_t held_d = feed_forward->d + (loop->integral_d >> 15);
    const int32_t held_q = feed_forward->q + (loop->integral_q >> 15);
    int32_t voltage_d = held_d + ((loop->kp_d * error_d) >> loop->shift);
    int32_t voltage_q = held_q + ((loop->kp_q * error_q) >> loop->shift);

    if (SAL_UNLIKELY(sal_vector_exceeds_fixed(voltage_d, voltage_q, loop->limit_squared))) {
        loop->limited = true;
        if (loop->voltage_limit == 0) {
            voltage_d = 0;
            voltage_q = 0;
        } else {
            sal_shorten_fixed(&voltage_d, &voltage_q, loop->voltage_limit);
            loop->integral_d = integrate(loop->integral_d, loop->full_d.corner, voltage_d - held_d);
            loop->integral_q = integrate(loop->integral_q, loop->full_q.corner, voltage_q - held_q);
        }
    } else {
        loop->limited = false;
        loop->integral_d = integrate(loop->integral_d, loop->ki_d, error_d);
        loop->integral_q = integrate(loop->integral_q, loop->ki_q, error_q);
    }
    loop->voltage.d = (sal_q15)voltage_d;
    loop->voltage.q = (sal_q15)voltage_q;

    const int32_t depth_d = (voltage_d * loop->per_bus) >> 14;
    const int32_t depth_q = (voltage_q * loop->per_bus) >> 14;
    const int32_t alpha = depth_d * cosine - depth_q * sine;
    const int32_t beta = depth_d * sine + depth_q * cosine;
    sal_space_vector_fixed(alpha, beta, loop->centre, duty);
}

void sal_current_loop_fixed_step(sal_current_loop_fixed *loop,
                                 const sal_current_loop_fixed_input *input, sal_abc_fixed *duty)
{
    int32_t sine;
    int32_t cosine;
    sal_sine_pair_fixed(input->electrical_angle, &sine, &cosine);
    const int32_t alpha = input->current_a;
    const int32_t beta = sal_beta_of_fixed(alpha, input->current_b);
    const int32_t current_d = (alpha * cosine + SAL_HALF_COUNT + beta * sine) >> 15;
    const int32_t current_q = (beta * cosine + SAL_HALF_COUNT - alpha * sine) >> 15;
    regulate(loop, input->reference.d - current_d, input->reference.q - current_q,
             &input->feed_forward, sine, cosine, duty);
}

void sal_current_loop_fixed_step_dq(sal_current_loop_fixed *loop,
                                    const sal_current_loop_fixed_dq_input *input,
                                    sal_abc_fixed *duty)
{
    int32_t sine;
    int32_t cosine;
    sal_sine_pair_fixed(input->electrical_angle, &sine, &cosine);
    regulate(loop, (int32_t)input->reference.d - input->current.d,
             (int32_t)input->reference.q - input->current.q, &input->feed_forward, sine, cosine,
             duty);
}

void sal_current_loop_fixed_scale_gains(sal_current_loop_fixed *loop, const sal_dq_fixed *share)
{
    loop->share.d = (sal_q15)sal_clamp_fixed(share->d, LEAST_SHARE, INT16_MAX);
    loop->share.q = (sal_q15)sal_clamp_fixed(share->q, LEAST_SHARE, INT16_MAX);
    apply_shares(loop);
}

/* Adds change, in Q15, to an integral. */
static int32_t take_up(int32_t integral, int32_t change)
{
    if (change == 0) {
        return integral;
    }
    const int32_t whole = sal_clamp_fixed((integral >> 15) + change, -RETUNE_RANGE, RETUNE_RANGE);
    return whole * INT32_C(0x8000) + (integral & INT32_C(0x7fff));
}

void sal_current_loop_fixed_retune(sal_current_loop_fixed *loop,
                                   const sal_current_loop_fixed *tuned)
{
    const int32_t earlier_d = (loop->kp_d * loop->error_d) >> loop->shift;
    const int32_t earlier_q = (loop->kp_q * loop->error_q) >> loop->shift;
    copy_gains(&loop->full_d, &tuned->full_d);
    copy_gains(&loop->full_q, &tuned->full_q);
    loop->shift = tuned->shift;
    loop->centre = tuned->centre;
    loop->reach = tuned->reach;
    apply_shares(loop);
    sal_current_loop_fixed_set_bus(loop, loop->bus_voltage);
    if (!loop->limited) {
        const int32_t later_d = (loop->kp_d * loop->error_d) >> loop->shift;
        const int32_t later_q = (loop->kp_q * loop->error_q) >> loop->shift;
        loop->integral_d = take_up(loop->integral_d, earlier_d - later_d);
        loop->integral_q = take_up(loop->integral_q, earlier_q - later_q);
    }
}
