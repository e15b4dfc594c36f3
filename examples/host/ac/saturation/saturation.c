#include "ac/saturation/saturation.h"

#include <math.h>

#include "ac/saturation/optimum.h"

static const key_spec keys[] = {
    {"motor.saturation", KEY_CHOICE, "", "none|map|power_law", NULL,
     "How the machine saturates. Left out: map if flux_map is given, else none."},
    {"motor.flux_map", KEY_FILE, "", "", NULL,
     "A CSV file of id, iq, psi_d and psi_q on a full grid, in peak A and V·s."},
    {"motor.saturation_d", KEY_LIST, "", "[0, 1e12]", NULL,
     "For power_law: a, b and n in id = (a + b·|ψd|^n + ...)·ψd."},
    {"motor.saturation_q", KEY_LIST, "", "[0, 1e12]", NULL, "The same for iq and ψq."},
    {"motor.saturation_cross", KEY_LIST, "", "[0, 1e12]", "0, 0, 0",
     "For power_law: c, u and v of the cross saturation."},
    {"tables.reference_points", KEY_INTEGER, "", "[5, 129]", "25",
     "Rows and columns in the reference tables of a saturating machine."},
    {"tables.flux_points", KEY_INTEGER, "", "[3, 129]", "17",
     "Points from zero to the current limit in its flux and inductance tables."},
};

const key_table saturation_keys = KEY_TABLE("Saturation", keys);

#define MOST_POWER 20

/* The three numbers of a key, of which the last `powers` are exponents. NULL on failure. */
static const double *read_terms(settings *s, const char *key, size_t powers)
{
    if (!settings_require(s, key, "by saturation = power_law")) {
        return NULL;
    }
    size_t count;
    const double *terms = settings_list(s, key, &count);
    if (count != 3) {
        settings_fail(s, key, "expected 3 numbers, found %zu", count);
        return NULL;
    }
    if (fmax(terms[2], terms[3 - powers]) > MOST_POWER) {
        settings_fail(s, key, "expected exponents up to %d", MOST_POWER);
        return NULL;
    }
    return terms;
}

static bool read_power_law(settings *s, const char *section, power_law *law)
{
    const double *cross = read_terms(s, settings_key(s, section, "saturation_cross"), 2);
    for (int axis = 0; axis < 2; axis++) {
        const char *key = settings_key(s, section, axis == 0 ? "saturation_d" : "saturation_q");
        const double *terms = read_terms(s, key, 1);
        if (terms == NULL || cross == NULL) {
            return false;
        }
        if (terms[0] < 1e-3) {
            return settings_fail(s, key,
                                 "the first number is one over the unsaturated inductance, "
                                 "and must be at least 0.001");
        }
        law->linear[axis] = terms[0];
        law->self[axis] = terms[1];
        law->power[axis] = terms[2];
        law->cross = cross[0];
        law->cross_power[axis] = cross[1 + axis];
    }
    return true;
}

bool saturation_read(settings *s, const char *section, const dq_magnetics **out)
{
    const char *kind = settings_key(s, section, "saturation");
    const char *file = settings_key(s, section, "flux_map");
    *out = NULL;
    if (settings_has(s, kind) ? settings_is(s, kind, "none") : !settings_has(s, file)) {
        return true;
    }
    dq_magnetics *m = ARENA_NEW(settings_arena(s), dq_magnetics, 1);
    *out = m;
    if (settings_is(s, kind, "power_law")) {
        return read_power_law(s, section, &m->law);
    }
    const csv *table =
        settings_require(s, file, "by saturation = map") ? settings_csv(s, file) : NULL;
    return table != NULL && dq_magnetics_from_csv(table, m);
}

/* The slope of one flux against its own current, across `step` around a point. */
static double inductance(const dq_magnetics *m, const double current[2], int axis, double step)
{
    double flux[2][2];
    for (int side = 0; side < 2; side++) {
        double beside[2] = {current[0], current[1]};
        beside[axis] += (side - 0.5) * step;
        dq_magnetics_flux_at(m, beside, flux[side]);
    }
    return (flux[1][axis] - flux[0][axis]) / step;
}

