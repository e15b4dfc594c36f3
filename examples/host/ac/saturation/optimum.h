/* The best currents of a saturating machine, as the tables of ac/reference. */
#ifndef HOST_AC_OPTIMUM_H
#define HOST_AC_OPTIMUM_H

#include <salient/ac/reference.h>

#include "ac/saturation/magnetics.h"

/* Fills config->tables with `points` rows and columns, for its pole pairs, current_limit and
 * min_id. False if the machine gives no torque. */
bool optimum_tables(const dq_magnetics *m, uint16_t points, arena *memory,
                    sal_reference_config *config);

#endif
