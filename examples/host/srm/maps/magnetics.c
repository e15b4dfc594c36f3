#include <math.h>

#include "srm/maps/sources.h"

static const key_spec keys[] = {
    {"motor.phases", KEY_INTEGER, "", "[2, 6]", KEY_REQUIRED,
     "4 for an 8/6 machine, 3 for 6/4 and 12/8."},
    {"motor.rotor_poles", KEY_INTEGER, "", "[2, 256]", KEY_REQUIRED, "6 for an 8/6 machine."},
    {"motor.resistance", KEY_NUMBER, "Ω", "[0, 1e4]", KEY_REQUIRED, "Of one phase."},
    {"motor.magnetics", KEY_CHOICE, "", "maps|nameplate|sakurai", NULL,
     "The source of flux and torque. Without it: maps if a file is named, else nameplate."},
    {"motor.flux_map", KEY_FILE, "", "", NULL, "CSV of flux over angle and current."},
    {"motor.inductance_map", KEY_FILE, "", "", NULL,
     "CSV of flux per current, in place of flux_map."},
    {"motor.locked_rotor_log", KEY_FILE, "", "", NULL,
     "CSV of angle, t, v and i for a voltage step at each angle, in place of flux_map."},
    {"motor.torque_map", KEY_FILE, "", "", NULL,
     "CSV of torque over angle and current. Without it, torque comes from co-energy."},
    {"motor.map_aligned_deg", KEY_NUMBER, "°", "[-360, 360]", "0",
     "The mechanical angle in those files at which the phase is aligned."},
    {"motor.map_smoothing", KEY_INTEGER, "", "[0, 100]", "0",
     "Passes of a 1:2:1 average along the angle, for noisy files."},
    {"motor.aligned_inductance", KEY_NUMBER, "H", "[1e-9, 1e3]", NULL,
     "At low current. For the nameplate model."},
    {"motor.unaligned_inductance", KEY_NUMBER, "H", "[1e-9, 1e3]", NULL,
     "For the nameplate model, and for a torque map with no flux."},
    {"motor.saturation_current", KEY_NUMBER, "A", "[1e-3, 1e5]", NULL,
     "The knee of the aligned flux in the nameplate model. Without it, iron is linear."},
    {"motor.map_current", KEY_NUMBER, "A", "[1e-3, 1e6]", NULL,
     "How far a formula is tabulated. Without it, 3 × saturation_current or 1.25 × the current "
     "limit, whichever is more; 40 for sakurai."},
    {"motor.flux_scale", KEY_NUMBER, "", "[0.1, 10]", "1",
     "Multiplies the flux and leaves the torque, to try a wrong map."},
    {"tables.angle_points", KEY_INTEGER, "", "[3, 256]", NULL,
     "Rows of the library's tables. Without it: the files' own if at most 31, else 31."},
    {"tables.current_points", KEY_INTEGER, "", "[17, 33]", NULL,
     "Columns of those tables. Without it: the files' own if at most 33, else 33."},
    {"tables.max_current", KEY_NUMBER, "A", "[1e-3, 1e6]", NULL,
     "The last current of those tables. Without it, where the data end."},
};
const key_table magnetics_keys = KEY_TABLE("Magnetics", keys);

double magnetics_angle_step(const magnetics *m)
{
    return MAPS_PI / m->rotor_poles / (double)(m->angles - 1);
}

double magnetics_current_step(const magnetics *m)
{
    return m->max_current / (double)(m->currents - 1);
}

double *magnetics_new_table(settings *s, const magnetics *m)
{
    return ARENA_NEW(settings_arena(s), double, m->angles * m->currents);
}

repairs magnetics_repair_flux(settings *s, magnetics *m)
{
    const double *unaligned = m->flux + (m->angles - 1) * m->currents;
    double most = 0;
    for (size_t c = 0; c < m->currents; c++) {
        most = fmax(most, unaligned[c]);
    }
    const double least_step = 0.02 * most / (double)(m->currents - 1);
    return curve_repair_rows(m->flux, m->angles, m->currents, least_step, settings_arena(s));
}

