#include "report/markup.h"

#include <stdarg.h>
#include <string.h>

static void print_escaped(FILE *stream, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (; *text; text++) {
        const char *found = strchr(special, *text);
        if (found) {
            fputs(entities[found - special], stream);
        } else {
            fputc(*text, stream);
        }
    }
}

void markup(FILE *stream, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    for (; *pattern; pattern++) {
        if (*pattern == '$') {
            print_escaped(stream, va_arg(arguments, const char *));
        } else {
            fputc(*pattern, stream);
        }
    }
    va_end(arguments);
}
