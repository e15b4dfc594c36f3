#include "scenario/scenario.h"

#include <string.h>
#include <strings.h>

#include "io/ini.h"
#include "io/text.h"
#include "io/words.h"
#include "scenario/files.h"
#include "scenario/published.h"

#define CASE_VIEWS "table|overlay|plots"

/* The keys that belong to one file, and are neither inherited nor overridden. */
#define OWN_KEYS                                                                                   \
    "scenario.title|scenario.description|scenario.figures|scenario.extends|scenario.format"

bool error_at_place(host_error *error, const place *at, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_at_list(error, at->file, at->line, key, format, arguments);
    va_end(arguments);
    return false;
}

static void append(scenario_case *c, const assignment *a, arena *memory)
{
    c->assignments = arena_grow(memory, c->assignments, c->assignment_count, sizeof *a);
    c->assignments[c->assignment_count++] = *a;
}

static const assignment *find(const scenario_case *c, const char *key)
{
    for (size_t i = 0; i < c->assignment_count; i++) {
        if (strcmp(c->assignments[i].key, key) == 0) {
            return &c->assignments[i];
        }
    }
    return NULL;
}

/* One file's assignments, sorted into its cases but not yet interpreted. */
typedef struct {
    scenario_case *cases;
    size_t count;
} layer;

static void add_case(layer *l, const char *name, arena *memory)
{
    l->cases = arena_grow(memory, l->cases, l->count, sizeof *l->cases);
    l->cases[l->count++] = (scenario_case){.name = name};
}

static bool read_heading(layer *l, const ini_entry *e, const place *at, arena *memory,
                         host_error *error)
{
    if (strcmp(e->section, "case") != 0) {
        return !*e->label || error_at_place(error, at, NULL,
                                            "only a case has a name; expected [%.40s]", e->section);
    }
    if (!*e->label) {
        return error_at_place(error, at, NULL, "a case needs a name, as in [case 500 rpm]");
    }
    for (size_t i = 1; i < l->count; i++) {
        if (strcasecmp(l->cases[i].name, e->label) == 0) {
            return error_at_place(error, at, NULL, "[case %.60s] is repeated", e->label);
        }
    }
    add_case(l, e->label, memory);
    return l->count <= SCENARIO_MAX_CASES + 1 ||
           error_at_place(error, at, NULL, "more than the limit of %d cases", SCENARIO_MAX_CASES);
}

static bool read_layer(scenario *sc, const scenario_file *file, bool inherited, layer *l,
                       host_error *error)
{
    ini parsed;
    if (!ini_parse(file->name, file->bytes, file->size, &parsed, sc->memory, error)) {
        return false;
    }
    if (parsed.legacy_line && !sc->warning) {
        sc->warning = arena_printf(sc->memory, "%s:%ld: not UTF-8, so read as Windows-1252",
                                   file->name, parsed.legacy_line);
    }
    *l = (layer){NULL, 0};
    add_case(l, "", sc->memory);
    for (const ini_entry *e = parsed.entries; parsed.count-- > 0; e++) {
        assignment a = {e->key, e->value, {file->from, file->name, e->line, inherited}};
        if (!e->key) {
            if (!read_heading(l, e, &a.at, sc->memory, error)) {
                return false;
            }
            continue;
        }
        bool in_case = strcmp(e->section, "case") == 0;
        if (*e->section && !in_case) {
            a.key = arena_printf(sc->memory, "%s.%s", e->section, e->key);
        }
        scenario_case *c = &l->cases[in_case ? l->count - 1 : 0];
        const assignment *earlier = find(c, a.key);
        if (earlier) {
            return error_at_place(error, &a.at, a.key, "repeated; line %ld gives it already",
                                  earlier->at.line);
        }
        append(c, &a, sc->memory);
    }
    return true;
}

static bool check_format(const scenario_case *c, arena *memory, host_error *error)
{
    const assignment *a = find(c, "scenario.format");
    const char *found = a ? ini_bare_value(a->value, NULL, memory) : "";
    return !*found || strcmp(found, arena_printf(memory, "%d", SCENARIO_FORMAT)) == 0 ||
           error_at_place(error, &a->at, a->key, "this program reads format %d, found '%.40s'",
                          SCENARIO_FORMAT, found);
}

static const char *prose(const scenario_case *c, const char *key, arena *memory)
{
    const assignment *a = find(c, key);
    return a ? ini_prose_value(a->value, memory) : "";
}

static bool is_published(const assignment *a)
{
    return strncmp(a->key, "published.", strlen("published.")) == 0;
}

static bool add_published(scenario_case *c, const assignment *a, arena *memory, host_error *error)
{
    c->published = arena_grow(memory, c->published, c->published_count, sizeof *c->published);
    return published_parse(a, &c->published[c->published_count++], memory, error);
}

static bool interpret_case(const scenario_case *raw, scenario_case *c, arena *memory,
                           host_error *error)
{
    bool is_base = !*raw->name;
    const char *source = prose(raw, "published.source", memory);
    c->name = raw->name;
    for (size_t i = 0; i < raw->assignment_count; i++) {
        const assignment *a = &raw->assignments[i];
        if (is_published(a)) {
            if (strcmp(a->key, "published.source") != 0 && !add_published(c, a, memory, error)) {
                return false;
            }
        } else if (!is_base && strcmp(a->key, "show") == 0) {
            const char *word = ini_bare_value(a->value, NULL, memory);
            int view = words_find(CASE_VIEWS, word);
            if (view < 0) {
                return error_at_place(error, &a->at, a->key, "expected %s, found '%.40s'",
                                      words_in_prose(CASE_VIEWS, memory), word);
            }
            c->show = (case_view)view;
        } else if (words_find(OWN_KEYS, a->key) < 0) {
            append(c, a, memory);
        } else if (!is_base) {
            return error_at_place(error, &a->at, a->key, "a case cannot change this key");
        }
    }
    for (size_t i = 0; i < c->published_count; i++) {
        if (!c->published[i].source && !is_base && *source) {
            c->published[i].source = source;
        }
    }
    return true;
}

