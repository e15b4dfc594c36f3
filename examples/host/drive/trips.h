/* Records a drive's state, and reports a trip with its time and cause. */
#ifndef HOST_DRIVE_TRIPS_H
#define HOST_DRIVE_TRIPS_H

#include <salient/drive/supervisor.h>

#include "run/recorder.h"
#include "scenario/settings.h"

typedef struct {
    double enabled, state, faults; /* The channels of these names. */
    double trip_time;
} trip_log;

/* Before recorder_start. */
void trip_log_start(trip_log *log, recorder *rec);

/* After each step of the drive, with the enable that it gave. */
void trip_log_add(trip_log *log, const sal_supervisor *supervisor, bool enabled, double t);

/* After the run: if the drive tripped, a warning and the figure trip_time. */
void trip_log_report(const trip_log *log, settings *s, recorder *rec);

#endif
