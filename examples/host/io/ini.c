#include "io/ini.h"

#include <ctype.h>
#include <string.h>

#include "io/text.h"

static bool is_comment(const char *text)
{
    return *text == ';' || *text == '#' || strncmp(text, "//", 2) == 0;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Ends the line at *rest in place, joining those that a backslash continues, and moves past it. */
static char *take_line(char **rest, long *lines)
{
    char *line = *rest + strspn(*rest, " \t"), *out = line, *at = line;
    for (bool more = true; more;) {
        size_t length = strcspn(at, "\n");
        memmove(out, at, length);
        at += length + (at[length] == '\n');
        out += length;
        ++*lines;
        while (out > line && is_blank(out[-1])) {
            out--;
        }
        more = length > 0 && out > line && out[-1] == '\\' && !is_comment(line);
        if (more) {
            out--;
            if (out > line && !is_blank(out[-1])) {
                *out++ = ' ';
            }
            at += strspn(at, " \t");
        }
    }
    *rest = at;
    *out = '\0';
    return line;
}

char *ini_fold_key(char *key)
{
    key = text_trim(key);
    for (char *c = key; *c; c++) {
        *c = (char)(*c == '-' || is_blank(*c) ? '_' : tolower((unsigned char)*c));
    }
    return key;
}

static bool parse_heading(char *line, ini_entry *entry)
{
    char *close = strchr(line, ']');
    if (!close) {
        return false;
    }
    *close = '\0';
    const char *after = text_trim(close + 1);
    char *section = text_trim(line + 1);
    char *label = section + strcspn(section, " \t");
    if (*label) {
        *label++ = '\0';
    }
    entry->section = ini_fold_key(section);
    entry->label = text_trim(label);
    entry->key = NULL;
    entry->value = "";
    return *section && (!*after || is_comment(after));
}

bool ini_parse(const char *file, const void *bytes, size_t size, ini *out, arena *memory,
               host_error *error)
{
    *out = (ini){NULL, 0, 0};
    char *rest = text_decode(file, bytes, size, &out->legacy_line, memory, error);
    if (!rest) {
        return false;
    }
    ini_entry entry = {.section = "", .label = ""};
    for (long lines = 0; *rest;) {
        entry.line = lines + 1;
        char *line = take_line(&rest, &lines);
        /* Only inside a section is a colon a separator; above, it is more likely in a title. */
        char *separator = line + strcspn(line, *entry.section ? "=:" : "=");
        bool is_title = out->count == 0 && *line != '[' && !*separator;
        if (!*line || is_comment(line) || is_title) {
            continue;
        }
        if (*line == '[') {
            if (!parse_heading(line, &entry)) {
                return error_at(error, file, entry.line, NULL,
                                "expected a heading alone on its line, such as [motor]");
            }
        } else if (!*separator || separator == line) {
            return error_at(error, file, entry.line, NULL,
                            "expected 'key = value' or '[section]', found '%.60s'", line);
        } else {
            *separator = '\0';
            entry.key = ini_fold_key(line);
            entry.value = text_trim(separator + 1);
        }
        if (out->count == INI_MAX_ENTRIES) {
            return error_at(error, file, entry.line, NULL, "more than the limit of %d keys",
                            INI_MAX_ENTRIES);
        }
        out->entries = arena_grow(memory, out->entries, out->count, sizeof entry);
        out->entries[out->count++] = entry;
    }
    return true;
}

/* What stands between quotes that enclose the whole value, or NULL. */
static char *unquote(const char *value, const char **comment, arena *memory)
{
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
    for (size_t i = 0; i < sizeof quotes / sizeof quotes[0]; i++) {
        size_t width = strlen(quotes[i][0]);
        const char *close =
            strncmp(value, quotes[i][0], width) == 0 ? strstr(value + width, quotes[i][1]) : NULL;
        if (close) {
            *comment = close + width + strspn(close + width, " \t");
            if (!**comment || is_comment(*comment)) {
                return arena_text(memory, value + width, (size_t)(close - value) - width);
            }
        }
    }
    return NULL;
}

char *ini_bare_value(const char *value, const char **comment, arena *memory)
{
    const char *end = value;
    char *bare = unquote(value, &end, memory);
    if (!bare) {
        for (end = value; *end; end++) {
            if ((*end == ';' || *end == '#') && (end == value || is_blank(end[-1]))) {
                break;
            }
        }
        bare = arena_text(memory, value, (size_t)(end - value));
    }
    if (comment) {
        *comment = end;
    }
    return text_trim(bare);
}

char *ini_prose_value(const char *value, arena *memory)
{
    const char *comment = NULL;
    char *quoted = unquote(value, &comment, memory);
    return quoted ? quoted : arena_text(memory, value, strlen(value));
}
