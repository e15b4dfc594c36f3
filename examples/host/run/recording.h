/* The side of a recorder that run_scenario uses. */
#ifndef HOST_RUN_RECORDING_H
#define HOST_RUN_RECORDING_H

#include "run/result.h"

/* Figures and charts go to `out`, and live in `keep`. */
recorder *recording_begin(settings *s, const run_options *options, result *out, arena *keep);
void recording_end(recorder *rec);

#endif
