#include "cli/commands.h"

#include <unistd.h>

#include "gen/generate.h"
#include "report/html.h"
#include "report/terminal.h"
#include "run/progress.h"
#include "scenario/builtin.h"

#define DEFAULT_FOLDER "build/report"

static FILE *terminal_of(const invocation *call)
{
    return isatty(fileno(call->err)) ? call->err : NULL;
}

static bool open_output(invocation *call, int which, const char *path)
{
    return !path || output_open(&call->files[which], path, &call->memory, &call->error);
}

static bool spares_inputs(invocation *call, const output *file, const scenario *sc)
{
    for (size_t i = 0; file->path && sc && i < sc->input_count; i++) {
        if (output_same_file(file->path, sc->inputs[i])) {
            return error_at(&call->error, file->path, 0, NULL,
                            "this is one of the inputs; expected another name for the output");
        }
    }
    return true;
}

static bool commit_outputs(invocation *call, const scenario *sc)
{
    bool ok = true;
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        ok = ok && spares_inputs(call, &call->files[i], sc) &&
             output_close(&call->files[i], &call->error);
    }
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        ok = ok && output_commit(&call->files[i], &call->error);
    }
    return ok;
}

bool command_list(invocation *call)
{
    for (const builtin *b = builtins; b->name; b++) {
        if (b->kind == BUILTIN_SCENARIO) {
            const scenario *sc = scenario_load(b->name, &call->memory, &call->error);
            if (!sc) {
                return false;
            }
            fprintf(call->out, "%-26s %s\n", sc->name, sc->title);
        }
    }
    return true;
}

static bool run_in_both_formats(invocation *call, study *st)
{
    for (number_format format = FORMAT_FLOAT; format < FORMAT_COUNT; format++) {
        const run_options options = {
            .format = format, .charts = true, .progress = terminal_of(call)};
        st->cases[0].in[format] = run_scenario(st->scenario, &options, &call->error);
        if (!st->cases[0].in[format] ||
            !study_run_cases(st, format, options.progress, &call->error)) {
            return false;
        }
    }
    return true;
}

/* The built-in scenarios, a family at a time. */
static bool load_all(invocation *call, study **studies, size_t *count)
{
    for (const family *const *f = families; *f; f++) {
        for (const builtin *b = builtins; b->name; b++) {
            if (b->kind != BUILTIN_SCENARIO) {
                continue;
            }
            scenario *sc = scenario_load(b->name, &call->memory, &call->error);
            const family *own = sc ? scenario_family(sc, 0, &call->memory, &call->error) : NULL;
            if (!own) {
                return false;
            }
            if (own == *f) {
                *studies = arena_grow(&call->memory, *studies, *count, sizeof **studies);
                (*studies)[(*count)++] = study_new(sc);
            }
        }
    }
    return true;
}

bool command_demo(invocation *call)
{
    const char *folder = call->folder ? call->folder : DEFAULT_FOLDER;
    const char *page = arena_printf(&call->memory, "%s/index.html", folder);
    study *studies = NULL;
    size_t count = 0;
    if (!load_all(call, &studies, &count) ||
        !output_make_folder(folder, &call->memory, &call->error) ||
        !open_output(call, MAIN_OUTPUT, page)) {
        return false;
    }
    double started = progress_clock();
    tally all = {0, 0};
    terminal_summary_heading(call->out);
    for (size_t i = 0; i < count; i++) {
        if (!run_in_both_formats(call, &studies[i])) {
            return false;
        }
        terminal_summary_row(call->out, &studies[i]);
        tally own = study_tally(&studies[i]);
        all = (tally){all.checked + own.checked, all.met + own.met};
    }
    html_report(call->files[MAIN_OUTPUT].stream, studies, count);
    if (!commit_outputs(call, NULL)) {
        return false;
    }
    fprintf(call->out, "\n%zu scenarios in %.1f s; %zu of %zu published figures met.\nReport: %s\n",
            count, progress_clock() - started, all.met, all.checked, page);
    return true;
}

/* A mistake in a case is reported at once, also by the commands that do not run the cases. */
static scenario *load_with_overrides(invocation *call)
{
    scenario *sc = scenario_load(call->scenario, &call->memory, &call->error);
    for (size_t i = 0; sc && i < call->set_count; i++) {
        if (!scenario_set(sc, call->sets[i], &call->error)) {
            return NULL;
        }
    }
    for (size_t i = 1; sc && i < sc->case_count; i++) {
        if (!settings_resolve(sc, i, &call->memory, &call->error)) {
            return NULL;
        }
    }
    return sc;
}

bool command_run(invocation *call)
{
    if (call->csv && call->html && output_same_file(call->csv, call->html)) {
        return error_at(&call->error, call->csv, 0, NULL, "--csv and --html name the same file");
    }
    scenario *sc = load_with_overrides(call);
    if (!sc || !open_output(call, CSV_OUTPUT, call->csv) ||
        !open_output(call, MAIN_OUTPUT, call->html)) {
        return false;
    }
    const output *page = &call->files[MAIN_OUTPUT], *rows = &call->files[CSV_OUTPUT];
    const run_options options = {.format = call->format,
                                 .charts = call->html != NULL,
                                 .fine = call->fine,
                                 .csv = rows->stream,
                                 .csv_path = call->csv,
                                 .progress = terminal_of(call)};
    study st = study_new(sc);
    const result *r = st.cases[0].in[call->format] = run_scenario(sc, &options, &call->error);
    if (!r || (call->html && !study_run_cases(&st, call->format, options.progress, &call->error))) {
        return false;
    }
    if (call->html) {
        html_report(page->stream, &st, 1);
    }
    if (!commit_outputs(call, sc)) {
        return false;
    }
    terminal_figures(page->is_stdout || rows->is_stdout ? call->err : call->out, &st, call->format);
    fflush(call->out);
    terminal_remarks(call->err, r->remarks, r->remark_count);
    return true;
}

bool command_gen(invocation *call)
{
    scenario *sc = load_with_overrides(call);
    settings *s = sc ? settings_resolve(sc, 0, &call->memory, &call->error) : NULL;
    if (!s || !open_output(call, MAIN_OUTPUT, call->header) ||
        !generate_header(s, call->format, call->files[MAIN_OUTPUT].stream) ||
        !commit_outputs(call, sc)) {
        return false;
    }
    terminal_remarks(call->err, s->remarks, s->remark_count);
    return true;
}
