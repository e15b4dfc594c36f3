#include "io/error.h"

#include <stdio.h>

#include "io/text.h"

bool error_at_list(host_error *error, const char *file, long line, const char *subject,
                   const char *format, va_list arguments)
{
    if (error_is_set(error)) {
        return false;
    }
    char place[400] = "";
    if (file && line > 0) {
        snprintf(place, sizeof place, "%.360s:%ld: ", file, line);
    } else if (file) {
        snprintf(place, sizeof place, "%.360s: ", file);
    }
    int used = snprintf(error->text, sizeof error->text, "%s%.80s%s", place, subject ? subject : "",
                        subject ? ": " : "");
    vsnprintf(error->text + used, sizeof error->text - (size_t)used, format, arguments);
    text_make_printable(error->text);
    return false;
}

bool error_at(host_error *error, const char *file, long line, const char *subject,
              const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_at_list(error, file, line, subject, format, arguments);
    va_end(arguments);
    return false;
}

bool error_is_set(const host_error *error)
{
    return error->text[0] != '\0';
}
