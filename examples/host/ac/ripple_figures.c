#include "ac/ripple_figures.h"

#include <math.h>

static const double turn = 6.283185307179586;

/* Adds the trapezoid from the last point to this one. */
static void extend(ripple_figures *f, double step, double torque)
{
    const double from = f->last_angle, to = from + step;
    f->running.angle += step;
    f->running.torque += 0.5 * step * (f->last_torque + torque);
    f->running.sine += 0.5 * step * (f->last_torque * sin(from) + torque * sin(to));
    f->running.cosine += 0.5 * step * (f->last_torque * cos(from) + torque * cos(to));
    f->last_angle = to;
    f->last_torque = torque;
}

void ripple_figures_add(ripple_figures *f, double slot_angle, double torque)
{
    if (!f->started) {
        f->started = true;
        f->last_angle = slot_angle;
        f->last_torque = f->min = f->max = torque;
        return;
    }
    f->min = fmin(f->min, torque);
    f->max = fmax(f->max, torque);

    /* A period ends exactly on its angle, or the mean torque would leak into the harmonic. */
    double step = remainder(slot_angle - f->last_angle, turn);
    const double next_end = fabs(f->whole.angle) + turn;
    if (fabs(f->running.angle + step) > next_end) {
        const double part = copysign(next_end, step) - f->running.angle;
        extend(f, part, f->last_torque + (torque - f->last_torque) * part / step);
        f->whole = f->running;
        step -= part;
    }
    extend(f, step, torque);
}

double ripple_figures_amplitude(const ripple_figures *f)
{
    const double span = fabs(f->whole.angle);
    return span > 0 ? 2 * hypot(f->whole.sine, f->whole.cosine) / span : NAN;
}

double ripple_figures_mean(const ripple_figures *f)
{
    return f->whole.angle != 0 ? f->whole.torque / f->whole.angle : NAN;
}

double ripple_figures_peak_to_peak(const ripple_figures *f)
{
    return f->max - f->min;
}
