#include "cli/options.h"
#include "cli/print.h"

extern const basin_command basin_show_command;

static basin_status show(int argc, char **argv, basin_error *error) {
    const char *format = NULL;
    const basin_option options[] = {{"format", .text = &format}, {0}};
    basin_operands operands;
    BASIN_TRY(basin_options_read(&basin_show_command, argc, argv, options, 1, 2, &operands, error));
    return basin_print_archive(operands.items[0], operands.count > 1 ? operands.items[1] : NULL,
                               format, error);
}

const basin_command basin_show_command = {
    "show", "ARCHIVE [TABLE] [--format " BASIN_FORMAT_CHOICES "]",
    "Print an archive's tables, also while it is being written.",
    "  TABLE       one of the study's tables, or points, systems, runs or job; with a\n"
    "              modulation also levels or constellations. By default the study's main tables.\n"
    "              A name that the archive lacks lists those it has\n"
    "  --format F  text (default), markdown and latex are rounded; csv and json are exact\n",
    show};
