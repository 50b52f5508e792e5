#include "archive/format.h"

#include <string.h>

#define INTEGER(name, sentence)                                                                    \
    { name, BASIN_CELL_INTEGER, .help = (sentence) }
#define TEXT(name, sentence)                                                                       \
    { name, BASIN_CELL_TEXT, .help = (sentence) }

const basin_column basin_lead_columns[2] = {
    INTEGER("point", "The point's number, from 0: its row in /points."),
    INTEGER("seed", "The seed of the run that the row comes from."),
};

static const basin_column points[BASIN_POINT_COLUMNS] = {
    INTEGER("system", "The row in /systems."),
    {"value", BASIN_CELL_REAL, .help = "The channel value, in the file's channel_unit."},
    INTEGER("is_search", "1 for work along the system's whole range of channel values."),
    INTEGER("items", "How many items, usually frames, the job asks for."),
    INTEGER("block", "Shards and early stops fall on multiples of this many items."),
    INTEGER("error_limit", "The errors that end the point sooner, or 0."),
};

static const basin_column ranges[BASIN_RANGE_COLUMNS] = {
    INTEGER("point", "The row in /points."),
    INTEGER("seed", "The seed that these items were run with."),
    INTEGER("first", "The first item."),
    INTEGER("count", "How many items follow one another from there."),
    INTEGER("reach", "The item up to which nothing is left to do."),
    INTEGER("units", "How many units of work were added up."),
    INTEGER("errors", "The first total, which the error limit applies to."),
    INTEGER("total_count", "How many rows of /totals belong to the range."),
};

static const basin_column totals[] = {INTEGER("value", "A counter of the study's, modulo 2^64.")};

static const basin_column runs[BASIN_RUN_COLUMNS] = {
    TEXT("id", "A random name for the run."),
    TEXT("version", "The release of Basin."),
    TEXT("commit", "The commit that it was built from."),
    TEXT("host", "Where the master ran."),
    TEXT("owner", "Who started the run."),
    TEXT("isa", "The master's instruction set."),
    INTEGER("ranks", "Processes."),
    INTEGER("threads", "Worker threads."),
    INTEGER("shard", "Which shard it ran, from 0."),
    INTEGER("shard_count", "Of how many shards."),
    TEXT("started", "When it started, in UTC."),
    TEXT("ended", "When it last wrote, in UTC."),
    TEXT("command", "The command line."),
};

const basin_table_layout basin_points_layout = {"points", "The points, and then the searches.", 0,
                                                points, BASIN_COUNT(points)};
const basin_table_layout basin_ranges_layout = {"ranges", "The items that have been computed.", 0,
                                                ranges, BASIN_COUNT(ranges)};
const basin_table_layout basin_totals_layout = {"totals", "The totals of one range after another.",
                                                0, totals, BASIN_COUNT(totals)};
const basin_table_layout basin_runs_layout = {"runs", "The runs and merges that made the archive.",
                                              0, runs, BASIN_COUNT(runs)};

size_t basin_layout_find(const basin_table_layout *layout, const char *name) {
    size_t index = 0;
    while (index < layout->column_count && strcmp(layout->columns[index].name, name) != 0)
        index++;
    return index;
}

basin_table_layout basin_index_layout(const char *table) {
    static const basin_column columns[BASIN_INDEX_COLUMNS] = {
        INTEGER("first_row", "Where the point's rows begin."),
        INTEGER("row_count", "How many there are."),
    };
    return (basin_table_layout){table, "The rows of each point in the table of this name.", 0,
                                columns, BASIN_COUNT(columns)};
}
