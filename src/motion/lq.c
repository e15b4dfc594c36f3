#include <salient/motion/lq.h>

#include "law.h"

static bool gains_are_valid(const sal_lq_gains *gains)
{
    return sal_is_nonnegative(gains->q_position) && sal_is_nonnegative(gains->q_speed) &&
           sal_is_nonnegative(gains->r) && sal_is_nonnegative(gains->torque_constant) &&
           sal_is_nonnegative(gains->gamma1) && sal_is_nonnegative(gains->gamma2) &&
           sal_is_nonnegative(gains->gamma3) && sal_is_nonnegative(gains->layer);
}

/* Sets k1 and k2 for dx2/dt = -a·x2 + b·u. */
static void solve_gains(sal_lq *lq, const sal_lq_config *config, float torque_constant)
{
    const float a = config->motion.viscous_friction / config->motion.inertia;
    const float b = torque_constant / config->motion.inertia;
    const float q1 = config->speed_only ? 0.0f : config->gains.q_position;
    const float q2 = config->gains.q_speed;
    const float r = sal_or_default(config->gains.r, 1.0f);
    if (q1 > 0.0f || q2 > 0.0f) {
        /* The Riccati equation gives b·k2 = sqrt(a² + c) - a, here with no cancellation. */
        lq->k1 = sal_root(q1 / r);
        const float c = b * b * (q2 / r) + 2.0f * b * lq->k1;
        lq->k2 = c / (b * (sal_root(a * a + c) + a));
    } else {
        /* Critically damped. */
        const float rate = 0.5f * sal_motion_bandwidth(&config->motion);
        lq->k2 = rate / b;
        lq->k1 = config->speed_only ? 0.0f : 0.25f * rate * lq->k2;
    }
}

static bool tune_sliding(sal_lq_tuning *tuning, const sal_lq_config *config, float torque_constant)
{
    const sal_motion_config *motion = &config->motion;
    const sal_lq_gains *gains = &config->gains;
    const float gamma3 = sal_or_default(gains->gamma3, motion->torque_limit);
    const float layer = sal_or_default(
        gains->layer, 2.0f * gamma3 / (motion->inertia * sal_motion_bandwidth(motion)));
    tuning->gamma_position = config->speed_only ? 0.0f : gains->gamma1;
    tuning->gamma_speed = gains->gamma1;
    tuning->gamma_nominal = gains->gamma2 / torque_constant;
    tuning->gamma3 = gamma3;
    tuning->per_layer = 1.0f / layer;
    tuning->speed_per_torque = motion->sample_time / motion->inertia;
    /* γ1 and γ2 may raise the crossover to 0.5 / sample_time, short of chattering. */
    tuning->gamma_max =
        sal_max(gamma3, layer * (0.5f / tuning->speed_per_torque - tuning->speed_gain));
    return sal_is_positive(layer) && sal_is_sane(tuning->gamma_nominal) &&
           sal_is_sane(tuning->gamma_max) && sal_is_sane(tuning->per_layer) &&
           sal_is_positive(tuning->speed_per_torque) &&
           sal_is_sane(tuning->speed_per_torque * tuning->friction);
}

static sal_status tune(sal_lq *lq, const sal_lq_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_motion_config *motion = &config->motion;
    const sal_status status = sal_motion_check(motion);
    if (status != SAL_OK) {
        return status;
    }
    if (!gains_are_valid(&config->gains)) {
        return SAL_BAD_GAIN;
    }
    sal_lq_tuning *tuning = &lq->tuning;
    const float torque_constant = sal_or_default(config->gains.torque_constant, 1.0f);
    solve_gains(lq, config, torque_constant);
    tuning->speed_gain = torque_constant * lq->k2;
    tuning->inertia = motion->inertia;
    tuning->friction = motion->viscous_friction;
    if (!sal_is_positive(tuning->speed_gain) || (!config->speed_only && !sal_is_positive(lq->k1)) ||
        (!config->gains.plain && !tune_sliding(tuning, config, torque_constant))) {
        return SAL_BAD_GAIN;
    }
    lq->bandwidth = (tuning->speed_gain + tuning->gamma3 * tuning->per_layer) / motion->inertia;
    return sal_motion_tune(&tuning->motion, motion, lq->bandwidth, lq->k1 / lq->k2,
                           motion->torque_limit / motion->inertia,
                           motion->torque_limit / tuning->speed_gain);
}

