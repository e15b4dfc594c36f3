#include <salient/ac/current_loop.h>

#include "../core/memory.h"
#include "../core/sine.h"
#include "current_loop_law.h"

#define LEAST_SHARE (1.0f / 128.0f)

/* The bandwidth in radians per sample. */
static float crossing_of(const sal_current_loop_config *config)
{
    return sal_or_default(config->bandwidth, 0.0f) == 0.0f
               ? SAL_TWO_PI / 20.0f
               : config->bandwidth * config->sample_time;
}

static sal_status check(const sal_current_loop_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_nonnegative(config->resistance)) {
        return SAL_BAD_RESISTANCE;
    }
    if (!sal_is_positive(config->ld) || !sal_is_positive(config->lq)) {
        return SAL_BAD_INDUCTANCE;
    }
    if (!sal_is_nonnegative(config->bandwidth) || crossing_of(config) < 1e-6f ||
        crossing_of(config) > 0.800001f) {
        return SAL_BAD_BANDWIDTH;
    }
    if (!sal_is_nonnegative(config->kp.d) || !sal_is_nonnegative(config->kp.q) ||
        !sal_is_nonnegative(config->ki.d) || !sal_is_nonnegative(config->ki.q)) {
        return SAL_BAD_GAIN;
    }
    return sal_duty_limits_are_valid(config->min_duty, config->max_duty) ? SAL_OK : SAL_BAD_RANGE;
}

/* sin(x) for x from 0 to 1.2, within 2e-5 of its size. */
static float small_sine(float x)
{
    const float x2 = x * x;
    return x * (1.0f - x2 * (1.0f / 6.0f - x2 * (1.0f / 120.0f - x2 * (1.0f / 5040.0f))));
}

/* The loop gain K that puts the -3 dB point of the closed loop at z = exp(j·crossing). With its
 * sample of delay, the open loop is K·(z - 1 + corner) / (z·(z - 1)·(z - 1 + decay)). Call that
 * K / (x + jy); then |K + x + jy|² = 2K². */
static float loop_gain(float crossing, float decay, float corner)
{
    const float chord = 2.0f * small_sine(0.5f * crossing);
    const float step_x = -0.5f * chord * chord; /* z - 1 */
    const float step_y = small_sine(crossing);
    const float delayed_x = step_x + step_x * step_x - step_y * step_y; /* z·(z - 1) */
    const float delayed_y = step_y + 2.0f * step_x * step_y;

    const float zero_x = step_x + corner;
    const float mismatch = (decay - corner) / (zero_x * zero_x + step_y * step_y);
    const float ratio_x = 1.0f + mismatch * zero_x; /* (z - 1 + decay) / (z - 1 + corner) */
    const float ratio_y = -mismatch * step_y;

    const float x = delayed_x * ratio_x - delayed_y * ratio_y;
    const float y = delayed_x * ratio_y + delayed_y * ratio_x;
    return x + sal_root(2.0f * x * x + y * y);
}

/* The gains of one axis. The corner, ki·T / kp, cancels the machine's own decay. Where that is
 * slow, a floor keeps disturbances short for about 3 % of overshoot. */
static bool design_axis(const sal_current_loop_config *config, float inductance, float given_kp,
                        float given_ki, float *kp, float *corner)
{
    const float crossing = crossing_of(config);
    const float ideal_impedance = inductance / config->sample_time;
    if (!sal_is_positive(ideal_impedance)) {
        return false;
    }
    const float time_constants = config->resistance / ideal_impedance;
    const float decay = sal_lag_share(sal_is_finite(time_constants) ? time_constants : 100.0f);
    const float volts_per_amp_step = decay > 1e-6f ? config->resistance / decay : ideal_impedance;

    *corner = sal_max(decay, 0.04f * crossing / (1.0f + 1.5f * crossing));
    *kp = sal_or_default(given_kp, loop_gain(crossing, decay, *corner) * volts_per_amp_step);
    if (!sal_is_positive(*kp) || given_ki * config->sample_time > *kp) {
        return false;
    }
    if (given_ki > 0.0f) {
        *corner = sal_min(given_ki * config->sample_time / *kp, 1.0f);
    }
    return true;
}

static sal_status design(const sal_current_loop_config *config, sal_dq *kp, sal_dq *corner)
{
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    return design_axis(config, config->ld, config->kp.d, config->ki.d, &kp->d, &corner->d) &&
                   design_axis(config, config->lq, config->kp.q, config->ki.q, &kp->q, &corner->q)
               ? SAL_OK
               : SAL_BAD_GAIN;
}

SAL_INLINE void apply_shares(sal_current_loop *loop)
{
    loop->kp.d = loop->share.d * loop->full_kp.d;
    loop->kp.q = loop->share.q * loop->full_kp.q;
}

