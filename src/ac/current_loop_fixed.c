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
    loop->half_count = SAL_HALF_COUNT; /* One load is cheaper than building the constant. */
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

/* The voltage that one axis asks for. */
SAL_INLINE int32_t demand(int32_t error, int32_t kp, uint32_t shift, int32_t integral,
                          int32_t feed_forward)
{
    return ((kp * error) >> shift) + (integral >> 15) + feed_forward;
}

/* At the limit, the integral moves toward the part of the voltage that is not fed forward. */
SAL_INLINE int32_t follow(int32_t integral, int32_t corner, int32_t voltage, int32_t feed_forward)
{
    return integrate(integral, corner, voltage - feed_forward - (integral >> 15));
}

/* Shortens the voltage that the controllers ask for, stores it and moves the integrals. It is a
 * function of its own so that its registers do not weigh on the usual path. */
SAL_OUT_OF_LINE void limit_voltage(sal_current_loop_fixed *loop, const sal_dq_fixed *feed_forward,
                                   int32_t voltage_d, int32_t voltage_q)
{
    loop->limited = true;
    if (SAL_UNLIKELY(loop->limit_squared == 0)) {
        loop->voltage.d = 0;
        loop->voltage.q = 0;
        return;
    }
    const uint32_t inverse = sal_normalise_fixed(&voltage_d, &voltage_q);
    sal_release_registers();
    sal_set_length_fixed(&voltage_d, &voltage_q, inverse, (uint16_t)loop->voltage_limit);
    loop->voltage.d = (sal_q15)voltage_d;
    loop->voltage.q = (sal_q15)voltage_q;
    loop->integral_d = follow(loop->integral_d, loop->full_d.corner, voltage_d, feed_forward->d);
    loop->integral_q = follow(loop->integral_q, loop->full_q.corner, voltage_q, feed_forward->q);
}

/* Everything from the current errors to the duties, as in the float loop. */
SAL_INLINE void regulate(sal_current_loop_fixed *loop, const sal_dq_fixed *feed_forward,
                         int32_t sine, int32_t cosine, sal_abc_fixed *duty)
{
    sal_release_registers();
    int32_t voltage_d =
        demand(loop->error_d, loop->kp_d, loop->shift, loop->integral_d, feed_forward->d);
    sal_release_registers();
    int32_t voltage_q =
        demand(loop->error_q, loop->kp_q, loop->shift, loop->integral_q, feed_forward->q);
    sal_release_registers();

    if (SAL_UNLIKELY(sal_vector_exceeds_fixed(voltage_d, voltage_q, &loop->limit_squared))) {
        limit_voltage(loop, feed_forward, voltage_d, voltage_q);
        voltage_d = loop->voltage.d;
        voltage_q = loop->voltage.q;
    } else {
        loop->limited = false;
        loop->voltage.d = (sal_q15)voltage_d;
        loop->voltage.q = (sal_q15)voltage_q;
        loop->integral_d = integrate(loop->integral_d, loop->ki_d, loop->error_d);
        loop->integral_q = integrate(loop->integral_q, loop->ki_q, loop->error_q);
    }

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
    const int32_t beta = sal_beta_of_fixed(alpha, input->current_b, loop->half_count);
    const int32_t current_d = (alpha * cosine + loop->half_count + beta * sine) >> 15;
    sal_release_registers();
    loop->error_d = input->reference.d - current_d;
    sal_release_registers();
    const int32_t current_q = (beta * cosine + loop->half_count - alpha * sine) >> 15;
    sal_release_registers();
    loop->error_q = input->reference.q - current_q;
    regulate(loop, &input->feed_forward, sine, cosine, duty);
}

void sal_current_loop_fixed_step_dq(sal_current_loop_fixed *loop,
                                    const sal_current_loop_fixed_dq_input *input,
                                    sal_abc_fixed *duty)
{
    int32_t sine;
    int32_t cosine;
    sal_sine_pair_fixed(input->electrical_angle, &sine, &cosine);
    loop->error_d = (int32_t)input->reference.d - input->current.d;
    loop->error_q = (int32_t)input->reference.q - input->current.q;
    regulate(loop, &input->feed_forward, sine, cosine, duty);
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
