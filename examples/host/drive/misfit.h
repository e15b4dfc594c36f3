/* Finds out why a fixed-point design was refused. The library says only that some value does not
 * fit, so this designs again with one value at a time made larger or smaller. */
#ifndef HOST_DRIVE_MISFIT_H
#define HOST_DRIVE_MISFIT_H

#include <salient/core/per_unit.h>

#include "scenario/settings.h"

/* A key, and the float in the config that it sets. */
typedef struct {
    const char *key;
    float *value;
    float *twin; /* A second float that the key sets, or NULL. */
} suspect;

typedef struct {
    bool (*fits)(const void *config, const sal_base *base, arena *memory);
    const void *config;      /* The suspects point into it. They are put back after each trial. */
    const suspect *suspects; /* The likeliest first. Ends with a NULL key. */
} misfit;

/* Fails the run with the key at fault, a value that fits, and a base that would do instead. */
bool misfit_explain(settings *s, const misfit *design, sal_base base);

#endif
