#include "support/scenario.h"

#include <stdlib.h>
#include <string.h>

#include "io/text.h"
#include "run/result.h"
#include "support/check.h"

#define TIME_SLACK 1e-9 /* Sample times are products, and so are not exact. */

struct trace {
    arena memory;
    simulation request;
    scenario *scenario;
    size_t case_index;
    const result *result;
    row last;
    double **columns;
    size_t rows;
};

static void take_row(const row *now, void *context)
{
    trace *run = context;
    if (!run->columns) {
        run->columns = ARENA_NEW(&run->memory, double *, now->count);
        run->last = (row){now->count, ARENA_NEW(&run->memory, const char *, now->count),
                          ARENA_NEW(&run->memory, double, now->count)};
        for (size_t i = 0; i < now->count; i++) {
            run->last.names[i] = arena_printf(&run->memory, "%s", now->names[i]);
        }
    }
    memcpy(run->last.values, now->values, now->count * sizeof *now->values);
    if (run->request.tap) {
        run->request.tap(run, run->request.context);
    }
    for (size_t i = 0; !run->request.tap && i < now->count; i++) {
        run->columns[i] = arena_grow(&run->memory, run->columns[i], run->rows, sizeof(double));
        run->columns[i][run->rows] = now->values[i];
    }
    run->rows++;
}

static bool find_case(trace *run, host_error *error)
{
    const char *name = run->request.case_name ? run->request.case_name : "";
    for (; run->case_index < run->scenario->case_count; run->case_index++) {
        if (strcmp(run->scenario->cases[run->case_index].name, name) == 0) {
            return true;
        }
    }
    return error_at(error, run->scenario->file, 0, NULL, "no case '%s'", name);
}

static trace *attempt(const simulation *request, host_error *error)
{
    arena memory = {NULL};
    trace *run = ARENA_NEW(&memory, trace, 1);
    *run = (trace){.memory = memory, .request = *request};
    run->scenario = scenario_load(request->name, &run->memory, error);
    bool ok = run->scenario && find_case(run, error);
    for (const char *rest = request->set ? request->set : ""; ok && *rest; rest += *rest == ';') {
        size_t length = strcspn(rest, ";");
        const char *one = text_trim(arena_text(&run->memory, rest, length));
        ok = !*one || scenario_set(run->scenario, one, error);
        rest += length;
    }
    if (ok) {
        const run_options options = {.format = request->format,
                                     .case_index = run->case_index,
                                     .fine = request->fine,
                                     .tap = take_row,
                                     .context = run};
        run->result = run_scenario(run->scenario, &options, error);
    }
    if (!run->result) {
        trace_free(run);
        return NULL;
    }
    return run;
}

/* cmocka's failure does not return, but is not declared so. */
#define FAIL(...)                                                                                  \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

trace *simulate_with(const simulation *request)
{
    host_error error = {""};
    trace *run = attempt(request, &error);
    if (!run) {
        FAIL("%s", error.text);
    }
    return run;
}

trace *simulate(const char *name, number_format format, const char *set, ...)
{
    char text[4096] = "";
    if (set) {
        va_list arguments;
        va_start(arguments, set);
        int length = vsnprintf(text, sizeof text, set, arguments);
        va_end(arguments);
        assert_in_range(length, 0, sizeof text - 1);
    }
    return simulate_with(&(simulation){.name = name, .format = format, .set = text});
}

void trace_free(trace *run)
{
    arena memory = run->memory;
    arena_free(&memory);
}

void assert_refused(const char *name, number_format format, const char *set, const char *expected)
{
    host_error error = {""};
    trace *run = attempt(&(simulation){.name = name, .format = format, .set = set}, &error);
    if (run) {
        trace_free(run);
        FAIL("%s ran with '%s'; expected '%s'", name, set ? set : "", expected);
    }
    if (!strstr(error.text, expected)) {
        FAIL("expected '%s' in: %s", expected, error.text);
    }
}

double trace_figure(const trace *run, const char *name)
{
    const figure *f = result_figure(run->result, name);
    if (!f) {
        FAIL("%s has no figure '%s'", run->scenario->name, name);
    }
    return f->value;
}

double trace_published(const trace *run, const char *name)
{
    const published *p = scenario_published(run->scenario, run->case_index, name);
    if (!p) {
        FAIL("%s publishes no figure '%s'", run->scenario->name, name);
    }
    return p->value;
}

bool trace_remarked(const trace *run, const char *text)
{
    for (size_t i = 0; i < run->result->remark_count; i++) {
        if (strstr(run->result->remarks[i].text, text)) {
            return true;
        }
    }
    return false;
}

size_t trace_rows(const trace *run)
{
    return run->rows;
}

static size_t column_index(const trace *run, const char *column)
{
    for (size_t i = 0; i < run->last.count; i++) {
        if (strcmp(run->last.names[i], column) == 0) {
            return i;
        }
    }
    FAIL("%s has no column '%s'", run->scenario->name, column);
}

const double *trace_column(const trace *run, const char *column)
{
    if (run->request.tap) {
        FAIL("%s: a tapped run keeps no rows", column);
    }
    return run->columns[column_index(run, column)];
}

double trace_now(const trace *run, const char *column)
{
    return run->last.values[column_index(run, column)];
}

typedef struct {
    size_t first, end;
} window;

static window window_of(const trace *run, double from, double to)
{
    const double *t = trace_column(run, "t");
    window w = {0, run->rows};
    while (w.first < w.end && t[w.first] < from - TIME_SLACK) {
        w.first++;
    }
    while (w.end > w.first && t[w.end - 1] > to + TIME_SLACK) {
        w.end--;
    }
    if (w.first == w.end) {
        FAIL("%s has no row from %g to %g s", run->scenario->name, from, to);
    }
    return w;
}

double trace_at(const trace *run, const char *column, double t)
{
    return trace_column(run, column)[window_of(run, t, INFINITY).first];
}

typedef struct {
    double mean, min, max;
} statistics;

static statistics statistics_of(const trace *run, const char *column, double from, double to)
{
    const double *values = trace_column(run, column);
    const window w = window_of(run, from, to);
    statistics s = {0, INFINITY, -INFINITY};
    for (size_t i = w.first; i < w.end; i++) {
        s = (statistics){s.mean + values[i], fmin(s.min, values[i]), fmax(s.max, values[i])};
    }
    s.mean /= (double)(w.end - w.first);
    return s;
}

double trace_mean(const trace *run, const char *column, double from, double to)
{
    return statistics_of(run, column, from, to).mean;
}

double trace_min(const trace *run, const char *column, double from, double to)
{
    return statistics_of(run, column, from, to).min;
}

double trace_max(const trace *run, const char *column, double from, double to)
{
    return statistics_of(run, column, from, to).max;
}

double trace_gap(const trace *a, const char *column_a, const trace *b, const char *column_b,
                 double from, double to)
{
    const double *left = trace_column(a, column_a), *right = trace_column(b, column_b);
    const window in_a = window_of(a, from, to), in_b = window_of(b, from, to);
    if (in_a.first != in_b.first || in_a.end != in_b.end) {
        FAIL("the two runs have different rows from %g to %g s", from, to);
    }
    double gap = 0;
    for (size_t i = in_a.first; i < in_a.end; i++) {
        gap = fmax(gap, fabs(left[i] - right[i]));
    }
    return gap;
}
