/* The one-line message of a failure. Functions that can fail return false or NULL and set it. */
#ifndef HOST_IO_ERROR_H
#define HOST_IO_ERROR_H

#include <stdarg.h>
#include <stdbool.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#else
#define PRINTF_LIKE(format_at)
#endif

/* Start with `host_error error = {""};`. The first failure stays; later ones are dropped. */
typedef struct {
    char text[1024];
} host_error;

/* Records "FILE:LINE: SUBJECT: message" and returns false. A NULL file or subject and a line of 0
 * are left out. */
bool error_at(host_error *error, const char *file, long line, const char *subject,
              const char *format, ...) PRINTF_LIKE(5);
bool error_at_list(host_error *error, const char *file, long line, const char *subject,
                   const char *format, va_list arguments);

bool error_is_set(const host_error *error);

#endif
