/* Runs the SRM drive in closed loop on the simulated machine. */
#ifndef HOST_SRM_RUN_H
#define HOST_SRM_RUN_H

#include "scenario/family.h"

extern const key_table srm_run_keys;

bool srm_run(settings *s, number_format format, recorder *rec);

#endif
