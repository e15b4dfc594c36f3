/* Finds scenario files, built in or on disk. Private to scenario/. */
#ifndef HOST_SCENARIO_FILES_H
#define HOST_SCENARIO_FILES_H

#include "scenario/scenario.h"

/* `by` is the `extends` that names the file, or NULL for the command line. */
bool scenario_read_ini(scenario *sc, const assignment *by, const char *name, scenario_file *out,
                       host_error *error);

const char *path_basename(const char *path);

#endif
