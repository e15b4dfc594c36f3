#include "gen/initialiser.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gen/reflect.h"

#define LINE_WIDTH 100
#define INDENT 4

struct printed_array {
    struct printed_array *next;
    const void *start;
    const char *name;
};

/* A value in memory. `path` names it in messages, and names the array that it points to. */
typedef struct {
    const char *path, *type_name;
    const reflect_type *type;
    const char *bytes;
    bool is_pointer;
    size_t rank;
    const size_t *extent;
} object;

void initialiser_float(float value, char text[32])
{
    /* Six digits print a short number in full, with no exponent below a million. */
    for (int digits = 6; digits <= 9; digits++) {
        snprintf(text, 24, "%.*g", digits, (double)value);
        if (strtof(text, NULL) == value) {
            break;
        }
    }
    size_t length = strlen(text);
    snprintf(text + length, 32 - length, "%sf", strpbrk(text, ".e") ? "" : ".0");
}

void initialiser_comment(FILE *stream, const char *text)
{
    fputs("/* ", stream);
    for (const char *c = text; *c; c++) {
        fputc((unsigned char)*c < ' ' ? ' ' : *c, stream);
        /* Parts what would end the comment, open another or make a trigraph. */
        if (strncmp(c, "*/", 2) == 0 || strncmp(c, "/*", 2) == 0 || strncmp(c, "??", 2) == 0) {
            fputc(' ', stream);
        }
    }
    fputs(" */\n", stream);
}

static size_t size_of(const object *o)
{
    size_t size = o->is_pointer ? sizeof(void *) : o->type->size;
    for (size_t i = 0; i < o->rank; i++) {
        size *= o->extent[i];
    }
    return size;
}

static object element_of(const object *array, size_t index)
{
    object element = *array;
    element.rank--;
    element.extent++;
    element.bytes += index * size_of(&element);
    return element;
}

static bool find_type(initialiser *out, object *o)
{
    o->type = reflect_find(o->type_name);
    if (!o->type) {
        error_at(out->error, NULL, 0, o->path, "cannot print the type %s", o->type_name);
    }
    return o->type != NULL;
}

static bool field_of(initialiser *out, const object *parent, size_t index, object *field)
{
    const reflect_field *f = &parent->type->fields[index];
    *field = (object){.path = arena_printf(out->memory, "%s_%s", parent->path, f->name),
                      .type_name = f->type,
                      .bytes = parent->bytes + f->offset,
                      .is_pointer = f->is_pointer,
                      .rank = f->rank,
                      .extent = f->extent};
    return find_type(out, field);
}

static const char *pointer_in(const object *o)
{
    const char *pointer = NULL;
    memcpy(&pointer, o->bytes, sizeof pointer);
    return pointer;
}

static int64_t integer_in(const object *o)
{
    union {
        int8_t i8;
        int16_t i16;
        int32_t i32;
        int64_t i64;
    } bits;
    memcpy(&bits, o->bytes, o->type->size);
    size_t size = o->type->size;
    return size == 1 ? bits.i8 : size == 2 ? bits.i16 : size == 4 ? bits.i32 : bits.i64;
}

static const struct printed_array *find_printed(const initialiser *out, const void *start)
{
    const struct printed_array *array = out->arrays;
    while (array && array->start != start) {
        array = array->next;
    }
    return array;
}

static void format_pointer(const initialiser *out, const object *o, char *text, size_t size)
{
    size_t bytes = 0;
    const char *pointer = pointer_in(o), *start = arena_find(out->memory, pointer, &bytes);
    const struct printed_array *array = pointer ? find_printed(out, start) : NULL;
    if (!array) {
        snprintf(text, size, "NULL");
    } else if (pointer == start) {
        snprintf(text, size, "%s", array->name);
    } else {
        snprintf(text, size, "%s + %zu", array->name, (size_t)(pointer - start) / o->type->size);
    }
}

static void format_integer(const object *o, char *text, size_t size)
{
    const reflect_type *type = o->type;
    int64_t value = integer_in(o);
    if (type->kind == REFLECT_BOOL) {
        snprintf(text, size, "%s", value ? "true" : "false");
    } else if (type->kind == REFLECT_UNSIGNED) {
        snprintf(text, size, "%" PRIu64 "u",
                 (uint64_t)value & (UINT64_MAX >> (64 - 8 * type->size)));
    } else if (type->kind == REFLECT_ENUM) {
        snprintf(text, size, "(%s)%" PRId64, type->name, value);
        for (size_t i = type->count; i-- > 0;) {
            if (type->constants[i].value == value) {
                snprintf(text, size, "%s", type->constants[i].name);
            }
        }
    } else if (value == INT32_MIN || value == INT64_MIN) {
        snprintf(text, size, "(%" PRId64 " - 1)", value + 1); /* Its magnitude does not fit. */
    } else {
        snprintf(text, size, "%" PRId64, value);
    }
}

