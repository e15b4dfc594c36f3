#include "io/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/number.h"
#include "io/text.h"
#include "io/words.h"

/* Coordinates this close, as a share of their axis, differ only by rounding. */
#define SAME_NODE 1e-9

/* The values of a table of either shape, as a list. Point i is on row i / per_row. */
typedef struct {
    double *x, *y, *value;
    size_t count, per_row;
} point_list;

static const char *name_of(const csv *table, csv_field field)
{
    return words_at(field.names, 0, table->memory);
}

/* Splits "[value:] side/top" at a slash or a backslash outside brackets. */
static void split_corner(const csv *table, char **value, char **side, char **top)
{
    char *corner = arena_printf(table->memory, "%s", table->header[0]);
    char *colon = strchr(corner, ':'), *end = corner + strlen(corner);
    *value = colon ? corner : end;
    *side = colon ? colon + 1 : corner;
    *top = end;
    if (colon) {
        *colon = '\0';
    }
    bool bracketed = false;
    for (char *c = *side; *c; c++) {
        bracketed = strchr("([", *c) || (bracketed && !strchr(")]", *c));
        if (!bracketed && (*c == '/' || *c == '\\')) {
            *c = '\0';
            *top = c + 1;
            break;
        }
    }
    *value = text_trim(*value);
    *side = text_trim(*side);
    *top = text_trim(*top);
}

/* An axis that the corner leaves out matches any field. */
static bool names_axis(const char *name, csv_field field, double *scale)
{
    *scale = 1;
    return !*name || csv_names_field(name, field, scale);
}

static bool list_matrix(const csv *table, csv_field x, csv_field y, csv_field value,
                        point_list *list)
{
    char *value_name = NULL, *side = NULL, *top = NULL;
    split_corner(table, &value_name, &side, &top);
    double side_scale = 1, top_scale = 1, value_scale = 1;
    bool x_at_side = names_axis(side, x, &side_scale) && names_axis(top, y, &top_scale);
    bool known = x_at_side || (names_axis(side, y, &side_scale) && names_axis(top, x, &top_scale));
    if (!known || (!*side && !*top)) {
        return error_at(table->error, table->file, table->header_line, NULL,
                        "the corner '%.60s' does not say which axis is which; expected %s/%s if %s "
                        "runs down the side, or else %s/%s",
                        table->header[0], name_of(table, x), name_of(table, y), name_of(table, x),
                        name_of(table, y), name_of(table, x));
    }
    if (!names_axis(value_name, value, &value_scale)) {
        return error_at(table->error, table->file, table->header_line, NULL,
                        "the corner says that this is '%.40s'; expected %s", value_name,
                        name_of(table, value));
    }
    if (!csv_check_unit(table, side, x_at_side ? x : y, side_scale) ||
        !csv_check_unit(table, top, x_at_side ? y : x, top_scale) ||
        !csv_check_unit(table, value_name, value, value_scale)) {
        return false;
    }

    list->per_row = table->columns - 1;
    list->count = table->rows * list->per_row;
    list->x = ARENA_NEW(table->memory, double, list->count);
    list->y = ARENA_NEW(table->memory, double, list->count);
    list->value = ARENA_NEW(table->memory, double, list->count);
    for (size_t column = 1; column < table->columns; column++) {
        const char *cell = table->header[column];
        number heading = {0, 0, false};
        number_scan(cell, cell + strlen(cell), true, &heading);
        for (size_t row = 0; row < table->rows; row++) {
            const double *cells = table->cells + row * table->columns;
            size_t i = row * list->per_row + column - 1;
            (x_at_side ? list->x : list->y)[i] = side_scale * cells[0];
            (x_at_side ? list->y : list->x)[i] = top_scale * heading.value;
            list->value[i] = value_scale * cells[column];
        }
    }
    return true;
}

static bool list_columns(const csv *table, csv_field x, csv_field y, csv_field value,
                         point_list *list)
{
    list->x = csv_column(table, x);
    list->y = csv_column(table, y);
    list->value = csv_column(table, value);
    list->count = table->rows;
    list->per_row = 1;
    return list->value != NULL;
}

static int compare_numbers(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static double *make_axis(const csv *table, csv_field field, const double *values, size_t count,
                         size_t *nodes)
{
    arena scratch = {NULL};
    double *sorted = memcpy(ARENA_NEW(&scratch, double, count), values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, compare_numbers);
    double tolerance = count ? SAME_NODE * (sorted[count - 1] - sorted[0]) : 0;
    *nodes = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || sorted[i] - sorted[*nodes - 1] > tolerance) {
            sorted[(*nodes)++] = sorted[i];
        }
    }
    double *axis = NULL;
    if (*nodes >= 2 && *nodes <= GRID_MAX_POINTS) {
        axis = memcpy(ARENA_NEW(table->memory, double, *nodes), sorted, *nodes * sizeof *axis);
    } else {
        error_at(table->error, table->file, table->header_line, name_of(table, field),
                 "%zu different value%s; expected a grid with 2 to %d along each axis", *nodes,
                 *nodes == 1 ? "" : "s", GRID_MAX_POINTS);
    }
    arena_free(&scratch);
    return axis;
}

