#include <salient/motion/lq.h>

#include "law_fixed.h"

/* The share -s/φ at the edge of the layer. */
#define WHOLE_SHARE INT32_C(0x10000000)

sal_status sal_lq_fixed_init(sal_lq_fixed *lq, const sal_lq_fixed_coeffs *coeffs)
{
    if (lq == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(lq, sizeof *lq);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_motion_fixed_is_valid(&coeffs->motion) || !sal_weights_are_valid(&coeffs->torque) ||
        !sal_weights_are_valid(&coeffs->gamma) || !sal_weights_are_valid(&coeffs->surface) ||
        coeffs->gamma3 < 0 || coeffs->gamma_max < coeffs->gamma3) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&lq->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_lq_fixed_reset(sal_lq_fixed *lq)
{
    lq->torque = 0;
    lq->sliding = 0;
    lq->share = 0;
    lq->running = false;
    lq->fade = 0;
    sal_motion_fixed_forget(&lq->inputs);
}

/* Half the speed error, and a quarter of u0 / k2. At these scales neither can overflow. */
SAL_INLINE int32_t half_speed_error(const sal_lq_fixed *lq)
{
    return (lq->inputs.wanted_speed >> 1) - (lq->inputs.speed >> 1);
}

SAL_INLINE int32_t nominal_error(const sal_lq_fixed *lq)
{
    return (half_speed_error(lq) >> 1) +
           (sal_motion_fixed_approach(&lq->coeffs.motion, &lq->inputs) >> 2);
}

/* Kt·u0 and the feed-forward. */
SAL_INLINE int64_t unaided_torque(const sal_lq_fixed *lq, int32_t error)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.torque;
    const int64_t sum = sal_weighted(weights, 0, error) +
                        sal_weighted(weights, 1, lq->inputs.acceleration) +
                        sal_weighted(weights, 2, lq->inputs.wanted_speed);
    return (int64_t)sal_settle(sal_scaled(sum, weights->shift)) + lq->inputs.torque;
}

SAL_INLINE sal_q31 sliding_gain(const sal_lq_fixed *lq, int32_t error)
{
    const sal_lq_fixed_coeffs *coeffs = &lq->coeffs;
    const int64_t sum = sal_weighted(&coeffs->gamma, 0, sal_size_fixed(lq->inputs.position_error)) +
                        sal_weighted(&coeffs->gamma, 1, sal_size_fixed(half_speed_error(lq))) +
                        sal_weighted(&coeffs->gamma, 2, sal_size_fixed(error));
    return coeffs->gamma3 +
           sal_min_fixed(sal_scaled(sum, coeffs->gamma.shift), coeffs->gamma_max - coeffs->gamma3);
}

/* Adds the speed that the last torque, without its sliding part, failed to bring. */
SAL_INLINE int32_t next_share(const sal_lq_fixed *lq, sal_q31 speed)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.surface;
    const int64_t expected =
        sal_weighted(weights, 0, lq->inputs.speed) + sal_weighted(weights, 1, lq->torque);
    const int64_t found = sal_weighted(weights, 0, speed) + sal_weighted(weights, 1, lq->sliding) +
                          sal_weighted(weights, 1, lq->inputs.torque) +
                          sal_weighted(weights, 2, lq->inputs.speed);
    const int32_t change = sal_clamp_fixed(sal_settle(sal_scaled(expected - found, weights->shift)),
                                           -2 * WHOLE_SHARE, 2 * WHOLE_SHARE - 1);
    return sal_clamp_fixed(lq->share + change, -WHOLE_SHARE, WHOLE_SHARE - 1);
}

sal_q31 sal_lq_fixed_step(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                          const sal_motion_fixed_state *state)
{
    const sal_motion_fixed_coeffs *motion = &lq->coeffs.motion;
    if (SAL_UNLIKELY(!lq->running)) {
        lq->running = true;
    } else {
        lq->share = next_share(lq, state->speed);
    }
    sal_motion_fixed_read(&lq->inputs, setpoint, state);
    const int32_t error = nominal_error(lq);
    lq->sliding = (sal_q31)(((int64_t)sliding_gain(lq, error) * lq->share) >> 28);
    const int64_t wanted =
        unaided_torque(lq, error) + lq->sliding + sal_motion_fixed_fading(&lq->fade, motion);
    lq->torque = sal_wide_within(wanted, motion->torque_limit);
    return lq->torque;
}

void sal_lq_fixed_track(sal_lq_fixed *lq, sal_q31 applied)
{
    lq->torque = applied;
}

static int64_t wanted_torque(const sal_lq_fixed *lq)
{
    return unaided_torque(lq, nominal_error(lq)) + lq->sliding;
}

/* Gives the sliding part as much of `load` as it can carry, and fades from `torque`. */
static void carry_on(sal_lq_fixed *lq, sal_q31 load, sal_q31 torque)
{
    const sal_q31 gamma = sliding_gain(lq, nominal_error(lq));
    lq->sliding = sal_within_fixed(load, gamma);
    lq->share = gamma > 0 ? (int32_t)((int64_t)lq->sliding * WHOLE_SHARE / gamma) : 0;
    lq->fade = sal_motion_fixed_fade(&lq->coeffs.motion, torque, wanted_torque(lq));
}

void sal_lq_fixed_take_over(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                            const sal_motion_fixed_state *state, sal_q31 torque)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.torque;
    sal_motion_fixed_read(&lq->inputs, setpoint, state);
    lq->running = false;
    lq->torque = sal_within_fixed(torque, lq->coeffs.motion.torque_limit);
    const sal_q31 rest = sal_q31_saturate(lq->torque - unaided_torque(lq, 0));
    const sal_q31 nominal = sal_scaled(sal_weighted(weights, 0, nominal_error(lq)), weights->shift);
    carry_on(lq, sal_motion_fixed_load(rest, nominal), lq->torque);
}

void sal_lq_fixed_retune(sal_lq_fixed *lq, const sal_lq_fixed *tuned)
{
    const int64_t wanted = wanted_torque(lq) + (int64_t)lq->fade * SAL_FADE_STEP;
    const sal_q31 before = sal_wide_within(wanted, lq->coeffs.motion.torque_limit);
    sal_copy(&lq->coeffs, &tuned->coeffs, sizeof lq->coeffs);
    carry_on(lq, lq->sliding, before);
}
