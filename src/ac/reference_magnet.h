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
    float k;
    float tilt;
    float room;
    float centre_flux; /* ψ at d = -shift. */
} ellipse;

/* Twice the larger of x and 0. */
SAL_INLINE float twice_positive(float x)
{
    return x + sal_abs(x);
}

/* The root of a·x² + 2·b·x = c that lies nearer to zero, for b > 0. */
SAL_INLINE float near_root(float a, float b, float c)
{
    return c / (b + sal_root(sal_abs(b * b + a * c)));
}

/* The x that gives the most of y·(flux + saliency·x) on the circle x² + y² = radius². */
SAL_INLINE float best_on_circle(float flux, float saliency, float twice_radius_squared)
{
    const float pull = saliency * twice_radius_squared;
    return pull / (flux + sal_root(flux * flux + 4.0f * saliency * pull));
}

/* At MTPA, ψ³·(ψ - f) = (δ·τ)². One Newton step from a guess that is within 4 %. */
SAL_INLINE float mtpa_d(const sal_reference_settings *settings, float torque)
{
    const sal_reference_magnet *magnet = &settings->magnet;
    const float most_of_magnet = 0.75f * magnet->flux;
    const float square = most_of_magnet * most_of_magnet;
    const float pull = settings->model.saliency * torque;
    const float rise = sal_root(sal_root(square * square + pull * pull)) - most_of_magnet;
    const float flux = magnet->flux + rise;
    const float slant = pull / flux;
    const float triple = 3.0f * rise;
    return (slant * slant + triple * rise) / (flux + triple) * magnet->per_saliency;
}

/* The highest q within the voltage limit at d. It may be negative. */
SAL_INLINE float highest_q(const ellipse *e, float d)
{
    const float x = d + e->shift;
    const float lean = e->tilt * (e->magnet + e->saliency * d);
    const float spread = lean * lean + e->k * (e->room - x * x);
    return (sal_root(0.5f * twice_positive(spread)) - lean) / e->k;
}

/* The ellipse's size depends on the torque, so estimate that first. Torque is flat around MTPV, and
 * so the second pass is close. */
SAL_INLINE float mtpv_d(const ellipse *e)
{
    const float slope = sal_root(e->k);
    const float lean = 0.9f * e->tilt * e->centre_flux;
    const float bend = slope + e->tilt * sal_abs(e->saliency);
    const float spread = lean * lean + slope * bend * e->room;
    const float radius = (sal_root(sal_abs(spread)) - lean) / bend;
    const float x = best_on_circle(e->centre_flux, e->saliency, radius * twice_positive(radius));
    const float q = highest_q(e, x - e->shift);
    const float radius_squared = x * x + e->k * q * twice_positive(q) * 0.5f;
    return best_on_circle(e->centre_flux, e->saliency, radius_squared + radius_squared) - e->shift;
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
    float gap;
    float drop;
} rim;

/* A first d for the corner. It takes the torque along the current limit as a parabola in d. */
SAL_INLINE float corner_guess(const sal_reference_magnet *magnet, const ellipse *e, const rim *r)
{
    const float d =
        near_root(r->gap + r->drop * magnet->arch[2], e->shift + r->drop * magnet->arch[1] + TINY,
                  -r->constant - r->drop * magnet->arch[0]);
    return sal_limit(d, magnet->least_d, magnet->peak.d);
}

/* Turns along the current limit from (d, q) to the voltage limit or, if they do not meet, to the
 * least voltage. With t the tangent of half the turn, the excess voltage is a quadratic in t over 1
 * + t²: exactly so with no saliency, else to second order. */
SAL_INLINE void turn_to_corner(const ellipse *e, const rim *r, float d, float q, sal_dq *corner)
{
    const float twist = r->drop * e->saliency;
    const float lean = r->drop * e->magnet;
    const float pair = r->gap * d + twist * q;
    const float even = d * pair;
    const float odd = (e->shift + e->shift) * d + lean * q;
    const float excess = r->constant + even + odd;
    const float slope = q * (e->shift + e->shift + pair + r->gap * d) - d * (lean + twist * d);
    const float bend = r->constant - odd + 4.0f * r->gap - 7.0f * even;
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
    const float share = (t_above + t_above) / (t_above * t_above + t_below * t_below + TINY);
    corner->d = d + share * (q * t_below - d * t_above);
    corner->q = q - share * (d * t_below + q * t_above);
}

/* The point where the voltage limit meets the current limit, for a torque that needs (d, q) beyond
 * them. `is_close` says that this lies just outside. Returns the torque at the point. */
