/* reference_reluctance.h in fixed point. It works on d rather than its square, which keeps small
 * currents exact, and the solution's torque is the product d·q. */
#ifndef SALIENT_SRC_AC_REFERENCE_RELUCTANCE_FIXED_H
#define SALIENT_SRC_AC_REFERENCE_RELUCTANCE_FIXED_H

#include <salient/ac/reference.h>

#include "reference_q24.h"

/* The strategy's d for a product. */
static q24 follow_path(const sal_reference_fixed_coeffs *coeffs, q24 product,
                       sal_reference_mode *mode)
{
    const q48 rated = square(coeffs->rated_d);
    const q48 steep = wide(coeffs->least_slope, product);
    const q48 flat = wide(coeffs->most_slope, product);
    if (steep >= rated) {
        *mode = coeffs->steep_mode;
        return root(steep);
    }
    *mode = SAL_REFERENCE_MODE_CCIAC;
    if (flat >= rated) {
        return coeffs->rated_d;
    }
    if (flat < square(coeffs->least_d)) {
        return coeffs->least_d;
    }
    *mode = SAL_REFERENCE_MODE_MTPA;
    return root(flat);
}

static q24 glide(sal_reference_fixed *reference, q24 d, q24 product)
{
    if (reference->glide == 0) {
        return d;
    }
    const q24 between = d + reference->glide;
    const q24 size = sal_abs_fixed(reference->glide);
    const q24 left = size - 1 - (q24)(wide(size, reference->coeffs.feedback_gain) >> 29);
    reference->glide = reference->glide < 0 ? -left : left;
    const q24 x = times(between, between);
    return between > 0 && square(x) + square(product) < wide(x, ONE) ? between : d;
}

/* Leaves the product and the d where the voltage limit meets the current limit. */
static void reluctance_corner(q24 half_gap, q24 cross, q24 excess, solution *corner)
{
    const q24 norm = root(square(half_gap) + square(cross));
    const q24 chord = root(square(half_gap) + square(cross) - square(excess));
    const q24 sine = quotient(wide(cross, excess) + wide(half_gap, chord), norm);
    corner->torque = sal_clamp_fixed(quotient(wide(sine, ONE / 2), norm), 0, ONE / 2);
    const q24 cosine = quotient(wide(cross, chord) - wide(half_gap, excess), norm);
    const q24 q = root(wide(ONE / 2 + quotient(wide(cosine, ONE / 2), norm), ONE));
    corner->d = quotient(wide(corner->torque, ONE), q);
}

static void solve_reluctance(sal_reference_fixed *reference, const operating_point *at,
                             solution *point)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const q24 product = point->torque;
    point->d = glide(reference, follow_path(coeffs, product, &point->mode), product);
    point->q = quotient(wide(product, ONE), point->d);

    const q24 q_reactance = times(at->sine, ONE - coeffs->saliency);
    const q48 k = square(at->cosine) + square(q_reactance);
    const q24 cross = times(times(at->sine, at->cosine), coeffs->saliency);
    const q48 room = square(at->voltage);
    const q48 size = room - 2 * wide(cross, product);
    if (square(point->d) + wide(narrow(k), times(point->q, point->q)) <= size) {
        return;
    }

    const q24 slope = root(k);
    solution most;
    most.torque = quotient(room, 2 * (slope + cross));
    most.d = root(wide(most.torque, slope));
    most.mode = SAL_REFERENCE_MODE_MTPV;
    if (wide(most.torque, ONE + narrow(k)) > wide(slope, ONE)) {
        const q24 half_gap = (ONE - narrow(k)) / 2;
        const q24 excess = narrow(room) - ONE + half_gap;
        most.mode = SAL_REFERENCE_MODE_WEAKENING;
        if (cross > excess) {
            reluctance_corner(half_gap, cross, excess, &most);
        }
    }
    if (product >= most.torque) {
        point->torque = most.torque;
        point->d = most.d;
        point->mode = most.mode;
    } else {
        /* (d ± √k·q)² = size ± 2·√k·P. */
        const q24 sum = root(size + 2 * wide(slope, product));
        const q24 difference = root(size - 2 * wide(slope, product));
        point->d = 2 * point->d > sum ? (sum + difference) / 2 : (sum - difference) / 2;
        point->mode = SAL_REFERENCE_MODE_WEAKENING;
    }
    /* Near MTPV, d is sensitive to rounding. Do not let that pass the current limit. */
    point->q = sal_min_fixed(quotient(wide(point->torque, ONE), point->d),
                             root(square(ONE) - square(point->d)));
}

#endif
