#include "cli/list_row.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "archive/claim.h"
#include "archive/format.h"

#define TEXT(name)                                                                                 \
    { name, BASIN_CELL_TEXT }
#define REAL(name)                                                                                 \
    { name, BASIN_CELL_REAL }
#define ARCHIVE_COLUMN_COUNT 10
#define FRAMES_COLUMN 5
#define ARCHIVE_COLUMNS                                                                            \
    TEXT("file"), TEXT("name"), TEXT("code"), TEXT("study"), {"points", BASIN_CELL_INTEGER},       \
        {"frames", BASIN_CELL_INTEGER}, TEXT("shard"),                                             \
        {"state", BASIN_CELL_LABEL, .labels = states}, TEXT("owner"), TEXT("date")

static const char *const states[] = {"complete", "running", "incomplete", NULL};

/* Both go on with the quantities and then the words, in the order of these enums. */
enum {
    K,
    N,
    RATE,
    SNR,
    QUANTITY_COUNT
};
enum {
    UNIT,
    DECODER,
    MODULATION,
    CHANNEL,
    WORD_COUNT
};
#define LAST_COLUMNS                                                                               \
    TEXT("unit"), TEXT("decoder"), TEXT("modulation"), TEXT("channel"), REAL("lowest_fer")

static const basin_column for_people[] = {ARCHIVE_COLUMNS, TEXT("k"),   TEXT("n"),
                                          TEXT("rate"),    TEXT("snr"), LAST_COLUMNS};
static const basin_column for_programs[] = {
    ARCHIVE_COLUMNS, REAL("k"),        REAL("k_max"),   REAL("n"),       REAL("n_max"),
    REAL("rate"),    REAL("rate_max"), REAL("snr_min"), REAL("snr_max"), LAST_COLUMNS};

const basin_table_layout basin_list_for_people = {"archives", "", 0, for_people,
                                                  BASIN_COUNT(for_people)};
const basin_table_layout basin_list_for_programs = {"archives", "", 0, for_programs,
                                                    BASIN_COUNT(for_programs)};

/* Of the systems that were asked for. */
typedef struct summary {
    size_t point_count;
    double least[QUANTITY_COUNT], greatest[QUANTITY_COUNT], lowest_fer;
    basin_buffer words[WORD_COUNT]; /* each once, separated by ", " */
} summary;

static void add_word(basin_buffer *words, const char *word) {
    for (const char *at = basin_buffer_text(words); *at; at += strspn(at, ", ")) {
        size_t length = strcspn(at, ",");
        if (length == strlen(word) && strncmp(at, word, length) == 0)
            return;
        at += length;
    }
    if (*word)
        basin_buffer_print(words, "%s%s", words->length ? ", " : "", word);
}

/* fmin and fmax pass over NaN. */
static void add_point(summary *sum, const basin_point_facts *point) {
    const double quantities[QUANTITY_COUNT] = {point->k, point->n, point->rate, point->value};
    const char *const words[WORD_COUNT] = {isnan(point->value) ? "" : point->unit, point->decoder,
                                           point->modulation, point->channel};
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        sum->least[i] = fmin(sum->point_count ? sum->least[i] : NAN, quantities[i]);
        sum->greatest[i] = fmax(sum->point_count ? sum->greatest[i] : NAN, quantities[i]);
    }
    for (size_t i = 0; i < WORD_COUNT; i++)
        add_word(&sum->words[i], words[i]);
    sum->lowest_fer = fmin(sum->point_count++ ? sum->lowest_fer : NAN, point->fer);
}

static void summarise(const basin_point_facts *points, size_t count,
                      const basin_point_filter *filter, summary *sum) {
    for (size_t first = 0, end; first < count; first = end) {
        bool wanted = false;
        for (end = first; end < count && points[end].system == points[first].system; end++)
            wanted |= basin_filter_admits(filter, &points[end]);
        for (size_t i = first; wanted && i < end; i++)
            add_point(sum, &points[i]);
    }
}

