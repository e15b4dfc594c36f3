#include "run/plot.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "io/words.h"

size_t row_find(const row *columns, const char *name)
{
    size_t i = 0;
    while (i < columns->count && strcmp(columns->names[i], name) != 0) {
        i++;
    }
    return i;
}

static const char *copy(const char *text, arena *memory)
{
    return text ? arena_printf(memory, "%s", text) : NULL;
}

plot *plot_new(const plot_spec *spec, arena *scratch, arena *keep)
{
    plot *p = ARENA_NEW(scratch, plot, 1);
    *p = (plot){.spec = *spec, .scratch = scratch, .keep = keep};
    p->spec.title = copy(spec->title ? spec->title : "", keep);
    p->spec.x = copy(spec->x, scratch);
    p->spec.y = copy(spec->y, scratch);
    p->spec.x_label = copy(spec->x_label, keep);
    p->spec.y_label = copy(spec->y_label, keep);
    return p;
}

static void add_extra(plot *p, const char *label, curve_kind kind, const double *x, const double *y,
                      size_t count)
{
    if (!p || count == 0) {
        return;
    }
    curve c = {copy(label ? label : "", p->keep), kind, ARENA_NEW(p->keep, double, count),
               ARENA_NEW(p->keep, double, count), count};
    memcpy(c.x, x, count * sizeof *x);
    memcpy(c.y, y, count * sizeof *y);
    p->extras = arena_grow(p->scratch, p->extras, p->extra_count, sizeof c);
    p->extras[p->extra_count++] = c;
}

void plot_curve(plot *p, const char *label, const double *x, const double *y, size_t count)
{
    add_extra(p, label, CURVE_STATIC, x, y, count);
}

void plot_level(plot *p, const char *label, double y)
{
    add_extra(p, label, CURVE_LEVEL, &y, &y, isfinite(y) ? 1 : 0);
}

/* "position_error" and "rad" give "Position error (rad)". Symbols such as iq stay as they are. */
static const char *axis_label(const char *name, const char *unit, arena *memory)
{
    char *label = arena_printf(memory, *unit ? "%s (%s)" : "%s%s", name, unit);
    if (strcspn(name, "_") > 3) {
        label[0] = (char)toupper((unsigned char)label[0]);
        for (size_t i = 0; name[i]; i++) {
            label[i] = (char)(label[i] == '_' ? ' ' : label[i]);
        }
    }
    return label;
}

void plot_start(plot *p, const row *columns, const char *const *units, double seconds)
{
    plot_spec *spec = &p->spec;
    spec->to = spec->to > 0 ? fmin(spec->to, seconds) : seconds;
    const char *xs = spec->x ? spec->x : "", *ys = spec->y ? spec->y : "";
    const char *y = NULL;
    /* The last x that is named also serves the channels that follow. */
    for (size_t x = 0; (y = words_next(&ys, p->scratch));) {
        const char *own_x = words_next(&xs, p->scratch);
        x = own_x ? row_find(columns, own_x) : x;
        series s = {x, row_find(columns, y), NULL};
        if (s.x == columns->count || s.y == columns->count) {
            continue;
        }
        s.points = envelope_new(spec->from, spec->to, s.x != 0, p->scratch);
        p->series = arena_grow(p->scratch, p->series, p->series_count, sizeof s);
        p->series[p->series_count++] = s;
        if (!spec->x_label) {
            spec->x_label = axis_label(s.x ? columns->names[s.x] : "time", units[s.x], p->keep);
        }
        if (!spec->y_label) {
            spec->y_label = axis_label(y, units[s.y], p->keep);
        }
    }
}

void plot_add_row(plot *p, const row *now)
{
    for (size_t i = 0; i < p->series_count; i++) {
        const series *s = &p->series[i];
        envelope_add(s->points, now->values[0], now->values[s->x], now->values[s->y]);
    }
}

static bool is_reference(const char *name)
{
    size_t length = strlen(name);
    return length > 4 && strcmp(name + length - 4, "_ref") == 0;
}

static bool is_flat(const curve *c)
{
    size_t i = 1;
    while (i < c->count && c->y[i] == c->y[0]) {
        i++;
    }
    return i >= c->count;
}

bool plot_to_chart(const plot *p, const row *columns, chart *out)
{
    const plot_spec *spec = &p->spec;
    *out = (chart){.title = spec->title,
                   .x_label = spec->x_label ? spec->x_label : "",
                   .y_label = spec->y_label ? spec->y_label : "",
                   .over_time = p->series_count > 0 && p->series[0].x == 0,
                   .compare = spec->compare,
                   .equal_axes = spec->equal_axes,
                   .curves = ARENA_NEW(p->keep, curve, p->series_count + p->extra_count)};
    bool drawn = false;
    for (size_t i = 0; i < p->series_count; i++) {
        const series *s = &p->series[i];
        const char *name = columns->names[s->y];
        curve *c = &out->curves[out->curve_count];
        c->label = s->x == 0 ? copy(name, p->keep)
                   : p->series_count == 1
                       ? "main run"
                       : arena_printf(p->keep, "%s, %s", columns->names[s->x], name);
        c->kind = is_reference(name) ? CURVE_REFERENCE : CURVE_SIGNAL;
        envelope_to_curve(s->points, c, p->keep);
        const bool flat = is_flat(c);
        drawn = drawn || !flat;
        out->curve_count +=
            c->count > 0 && !(i > 0 && flat && c->kind == CURVE_SIGNAL && c->y[0] == 0);
    }
    for (size_t i = 0; i < p->extra_count; i++) {
        out->curves[out->curve_count++] = p->extras[i];
        drawn = drawn || p->extras[i].kind == CURVE_STATIC;
    }
    return drawn;
}
