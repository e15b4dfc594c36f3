/* Complete, sorted maps and logs from the rows of a CSV file in any order. */
#ifndef HOST_IO_GRID_H
#define HOST_IO_GRID_H

#include "io/csv.h"

#define GRID_MAX_POINTS 2048 /* along each axis */

typedef struct {
    size_t nx, ny; /* At least 2 each. */
    double *x, *y; /* Strictly rising, not always evenly spaced. */
    double *value; /* At (x[i], y[j]): value[i * ny + j]. */
} grid;

/* Reads `value` over `x` and `y` from a table of either shape. Refuses holes and repeats. A matrix
 * has one value, so there `value` only converts a unit; its corner must name at least one axis. */
bool grid_read(const csv *table, csv_field x, csv_field y, csv_field value, grid *out);

/* Reads `count` named columns of table->rows values each into out[0..count), sorted by the first
 * field and then the next, up to `keys` fields: 1 for a log in time, 2 for logs at several angles.
 * Refuses rows whose keys repeat. */
bool grid_read_sorted(const csv *table, const csv_field *fields, size_t count, size_t keys,
                      double **out);

#endif
