/* What is kept of a run, and the call that makes one. */
#ifndef HOST_RUN_RESULT_H
#define HOST_RUN_RESULT_H

#include <stdio.h>

#include "scenario/resolve.h"

typedef struct {
    const char *name, *label, *unit;
    double value;
} figure;

typedef enum {
    CURVE_SIGNAL,
    CURVE_REFERENCE,
    CURVE_STATIC,
    CURVE_LEVEL /* One point, of which only y counts. */
} curve_kind;

typedef struct {
    const char *label;
    curve_kind kind;
    double *x, *y;
    size_t count;
} curve;

typedef struct {
    const char *title, *x_label, *y_label;
    bool over_time, compare, equal_axes;
    curve *curves; /* The channels come first. */
    size_t curve_count;
} chart;

/* A key that the scenario gives. */
typedef struct {
    const char *key, *value, *unit, *help;
    bool inherited;
} parameter;

typedef struct {
    figure *figures;
    size_t figure_count;
    chart *charts;
    size_t chart_count;
    remark *remarks;
    size_t remark_count;
    parameter *parameters;
    size_t parameter_count;
    const family *family;
    double seconds;
} result;

/* Column 0 is the time. */
typedef struct {
    size_t count;
    const char **names;
    double *values;
} row;

typedef struct {
    number_format format;
    size_t case_index;
    bool charts;
    bool fine; /* For `csv` and `tap`. */
    FILE *csv;
    const char *csv_path; /* For messages. */
    FILE *progress;       /* A terminal, or NULL. */
    void (*tap)(const row *now, void *context);
    void *context;
} run_options;

/* The result lives in sc->memory. NULL, with the error set, on failure. */
const result *run_scenario(scenario *sc, const run_options *options, host_error *error);

/* NULL if the run has no such figure. */
const figure *result_figure(const result *r, const char *name);

#endif
