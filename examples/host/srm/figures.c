#include "srm/figures.h"

#include <math.h>

void srm_figures_start(srm_figures *figures, double from)
{
    const spread empty = {0, INFINITY, -INFINITY};
    *figures = (srm_figures){
        .from = from, .running = {.torque = empty, .first_torque = empty, .capacitor = empty}};
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        figures->running.current[k] = empty;
    }
}

static void spread_add(spread *s, double value, double step)
{
    s->integral += value * step;
    s->least = value < s->least ? value : s->least;
    s->most = value > s->most ? value : s->most;
}

static int turn_ons(const srm_plant *plant, const srm_switch_states *before,
                    const srm_switch_states *now)
{
    int count = 0;
    for (int k = 0; k < plant->machine->phases; k++) {
        const bool has_upper = k == 0 || plant->stage->kind == CONVERTER_HALF_BRIDGE;
        count +=
            (now->low[k] && !before->low[k]) + (has_upper && now->upper[k] && !before->upper[k]);
    }
    return count;
}

void srm_figures_add(srm_figures *figures, const srm_plant *plant,
                     const srm_switch_states *switches, double command, double turned, double t,
                     double step)
{
    const int switchings = turn_ons(plant, &figures->switches, switches);
    figures->switches = *switches;
    figures->capacitor_peak = fmax(figures->capacitor_peak, plant->capacitor);
    for (int k = 0; k < plant->machine->phases; k++) {
        if (plant->current[k] > figures->peak_current) {
            figures->peak_current = plant->current[k];
        }
    }
    if (t < figures->from) {
        return;
    }

    srm_totals *totals = &figures->running;
    totals->seconds += step;
    totals->turned += turned;
    totals->switchings += switchings;
    totals->command += command * step;
    spread_add(&totals->torque, plant->torque, step);
    spread_add(&totals->first_torque, plant->first_torque, step);
    spread_add(&totals->capacitor, plant->capacitor, step);
    for (int k = 0; k < plant->machine->phases; k++) {
        spread_add(&totals->current[k], plant->current[k], step);
    }
    figures->travel += turned;
    if (fabs(figures->travel) >= plant->stroke) {
        figures->travel -= copysign(plant->stroke, figures->travel);
        figures->whole_strokes = *totals;
    }
}

/* Peak to peak, in per cent of a mean that is given as its integral. */
static double ripple(const spread *s, double integral, double seconds)
{
    return integral != 0 ? 100 * (s->most - s->least) * seconds / fabs(integral) : NAN;
}

void srm_figures_report(const srm_figures *figures, const srm_plant *plant, bool commanded,
                        recorder *rec)
{
    const bool turning = figures->whole_strokes.seconds > 0;
    const srm_totals *totals = turning ? &figures->whole_strokes : &figures->running;
    const double seconds = totals->seconds;
    const spread *torque = &totals->torque;
    if (seconds > 0) {
        recorder_figure(rec, "mean_torque", "Mean torque", "N·m", torque->integral / seconds);
        recorder_figure(rec, "torque_ripple", "Torque ripple, peak to peak", "%",
                        ripple(torque, commanded ? totals->command : torque->integral, seconds));
        recorder_figure(rec, "torque_peak_to_peak", "Torque, peak to peak", "N·m",
                        torque->most - torque->least);
        recorder_figure(rec, "mean_speed", "Mean speed", "rad/s", totals->turned / seconds);
        recorder_figure(rec, "min_torque", "Least torque", "N·m", torque->least);
        recorder_figure(rec, "min_phase_torque", "Least torque of the first phase", "N·m",
                        totals->first_torque.least);
        recorder_figure(rec, "switching_rate", "Turn-ons of all switches", "Hz",
                        totals->switchings / seconds);
    }
    if (seconds > 0 && !turning) {
        const spread *current = totals->current;
        for (int k = 1; k < plant->machine->phases; k++) {
            current =
                totals->current[k].integral > current->integral ? &totals->current[k] : current;
        }
        recorder_figure(rec, "current_swing", "Current ripple, ± of the mean", "%",
                        ripple(current, current->integral, seconds) / 2);
        recorder_figure(rec, "torque_swing", "Torque ripple, ± of the mean", "%",
                        ripple(torque, torque->integral, seconds) / 2);
    }
    recorder_figure(rec, "peak_current", "Peak current", "A", figures->peak_current);
    if (converter_has_capacitor(plant->stage)) {
        recorder_figure(rec, "peak_capacitor_voltage", "Peak capacitor voltage", "V",
                        figures->capacitor_peak);
        recorder_figure(rec, "mean_capacitor_voltage", "Mean capacitor voltage", "V",
                        seconds > 0 ? totals->capacitor.integral / seconds : NAN);
    }
}