SAL_INLINE float find_corner(const sal_reference_magnet *magnet, const ellipse *e, float torque,
                             bool is_close, sal_dq *point)
{
    const float wanted_d = point->d;
    rim r;
    r.constant = e->shift * e->shift + e->k - e->room;
    r.gap = 1.0f - e->k;
    r.drop = e->tilt + e->tilt;
    float d;
    float start_q;
    if (is_close) {
        const float length = sal_root(point->d * point->d + point->q * point->q);
        d = point->d / length;
        start_q = point->q / length;
    } else {
        d = corner_guess(magnet, e, &r);
        start_q = sal_root(1.0f - d * d);
    }
    turn_to_corner(e, &r, d, start_q, point);
    if (point->d > magnet->peak.d) {
        point->d = magnet->peak.d;
        point->q = magnet->peak.q;
    } else if (point->d < magnet->least_d || point->q < 0.0f) {
        point->d = magnet->least_d;
        point->q = sal_root(1.0f - point->d * point->d);
    }
    const float flux = e->magnet + e->saliency * point->d;
    if (point->q * flux < torque) {
        return point->q * flux;
    }
    /* Past top speed, only harder braking would meet the voltage limit. Keep to the command. */
    if (wanted_d < point->d) {
        const float q = torque / sal_min(flux, e->magnet + e->saliency * wanted_d);
        if (q < point->q) {
            point->d = sal_max(wanted_d, -sal_root(1.0f - q * q));
        }
    }
    point->q = torque / (e->magnet + e->saliency * point->d);
    return torque;
}

/* Moves a point that passes the voltage limit, and returns the torque that it then gives. */
SAL_INLINE float weaken(const sal_reference_magnet *magnet, const ellipse *e, float torque,
                        float size, sal_dq *point, sal_reference_mode *mode)
{
    /* The most torque on the ellipse of this torque's size shows whether it is in reach. The
     * margin keeps rounding from closing the gap between the two crossings. */
    const float twice_size = twice_positive(size);
    const float top = best_on_circle(e->centre_flux, e->saliency, twice_size);
    const float tall_torque = sal_root(e->k) * torque;
    const float height = tall_torque / (e->centre_flux + e->saliency * top);
    const float most_height_squared = size - top * top;
    bool is_close = false;
    bool in_reach = height * height < 0.999997f * most_height_squared;
    float d;
    if (in_reach) {
        /* The start is exact with no saliency, at zero torque and at MTPV. */
        const float share = sal_root(1.0f - height * height / most_height_squared);
        float x = sal_min(top + (sal_root(size) - top) * share, point->d + e->shift);
        x = follow_curve(e, x, tall_torque, size);
        d = x - e->shift;
        const float q = torque / (e->centre_flux + e->saliency * x);
        is_close = d * d + q * q <= 1.0f;
        if (is_close) {
            d = follow_curve(e, x, tall_torque, size) - e->shift;
        }
    } else {
        d = mtpv_d(e);
        *mode = SAL_REFERENCE_MODE_MTPV;
    }
    if (d < magnet->least_d) {
        d = magnet->least_d;
        in_reach = false;
        *mode = SAL_REFERENCE_MODE_WEAKENING;
    }
    const float flux = e->magnet + e->saliency * d;
    float available = torque;
    point->d = d;
    point->q = torque / flux;
    if (!in_reach) {
        const float highest = 0.5f * twice_positive(highest_q(e, d));
        if (highest < point->q) {
            point->q = highest;
            available = highest * flux;
        }
    }
    if (d * d + point->q * point->q <= 1.0f) {
        return available;
    }
    *mode = SAL_REFERENCE_MODE_WEAKENING;
    return find_corner(magnet, e, torque, is_close, point);
}

SAL_OUT_OF_LINE void solve_magnet(sal_reference *reference, uint32_t sign,
                                  sal_reference_output *output, float torque, float speed,
                                  float voltage_squared)
{
    const sal_reference_settings *settings = &reference->settings;
    const sal_reference_model *model = &settings->model;
    const float wanted = torque * model->per_torque;
    sal_dq point;
    point.d = sal_max(mtpa_d(settings, wanted), settings->magnet.least_d);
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
    e.k = 1.0f - sine_squared * model->squares_apart;
    e.tilt = resistance * per_impedance;
    e.room = voltage_squared / impedance_squared - (e.magnet * e.tilt) * (e.magnet * e.tilt);
    e.centre_flux = e.magnet - e.saliency * e.shift;

    const float x = point.d + e.shift;
    const float size = e.room - (e.tilt + e.tilt) * wanted;
    sal_reference_mode mode = SAL_REFERENCE_MODE_MTPA;
    if (x * x + e.k * point.q * point.q > size) {
        mode = SAL_REFERENCE_MODE_WEAKENING;
        free_allowance(reference);
        const float available = weaken(&settings->magnet, &e, wanted, size, &point, &mode);
        if (available < wanted) {
            torque = available * model->torque_unit;
        }
    } else {
        cap_allowance(reference);
    }
    hand_over(output, point.d * model->unit, point.q * model->unit, torque, sign, mode);
}

#endif
