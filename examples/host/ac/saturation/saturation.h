/* Machines that saturate: their keys, and the controller's tables for them. */
#ifndef HOST_AC_SATURATION_H
#define HOST_AC_SATURATION_H

#include <salient/ac/flux_map.h>
#include <salient/ac/reference.h>

#include "ac/saturation/magnetics.h"
#include "scenario/settings.h"

extern const key_table saturation_keys;

/* Reads the dq_magnetics of "motor" or "plant" into the settings' arena. *out is NULL for a machine
 * with constant inductances. False, with the error set, on bad input. */
bool saturation_read(settings *s, const char *section, const dq_magnetics **out);

/* Builds the controller's tables in the settings' arena. The caller has set the reference's
 * machine.pole_pairs, machine.resistance, current_limit and min_id. This sets reference->tables and
 * *map, and makes reference->machine the unsaturated equivalent: the flux at zero current, and the
 * largest incremental inductances, which the map's shares refer to. */
bool saturation_build(settings *s, const dq_magnetics *m, sal_reference_config *reference,
                      sal_flux_map_config *map);

#endif
