/* reference_magnet.h in fixed point, where the steps are explained. The unit current is large
 * enough to keep every current and flux within 1, so the limit is a coefficient. */
#ifndef SALIENT_SRC_AC_REFERENCE_MAGNET_FIXED_H
#define SALIENT_SRC_AC_REFERENCE_MAGNET_FIXED_H

#include <salient/ac/reference.h>

#include "reference_q24.h"

typedef struct {
    q24 magnet;
    q24 saliency;
    q24 shift;
    q24 slope; /* √k, since k itself can pass the range. */
    q24 tilt;
    q24 centre_flux;
    q48 room;
} ellipse;

static q24 flux_at(const ellipse *e, q24 d)
{
    return e->magnet + times(e->saliency, d);
}

static q24 near_root(q24 a, q24 b, q48 c)
{
    const q48 spread = square(b) + wide(a, narrow(c));
    return quotient(c, sal_abs_fixed(b) + root(spread < 0 ? -spread : spread) + 1);
}

static q24 best_on_circle(const ellipse *e, q24 radius)
{
    const q24 pull = times(e->saliency, radius);
    const q24 half_flux = e->centre_flux / 2;
    return quotient(wide(pull, radius), half_flux + root(square(half_flux) + 2 * square(pull)));
}

static q24 mtpa_d(const ellipse *e, q24 torque)
{
    const q24 knee = e->magnet * 21 / 32;
    const q24 pull = times(e->saliency, torque);
    const q24 rest = root(wide(root(square(narrow(square(knee))) + square(pull)), ONE));
    const q24 rise = sal_max_fixed(rest - knee, 0);
    const q24 flux = e->magnet + rise;
    const q24 q = quotient(wide(torque, ONE), flux);
    /* rise/δ is the guess for d, which lies within ±q. */
    const q24 d = sal_min_fixed(quotient(wide(rise, ONE), sal_abs_fixed(e->saliency)), q);
    return quotient(wide(times(e->saliency, q), q) + 3 * wide(times(e->saliency, d), d),
                    narrow(wide(flux, ONE) + 3 * wide(rise, ONE)));
}

static q24 highest_q(const ellipse *e, q24 d)
{
    const q24 lean = quotient(wide(e->tilt, flux_at(e, d)), e->slope);
    const q24 height = root(square(lean) + e->room - square(d + e->shift)) - lean;
    return sal_max_fixed(quotient(wide(height, ONE), e->slope), 0);
}

static q24 mtpv_d(const ellipse *e)
{
    const q24 lean = times(e->tilt - e->tilt / 10, e->centre_flux);
    const q24 bend = e->slope + times(e->tilt, sal_abs_fixed(e->saliency));
    const q24 centre = quotient(wide(lean, ONE), bend);
    const q24 room = quotient(wide(narrow(e->room), e->slope), bend);
    const q24 x =
        best_on_circle(e, sal_max_fixed(root(square(centre) + wide(room, ONE)) - centre, 0));
    const q24 height = times(highest_q(e, x - e->shift), e->slope);
    return best_on_circle(e, root(square(x) + square(height))) - e->shift;
}

static q24 follow_curve(const ellipse *e, q24 x, q48 tall_torque, q48 size)
{
    /* The quadratic is multiplied through by the flux, since δ/ψ can pass the range. */
    const q24 flux = e->centre_flux + times(e->saliency, x);
    const q24 height = quotient(tall_torque, flux);
    const q48 slack = size - square(x);
    const q24 a = narrow(wide(flux, ONE) + 3 * wide(e->saliency, x));
    const q48 b = wide(x, flux) - wide(e->saliency, narrow(slack));
    const q24 u =
        near_root(quotient(wide(a, ONE), flux), quotient(b, flux), slack - square(height));
    const q24 moved = root(square(flux) + 2 * wide(times(e->saliency, u), flux));
    return narrow(wide(x, ONE) + wide(u, quotient(wide(flux, 2 * ONE), flux + moved)));
}

static void turn_to_corner(const ellipse *e, solution *point)
{
    const q24 d = point->d;
    const q24 q = point->q;
    const q24 x = d + e->shift;
    const q24 lean = times(e->tilt, flux_at(e, d));
    const q24 twist = times(times(e->saliency, q), e->tilt);
    const q24 tall_d = times(e->slope, d);
    const q24 tall_q = times(e->slope, q);
    const q48 wide_excess = square(x) + square(tall_q) + 2 * wide(q, lean) - e->room;
    const q48 turn = square(q) - square(tall_q) - wide(q, lean) + square(tall_d) - wide(d, x) -
                     3 * wide(d, twist);
    const q24 excess = narrow(wide_excess);
    const q24 slope = narrow(2 * (wide(q, x + twist) - wide(tall_d, tall_q) - wide(d, lean)));
    const q24 bend = narrow(wide_excess + 4 * turn);
    const q24 chord = root(square(slope) - wide(excess, bend));

    q24 t = slope > 0 && chord > 0
                ? quotient(-wide_excess, chord + slope)
                : quotient(wide(chord - slope, bend < 0 ? -ONE : ONE), sal_abs_fixed(bend));
    t = sal_clamp_fixed(t, -4 * ONE, 4 * ONE);
    const q24 share = quotient(wide(t, 2 * ONE), ONE + times(t, t));
    point->d = d + times(share, q - times(d, t));
    point->q = q - times(share, d + times(q, t));
}

