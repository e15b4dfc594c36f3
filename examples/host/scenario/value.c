#include "scenario/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/ini.h"
#include "io/number.h"
#include "io/words.h"

/* Every value must fit the library's float, and every integer its int32_t. */
#define LARGEST_NUMBER 1e30
#define LARGEST_INTEGER 2147483647.0

typedef struct {
    double low, high;
    bool open_low, open_high;
} interval;

static interval interval_of(const key_spec *spec)
{
    interval range = {-INFINITY, INFINITY, true, true};
    const char *comma = strchr(spec->range, ',');
    if (comma) {
        range.open_low = spec->range[0] == '(';
        range.open_high = strchr(comma, ')') != NULL;
        range.low = strtod(spec->range + 1, NULL);
        range.high = strtod(comma + 1, NULL);
    }
    return range;
}

static bool is_within(interval range, double x)
{
    return (range.open_low ? x > range.low : x >= range.low) &&
           (range.open_high ? x < range.high : x <= range.high);
}

static const char *interval_in_prose(interval range, arena *memory)
{
    const char *low = range.open_low ? "above" : "at least";
    const char *high = range.open_high ? "below" : "at most";
    if (isinf(range.low)) {
        return isinf(range.high) ? "" : arena_printf(memory, " %s %.10g", high, range.high);
    }
    if (isinf(range.high)) {
        return arena_printf(memory, " %s %.10g", range.open_low ? low : "of at least", range.low);
    }
    if (!range.open_low && !range.open_high) {
        return arena_printf(memory, " from %.10g to %.10g", range.low, range.high);
    }
    return arena_printf(memory, " %s %.10g and %s %.10g", low, range.low, high, range.high);
}

const char *value_expected(const key_spec *spec, arena *memory)
{
    static const char *const kinds[] = {
        [KEY_NUMBER] = "a number", [KEY_INTEGER] = "a whole number", [KEY_BOOL] = "yes or no",
        [KEY_TEXT] = "text",       [KEY_LIST] = "a list of numbers", [KEY_FILE] = "a file name"};
    if (spec->type == KEY_CHOICE) {
        return words_in_prose(spec->range, memory);
    }
    return arena_printf(memory, "%s%s%s%s", kinds[spec->type],
                        interval_in_prose(interval_of(spec), memory), *spec->unit ? ", in " : "",
                        spec->unit);
}

typedef struct {
    const key_spec *spec;
    const assignment *a;
    arena *memory;
    host_error *error;
} context;

static bool refuse(const context *c, const char *found)
{
    return error_at_place(c->error, &c->a->at, c->a->key, "expected %s, found '%.60s'",
                          value_expected(c->spec, c->memory), found);
}

static bool check_number(const context *c, const number *n, const char *text)
{
    if (n->mark == ',' && n->may_be_group) {
        return error_at_place(c->error, &c->a->at, c->a->key,
                              "'%.60s' is ambiguous: the comma may mark decimals or thousands; "
                              "use a decimal point and no separator",
                              text);
    }
    bool integer = c->spec->type == KEY_INTEGER;
    if (!is_within(interval_of(c->spec), n->value) || (integer && n->value != floor(n->value))) {
        return refuse(c, text);
    }
    double largest = integer ? LARGEST_INTEGER : LARGEST_NUMBER;
    return fabs(n->value) <= largest ||
           error_at_place(c->error, &c->a->at, c->a->key, "'%.60s' is past the limit of ±%.10g",
                          text, largest);
}

static bool parse_number(const context *c, key_value *out)
{
    number n;
    const char *unit = number_scan(out->text, out->text + strlen(out->text), true, &n);
    double scale = unit && *unit ? unit_scale(unit, c->spec->unit) : 1;
    if (!unit || scale == 0) {
        return refuse(c, out->text);
    }
    n.value *= scale;
    out->number = n.value;
    return check_number(c, &n, out->text);
}

/* A comma between digits is a decimal mark if something else parts the numbers and none has a
 * point: "0,5; 1,5" and "0,5 1,5". Otherwise it is a separator: "1,2,3" and "0.5,1.5". */
static bool parse_list(const context *c, const char *comment, key_value *out)
{
    const char *text = out->text, *end = text + strlen(text);
    number first;
    const char *unit = number_scan(text, end, true, &first);
    if (unit && unit_scale(unit, c->spec->unit) != 0) { /* One number, with its unit. */
        out->list = &out->number;
        out->count = 1;
        return parse_number(c, out);
    }
    const char *comma = strchr(text, ',');
    bool parted = strpbrk(text, " \t;") != NULL, has_point = strchr(text, '.') != NULL;
    bool decimal_commas = parted && !has_point && (strchr(text, ';') || !strstr(text, ", "));
    bool lone_comma = comma && !parted && !has_point && !strchr(comma + 1, ',');
    bool mixed = false;
    for (; comma && !decimal_commas && !has_point; comma = strchr(comma + 1, ',')) {
        mixed = mixed || (parted && comma[1] >= '0' && comma[1] <= '9');
    }
    bool comment_is_numbers = *comment == ';' && strpbrk(comment, "0123456789") &&
                              !comment[strspn(comment, "0123456789.,;+-eE \t")];
    if (lone_comma || mixed || comment_is_numbers) {
        return error_at_place(c->error, &c->a->at, c->a->key,
                              "'%.60s' is ambiguous; use decimal points, a comma and a space "
                              "between numbers, and # before a comment",
                              c->a->value);
    }
    out->list = ARENA_NEW(c->memory, double, strlen(text) / 2 + 1);
    for (const char *at = text; *at;) {
        number n;
        const char *rest = number_scan(at, end, decimal_commas, &n);
        if (!rest || !strchr(decimal_commas ? " \t;" : " \t;,", *rest)) {
            return refuse(c, at);
        }
        n.may_be_group = n.may_be_group && !strchr(text, ';');
        if (!check_number(c, &n, arena_text(c->memory, at, (size_t)(rest - at)))) {
            return false;
        }
        out->list[out->count++] = n.value;
        at = rest + strspn(rest, " \t");
        at += *at == ',' || *at == ';';
        at += strspn(at, " \t");
    }
    return true;
}

static bool parse_word(const context *c, key_value *out)
{
    bool is_bool = c->spec->type == KEY_BOOL;
    const char *words = is_bool ? "no|yes|false|true|off|on|0|1" : c->spec->range;
    int found = words_find(words, out->text);
    if (found < 0) {
        return refuse(c, out->text);
    }
    found = is_bool ? found % 2 : found;
    out->number = found;
    out->text = words_at(words, found, c->memory);
    return true;
}

bool value_parse(const key_spec *spec, const assignment *a, key_value *out, arena *memory,
                 host_error *error)
{
    const context c = {spec, a, memory, error};
    const char *comment = NULL;
    const char *text = ini_bare_value(a->value, &comment, memory);
    *out = (key_value){.text = *text ? text : NULL};
    if (!out->text) {
        return true;
    }
    switch (spec->type) {
    case KEY_NUMBER:
    case KEY_INTEGER:
        return parse_number(&c, out);
    case KEY_BOOL:
    case KEY_CHOICE:
        return parse_word(&c, out);
    case KEY_LIST:
        return parse_list(&c, comment, out);
    default:
        return true;
    }
}
