/* A curve in bounded memory. Time is cut into equal slices, and each keeps its extreme points, so
 * that no peak is lost however long the run is. */
#ifndef HOST_RUN_ENVELOPE_H
#define HOST_RUN_ENVELOPE_H

#include "run/result.h"

typedef struct envelope envelope;

/* For a path in the x-y plane, the extremes of x are kept too. */
envelope *envelope_new(double from, double to, bool is_path, arena *memory);

/* Ignores a point outside the window. */
void envelope_add(envelope *e, double t, double x, double y);

/* Sets the points of `out`, in the order of time. */
void envelope_to_curve(const envelope *e, curve *out, arena *memory);

#endif
