/* Draws a chart as an SVG element that stands on its own. */
#ifndef HOST_REPORT_SVG_H
#define HOST_REPORT_SVG_H

#include "run/result.h"

/* A curve from another run, drawn with the chart's own. */
typedef struct {
    const curve *curve;
    const char *label;
    bool behind; /* Wide and pale, for a curve that should coincide with the first. */
} overlay;

void svg_chart(FILE *stream, const chart *c, const overlay *overlays, size_t overlay_count);

#endif
