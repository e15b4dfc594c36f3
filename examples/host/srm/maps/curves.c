#include "srm/maps/curves.h"

#include <math.h>

size_t curve_cell(const double *values, size_t count, double x)
{
    size_t low = 0;
    size_t high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (values[middle] <= x) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static double secant(const double *xs, const double *ys, size_t stride, size_t cell)
{
    return (ys[(cell + 1) * stride] - ys[cell * stride]) / (xs[cell + 1] - xs[cell]);
}

/* The slope of the parabola through a point and its neighbours, cut to what cannot overshoot. */
static double slope(const double *xs, const double *ys, size_t stride, size_t count, size_t k)
{
    if (count == 2) {
        return secant(xs, ys, stride, 0);
    }
    const size_t middle = k == 0 ? 1 : (k == count - 1 ? k - 1 : k);
    const double before = secant(xs, ys, stride, middle - 1);
    const double after = secant(xs, ys, stride, middle);
    const double curvature = (after - before) / (xs[middle + 1] - xs[middle - 1]);
    const double parabola = before + curvature * (2 * xs[k] - xs[middle - 1] - xs[middle]);
    const double left = k > middle ? after : before;
    const double right = k < middle ? before : after;
    if (left * right <= 0 || parabola * left <= 0) {
        return 0;
    }
    return copysign(fmin(fabs(parabola), 3 * fmin(fabs(left), fabs(right))), left);
}

double curve_value(const double *xs, const double *ys, size_t stride, size_t count, double x)
{
    const size_t k = curve_cell(xs, count, x);
    const double width = xs[k + 1] - xs[k];
    const double t = fmin(fmax((x - xs[k]) / width, 0), 1);
    const double rise = ys[(k + 1) * stride] - ys[k * stride];
    const double start = slope(xs, ys, stride, count, k) * width - rise;
    const double end = slope(xs, ys, stride, count, k + 1) * width - rise;
    return ys[k * stride] + t * rise + t * (1 - t) * ((1 - t) * start - t * end);
}

/* Pools neighbours that fall. The means of the pools so far take the place of the first values. */
void curve_make_rising(double *values, size_t count)
{
    arena scratch = {NULL};
    size_t *length = ARENA_NEW(&scratch, size_t, count);
    size_t pools = 0;
    for (size_t k = 0; k < count; k++) {
        double mean = values[k];
        size_t size = 1;
        while (pools > 0 && values[pools - 1] > mean) {
            pools--;
            size += length[pools];
            mean += (values[pools] - mean) * (double)length[pools] / (double)size;
        }
        values[pools] = mean;
        length[pools++] = size;
    }
    while (pools-- > 0) {
        const double mean = values[pools];
        for (size_t k = 0; k < length[pools]; k++) {
            values[--count] = mean;
        }
    }
    arena_free(&scratch);
}

repairs curve_repair_rows(double *table, size_t rows, size_t points, double least_step,
                          arena *memory)
{
    repairs done = {0, 0, 0, 0};
    double *mended = ARENA_NEW(memory, double, points);
    double peak = 0;
    for (size_t k = 0; k < rows * points; k++) {
        peak = fmax(peak, fabs(table[k]));
    }
    for (size_t a = 0; a < rows; a++) {
        double *row = table + a * points;
        for (size_t c = 1; c < points; c++) {
            mended[c] = row[c] - least_step * (double)c;
        }
        curve_make_rising(mended + 1, points - 1);
        for (size_t c = 0; c < points; c++) {
            const double value = fmax(mended[c], 0) + least_step * (double)c;
            const double change = fabs(value - row[c]);
            done.cells += change > 1e-9 * peak;
            if (change > done.largest) {
                done = (repairs){done.cells, change, a, c};
            }
            row[c] = value;
        }
    }
    return done;
}
