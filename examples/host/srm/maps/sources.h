/* The ways in which magnetics_read() fills a model, whose poles and resistance are already set. */
#ifndef HOST_SRM_MAPS_SOURCES_H
#define HOST_SRM_MAPS_SOURCES_H

#include "io/grid.h"
#include "srm/maps/curves.h"
#include "srm/maps/magnetics.h"

bool magnetics_from_files(settings *s, const char *section, magnetics *m);
bool magnetics_from_nameplate(settings *s, const char *section, magnetics *m);
bool magnetics_from_sakurai(settings *s, const char *section, magnetics *m);

/* Whether the section itself names a file of flux, inductance or logs. */
bool magnetics_names_flux_file(settings *s, const char *section);

/* Flux over degrees and amperes from the locked-rotor logs that `key` names. */
bool locked_rotor_flux(settings *s, const char *key, double resistance, grid *flux);

/* Radians from one row of the model to the next, and amperes from one column to the next. */
double magnetics_angle_step(const magnetics *m);
double magnetics_current_step(const magnetics *m);

/* A zeroed table of the model's size. */
double *magnetics_new_table(settings *s, const magnetics *m);

/* Makes the flux rise with the current, by a fiftieth of the unaligned inductance or more. */
repairs magnetics_repair_flux(settings *s, magnetics *m);

/* T = ∂/∂θ ∫ψ di, in the form of magnetics::torque. */
double *coenergy_torque(settings *s, const magnetics *m);

/* The reverse, by ∂ψ/∂θ = ∂T/∂i from the unaligned position. */
double *coenergy_flux(settings *s, const magnetics *m, double unaligned_inductance);

#endif
