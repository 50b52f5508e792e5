/* Printing results to standard output. A NULL format is "text". */
#ifndef BASIN_CLI_PRINT_H
#define BASIN_CLI_PRINT_H

#include "cli/print_sheet.h"

/* With a NULL `table`, the study's main tables. */
basin_status basin_print_archive(const char *path, const char *table, const char *format,
                                 basin_error *error);

/* Prints the archive's caveats, if it has any, on standard error. */
basin_status basin_print_caveats(const char *path, basin_error *error);

#endif
