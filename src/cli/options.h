/* Reading a command's arguments. main has dealt with --help. */
#ifndef BASIN_CLI_OPTIONS_H
#define BASIN_CLI_OPTIONS_H

#include <basin/plugin.h>

#include "cli/command.h"
#include "job/job.h"

#define BASIN_MAX_REPEATS 256

/* The values of an option that may be repeated, such as --set. Start from {0}. */
typedef struct basin_repeated {
    const char *items[BASIN_MAX_REPEATS];
    size_t count;
} basin_repeated;

/* Give one of the three targets; it is left alone if the option is absent. End with {0}. */
typedef struct basin_option {
    const char *name; /* without the dashes */
    char letter;      /* or 0 */
    const char **text;
    bool *flag;
    basin_repeated *repeated;
} basin_option;

/* The arguments that are not options. They point into argv. */
typedef struct basin_operands {
    char **items;
    size_t count;
} basin_operands;

/* Takes options and operands in any order, and from `least` to `most` of the operands. */
basin_status basin_options_read(const basin_command *command, int argc, char **argv,
                                const basin_option *options, size_t least, size_t most,
                                basin_operands *operands, basin_error *error);

/* These check an option's text and name it in errors. With NULL text they change nothing. */
basin_status basin_option_integer(const char *name, const char *text, int64_t min, int64_t max,
                                  int64_t *integer, basin_error *error);
basin_status basin_option_real(const char *name, const char *text, double min, double max,
                               double *real, basin_error *error);
basin_status basin_option_choice(const char *name, const char *text, const char *choices,
                                 size_t *index, basin_error *error);

/* Loads what --plugin names; with a NULL path, gives NULL. */
basin_status basin_option_plugin(const char *path, basin_plugin **plugin, basin_error *error);

/* What basin_job_read needs to apply the --set options and to read HDF5 inputs. Borrows `sets`. */
basin_job_options basin_options_for_job(const basin_repeated *sets);

#endif