static bool names_a_file(settings *s, const char *section)
{
    return magnetics_names_flux_file(s, section) ||
           settings_given(s, settings_key(s, section, "torque_map"));
}

static bool fill(settings *s, const char *section, magnetics *m)
{
    const char *key = settings_key(s, section, "magnetics");
    const bool chosen =
        settings_given(s, key) || (settings_has(s, key) && !names_a_file(s, section));
    if (chosen ? settings_is(s, key, "maps")
               : names_a_file(s, section) || names_a_file(s, "motor")) {
        return magnetics_from_files(s, section, m);
    }
    if (chosen && settings_is(s, key, "sakurai") ? !magnetics_from_sakurai(s, section, m)
                                                 : !magnetics_from_nameplate(s, section, m)) {
        return false;
    }
    magnetics_repair_flux(s, m);
    return true;
}

const magnetics *magnetics_read(settings *s, const char *section)
{
    magnetics *m = ARENA_NEW(settings_arena(s), magnetics, 1);
    m->phases = (int)settings_integer(s, settings_key(s, section, "phases"));
    m->rotor_poles = (int)settings_integer(s, settings_key(s, section, "rotor_poles"));
    m->resistance = settings_number(s, settings_key(s, section, "resistance"));
    if (!fill(s, section, m)) {
        return NULL;
    }
    const double scale = settings_number(s, settings_key(s, section, "flux_scale"));
    for (size_t k = 0; k < m->angles * m->currents; k++) {
        m->flux[k] *= scale;
    }
    return m;
}

/* A table between two of its rows. */
typedef struct {
    const double *row, *next;
    double share;
    bool before_alignment;
} slice;

/* The cell that holds a position, or the nearest one. NaN gives the first. */
static size_t cell_at(double position, size_t points)
{
    return position > 0 ? (position < (double)(points - 2) ? (size_t)position : points - 2) : 0;
}

static slice slice_at(const magnetics *m, const double *table, double angle)
{
    const double pitches = angle * m->rotor_poles / (2 * MAPS_PI);
    const double past_nearest = pitches - floor(pitches + 0.5);
    const double position = 2 * fabs(past_nearest) * (double)(m->angles - 1);
    const size_t a = cell_at(position, m->angles);
    const double *row = table + a * m->currents;
    return (slice){row, row + m->currents, position - (double)a, past_nearest < 0};
}

static double slice_point(const slice *at, size_t c)
{
    return at->row[c] + at->share * (at->next[c] - at->row[c]);
}

static double slice_value(const magnetics *m, const slice *at, double current)
{
    if (current <= 0) {
        return 0;
    }
    const double position = current / magnetics_current_step(m);
    const size_t c = cell_at(position, m->currents);
    const double low = slice_point(at, c);
    return low + (position - (double)c) * (slice_point(at, c + 1) - low);
}

double magnetics_flux(const magnetics *m, double angle, double current)
{
    const slice at = slice_at(m, m->flux, angle);
    return slice_value(m, &at, current);
}

double magnetics_torque(const magnetics *m, double angle, double current)
{
    const slice at = slice_at(m, m->torque, angle);
    return slice_value(m, &at, current) * (at.before_alignment ? 1 : -1);
}

double magnetics_current(const magnetics *m, double angle, double flux)
{
    if (flux <= 0) {
        return 0;
    }
    const slice at = slice_at(m, m->flux, angle);
    size_t c = 0;
    for (size_t end = m->currents - 1; end - c > 1;) {
        const size_t middle = (c + end) / 2;
        *(slice_point(&at, middle) <= flux ? &c : &end) = middle;
    }
    const double low = slice_point(&at, c);
    return ((double)c + (flux - low) / (slice_point(&at, c + 1) - low)) * magnetics_current_step(m);
}

double magnetics_least_inductance(const magnetics *m)
{
    double least = INFINITY;
    for (size_t k = 0; k < m->angles * m->currents; k++) {
        if (k % m->currents != 0) {
            least = fmin(least, m->flux[k] - m->flux[k - 1]);
        }
    }
    return least / magnetics_current_step(m);
}