sal_status sal_lq_init(sal_lq *lq, const sal_lq_config *config)
{
    if (lq == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(lq, sizeof *lq);
    const sal_status status = tune(lq, config);
    if (status != SAL_OK) {
        sal_zero(lq, sizeof *lq);
    }
    return status;
}

void sal_lq_reset(sal_lq *lq)
{
    lq->torque = 0.0f;
    lq->sliding = 0.0f;
    lq->share = 0.0f;
    lq->running = false;
    sal_motion_forget(&lq->inputs, &lq->fade);
}

/* Kt·u0. */
SAL_INLINE float nominal_torque(const sal_lq *lq)
{
    return lq->tuning.speed_gain *
           (lq->inputs.speed_error + sal_motion_approach(&lq->tuning.motion, &lq->inputs));
}

SAL_INLINE float feedforward(const sal_lq *lq)
{
    return lq->inputs.torque + lq->tuning.inertia * lq->inputs.acceleration +
           lq->tuning.friction * lq->inputs.speed;
}

SAL_INLINE float sliding_gain(const sal_lq *lq, float nominal)
{
    const sal_lq_tuning *tuning = &lq->tuning;
    const float gamma = tuning->gamma3 +
                        tuning->gamma_position * sal_abs(lq->inputs.position_error) +
                        tuning->gamma_speed * sal_abs(lq->inputs.speed_error) +
                        tuning->gamma_nominal * sal_abs(nominal);
    return sal_min(gamma, tuning->gamma_max);
}

/* The state is share = -s/φ. It gathers the speed that the shaft failed to gain from the torque
 * applied without the sliding part, and so stays small at any speed. Keeping it within the layer
 * is the same as moving z along. */
float sal_lq_step(sal_lq *lq, const sal_motion_setpoint *setpoint, const sal_motion_state *state)
{
    const sal_lq_tuning *tuning = &lq->tuning;
    const float net_torque =
        lq->torque - lq->sliding - lq->inputs.torque - tuning->friction * lq->speed;
    const float speed = state->speed;
    if (!sal_motion_read(&lq->inputs, setpoint, state)) {
        lq->running = false;
        lq->torque = 0.0f;
        return 0.0f;
    }
    const float nominal = nominal_torque(lq);
    const float gamma = sliding_gain(lq, nominal);
    const float unaided = nominal + feedforward(lq);
    float share = lq->share;
    if (lq->running) {
        const float shortfall = tuning->speed_per_torque * net_torque - (speed - lq->speed);
        share = sal_within(share + tuning->per_layer * shortfall, 1.0f);
    }
    lq->running = true;
    lq->speed = speed;
    lq->share = share;
    lq->sliding = gamma * share;
    const float limited = sal_within(unaided + lq->sliding, tuning->motion.torque_limit);
    lq->torque = sal_motion_output(&lq->fade, &tuning->motion, limited);
    return lq->torque;
}

void sal_lq_track(sal_lq *lq, float applied)
{
    lq->torque = sal_sane_or(applied, lq->torque);
}

/* Gives the sliding part as much of `load` as it can carry, and fades from `torque`. */
static void carry_on(sal_lq *lq, float load, float torque)
{
    const float nominal = nominal_torque(lq);
    const float gamma = sliding_gain(lq, nominal);
    lq->sliding = sal_within(load, gamma);
    lq->share = sal_is_positive(gamma) ? lq->sliding / gamma : 0.0f;
    sal_motion_fade_from(&lq->fade, &lq->tuning.motion, torque,
                         nominal + feedforward(lq) + lq->sliding);
}

void sal_lq_take_over(sal_lq *lq, const sal_motion_setpoint *setpoint,
                      const sal_motion_state *state, float torque)
{
    sal_lq_reset(lq);
    (void)sal_motion_read(&lq->inputs, setpoint, state);
    lq->torque = sal_within(sal_sane_or(torque, 0.0f), lq->tuning.motion.torque_limit);
    carry_on(lq, sal_motion_load(lq->torque - feedforward(lq), nominal_torque(lq)), lq->torque);
}

void sal_lq_retune(sal_lq *lq, const sal_lq *tuned)
{
    const sal_motion_tuning *motion = &lq->tuning.motion;
    const float wanted = nominal_torque(lq) + feedforward(lq) + lq->sliding;
    const float before =
        sal_motion_output(&lq->fade, motion, sal_within(wanted, motion->torque_limit));
    sal_copy(&lq->tuning, &tuned->tuning, sizeof lq->tuning);
    lq->k1 = tuned->k1;
    lq->k2 = tuned->k2;
    lq->bandwidth = tuned->bandwidth;
    carry_on(lq, lq->sliding, before);
}

static sal_status design(sal_lq_fixed_coeffs *coeffs, const sal_lq_config *config,
                         const sal_base *base)
{
    sal_lq lq;
    const sal_lq_tuning *tuning = &lq.tuning;
    sal_status status = sal_lq_init(&lq, config);
    if (status == SAL_OK) {
        status = sal_motion_design(&coeffs->motion, &tuning->motion, base);
    }
    if (status != SAL_OK) {
        return status;
    }
    const float per_unit = base->speed / base->torque;
    const float inertia = tuning->inertia / config->motion.sample_time;
    const float share_per_speed = 0.5f * tuning->per_layer * base->speed; /* 2^30 is the layer. */
    const float share_per_torque = share_per_speed * tuning->speed_per_torque / per_unit;
    coeffs->gamma3 = sal_q31_from_float(tuning->gamma3, base->torque);
    coeffs->gamma_max = sal_q31_from_float(tuning->gamma_max, base->torque);
    const bool fits =
        sal_fits(tuning->gamma3, base->torque) &&
        sal_motion_weigh(&coeffs->torque, tuning->speed_gain * per_unit, inertia * per_unit,
                         tuning->friction * per_unit, 0.0f) &&
        sal_motion_weigh(&coeffs->gamma,
                         tuning->gamma_position * SAL_POSITION_ERROR_BASE / base->torque,
                         tuning->gamma_speed * per_unit,
                         tuning->gamma_nominal * tuning->speed_gain * per_unit, 0.0f) &&
        sal_motion_weigh(&coeffs->surface, share_per_speed, share_per_torque,
                         share_per_torque * tuning->friction * per_unit, 0.0f) &&
        coeffs->torque.mantissa[0] >= SAL_LEAST_WEIGHT &&
        (config->gains.plain || coeffs->surface.mantissa[1] >= SAL_LEAST_WEIGHT);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_lq_fixed_design(sal_lq_fixed_coeffs *coeffs, const sal_lq_config *config,
                               const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = design(coeffs, config, base);
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
