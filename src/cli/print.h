/* Printing results to standard output. A NULL format is "text". */
#ifndef BASIN_CLI_PRINT_H
#define BASIN_CLI_PRINT_H

#include "base/table.h"

#define BASIN_FORMAT_CHOICES "text|csv|json|markdown|latex"

/* In the order of the choices. */
typedef enum basin_format {
    BASIN_FORMAT_TEXT,
    BASIN_FORMAT_CSV,
    BASIN_FORMAT_JSON,
    BASIN_FORMAT_MARKDOWN,
    BASIN_FORMAT_LATEX
} basin_format;

basin_status basin_format_parse(const char *name, basin_format *format, basin_error *error);

/* With a NULL `table`, the study's main tables. */
basin_status basin_print_archive(const char *path, const char *table, const char *format,
                                 basin_error *error);

basin_status basin_print_rows(const basin_rows *rows, const char *format, basin_error *error);

/* Prints the archive's caveats, if it has any, on standard error. */
basin_status basin_print_caveats(const char *path, basin_error *error);

#endif
