/* Torque ripple, gathered one integration step at a time. Start from `ripple_figures f = {0};`. */
#ifndef HOST_AC_RIPPLE_FIGURES_H
#define HOST_AC_RIPPLE_FIGURES_H

#include <stdbool.h>

/* Integrals over the slot angle. */
typedef struct {
    double angle, torque, sine, cosine;
} ripple_sums;

typedef struct {
    bool started;
    double last_angle, last_torque, min, max;
    ripple_sums running, whole; /* So far, and up to the end of the last whole ripple period. */
} ripple_figures;

/* Call it once the start has died away. slot_angle is slots a pole pair times the electrical
 * angle, in radians, wrapped or not. */
void ripple_figures_add(ripple_figures *f, double slot_angle, double torque);

/* N·m at the slot harmonic, over whole ripple periods. NaN before the first has passed. */
double ripple_figures_amplitude(const ripple_figures *f);
/* N·m over whole ripple periods. NaN before the first has passed. */
double ripple_figures_mean(const ripple_figures *f);
/* N·m, every harmonic included. */
double ripple_figures_peak_to_peak(const ripple_figures *f);

#endif
