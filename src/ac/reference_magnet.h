/* Current references for a PM machine. The unit current is the limit. Each quartic gets a start
 * that is exact in the limiting cases, and a fixed number of corrections. */
#ifndef SALIENT_SRC_AC_REFERENCE_MAGNET_H
#define SALIENT_SRC_AC_REFERENCE_MAGNET_H

#include "reference_output.h"

/* The machine and its voltage limit at one speed, in the terms of reference_solver.h. */
typedef struct {
    float magnet;
    float saliency;
    float shift;
    float gap; /* 1 - k */
    float k;
    float slope; /* √k: times q, it gives the height in which the ellipse is a circle. */
    float tilt;
    float room;
    float centre_flux; /* ψ at d = -shift. */
} ellipse;

/* The root of a·x² + 2·b·x = c that lies nearer to zero, for b > 0. */
SAL_INLINE float near_root(float a, float b, float c)
{
    return c / (b + sal_root(sal_abs(b * b + a * c)));
}

/* The x that gives the most of y·(flux + saliency·x) on the circle x² + y² = size. */
SAL_INLINE float best_on_circle(float half_flux, float saliency, float size)
{
    const float pull = saliency * size;
    return pull / (half_flux + sal_root(half_flux * half_flux + (saliency + saliency) * pull));
}

/* At MTPA, ψ³·(ψ - f) = (δ·τ)². One Newton step from a guess with a fitted knee. */
SAL_INLINE float mtpa_d(const sal_reference_settings *settings, float torque)
{
    const sal_reference_magnet *magnet = &settings->magnet;
    const float pull = settings->model.saliency * torque;
    const float rise = sal_root(sal_root(magnet->knee_fourth + pull * pull)) - magnet->knee;
    const float flux = magnet->flux + rise;
    const float slant = pull / flux;
    const float triple = 3.0f * rise;
    return (slant * slant + triple * rise) / (flux + triple) * magnet->per_saliency;
}

/* The greatest q within the voltage limit at x = d + shift. It may be negative. */
SAL_INLINE float most_q(const ellipse *e, float x)
{
    const float lean = e->tilt * (e->centre_flux + e->saliency * x);
    const float spread = e->k * (e->room - x * x) + lean * lean;
    return (sal_root(0.5f * (spread + sal_abs(spread))) - lean) / e->k;
}

/* An x near MTPV. The ellipse's size depends on the torque, which is taken as a parabola in its
 * radius. The factor is a fit. */
SAL_INLINE float mtpv_guess(const ellipse *e)
{
    const float lean = 0.8f * e->tilt * e->centre_flux;
    const float bend = e->slope + e->tilt * sal_abs(e->saliency);
    const float radius = (sal_root(sal_abs(lean * lean + e->slope * bend * e->room)) - lean) / bend;
    return best_on_circle(0.5f * e->centre_flux, e->saliency, radius * radius);
}

/* Moves x toward where the curve of constant torque leaves the ellipse x² + height² = size. In
 * terms of ψ², the height is exact and x² is taken to second order, which leaves a quadratic. */
SAL_INLINE float follow_curve(const ellipse *e, float x, float tall_torque, float size)
{
    const float flux = e->centre_flux + e->saliency * x;
    const float height = tall_torque / flux;
    const float growth = e->saliency / flux;
    const float slack = size - x * x;
    const float u =
        near_root(1.0f + 3.0f * growth * x, x - growth * slack, slack - height * height);
    return x + (u + u) / (1.0f + sal_root(sal_abs(1.0f + growth * (u + u))));
}

/* On the current limit, the voltage passes its limit by
 * constant + 2·shift·d + gap·d² + drop·τ, with drop = 2·tilt. */
typedef struct {
    float constant;
    float drop;
} rim;

/* A first d for the corner. It takes the torque along the current limit as a parabola in d. */
SAL_INLINE float corner_guess(const sal_reference_magnet *magnet, const ellipse *e, const rim *r)
{
    return near_root(e->gap + r->drop * magnet->arch[2], e->shift + r->drop * magnet->arch[1],
                     -r->constant - r->drop * magnet->arch[0]);
}

/* Turns along the current limit from (d, q) to the voltage limit or, if they do not meet, to the
 * least voltage. With t the tangent of half the turn, the excess voltage is a quadratic in t over 1
 * + t²: exactly so with no saliency, else to second order. */
