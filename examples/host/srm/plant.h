/* A switched reluctance machine on its converter. Its state is the flux of each phase. */
#ifndef HOST_SRM_PLANT_H
#define HOST_SRM_PLANT_H

#include "srm/converter.h"
#include "srm/maps/magnetics.h"

/* In a converter with a shared switch, every entry of `upper` is that switch. */
typedef struct {
    bool upper[SAL_SRM_MAX_PHASES], low[SAL_SRM_MAX_PHASES];
} srm_switch_states;

typedef struct {
    const magnetics *machine;
    const converter *stage;
    double stroke; /* rad */
    double flux[SAL_SRM_MAX_PHASES], current[SAL_SRM_MAX_PHASES];
    double voltage[SAL_SRM_MAX_PHASES]; /* Over the last step. */
    double capacitor;                   /* V. It starts at the supply's. */
    double torque, first_torque;        /* Of all phases, and of the first. */
} srm_plant;

void srm_plant_start(srm_plant *plant, const magnetics *machine, const converter *stage,
                     double supply);

/* The longest step that follows the circuit's own dynamics. */
double srm_plant_longest_step(const srm_plant *plant);

/* Advances by `step` seconds, in which the rotor turns from `angle` at `speed`. */
void srm_plant_step(srm_plant *plant, const srm_switch_states *switches, double supply,
                    double angle, double speed, double step);

#endif
