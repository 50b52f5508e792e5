#include <inttypes.h>
#include <stdio.h>

#include "archive/verify.h"
#include "cli/options.h"
#include "cli/print.h"

extern const basin_command basin_verify_command;

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void print_recomputed(const basin_verification *report) {
    if (report->lacks_plugin.status)
        printf("recomputed  nothing: %s", report->lacks_plugin.message);
    else if (report->samples_matched)
        printf("recomputed  ok: %" PRIu64 " item%s in %zu of %zu sample%s", report->items_matched,
               plural(report->items_matched), report->samples_matched, report->samples,
               plural(report->samples));
    else
        printf("recomputed  %s", report->samples ? "no sample that can confirm the results"
                                                 : "nothing, since the archive holds no results");
    if (report->samples_matched && report->tolerance > 0)
        printf(", within a relative tolerance of %g, since the last digits of numerical "
               "libraries differ between machines",
               report->tolerance);
    bool ran_out = report->samples_matched + report->samples_excused < report->samples;
    puts(ran_out ? "; a larger --seconds checks more" : "");
    if (report->samples_revised)
        printf("revision    %zu of %zu samples come from another revision of the arithmetic, so "
               "this program cannot promise the same bits; %zu came out differently\n",
               report->samples_revised, report->samples, report->samples_excused);
}

static basin_status verify(int argc, char **argv, basin_error *error) {
    const char *seconds_text = NULL, *isa_name = NULL, *plugin_path = NULL;
    const basin_option options[] = {{"seconds", .text = &seconds_text},
                                    {"isa", .text = &isa_name},
                                    {"plugin", .text = &plugin_path},
                                    {0}};
    basin_operands operands;
    double seconds = 10;
    basin_isa isa;
    basin_verification report;
    BASIN_TRY(
        basin_options_read(&basin_verify_command, argc, argv, options, 1, 1, &operands, error));
    BASIN_TRY(basin_option_real("seconds", seconds_text, 0, 1e9, &seconds, error));
    BASIN_TRY(basin_isa_choose(isa_name, &isa, error));
    basin_plugin *plugin;
    BASIN_TRY(basin_option_plugin(plugin_path, &plugin, error));
    basin_status status = basin_verify(operands.items[0], plugin, isa, seconds, &report, error);
    basin_plugin_free(plugin);
    BASIN_TRY(status);

    printf("checksums   ok: %zu datasets in %zu file%s\n", report.datasets, report.files,
           plural(report.files));
    printf("structure   ok: tables, index and %zu rebuilt code%s\n", report.codes,
           plural(report.codes));
    print_recomputed(&report);
    return basin_print_caveats(operands.items[0], error);
}

const basin_command basin_verify_command = {
    "verify", "ARCHIVE [--seconds S] [--isa NAME] [--plugin FILE]",
    "Check an archive's structure and checksums, and compute a sample again.",
    "  --seconds S    the time to spend on samples (default 10); the first is always finished\n"
    "  --isa NAME     avx512, avx2 or portable; all give the same bits\n"
    "  --plugin FILE  the plug-in that made the archive, if one did; else nothing is computed "
    "again\n\n"
    "Exit status 2 means a damaged or altered file, and 1 a sample that came out differently.\n",
    verify};
