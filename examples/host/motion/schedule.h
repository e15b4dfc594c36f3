/* A value over time, from a list key. One number is a constant. Otherwise the numbers are pairs of
 * time and value, joined by straight lines; a time given twice makes a step. The first value holds
 * before the first time, and the last after the last. */
#ifndef HOST_MOTION_SCHEDULE_H
#define HOST_MOTION_SCHEDULE_H

#include "scenario/settings.h"

/* Times closer than this are the same, so that a step falls on the sample that it names. */
#define SCHEDULE_INSTANT 1e-9

typedef struct {
    const double *numbers;
    size_t count;  /* 0 for a key with no value, which reads as zero. */
    size_t passed; /* Points at or before the time last asked for. */
} schedule;

bool schedule_read(settings *s, const char *key, schedule *out);

/* The value at t, and in *slope its rate from there on. Times must not go back. */
double schedule_at(schedule *plan, double t, double *slope);

/* The greatest size of the value, and of its slope. */
double schedule_peak(const schedule *plan);
double schedule_peak_slope(const schedule *plan);

#endif
