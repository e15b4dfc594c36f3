/* Numerical work on one line of a map. */
#ifndef HOST_SRM_MAPS_CURVES_H
#define HOST_SRM_MAPS_CURVES_H

#include "io/arena.h"

#define MAPS_PI 3.14159265358979323846

/* The last of the first count - 1 values that is not above x, or 0. They must not fall. */
size_t curve_cell(const double *values, size_t count, double x);

/* A cubic through the points (xs[k], ys[k * stride]) that never overshoots them. */
double curve_value(const double *xs, const double *ys, size_t stride, size_t count, double x);

/* Replaces the values by the nearest, in the least-squares sense, that never fall. */
void curve_make_rising(double *values, size_t count);

/* What a repair changed. */
typedef struct {
    size_t cells;
    double largest;      /* change */
    size_t angle, point; /* Where that was. */
} repairs;

/* Makes each row start at zero and rise by least_step or more from each point to the next. */
repairs curve_repair_rows(double *table, size_t rows, size_t points, double least_step,
                          arena *memory);

#endif
