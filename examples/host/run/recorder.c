#include "run/recorder.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "run/plot.h"
#include "run/progress.h"
#include "run/recording.h"

#define MOST_COLUMNS 128
#define ROWS_PER_PROGRESS 256

struct recorder {
    settings *settings;
    run_options options;
    result *out;
    arena *keep;

    const char *names[MOST_COLUMNS], *units[MOST_COLUMNS];
    const double *sources[MOST_COLUMNS];
    double values[MOST_COLUMNS];
    row now;

    plot **plots;
    size_t plot_count;
    long samples, rows, rows_written;
    progress progress;
};

recorder *recording_begin(settings *s, const run_options *options, result *out, arena *keep)
{
    recorder *rec = ARENA_NEW(s->memory, recorder, 1);
    rec->settings = s;
    rec->options = *options;
    rec->out = out;
    rec->keep = keep;
    rec->now = (row){0, rec->names, rec->values};
    rec->progress = progress_begin(options->progress, s->scenario->name);
    recorder_channel(rec, "t", "s", &rec->values[0]);
    return rec;
}

void recording_end(recorder *rec)
{
    progress_end(&rec->progress);
    if (rec->options.fine && rec->rows_written == 0) {
        settings_fail(rec->settings, NULL, "this simulation has no fine rows");
    }
    result *out = rec->out;
    out->charts = ARENA_NEW(rec->keep, chart, rec->plot_count);
    for (size_t i = 0; i < rec->plot_count; i++) {
        out->chart_count += plot_to_chart(rec->plots[i], &rec->now, &out->charts[out->chart_count]);
    }
}

bool recorder_has_channel(const recorder *rec, const char *name)
{
    return row_find(&rec->now, name) < rec->now.count;
}

void recorder_channel(recorder *rec, const char *name, const char *unit, const double *source)
{
    if (rec->samples > 0 || rec->now.count == MOST_COLUMNS || recorder_has_channel(rec, name)) {
        settings_fail(rec->settings, NULL,
                      "internal error: channel %s is repeated, late or one too many", name);
        return;
    }
    size_t i = rec->now.count++;
    rec->names[i] = arena_printf(rec->settings->memory, "%s", name);
    rec->units[i] = arena_printf(rec->settings->memory, "%s", unit);
    rec->sources[i] = source;
}

plot *recorder_plot(recorder *rec, const plot_spec *spec)
{
    if (!rec->options.charts) {
        return NULL;
    }
    arena *scratch = rec->settings->memory;
    rec->plots = arena_grow(scratch, rec->plots, rec->plot_count, sizeof(plot *));
    rec->plots[rec->plot_count] = plot_new(spec, scratch, rec->keep);
    return rec->plots[rec->plot_count++];
}

long recorder_start(recorder *rec, double sample_time)
{
    double seconds = settings_number(rec->settings, "run.seconds");
    double samples = round(seconds / sample_time);
    if (!(samples >= 1 && samples <= (double)RECORDER_MAX_SAMPLES)) {
        settings_fail(rec->settings, "run.seconds",
                      "%g s is %.3g samples of %g s; expected 1 to the limit of %.0e", seconds,
                      seconds / sample_time, sample_time, (double)RECORDER_MAX_SAMPLES);
    }
    if (error_is_set(rec->settings->error)) {
        return 0;
    }
    rec->samples = (long)samples;
    rec->out->seconds = seconds;
    for (size_t i = 0; i < rec->plot_count; i++) {
        plot_start(rec->plots[i], &rec->now, rec->units, seconds);
    }
    for (size_t i = 0; rec->options.csv && i < rec->now.count; i++) {
        fprintf(rec->options.csv, "%s%c", rec->names[i], i + 1 < rec->now.count ? ',' : '\n');
    }
    return rec->samples;
}

static bool sample(recorder *rec, double t)
{
    rec->values[0] = t;
    for (size_t i = 0; i < rec->now.count; i++) {
        rec->values[i] = *rec->sources[i];
        if (!isfinite(rec->values[i])) {
            return settings_fail(rec->settings, NULL,
                                 "the simulation diverged: %s is not finite at t = %g s",
                                 rec->names[i], t);
        }
    }
    return !error_is_set(rec->settings->error);
}

/* Times and positions grow without bound, and so get more digits. */
static bool write_row(recorder *rec)
{
    FILE *stream = rec->options.csv;
    rec->rows_written++;
    if (rec->options.tap) {
        rec->options.tap(&rec->now, rec->options.context);
    }
    for (size_t i = 0; stream && i < rec->now.count; i++) {
        double value = rec->values[i] + 0.0; /* -0 becomes 0 */
        fprintf(stream, "%.*g%c", i == 0 || fabs(value) >= 1e3 ? 14 : 9, value,
                i + 1 < rec->now.count ? ',' : '\n');
    }
    return !stream || !ferror(stream) ||
           error_at(rec->settings->error, rec->options.csv_path, 0, NULL, "cannot write: %s",
                    strerror(errno));
}

bool recorder_row(recorder *rec, double t)
{
    if (!sample(rec, t)) {
        return false;
    }
    for (size_t i = 0; i < rec->plot_count; i++) {
        plot_add_row(rec->plots[i], &rec->now);
    }
    if (++rec->rows % ROWS_PER_PROGRESS == 0) {
        progress_show(&rec->progress, (double)rec->rows / (double)rec->samples);
    }
    return rec->options.fine || write_row(rec);
}

bool recorder_wants_fine(const recorder *rec, double t)
{
    bool wanted = rec->options.fine;
    for (size_t i = 0; !wanted && i < rec->plot_count; i++) {
        const plot_spec *spec = &rec->plots[i]->spec;
        wanted = spec->fine && t >= spec->from && t <= spec->to;
    }
    return wanted;
}

bool recorder_fine_row(recorder *rec, double t)
{
    if (!recorder_wants_fine(rec, t)) {
        return true;
    }
    if (!sample(rec, t)) {
        return false;
    }
    for (size_t i = 0; i < rec->plot_count; i++) {
        if (rec->plots[i]->spec.fine) {
            plot_add_row(rec->plots[i], &rec->now);
        }
    }
    return !rec->options.fine || write_row(rec);
}

void recorder_figure(recorder *rec, const char *name, const char *label, const char *unit,
                     double value)
{
    result *out = rec->out;
    out->figures = arena_grow(rec->keep, out->figures, out->figure_count, sizeof *out->figures);
    out->figures[out->figure_count++] =
        (figure){arena_printf(rec->keep, "%s", name), arena_printf(rec->keep, "%s", label),
                 arena_printf(rec->keep, "%s", unit), value};
}
