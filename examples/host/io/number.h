/* Decimal numbers and units, as people write them. */
#ifndef HOST_IO_NUMBER_H
#define HOST_IO_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;
    char mark;         /* The decimal mark: '.', ',' or 0 for none. */
    bool may_be_group; /* As in 1,500: the mark could also separate thousands. */
} number;

/* Reads a finite number at the start of `text` and returns what follows it; NULL if there is none.
 * A comma between digits is a decimal mark if `comma` is set. Reading stops at `end`. */
const char *number_scan(const char *text, const char *end, bool comma, number *out);

/* The factor that takes a value in the `written` unit to `unit`: 0.001 for "mH" and "H". It is 0 if
 * the two are not of one kind. */
double unit_scale(const char *written, const char *unit);

/* Lower-case letters and digits for comparing names and units: "ψ_d" gives "psid", "N·m" "nm". */
void fold_name(const char *text, size_t length, char *out, size_t size);

#endif
