#include <salient/ac/ripple.h>
#include <salient/core/trig.h>

#include "../core/gain.h"
#include "../core/intrinsics.h"
#include "../core/memory.h"
#include "flux_fixed.h"

#define COUNTS_PER_Q15_RADIAN INT32_C(20861)

/* Whether ±limit holds each of the four. */
static bool all_within(sal_q31 limit, sal_q31 a, sal_q31 b, sal_q31 c, sal_q31 d)
{
    return sal_abs_fixed(a) <= limit && sal_abs_fixed(b) <= limit && sal_abs_fixed(c) <= limit &&
           sal_abs_fixed(d) <= limit;
}

sal_status sal_ripple_fixed_init(sal_ripple_fixed *ripple, const sal_ripple_fixed_coeffs *coeffs)
{
    if (ripple == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(ripple, sizeof *ripple);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    /* These bounds keep the plain sums below from overflowing. */
    const sal_q31 eighth = INT32_C(0x10000000);
    const sal_q31 quarter = INT32_C(0x20000000);
    if (coeffs->current_limit <= 0 || coeffs->release <= 0 ||
        !all_within(eighth, coeffs->a, coeffs->b, coeffs->c, coeffs->saliency) ||
        !all_within(quarter, coeffs->vd_per_id, coeffs->vd_per_iq, coeffs->vq_per_swing,
                    coeffs->vq_per_slope) ||
        sal_abs_fixed(coeffs->magnet_flux) > eighth ||

        !sal_gain_is_valid(&coeffs->lead_per_speed) || !sal_gain_is_valid(&coeffs->voltage) ||
        !sal_gain_is_valid(&coeffs->resistance) || !sal_gain_is_valid(&coeffs->torque)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&ripple->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_ripple_fixed_reset(sal_ripple_fixed *ripple)
{
    ripple->share = 0;
}

/* grip / (grip² + damping²), as a gain from Q31 torque to Q15 current. */
static void invert(sal_gain *inverse, sal_q31 grip, sal_q31 damping)
{
    const uint32_t larger = (uint32_t)(sal_abs_fixed(grip) | sal_abs_fixed(damping));
    inverse->mantissa = 0;
    inverse->shift = 0;
    if (larger != 0) {
        /* The larger of the two gets 15 bits. */
        const unsigned spare = sal_leading_zeros(larger) - 1;
        const int32_t g = (int32_t)((uint32_t)grip << spare) >> 16;
        const int32_t d = (int32_t)((uint32_t)damping << spare) >> 16;
        inverse->mantissa = g * INT32_C(32768) / (((g * g) >> 14) + ((d * d) >> 14));
        inverse->shift = (uint16_t)(30 - spare);
    }
}

/* The largest share, up to the one given, at which need stays within room (below 2^15). */
static sal_q31 share_within(sal_q31 share, int32_t need, int32_t room)
{
    if (room < 0) {
        return 0;
    }
    if (need <= room || (int64_t)share * need <= (int64_t)room << 31) {
        return share;
    }
    return room * INT32_C(65536) / need * INT32_C(32768);
}

/* Rounds toward zero, so that the result stays within the room that the share was cut for. */
static sal_q15 part_of(int32_t value, sal_q31 share)
{
    const int32_t size = (int32_t)(((int64_t)sal_abs_fixed(value) * share) >> 31);
    return sal_q15_saturate(value < 0 ? -size : size);
}

/* The same steps as in float, where they are explained. */
void sal_ripple_fixed_step(sal_ripple_fixed *ripple, sal_angle electrical_angle, sal_q31 speed,
                           sal_q15 headroom, sal_dq_fixed *reference, sal_dq_fixed *voltage)
{
    const sal_ripple_fixed_coeffs *k = &ripple->coeffs;
    const sal_q15 id = reference->d;
    const sal_q15 iq = reference->q;

    const int32_t lead = sal_gain_apply(&k->lead_per_speed, speed); /* Radians, Q15. */
    const int32_t limit = k->current_limit;
    const uint32_t current_squared = (uint32_t)((int32_t)id * id) + (uint32_t)((int32_t)iq * iq);
    if (sal_abs_fixed(lead) > INT16_MAX || current_squared >= (uint32_t)(limit * limit)) {
        ripple->share = 0;
        voltage->d = 0;
        voltage->q = 0;
        return;
    }

    sal_phasor_fixed slot;
    sal_sincos_fixed(electrical_angle * k->slots + (sal_angle)(lead * COUNTS_PER_Q15_RADIAN),
                     &slot);

    const sal_q31 b_iq = sal_times_q15(k->b, iq);
    const sal_q31 c_id = sal_times_q15(k->c, id);
    const sal_q31 sine_part = sal_times_q15(sal_times_q15(k->a, id), id) - sal_times_q15(b_iq, iq);
    const sal_q31 cosine_part = sal_times_q15(c_id, iq);

    const sal_q31 surplus = sal_dot_q15(sine_part, slot.sine, -cosine_part, slot.cosine);
    const sal_q31 surplus_slope = sal_dot_q15(sine_part, slot.cosine, cosine_part, slot.sine);
    const sal_q31 swing = sal_dot_q15(c_id, slot.cosine, 2 * b_iq, slot.sine);
    const sal_q31 grip = k->magnet_flux + sal_times_q15(k->saliency, id) - swing;
    const sal_q31 grip_slope = sal_dot_q15(c_id, slot.sine, -2 * b_iq, slot.cosine);
    sal_gain inverse_grip;
    invert(&inverse_grip, grip, 2 * b_iq);
    const sal_q15 cut = sal_q15_saturate(sal_gain_apply(&inverse_grip, surplus));
    const sal_q15 cut_slope = sal_q15_saturate(
        sal_gain_apply(&inverse_grip, surplus_slope - sal_times_q15(grip_slope, cut)));
    const int32_t cut_now = cut - ((lead * cut_slope + INT32_C(0x4000)) >> 15);

    const sal_q31 flux_d = sal_dot_q15(sal_times_q15(k->vd_per_id, id), slot.sine,
                                       -sal_times_q15(k->vd_per_iq, iq), slot.cosine);
    const sal_q31 flux_q =
        -sal_times_q15(k->vq_per_slope, cut_slope) - sal_q31_multiply(k->vq_per_swing, swing);
    const int32_t vd = sal_gain_apply(&k->voltage, sal_q31_multiply(flux_d, speed));
    const int32_t vq =
        sal_q31_subtract(sal_gain_apply(&k->voltage, sal_q31_multiply(flux_q, speed)),
                         sal_gain_apply(&k->resistance, cut));

    const int32_t room = (limit * limit - (int32_t)current_squared) / (2 * limit);
    const int32_t lead_squared = (lead * lead) >> 15;
    const sal_q31 full = INT32_MAX - 2 * lead_squared * lead_squared;
    sal_q31 share = ripple->share + sal_q31_multiply(k->release, full - ripple->share);
    share = share_within(share, sal_q31_add(sal_abs_fixed(vd), sal_abs_fixed(vq)), headroom);
    share = share_within(share, sal_abs_fixed(cut_now), room);

    ripple->share = share;
    reference->q = sal_q15_subtract(iq, part_of(cut_now, share));
    voltage->d = part_of(vd, share);
    voltage->q = part_of(vq, share);
}

sal_q31 sal_ripple_fixed_torque(const sal_ripple_fixed *ripple, const sal_dq_fixed *current,
                                sal_angle electrical_angle)
{
    const sal_ripple_fixed_coeffs *k = &ripple->coeffs;
    sal_phasor_fixed slot;
    sal_sincos_fixed(electrical_angle * k->slots, &slot);
    const sal_q15 id = current->d;
    const sal_q15 iq = current->q;
    const sal_q31 flux =
        k->magnet_flux + sal_times_q15(k->saliency - sal_times_q15(k->c, slot.cosine), id);
    const sal_q31 sine_part =
        sal_dot_q15(sal_times_q15(k->a, id), id, -sal_times_q15(k->b, iq), iq);
    return sal_gain_apply(&k->torque, sal_dot_q15(flux, iq, sine_part, slot.sine));
}

void sal_ripple_fixed_retune(sal_ripple_fixed *ripple, const sal_ripple_fixed *tuned)
{
    sal_copy(&ripple->coeffs, &tuned->coeffs, sizeof ripple->coeffs);
}
