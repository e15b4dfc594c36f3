#include <salient/motion/lq.h>

#include "law_fixed.h"

/* The share -s/φ at the edge of the layer. */
#define WHOLE_SHARE INT32_C(0x40000000)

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
    sal_motion_fixed_forget(&lq->inputs, &lq->fade);
}

/* u0 / k2. */
SAL_INLINE sal_q31 nominal_error(const sal_lq_fixed *lq)
{
    return sal_q31_add(lq->inputs.speed_error,
                       sal_motion_fixed_approach(&lq->coeffs.motion, &lq->inputs));
}

/* Kt·u0 and the feed-forward. */
SAL_INLINE int64_t unaided_torque(const sal_lq_fixed *lq, sal_q31 error)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.torque;
    const int64_t sum = sal_weighted(weights, 0, error) +
                        sal_weighted(weights, 1, lq->inputs.acceleration) +
                        sal_weighted(weights, 2, lq->inputs.speed);
    return (int64_t)sal_weighted_result(weights, sum) + lq->inputs.torque;
}

SAL_INLINE sal_q31 sliding_gain(const sal_lq_fixed *lq, sal_q31 error)
{
    const sal_lq_fixed_coeffs *coeffs = &lq->coeffs;
    const int64_t sum = sal_weighted(&coeffs->gamma, 0, sal_size_fixed(lq->inputs.position_error)) +
                        sal_weighted(&coeffs->gamma, 1, sal_size_fixed(lq->inputs.speed_error)) +
                        sal_weighted(&coeffs->gamma, 2, sal_size_fixed(error));
    return coeffs->gamma3 + sal_min_fixed(sal_weighted_result(&coeffs->gamma, sum),
                                          coeffs->gamma_max - coeffs->gamma3);
}

/* Adds the speed that the shaft failed to gain, as in sal_lq_step(). */
SAL_INLINE int32_t next_share(const sal_lq_fixed *lq, sal_q31 speed)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.surface;
    const int64_t expected =
        sal_weighted(weights, 0, lq->speed) + sal_weighted(weights, 1, lq->torque);
    const int64_t found = sal_weighted(weights, 0, speed) + sal_weighted(weights, 1, lq->sliding) +
                          sal_weighted(weights, 1, lq->inputs.torque) +
                          sal_weighted(weights, 2, lq->speed);
    return sal_within_fixed(sal_q31_add(lq->share, sal_weighted_result(weights, expected - found)),
                            WHOLE_SHARE);
}

sal_q31 sal_lq_fixed_step(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                          const sal_motion_fixed_state *state)
{
    const sal_motion_fixed_coeffs *motion = &lq->coeffs.motion;
    if (lq->running) {
        lq->share = next_share(lq, state->speed);
    }
    lq->running = true;
    lq->speed = state->speed;
    sal_motion_fixed_read(&lq->inputs, setpoint, state);
    const sal_q31 error = nominal_error(lq);
    lq->sliding = (sal_q31)(((int64_t)sliding_gain(lq, error) * lq->share) >> 30);
    const sal_q31 limited =
        sal_wide_within(unaided_torque(lq, error) + lq->sliding, motion->torque_limit);
    lq->torque = sal_motion_fixed_output(&lq->fade, motion, limited);
    return lq->torque;
}

void sal_lq_fixed_track(sal_lq_fixed *lq, sal_q31 applied)
{
    lq->torque = applied;
}

static sal_q31 limited_torque(const sal_lq_fixed *lq)
{
    return sal_wide_within(unaided_torque(lq, nominal_error(lq)) + lq->sliding,
                           lq->coeffs.motion.torque_limit);
}

/* Gives the sliding part as much of `load` as it can carry, and fades from `torque`. */
static void carry_on(sal_lq_fixed *lq, sal_q31 load, sal_q31 torque)
{
    const sal_q31 gamma = sliding_gain(lq, nominal_error(lq));
    lq->sliding = sal_within_fixed(load, gamma);
    lq->share = gamma > 0 ? (int32_t)((int64_t)lq->sliding * WHOLE_SHARE / gamma) : 0;
    sal_motion_fixed_fade_from(&lq->fade, &lq->coeffs.motion, torque, limited_torque(lq));
}

void sal_lq_fixed_take_over(sal_lq_fixed *lq, const sal_motion_fixed_setpoint *setpoint,
                            const sal_motion_fixed_state *state, sal_q31 torque)
{
    const sal_motion_fixed_weights *weights = &lq->coeffs.torque;
    sal_lq_fixed_reset(lq);
    sal_motion_fixed_read(&lq->inputs, setpoint, state);
    lq->torque = sal_within_fixed(torque, lq->coeffs.motion.torque_limit);
    const sal_q31 rest = sal_q31_saturate(lq->torque - unaided_torque(lq, 0));
    const sal_q31 nominal =
        sal_weighted_result(weights, sal_weighted(weights, 0, nominal_error(lq)));
    carry_on(lq, sal_motion_fixed_load(rest, nominal), lq->torque);
}

void sal_lq_fixed_retune(sal_lq_fixed *lq, const sal_lq_fixed *tuned)
{
    const sal_q31 before =
        sal_motion_fixed_output(&lq->fade, &lq->coeffs.motion, limited_torque(lq));
    sal_copy(&lq->coeffs, &tuned->coeffs, sizeof lq->coeffs);
    carry_on(lq, lq->sliding, before);
}
