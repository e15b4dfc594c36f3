/* Files that appear whole or not at all. The text goes to a temporary file beside the target, which
 * takes its place on success. Devices, pipes and "-", the standard output, are written directly. */
#ifndef HOST_IO_OUTPUT_H
#define HOST_IO_OUTPUT_H

#include <stdio.h>

#include "io/arena.h"

/* Start with `output file = {NULL};`. All but output_open do nothing to one that is not open. */
typedef struct {
    FILE *stream;
    const char *path;   /* As the user gave it. */
    const char *target; /* With links followed. */
    char *temporary;    /* NULL when written directly. */
    bool is_stdout;
} output;

bool output_open(output *file, const char *path, arena *memory, host_error *error);
/* Finishes writing. Close every output of a command before committing any. */
bool output_close(output *file, host_error *error);
bool output_commit(output *file, host_error *error);
/* Drops whatever has not been committed. */
void output_discard(output *file);

/* Has exit(), SIGINT, SIGTERM, SIGHUP and SIGPIPE remove the temporary files. */
void output_clean_up_at_exit(void);

/* Whether two paths name one regular file, or would once it is made. */
bool output_same_file(const char *a, const char *b);

/* Like mkdir -p. */
bool output_make_folder(const char *path, arena *memory, host_error *error);

#endif
