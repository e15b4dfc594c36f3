#include "scenario/resolve.h"

#include <string.h>

#include "io/ini.h"
#include "io/words.h"

#define MOTOR "motor."

setting *settings_find(const settings *s, const char *name)
{
    for (size_t i = 0; i < s->count; i++) {
        if (strcmp(s->all[i].name, name) == 0) {
            return &s->all[i];
        }
    }
    return NULL;
}

static setting *declare(settings *s, const char *name, const key_spec *spec)
{
    setting *found = settings_find(s, name);
    if (found) {
        return found;
    }
    s->all[s->count] = (setting){.name = name, .spec = spec};
    return &s->all[s->count++];
}

static void declare_table(settings *s, const key_table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        declare(s, table->keys[i].name, &table->keys[i]);
    }
}

static settings *declare_family(const family *f, arena *memory)
{
    size_t most = common_keys.count;
    for (const key_table *const *table = f->tables; *table; table++) {
        most += (*table)->count;
    }
    settings *s = ARENA_NEW(memory, settings, 1);
    *s = (settings){.family = f, .all = ARENA_NEW(memory, setting, 2 * most), .memory = memory};
    declare_table(s, &common_keys);
    for (const key_table *const *table = f->tables; *table; table++) {
        declare_table(s, *table);
    }
    for (size_t i = 0, declared = s->count; i < declared; i++) {
        setting *motor = &s->all[i];
        if (strncmp(motor->name, MOTOR, strlen(MOTOR)) == 0) {
            const char *name = arena_printf(memory, "plant.%s", motor->name + strlen(MOTOR));
            declare(s, name, motor->spec)->motor = motor;
        }
    }
    return s;
}

static const assignment *last_assignment(const scenario_case *c, const char *key)
{
    for (size_t i = c->assignment_count; i-- > 0;) {
        if (strcmp(c->assignments[i].key, key) == 0) {
            return &c->assignments[i];
        }
    }
    return NULL;
}

const family *scenario_family(const scenario *sc, size_t case_index, arena *memory,
                              host_error *error)
{
    const assignment *type = last_assignment(&sc->cases[case_index], "motor.type");
    type = type ? type : last_assignment(&sc->cases[0], "motor.type");
    const char *word = type ? ini_bare_value(type->value, NULL, memory) : "", *known = "";
    for (const family *const *f = families; *f; f++) {
        if (words_find((*f)->motor_types, word) >= 0) {
            return *f;
        }
        known = arena_printf(memory, "%s%s%s", known, *known ? "|" : "", (*f)->motor_types);
    }
    known = words_in_prose(known, memory);
    if (type) {
        error_at_place(error, &type->at, type->key, "expected %s, found '%.40s'", known, word);
        return NULL;
    }
    /* A misspelt motor.type has a line to point at. */
    const scenario_case *base = &sc->cases[0];
    for (size_t i = 0; i < base->assignment_count; i++) {
        const assignment *a = &base->assignments[i];
        for (const family *const *f = families; *f; f++) {
            if (words_find((*f)->motor_types, ini_bare_value(a->value, NULL, memory)) >= 0) {
                error_at_place(error, &a->at, a->key, "unknown key; the nearest is motor.type");
            }
        }
    }
    error_at(error, sc->file, 0, "motor.type", "missing; expected %s", known);
    return NULL;
}

static bool refuse_unknown(const settings *s, const assignment *a)
{
    nearest best = {.wanted = a->key};
    for (size_t i = 0; i < s->count; i++) {
        nearest_offer(&best, s->all[i].name);
    }
    for (const family *const *f = families; *f; f++) {
        if (settings_find(declare_family(*f, s->memory), a->key)) {
            return error_at_place(
                s->error, &a->at, a->key,
                "applies only where motor.type is %s; the nearest key for this machine is %s",
                words_in_prose((*f)->motor_types, s->memory), best.word);
        }
    }
    return error_at_place(s->error, &a->at, a->key, "unknown key; the nearest is %s", best.word);
}

/* The family's words are the choices of motor.type. */
static const key_spec *spec_of(const settings *s, const setting *key)
{
    if (strcmp(key->spec->name, "motor.type") != 0) {
        return key->spec;
    }
    key_spec *type = ARENA_NEW(s->memory, key_spec, 1);
    *type = *key->spec;
    type->type = KEY_CHOICE;
    type->range = s->family->motor_types;
    return type;
}

static bool apply(settings *s, const scenario_case *c)
{
    for (size_t i = 0; i < c->assignment_count; i++) {
        const assignment *a = &c->assignments[i];
        setting *key = settings_find(s, a->key);
        if (!key) {
            return refuse_unknown(s, a);
        }
        key->spec = spec_of(s, key);
        key->given = a;
        key->order = ++s->applied;
        if (!value_parse(key->spec, a, &key->value, s->memory, s->error)) {
            return false;
        }
    }
    return true;
}

static bool take_default(settings *s, setting *key)
{
    const assignment *emptied = key->given;
    const char *fallback = key->spec->fallback;
    key->given = NULL;
    bool follows_motor = key->motor && (key->spec->name != key->name || key->motor->value.text);
    if (follows_motor || !fallback) {
        return true;
    }
    if (strcmp(fallback, KEY_REQUIRED) == 0) {
        const place whole = {.file = s->scenario->file};
        return error_at_place(s->error, emptied ? &emptied->at : &whole, key->name,
                              "missing; expected %s", value_expected(key->spec, s->memory));
    }
    const assignment a = {key->name, fallback, {.file = "default"}};
    return value_parse(key->spec, &a, &key->value, s->memory, s->error);
}

settings *settings_resolve(scenario *sc, size_t case_index, arena *memory, host_error *error)
{
    const family *f = scenario_family(sc, case_index, memory, error);
    if (!f) {
        return NULL;
    }
    settings *s = declare_family(f, memory);
    s->scenario = sc;
    s->error = error;
    if (!apply(s, &sc->cases[0]) || (case_index > 0 && !apply(s, &sc->cases[case_index]))) {
        return NULL;
    }
    /* A plant key's default depends on its motor key's. */
    for (int pass = 0; pass < 2; pass++) {
        for (setting *key = s->all; key < s->all + s->count; key++) {
            if ((key->motor != NULL) == (pass == 1) && !key->value.text && !take_default(s, key)) {
                return NULL;
            }
        }
    }
    if (sc->warning) {
        settings_warn(s, "%s", sc->warning);
    }
    return s;
}

void settings_warn_unread(settings *s)
{
    for (const setting *key = s->all; key < s->all + s->count; key++) {
        const assignment *a = key->given;
        bool from_user = a && a->at.from != FROM_BUILTIN && !a->at.inherited;
        bool for_us = strcmp(key->name, "motor.type") == 0 || strstr(key->name, "scenario.");
        if (from_user && !for_us && !key->read) {
            host_error message = {""};
            error_at_place(&message, &a->at, a->key, "has no effect with these settings");
            settings_warn(s, "%s", message.text);
        }
    }
}
