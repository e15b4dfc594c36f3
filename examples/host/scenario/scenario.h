/* A scenario as its files give it: assignments that are still text, published figures and cases.
 * scenario/resolve.h checks the assignments against the keys of a family. */
#ifndef HOST_SCENARIO_SCENARIO_H
#define HOST_SCENARIO_SCENARIO_H

#include "io/arena.h"

#define SCENARIO_FORMAT 1
#define SCENARIO_MAX_DEPTH 8 /* files in a chain of `extends` */
#define SCENARIO_MAX_CASES 256

typedef enum {
    FROM_BUILTIN,
    FROM_FILE,
    FROM_COMMAND_LINE
} origin;

typedef struct {
    origin from;
    const char *file;
    long line;
    bool inherited; /* through `extends` */
} place;

typedef struct {
    const char *key;   /* "section.key" */
    const char *value; /* As ini_entry has it. */
    place at;
} assignment;

typedef enum {
    BOUND_MATCH,
    BOUND_AT_MOST,
    BOUND_AT_LEAST
} bound;

typedef struct {
    const char *figure;
    bound kind;
    double value;
    double tolerance;   /* Of a match, as a share of the value; 0 if none is stated. */
    const char *source; /* NULL for that of the scenario. */
    place at;
} published;

typedef enum {
    SHOW_TABLE,
    SHOW_OVERLAY,
    SHOW_PLOTS
} case_view;

typedef struct {
    const char *name;
    case_view show;
    assignment *assignments; /* A later one overrides an earlier one. */
    size_t assignment_count;
    published *published;
    size_t published_count;
} scenario_case;

typedef struct {
    const char *name; /* Of the built-in scenario, or the file's without its folder. */
    const char *file; /* For messages. */
    const char *title, *description, *figures, *source; /* "" if not given. */
    place figures_at;
    scenario_case *cases; /* The first is the scenario itself; the others build on it. */
    size_t case_count;
    bool changed;        /* By scenario_set: published figures no longer apply. */
    const char *warning; /* About how a file was decoded, or NULL. */
    const char **inputs; /* The files read so far, which no output may replace. */
    size_t input_count;
    arena *memory;
} scenario;

/* `name` is a built-in scenario or the path of a file. */
scenario *scenario_load(const char *name, arena *memory, host_error *error);

/* Applies "section.key=value". */
bool scenario_set(scenario *sc, const char *text, host_error *error);

/* What scenario_set has applied, as " --set section.key=value" for each. */
const char *scenario_overrides(const scenario *sc);

typedef struct {
    const char *name; /* For messages. */
    const unsigned char *bytes;
    size_t size;
    origin from;
} scenario_file;

/* From a file that has been read. The name of a built-in one ends in .ini. */
scenario *scenario_parse(scenario_file file, arena *memory, host_error *error);

/* Reads the data file that an assignment names: beside the file that names it, or else built in. */
bool scenario_read_data(scenario *sc, const assignment *by, const char *name, scenario_file *out,
                        arena *memory, host_error *error);

const published *scenario_published(const scenario *sc, size_t case_index, const char *figure);

/* Whether a simulated value meets the bound or the tolerance, if the figure has one. */
bool published_is_checked(const published *p);
bool published_is_met(const published *p, double value);

bool error_at_place(host_error *error, const place *at, const char *key, const char *format, ...)
    PRINTF_LIKE(4);

#endif
