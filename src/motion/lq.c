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
    tuning->gamma_position = config->speed_only ? 0.0f : gains->gamma1 * SAL_TWO_PI;
    tuning->gamma_speed = gains->gamma1;
    tuning->gamma_nominal = gains->gamma2 * tuning->speed_gain / torque_constant;
    tuning->gamma3 = gamma3;
    tuning->per_layer = 1.0f / layer;
    tuning->share_per_torque = motion->sample_time / motion->inertia * tuning->per_layer;
    /* γ1 and γ2 may raise the crossover to 0.5 / sample_time, short of chattering. */
    tuning->gamma_max = sal_max(
        gamma3, layer * (0.5f * motion->inertia / motion->sample_time - tuning->speed_gain));
    return sal_is_positive(layer) && sal_is_sane(tuning->gamma_nominal) &&
           sal_is_sane(tuning->gamma_max) && sal_is_sane(tuning->per_layer) &&
           sal_is_positive(tuning->share_per_torque);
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
    lq->next_share = 0.0f;
    lq->share_per_speed = 0.0f;
    lq->fade = 0.0f;
    sal_motion_forget(&lq->inputs);
}

typedef struct {
    float nominal; /* Kt·u0 */
    float feedforward;
    float gamma; /* γ1·|x| + γ2·|u0| + γ3 */
} law_terms;

SAL_INLINE void evaluate(const sal_lq *lq, law_terms *terms)
{
    const sal_lq_tuning *tuning = &lq->tuning;
    const sal_motion_inputs *inputs = &lq->inputs;
    const float turns = sal_motion_turns(inputs->position_error);
    const float speed_error = inputs->wanted_speed - inputs->speed;
    const float error = speed_error + sal_motion_approach(&tuning->motion, turns); /* u0 / k2 */
    terms->nominal = tuning->speed_gain * error;
    terms->feedforward = inputs->torque + tuning->inertia * inputs->acceleration +
                         tuning->friction * inputs->wanted_speed;
    const float gamma = tuning->gamma3 + tuning->gamma_position * sal_abs(turns) +
                        tuning->gamma_speed * sal_abs(speed_error) +
                        tuning->gamma_nominal * sal_abs(error);
    terms->gamma = sal_min(gamma, tuning->gamma_max);
}

/* The state is share = -s/φ, which stays small at any speed. Each sample adds the speed that the
 * torque without its sliding part should bring, and the next takes off the speed that came. Keeping
 * the share within the layer is the same as moving z along. */
SAL_INLINE void predict(sal_lq *lq, float share)
{
    const sal_lq_tuning *tuning = &lq->tuning;
    const float net_torque =
        lq->torque - lq->sliding - lq->inputs.torque - tuning->friction * lq->inputs.speed;
    lq->next_share = share + tuning->share_per_torque * net_torque;
    lq->share_per_speed = tuning->per_layer;
}

/* With no speed to compare with, the next step keeps the share. */
static void keep_share(sal_lq *lq, float share)
{
    lq->next_share = share;
    lq->share_per_speed = 0.0f;
}

float sal_lq_step(sal_lq *lq, const sal_motion_setpoint *setpoint, const sal_motion_state *state)
{
    const float speed_gained = state->speed - lq->inputs.speed;
    law_terms terms;
    sal_motion_read(&lq->inputs, setpoint, state);
    evaluate(lq, &terms);
    const float share = sal_within(lq->next_share - lq->share_per_speed * speed_gained, 1.0f);
    const float sliding = terms.gamma * share;
    float torque = terms.nominal + terms.feedforward + sliding +
                   sal_motion_fading(&lq->fade, &lq->tuning.motion);
    if (sal_motion_limit(&torque, &lq->tuning.motion) == SAL_TORQUE_INSANE) {
        sal_motion_forget(&lq->inputs);
        lq->share_per_speed = 0.0f;
        lq->torque = 0.0f;
        return 0.0f;
    }
    lq->sliding = sliding;
    lq->torque = torque;
    predict(lq, share);
    return torque;
}

void sal_lq_track(sal_lq *lq, float applied)
{
    if (sal_is_sane(applied)) {
        lq->next_share += lq->tuning.share_per_torque * (applied - lq->torque);
        lq->torque = applied;
    }
}

/* Gives the sliding part as much of `load` as it can carry, and fades from `torque`. Returns the
 * share. */
static float carry_on(sal_lq *lq, const law_terms *terms, float load, float torque)
{
    const bool slides = sal_is_positive(terms->gamma);
    lq->sliding = slides ? sal_within(load, terms->gamma) : 0.0f;
    lq->fade = sal_motion_fade(&lq->tuning.motion, torque,
                               terms->nominal + terms->feedforward + lq->sliding);
    return slides ? lq->sliding / terms->gamma : 0.0f;
}

void sal_lq_take_over(sal_lq *lq, const sal_motion_setpoint *setpoint,
                      const sal_motion_state *state, float torque)
{
    law_terms terms;
    sal_motion_read_checked(&lq->inputs, setpoint, state);
    evaluate(lq, &terms);
    lq->torque = sal_within(sal_sane_or(torque, 0.0f), lq->tuning.motion.torque_limit);
    const float load = sal_motion_load(lq->torque - terms.feedforward, terms.nominal);
    keep_share(lq, carry_on(lq, &terms, load, lq->torque));
}

void sal_lq_retune(sal_lq *lq, const sal_lq *tuned)
{
    law_terms terms;
    evaluate(lq, &terms);
    const float wanted = terms.nominal + terms.feedforward + lq->sliding + lq->fade;
    const float before = sal_within(wanted, lq->tuning.motion.torque_limit);
    sal_copy(&lq->tuning, &tuned->tuning, sizeof lq->tuning);
    lq->k1 = tuned->k1;
    lq->k2 = tuned->k2;
    lq->bandwidth = tuned->bandwidth;
    evaluate(lq, &terms);
    const float share = carry_on(lq, &terms, lq->sliding, before);
    if (lq->share_per_speed > 0.0f) {
        predict(lq, share);
    } else {
        keep_share(lq, share);
    }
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
    const float share_per_speed = 0.125f * tuning->per_layer * base->speed; /* 2^28 is the layer. */
    const float share_per_torque = 0.125f * tuning->share_per_torque * base->torque;
    coeffs->gamma3 = sal_q31_from_float(tuning->gamma3, base->torque);
    coeffs->gamma_max = sal_q31_from_float(tuning->gamma_max, base->torque);
    const bool fits =
        sal_fits(tuning->gamma3, base->torque) &&
        sal_motion_weigh(&coeffs->torque, 4.0f * tuning->speed_gain * per_unit, inertia * per_unit,
                         tuning->friction * per_unit, 0.0f) &&
        sal_motion_weigh(
            &coeffs->gamma, tuning->gamma_position * SAL_POSITION_ERROR_BASE / base->torque,
            2.0f * tuning->gamma_speed * per_unit, 4.0f * tuning->gamma_nominal * per_unit, 0.0f) &&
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
