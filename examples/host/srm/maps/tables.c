/* The library's tables and its torque-sharing settings, from a model. */
#include <math.h>

#include "srm/maps/sources.h"

/* Two float tables of this many rows fit in 8 KB. */
#define DEFAULT_ANGLES 31

static const key_spec keys[] = {
    {"sharing.shape", KEY_CHOICE, "", "cosine|linear|cubic|exponential", "cosine",
     "How a phase's share of the torque rises."},
    {"sharing.turn_on_deg", KEY_NUMBER, "°", "[0, 90]", NULL,
     "Mechanical, from the start of the half pitch. Without it, the window is centred."},
    {"sharing.overlap_deg", KEY_NUMBER, "°", "[0, 90]", NULL,
     "Over which two phases share. Without it, half of the room beside a stroke."},
};
const key_table sharing_keys = KEY_TABLE("Torque sharing", keys);

/* The model's own points if they fit, since the tables then hold the data exactly. */
static void choose_size(settings *s, const magnetics *m, sal_srm_map_config *map)
{
    const size_t currents = m->currents < SAL_SRM_MAP_ROW ? m->currents : SAL_SRM_MAP_ROW;
    const size_t angles = m->angles < DEFAULT_ANGLES ? m->angles : DEFAULT_ANGLES;
    map->currents = (uint16_t)settings_number_or(s, "tables.current_points", (double)currents);
    map->angles = (uint16_t)settings_number_or(s, "tables.angle_points", (double)angles);
}

static const float *in_library_rows(settings *s, const double *values,
                                    const sal_srm_map_config *map)
{
    float *table = ARENA_NEW(settings_arena(s), float, (size_t)map->angles *SAL_SRM_MAP_ROW);
    for (size_t k = 0; k < (size_t)map->angles * map->currents; k++) {
        table[k / map->currents * SAL_SRM_MAP_ROW + k % map->currents] = (float)values[k];
    }
    return table;
}

bool magnetics_tables(settings *s, const magnetics *m, sal_srm_map_config *map)
{
    const double max_current = settings_number_or(s, "tables.max_current", m->max_current);
    if (max_current > m->max_current) {
        return settings_fail(s, "tables.max_current",
                             "must not exceed the %g A at which the machine's data end",
                             m->max_current);
    }
    choose_size(s, m, map);
    const size_t size = (size_t)map->angles * map->currents;
    const double angle_step = MAPS_PI / m->rotor_poles / (map->angles - 1);
    const double current_step = max_current / (map->currents - 1);
    double *flux = ARENA_NEW(settings_arena(s), double, size);
    double *torque = ARENA_NEW(settings_arena(s), double, size);
    for (size_t a = 0; a < map->angles; a++) {
        /* What a transducer shows when aligned or unaligned is noise. */
        const bool at_an_end = a == 0 || a + 1 == map->angles;
        for (size_t c = 0; c < map->currents; c++) {
            const double angle = -angle_step * (double)a;
            const double current = current_step * (double)c;
            flux[a * map->currents + c] = magnetics_flux(m, angle, current);
            torque[a * map->currents + c] = at_an_end ? 0 : magnetics_torque(m, angle, current);
        }
    }
    const repairs done =
        curve_repair_rows(torque, map->angles, map->currents, 0, settings_arena(s));
    map->max_current = (float)max_current;
    map->flux = in_library_rows(s, flux, map);
    map->torque = in_library_rows(s, torque, map);
    if (done.cells > 0) {
        settings_note(s,
                      "the torque fell with the current or had the wrong sign in %zu of %zu table "
                      "cells; the largest repair is %.2g N·m, %.3g° from aligned at %.3g A",
                      done.cells, size, done.largest,
                      angle_step * (double)done.angle * 180 / MAPS_PI,
                      current_step * (double)done.point);
    }
    return magnetics_peak_torque(map) > 0 || settings_fail(s, "motor", "its maps give no torque");
}

uint16_t *magnetics_fixed_storage(arena *memory, const sal_srm_map_config *map)
{
    return ARENA_NEW(memory, uint16_t, (size_t)2 * map->angles * SAL_SRM_MAP_ROW);
}

double magnetics_peak_torque(const sal_srm_map_config *map)
{
    double peak = 0;
    for (size_t k = 0; k < (size_t)map->angles * SAL_SRM_MAP_ROW; k++) {
        peak = fmax(peak, map->torque[k]);
    }
    return peak;
}

static bool read_window(settings *s, const magnetics *m, sal_torque_sharing_config *config)
{
    const double half_pitch = 180.0 / m->rotor_poles;
    const double stroke = 2 * half_pitch / m->phases;
    const double room = half_pitch - stroke;
    const double overlap = settings_number_or(s, "sharing.overlap_deg", fmin(room / 2, stroke));
    const double turn_on =
        settings_number_or(s, "sharing.turn_on_deg", fmax(room - overlap, 0) / 2);
    if (overlap > fmin(room, stroke) + 1e-9) {
        return settings_fail(s, "sharing.overlap_deg",
                             "expected at most %g°, for a stroke of %g° in half a pitch of %g°",
                             fmin(room, stroke), stroke, half_pitch);
    }
    if (turn_on + overlap > room + 1e-9) {
        return settings_fail(s, "sharing.turn_on_deg",
                             "expected at most %g°, so that the stroke (%g°) and the overlap (%g°) "
                             "end within half a pitch (%g°)",
                             room - overlap, stroke, overlap, half_pitch);
    }
    /* To the library, two zeros would mean its default window. */
    config->turn_on = (float)fmax(turn_on * MAPS_PI / 180, overlap > 0 ? 0 : 1e-9);
    config->overlap = (float)(overlap * MAPS_PI / 180);
    return true;
}

bool sharing_read(settings *s, const magnetics *m, double max_current,
                  sal_torque_sharing_config *config)
{
    *config = (sal_torque_sharing_config){
        .geometry = {(uint16_t)m->phases, (uint16_t)m->rotor_poles},
        .shape = (sal_torque_sharing_shape)settings_choice(s, "sharing.shape"),
    };
    if (!read_window(s, m, config) || !magnetics_tables(s, m, &config->map)) {
        return false;
    }
    config->current_limit = fminf((float)max_current, config->map.max_current);
    if ((float)max_current > config->map.max_current) {
        settings_note(
            s, "torque sharing stops at the %g A where the tables end, short of the limit of %g A",
            config->map.max_current, max_current);
    }
    return true;
}
