#include "report/axis.h"

#include <math.h>
#include <stdio.h>

#define LARGEST 1e100
#define FINEST_SHARE 1e-4 /* A range narrower than this share of its values is flat. */
#define FINEST_SPAN 1e-12

axis axis_empty(void)
{
    return (axis){INFINITY, -INFINITY, 1};
}

void axis_include(axis *a, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i]) <= LARGEST) {
            a->low = fmin(a->low, values[i]);
            a->high = fmax(a->high, values[i]);
        }
    }
}

void axis_widen(axis *a, double span)
{
    double extra = fmax(0, span - (a->high - a->low)) / 2;
    a->low -= extra;
    a->high += extra;
}

void axis_pad(axis *a, double margin)
{
    if (a->low > a->high) {
        a->low = a->high = 0;
    }
    double size = fmax(fabs(a->low), fabs(a->high));
    if (size < FINEST_SPAN) {
        axis_widen(a, 2);
    }
    axis_widen(a, (a->high == a->low ? 0.2 : FINEST_SHARE) * size);
    axis_widen(a, (a->high - a->low) * (1 + 2 * margin));
}

void axis_choose_step(axis *a, double most_ticks)
{
    double least = (a->high - a->low) / most_ticks;
    double power = pow(10, floor(log10(least))), ratio = least / power;
    a->step = power * (ratio <= 1.001 ? 1 : ratio <= 2.002 ? 2 : ratio <= 5.005 ? 5 : 10);
}

double axis_tick(const axis *a, int index)
{
    const double slack = 0.005; /* of a step: a run ends one sample short of its round length */
    double count = ceil(a->low / a->step - slack) + index;
    return count <= a->high / a->step + slack ? count * a->step + 0.0 : NAN;
}

void axis_tick_text(const axis *a, double tick, char text[32])
{
    int last_digit = (int)floor(log10(a->step) + 1e-9);
    double size = fmax(fabs(a->low), fabs(a->high));
    if (tick == 0) {
        snprintf(text, 32, "0");
    } else if (size < 1e6 && last_digit >= -5) {
        snprintf(text, 32, "%.*f", last_digit < 0 ? -last_digit : 0, tick);
    } else {
        snprintf(text, 32, "%.6g", tick);
    }
}
