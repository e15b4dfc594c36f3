/* Prints library structs as C that rebuilds them exactly. It needs only gen/reflect and io/. */
#ifndef HOST_GEN_INITIALISER_H
#define HOST_GEN_INITIALISER_H

#include <stdio.h>

#include "io/arena.h"

/* Start with the first three fields, and the rest zero. */
typedef struct {
    FILE *stream;
    arena *memory; /* Holds every array that a pointer leads to. */
    host_error *error;
    struct printed_array *arrays; /* Each is printed once, however many pointers share it. */
} initialiser;

/* Prints the arrays that `value` points to, then `comment` unless it is NULL, and then
 * `static const TYPE NAME = {...};`. Fails on an unknown type, a float that is not finite and a
 * pointer that leads out of the arena. */
bool initialiser_print(initialiser *out, const char *name, const char *type, const void *value,
                       const char *comment);

/* The shortest literal that gives this finite float back: "0.135f". */
void initialiser_float(float value, char text[32]);

/* Prints any text as a comment on a line of its own. */
void initialiser_comment(FILE *stream, const char *text);

#endif
