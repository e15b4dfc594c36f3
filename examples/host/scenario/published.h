/* Reads the value of a published figure. Private to scenario/. */
#ifndef HOST_SCENARIO_PUBLISHED_H
#define HOST_SCENARIO_PUBLISHED_H

#include "scenario/scenario.h"

/* "[at most | at least] NUMBER [within NUMBER %] [from SOURCE]" */
bool published_parse(const assignment *a, published *out, arena *memory, host_error *error);

#endif
