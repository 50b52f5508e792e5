#include <errno.h>
#include <fnmatch.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "archive/archive.h"
#include "archive/claim.h"
#include "archive/format.h"
#include "cli/options.h"
#include "cli/print.h"

#define STATES "complete|running|incomplete"
#define DATE_FORM "YYYY-MM-DD"

extern const basin_command basin_list_command;

static const char *const states[] = {"complete", "running", "incomplete", NULL};

static const basin_column columns[] = {
    {"file", BASIN_CELL_TEXT},      {"name", BASIN_CELL_TEXT},
    {"code", BASIN_CELL_TEXT},      {"study", BASIN_CELL_TEXT},
    {"points", BASIN_CELL_INTEGER}, {"frames", BASIN_CELL_INTEGER},
    {"shard", BASIN_CELL_TEXT},     {"state", BASIN_CELL_LABEL, .labels = states},
    {"owner", BASIN_CELL_TEXT},     {"date", BASIN_CELL_TEXT},
};

static const basin_table_layout catalogue = {"archives", "", 0, columns, BASIN_COUNT(columns)};

typedef struct filters {
    const char *name, *code, *study, *owner, *since;
    size_t state; /* SIZE_MAX for any */
    bool recursive;
} filters;

static bool matches(const char *pattern, const char *text) {
    return !pattern || fnmatch(pattern, text, FNM_CASEFOLD) == 0;
}

static bool matches_a_family(const char *pattern, const char *families) {
    char family[64];
    for (int used; sscanf(families, "%63[^, ]%n", family, &used) == 1;) {
        if (matches(pattern, family))
            return true;
        families += used + strspn(families + used, ", ");
    }
    return !pattern;
}

static basin_status add_archive(const basin_archive *archive, const char *file,
                                const filters *wanted, basin_rows *rows, basin_error *error) {
    const char *owner = "", *date = ""; /* of the run that wrote last */
    for (size_t i = 0; i < archive->runs.count; i++) {
        const basin_cell *run = basin_rows_at(&archive->runs, i);
        if (strcmp(run[BASIN_RUN_ENDED].text, date) >= 0) {
            date = run[BASIN_RUN_ENDED].text;
            owner = run[BASIN_RUN_OWNER].text;
        }
    }
    size_t state = archive->complete ? 0 : basin_claim_is_live(archive->path) ? 1 : 2;
    if (!(matches(wanted->name, archive->name) || strcasestr(archive->name, wanted->name)) ||
        !matches_a_family(wanted->code, archive->code) || !matches(wanted->study, archive->study) ||
        !matches(wanted->owner, owner) || (wanted->state != SIZE_MAX && wanted->state != state) ||
        (wanted->since && strcmp(date, wanted->since) < 0))
        return BASIN_OK;

    uint64_t points = 0, frames = 0;
    for (size_t i = 0; i < archive->points.count; i++)
        points += !basin_rows_at(&archive->points, i)[BASIN_POINT_IS_SEARCH].integer;
    for (size_t i = 0; i < archive->ranges.count; i++)
        frames += archive->ranges.items[i].task < points ? archive->ranges.items[i].count : 0;
    char shard[32] = "";
    if (archive->shard_count > 1)
        snprintf(shard, sizeof shard, "%u/%u", archive->shard, archive->shard_count);
    const basin_cell row[] = {{.text = (char *)file},  {.text = archive->name},
                              {.text = archive->code}, {.text = archive->study},
                              {(int64_t)points},       {(int64_t)frames},
                              {.text = shard},         {(int64_t)state},
                              {.text = (char *)owner}, {.text = (char *)date}};
    return basin_rows_append(rows, row, 1, error);
}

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
static basin_status add_file(const FTSENT *entry, const char *folder, const filters *wanted,
                             basin_rows *rows, basin_error *error) {
    basin_archive *archive;
    basin_error cause;
    if (basin_archive_load(entry->fts_path, NULL, &archive, &cause) != BASIN_OK) {
        report_skipped(&cause);
        return BASIN_OK;
    }
    const char *file = entry->fts_path + strlen(folder);
    basin_status status = add_archive(archive, file + strspn(file, "/"), wanted, rows, error);
    basin_archive_close(archive);
    return status;
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static basin_status walk(char *folder, const filters *wanted, basin_rows *rows,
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
            status = add_file(entry, folder, wanted, rows, error);
        }
    }
    fts_close(tree);
    return status;
}

static basin_status list(int argc, char **argv, basin_error *error) {
    filters wanted = {.state = SIZE_MAX};
    const char *state = NULL, *format_name = NULL;
    const basin_option options[] = {{"name", .text = &wanted.name},
                                    {"code", .text = &wanted.code},
                                    {"study", .text = &wanted.study},
                                    {"owner", .text = &wanted.owner},
                                    {"state", .text = &state},
                                    {"since", .text = &wanted.since},
                                    {"recursive", 'r', .flag = &wanted.recursive},
                                    {"format", .text = &format_name},
                                    {0}};
    basin_operands operands;
    basin_format format;
    BASIN_TRY(basin_options_read(&basin_list_command, argc, argv, options, 1, 1, &operands, error));
    BASIN_TRY(basin_format_parse(format_name, &format, error));
    BASIN_TRY(basin_option_choice("state", state, STATES, &wanted.state, error));
    if (wanted.since && !matches("[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]", wanted.since))
        return BASIN_REFUSE(error, "--since: expected " DATE_FORM ", found '%s'", wanted.since);
    basin_rows rows = {.layout = &catalogue};
    basin_status status = walk(operands.items[0], &wanted, &rows, error);
    if (!status)
        status = basin_print_rows(&rows, format_name, error);
    basin_rows_free(&rows);
    return status;
}

const basin_command basin_list_command = {
    "list", "DIR [OPTION]...", "List the archives in a folder.",
    "  --name TEXT      only names that contain TEXT, or match it as a pattern with * and ?\n"
    "  --code PATTERN   only this family of codes\n"
    "  --study PATTERN  only this study\n"
    "  --owner PATTERN  only archives that this user wrote last\n"
    "  --state STATE    " STATES "\n"
    "  --since DATE     only archives written on or after " DATE_FORM ", in UTC\n"
    "  -r, --recursive  look in the folders below too\n"
    "  --format F       " BASIN_FORMAT_CHOICES "\n",
    list};
