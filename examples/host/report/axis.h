/* The range and the ticks of a plot's axis. */
#ifndef HOST_REPORT_AXIS_H
#define HOST_REPORT_AXIS_H

#include <stddef.h>

typedef struct {
    double low, high;
    double step; /* between ticks: 1, 2 or 5 times a power of ten */
} axis;

axis axis_empty(void);
/* Widens the range to hold the values; those that are not finite are passed over. */
void axis_include(axis *a, const double *values, size_t count);
/* Gives an empty or flat range some width, and adds a share of it at both ends. */
void axis_pad(axis *a, double margin);
/* Widens the range about its middle. */
void axis_widen(axis *a, double span);
void axis_choose_step(axis *a, double most_ticks);

/* Ticks are at axis_tick(a, 0), axis_tick(a, 1) and so on; NaN follows the last. */
double axis_tick(const axis *a, int index);
void axis_tick_text(const axis *a, double tick, char text[32]);

#endif
