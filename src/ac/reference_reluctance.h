/* Current references for a reluctance machine, in closed form. The unit current is the limit. In
 * terms of x = d² and the product P = d·q, the voltage limit is x + k·P²/x + 2·tilt·δ·P <= room. */
#ifndef SALIENT_SRC_AC_REFERENCE_RELUCTANCE_H
#define SALIENT_SRC_AC_REFERENCE_RELUCTANCE_H

#include "reference_output.h"

/* The part of the strategy for a torque. Along each, id is constant or the angle is. */
SAL_INLINE const sal_reference_segment *find_segment(const sal_reference_reluctance *reluctance,
                                                     float torque)
{
    const uint32_t bits = sal_float_bits(torque);
    const sal_reference_segment *segment = reluctance->path;
    if (bits >= segment[2].start) {
        segment += 2;
    }
    return bits >= segment[1].start ? segment + 1 : segment;
}

/* Adds what is left of the distance from the former strategy, if the current limit allows. */
SAL_INLINE float glide(sal_reference *reference, float x, float product_squared)
{
    const float between = x + reference->glide;
    reference->glide *= reference->settings.reluctance.glide_decay;
    return between * between + product_squared < between ? between : x;
}

/* The product where the voltage limit meets the current limit. On that circle, at twice the
 * current's angle, the voltage limit is the line half_gap·cos + cross·sin = excess. */
SAL_INLINE float reluctance_corner(float half_gap, float cross, float excess, float *x)
{
    const float norm = TINY + half_gap * half_gap + cross * cross;
    const float chord = sal_root(sal_abs(norm - excess * excess));
    const float sine = sal_abs(cross * excess + half_gap * chord) / norm;
    /* Rounded up, since a smaller x would pass the current limit. */
    *x = 0.5f - 0.5f * sal_root(sal_abs(0.9999996f - sine * sine));
    return 0.5f * sine;
}

SAL_INLINE void solve_reluctance(sal_reference *reference, float torque, float speed,
                                 float voltage_squared, float sign, sal_reference_output *output)
{
    const sal_reference_settings *settings = &reference->settings;
    const sal_reference_model *model = &settings->model;
    const float resistance = settings->resistance;
    const float reactance = speed * settings->reactance;
    /* The last term bounds the room at standstill. */
    const float impedance_squared =
        resistance * resistance + reactance * reactance + 1e-7f * voltage_squared;
    const float per_impedance = reactance / impedance_squared;
    const float gap = reactance * per_impedance * model->squares_apart;
    const float k = 1.0f - gap;
    const float cross = resistance * per_impedance * model->saliency;
    const float half_room = voltage_squared / impedance_squared;

    /* The voltage allows x within middle ± half_width. That meets the current limit's span if it
     * reaches MTPA, where x = P, or ends inside. */
    float product = torque * model->per_torque;
    const float product_squared = product * product;
    const float middle = half_room - cross * product;
    const float spread = middle * sal_abs(middle) - k * product_squared;
    const float half_width = sal_root(sal_abs(spread));
    const float highest = middle + half_width;
    float x;
    sal_reference_mode mode = SAL_REFERENCE_MODE_WEAKENING;
    reference->last_torque = torque;

    if (spread > 0.0f && (highest >= product || highest * highest + product_squared <= highest)) {
        const sal_reference_segment *segment = find_segment(&settings->reluctance, torque);
        x = glide(reference, segment->constant + segment->slope * product, product_squared);
        if (x > highest) {
            x = highest;
            free_allowance(reference);
        } else if (x * highest < k * product_squared) {
            x = k * product_squared / highest;
            free_allowance(reference);
        } else {
            mode = segment->mode;
            cap_allowance(reference);
        }
    } else {
        free_allowance(reference);
        const float slope = sal_root(k);
        float most = half_room / (slope + cross);
        x = most * slope;
        if (!SAL_UNLIKELY(most + most * k <= slope)) {
            most = reluctance_corner(0.5f * gap, cross, half_room + half_room - k - 0.5f * gap, &x);
        } else {
            mode = SAL_REFERENCE_MODE_MTPV;
        }
        const float most_torque = most * model->torque_unit;
        if (!SAL_UNLIKELY(most_torque >= torque)) {
            torque = sal_settle_float(most_torque);
            product = most;
        }
    }
    const float d = sal_root(x);
    hand_over(output, d * model->unit, product / (d + TINY) * model->unit, torque, sign, mode);
}

#endif
