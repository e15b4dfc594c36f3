/* The tables of the HTML report. */
#ifndef HOST_REPORT_TABLES_H
#define HOST_REPORT_TABLES_H

#include "report/study.h"

/* A row a scenario, each linked to its section. */
void table_of_contents(FILE *out, const study *studies, size_t count);
/* Every figure of the scenario itself. */
void table_of_figures(FILE *out, const study *st);
/* A row a case, with the headline figures and those that are published. */
void table_of_cases(FILE *out, const study *st);
/* The keys that the scenario gives itself, or those that it inherits. */
void table_of_parameters(FILE *out, const result *r, bool inherited);

/* A list of where the published figures come from. */
void list_of_sources(FILE *out, const study *st);

#endif
