/* Turns the text of an assignment into a value of its key's type and range. */
#ifndef HOST_SCENARIO_VALUE_H
#define HOST_SCENARIO_VALUE_H

#include "scenario/keys.h"
#include "scenario/scenario.h"

typedef struct {
    const char *text; /* Without quotes or comment; a choice as declared. NULL for no value. */
    double number;    /* Also a bool, and the place of a choice. */
    double *list;
    size_t count;
} key_value;

/* An empty text is no error, and leaves no value. */
bool value_parse(const key_spec *spec, const assignment *a, key_value *out, arena *memory,
                 host_error *error);

/* What the key takes: "a number above 0, in H". */
const char *value_expected(const key_spec *spec, arena *memory);

#endif