SAL_INLINE void turn_to_corner(const ellipse *e, const rim *r, float d, float q, sal_dq *corner)
{
    const float twist = r->drop * e->saliency;
    const float lean = r->drop * e->magnet;
    const float pair = e->gap * d + twist * q;
    const float even = d * pair;
    const float odd = (e->shift + e->shift) * d + lean * q;
    const float excess = r->constant + even + odd;
    const float slope = q * (e->shift + e->shift + pair + e->gap * d) - d * (lean + twist * d);
    const float bend = r->constant - odd + 4.0f * e->gap - 7.0f * even;
    const float spread = slope * slope - excess * bend;

    float t_above = -slope;
    float t_below = bend;
    if (spread > 0.0f) {
        if (slope > 0.0f) {
            t_above = -excess;
            t_below = sal_root(spread) + slope;
        } else {
            t_above += sal_root(spread);
        }
    }
    const float share = (t_above + t_above) / (TINY + t_above * t_above + t_below * t_below);
    corner->d = d + share * (q * t_below - d * t_above);
    corner->q = q - share * (d * t_below + q * t_above);
}

/* Brings a point of the voltage limit, just outside the current limit, back along its tangent. */
SAL_INLINE void slide_to_corner(const ellipse *e, sal_dq *point)
{
    const float d = point->d;
    const float q = point->q;
    const float along_d = e->k * q + e->tilt * (e->magnet + e->saliency * d);
    const float along_q = -(d + e->shift + e->tilt * e->saliency * q);
    const float outward = d * along_d + q * along_q;
    const float inward = 1.0f - d * d - q * q;
    const float norm = along_d * along_d + along_q * along_q;
    const float chord = sal_root(sal_abs(TINY + outward * outward + norm * inward));
    const float back = inward / (outward < 0.0f ? outward - chord : outward + chord);
    const float new_d = d + back * along_d;
    const float new_q = q + back * along_q;
    /* Near top speed the tangent can miss the circle. */
    const float length = sal_root(new_d * new_d + new_q * new_q);
    point->d = new_d / length;
    point->q = new_q / length;
}

/* Leaves the point where the voltage limit meets the current limit. */
SAL_INLINE void find_corner(const sal_reference_magnet *magnet, const ellipse *e, sal_dq *point)
{
    rim r;
    r.constant = e->shift * e->shift + e->k - e->room;
    r.drop = e->tilt + e->tilt;
    const float d = corner_guess(magnet, e, &r);
    const float q_squared = 1.0f - d * d;
    if (q_squared > 0.0f) {
        turn_to_corner(e, &r, d, sal_root(q_squared), point);
    } else {
        turn_to_corner(e, &r, -1.0f, 0.0f, point);
    }
    if (point->d > magnet->peak.d) {
        point->d = magnet->peak.d;
        point->q = magnet->peak.q;
    }
}

/* The least d that the current limit allows at q, but no less than `least`. */
SAL_INLINE float leftmost(float q, float least)
{
    return sal_max(least, -sal_root(sal_abs(1.0f - q * q)));
}

/* Puts the point on the floor. Like the next two, it returns whether the torque is met. */
SAL_INLINE bool hold_at_floor(const sal_reference_magnet *magnet, const ellipse *e, float torque,
                              sal_dq *point)
{
    const float wanted = torque / (e->magnet + e->saliency * magnet->floor.d);
    const float most = sal_min(most_q(e, magnet->floor.d + e->shift), magnet->floor.q);
    point->d = magnet->floor.d;
    if (most < wanted) {
        point->q = 0.5f * (most + sal_abs(most));
        return false;
    }
    point->q = wanted;
    return true;
}

/* Given the point of the most torque, comes down to the command if that is less. */
SAL_INLINE bool settle(const sal_reference_magnet *magnet, const ellipse *e, float torque,
                       float wanted_d, sal_dq *point, sal_reference_mode *mode)
{
    if (point->d < magnet->floor.d) {
        *mode = SAL_REFERENCE_MODE_WEAKENING;
        return hold_at_floor(magnet, e, torque, point);
    }
    if (point->q < 0.0f) {
        point->d = sal_max(magnet->floor.d, wanted_d);
        point->q = 0.0f;
        return false;
    }
    const float flux = e->magnet + e->saliency * point->d;
    if (point->q * flux < torque) {
        return false;
    }
    /* Past top speed, only harder braking would meet the voltage limit. Keep to the command. */
    if (wanted_d < point->d) {
        if (SAL_UNLIKELY(e->saliency > 0.0f)) {
            const float d = sal_max(wanted_d, magnet->floor.d);
            const float q = torque / (e->magnet + e->saliency * d);
            point->d = q < point->q ? leftmost(q, d) : point->d;
        } else {
            point->d = leftmost(torque / flux, magnet->floor.d);
        }
    }
    point->q = torque / (e->magnet + e->saliency * point->d);
    return true;
}

