/* A table on its way to standard output, in any format and in constant memory. */
#ifndef BASIN_CLI_PRINT_SHEET_H
#define BASIN_CLI_PRINT_SHEET_H

#include "base/table.h"
#include "cli/print_escape.h"

typedef struct basin_sheet {
    const basin_column *columns;
    size_t column_count;
    uint64_t row_count;
    size_t exact_columns; /* the first so many are settings, which are never rounded */
    bool has_formulas;    /* the first column is mathematics of our own, such as "5 < n <= 10" */
    /* May be asked for each row twice. The cells must last until the next call. */
    basin_status (*fetch)(struct basin_sheet *sheet, uint64_t row, const basin_cell **cells,
                          basin_error *error);
} basin_sheet;

/* A NULL name is "text". */
basin_status basin_format_parse(const char *name, basin_format *format, basin_error *error);

basin_status basin_print_rows(const basin_rows *rows, const char *format, basin_error *error);
basin_status basin_sheet_print(basin_sheet *sheet, basin_format format, basin_error *error);

/* A line of prose, such as a title. A comment in LaTeX; only for people's formats. */
basin_status basin_print_line(const char *text, basin_format format, basin_error *error);

/* Writes the buffer out and empties it. */
basin_status basin_print_buffer(basin_buffer *out, basin_error *error);

#endif
