/* A plot while it is being recorded. Private to run/. */
#ifndef HOST_RUN_PLOT_H
#define HOST_RUN_PLOT_H

#include "run/envelope.h"

typedef struct {
    size_t x, y; /* columns */
    envelope *points;
} series;

struct plot {
    plot_spec spec;
    series *series;
    size_t series_count;
    curve *extras;
    size_t extra_count;
    arena *scratch, *keep;
};

plot *plot_new(const plot_spec *spec, arena *scratch, arena *keep);

/* Finds the channels among the columns, for a run of so many seconds. */
void plot_start(plot *p, const row *columns, const char *const *units, double seconds);
void plot_add_row(plot *p, const row *now);

/* False if there is nothing to draw. */
bool plot_to_chart(const plot *p, const row *columns, chart *out);

/* The place of a column, or columns->count. */
size_t row_find(const row *columns, const char *name);

#endif