SAL_INLINE bool passes_limit(float d, float q)
{
    return d * d + q * q > 1.0f;
}

/* Moves a point that passes the voltage limit. A first
 * estimate decides whether the current limit acts, so that no path refines twice. */
SAL_INLINE bool weaken(const sal_reference_magnet *magnet, const ellipse *e, float torque,
                       float size, sal_dq *point, sal_reference_mode *mode)
{
    /* The most torque on the ellipse of this torque's size shows whether it is in reach. The
     * margin keeps rounding from closing the gap between the two crossings. */
    const float top = best_on_circle(0.5f * e->centre_flux, e->saliency, sal_abs(size));
    const float tall_torque = e->slope * torque;
    const float top_height = tall_torque / (e->centre_flux + e->saliency * top);
    const float most_squared = size - top * top;
    const float spare = 0.999997f * most_squared - top_height * top_height;
    float x;
    float q;
    if (spare > 0.0f) {
        /* The start is exact with no saliency, at zero torque and at MTPV. */
        x = top + (sal_root(size) - top) * sal_root(spare / most_squared);
        x = follow_curve(e, sal_settle_float(sal_min(x, point->d + e->shift)), tall_torque, size);
        q = torque / (e->centre_flux + e->saliency * x);
    } else {
        x = mtpv_guess(e);
        q = most_q(e, x);
    }
    if (passes_limit(x - e->shift, q)) {
        find_corner(magnet, e, point);
        return settle(magnet, e, torque, x - e->shift, point, mode);
    }

    if (spare > 0.0f) {
        point->d = follow_curve(e, x, tall_torque, size) - e->shift;
        point->q = torque / (e->magnet + e->saliency * point->d);
        if (point->d >= magnet->floor.d && !passes_limit(point->d, point->q)) {
            return true;
        }
    } else {
        /* Torque is flat around MTPV, so the guess gave the ellipse's size closely. */
        x = best_on_circle(0.5f * e->centre_flux, e->saliency, x * x + e->k * q * q);
        point->d = x - e->shift;
        point->q = most_q(e, x);
        *mode = SAL_REFERENCE_MODE_MTPV;
    }
    if (passes_limit(point->d, point->q)) {
        slide_to_corner(e, point);
        *mode = SAL_REFERENCE_MODE_WEAKENING;
    }
    return settle(magnet, e, torque, point->d, point, mode);
}

SAL_INLINE void solve_magnet(sal_reference *reference, float torque, float speed,
                             float voltage_squared, float sign, sal_reference_output *output)
{
    const sal_reference_settings *settings = &reference->settings;
    const sal_reference_model *model = &settings->model;
    const float wanted = torque * model->per_torque;
    sal_dq point;
    point.d = mtpa_d(settings, wanted);
    point.q = wanted / (settings->magnet.flux + model->saliency * point.d);

    const float resistance = settings->resistance;
    const float reactance = speed * settings->reactance;
    const float impedance_squared = resistance * resistance + reactance * reactance;
    const float per_impedance = reactance / impedance_squared;
    const float sine_squared = reactance * per_impedance;
    ellipse e;
    e.magnet = settings->magnet.flux;
    e.saliency = model->saliency;
    e.shift = e.magnet * sine_squared;
    e.gap = sal_settle_float(sine_squared * model->squares_apart);
    e.k = 1.0f - e.gap;
    e.tilt = resistance * per_impedance;
    e.room = voltage_squared / impedance_squared - (e.magnet * e.tilt) * (e.magnet * e.tilt);
    e.centre_flux = e.magnet - e.saliency * e.shift;

    const float x = point.d + e.shift;
    const float size = e.room - (e.tilt + e.tilt) * wanted;
    bool is_met = true;
    sal_reference_mode mode = SAL_REFERENCE_MODE_WEAKENING;
    if (x * x + e.k * point.q * point.q > size) {
        free_allowance(reference);
        e.slope = sal_root(e.k);
        is_met = weaken(&settings->magnet, &e, wanted, size, &point, &mode);
    } else {
        if (point.d < settings->magnet.floor.d) {
            is_met = hold_at_floor(&settings->magnet, &e, wanted, &point);
        }
        if (!is_met) {
            free_allowance(reference);
        } else {
            mode = SAL_REFERENCE_MODE_MTPA;
            cap_allowance(reference);
        }
    }
    if (!is_met) {
        torque = point.q * (e.magnet + e.saliency * point.d) * model->torque_unit;
    }
    hand_over(output, point.d * model->unit, point.q * model->unit, torque, sign, mode);
}

#endif
