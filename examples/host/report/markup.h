/* Writes HTML and SVG. */
#ifndef HOST_REPORT_MARKUP_H
#define HOST_REPORT_MARKUP_H

#include <stdio.h>

/* Prints `pattern` with each $ replaced by the next argument, a string, which is escaped so that it
 * stays text in an element and in a quoted attribute. */
void markup(FILE *stream, const char *pattern, ...);

#endif
