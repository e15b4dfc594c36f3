/* Takes what a simulation produces: rows, figures and plots.
 *
 *     recorder_channel(rec, "torque", "N·m", &plant.torque);
 *     recorder_plot(rec, &(plot_spec){.title = "Torque", .y = "torque torque_ref"});
 *     long samples = recorder_start(rec, sample_time);
 *     for (long k = 0; k < samples; k++) {
 *         ...
 *         if (!recorder_row(rec, k * sample_time)) {
 *             return false;
 *         }
 *     }
 *     recorder_figure(rec, "mean_torque", "Mean torque", "N·m", sum / samples);
 *     return samples > 0;
 *
 * Text and curves are copied. Memory does not grow with the number of rows. */
#ifndef HOST_RUN_RECORDER_H
#define HOST_RUN_RECORDER_H

#include <stdbool.h>
#include <stddef.h>

#define RECORDER_MAX_SAMPLES 1000000000L

typedef struct recorder recorder;
typedef struct plot plot;

/* Fields left at zero take their default. */
typedef struct {
    const char *title;
    const char *y;       /* Channels, separated by spaces. Those named *_ref are dashed. */
    const char *x;       /* A channel; time by default. Or one for each of `y`: "id id_ref". */
    const char *y_label; /* With its unit, "Current (A)"; by default from the first channel. */
    const char *x_label;
    double from, to; /* The window in seconds; to = 0 is the end of the run. */
    bool fine;       /* Draws the fine rows, to show switching ripple in a short window. */
    bool compare;    /* Adds the first channel of the fixed-point run and of overlaid cases. */
    bool equal_axes; /* One scale on both axes, so that a circle is round. */
} plot_spec;

/* Before recorder_start: adds a column, whose value each row reads from *source. Column "t" is
 * there already. */
void recorder_channel(recorder *rec, const char *name, const char *unit, const double *source);
bool recorder_has_channel(const recorder *rec, const char *name);

/* Before recorder_start, unless it has no channels. Channels that do not exist by then are left
 * out. So are further channels that stay at zero, and a plot in which nothing changes. */
plot *recorder_plot(recorder *rec, const plot_spec *spec);

/* At any time: adds a curve such as a limit or a map. A NaN lifts the pen; one point is a marker.
 */
void plot_curve(plot *p, const char *label, const double *x, const double *y, size_t count);
/* At any time: adds a horizontal line. Lines with the same label share a legend entry. */
void plot_level(plot *p, const char *label, double y);

/* The number of control samples in run.seconds; 0, with the error set, if out of bounds. */
long recorder_start(recorder *rec, double sample_time);

/* Call once a control sample. False, with the error set, when a value is not finite or the output
 * cannot be written. */
bool recorder_row(recorder *rec, double t);

/* Call once an integration step, the first of each sample too; `--fine` writes these rows alone.
 * It does nothing unless recorder_wants_fine, which saves updating the sources. A failure here also
 * fails the next recorder_row. */
bool recorder_fine_row(recorder *rec, double t);
bool recorder_wants_fine(const recorder *rec, double t);

/* A result. `name` is its key in [published] and in tests. NaN means that it does not apply, such
 * as the rise time of a step that never rose. Summaries show the first few unless scenario.figures
 * picks others. */
void recorder_figure(recorder *rec, const char *name, const char *label, const char *unit,
                     double value);

#endif
