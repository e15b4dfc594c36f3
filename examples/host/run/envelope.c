#include "run/envelope.h"

#define TIME_SLICES 500 /* about one a pixel */
#define PATH_SLICES 1500

typedef struct {
    double t, x, y;
} point;

enum {
    LOW_Y,
    HIGH_Y,
    LOW_X,
    HIGH_X,
    EXTREMES
};

typedef struct {
    bool used;
    point extreme[EXTREMES];
} slice;

struct envelope {
    double from, to, slices_per_second;
    size_t slice_count, extremes;
    slice *slices;
    point last;
};

envelope *envelope_new(double from, double to, bool is_path, arena *memory)
{
    envelope *e = ARENA_NEW(memory, envelope, 1);
    e->from = from;
    e->to = to;
    e->slice_count = is_path ? PATH_SLICES : TIME_SLICES;
    e->extremes = is_path ? EXTREMES : LOW_X;
    e->slices_per_second = to - from > 1e-300 ? (double)e->slice_count / (to - from) : 0;
    e->slices = ARENA_NEW(memory, slice, e->slice_count + 1);
    return e;
}

void envelope_add(envelope *e, double t, double x, double y)
{
    if (!(t >= e->from && t <= e->to)) {
        return;
    }
    slice *s = &e->slices[(size_t)((t - e->from) * e->slices_per_second)];
    const bool beyond[EXTREMES] = {y<s->extreme[LOW_Y].y, y> s->extreme[HIGH_Y].y,
                                   x<s->extreme[LOW_X].x, x> s->extreme[HIGH_X].x};
    e->last = (point){t, x, y};
    for (size_t k = 0; k < e->extremes; k++) {
        if (beyond[k] || !s->used) {
            s->extreme[k] = e->last;
        }
    }
    s->used = true;
}

/* The earliest extreme after time t, or NULL. */
static const point *next_extreme(const envelope *e, const slice *s, double t)
{
    const point *next = NULL;
    for (size_t k = 0; s->used && k < e->extremes; k++) {
        if (s->extreme[k].t > t && (!next || s->extreme[k].t < next->t)) {
            next = &s->extreme[k];
        }
    }
    return next;
}

static void append(curve *c, const point *p)
{
    c->x[c->count] = p->x;
    c->y[c->count++] = p->y;
}

void envelope_to_curve(const envelope *e, curve *out, arena *memory)
{
    size_t most = (e->slice_count + 1) * e->extremes + 1;
    out->x = ARENA_NEW(memory, double, most);
    out->y = ARENA_NEW(memory, double, most);
    out->count = 0;
    double t = e->from - 1;
    for (size_t i = 0; i <= e->slice_count; i++) {
        for (const point *p; (p = next_extreme(e, &e->slices[i], t)); t = p->t) {
            append(out, p);
        }
    }
    if (out->count > 0 && e->last.t > t) {
        append(out, &e->last);
    }
}
