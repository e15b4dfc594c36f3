#include "srm/maps/sources.h"

double *coenergy_torque(settings *s, const magnetics *m)
{
    const size_t n = m->currents;
    double *torque = magnetics_new_table(s, m);
    /* By symmetry there is none in the first and the last row. */
    for (size_t a = 1; a + 1 < m->angles; a++) {
        const double *nearer = m->flux + (a - 1) * n;
        const double *further = m->flux + (a + 1) * n;
        double coenergy_gap = 0;
        for (size_t c = 1; c < n; c++) {
            const double flux_gap = (nearer[c - 1] - further[c - 1] + nearer[c] - further[c]) / 2;
            coenergy_gap += flux_gap * magnetics_current_step(m);
            torque[a * n + c] = coenergy_gap / (2 * magnetics_angle_step(m));
        }
    }
    return torque;
}

/* ∂T/∂i at a point above 0 A. */
static double torque_per_ampere(const magnetics *m, size_t a, size_t c)
{
    const double *at = m->torque + a * m->currents + c;
    const double twice_the_rise =
        c + 1 < m->currents ? at[1] - at[-1] : 3 * at[0] - 4 * at[-1] + at[-2];
    return twice_the_rise / (2 * magnetics_current_step(m));
}

double *coenergy_flux(settings *s, const magnetics *m, double unaligned_inductance)
{
    double *flux = magnetics_new_table(s, m);
    for (size_t c = 1; c < m->currents; c++) {
        double sum = unaligned_inductance * magnetics_current_step(m) * (double)c;
        flux[(m->angles - 1) * m->currents + c] = sum;
        for (size_t a = m->angles - 1; a > 0; a--) {
            const double mean = (torque_per_ampere(m, a, c) + torque_per_ampere(m, a - 1, c)) / 2;
            sum += mean * magnetics_angle_step(m);
            flux[(a - 1) * m->currents + c] = sum;
        }
    }
    return flux;
}
