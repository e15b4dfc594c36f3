/* The parts of a run that its figures and its close-up plots are taken from. */
#ifndef HOST_DRIVE_WINDOWS_H
#define HOST_DRIVE_WINDOWS_H

#include "scenario/keys.h"
#include "scenario/settings.h"

extern const key_table window_keys; /* [report] */

/* In seconds, and within the run. */
typedef struct {
    double settle_time;        /* Means and ripples count from here on. */
    double zoom_from, zoom_to; /* Both 0 if no close-up is asked for. */
} report_windows;

bool report_windows_read(settings *s, report_windows *windows);

#endif
