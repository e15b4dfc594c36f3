#include "report/study.h"

#include <math.h>

#include "io/words.h"

#define DEFAULT_HEADLINES 3

study study_new(scenario *sc)
{
    return (study){sc, ARENA_NEW(sc->memory, case_runs, sc->case_count), 1};
}

bool study_run_cases(study *st, number_format format, FILE *terminal, host_error *error)
{
    scenario *sc = st->scenario;
    for (size_t i = 1; i < sc->case_count; i++) {
        const run_options options = {.format = format,
                                     .case_index = i,
                                     .charts = sc->cases[i].show != SHOW_TABLE,
                                     .progress = terminal};
        host_error cause = {""};
        st->cases[i].in[format] = run_scenario(sc, &options, &cause);
        if (!st->cases[i].in[format]) {
            return error_at(error, NULL, 0, NULL, "%s (in case %s)", cause.text, sc->cases[i].name);
        }
    }
    st->case_count = sc->case_count;
    return true;
}

const result *study_main_run(const study *st, size_t case_index)
{
    const case_runs *runs = &st->cases[case_index];
    return runs->in[FORMAT_FLOAT] ? runs->in[FORMAT_FLOAT] : runs->in[FORMAT_FIXED];
}

const figure *study_figure(const study *st, size_t case_index, number_format format,
                           const char *name)
{
    const result *r = st->cases[case_index].in[format];
    return r ? result_figure(r, name) : NULL;
}

const published *study_published(const study *st, size_t case_index, const char *name)
{
    return st->scenario->changed ? NULL : scenario_published(st->scenario, case_index, name);
}

bool study_meets(const study *st, size_t case_index, const published *p)
{
    bool met = true;
    for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
        const figure *f = study_figure(st, case_index, format, p->figure);
        met = met && (!f || published_is_met(p, f->value));
    }
    return met;
}

const figure *const *study_headlines(const study *st)
{
    const result *r = study_main_run(st, 0);
    arena *memory = st->scenario->memory;
    const figure **picked = ARENA_NEW(memory, const figure *, r->figure_count + 1);
    size_t count = 0;
    const char *rest = st->scenario->figures;
    for (const char *name; count < r->figure_count && (name = words_next(&rest, memory));) {
        picked[count] = result_figure(r, name);
        count += picked[count] != NULL;
    }
    for (size_t i = 0; count == 0 && i < r->figure_count && i < DEFAULT_HEADLINES; i++) {
        picked[i] = &r->figures[i];
    }
    return picked;
}

tally study_tally(const study *st)
{
    tally t = {0, 0};
    for (size_t i = 0; i < st->case_count && !st->scenario->changed; i++) {
        const scenario_case *c = &st->scenario->cases[i];
        for (size_t k = 0; k < c->published_count; k++) {
            if (published_is_checked(&c->published[k])) {
                t.checked++;
                t.met += study_meets(st, i, &c->published[k]);
            }
        }
    }
    return t;
}

const char *format_name(number_format format)
{
    return format == FORMAT_FIXED ? "Fixed point" : "Float";
}

cell figure_cell(const figure *f)
{
    cell c = {""};
    if (f && isnan(f->value)) {
        snprintf(c.text, sizeof c.text, "n/a");
    } else if (f) {
        bool whole = fabs(f->value) >= 1e4 && fabs(f->value) < 1e9;
        snprintf(c.text, sizeof c.text, whole ? "%.0f" : "%.4g", f->value + 0.0);
    }
    return c;
}

cell published_cell(const published *p)
{
    static const char *const signs[] = {
        [BOUND_MATCH] = "", [BOUND_AT_MOST] = "≤ ", [BOUND_AT_LEAST] = "≥ "};
    cell c = {""};
    if (p && p->tolerance > 0) {
        snprintf(c.text, sizeof c.text, "%g ± %g %%", p->value, 100 * p->tolerance);
    } else if (p) {
        snprintf(c.text, sizeof c.text, "%s%g", signs[p->kind], p->value);
    }
    return c;
}

cell tally_cell(tally t)
{
    cell c = {""};
    if (t.checked > 0) {
        snprintf(c.text, sizeof c.text, "%zu of %zu met", t.met, t.checked);
    }
    return c;
}
