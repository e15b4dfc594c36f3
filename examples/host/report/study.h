/* A scenario with its runs: each case in each number format. */
#ifndef HOST_REPORT_STUDY_H
#define HOST_REPORT_STUDY_H

#include "run/result.h"

#define FORMAT_COUNT 2

typedef struct {
    const result *in[FORMAT_COUNT]; /* NULL for a format that was not run. */
} case_runs;

typedef struct {
    scenario *scenario;
    case_runs *cases;
    size_t case_count; /* 1 until the further cases have been run. */
} study;

study study_new(scenario *sc);

/* Runs the cases after the first. */
bool study_run_cases(study *st, number_format format, FILE *terminal, host_error *error);

/* The float run of a case, or else the fixed-point one. */
const result *study_main_run(const study *st, size_t case_index);

/* NULL if that format was not run or has no such figure. */
const figure *study_figure(const study *st, size_t case_index, number_format format,
                           const char *name);

/* NULL if there is none, or if --set has changed the scenario. */
const published *study_published(const study *st, size_t case_index, const char *name);

/* Whether every format that was run meets the figure. */
bool study_meets(const study *st, size_t case_index, const published *p);

/* The figures that scenario.figures picks, or else the first few. Ends with NULL. */
const figure *const *study_headlines(const study *st);

/* Published figures with a bound or a tolerance, over all cases. */
typedef struct {
    size_t checked, met;
} tally;

tally study_tally(const study *st);

/* Numbers as both reports print them. */
typedef struct {
    char text[64];
} cell;

const char *format_name(number_format format);
cell figure_cell(const figure *f);       /* "" for NULL */
cell published_cell(const published *p); /* "3.92 ± 5 %", "≤ 0.104"; "" for NULL */
cell tally_cell(tally t);                /* "23 of 24 met"; "" for none */

#endif
