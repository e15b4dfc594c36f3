/* A user's measurements, on any grid over half a pitch or more, folded onto the model's grid. */
#include <math.h>
#include <string.h>

#include "srm/maps/curves.h"
#include "srm/maps/sources.h"

#define MOST_CELLS 512

enum {
    FLUX,
    INDUCTANCE,
    LOG,
    TORQUE
};
static const char *const file_keys[] = {"flux_map", "inductance_map", "locked_rotor_log",
                                        "torque_map"};

typedef struct {
    settings *s;
    const char *key; /* NULL if there is no such file. */
    int kind;
    grid data; /* Over degrees and amperes, from 0 A. */
    double aligned_deg;
    bool remark; /* False for a plant that only repeats the motor. */
} source;

bool magnetics_names_flux_file(settings *s, const char *section)
{
    bool given = false;
    for (int kind = FLUX; kind < TORQUE; kind++) {
        given = given || settings_given(s, settings_key(s, section, file_keys[kind]));
    }
    return given;
}

static const char *file_of(const source *from)
{
    return settings_text(from->s, from->key);
}

static void add_zero_current(grid *data, arena *memory)
{
    const size_t count = data->ny + 1;
    double *y = ARENA_NEW(memory, double, count);
    double *value = ARENA_NEW(memory, double, data->nx *count);
    memcpy(y + 1, data->y, data->ny * sizeof *y);
    for (size_t a = 0; a < data->nx; a++) {
        memcpy(value + a * count + 1, data->value + a * data->ny, data->ny * sizeof *value);
    }
    *data = (grid){data->nx, count, data->x, y, value};
}

static double finest_step(const double *axis, size_t count)
{
    double finest = INFINITY;
    for (size_t k = 1; k < count; k++) {
        finest = fmin(finest, axis[k] - axis[k - 1]);
    }
    return finest;
}

static bool load(source *from, const magnetics *m)
{
    static const csv_field angle = {"angle|theta|position", "deg"};
    static const csv_field current = {"current|i", "A"};
    static const csv_field values[] = {[FLUX] = {"flux|psi|flux_linkage|lambda", "Vs"},
                                       [INDUCTANCE] = {"inductance|l", "H"},
                                       [TORQUE] = {"torque|t", "Nm"}};
    settings *s = from->s;
    grid *data = &from->data;
    if (from->kind == LOG) {
        if (!locked_rotor_flux(s, from->key, m->resistance, data)) {
            return false;
        }
    } else {
        const csv *table = settings_csv(s, from->key);
        if (table == NULL || !grid_read(table, angle, current, values[from->kind], data)) {
            return false;
        }
    }
    const double pitch = 360.0 / m->rotor_poles;
    const double span = data->x[data->nx - 1] - data->x[0];
    if (span > 1.01 * pitch) {
        return settings_fail(
            s, from->key,
            "the angles of %s span %g°, but with %d rotor poles a pitch is %g mechanical degrees",
            file_of(from), span, m->rotor_poles, pitch);
    }
    const double last_current = data->y[data->ny - 1];
    if (data->y[0] < 0 || last_current < 1e-3 || last_current > 1e6) {
        return settings_fail(s, from->key,
                             "%s has currents from %g to %g A; expected none below zero, and the "
                             "last from 1 mA to 1 MA",
                             file_of(from), data->y[0], last_current);
    }
    if (fmin(finest_step(data->x, data->nx), finest_step(data->y, data->ny)) < 1e-9) {
        return settings_fail(s, from->key, "%s has angles or currents less than 1e-9 apart",
                             file_of(from));
    }
    for (size_t k = 0; k < data->nx * data->ny; k++) {
        if (fabs(data->value[k]) > 1e6) {
            return settings_fail(s, from->key, "%s has a value of %g; expected at most 1e6",
                                 file_of(from), data->value[k]);
        }
    }
    for (size_t c = 0; from->kind == INDUCTANCE && c < data->ny; c++) {
        for (size_t a = 0; a < data->nx; a++) {
            data->value[a * data->ny + c] *= data->y[c];
        }
    }
    if (data->y[0] > 0) {
        add_zero_current(data, settings_arena(s));
    }
    return true;
}

/* Cells over `range` that keep the points of an even axis, split until there are `least`. */
static size_t cells_for(const double *axis, size_t count, double range, size_t least)
{
    const double finest = fmin(finest_step(axis, count), range);
    const size_t cells = (size_t)fmin(round(range / finest), MOST_CELLS);
    return cells * ((least + cells - 1) / cells);
}

static void widen_grid(magnetics *m, const source *from)
{
    if (from->key != NULL) {
        const grid *data = &from->data;
        const size_t angles = cells_for(data->x, data->nx, 180.0 / m->rotor_poles, 24) + 1;
        const size_t currents = cells_for(data->y, data->ny, m->max_current, 16) + 1;
        m->angles = angles > m->angles ? angles : m->angles;
        m->currents = currents > m->currents ? currents : m->currents;
    }
}

