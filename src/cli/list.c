#include <errno.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/list_row.h"
#include "cli/options.h"
#include "cli/print.h"

#define DATE_FORM "YYYY-MM-DD"
#define RATE_SLACK 0.02 /* tails and check bits leave a code a little below its nominal rate */

extern const basin_command basin_list_command;

typedef struct request {
    basin_archive_filter filter;
    bool recursive;
} request;

static bool looks_like_archive(const FTSENT *entry) {
    const char *ending = strrchr(entry->fts_name, '.');
    if (ending && (strcmp(ending, ".part") == 0 || strcmp(ending, ".tmp") == 0))
        return false;
    return (ending && strcmp(ending, ".h5") == 0) || basin_is_hdf5(entry->fts_path);
}

static void report_skipped(const basin_error *cause) {
    fprintf(stderr, "basin: skipped: %s\n", cause->message);
}

/* One bad file must not hide the others. */
static void add_file(const FTSENT *entry, const char *folder, const request *wanted,
                     basin_rows *rows) {
    const char *file = entry->fts_path + strlen(folder);
    basin_archive *archive = NULL;
    basin_error cause;
    if (basin_archive_load(entry->fts_path, NULL, &archive, &cause) ||
        basin_list_add(archive, file + strspn(file, "/"), &wanted->filter, rows, &cause))
        report_skipped(&cause);
    basin_archive_close(archive);
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static basin_status walk(char *folder, const request *wanted, basin_rows *rows,
                         basin_error *error) {
    FTS *tree =
        fts_open((char *[]){folder, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, by_name);
    if (!tree)
        return BASIN_REFUSE(error, "cannot list %s: %s", folder, strerror(errno));
    basin_status status = BASIN_OK;
    for (FTSENT *entry; !status && (entry = fts_read(tree));) {
        int kind = entry->fts_info;
        bool is_top = entry->fts_level == FTS_ROOTLEVEL;
        if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS) {
            basin_error cause;
            basin_error_set(is_top ? error : &cause, BASIN_BAD_INPUT, "cannot list %s: %s",
                            entry->fts_path, strerror(entry->fts_errno));
            if (is_top)
                status = BASIN_BAD_INPUT;
            else if (entry->fts_errno != ENOENT) /* as with a part that was joined meanwhile */
                report_skipped(&cause);
        } else if (kind == FTS_D || kind == FTS_DP) {
            if (!is_top && !wanted->recursive)
                fts_set(tree, entry, FTS_SKIP);
        } else if (is_top) {
            status = BASIN_REFUSE(error, "%s is not a folder", folder);
        } else if (looks_like_archive(entry)) {
            add_file(entry, folder, wanted, rows);
        }
    }
    fts_close(tree);
    return status;
}

typedef struct range_options {
    const char *k, *n, *rate, *snr, *fer;
} range_options;

static basin_status read_ranges(const range_options *given, basin_point_filter *filter,
                                basin_error *error) {
    BASIN_TRY(basin_bounds_read("k", given->k, 0, &filter->k, error));
    BASIN_TRY(basin_bounds_read("n", given->n, 0, &filter->n, error));
    BASIN_TRY(basin_bounds_read("rate", given->rate, RATE_SLACK, &filter->rate, error));
    BASIN_TRY(basin_bounds_read("snr", given->snr, 0, &filter->snr, error));
    BASIN_TRY(basin_bounds_read("fer", given->fer, 0, &filter->fer, error));
    if (given->fer && !strchr(given->fer, ':'))
        filter->fer.low = 0;
    return BASIN_OK;
}

static basin_status list(int argc, char **argv, basin_error *error) {
    request wanted = {.filter.state = SIZE_MAX};
    basin_archive_filter *filter = &wanted.filter;
    range_options ranges = {0};
    const char *state = NULL, *format_name = NULL;
    const basin_option options[] = {{"name", .text = &filter->name},
                                    {"code", .text = &filter->points.family},
                                    {"study", .text = &filter->study},
                                    {"owner", .text = &filter->owner},
                                    {"state", .text = &state},
                                    {"since", .text = &filter->since},
                                    {"k", .text = &ranges.k},
                                    {"n", .text = &ranges.n},
                                    {"rate", .text = &ranges.rate},
                                    {"decoder", .text = &filter->points.decoder},
                                    {"modulation", .text = &filter->points.modulation},
                                    {"channel", .text = &filter->points.channel},
                                    {"snr", .text = &ranges.snr},
                                    {"fer", .text = &ranges.fer},
                                    {"recursive", 'r', .flag = &wanted.recursive},
                                    {"format", .text = &format_name},
                                    {0}};
    basin_operands operands;
    basin_format format;
    BASIN_TRY(basin_options_read(&basin_list_command, argc, argv, options, 1, 1, &operands, error));
    BASIN_TRY(basin_format_parse(format_name, &format, error));
    BASIN_TRY(basin_option_choice("state", state, BASIN_STATE_CHOICES, &filter->state, error));
    BASIN_TRY(read_ranges(&ranges, &filter->points, error));
    if (filter->since &&
        !basin_pattern_matches("[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]", filter->since))
        return BASIN_REFUSE(error, "--since: expected " DATE_FORM ", found '%s'", filter->since);
    basin_rows rows = {.layout = basin_format_is_for_people(format) ? &basin_list_for_people
                                                                    : &basin_list_for_programs};
    basin_status status = walk(operands.items[0], &wanted, &rows, error);
    if (!status)
        status = basin_print_rows(&rows, format_name, error);
    basin_rows_free(&rows);
    return status;
}

const basin_command basin_list_command = {
    "list", "DIR [OPTION]...", "List the archives in a folder, and find those of a kind.",
    "  --name TEXT           only names that contain TEXT, or match it as a pattern with * and ?\n"
    "  --study PATTERN       only this study\n"
    "  --owner PATTERN       only archives that this user wrote last\n"
    "  --state STATE         " BASIN_STATE_CHOICES "\n"
    "  --since DATE          only archives written on or after " DATE_FORM ", in UTC\n"
    "  --code PATTERN        only this family of codes\n"
    "  --k RANGE             information bits\n"
    "  --n RANGE             bits sent; symbols, for a coded modulation\n"
    "  --rate RANGE          k/n; a single value, such as 1/2, is matched within 2%\n"
    "  --decoder PATTERN     the decoder's algorithm\n"
    "  --modulation PATTERN  such as bpsk or 'qam*'\n"
    "  --channel PATTERN     the channel's type\n"
    "  --snr RANGE           with results there, in dB, whether Eb/N0, Es/N0 or SNR\n"
    "  --fer RANGE           with such a frame error rate; a single value means at most that\n"
    "  -r, --recursive       look in the folders below too\n"
    "  --format F            " BASIN_FORMAT_CHOICES "\n\n"
    "A RANGE is one value, LOW:HIGH, LOW: or :HIGH. One and the same point of an archive must "
    "meet\n"
    "all of the options from --code to --fer.\n",
    list};
