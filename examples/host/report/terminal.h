/* Results as plain text. */
#ifndef HOST_REPORT_TERMINAL_H
#define HOST_REPORT_TERMINAL_H

#include "report/study.h"

/* Every figure of the runs in one format. */
void terminal_figures(FILE *stream, const study *st, number_format format);

/* The table of `demo`, which grows by a scenario at a time. */
void terminal_summary_heading(FILE *stream);
void terminal_summary_row(FILE *stream, const study *st);

void terminal_remarks(FILE *stream, const remark *remarks, size_t count);

#endif
