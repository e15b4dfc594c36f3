/* Runs a scenario of the host port inside a test:
 *
 *     trace *run = simulate("synrm-speed", FORMAT_FIXED, "run.seconds=0.5; load.torque=%g", load);
 *     assert_near(trace_mean(run, "speed", 0.4, 0.5), 100, 0.5);
 *     trace_free(run);
 *
 * A run that fails, and a column or figure that does not exist, fail the test with the cause. */
#ifndef TESTS_SUPPORT_SCENARIO_H
#define TESTS_SUPPORT_SCENARIO_H

#include "scenario/family.h"

typedef struct trace trace;

typedef struct {
    const char *name; /* A built-in scenario or the path of a file. */
    number_format format;
    const char *set;       /* Overrides, separated by semicolons; NULL for none. */
    const char *case_name; /* One of its [case NAME] sections; NULL for none. */
    bool fine;             /* A row an integration step. */
    /* If set, this sees each row, through trace_now, and the rows are not kept. */
    void (*tap)(const trace *run, void *context);
    void *context;
} simulation;

/* `set` is a printf format, or NULL. */
trace *simulate(const char *name, number_format format, const char *set, ...) PRINTF_LIKE(3);
trace *simulate_with(const simulation *request);
void trace_free(trace *run);

/* Fails the test unless the run is refused with a message that contains `expected`. */
void assert_refused(const char *name, number_format format, const char *set, const char *expected);

double trace_figure(const trace *run, const char *name);
/* The value that the scenario or its case publishes for a figure. */
double trace_published(const trace *run, const char *name);
/* Whether a note or a warning contains `text`. */
bool trace_remarked(const trace *run, const char *text);

size_t trace_rows(const trace *run);
const double *trace_column(const trace *run, const char *column);
/* In a tap, the row at hand; afterwards, the last row. */
double trace_now(const trace *run, const char *column);
/* The first row at or after t. */
double trace_at(const trace *run, const char *column, double t);

/* Over the rows with from <= t <= to, of which there must be one. */
double trace_mean(const trace *run, const char *column, double from, double to);
double trace_min(const trace *run, const char *column, double from, double to);
double trace_max(const trace *run, const char *column, double from, double to);
/* The largest |a - b|, row by row: a value against its reference, or float against fixed point. */
double trace_gap(const trace *a, const char *column_a, const trace *b, const char *column_b,
                 double from, double to);

#endif