static void find_corner(const sal_reference_fixed_coeffs *coeffs, const ellipse *e, solution *point)
{
    /* The start takes the drop at 3/4 of the peak torque, and a second turn makes up for that. It
     * is found as a share of the limit, since 1 - k can pass the range. */
    const q24 limit = coeffs->limit;
    const q24 least_d = coeffs->least_d;
    const q24 tall = times(e->slope, limit);
    const q24 peak = times(coeffs->peak_q, flux_at(e, coeffs->peak_d));
    const q48 slack = e->room - wide(e->tilt, peak + peak / 2) - square(e->shift) - square(tall);
    const q24 share =
        near_root(narrow(square(limit) - square(tall)), times(e->shift, limit), slack);
    point->d = sal_clamp_fixed(times(share, limit), least_d, coeffs->peak_d);
    point->q = root(square(limit) - square(point->d));
    turn_to_corner(e, point);
    turn_to_corner(e, point);
    if (point->d > coeffs->peak_d) {
        point->d = coeffs->peak_d;
        point->q = coeffs->peak_q;
    } else if (point->d < least_d || point->q < 0) {
        point->d = least_d;
        point->q = root(square(limit) - square(least_d));
    }
}

/* The d on the voltage limit for this torque or, if there is none, that of MTPV. */
static q24 weakened_d(const ellipse *e, q24 torque, q24 free_d, sal_reference_mode *mode)
{
    const q48 size = e->room - 2 * wide(e->tilt, torque);
    const q24 radius = root(size);
    const q24 top = best_on_circle(e, radius);
    const q48 tall_torque = wide(e->slope, torque);
    const q24 height = quotient(tall_torque, e->centre_flux + times(e->saliency, top));
    const q48 most_height_squared = size - square(top);
    if (square(height) >= most_height_squared) {
        *mode = SAL_REFERENCE_MODE_MTPV;
        return mtpv_d(e);
    }
    *mode = SAL_REFERENCE_MODE_WEAKENING;
    const q24 spare = root(most_height_squared - square(height));
    const q24 step = quotient(wide(radius - top, spare), root(most_height_squared));
    const q24 x = follow_curve(e, sal_min_fixed(top + step, free_d + e->shift), tall_torque, size);
    return follow_curve(e, x, tall_torque, size) - e->shift;
}

static void weaken(const sal_reference_fixed_coeffs *coeffs, const ellipse *e, solution *point)
{
    const q24 torque = point->torque;
    const q48 wide_torque = wide(torque, ONE);
    q24 d = weakened_d(e, torque, point->d, &point->mode);
    const bool capped = d < coeffs->least_d || point->mode == SAL_REFERENCE_MODE_MTPV;
    if (d < coeffs->least_d) {
        d = coeffs->least_d;
        point->mode = SAL_REFERENCE_MODE_WEAKENING;
    }
    const q24 wanted_q = quotient(wide_torque, flux_at(e, d));
    point->d = d;
    point->q = capped ? sal_min_fixed(wanted_q, highest_q(e, d)) : wanted_q;
    if (point->q != wanted_q) {
        point->torque = times(point->q, flux_at(e, d));
    }
    if (square(d) + square(point->q) <= square(coeffs->limit)) {
        return;
    }

    point->mode = SAL_REFERENCE_MODE_WEAKENING;
    find_corner(coeffs, e, point);
    point->torque = times(point->q, flux_at(e, point->d));
    if (point->torque >= torque) {
        /* Past top speed, only harder braking would meet the voltage limit. Keep to the command. */
        const q24 q = sal_max_fixed(wanted_q, quotient(wide_torque, flux_at(e, point->d)));
        if (d < point->d && q < point->q) {
            point->d = sal_max_fixed(d, -root(square(coeffs->limit) - square(q)));
        }
        point->q = quotient(wide_torque, flux_at(e, point->d));
        point->torque = torque;
    }
}

static void solve_magnet(const sal_reference_fixed_coeffs *coeffs, const operating_point *at,
                         solution *point)
{
    ellipse e;
    e.magnet = coeffs->magnet;
    e.saliency = coeffs->saliency;
    e.shift = times(e.magnet, times(at->sine, at->sine));
    e.slope = root(square(at->cosine) + square(times(at->sine, ONE - e.saliency)));
    e.tilt = times(at->sine, at->cosine);
    e.centre_flux = flux_at(&e, -e.shift);
    e.room = square(at->voltage) - square(times(e.magnet, e.tilt));

    point->d = sal_max_fixed(mtpa_d(&e, point->torque), coeffs->least_d);
    point->q = quotient(wide(point->torque, ONE), flux_at(&e, point->d));
    point->mode = SAL_REFERENCE_MODE_MTPA;
    if (square(point->d + e.shift) + square(times(e.slope, point->q)) >
        e.room - 2 * wide(e.tilt, point->torque)) {
        weaken(coeffs, &e, point);
    }
}

#endif
