#include "scenario/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/text.h"
#include "scenario/resolve.h"

#define ANY_TYPE (~0u)
#define ONLY(type) (1u << (type))

static setting *declared(const settings *s, const char *name, unsigned types)
{
    setting *key = settings_find(s, name);
    if (!key || !(types & ONLY(key->spec->type))) {
        fprintf(stderr, "salient: internal error: the key %s is %s\n", name,
                key ? "read as the wrong type" : "not declared");
        abort();
    }
    return key;
}

/* The setting that gives the key its value. */
static setting *source_of(setting *key)
{
    return key->motor && !key->value.text ? key->motor : key;
}

static const key_value *read_value(const settings *s, const char *name, unsigned types)
{
    setting *key = source_of(declared(s, name, types));
    key->read = true;
    return &key->value;
}

bool settings_given(settings *s, const char *key)
{
    return declared(s, key, ANY_TYPE)->given != NULL;
}

size_t settings_order(settings *s, const char *key)
{
    const setting *found = declared(s, key, ANY_TYPE);
    return found->given ? found->order : 0;
}

bool settings_set_over(settings *s, const char *key, const char *other)
{
    const setting *over = declared(s, key, ANY_TYPE), *under = declared(s, other, ANY_TYPE);
    return over->given && over->given->at.from == FROM_COMMAND_LINE && under->given &&
           under->given->at.from != FROM_COMMAND_LINE && over->order > under->order;
}

bool settings_has(settings *s, const char *key)
{
    return source_of(declared(s, key, ANY_TYPE))->value.text != NULL;
}

double settings_number_or(settings *s, const char *key, double otherwise)
{
    const key_value *value = read_value(s, key, ONLY(KEY_NUMBER) | ONLY(KEY_INTEGER));
    return value->text ? value->number : otherwise;
}

double settings_number(settings *s, const char *key)
{
    return settings_number_or(s, key, 0);
}

float settings_float(settings *s, const char *key)
{
    return (float)settings_number(s, key);
}

long settings_integer(settings *s, const char *key)
{
    return (long)read_value(s, key, ONLY(KEY_INTEGER))->number;
}

bool settings_bool(settings *s, const char *key)
{
    return read_value(s, key, ONLY(KEY_BOOL))->number != 0;
}

int settings_choice(settings *s, const char *key)
{
    const key_value *value = read_value(s, key, ONLY(KEY_CHOICE) | ONLY(KEY_TEXT));
    return value->text ? (int)value->number : -1;
}

const char *settings_text(settings *s, const char *key)
{
    const char *text = read_value(s, key, ANY_TYPE)->text;
    return text ? text : "";
}

bool settings_is(settings *s, const char *key, const char *word)
{
    return strcmp(settings_text(s, key), word) == 0;
}

const double *settings_list(settings *s, const char *key, size_t *count)
{
    const key_value *value = read_value(s, key, ONLY(KEY_LIST));
    *count = value->count;
    return value->list;
}

const csv *settings_csv(settings *s, const char *key)
{
    setting *source = source_of(declared(s, key, ONLY(KEY_FILE)));
    source->read = true;
    if (!source->table && settings_require(s, key, "here")) {
        const assignment fallback = {source->name, "", {.from = FROM_BUILTIN}};
        const assignment *by = source->given ? source->given : &fallback;
        scenario_file file;
        if (!scenario_read_data(s->scenario, by, source->value.text, &file, s->memory, s->error)) {
            return NULL;
        }
        if (file.from == FROM_BUILTIN && by->at.from != FROM_BUILTIN) {
            settings_note(s, "There is no file %s, so the built-in one is used.", file.name);
        }
        source->table = csv_parse(file.name, file.bytes, file.size, s->memory, s->error);
    }
    return source->table;
}

const char *settings_key(settings *s, const char *section, const char *name)
{
    return arena_printf(s->memory, "%s.%s", section, name);
}

bool settings_fail(settings *s, const char *key, const char *format, ...)
{
    place at = {.file = s->scenario->file};
    setting *found = key ? settings_find(s, key) : NULL;
    if (found && source_of(found)->given) {
        at = source_of(found)->given->at;
        key = source_of(found)->name;
    }
    va_list arguments;
    va_start(arguments, format);
    error_at_list(s->error, at.file, at.line, key, format, arguments);
    va_end(arguments);
    return false;
}

bool settings_require(settings *s, const char *key, const char *reason)
{
    const key_spec *spec = declared(s, key, ANY_TYPE)->spec;
    return settings_has(s, key) ||
           settings_fail(s, spec->name, "missing; it is needed %s: expected %s", reason,
                         value_expected(spec, s->memory));
}

static void add_remark(settings *s, bool is_warning, const char *format, va_list arguments)
{
    char *text = arena_printf_list(s->memory, format, arguments);
    text_make_printable(text);
    for (size_t i = 0; i < s->remark_count; i++) {
        if (strcmp(s->remarks[i].text, text) == 0) {
            return;
        }
    }
    s->remarks = arena_grow(s->memory, s->remarks, s->remark_count, sizeof *s->remarks);
    s->remarks[s->remark_count++] = (remark){text, is_warning};
}

void settings_note(settings *s, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_remark(s, false, format, arguments);
    va_end(arguments);
}

void settings_warn(settings *s, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_remark(s, true, format, arguments);
    va_end(arguments);
}

arena *settings_arena(settings *s)
{
    return s->memory;
}

host_error *settings_error(settings *s)
{
    return s->error;
}
