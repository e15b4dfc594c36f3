/* The commands, once their arguments are parsed. */
#ifndef HOST_CLI_COMMANDS_H
#define HOST_CLI_COMMANDS_H

#include "io/output.h"
#include "scenario/family.h"

enum {
    MAIN_OUTPUT,
    CSV_OUTPUT,
    OUTPUT_COUNT
};

typedef struct {
    const char *scenario;
    const char **sets;
    size_t set_count;
    number_format format;
    bool fine;
    const char *csv, *html, *header, *folder; /* NULL if not given. */

    FILE *out, *err;
    output files[OUTPUT_COUNT]; /* The caller discards what a command leaves open. */
    arena memory;
    host_error error;
} invocation;

bool command_demo(invocation *call);
bool command_list(invocation *call);
bool command_run(invocation *call);
bool command_gen(invocation *call);

#endif
