/* Figures of a switched reluctance run, taken at the integration step. Means and ripples cover the
 * whole strokes that follow the settling time, or all of that time if the rotor turns less. */
#ifndef HOST_SRM_FIGURES_H
#define HOST_SRM_FIGURES_H

#include "run/recorder.h"
#include "srm/plant.h"

typedef struct {
    double integral, least, most;
} spread;

typedef struct {
    double seconds, switchings, command, turned;
    spread torque, first_torque, capacitor, current[SAL_SRM_MAX_PHASES];
} srm_totals;

typedef struct {
    double from;
    double travel; /* rad since the last whole stroke. */
    srm_totals running, whole_strokes;
    srm_switch_states switches;
    double peak_current, capacitor_peak;
} srm_figures;

void srm_figures_start(srm_figures *figures, double from);

/* After an integration step from time t, in which the rotor turned by `turned`. */
void srm_figures_add(srm_figures *figures, const srm_plant *plant,
                     const srm_switch_states *switches, double command, double turned, double t,
                     double step);

/* The ripple is a share of the torque command if `commanded`, else of the mean. */
void srm_figures_report(const srm_figures *figures, const srm_plant *plant, bool commanded,
                        recorder *rec);

#endif
