/* The magnetics of one switched reluctance phase, from the keys of [motor] or [plant]: a model in
 * double precision for the simulated machine, and tables for the library. */
#ifndef HOST_SRM_MAPS_MAGNETICS_H
#define HOST_SRM_MAPS_MAGNETICS_H

#include <salient/srm/predictive.h>

#include "scenario/settings.h"

/* motor.{phases, rotor_poles, resistance, magnetics, flux_map, flux_scale, ...} and map.*. */
extern const key_table magnetics_keys;
/* sharing.{shape, turn_on_deg, overlap_deg}. */
extern const key_table sharing_keys;

typedef struct {
    int phases, rotor_poles;
    double resistance;  /* Ω */
    double max_current; /* A: where the data end. Beyond it, flux and torque are extrapolated. */
    /* Even grids from aligned to unaligned and from 0 A, indexed [angle * currents + current]. */
    size_t angles, currents;
    double *flux;   /* Vs, strictly rising with the current. */
    double *torque; /* N·m toward alignment, with a measurement's noise. */
} magnetics;

/* Reads `section`, "motor" or "plant". Notes what it had to repair. NULL once the error is set. */
const magnetics *magnetics_read(settings *s, const char *section);

/* `angle` is in mechanical radians past this phase's alignment, of any size. For phase k, from 0,
 * that is the rotor angle less k * 2π / (rotor_poles * phases). */
double magnetics_flux(const magnetics *m, double angle, double current);
double magnetics_current(const magnetics *m, double angle, double flux); /* 0 for flux <= 0 */
double magnetics_torque(const magnetics *m, double angle, double current);
/* The least dψ/di anywhere, H: it sets the integration step and the current's rise in a sample. */
double magnetics_least_inductance(const magnetics *m);

/* The library's tables, in the settings' arena. */
bool magnetics_tables(settings *s, const magnetics *m, sal_srm_map_config *map);
/* Room for sal_srm_map_fixed_design() and the designs that call it, in the settings' arena. */
uint16_t *magnetics_fixed_storage(arena *memory, const sal_srm_map_config *map);
/* The largest torque in the tables, N·m. The base torque must not be below it. */
double magnetics_peak_torque(const sal_srm_map_config *map);

/* All of a sharing config, tables included. `max_current` is 0 for the whole map. */
bool sharing_read(settings *s, const magnetics *m, double max_current,
                  sal_torque_sharing_config *config);

#endif
