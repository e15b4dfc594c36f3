/* A line on the terminal that says how far a long run has come. Short runs show none. */
#ifndef HOST_RUN_PROGRESS_H
#define HOST_RUN_PROGRESS_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *terminal; /* NULL for silence. */
    const char *name;
    double started, next; /* on the clock */
    bool shown;
} progress;

progress progress_begin(FILE *terminal, const char *name);
/* `done` runs from 0 to 1. Reads the clock, so call it every thousand samples or so. */
void progress_show(progress *p, double done);
void progress_end(progress *p);

/* Seconds on a monotonic clock. */
double progress_clock(void);

#endif
