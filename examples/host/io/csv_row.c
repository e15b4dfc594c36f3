#include "io/csv_row.h"

#include <math.h>
#include <string.h>

#define LONGEST_QUOTE 1024
#define SAMPLE_ROWS 300

static const char *skip_padding(const char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t')) {
        at++;
    }
    return at;
}

static bool ends_cell(char c, char separator)
{
    return c == '\0' || c == '\n' || c == separator || (separator == ' ' && c == '\t');
}

/* The quote that closes a cell which opens with one; NULL if it is only a character of the text. */
static const char *closing_quote(const char *open, char separator)
{
    for (const char *at = open + 1; *at && at - open < LONGEST_QUOTE; at++) {
        if (at[0] == '"' && at[1] == '"') {
            at++;
        } else if (*at == '"') {
            const char *next = separator == ' ' ? at + 1 : skip_padding(at + 1, separator);
            return ends_cell(*next, separator) ? at : NULL;
        }
    }
    return NULL;
}

/* Leaves the cursor at the separator or the end of the line. */
static csv_cell read_cell(csv_cursor *cursor)
{
    const char *start = skip_padding(cursor->at, cursor->separator);
    const char *end = *start == '"' ? closing_quote(start, cursor->separator) : NULL;
    const char *at = end ? end : start;
    while (!ends_cell(*at, cursor->separator)) {
        at++;
    }
    cursor->at = at;
    if (end) {
        for (const char *c = ++start; c < end; c++) {
            cursor->line += *c == '\n';
        }
        start = skip_padding(start, ' ');
    } else {
        end = at;
    }
    while (end > start && (end[-1] == ' ' || end[-1] == '\t')) {
        end--;
    }
    if (start + strspn(start, "-=") == end) { /* A rule, or a dash for "nothing here". */
        end = start;
    }
    csv_cell cell = {.text = start, .length = (size_t)(end - start)};
    cell.is_number = number_scan(start, end, true, &cell.number) == end &&
                     fabs(cell.number.value) <= CSV_MAX_VALUE;
    return cell;
}

static void read_line(csv_cursor *cursor, csv_row *row)
{
    row->width = row->first = row->numbers = row->words = 0;
    row->line = cursor->line;
    for (size_t column = 0;; column++) {
        csv_cell cell = read_cell(cursor);
        if (column < CSV_MAX_COLUMNS) {
            row->cells[column] = cell;
        }
        if (cell.length > 0) {
            row->first = row->width ? row->first : column;
            row->width = column + 1;
            row->numbers += cell.is_number;
            row->words += !cell.is_number;
        }
        if (*cursor->at == '\0' || *cursor->at++ == '\n') {
            cursor->line++;
            return;
        }
    }
}

bool csv_row_read(csv_cursor *cursor, csv_row *row)
{
    while (*cursor->at) {
        const char *start = cursor->at + strspn(cursor->at, " \t");
        /* A spreadsheet's #N/A or #DIV/0! is a cell, and # alone may head a column. */
        bool is_cell = *start == '#' && (start[1] == cursor->separator ||
                                         strspn(start + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/") >= 3);
        if (*start == '#' && (!is_cell || start[1] == ' ')) {
            cursor->at = start + strcspn(start, "\n");
        }
        read_line(cursor, row);
        if (row->width > 0) {
            return true;
        }
    }
    return false;
}

csv_cursor csv_cursor_start(const char *text, csv_row *scratch)
{
    csv_cursor best = {text, 1, ','};
    size_t best_score = 0;
    for (const char *separator = "\t;,| "; *separator; separator++) {
        csv_cursor cursor = {text, 1, *separator};
        size_t score = 0;
        for (int i = 0; i < SAMPLE_ROWS && csv_row_read(&cursor, scratch); i++) {
            if (scratch->numbers >= 2) {
                score += 4 * scratch->numbers + (scratch->words == 0);
            }
        }
        if (score > best_score) {
            best_score = score;
            best.separator = *separator;
        }
    }
    return best;
}
