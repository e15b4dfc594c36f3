/* Finds the columns of a parsed table by name, and converts their units. */
#include "io/csv.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/number.h"
#include "io/words.h"

#define LONGEST_NAME 80

static bool is_one_of(const char *text, size_t length, const char *names)
{
    char wanted[LONGEST_NAME], name[LONGEST_NAME];
    fold_name(text, length, wanted, sizeof wanted);
    while (*names) {
        size_t span = strcspn(names, "|");
        fold_name(names, span, name, sizeof name);
        if (strcmp(wanted, name) == 0) {
            return true;
        }
        names += span + (names[span] == '|');
    }
    return false;
}

bool csv_names_field(const char *cell, csv_field field, double *scale)
{
    size_t length = strlen(cell);
    *scale = 1;
    if (length >= LONGEST_NAME) {
        return false;
    }
    if (is_one_of(cell, length, field.names)) {
        return true;
    }
    /* A unit in brackets is one whatever it says; a suffix is one only if it fits. */
    size_t bracket = strcspn(cell, "([");
    if (bracket < length) {
        char unit[LONGEST_NAME];
        snprintf(unit, sizeof unit, "%.*s", (int)strcspn(cell + bracket + 1, ")]"),
                 cell + bracket + 1);
        *scale = *field.unit && *unit ? unit_scale(unit, field.unit) : 1;
        return is_one_of(cell, bracket, field.names);
    }
    for (size_t i = 1; i < length; i++) {
        if (strchr("_ /,", cell[i]) && is_one_of(cell, i, field.names)) {
            *scale = unit_scale(cell + i + (strncmp(cell + i, " in ", 4) == 0 ? 4 : 1), field.unit);
            if (*scale != 0) {
                return true;
            }
        }
    }
    return false;
}

/* The first column from `from` on that names the field, or table->columns. */
static size_t find_column(const csv *table, csv_field field, size_t from, double *scale)
{
    while (from < table->columns && !csv_names_field(table->header[from], field, scale)) {
        from++;
    }
    return from;
}

bool csv_has_column(const csv *table, csv_field field)
{
    double scale = 0;
    return !table->is_matrix && find_column(table, field, 0, &scale) < table->columns;
}

bool csv_check_column(const csv *table, size_t column)
{
    const char *word = table->first_word[column];
    if (!word) {
        return true;
    }
    size_t row = 0;
    while (!isnan(table->cells[row * table->columns + column])) {
        row++;
    }
    const char *subject = arena_printf(table->memory, "column '%.40s'", table->header[column]);
    return error_at(table->error, table->file, table->line[row], subject,
                    *word ? "expected a number, found '%.40s'" : "expected a number, found none%s",
                    word);
}

static void report_missing(const csv *table, csv_field field)
{
    const char *name = words_at(field.names, 0, table->memory);
    if (table->is_matrix) {
        error_at(table->error, table->file, table->header_line, NULL,
                 "this is a matrix; expected named columns, one of them '%s'", name);
        return;
    }
    nearest best = {.wanted = name};
    for (size_t i = 0; i < table->columns; i++) {
        nearest_offer(&best, table->header[i]);
    }
    error_at(table->error, table->file, table->header_line, NULL,
             "no column is named %s; the nearest is '%.40s'",
             words_in_prose(field.names, table->memory), best.word);
}

double *csv_column(const csv *table, csv_field field)
{
    if (!csv_has_column(table, field)) {
        report_missing(table, field);
        return NULL;
    }
    double scale = 0, unused = 0;
    size_t column = find_column(table, field, 0, &scale);
    size_t again = find_column(table, field, column + 1, &unused);
    if (again < table->columns) {
        error_at(table->error, table->file, table->header_line, NULL,
                 "columns %zu and %zu, '%s' and '%s', name the same quantity; keep one", column + 1,
                 again + 1, table->header[column], table->header[again]);
        return NULL;
    }
    if (!csv_check_unit(table, table->header[column], field, scale) ||
        !csv_check_column(table, column)) {
        return NULL;
    }
    double *values = ARENA_NEW(table->memory, double, table->rows);
    for (size_t row = 0; row < table->rows; row++) {
        values[row] = scale * table->cells[row * table->columns + column];
    }
    return values;
}

bool csv_check_unit(const csv *table, const char *cell, csv_field field, double scale)
{
    return scale != 0 ||
           error_at(table->error, table->file, table->header_line, NULL,
                    "'%s' states a unit that cannot be converted to %s", cell, field.unit);
}
