#include "run/result.h"

#include <string.h>
#include <strings.h>

#include "io/number.h"
#include "io/words.h"
#include "run/recording.h"

const figure *result_figure(const result *r, const char *name)
{
    for (size_t i = 0; i < r->figure_count; i++) {
        if (strcasecmp(r->figures[i].name, name) == 0) {
            return &r->figures[i];
        }
    }
    return NULL;
}

static const char *value_in_unit(const setting *key, arena *memory)
{
    const char *text = key->value.text, *end = text + strlen(text);
    number n;
    if (key->spec->type == KEY_NUMBER && number_scan(text, end, false, &n) != end) {
        return arena_printf(memory, "%.10g", key->value.number);
    }
    return arena_printf(memory, "%s", text);
}

static void keep_settings(const settings *s, result *r, arena *memory)
{
    r->family = s->family;
    r->parameters = ARENA_NEW(memory, parameter, s->count);
    for (size_t order = 1; order <= s->applied; order++) {
        for (const setting *key = s->all; key < s->all + s->count; key++) {
            if (key->given && key->order == order) {
                r->parameters[r->parameter_count++] =
                    (parameter){key->given->key, value_in_unit(key, memory), key->spec->unit,
                                key->spec->help, key->given->at.inherited};
            }
        }
    }
    r->remarks = ARENA_NEW(memory, remark, s->remark_count);
    for (; r->remark_count < s->remark_count; r->remark_count++) {
        const remark *from = &s->remarks[r->remark_count];
        r->remarks[r->remark_count] =
            (remark){arena_printf(memory, "%s", from->text), from->is_warning};
    }
}

static bool check_figure(const result *r, const char *name, const place *at, const char *key,
                         host_error *error)
{
    nearest best = {.wanted = name};
    for (size_t i = 0; i < r->figure_count; i++) {
        nearest_offer(&best, r->figures[i].name);
    }
    return result_figure(r, name) ||
           error_at_place(error, at, key, "this run has no figure '%.60s'; the nearest is %s", name,
                          best.word ? best.word : "none");
}

/* Which figures there are is known only after the run, and --set may change it. */
static bool check_figure_names(const scenario *sc, size_t case_index, const result *r,
                               host_error *error)
{
    const scenario_case *c = &sc->cases[case_index];
    bool ok = true;
    for (size_t i = 0; ok && i < c->published_count; i++) {
        ok = check_figure(r, c->published[i].figure, &c->published[i].at, "published", error);
    }
    const char *rest = case_index == 0 ? sc->figures : "";
    for (const char *name; ok && (name = words_next(&rest, sc->memory));) {
        ok = check_figure(r, name, &sc->figures_at, "scenario.figures", error);
    }
    return ok;
}

const result *run_scenario(scenario *sc, const run_options *options, host_error *error)
{
    arena scratch = {NULL};
    result *r = ARENA_NEW(sc->memory, result, 1);
    settings *s = settings_resolve(sc, options->case_index, &scratch, error);
    if (s) {
        recorder *rec = recording_begin(s, options, r, sc->memory);
        if (!s->family->run(s, options->format, rec)) {
            settings_fail(s, NULL, "the simulation failed");
        }
        recording_end(rec);
        settings_warn_unread(s);
        keep_settings(s, r, sc->memory);
    }
    arena_free(&scratch);
    bool ok = !error_is_set(error) &&
              (sc->changed || check_figure_names(sc, options->case_index, r, error));
    return ok ? r : NULL;
}
