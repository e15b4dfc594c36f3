/* How well a value follows its reference: the peak error, and the response to the first step. */
#ifndef HOST_MOTION_TRACKING_H
#define HOST_MOTION_TRACKING_H

#include <stdbool.h>

typedef enum {
    STEP_AWAITED,
    STEP_UNDER_WAY,
    STEP_OVER
} step_phase;

typedef struct {
    double peak_error;
    double rise_time; /* s, from 10 to 90 % of the first step; NaN if it never got there. */
    double overshoot; /* % of the first step; NaN if there was none. */
    double load_dip;  /* Peak error from the first change of load to the next of the reference. */

    step_phase step, load_step;
    double from, target, rise_start, reference, slope, load;
} tracking;

/* `value` is where the run starts. */
tracking tracking_start(double value);

/* `slope` is the reference's rate. A step lasts until the reference or the load changes again. */
void tracking_add(tracking *record, double t, double value, double reference, double slope,
                  double load);

#endif