/* The file's angle that lies `offset` degrees past an aligned position, if it reaches one. */
static bool find_angle(const source *from, double pitch, double offset, double *angle)
{
    const double slack = 2e-3 * pitch;
    const double first = from->data.x[0] - slack;
    *angle = from->aligned_deg + offset;
    *angle -= pitch * floor((*angle - first) / pitch);
    return *angle <= from->data.x[from->data.nx - 1] + slack;
}

/* The mean of what the file holds on either side of alignment. Torque is odd, and flux even. */
static double *fold(const source *from, const magnetics *m)
{
    const grid *data = &from->data;
    const double pitch = 360.0 / m->rotor_poles;
    const double sign_after = from->kind == TORQUE ? -1 : 1;
    double *table = magnetics_new_table(from->s, m);
    double *line = ARENA_NEW(settings_arena(from->s), double, data->ny);
    double peak = 0;
    double mismatch = 0;
    for (size_t a = 0; a < m->angles; a++) {
        const double offset = pitch / 2 * (double)a / (double)(m->angles - 1);
        double after;
        double before;
        const bool has_after = find_angle(from, pitch, offset, &after);
        const bool has_before = find_angle(from, pitch, -offset, &before);
        if (!has_after && !has_before) {
            settings_fail(from->s, from->key,
                          "%s runs from %g° to %g°; expected all of aligned (%g°) to unaligned, "
                          "which is %g° away with %d rotor poles",
                          file_of(from), data->x[0], data->x[data->nx - 1], from->aligned_deg,
                          pitch / 2, m->rotor_poles);
            return NULL;
        }
        for (size_t c = 0; c < data->ny; c++) {
            const double *column = data->value + c;
            const double one = sign_after * curve_value(data->x, column, data->ny, data->nx, after);
            const double other = curve_value(data->x, column, data->ny, data->nx, before);
            line[c] = has_after && has_before ? (one + other) / 2 : (has_after ? one : other);
            peak = fmax(peak, fabs(line[c]));
            if (has_after && has_before && a > 0 && a + 1 < m->angles) {
                mismatch = fmax(mismatch, fabs(one - other));
            }
        }
        for (size_t c = 0; c < m->currents; c++) {
            table[a * m->currents + c] =
                curve_value(data->y, line, 1, data->ny, magnetics_current_step(m) * (double)c);
        }
    }
    if (mismatch > 0.5 * peak) {
        settings_fail(
            from->s, from->key,
            "%s is not %s about the aligned position, %g°; check rotor_poles and map_aligned_deg",
            file_of(from), from->kind == TORQUE ? "equal and opposite" : "symmetric",
            from->aligned_deg);
        return NULL;
    }
    if (from->remark && mismatch > 1e-3 * peak) {
        (mismatch > 0.1 * peak ? settings_warn : settings_note)(
            from->s,
            "%s: the two halves of the pitch differ by up to %.2g %% of the peak, and are averaged",
            file_of(from), 100 * mismatch / peak);
    }
    return table;
}

/* Averages each row with its neighbours by 1:2:1. The ends see their mirror images. */
static void smooth(double *table, const magnetics *m, double mirror, long passes)
{
    const size_t n = m->currents;
    for (size_t turn = 0; turn < (size_t)passes * n; turn++) {
        double *column = table + turn % n;
        double before = mirror * column[n];
        for (size_t a = 0; a < m->angles; a++) {
            const double here = column[a * n];
            const double after = a + 1 < m->angles ? column[(a + 1) * n] : mirror * before;
            column[a * n] = (before + 2 * here + after) / 4;
            before = here;
        }
    }
}

static double row_sum(const double *table, const magnetics *m, size_t a)
{
    double sum = 0;
    for (size_t c = 0; c < m->currents; c++) {
        sum += table[a * m->currents + c];
    }
    return sum;
}

/* Current can only pull toward alignment, so the file's sign convention shows. A transducer's
 * reading at 0 A is cogging or offset, not the phase's torque. */
static void settle_torque(const source *from, magnetics *m)
{
    double sum = 0;
    double offset = 0;
    for (size_t a = 0; a < m->angles; a++) {
        double *row = m->torque + a * m->currents;
        offset = fmax(offset, fabs(row[0]));
        for (size_t c = m->currents; c-- > 0;) {
            row[c] -= row[0];
        }
        sum += row_sum(m->torque, m, a);
    }
    for (size_t k = 0; sum < 0 && k < m->angles * m->currents; k++) {
        m->torque[k] = -m->torque[k];
    }
    if (from->remark && sum < 0) {
        settings_note(from->s, "%s: the torque has the opposite sign convention, and is negated",
                      file_of(from));
    }
    if (from->remark && offset > 0) {
        settings_note(from->s, "%s: the torque at 0 A, up to %.2g N·m, is subtracted",
                      file_of(from), offset);
    }
}

