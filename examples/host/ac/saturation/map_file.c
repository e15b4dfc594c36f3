/* Checks a measured flux map, and folds it into the half with iq >= 0. */
#include <math.h>

#include "ac/saturation/magnetics.h"

/* A flux at zero current below this share of the map's largest is an offset, not a magnet. */
#define OFFSET_SHARE 0.01

static const char *const flux_names[2] = {"psi_d", "psi_q"};

static bool refuse(const csv *table, const char *subject, const char *cause)
{
    return error_at(table->error, table->file, 0, subject, "%s", cause);
}

/* Between the values at two points of an axis, `stride` apart, or on their line beyond it. */
static double interpolate(const double *points, size_t count, const double *values, size_t stride,
                          double x)
{
    size_t i = 0;
    while (i + 2 < count && points[i + 1] <= x) {
        i++;
    }
    const double share = (x - points[i]) / (points[i + 1] - points[i]);
    return values[i * stride] + share * (values[(i + 1) * stride] - values[i * stride]);
}

static double at_iq(const grid *g, size_t i, double iq)
{
    return interpolate(g->y, g->ny, g->value + i * g->ny, 1, iq);
}

static double at_origin(const grid *g, arena *memory)
{
    double *on_d = ARENA_NEW(memory, double, g->nx);
    for (size_t i = 0; i < g->nx; i++) {
        on_d[i] = at_iq(g, i, 0);
    }
    return interpolate(g->x, g->nx, on_d, 1, 0);
}

/* `parity` is 1 for ψd, which is even in iq, and -1 for ψq. Where both halves exist, takes their
 * mean. */
static grid fold(const grid *g, double parity, arena *memory)
{
    size_t first = 0;
    while (g->y[first] <= 0) {
        first++;
    }
    grid half = {g->nx, g->ny - first + 1, g->x, NULL, NULL};
    half.y = ARENA_NEW(memory, double, half.ny);
    half.value = ARENA_NEW(memory, double, half.nx *half.ny);
    for (size_t j = 1; j < half.ny; j++) {
        half.y[j] = g->y[first + j - 1];
    }
    for (size_t i = 0; i < half.nx; i++) {
        double *values = half.value + i * half.ny;
        values[0] = parity > 0 ? at_iq(g, i, fmax(0, g->y[0])) : 0;
        for (size_t j = 1; j < half.ny; j++) {
            const double upper = g->value[i * g->ny + first + j - 1];
            const bool has_lower = -half.y[j] >= g->y[0];
            values[j] = has_lower ? (upper + parity * at_iq(g, i, -half.y[j])) / 2 : upper;
        }
    }
    return half;
}

static double largest(const grid *g)
{
    double most = 0;
    for (size_t i = 0; i < g->nx * g->ny; i++) {
        most = fmax(most, fabs(g->value[i]));
    }
    return most;
}

/* Each flux must rise with its own current, or no current could be found from the flux. */
static bool check_rising(const csv *table, const grid *g, int axis)
{
    const size_t stride = axis == 0 ? g->ny : 1;
    for (size_t i = axis == 0; i < g->nx; i++) {
        for (size_t j = axis == 1; j < g->ny; j++) {
            const size_t at = i * g->ny + j;
            if (g->value[at] <= g->value[at - stride]) {
                return error_at(table->error, table->file, 0, flux_names[axis],
                                "does not rise with %s on the way to id = %g A, iq = ±%g A, which "
                                "would be a negative inductance",
                                axis == 0 ? "id" : "iq", g->x[i], g->y[j]);
            }
        }
    }
    return true;
}

/* Makes ψd exactly zero at zero current. A map that starts at id = 0 is then mirrored. */
static void remove_offset(dq_magnetics *m)
{
    grid *flux_d = &m->flux[0];
    m->mirrors_id = flux_d->x[0] == 0;
    for (size_t j = 0; j < flux_d->ny; j++) {
        const double offset = interpolate(flux_d->x, flux_d->nx, flux_d->value + j, flux_d->ny, 0);
        for (size_t i = 0; i < flux_d->nx; i++) {
            flux_d->value[i * flux_d->ny + j] -= offset;
        }
    }
}

bool dq_magnetics_from_csv(const csv *table, dq_magnetics *m)
{
    static const csv_field id = {"id", "A"};
    static const csv_field iq = {"iq", "A"};
    static const csv_field fluxes[2] = {{"psi_d|flux_d|lambda_d", "Vs"},
                                        {"psi_q|flux_q|lambda_q", "Vs"}};
    if (table->is_matrix) {
        return refuse(table, NULL, "expected the columns id, iq, psi_d and psi_q, not a matrix");
    }
    grid whole[2];
    if (!grid_read(table, id, iq, fluxes[0], &whole[0]) ||
        !grid_read(table, id, iq, fluxes[1], &whole[1])) {
        return false;
    }
    const grid *axes = &whole[0];
    if (axes->x[0] > 0 || axes->x[axes->nx - 1] < 0) {
        return refuse(table, "id", "the map must reach id = 0");
    }
    if (axes->y[axes->ny - 1] <= 0) {
        return refuse(table, "iq", "the map must cover positive iq");
    }
    const double offset = OFFSET_SHARE * fmax(largest(&whole[0]), largest(&whole[1]));
    const double magnet = at_origin(&whole[0], table->memory);
    if (magnet < -offset ||
        (axes->y[0] <= 0 && fabs(at_origin(&whole[1], table->memory)) > offset)) {
        return refuse(table, magnet < -offset ? "psi_d" : "psi_q",
                      "the flux at zero current must lie on +d; turn the map's axes");
    }
    *m = (dq_magnetics){.is_map = true};
    m->flux[0] = fold(&whole[0], 1, table->memory);
    m->flux[1] = fold(&whole[1], -1, table->memory);
    if (magnet <= offset) {
        remove_offset(m);
    }
    return check_rising(table, &m->flux[0], 0) && check_rising(table, &m->flux[1], 1);
}
