#include "dq_machine.h"

#include <complex.h>
#include <math.h>

static const double turn = 6.283185307179586;

typedef struct {
    double d, q, dq;
} matrix;

static matrix inductance(const dq_machine *m, double theta)
{
    const sal_ripple_model *r = &m->ripple;
    const double slot = r->slots * theta;
    return (matrix){m->data.ld - r->delta_ld * cos(slot), m->data.lq + r->delta_lq * cos(slot),
                    -r->delta_ldq * sin(slot)};
}

/* At rotor angle theta, for a current given in the stator's frame. */
static double coenergy(const dq_machine *m, double theta, double complex current)
{
    const matrix l = inductance(m, theta);
    const double complex i = current * cexp(-I * theta);
    const double id = creal(i), iq = cimag(i);
    return 1.5 *
           (m->data.magnet_flux * id + 0.5 * (l.d * id * id + l.q * iq * iq) + l.dq * id * iq);
}

/* Updates what follows from the state, and returns the current in the stator's frame. */
static double complex settle(dq_machine *m)
{
    const double theta = m->data.pole_pairs * m->position, h = 1e-5;
    const matrix l = inductance(m, theta);
    const double complex rotor = cexp(I * theta);
    const double complex flux = (m->flux_alpha + I * m->flux_beta) / rotor - m->data.magnet_flux;
    const double determinant = l.d * l.q - l.dq * l.dq;
    m->id = (l.q * creal(flux) - l.dq * cimag(flux)) / determinant;
    m->iq = (l.d * cimag(flux) - l.dq * creal(flux)) / determinant;
    const double complex current = (m->id + I * m->iq) * rotor;
    m->torque = m->data.pole_pairs *
                (coenergy(m, theta + h, current) - coenergy(m, theta - h, current)) / (2 * h);
    const double spare = m->torque - m->viscous * m->speed - m->load;
    m->acceleration = m->inertia > 0 ? spare / m->inertia : 0;
    return current;
}

void dq_machine_set_current(dq_machine *m, double id, double iq)
{
    const double theta = m->data.pole_pairs * m->position;
    const matrix l = inductance(m, theta);
    const double complex flux =
        (m->data.magnet_flux + l.d * id + l.dq * iq + I * (l.dq * id + l.q * iq)) * cexp(I * theta);
    m->flux_alpha = creal(flux);
    m->flux_beta = cimag(flux);
    settle(m);
}

/* Moves m along the slopes at `at`. */
static void advance(dq_machine *m, dq_machine at, double complex voltage, double seconds)
{
    const double complex change = (voltage - m->data.resistance * settle(&at)) * seconds;
    m->flux_alpha += creal(change);
    m->flux_beta += cimag(change);
    m->position += at.speed * seconds;
    m->speed += at.acceleration * seconds;
}

/* The midpoint rule, in steps that are short against both the turning and L/R. */
static void hold(dq_machine *m, double complex voltage, double seconds)
{
    const double rate =
        fabs(m->speed) * m->data.pole_pairs + m->data.resistance / fmin(m->data.ld, m->data.lq);
    const int steps = 1 + (int)(rate * seconds / 0.04);
    for (int i = 0; i < steps; i++) {
        dq_machine middle = *m;
        advance(&middle, *m, voltage, 0.5 * seconds / steps);
        advance(m, middle, voltage, seconds / steps);
    }
    settle(m);
}

void dq_machine_apply_legs(dq_machine *m, unsigned legs, double bus_voltage, double seconds)
{
    double complex sum = 0;
    for (unsigned phase = 0; phase < 3; phase++) {
        sum += (legs >> phase & 1u) * cexp(I * turn * phase / 3);
    }
    hold(m, sum * bus_voltage * 2 / 3, seconds);
}

void dq_machine_apply(dq_machine *m, double vd, double vq, double seconds)
{
    const double halfway = m->data.pole_pairs * (m->position + 0.5 * m->speed * seconds);
    hold(m, (vd + I * vq) * cexp(I * halfway), seconds);
}

sal_angle dq_machine_angle(const dq_machine *m)
{
    return (sal_angle)llround(remainder(m->data.pole_pairs * m->position / turn, 1) * 0x1p32);
}
