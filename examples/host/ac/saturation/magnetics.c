#include "ac/saturation/magnetics.h"

#include <math.h>

/* A map from one vector to another, with slope[i][j] = d out[i] / d in[j]. */
typedef void relation(const dq_magnetics *m, const double in[2], double out[2], double slope[2][2]);

static void law_current(const dq_magnetics *m, const double flux[2], double current[2],
                        double slope[2][2])
{
    const power_law *law = &m->law;
    const double coupling = law->cross * pow(fabs(flux[0]), law->cross_power[0]) *
                            pow(fabs(flux[1]), law->cross_power[1]);
    for (int x = 0; x < 2; x++) {
        const int y = 1 - x;
        const double self = law->self[x] * pow(fabs(flux[x]), law->power[x]);
        const double cross = coupling * flux[y] * flux[y] / (law->cross_power[y] + 2);
        current[x] = (law->linear[x] + self + cross) * flux[x];
        slope[x][x] =
            law->linear[x] + (law->power[x] + 1) * self + (law->cross_power[x] + 1) * cross;
        slope[x][y] = coupling * flux[x] * flux[y];
    }
}

/* The cell that holds x, or the nearest one. */
static size_t find_cell(const double *points, size_t count, double x)
{
    size_t low = 0;
    for (size_t high = count - 1; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(x < points[middle] ? &high : &low) = middle;
    }
    return low;
}

static double within_cell(double share)
{
    return fmin(fmax(share, 0), 1);
}

static void map_flux(const dq_magnetics *m, const double current[2], double flux[2],
                     double slope[2][2])
{
    const double sign[2] = {m->mirrors_id && current[0] < 0 ? -1 : 1, current[1] < 0 ? -1 : 1};
    const grid *axes = &m->flux[0];
    const size_t i = find_cell(axes->x, axes->nx, sign[0] * current[0]);
    const size_t j = find_cell(axes->y, axes->ny, sign[1] * current[1]);
    const double width = axes->x[i + 1] - axes->x[i];
    const double height = axes->y[j + 1] - axes->y[j];
    const double along = (sign[0] * current[0] - axes->x[i]) / width;
    const double across = (sign[1] * current[1] - axes->y[j]) / height;
    for (int axis = 0; axis < 2; axis++) {
        /* Outside, each flux follows only its own current, so that it goes on rising. */
        const double u = axis == 0 ? along : within_cell(along);
        const double v = axis == 1 ? across : within_cell(across);
        const double *left = m->flux[axis].value + i * axes->ny + j;
        const double *right = left + axes->ny;
        const double twist = right[1] - right[0] - left[1] + left[0];
        const double per_u = right[0] - left[0] + v * twist;
        const double per_v = left[1] - left[0] + u * twist;
        flux[axis] = sign[axis] * (left[0] + v * (left[1] - left[0]) + u * per_u);
        slope[axis][0] = u == along ? sign[axis] * sign[0] * per_u / width : 0;
        slope[axis][1] = v == across ? sign[axis] * sign[1] * per_v / height : 0;
    }
}

/* Newton's method from zero. A step that does not bring the miss down is halved. */
static void invert(relation *forward, const dq_magnetics *m, const double wanted[2],
                   double found[2])
{
    double step[2] = {0, 0};
    double least_miss = INFINITY;
    found[0] = found[1] = 0;
    for (int trial = 0; trial < 200; trial++) {
        const double in[2] = {found[0] + step[0], found[1] + step[1]};
        double out[2];
        double slope[2][2];
        forward(m, in, out, slope);
        const double miss[2] = {wanted[0] - out[0], wanted[1] - out[1]};
        const double miss_squared = miss[0] * miss[0] + miss[1] * miss[1];
        if (miss_squared < least_miss) {
            const double determinant = slope[0][0] * slope[1][1] - slope[0][1] * slope[1][0];
            least_miss = miss_squared;
            found[0] = in[0];
            found[1] = in[1];
            step[0] = (slope[1][1] * miss[0] - slope[0][1] * miss[1]) / determinant;
            step[1] = (slope[0][0] * miss[1] - slope[1][0] * miss[0]) / determinant;
        } else {
            step[0] /= 2;
            step[1] /= 2;
        }
        if (fabs(step[0]) + fabs(step[1]) <= 1e-11 * (fabs(found[0]) + fabs(found[1]))) {
            return;
        }
    }
}

void dq_magnetics_flux_at(const dq_magnetics *m, const double current[2], double flux[2])
{
    if (m->is_map) {
        double slope[2][2];
        map_flux(m, current, flux, slope);
    } else {
        invert(law_current, m, current, flux);
    }
}

void dq_magnetics_current_at(const dq_magnetics *m, const double flux[2], double current[2])
{
    if (m->is_map) {
        invert(map_flux, m, flux, current);
    } else {
        double slope[2][2];
        law_current(m, flux, current, slope);
    }
}

double dq_magnetics_magnet(const dq_magnetics *m)
{
    const double none[2] = {0, 0};
    double flux[2];
    dq_magnetics_flux_at(m, none, flux);
    return flux[0];
}
