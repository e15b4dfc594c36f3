/* The dq_magnetics of a synchronous machine in double: constant, rippling or saturating. Vectors
 * are complex numbers, d + jq. */
#ifndef HOST_AC_MACHINE_H
#define HOST_AC_MACHINE_H

#include <complex.h>

#include "ac/saturation/saturation.h"
#include "scenario/keys.h"
#include "scenario/settings.h"

extern const key_table machine_keys;

typedef struct {
    int pole_pairs;
    double resistance;
    double ld, lq; /* With saturation: the incremental ones at the current limit. */
    double magnet_flux;
    int slots; /* A pole pair; 0 for no ripple. */
    double delta_ld, delta_lq, delta_ldq;
    const dq_magnetics *saturation; /* NULL for none. */
} ac_machine;

/* Reads section "motor" or "plant". */
bool ac_machine_read(settings *s, const char *section, ac_machine *machine);

/* The current for `flux` at the electrical `angle`, and in *torque its torque. */
double complex ac_machine_current(const ac_machine *machine, double complex flux, double angle,
                                  double *torque);

/* The flux at `current`, without ripple. */
double complex ac_machine_flux(const ac_machine *machine, double complex current);

/* The least incremental inductance, or a safe guess at it. */
double ac_machine_least_inductance(const ac_machine *machine);

#endif
