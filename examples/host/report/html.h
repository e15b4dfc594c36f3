/* The report: one page that needs no other file. */
#ifndef HOST_REPORT_HTML_H
#define HOST_REPORT_HTML_H

#include "report/study.h"

/* Several studies get a table of contents. */
void html_report(FILE *out, const study *studies, size_t count);

#endif