/* Fills one axis's flux and share tables, and returns its largest inductance. */
static float fill_axis(const dq_magnetics *m, const sal_flux_map_config *map, int axis,
                       float *fluxes, float *shares)
{
    const double step = (double)map->iq.last / (map->iq.count - 1);
    const size_t count = (size_t)map->id.count * map->iq.count;
    float largest = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t row = i / map->id.count;
        const double current[2] = {map->id.first + step * (double)(i % map->id.count),
                                   step * (double)row};
        double flux[2];
        dq_magnetics_flux_at(m, current, flux);
        fluxes[i] = (float)flux[axis];
        shares[i] = (float)inductance(m, current, axis, step);
        largest = fmaxf(largest, shares[i]);
    }
    for (size_t i = 0; i < count; i++) {
        shares[i] /= largest;
    }
    return largest;
}

static void build_map(settings *s, const dq_magnetics *m, sal_reference_config *reference,
                      sal_flux_map_config *map)
{
    const uint16_t points = (uint16_t)settings_integer(s, "tables.flux_points");
    const float limit = reference->current_limit;
    float *tables[4];
    for (int i = 0; i < 4; i++) {
        tables[i] = ARENA_NEW(settings_arena(s), float, (size_t)(2 * points - 1) * points);
    }
    *map = (sal_flux_map_config){.flux_d = tables[0],
                                 .flux_q = tables[1],
                                 .share_d = tables[2],
                                 .share_q = tables[3],
                                 .id = {-limit, limit, (uint16_t)(2 * points - 1)},
                                 .iq = {0, limit, points},
                                 .pole_pairs = reference->machine.pole_pairs};
    reference->machine.ld = fill_axis(m, map, 0, tables[0], tables[2]);
    reference->machine.lq = fill_axis(m, map, 1, tables[1], tables[3]);
    /* Rounding must not make a magnet of a map that has none. */
    const double magnet = dq_magnetics_magnet(m);
    reference->machine.magnet_flux =
        magnet > 1e-9 * reference->machine.ld * limit ? (float)magnet : 0.0f;
}

static void warn_beyond_map(settings *s, const grid *map, const sal_reference_tables *tables)
{
    const double margin = 0.01 * map->y[map->ny - 1];
    for (size_t i = (size_t)tables->rows * tables->columns; i-- > 0;) {
        const double d = tables->currents[2 * i];
        const double q = tables->currents[2 * i + 1];
        if (d < map->x[0] - margin || d > map->x[map->nx - 1] + margin ||
            q > map->y[map->ny - 1] + margin) {
            settings_warn(s,
                          "the references reach id = %.3g A, iq = %.3g A, beyond the flux map; "
                          "its last slopes are used there",
                          d, q);
            return;
        }
    }
}

bool saturation_build(settings *s, const dq_magnetics *m, sal_reference_config *reference,
                      sal_flux_map_config *map)
{
    const char *key = m->is_map ? "motor.flux_map" : "motor.saturation_d";
    if (reference->min_id > 0) {
        return settings_fail(s, "control.min_id",
                             "a saturating machine takes only a floor below 0");
    }
    build_map(s, m, reference, map);
    const sal_status status = sal_machine_check(&reference->machine);
    if (status == SAL_BAD_INDUCTANCE) {
        return settings_fail(s, key,
                             "with no magnet, d must be the axis of the higher inductance; "
                             "found %.3g H on d and %.3g H on q",
                             (double)reference->machine.ld, (double)reference->machine.lq);
    }
    if (status != SAL_OK) {
        return settings_fail(s, key, "%s", sal_status_text(status));
    }
    const uint16_t points = (uint16_t)settings_integer(s, "tables.reference_points");
    if (!optimum_tables(m, points, settings_arena(s), reference)) {
        return settings_fail(s, key, "%s", sal_status_text(SAL_BAD_SALIENCY));
    }
    if (m->is_map) {
        warn_beyond_map(s, &m->flux[0], &reference->tables);
    }
    return true;
}