sal_status sal_current_loop_init(sal_current_loop *loop, const sal_current_loop_config *config)
{
    if (loop == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(loop, sizeof *loop);
    const sal_status status = design(config, &loop->full_kp, &loop->corner);
    if (status == SAL_OK) {
        loop->centre = sal_duty_centre(config->min_duty, config->max_duty);
        loop->reach = SAL_PER_ROOT_3 * sal_duty_span(config->min_duty, config->max_duty);
    } else {
        sal_zero(loop, sizeof *loop);
    }
    loop->share.d = 1.0f;
    loop->share.q = 1.0f;
    apply_shares(loop);
    return status;
}

void sal_current_loop_reset(sal_current_loop *loop)
{
    sal_current_loop_clear(loop);
    loop->integral.d = 0.0f;
    loop->integral.q = 0.0f;
    loop->limited = false;
}

SAL_INLINE void regulate(sal_current_loop *loop, float error_d, float error_q,
                         const sal_dq *feed_forward, float bus_voltage, const sal_phasor *phasor,
                         sal_abc *duty)
{
    const float limit = sal_current_loop_limit(loop, bus_voltage);
    if (!sal_current_loop_accepts(loop, limit) ||
        !sal_current_loop_regulate(loop, error_d, error_q, feed_forward, limit)) {
        sal_equal_duties(loop->centre, duty);
        return;
    }
    sal_alphabeta voltage;
    sal_from_rotor(&loop->voltage, phasor, &voltage);
    sal_space_vector(voltage.alpha, voltage.beta, bus_voltage, loop->centre, duty);
}

void sal_current_loop_step(sal_current_loop *loop, const sal_current_loop_input *input,
                           sal_abc *duty)
{
    sal_phasor phasor;
    sal_sine_lookup(input->electrical_angle, &phasor);
    const float alpha = input->current_a;
    const float beta = sal_beta_of(alpha, input->current_b);
    const float error_d = input->reference.d - alpha * phasor.cosine - beta * phasor.sine;
    const float error_q = input->reference.q - beta * phasor.cosine + alpha * phasor.sine;
    regulate(loop, error_d, error_q, &input->feed_forward, input->bus_voltage, &phasor, duty);
}

void sal_current_loop_step_dq(sal_current_loop *loop, const sal_current_loop_dq_input *input,
                              sal_abc *duty)
{
    sal_phasor phasor;
    sal_sine_lookup(input->electrical_angle, &phasor);
    const float error_d = input->reference.d - input->current.d;
    const float error_q = input->reference.q - input->current.q;
    regulate(loop, error_d, error_q, &input->feed_forward, input->bus_voltage, &phasor, duty);
}

/* Compares bits, which order as the numbers do from +0 up, and put NaN and negatives above all. */
SAL_INLINE float limit_share(float share)
{
    const uint32_t bits = sal_float_bits(share);
    const uint32_t least = sal_float_bits(LEAST_SHARE);
    const uint32_t whole = sal_float_bits(1.0f);
    if (SAL_UNLIKELY(bits - least > whole - least)) {
        return bits > whole && bits <= SAL_INFINITY_BITS ? 1.0f : LEAST_SHARE;
    }
    return share;
}

void sal_current_loop_scale_gains(sal_current_loop *loop, const sal_dq *share)
{
    const float share_d = limit_share(share->d);
    const float share_q = limit_share(share->q);
    loop->share.d = share_d;
    loop->share.q = share_q;
    apply_shares(loop);
}

void sal_current_loop_retune(sal_current_loop *loop, const sal_current_loop *tuned)
{
    const float earlier_d = loop->kp.d;
    const float earlier_q = loop->kp.q;
    loop->full_kp.d = tuned->full_kp.d;
    loop->full_kp.q = tuned->full_kp.q;
    loop->corner.d = tuned->corner.d;
    loop->corner.q = tuned->corner.q;
    loop->centre = tuned->centre;
    loop->reach = tuned->reach;
    apply_shares(loop);
    if (!loop->limited) {
        loop->integral.d += (earlier_d - loop->kp.d) * loop->error.d;
        loop->integral.q += (earlier_q - loop->kp.q) * loop->error.q;
    }
}

/* False if a gain would keep too few bits, or too many. */
static bool quantise(sal_current_loop_fixed_gains *gains, float kp, float corner, uint16_t shift)
{
    const float one = (float)(INT32_C(1) << shift);
    const float mantissa = kp * one;
    if (mantissa < 16.0f || mantissa > 16383.0f) {
        return false;
    }
    gains->kp = sal_round(mantissa);
    const float ki = corner * (float)(gains->kp << (15 - shift));
    gains->ki = sal_round(ki);
    gains->corner = sal_round(sal_max(corner * 32768.0f, 1.0f));
    return ki >= 2.0f;
}

sal_status sal_current_loop_fixed_design(sal_current_loop_fixed_coeffs *coeffs,
                                         const sal_current_loop_config *config,
                                         const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_dq kp;
    sal_dq corner;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : design(config, &kp, &corner);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage)) {
        return SAL_BAD_BASE;
    }
    const float per_unit = base->current / base->voltage;
    if (!sal_is_positive(per_unit)) {
        return SAL_BAD_SCALE;
    }
    const float larger = sal_max(kp.d, kp.q) * per_unit;
    uint16_t shift = 15;
    while (shift > 1 && larger * (float)(INT32_C(1) << shift) > 16383.0f) {
        shift--;
    }
    if (!quantise(&coeffs->d, kp.d * per_unit, corner.d, shift) ||
        !quantise(&coeffs->q, kp.q * per_unit, corner.q, shift)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    coeffs->shift = shift;
    sal_duty_limits_design(&coeffs->min_duty, &coeffs->max_duty, config->min_duty,
                           config->max_duty);
    return SAL_OK;
}
