/* A saturating switched reluctance machine in closed form, and the library's tables for it:
 *
 *     ψ = Lu·i + w·(La − Lu)·Is·tanh(i/Is),  w = (1 + cos(2π·x))/2
 *
 * where x is the share of a pitch past alignment. Torque follows from the co-energy. */
#ifndef TESTS_SUPPORT_SRM_MACHINE_H
#define TESTS_SUPPORT_SRM_MACHINE_H

#include <salient/srm/torque_sharing.h>

#define SRM_ANGLES 31
#define SRM_VALUES (SRM_ANGLES * SAL_SRM_MAP_ROW)
#define SRM_MAX_CURRENT 18.0

typedef struct {
    int phases, rotor_poles;
    float torque[SRM_VALUES];
    float flux[SRM_VALUES];
    uint16_t storage[2 * SRM_VALUES];
    sal_torque_sharing_config config; /* The whole map and the default window. */
    sal_base base;
} srm_machine;

/* The table entries past `currents` are NaN. */
void srm_machine_make(srm_machine *m, int phases, int rotor_poles, int currents);

double srm_flux(double x, double current);
double srm_current(double x, double flux);
double srm_torque(const srm_machine *m, double x, double current);

/* x of a phase when the rotor has made `turns`. */
double srm_position(const srm_machine *m, double turns, int phase);
/* Any number of turns or pitches as an angle. */
sal_angle srm_angle(double turns);

#endif