/* layers[0] is the scenario's own file, and each further one is what the last extends. */
static bool merge(scenario *sc, const layer *layers, size_t depth, host_error *error)
{
    const scenario_case *own = &layers[0].cases[0];
    const assignment *figures = find(own, "scenario.figures");
    sc->title = prose(own, "scenario.title", sc->memory);
    sc->description = prose(own, "scenario.description", sc->memory);
    sc->figures = "";
    if (figures) {
        sc->figures = ini_bare_value(figures->value, NULL, sc->memory);
        sc->figures_at = figures->at;
    }
    sc->source = prose(own, "published.source", sc->memory);
    sc->case_count = layers[0].count;
    sc->cases = ARENA_NEW(sc->memory, scenario_case, sc->case_count);

    while (--depth > 0) {
        const scenario_case *base = &layers[depth].cases[0];
        for (size_t i = 0; i < base->assignment_count; i++) {
            const assignment *a = &base->assignments[i];
            if (!is_published(a) && words_find(OWN_KEYS, a->key) < 0) {
                append(&sc->cases[0], a, sc->memory);
            }
        }
    }
    for (size_t i = 0; i < sc->case_count; i++) {
        if (!interpret_case(&layers[0].cases[i], &sc->cases[i], sc->memory, error)) {
            return false;
        }
    }
    return true;
}

static scenario *build(scenario *sc, scenario_file file, host_error *error)
{
    const char *name = path_basename(file.name);
    size_t length = file.from == FROM_BUILTIN ? strlen(name) - strlen(".ini") : strlen(name);
    char *printable = arena_text(sc->memory, name, length);
    text_make_printable(printable);
    sc->name = printable;
    sc->file = file.name;

    layer layers[SCENARIO_MAX_DEPTH];
    for (size_t depth = 0;; depth++) {
        layer *l = &layers[depth];
        if (!read_layer(sc, &file, depth > 0, l, error) ||
            !check_format(l->cases, sc->memory, error)) {
            return NULL;
        }
        const assignment *extends = find(l->cases, "scenario.extends");
        const char *base = extends ? ini_bare_value(extends->value, NULL, sc->memory) : "";
        if (!*base) {
            return merge(sc, layers, depth + 1, error) ? sc : NULL;
        }
        if (depth + 1 == SCENARIO_MAX_DEPTH) {
            error_at_place(error, &extends->at, extends->key,
                           "files extend each other in a circle, or more than %d deep",
                           SCENARIO_MAX_DEPTH);
            return NULL;
        }
        if (!scenario_read_ini(sc, extends, base, &file, error)) {
            return NULL;
        }
    }
}

static scenario *new_scenario(arena *memory)
{
    scenario *sc = ARENA_NEW(memory, scenario, 1);
    sc->memory = memory;
    return sc;
}

scenario *scenario_load(const char *name, arena *memory, host_error *error)
{
    scenario *sc = new_scenario(memory);
    scenario_file file;
    return scenario_read_ini(sc, NULL, name, &file, error) ? build(sc, file, error) : NULL;
}

scenario *scenario_parse(scenario_file file, arena *memory, host_error *error)
{
    return build(new_scenario(memory), file, error);
}

bool scenario_set(scenario *sc, const char *text, host_error *error)
{
    assignment a = {.at = {.from = FROM_COMMAND_LINE, .file = "--set"}};
    char *copy = arena_printf(sc->memory, "%s", text), *equals = strchr(copy, '=');
    if (!equals || equals == copy) {
        return error_at_place(error, &a.at, NULL, "expected section.key=value, found '%.60s'",
                              text);
    }
    text_make_printable(copy);
    *equals = '\0';
    a.key = ini_fold_key(copy);
    a.value = text_trim(equals + 1);

    if (strcmp(a.key, "scenario.title") == 0) {
        sc->title = a.value;
    } else if (strcmp(a.key, "scenario.description") == 0) {
        sc->description = a.value;
    } else if (strcmp(a.key, "scenario.figures") == 0) {
        sc->figures = a.value;
        sc->figures_at = a.at;
    } else if (is_published(&a) || words_find(OWN_KEYS, a.key) >= 0) {
        return error_at_place(error, &a.at, a.key, "only a file can give this key");
    } else {
        append(&sc->cases[0], &a, sc->memory);
        sc->changed = true;
    }
    return true;
}

const char *scenario_overrides(const scenario *sc)
{
    const char *text = "";
    for (size_t i = 0; i < sc->cases[0].assignment_count; i++) {
        const assignment *a = &sc->cases[0].assignments[i];
        if (a->at.from == FROM_COMMAND_LINE) {
            const char *quote = strpbrk(a->value, " ;") ? "'" : "";
            text = arena_printf(sc->memory, "%s --set %s=%s%s%s", text, a->key, quote, a->value,
                                quote);
        }
    }
    return text;
}
