#include "io/csv.h"

#include <math.h>
#include <string.h>

#include "io/csv_row.h"
#include "io/text.h"

/* Where a decimal mark was first seen, and whether some number shows that it is one. */
typedef struct {
    csv_cell cell;
    long line;
    bool certain;
} mark_use;

typedef struct {
    csv *table;
    csv_cursor cursor;
    csv_row row, next, names;
    size_t offset; /* Empty columns to the left of a matrix. */
    mark_use point, comma;
} parser;

static int shown(const csv_cell *cell)
{
    return cell->length < 40 ? (int)cell->length : 40;
}

static bool read_row(parser *p, csv_cursor *cursor, csv_row *row)
{
    if (!csv_row_read(cursor, row)) {
        return false;
    }
    return row->width <= CSV_MAX_COLUMNS ||
           error_at(p->table->error, p->table->file, row->line, NULL,
                    "more than the limit of %d columns", CSV_MAX_COLUMNS);
}

static char *cell_text(const parser *p, const csv_cell *cell)
{
    char *text = arena_text(p->table->memory, cell->text, cell->length);
    for (char *c = strchr(text, '\n'); c; c = strchr(c, '\n')) {
        *c = ' ';
    }
    return text;
}

/* Whether the row is the units of the names above it, as instruments write them. */
static bool is_unit_row(const csv_row *row, const csv_row *names)
{
    static const char *const units[] = {"A", "V", "s", "Vs", "H", "Nm", "deg"};
    size_t known = 0;
    for (size_t i = 0; i < row->width && row->width <= names->width; i++) {
        const csv_cell *cell = &row->cells[i];
        size_t bracket = cell->length > 2 && (*cell->text == '(' || *cell->text == '[');
        char unit[16];
        fold_name(cell->text + bracket, cell->length - 2 * bracket, unit, sizeof unit);
        bool is_unit = bracket;
        for (size_t k = 0; k < sizeof units / sizeof units[0]; k++) {
            is_unit = is_unit || unit_scale(unit, units[k]) != 0;
        }
        known += is_unit;
    }
    return 2 * known > row->words && 2 * row->words > names->words;
}

static void take_header(parser *p, const csv_row *row)
{
    csv *table = p->table;
    table->columns = row->width - p->offset;
    table->header_line = row->line;
    table->header = ARENA_NEW(table->memory, const char *, table->columns);
    for (size_t i = 0; i < table->columns; i++) {
        table->header[i] = cell_text(p, &row->cells[p->offset + i]);
    }
}

static void take_units(parser *p, const csv_row *row)
{
    for (size_t i = 0; i < row->width; i++) {
        const char *unit = cell_text(p, &row->cells[i]);
        if (*unit) {
            const char *format = *unit == '(' || *unit == '[' ? "%s %s" : "%s (%s)";
            p->table->header[i] = arena_printf(p->table->memory, format, p->table->header[i], unit);
        }
    }
}

static void note_mark(parser *p, const csv_cell *cell, long line)
{
    if (cell->is_number && cell->number.mark) {
        mark_use *use = cell->number.mark == ',' ? &p->comma : &p->point;
        if (!use->line) {
            use->cell = *cell;
            use->line = line;
        }
        use->certain = use->certain || !cell->number.may_be_group;
    }
}

/* Whether p->row is a corner and an axis, above numbers. If so, p->offset is the corner's column.
 */
static bool is_matrix_header(parser *p)
{
    const csv_row *row = &p->row, *next = &p->next;
    csv_cursor ahead = p->cursor;
    if (!read_row(p, &ahead, &p->next) || next->numbers == 0) {
        return false;
    }
    size_t side = next->first < row->first ? next->first : row->first;
    const csv_cell *corner = &row->cells[side];
    bool two_axes =
        corner->length > 3 && *corner->text != '#' &&
        (memchr(corner->text, '/', corner->length) || memchr(corner->text, '\\', corner->length));
    /* Under names of the same width, it is more likely a row of data with a bad first cell. */
    bool plain = !corner->is_number && row->numbers == row->width - side - 1 &&
                 next->cells[side].is_number && p->names.width != row->width;
    /* So is one that starts with a date such as 1/5/2024, as the next does. */
    bool dated = two_axes && p->names.width == row->width && !next->cells[side].is_number;
    if (plain || (two_axes && !dated && row->numbers > row->words)) {
        p->offset = side;
        return true;
    }
    return false;
}

static bool take_matrix_header(parser *p)
{
    const csv_row *row = &p->row;
    p->table->is_matrix = true;
    take_header(p, row);
    for (size_t i = p->offset + 1; i < row->width; i++) {
        const csv_cell *cell = &row->cells[i];
        if (!cell->is_number) {
            return error_at(p->table->error, p->table->file, row->line, NULL,
                            "column %zu of the top axis: expected a number, found '%.*s'", i + 1,
                            shown(cell), cell->text);
        }
        note_mark(p, cell, row->line);
    }
    return true;
}

static bool is_data(const csv_row *row, const csv_row *names)
{
    return row->numbers >= 2 && (row->words == 0 || row->width == names->width);
}

/* A damaged first row must not pass for a line such as "Sample rate, 1000" above the header. */
static bool starts_data(parser *p)
{
    csv_cursor ahead = p->cursor;
    return p->names.width > 0 && p->row.numbers > 0 &&
           (is_data(&p->row, &p->names) ||
            (read_row(p, &ahead, &p->next) && is_data(&p->next, &p->names)));
}

