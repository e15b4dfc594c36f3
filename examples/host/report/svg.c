#include "report/svg.h"

#include <math.h>
#include <string.h>

#include "report/axis.h"
#include "report/markup.h"

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* In pixels. */
enum {
    WIDTH = 580,
    LEFT = 68,
    RIGHT = 16,
    TOP = 28,
    AXIS_BELOW = 40,
    LEGEND_ROW = 16
};
enum {
    AREA_WIDTH = WIDTH - LEFT - RIGHT,
    TIME_HEIGHT = 190,
    PLANE_HEIGHT = 300
};

#define FINE 10         /* Paths are written in whole tenths of a pixel. */
#define TOLERANCE 2.0   /* A point this many tenths from a straight line is left out. */
#define LONGEST_RUN 100 /* of points that one line replaces */
#define FARTHEST_POINT 1e6

enum {
    BEHIND,
    CASES, /* under the scenario's own curves, which they would hide */
    MIDDLE,
    IN_FRONT,
    LAYERS
};

typedef struct {
    const curve *curve;
    const char *label, *colour;
    double width;
    int dash; /* Its length; 0 for a solid line. */
    int layer;
    bool in_legend;
    int legend_x, legend_row;
} stroke;

typedef struct {
    FILE *stream;
    stroke *strokes;
    size_t count, bright_used, dark_used;
    axis x, y;
    int height, legend_rows;
} drawing;

/* The bright colours start with Okabe and Ito's, which colour-blind readers can tell apart. */
static stroke new_stroke(drawing *d, const curve *c, const char *label)
{
    static const char *const bright[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                         "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31"};
    static const char *const dark[] = {"#222", "#8a3b00", "#00543d", "#7d3560"};
    stroke s = {c, label, "#999", .width = 1.3, .layer = MIDDLE, .in_legend = *label != '\0'};
    if (c->kind == CURVE_REFERENCE) {
        s.colour = dark[d->dark_used++ % LENGTH(dark)];
        s.width = 1;
        s.dash = 5;
        s.layer = IN_FRONT;
    } else if (*label) {
        /* Beside a signal, a static curve is a limit or a guide. */
        bool is_guide = c->kind == CURVE_LEVEL || (c->kind == CURVE_STATIC && d->count > 0 &&
                                                   d->strokes[0].curve->kind != CURVE_STATIC);
        s.colour = bright[d->bright_used++ % LENGTH(bright)];
        s.dash = is_guide ? 2 : d->bright_used > LENGTH(bright) ? 8 : 0;
    }
    return s;
}

/* Curves of one label share a look and a legend entry. */
static stroke stroke_for(drawing *d, const curve *c, const char *label)
{
    for (size_t i = 0; i < d->count; i++) {
        if (strcmp(d->strokes[i].label, label) == 0) {
            stroke s = d->strokes[i];
            s.curve = c;
            s.in_legend = false;
            return s;
        }
    }
    return new_stroke(d, c, label);
}

static void add_curves(drawing *d, const curve *curves, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        d->strokes[d->count] = stroke_for(d, &curves[i], curves[i].label);
        d->count++;
    }
}

/* Limits and guides come last, so that a case keeps its colour from plot to plot. */
static void choose_strokes(drawing *d, const chart *c, const overlay *overlays, size_t count)
{
    size_t channels = 0;
    while (channels < c->curve_count && c->curves[channels].kind <= CURVE_REFERENCE) {
        channels++;
    }
    add_curves(d, c->curves, channels);
    for (size_t i = 0; i < count; i++) {
        const overlay *o = &overlays[i];
        const stroke halo = {o->curve, o->label, "#b5d9ee", 4, .layer = BEHIND, .in_legend = true};
        stroke line = o->behind ? halo : stroke_for(d, o->curve, o->label);
        line.layer = o->behind ? BEHIND : CASES;
        d->strokes[d->count++] = line;
    }
    add_curves(d, c->curves + channels, c->curve_count - channels);
    if (d->count == 1 && !c->over_time && c->curves[0].kind == CURVE_SIGNAL) {
        d->strokes[0].in_legend = false;
    }
}

static void lay_out_legend(drawing *d)
{
    int x = LEFT;
    d->legend_rows = 1;
    for (stroke *s = d->strokes; s < d->strokes + d->count; s++) {
        int width = s->in_legend ? 38 + (int)(6.2 * (double)strlen(s->label)) : 0;
        if (x > LEFT && x + width > WIDTH + 12) {
            x = LEFT;
            d->legend_rows++;
        }
        s->legend_x = x;
        s->legend_row = d->legend_rows - 1;
        x += width;
    }
}

