/* Splits decoded CSV text into rows and cells. Private to csv.c. */
#ifndef HOST_IO_CSV_ROW_H
#define HOST_IO_CSV_ROW_H

#include "io/csv.h"
#include "io/number.h"

typedef struct {
    const char *text; /* Trimmed and unquoted; not terminated. */
    size_t length;
    bool is_number;
    number number;
} csv_cell;

typedef struct {
    csv_cell cells[CSV_MAX_COLUMNS];
    size_t width; /* Up to the last cell that is not empty. It can exceed CSV_MAX_COLUMNS. */
    size_t first; /* The first cell that is not empty. */
    size_t numbers, words;
    long line;
} csv_row;

typedef struct {
    const char *at;
    long line;      /* of `at` */
    char separator; /* A space stands for any run of blanks. */
} csv_cursor;

/* Reads the next row that is neither blank nor a # comment; false at the end of the text. */
bool csv_row_read(csv_cursor *cursor, csv_row *row);

/* A cursor at the start, with the separator that yields the most numbers. */
csv_cursor csv_cursor_start(const char *text, csv_row *scratch);

#endif