/* Fills the cells after the archive's own, and appends the row. */
static basin_status append_row(basin_cell *row, const summary *sum, basin_rows *rows,
                               basin_error *error) {
    basin_cell *cell = row + ARCHIVE_COLUMN_COUNT;
    char texts[QUANTITY_COUNT][64];
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        double least = sum->least[i], greatest = sum->greatest[i];
        int digits = i == RATE ? 3 : i == SNR ? 6 : 15;
        if (rows->layout == &basin_list_for_programs) {
            (cell++)->real = least;
            (cell++)->real = greatest;
            continue;
        }
        snprintf(texts[i], sizeof texts[i], least < greatest ? "%.*g to %.*g" : "%.*g", digits,
                 least, digits, greatest);
        (cell++)->text = isnan(least) ? "" : texts[i];
    }
    for (size_t i = 0; i < WORD_COUNT; i++) {
        BASIN_TRY(basin_buffer_check(&sum->words[i], error));
        (cell++)->text = (char *)basin_buffer_text(&sum->words[i]);
    }
    cell->real = sum->lowest_fer;
    return basin_rows_append(rows, row, 1, error);
}

/* The catalogue has opened the tables of an archive with parts, if they can be joined. */
static basin_status count_decodes(basin_archive *archive, int64_t *total, basin_error *error) {
    uint64_t rows = 0;
    if (!archive->parts.count)
        BASIN_TRY(basin_archive_open_tables(archive, "", error));
    if (archive->tables)
        BASIN_TRY(basin_archive_count_rows(archive, "floor", &rows, error));
    double sum = 0, decodes;
    for (uint64_t row = 0; row < rows; row++) {
        BASIN_TRY(basin_archive_read(archive, "floor", "decodes", row, 1, &decodes, error));
        sum += decodes;
    }
    *total = (int64_t)fmin(fmax(sum, 0), 0x1p62);
    return BASIN_OK;
}

static basin_status add_if_a_point_passes(basin_archive *archive, const basin_point_filter *filter,
                                          basin_cell *row, basin_rows *rows, basin_error *error) {
    basin_catalogue catalogue;
    summary sum = {0};
    basin_status status = basin_catalogue_read(archive, &catalogue, error);
    if (!status)
        summarise(catalogue.points, archive->points.count, filter, &sum);
    /* The items of these two studies are pieces of a search, not frames. */
    if (strcmp(archive->study, "trapping") == 0)
        row[FRAMES_COLUMN].integer = 0;
    if (sum.point_count && strcmp(archive->study, "floor") == 0)
        status = count_decodes(archive, &row[FRAMES_COLUMN].integer, error);
    if (sum.point_count && !status)
        status = append_row(row, &sum, rows, error);
    for (size_t i = 0; i < WORD_COUNT; i++)
        basin_buffer_free(&sum.words[i]);
    basin_catalogue_free(&catalogue);
    return status;
}

basin_status basin_list_add(basin_archive *archive, const char *file,
                            const basin_archive_filter *wanted, basin_rows *rows,
                            basin_error *error) {
    const char *owner = "", *date = ""; /* of the run that wrote last */
    for (size_t i = 0; i < archive->runs.count; i++) {
        const basin_cell *run = basin_rows_at(&archive->runs, i);
        if (strcmp(run[BASIN_RUN_ENDED].text, date) >= 0) {
            date = run[BASIN_RUN_ENDED].text;
            owner = run[BASIN_RUN_OWNER].text;
        }
    }
    size_t state = archive->complete ? 0 : basin_claim_is_live(archive->path) ? 1 : 2;
    if (!(basin_pattern_matches(wanted->name, archive->name) ||
          strcasestr(archive->name, wanted->name)) ||
        !basin_pattern_matches(wanted->study, archive->study) ||
        !basin_pattern_matches(wanted->owner, owner) ||
        (wanted->state != SIZE_MAX && wanted->state != state) ||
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
    basin_cell row[BASIN_COUNT(for_programs)] = {{.text = (char *)file},  {.text = archive->name},
                                                 {.text = archive->code}, {.text = archive->study},
                                                 {(int64_t)points},       {(int64_t)frames},
                                                 {.text = shard},         {(int64_t)state},
                                                 {.text = (char *)owner}, {.text = (char *)date}};
    return add_if_a_point_passes(archive, &wanted->points, row, rows, error);
}