/* The last node at or below `value`. */
static size_t find_node(const double *axis, size_t nodes, double value)
{
    size_t low = 0, high = nodes;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(axis[middle] <= value ? &low : &high) = middle;
    }
    return low;
}

/* `source` has, for each node, the line that gave it. */
static bool fill(const csv *table, const char *x, const char *y, const point_list *list,
                 long *source, grid *out)
{
    for (size_t k = 0; k < list->count; k++) {
        size_t node = find_node(out->x, out->nx, list->x[k]) * out->ny +
                      find_node(out->y, out->ny, list->y[k]);
        long line = table->line[k / list->per_row];
        if (source[node] == line) {
            return error_at(table->error, table->file, table->header_line, NULL,
                            "two columns both give %s = %g, %s = %g", x, list->x[k], y, list->y[k]);
        }
        if (source[node]) {
            return error_at(table->error, table->file, line, NULL,
                            "%s = %g, %s = %g is repeated from line %ld", x, list->x[k], y,
                            list->y[k], source[node]);
        }
        source[node] = line;
        out->value[node] = list->value[k];
    }
    size_t nodes = out->nx * out->ny;
    for (size_t node = 0; node < nodes; node++) {
        if (!source[node]) {
            size_t first = node - node % out->ny, beside = first;
            while (!source[beside]) {
                beside++;
            }
            return error_at(table->error, table->file, source[beside], NULL,
                            "the map has a hole: no row for %s = %g, %s = %g (%zu of %zu × %zu "
                            "points missing); expected every %s at every %s",
                            x, out->x[node / out->ny], y, out->y[node % out->ny],
                            nodes - list->count, out->nx, out->ny, y, x);
        }
    }
    return true;
}

bool grid_read(const csv *table, csv_field x, csv_field y, csv_field value, grid *out)
{
    point_list list = {NULL, NULL, NULL, 0, 1};
    if (!(table->is_matrix ? list_matrix : list_columns)(table, x, y, value, &list) || !list.x ||
        !list.y) {
        return false;
    }
    out->x = make_axis(table, x, list.x, list.count, &out->nx);
    out->y = make_axis(table, y, list.y, list.count, &out->ny);
    if (!out->x || !out->y) {
        return false;
    }
    out->value = ARENA_NEW(table->memory, double, out->nx * out->ny);
    arena scratch = {NULL};
    long *source = ARENA_NEW(&scratch, long, out->nx * out->ny);
    bool ok = fill(table, name_of(table, x), name_of(table, y), &list, source, out);
    arena_free(&scratch);
    return ok;
}

typedef struct {
    double *const *columns;
    size_t keys, row;
} sort_entry;

static int compare_keys(const sort_entry *a, const sort_entry *b)
{
    int order = 0;
    for (size_t k = 0; order == 0 && k < a->keys; k++) {
        order = compare_numbers(&a->columns[k][a->row], &b->columns[k][b->row]);
    }
    return order;
}

static int compare_entries(const void *a, const void *b)
{
    const sort_entry *left = a, *right = b;
    int order = compare_keys(left, right);
    return order ? order : (left->row > right->row) - (left->row < right->row);
}

bool grid_read_sorted(const csv *table, const csv_field *fields, size_t count, size_t keys,
                      double **out)
{
    for (size_t k = 0; k < count; k++) {
        out[k] = csv_column(table, fields[k]);
        if (!out[k]) {
            return false;
        }
    }
    arena scratch = {NULL};
    sort_entry *order = ARENA_NEW(&scratch, sort_entry, table->rows);
    for (size_t row = 0; row < table->rows; row++) {
        order[row] = (sort_entry){out, keys, row};
    }
    qsort(order, table->rows, sizeof *order, compare_entries);

    bool ok = true;
    for (size_t i = 1; ok && keys > 0 && i < table->rows; i++) {
        ok = compare_keys(&order[i - 1], &order[i]) != 0 ||
             error_at(table->error, table->file, table->line[order[i].row], NULL,
                      "%s = %g is repeated from line %ld", name_of(table, fields[keys - 1]),
                      out[keys - 1][order[i].row], table->line[order[i - 1].row]);
    }
    double *unsorted = ARENA_NEW(&scratch, double, table->rows);
    for (size_t k = 0; ok && k < count; k++) {
        memcpy(unsorted, out[k], table->rows * sizeof *unsorted);
        for (size_t i = 0; i < table->rows; i++) {
            out[k][i] = unsorted[order[i].row];
        }
    }
    arena_free(&scratch);
    return ok;
}