static bool settle_flux(const source *from, magnetics *m)
{
    const double aligned = row_sum(m->flux, m, 0);
    const double unaligned = row_sum(m->flux, m, m->angles - 1);
    if (!(unaligned > 1e-12) || aligned < 1.05 * unaligned) {
        return settings_fail(from->s, from->key,
                             "%s: expected flux above zero that is larger when aligned (%g°) than "
                             "when unaligned; check map_aligned_deg and rotor_poles",
                             file_of(from), from->aligned_deg);
    }
    const repairs done = magnetics_repair_flux(from->s, m);
    if (from->remark && done.cells > 0) {
        settings_note(from->s,
                      "%s: the flux did not rise from zero with the current in %zu of %zu cells; "
                      "the largest repair is %.2g Vs, %.3g° from aligned at %.3g A",
                      file_of(from), done.cells, m->angles * m->currents, done.largest,
                      magnetics_angle_step(m) * (double)done.angle * 180 / MAPS_PI,
                      magnetics_current_step(m) * (double)done.point);
    }
    return true;
}

static void compare_with_coenergy(const source *from, const magnetics *m)
{
    const double *expected = coenergy_torque(from->s, m);
    const size_t size = m->angles * m->currents;
    double squares = 0;
    double peak = 0;
    for (size_t k = 0; k < size; k++) {
        squares += (m->torque[k] - expected[k]) * (m->torque[k] - expected[k]);
        peak = fmax(peak, m->torque[k]);
    }
    const double rms = sqrt(squares / (double)size);
    (rms > 0.1 * peak ? settings_warn
                      : settings_note)(from->s,
                                       "%s: the torque differs from that of the flux's co-energy "
                                       "by %.2g N·m rms, at a peak of %.3g N·m",
                                       file_of(from), rms, peak);
}

/* A plant that names its own flux takes no file from the motor. */
static bool pick_files(settings *s, const char *section, source *flux, source *torque)
{
    const bool own_flux = magnetics_names_flux_file(s, section);
    for (int kind = FLUX; kind <= TORQUE; kind++) {
        const char *key = settings_key(s, section, file_keys[kind]);
        source *to = kind == TORQUE ? torque : flux;
        if (own_flux ? !settings_given(s, key) : !settings_has(s, key)) {
            continue;
        }
        if (to->key != NULL) {
            return settings_fail(s, key, "%s already gives the flux; keep one of the two", to->key);
        }
        *to = (source){.s = s,
                       .key = key,
                       .kind = kind,
                       .remark = settings_given(s, key),
                       .aligned_deg =
                           settings_number(s, settings_key(s, section, "map_aligned_deg"))};
    }
    return flux->key != NULL || torque->key != NULL ||
           settings_fail(s, settings_key(s, section, "magnetics"),
                         "maps need flux_map, inductance_map, locked_rotor_log or torque_map");
}

static bool load_files(source *flux, source *torque, magnetics *m)
{
    source *const both[] = {flux, torque};
    m->max_current = INFINITY;
    for (size_t k = 0; k < 2; k++) {
        if (both[k]->key != NULL) {
            if (!load(both[k], m)) {
                return false;
            }
            m->max_current = fmin(m->max_current, both[k]->data.y[both[k]->data.ny - 1]);
        }
    }
    widen_grid(m, flux);
    widen_grid(m, torque);
    return true;
}

bool magnetics_from_files(settings *s, const char *section, magnetics *m)
{
    source flux = {.key = NULL};
    source torque = {.key = NULL};
    if (!pick_files(s, section, &flux, &torque) || !load_files(&flux, &torque, m)) {
        return false;
    }
    const long passes = settings_integer(s, settings_key(s, section, "map_smoothing"));
    if (torque.key != NULL) {
        m->torque = fold(&torque, m);
        if (m->torque == NULL) {
            return false;
        }
        settle_torque(&torque, m);
        smooth(m->torque, m, -1, passes);
    }
    if (flux.key == NULL) {
        const char *key = settings_key(s, section, "unaligned_inductance");
        if (!settings_require(s, key, "to find the flux from a torque map alone")) {
            return false;
        }
        m->flux = coenergy_flux(s, m, settings_number(s, key));
        return settle_flux(&torque, m);
    }
    m->flux = fold(&flux, m);
    if (m->flux == NULL) {
        return false;
    }
    smooth(m->flux, m, 1, passes);
    if (!settle_flux(&flux, m)) {
        return false;
    }
    if (torque.key == NULL) {
        m->torque = coenergy_torque(s, m);
    } else if (torque.remark) {
        compare_with_coenergy(&torque, m);
    }
    return true;
}
