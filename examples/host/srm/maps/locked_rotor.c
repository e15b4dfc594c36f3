/* Flux from logs of a voltage step on a locked phase: ψ = ∫(v − R·i) dt. */
#include <math.h>

#include "srm/maps/curves.h"
#include "srm/maps/sources.h"

#define CURRENTS 33
#define LEAST_SAMPLES 8

/* The log at one angle. */
typedef struct {
    double angle;
    double *time, *voltage, *current;
    size_t count;
} step_log;

static double mean_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        sum += values[k];
    }
    return sum / (double)count;
}

static size_t place_of_largest(const double *values, size_t count)
{
    size_t best = 0;
    for (size_t k = 1; k < count; k++) {
        best = values[k] > values[best] ? k : best;
    }
    return best;
}

/* Keeps the part from the voltage step to the peak of the current. What the sensors read well
 * before the step is their offset. */
static void isolate_rise(step_log *log)
{
    const double threshold = 0.1 * log->voltage[place_of_largest(log->voltage, log->count)];
    size_t idle = 0;
    while (idle + 1 < log->count && log->voltage[idle] < threshold) {
        idle++;
    }
    if (idle >= LEAST_SAMPLES) {
        const double voltage_offset = mean_of(log->voltage, idle - idle / 4);
        const double current_offset = mean_of(log->current, idle - idle / 4);
        for (size_t k = 0; k < log->count; k++) {
            log->voltage[k] -= voltage_offset;
            log->current[k] -= current_offset;
        }
    }
    const size_t start = idle > 0 ? idle - 1 : 0;
    log->time += start;
    log->voltage += start;
    log->current += start;
    log->count = place_of_largest(log->current, log->count - start) + 1;
}

/* Where the current has settled, v/i is the resistance. Gives 0 if it has not. */
static double settled_resistance(const step_log *log)
{
    const size_t part = log->count / LEAST_SAMPLES;
    const double last = mean_of(log->current + log->count - part, part);
    const double earlier = mean_of(log->current + log->count - 2 * part, part);
    return last - earlier < 0.002 * last ? mean_of(log->voltage + log->count - part, part) / last
                                         : 0;
}

/* Reads the flux off where the current, cleared of its noise, passes each point of the grid. */
static void integrate(step_log *log, double resistance, const grid *map, double *row, arena *memory)
{
    double *flux = ARENA_NEW(memory, double, log->count);
    for (size_t k = 1; k < log->count; k++) {
        const double voltage = mean_of(log->voltage + k - 1, 2);
        const double current = mean_of(log->current + k - 1, 2);
        flux[k] =
            flux[k - 1] + (voltage - resistance * current) * (log->time[k] - log->time[k - 1]);
    }
    curve_make_rising(log->current, log->count);
    for (size_t c = 1; c < map->ny; c++) {
        const size_t k = curve_cell(log->current, log->count, map->y[c]);
        const double rise = log->current[k + 1] - log->current[k];
        const double share = rise > 0 ? fmax((map->y[c] - log->current[k]) / rise, 0) : 0;
        row[c] = flux[k] + share * (flux[k + 1] - flux[k]);
    }
}

static step_log *split_by_angle(double **columns, size_t rows, size_t *count, arena *memory)
{
    step_log *logs = NULL;
    *count = 0;
    for (size_t k = 0; k < rows; k++) {
        if (k == 0 || columns[0][k] != columns[0][k - 1]) {
            logs = arena_grow(memory, logs, *count, sizeof *logs);
            logs[(*count)++] =
                (step_log){columns[0][k], columns[1] + k, columns[2] + k, columns[3] + k, 0};
        }
        logs[*count - 1].count++;
    }
    return logs;
}

bool locked_rotor_flux(settings *s, const char *key, double resistance, grid *flux)
{
    static const csv_field fields[] = {
        {"angle|theta|position", "deg"}, {"t|time", "s"}, {"v|u|voltage", "V"}, {"i|current", "A"}};
    const csv *table = settings_csv(s, key);
    double *columns[4];
    if (table == NULL || !grid_read_sorted(table, fields, 4, 2, columns)) {
        return false;
    }
    arena *memory = settings_arena(s);
    step_log *logs = split_by_angle(columns, table->rows, &flux->nx, memory);
    if (flux->nx < 2 || flux->nx > GRID_MAX_POINTS) {
        return settings_fail(s, key, "expected logs at 2 to %d angles, but %s has %zu",
                             GRID_MAX_POINTS, table->file, flux->nx);
    }
    double common_peak = INFINITY;
    double odd_resistance = 0;
    for (step_log *log = logs; log < logs + flux->nx; log++) {
        isolate_rise(log);
        const double peak = log->current[log->count - 1];
        if (log->count < LEAST_SAMPLES || peak <= 0 || fabs(log->current[0]) > 0.1 * peak) {
            return settings_fail(
                s, key,
                "at %g° in %s, expected a current that rises from zero over %d samples or more",
                log->angle, table->file, LEAST_SAMPLES);
        }
        common_peak = fmin(common_peak, peak);
        const double settled = settled_resistance(log);
        if (settled > 0 && fabs(settled - resistance) > 0.03 * settled) {
            odd_resistance = settled;
        }
    }
    if (odd_resistance > 0) {
        settings_warn(
            s,
            "%s: the settled logs show %.3g Ω, but their flux is integrated with the given %.3g Ω",
            table->file, odd_resistance, resistance);
    }

    /* Near its final value the current creeps, and the integral gathers only error. */
    const double max_current = 0.95 * common_peak;
    flux->ny = CURRENTS;
    flux->x = ARENA_NEW(memory, double, flux->nx);
    flux->y = ARENA_NEW(memory, double, CURRENTS);
    flux->value = ARENA_NEW(memory, double, flux->nx *CURRENTS);
    for (size_t c = 0; c < CURRENTS; c++) {
        flux->y[c] = max_current * (double)c / (CURRENTS - 1);
    }
    for (size_t a = 0; a < flux->nx; a++) {
        flux->x[a] = logs[a].angle;
        integrate(&logs[a], resistance, flux, flux->value + a * CURRENTS, memory);
    }
    return true;
}
