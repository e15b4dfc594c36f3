/* The command line of the salient program. */
#ifndef HOST_CLI_CLI_H
#define HOST_CLI_CLI_H

#include <stdio.h>

#define EXIT_BAD_INPUT 2

/* Returns the exit status: 0, or EXIT_BAD_INPUT after one line on `err`. */
int cli_main(int argc, const char *const *argv, FILE *out, FILE *err);

#endif