/* Passes the titles, takes the header and leaves the cursor at the first row of data. */
static bool find_header(parser *p)
{
    csv *table = p->table;
    csv_cursor units = {NULL, 0, 0};
    for (csv_cursor before = p->cursor; read_row(p, &p->cursor, &p->row); before = p->cursor) {
        const csv_row *row = &p->row;
        if (row->numbers == 0 && row->words >= 2) {
            units.at = NULL;
            if (is_unit_row(row, &p->names)) {
                units = before;
            } else {
                read_row(p, &before, &p->names);
            }
        } else if (row->numbers >= 2 && is_matrix_header(p)) {
            return take_matrix_header(p);
        } else if (starts_data(p)) {
            take_header(p, &p->names);
            if (units.at && read_row(p, &units, &p->next)) {
                take_units(p, &p->next);
            }
            p->cursor = before;
            return true;
        } else if (row->numbers >= 2 && row->words == 0) {
            return error_at(table->error, table->file, row->line, NULL,
                            "numbers with no header; expected a row of column names above them, or "
                            "a matrix whose corner names its axes, such as current/angle");
        }
    }
    return error_at(table->error, table->file, 0, NULL,
                    "expected a header and rows of numbers, found no such rows");
}

static bool repeats_header(const parser *p)
{
    const csv_row *row = &p->row, *names = &p->names;
    bool same = !p->table->is_matrix && row->width == names->width;
    for (size_t i = 0; same && i < row->width; i++) {
        same = row->cells[i].length == names->cells[i].length &&
               memcmp(row->cells[i].text, names->cells[i].text, row->cells[i].length) == 0;
    }
    return same;
}

/* A cell with no number becomes NaN. That is an error only once its column is asked for. */
static bool take_row(parser *p)
{
    static const csv_cell empty = {.text = ""};
    csv *table = p->table;
    const csv_row *row = &p->row;
    if (row->width > p->offset + table->columns || row->first < p->offset) {
        return error_at(table->error, table->file, row->line, NULL,
                        "%zu cells, but the header on line %ld has %zu%s", row->width - row->first,
                        table->header_line, table->columns,
                        p->cursor.separator == ',' ? "; with decimal commas, separate cells by ;"
                                                   : "");
    }
    double *cells = table->cells + table->rows * table->columns;
    for (size_t i = 0; i < table->columns; i++) {
        const csv_cell *cell = p->offset + i < row->width ? &row->cells[p->offset + i] : &empty;
        cells[i] = cell->is_number ? cell->number.value : NAN;
        note_mark(p, cell, row->line);
        if (!cell->is_number && !table->first_word[i]) {
            table->first_word[i] = cell_text(p, cell);
        }
    }
    table->line[table->rows++] = row->line;
    return true;
}

static bool read_body(parser *p)
{
    csv *table = p->table;
    size_t lines = 1, most = CSV_MAX_CELLS / table->columns;
    for (const char *c = p->cursor.at; *c; c++) {
        lines += c[0] != '\n' && c[1] == '\n';
    }
    if (lines - 1 > most) {
        return error_at(table->error, table->file, 0, NULL,
                        "%zu rows of %zu cells pass the limit of %d cells", lines - 1,
                        table->columns, CSV_MAX_CELLS);
    }
    table->cells = ARENA_NEW(table->memory, double, lines * table->columns);
    table->line = ARENA_NEW(table->memory, long, lines);
    table->first_word = ARENA_NEW(table->memory, const char *, table->columns);

    long footer = 0; /* A remark may follow the table, but not interrupt it. */
    while (read_row(p, &p->cursor, &p->row)) {
        if (repeats_header(p)) {
            continue;
        }
        if (p->row.numbers == 0 && p->row.words < table->columns) {
            footer = footer ? footer : p->row.line;
        } else if (footer) {
            return error_at(table->error, table->file, footer, NULL,
                            "text in the middle of the table; expected a row of numbers");
        } else if (!take_row(p)) {
            return false;
        }
    }
    return !error_is_set(table->error);
}

static bool check_marks(const parser *p)
{
    const csv *table = p->table;
    const mark_use *point = &p->point, *comma = &p->comma;
    if (point->line && comma->line) {
        const mark_use *later = point->line > comma->line ? point : comma;
        const mark_use *earlier = later == point ? comma : point;
        return error_at(table->error, table->file, later->line, NULL,
                        "'%.*s' is ambiguous beside '%.*s' on line %ld; use one decimal mark and "
                        "no thousands separator",
                        shown(&later->cell), later->cell.text, shown(&earlier->cell),
                        earlier->cell.text, earlier->line);
    }
    const mark_use *unusual = p->cursor.separator == ';' ? point : comma;
    if (unusual->line && !unusual->certain) {
        return error_at(table->error, table->file, unusual->line, NULL,
                        "'%.*s' is ambiguous: its '%c' may mark decimals or thousands; write it "
                        "with more decimals, or with no thousands separator",
                        shown(&unusual->cell), unusual->cell.text, unusual->cell.number.mark);
    }
    return true;
}

const csv *csv_parse(const char *file, const void *bytes, size_t size, arena *memory,
                     host_error *error)
{
    csv *table = ARENA_NEW(memory, csv, 1);
    *table = (csv){.file = file, .memory = memory, .error = error};

    arena scratch = {NULL};
    long legacy_line = 0; /* Numbers are the same in every code page. */
    const char *text = text_decode(file, bytes, size, &legacy_line, &scratch, error);
    bool ok = text != NULL;
    if (ok) {
        parser *p = ARENA_NEW(&scratch, parser, 1);
        p->table = table;
        p->cursor = csv_cursor_start(text, &p->row);
        ok = find_header(p) && read_body(p) && check_marks(p);
    }
    arena_free(&scratch);
    for (size_t i = 0; ok && table->is_matrix && i < table->columns; i++) {
        ok = csv_check_column(table, i);
    }
    return ok ? table : NULL;
}