static void choose_axes(drawing *d, const chart *c)
{
    d->x = d->y = axis_empty();
    for (size_t i = 0; i < d->count; i++) {
        const curve *line = d->strokes[i].curve;
        if (line->kind != CURVE_LEVEL && !(c->over_time && line->kind == CURVE_STATIC)) {
            axis_include(&d->x, line->x, line->count);
        }
        axis_include(&d->y, line->y, line->count);
    }
    axis_pad(&d->x, c->over_time ? 0 : 0.03);
    axis_pad(&d->y, 0.06);
    if (c->equal_axes) {
        axis_widen(&d->x, (d->y.high - d->y.low) * AREA_WIDTH / d->height);
        axis_widen(&d->y, (d->x.high - d->x.low) * d->height / AREA_WIDTH);
    }
    axis_choose_step(&d->x, 10);
    axis_choose_step(&d->y, d->height / 26.0);
}

/* Pixels from the top left of the plotting area. */
static double across(const drawing *d, double x)
{
    return AREA_WIDTH * (x - d->x.low) / (d->x.high - d->x.low);
}

static double down(const drawing *d, double y)
{
    return d->height * (d->y.high - y) / (d->y.high - d->y.low);
}

static void draw_axes(const drawing *d, const chart *c)
{
    FILE *out = d->stream;
    char text[32];
    double tick = 0;
    for (int i = 0; !isnan(tick = axis_tick(&d->x, i)); i++) {
        double x = LEFT + across(d, tick);
        axis_tick_text(&d->x, tick, text);
        fprintf(out, "<path d=\"M%.1f %dv%d\" stroke=\"#e6e6e6\"/>", x, TOP, d->height);
        fprintf(out, "<text x=\"%.1f\" y=\"%d\">%s</text>", x, TOP + d->height + 14, text);
    }
    fputs("\n<g text-anchor=\"end\">", out);
    for (int i = 0; !isnan(tick = axis_tick(&d->y, i)); i++) {
        double y = TOP + down(d, tick);
        axis_tick_text(&d->y, tick, text);
        fprintf(out, "<path d=\"M%d %.1fh%d\" stroke=\"%s\"/>", LEFT, y, AREA_WIDTH,
                tick == 0 ? "#bbb" : "#e6e6e6");
        fprintf(out, "<text x=\"%d\" y=\"%.1f\">%s</text>", LEFT - 5, y + 4, text);
    }
    fprintf(out, "</g>\n<path d=\"M%d %dh%dv%dh-%dz\" fill=\"none\" stroke=\"#888\"/>", LEFT, TOP,
            AREA_WIDTH, d->height, AREA_WIDTH);
    fprintf(out, "<text x=\"%d\" y=\"%d\">", LEFT + AREA_WIDTH / 2, TOP + d->height + 30);
    markup(out, "$</text>", c->x_label);
    fprintf(out, "<text transform=\"translate(13 %d)rotate(-90)\">", TOP + d->height / 2);
    markup(out, "$</text>", c->y_label);
    fprintf(out,
            "<text x=\"%d\" y=\"18\" text-anchor=\"start\" font-size=\"13\" "
            "font-weight=\"bold\">",
            LEFT);
    markup(out, "$</text>\n", c->title);
}

typedef struct {
    double x, y;
} dot;

static dot place_point(const drawing *d, const curve *c, size_t i)
{
    return (dot){round(FINE * across(d, c->x[i])), round(FINE * down(d, c->y[i]))};
}

static bool is_drawable(dot p)
{
    return fabs(p.x) < FARTHEST_POINT && fabs(p.y) < FARTHEST_POINT;
}

static bool is_near_segment(dot p, dot a, dot b)
{
    double dx = b.x - a.x, dy = b.y - a.y;
    double along = ((p.x - a.x) * dx + (p.y - a.y) * dy) / fmax(dx * dx + dy * dy, 1);
    along = along < 0 ? 0 : along > 1 ? 1 : along;
    double off_x = a.x + along * dx - p.x, off_y = a.y + along * dy - p.y;
    return off_x * off_x + off_y * off_y <= TOLERANCE * TOLERANCE;
}

/* The farthest point that a straight line from dots[from] can go to. */
static size_t end_of_line(const dot *dots, size_t from, size_t count)
{
    size_t to = from + 1;
    for (; to + 1 < count && to - from < LONGEST_RUN && is_drawable(dots[to + 1]); to++) {
        for (size_t k = from + 1; k <= to; k++) {
            if (!is_near_segment(dots[k], dots[from], dots[to + 1])) {
                return to;
            }
        }
    }
    return to;
}

