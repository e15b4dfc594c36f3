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
    /* Adding and taking away x ends the decay once it no longer counts. */
    reference->glide = (between - x) * reference->settings.reluctance.glide_decay;
    return between * between + product_squared < between ? between : x;
}

/* The product where the voltage limit meets the current limit. On that circle, at twice the
 * current's angle, the voltage limit is the line half_gap·cos + cross·sin = excess. */
SAL_INLINE float reluctance_corner(float half_gap, float cross, float excess, float *x)
{
    const float norm = half_gap * half_gap + cross * cross + TINY;
    const float chord = sal_root(sal_abs(norm - excess * excess));
    const float sine = sal_abs(cross * excess + half_gap * chord) / norm;
    *x = 0.5f - 0.5f * sal_root(sal_abs(1.0f - sine * sine));
    return 0.5f * sine;
}

SAL_OUT_OF_LINE void solve_reluctance(sal_reference *reference, uint32_t sign,
                                      sal_reference_output *output, float torque, float speed,
                                      float voltage_squared)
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
    const float room = voltage_squared / impedance_squared;

    /* The voltage allows x within middle ± half_width. That meets the current limit's span if it
     * reaches MTPA, where x = P, or ends inside. */
    float product = torque * model->per_torque;
    const float product_squared = product * product;
    const float middle = 0.5f * room - cross * product;
    const float spread = middle * sal_abs(middle) - k * product_squared;
    const float half_width = sal_root(sal_abs(spread));
    const float highest = middle + half_width;
    float x;
    sal_reference_mode mode = SAL_REFERENCE_MODE_WEAKENING;
    reference->last_torque = torque;
    free_allowance(reference);

    if (spread > 0.0f && (highest >= product || highest * highest + product_squared <= highest)) {
        const sal_reference_segment *segment = find_segment(&settings->reluctance, torque);
        x = glide(reference, segment->constant + segment->slope * product, product_squared);
        if (x > highest) {
            x = highest;
        } else if (x * highest < k * product_squared) {
            x = middle - half_width;
        } else {
            mode = segment->mode;
            cap_allowance(reference);
        }
    } else {
        const float slope = sal_root(k);
        float most = 0.5f * room / (slope + cross);
        x = most * slope;
        if (most + most * k > slope) {
            most = reluctance_corner(0.5f * gap, cross, room - 1.0f + 0.5f * gap, &x);
        } else {
            mode = SAL_REFERENCE_MODE_MTPV;
        }
        const float most_torque = most * model->torque_unit;
        if (most_torque < torque) {
            torque = most_torque;
            product = most;
        }
    }
    const float d = sal_root(sal_abs(x));
    hand_over(output, d * model->unit, product / (d + TINY) * model->unit, torque, sign, mode);
}

#endif