static bool format_scalar(initialiser *out, const object *o, char *text, size_t size)
{
    if (o->is_pointer) {
        format_pointer(out, o, text, size);
    } else if (o->type->kind == REFLECT_FLOAT) {
        float value = 0;
        memcpy(&value, o->bytes, sizeof value);
        initialiser_float(value, text);
        return isfinite(value) ||
               error_at(out->error, NULL, 0, o->path, "the value does not fit a float");
    } else {
        format_integer(o, text, size);
    }
    return true;
}

static bool is_scalar(const object *o)
{
    return o->rank == 0 && (o->is_pointer || o->type->kind != REFLECT_STRUCT);
}

static bool print_scalars(initialiser *out, const object *array, int indent)
{
    size_t column = LINE_WIDTH;
    for (size_t i = 0; i < array->extent[0]; i++) {
        const object element = element_of(array, i);
        char text[256];
        if (!format_scalar(out, &element, text, sizeof text)) {
            return false;
        }
        if (column + strlen(text) + 2 > LINE_WIDTH) {
            fprintf(out->stream, "\n%*s", indent - 1, "");
            column = (size_t)indent - 1;
        }
        column += strlen(text) + 2;
        fprintf(out->stream, " %s,", text);
    }
    return true;
}

/* These recurse only as deep as the library's declarations nest. */
/* NOLINTBEGIN(misc-no-recursion) */

static bool print_value(initialiser *out, const object *o, int indent)
{
    if (is_scalar(o)) {
        char text[256];
        return format_scalar(out, o, text, sizeof text) && fputs(text, out->stream) >= 0;
    }
    bool ok = true;
    fputc('{', out->stream);
    size_t count = o->rank ? o->extent[0] : o->type->count;
    for (size_t i = 0; ok && i < count; i++) {
        object part = o->rank ? element_of(o, i) : *o;
        if (o->rank && is_scalar(&part)) {
            ok = print_scalars(out, o, indent + INDENT);
            break;
        }
        fprintf(out->stream, "\n%*s", indent + INDENT, "");
        if (!o->rank) {
            fprintf(out->stream, ".%s = ", o->type->fields[i].name);
            ok = field_of(out, o, i, &part);
        }
        ok = ok && print_value(out, &part, indent + INDENT);
        fputc(',', out->stream);
    }
    fprintf(out->stream, "\n%*s}", indent, "");
    return ok;
}

static bool print_targets(initialiser *out, const object *o);

static bool print_definition(initialiser *out, const object *o, const char *comment)
{
    if (!print_targets(out, o)) {
        return false;
    }
    fputc('\n', out->stream);
    if (comment) {
        initialiser_comment(out->stream, comment);
    }
    fprintf(out->stream, "static const %s %s", o->type_name, o->path);
    if (o->rank) {
        fprintf(out->stream, "[%zu]", o->extent[0]);
    }
    fputs(" = ", out->stream);
    return print_value(out, o, 0) && fputs(";\n", out->stream) >= 0;
}

static bool print_target(initialiser *out, const object *pointer)
{
    size_t bytes = 0;
    const char *start = arena_find(out->memory, pointer_in(pointer), &bytes);
    size_t count = bytes / pointer->type->size;
    if (!start || count == 0) {
        return error_at(out->error, NULL, 0, pointer->path, "points to an array of unknown length");
    }
    if (find_printed(out, start)) {
        return true;
    }
    struct printed_array *entry = ARENA_NEW(out->memory, struct printed_array, 1);
    *entry = (struct printed_array){out->arrays, start, pointer->path};
    out->arrays = entry;
    const object array = {pointer->path, pointer->type_name, pointer->type, start, false, 1,
                          &count};
    return print_definition(out, &array, NULL);
}

/* Prints each array that a pointer inside the object leads to. */
static bool print_targets(initialiser *out, const object *o)
{
    if (is_scalar(o)) {
        return !o->is_pointer || !pointer_in(o) || print_target(out, o);
    }
    if (!o->is_pointer && o->type->kind != REFLECT_STRUCT) {
        return true;
    }
    bool ok = true;
    size_t count = o->rank ? o->extent[0] : o->type->count;
    for (size_t i = 0; ok && i < count; i++) {
        object part = o->rank ? element_of(o, i) : *o;
        if (o->rank) {
            part.path = arena_printf(out->memory, "%s_%zu", o->path, i);
        }
        ok = (o->rank || field_of(out, o, i, &part)) && print_targets(out, &part);
    }
    return ok;
}

/* NOLINTEND(misc-no-recursion) */

bool initialiser_print(initialiser *out, const char *name, const char *type, const void *value,
                       const char *comment)
{
    object o = {.path = name, .type_name = type, .bytes = value};
    return find_type(out, &o) && print_definition(out, &o, comment);
}
