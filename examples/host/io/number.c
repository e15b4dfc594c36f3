#include "io/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PI 3.14159265358979323846

static size_t count_digits(const char *text, const char *end)
{
    size_t count = 0;
    while (text + count < end && text[count] >= '0' && text[count] <= '9') {
        count++;
    }
    return count;
}

/* Typeset documents use a minus sign or an en dash. */
static const char *skip_sign(const char *text, const char *end, bool *negative)
{
    *negative = true;
    if (end - text >= 3 && (memcmp(text, "−", 3) == 0 || memcmp(text, "–", 3) == 0)) {
        return text + 3;
    }
    *negative = text < end && *text == '-';
    return text + (text < end && (*text == '-' || *text == '+'));
}

const char *number_scan(const char *text, const char *end, bool comma, number *out)
{
    bool negative = false;
    const char *start = skip_sign(text, end, &negative);
    size_t whole = count_digits(start, end), fraction = 0;
    const char *at = start + whole;
    out->mark = 0;
    if (at < end && (*at == '.' || (comma && *at == ',' && count_digits(at + 1, end) > 0))) {
        out->mark = *at++;
        fraction = count_digits(at, end);
        at += fraction;
    }
    if (whole + fraction == 0) {
        return NULL;
    }
    out->may_be_group = whole >= 1 && whole <= 3 && *start != '0' && fraction == 3;
    if (at < end && (*at == 'e' || *at == 'E')) {
        const char *exponent = at + 1 + (end - at > 1 && (at[1] == '-' || at[1] == '+'));
        if (count_digits(exponent, end) > 0) {
            at = exponent + count_digits(exponent, end);
            out->may_be_group = false;
        }
    }

    char digits[128];
    size_t length = (size_t)(at - start);
    if (length >= sizeof digits) {
        return NULL;
    }
    memcpy(digits, start, length);
    digits[length] = '\0';
    if (out->mark) {
        digits[whole] = '.';
    }
    double magnitude = strtod(digits, NULL);
    out->value = negative ? 0 - magnitude : magnitude; /* never -0 */
    return isfinite(magnitude) ? at : NULL;
}

void fold_name(const char *text, size_t length, char *out, size_t size)
{
    static const char *const spelled[][2] = {
        {"ψ", "psi"}, {"Ψ", "psi"}, {"θ", "theta"}, {"Θ", "theta"},    {"λ", "lambda"},
        {"µ", "u"},   {"μ", "u"},   {"Ω", "ohm"},   {"\u2126", "ohm"}, {"°", "deg"},
        {"²", "2"},   {"·", ""},    {"⋅", ""}};
    size_t used = 0;
    for (size_t i = 0; i < length;) {
        char plain[2] = {(char)tolower((unsigned char)text[i]), '\0'};
        const char *piece = strchr(" \t_-*.^", text[i]) ? "" : plain;
        size_t taken = 1;
        for (size_t k = 0; k < LENGTH(spelled) && (text[i] & 0x80); k++) {
            size_t width = strlen(spelled[k][0]);
            if (width <= length - i && memcmp(text + i, spelled[k][0], width) == 0) {
                piece = spelled[k][1];
                taken = width;
            }
        }
        for (; *piece && used + 1 < size; piece++) {
            out[used++] = *piece;
        }
        i += taken;
    }
    out[used] = '\0';
}

/* Both are folded. */
static double plain_unit_scale(const char *written, const char *unit)
{
    static const struct {
        const char *written, *unit;
        double scale;
    } others[] = {{"wb", "vs", 1},           {"amp", "a", 1},
                  {"amps", "a", 1},          {"apk", "a", 1},
                  {"apeak", "a", 1},         {"volt", "v", 1},
                  {"volts", "v", 1},         {"sec", "s", 1},
                  {"second", "s", 1},        {"seconds", "s", 1},
                  {"ohms", "ohm", 1},        {"degree", "deg", 1},
                  {"degrees", "deg", 1},     {"degrees", "rad", PI / 180},
                  {"deg", "rad", PI / 180},  {"rad", "deg", 180 / PI},
                  {"rpm", "rad/s", PI / 30}, {"rad/s", "rpm", 30 / PI}};
    for (size_t i = 0; i < LENGTH(others); i++) {
        if (strcmp(written, others[i].written) == 0 && strcmp(unit, others[i].unit) == 0) {
            return others[i].scale;
        }
    }
    return *unit && strcmp(written, unit) == 0 ? 1 : 0;
}

double unit_scale(const char *written, const char *unit)
{
    static const char prefixes[] = "numk";
    static const double factors[] = {1e-9, 1e-6, 1e-3, 1e3};
    char from[32], to[32];
    fold_name(written, strlen(written), from, sizeof from);
    fold_name(unit, strlen(unit), to, sizeof to);
    double scale = plain_unit_scale(from, to);
    const char *prefix = from[0] ? strchr(prefixes, from[0]) : NULL;
    if (scale != 0 || !prefix) {
        return scale;
    }
    /* Files in capitals write MH and MS for milli. Only hertz and ohms come in millions. */
    bool mega = strchr(written, 'M') == written + strspn(written, " ") &&
                (strcmp(to, "hz") == 0 || strcmp(to, "ohm") == 0);
    return (mega ? 1e6 : factors[prefix - prefixes]) * plain_unit_scale(from + 1, to);
}
