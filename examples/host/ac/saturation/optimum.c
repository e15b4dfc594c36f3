#include "ac/saturation/optimum.h"

#include <math.h>

#define HALF_TURN 3.14159265358979323846
#define PATH_POINTS 65 /* along MTPA, evenly spaced in current */
#define HALVINGS 30

typedef struct {
    double current[2];
    double flux; /* Its length. */
    double torque;
} point;

typedef struct {
    const dq_magnetics *machine;
    double pole_pairs;
    double limit;
    double least_id;
    double mtpa_angle[PATH_POINTS];
} problem;

/* A point from a length and an angle. */
typedef point polar(const problem *p, double length, double angle);

static point make_point(const problem *p, const double current[2], const double flux[2])
{
    const double torque = 1.5 * p->pole_pairs * (flux[0] * current[1] - flux[1] * current[0]);
    return (point){{current[0], current[1]}, hypot(flux[0], flux[1]), torque};
}

/* Stops turning at the floor on id. */
static point at_current(const problem *p, double length, double angle)
{
    const double d = fmax(length * cos(angle), p->least_id);
    const double current[2] = {d, sqrt(fmax(0, length * length - d * d))};
    double flux[2];
    dq_magnetics_flux_at(p->machine, current, flux);
    return make_point(p, current, flux);
}

static point at_flux(const problem *p, double length, double angle)
{
    const double flux[2] = {length * cos(angle), length * sin(angle)};
    double current[2];
    dq_magnetics_current_at(p->machine, flux, current);
    return make_point(p, current, flux);
}

/* How far inside the current limit and the floor a point lies, as a share of the limit. */
static double clearance(const problem *p, const point *at)
{
    return fmin(p->limit - hypot(at->current[0], at->current[1]), at->current[0] - p->least_id) /
           p->limit;
}

/* The angle of the most torque within the limits: a scan, then finer ones around the best. */
static double best_angle(const problem *p, polar *locate, double length)
{
    double best = 0;
    double most = 0;
    double centre = HALF_TURN / 2;
    double reach = HALF_TURN / 2;
    for (int pass = 0, half = 90; pass < 9; pass++, half = 4) {
        for (int i = -half; i <= half; i++) {
            const double angle = fmax(0, centre + reach * i / half);
            const point at = locate(p, length, angle);
            if (at.torque > most && clearance(p, &at) > -1e-9) {
                most = at.torque;
                best = angle;
            }
        }
        centre = best;
        reach /= half;
    }
    return best;
}

/* The MTPA point at a share of the current limit. */
static point on_path(const problem *p, double share)
{
    const double place = share * (PATH_POINTS - 1);
    const int i = (int)fmin(place, PATH_POINTS - 2);
    const double *angle = p->mtpa_angle + i;
    return at_current(p, share * p->limit, angle[0] + (place - i) * (angle[1] - angle[0]));
}

/* The last point along MTPA that passes neither bound. */
static point along_path(const problem *p, double torque, double flux)
{
    double share = 0;
    for (int i = 1; i <= HALVINGS && torque > 0; i++) {
        const point at = on_path(p, share + ldexp(1, -i));
        share += at.torque <= torque && at.flux <= flux ? ldexp(1, -i) : 0;
    }
    return on_path(p, share);
}

/* The least current for a torque, which the flux limit allows at `top_angle` or before. */
static point least_current(const problem *p, double torque, double flux, double top_angle)
{
    const point unlimited = along_path(p, torque, INFINITY);
    if (unlimited.flux <= flux) {
        return unlimited;
    }
    double share = 0;
    for (int i = 1; i <= HALVINGS && torque > 0; i++) {
        const point at = at_flux(p, flux, (share + ldexp(1, -i)) * top_angle);
        share += at.torque <= torque ? ldexp(1, -i) : 0;
    }
    return at_flux(p, flux, share * top_angle);
}

/* Below the magnet's flux, the limit binds at any torque. The values there make the line to the
 * first row above it cross zero at that flux. */
static void extend_below_magnet(const sal_reference_tables *tables, double magnet, float *torques)
{
    const double step = (double)(tables->last_flux - tables->first_flux) / (tables->rows - 1);
    const double place = (magnet - tables->first_flux) / step;
    const int above = (int)fmin(floor(place) + 1, tables->rows - 1);
    for (int row = 0; row < above && row < place; row++) {
        const double on_line = torques[2 * above + 1] * (row - place) / fmax(above - place, 1e-9);
        torques[2 * row + 1] = (float)fmax(on_line, -torques[2 * tables->rows - 2]);
    }
}

bool optimum_tables(const dq_magnetics *m, uint16_t points, arena *memory,
                    sal_reference_config *config)
{
    /* Just inside the limits, which leaves room for rounding to float. */
    const double inside = 1 - 1e-6;
    problem p = {m, config->machine.pole_pairs, inside * config->current_limit, 0, {0}};
    p.least_id = config->min_id < 0 ? fmax(inside * config->min_id, -p.limit) : -p.limit;
    for (int i = 1; i < PATH_POINTS; i++) {
        p.mtpa_angle[i] = best_angle(&p, at_current, p.limit * i / (PATH_POINTS - 1));
    }
    p.mtpa_angle[0] = p.mtpa_angle[1];
    const point peak = on_path(&p, 1);
    if (!(peak.torque > 1e-3 * p.pole_pairs * peak.flux * p.limit)) {
        return false;
    }
    const double weakest_current[2] = {p.least_id, 0};
    double weakest[2];
    dq_magnetics_flux_at(m, weakest_current, weakest);
    const double first_flux = fmax(0, weakest[0]);
    const double last_flux = fmax(peak.flux, dq_magnetics_magnet(m));

    float *currents = ARENA_NEW(memory, float, (size_t)2 * points * points);
    float *torques = ARENA_NEW(memory, float, (size_t)2 * points);
    config->tables = (sal_reference_tables){
        currents, torques, (float)first_flux, (float)last_flux, 0, points, points};
    double most = 0;
    for (int row = 0; row < points; row++) {
        const double flux = first_flux + (last_flux - first_flux) * row / (points - 1);
        const bool is_last = row == points - 1;
        const double top_angle = best_angle(&p, at_flux, flux);
        const point top = is_last || flux >= peak.flux ? peak : at_flux(&p, flux, top_angle);
        most = fmax(most, top.torque);
        torques[(size_t)2 * row] = (float)most;
        torques[2 * row + 1] = (float)along_path(&p, INFINITY, flux).torque;
        if (clearance(&p, &top) > 1e-4) {
            config->tables.mtpv_flux = (float)flux;
        }
        for (int column = 0; column < points; column++) {
            const double torque = most * pow((double)column / (points - 1), 2);
            const point at = column == points - 1
                                 ? top
                                 : least_current(&p, torque, is_last ? INFINITY : flux, top_angle);
            *currents++ = (float)at.current[0];
            *currents++ = (float)at.current[1];
        }
    }
    extend_below_magnet(&config->tables, dq_magnetics_magnet(m), torques);
    return true;
}
