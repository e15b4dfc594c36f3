/* Tables of numbers, as spreadsheets and instruments save them. A file has either named columns,
 *
 *     id,iq,psi_d,psi_q
 *     -20,-26,0.124,-1.311
 *
 * or is a matrix, whose corner names the axis down the side and then the axis along the top:
 *
 *     current_a/angle_deg,0,1,2
 *     0,0.0395,0.0395,0.0386
 */
#ifndef HOST_IO_CSV_H
#define HOST_IO_CSV_H

#include "io/arena.h"

#define CSV_MAX_BYTES (128L << 20)
#define CSV_MAX_VALUE 1e30 /* Larger magnitudes are a logger's mark for "no reading". */
#ifndef CSV_MAX_COLUMNS    /* The fuzzer lowers it, to reach it. */
#define CSV_MAX_COLUMNS 4096
#endif
#define CSV_MAX_CELLS 16000000

typedef struct {
    const char *file;
    bool is_matrix;
    size_t rows, columns; /* Below the header. A matrix's side axis is column 0. */
    const char **header;  /* [columns] */
    long header_line;
    double *cells;           /* [rows * columns]; NaN where a named column has no number. */
    const char **first_word; /* [columns]: the first cell that is no number, or NULL. */
    long *line;              /* [rows], for messages */
    arena *memory;           /* Holds the table and all that is made from it. */
    host_error *error;
} csv;

/* A column or an axis to look for. Letter case, spaces and underscores do not count. A header may
 * state a unit, as in "t (ms)", "psi [mVs]" or "angle_rad": values are then converted to `unit`, or
 * refused if they cannot be. */
typedef struct {
    const char *names; /* "angle|theta|position"; messages use the first. */
    const char *unit;  /* "A", "V", "s", "Vs", "H", "Nm", "deg", "rad" or "" */
} csv_field;

/* Parses the bytes of a file. Families use settings_csv(). */
const csv *csv_parse(const char *file, const void *bytes, size_t size, arena *memory,
                     host_error *error);

bool csv_has_column(const csv *table, csv_field field);

/* A copy of a column's table->rows values in file order; NULL if it is missing, repeated or
 * not all numbers. */
double *csv_column(const csv *table, csv_field field);

/* Whether a header cell names `field`. If so, *scale converts its values to field.unit, or is 0
 * when the cell states a unit of another kind. */
bool csv_names_field(const char *cell, csv_field field, double *scale);

/* Each sets the error and returns false: for a `scale` of 0, and for a cell that is no number. */
bool csv_check_unit(const csv *table, const char *cell, csv_field field, double scale);
bool csv_check_column(const csv *table, size_t column);

#endif