static void draw_path(const drawing *d, const curve *c)
{
    arena scratch = {NULL};
    dot *dots = ARENA_NEW(&scratch, dot, c->count);
    for (size_t i = 0; i < c->count; i++) {
        dots[i] = place_point(d, c, i);
    }
    for (size_t i = 0; i < c->count; i++) {
        if (is_drawable(dots[i])) {
            fprintf(d->stream, "M%.0f %.0fl0 0", dots[i].x, dots[i].y);
        }
        while (is_drawable(dots[i]) && i + 1 < c->count && is_drawable(dots[i + 1])) {
            size_t to = end_of_line(dots, i, c->count);
            fprintf(d->stream, " %.0f %.0f", dots[to].x - dots[i].x, dots[to].y - dots[i].y);
            i = to;
        }
    }
    arena_free(&scratch);
}

static bool is_marker(const stroke *s)
{
    return s->curve->count == 1 && s->curve->kind != CURVE_LEVEL;
}

/* Opens a path whose coordinates are in units of 1/scale pixels. */
static void open_path(FILE *out, const stroke *s, int scale)
{
    fprintf(out, "<path stroke=\"%s\" stroke-width=\"%g\"", s->colour,
            scale * (is_marker(s) ? 7 : s->width));
    if (is_marker(s)) {
        fputs(" stroke-linecap=\"round\"", out);
    } else if (s->dash > 0) {
        fprintf(out, " stroke-dasharray=\"%d %d\"", scale * s->dash, scale * 3);
    }
    fputs(" d=\"", out);
}

static void draw_stroke(const drawing *d, const stroke *s)
{
    open_path(d->stream, s, FINE);
    if (s->curve->kind == CURVE_LEVEL) {
        fprintf(d->stream, "M0 %.0fh%d", FINE * down(d, s->curve->y[0]), FINE * AREA_WIDTH);
    } else {
        draw_path(d, s->curve);
    }
    fputs("\"/>\n", d->stream);
}

static void draw_curves(const drawing *d)
{
    fprintf(d->stream,
            "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" fill=\"none\" "
            "stroke-linejoin=\"round\">\n",
            LEFT, TOP, AREA_WIDTH, d->height, FINE * AREA_WIDTH, FINE * d->height);
    for (int layer = 0; layer < LAYERS; layer++) {
        for (size_t i = 0; i < d->count; i++) {
            if (d->strokes[i].layer == layer) {
                draw_stroke(d, &d->strokes[i]);
            }
        }
    }
    fputs("</svg>", d->stream);
}

static void draw_legend(const drawing *d)
{
    fputs("<g text-anchor=\"start\">", d->stream);
    for (const stroke *s = d->strokes; s < d->strokes + d->count; s++) {
        if (s->in_legend) {
            int y = TOP + d->height + AXIS_BELOW + LEGEND_ROW * s->legend_row + 4;
            open_path(d->stream, s, 1);
            fprintf(d->stream, "M%d %dh%d\"/><text x=\"%d\" y=\"%d\">",
                    s->legend_x + (is_marker(s) ? 10 : 0), y, is_marker(s) ? 0 : 20,
                    s->legend_x + 25, y + 4);
            markup(d->stream, "$</text>", s->label);
        }
    }
    fputs("</g>", d->stream);
}

void svg_chart(FILE *stream, const chart *c, const overlay *overlays, size_t overlay_count)
{
    arena scratch = {NULL};
    drawing d = {.stream = stream,
                 .strokes = ARENA_NEW(&scratch, stroke, c->curve_count + overlay_count),
                 .height = c->equal_axes ? PLANE_HEIGHT : TIME_HEIGHT};
    choose_strokes(&d, c, overlays, overlay_count);
    lay_out_legend(&d);
    choose_axes(&d, c);

    int height = TOP + d.height + AXIS_BELOW + LEGEND_ROW * d.legend_rows;
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" role=\"img\" "
            "font-family=\"sans-serif\" font-size=\"11\" text-anchor=\"middle\" fill=\"#222\"",
            WIDTH, height);
    markup(stream, " aria-label=\"$\">", c->title);
    fprintf(stream, "<path d=\"M0 0h%dv%dH0z\" fill=\"#fff\"/>\n", WIDTH, height);
    draw_axes(&d, c);
    draw_curves(&d);
    draw_legend(&d);
    fputs("</svg>\n", stream);
    arena_free(&scratch);
}
