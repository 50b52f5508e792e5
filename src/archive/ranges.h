/* Which items have been computed, where their results lie, and what is left to do. */
#ifndef BASIN_ARCHIVE_RANGES_H
#define BASIN_ARCHIVE_RANGES_H

#include "archive/assignment.h"

/* Where something lies, in terms that only its origin understands. */
typedef struct basin_span {
    uint64_t start, count;
} basin_span;

typedef struct basin_range {
    size_t task;
    uint64_t seed, first, count;
    uint64_t reach; /* nothing is left to do before this; past the end after an early stop */
    uint64_t units, errors;
    unsigned revision; /* of the arithmetic that computed it */
    struct basin_origin *origin;
    basin_span totals, rows[BASIN_MAX_TABLES];
} basin_range;

struct basin_segment;

typedef struct basin_row_sink {
    basin_status (*take)(struct basin_row_sink *sink, const basin_cell *cells, size_t count,
                         basin_error *error);
    bool full; /* set by `take` when it wants no more */
    /* May be NULL. Gets rows that lie packed without their being unpacked. */
    basin_status (*take_segment)(struct basin_row_sink *sink, const struct basin_segment *segment,
                                 basin_error *error);
} basin_row_sink;

/* A file that holds the results of ranges. */
typedef struct basin_origin {
    basin_status (*add_totals)(struct basin_origin *origin, const basin_range *range,
                               uint64_t *sums, basin_error *error);
    basin_status (*scan)(struct basin_origin *origin, const basin_range *range, size_t table,
                         basin_row_sink *sink, basin_error *error);
    bool packs[BASIN_MAX_TABLES]; /* whether some rows of a table lie in segments */
} basin_origin;

typedef struct basin_ranges {
    basin_range *items;
    size_t count, capacity;
} basin_ranges;

static inline uint64_t basin_range_end(const basin_range *range) {
    return range->first + range->count;
}

static inline bool basin_begins_stage(const basin_task *task, uint64_t item) {
    return basin_stage_start(task, item) == item;
}

static inline bool basin_is_record(const basin_table_layout *layout) {
    return !(layout->flags & BASIN_TABLE_SUMMARY);
}

basin_status basin_ranges_append(basin_ranges *ranges, const basin_range *range,
                                 basin_error *error);
void basin_ranges_free(basin_ranges *ranges);

/* By task, seed and item. Gives a range that overlaps the one before it, or NULL. */
const basin_range *basin_ranges_sort(basin_ranges *ranges);

/* The rest work on sorted ranges, and what they return points into them. */
basin_ranges basin_ranges_of_task(const basin_ranges *ranges, size_t task);

/* Those from `index` on that have its task and seed. */
basin_ranges basin_ranges_stream(const basin_ranges *ranges, size_t index);

/* Whether some task has several seeds, or another than its job's. */
bool basin_ranges_pooled(const basin_ranges *ranges, const basin_plan *plan);

/* Whether the rows of a table lie in segments for some range. */
bool basin_ranges_packed(const basin_ranges *ranges, size_t table);

/* The items that one shard runs of a task, and the errors at which it stops. */
typedef struct basin_share {
    uint64_t seed, first, end, block, error_limit;
} basin_share;

/* A task with stages goes whole to one shard, since each stage needs all of the earlier ones. */
basin_share basin_share_of(const basin_task *task, unsigned shard, unsigned shard_count);

/*
 * The first stretch of a share that is still to do, given the ranges of its task, and that the
 * gaps before item `filled` have been filled since, with `errors_since` errors.
 */
basin_remaining basin_share_remaining(const basin_share *share, const basin_ranges *ranges,
                                      uint64_t filled, uint64_t errors_since);
bool basin_share_done(const basin_share *share, const basin_ranges *ranges);

/* Admits the rows of the first `limit` values of a table's first column. Start from {limit}. */
typedef struct basin_record_cap {
    uint64_t limit, seen;
    int64_t last;
} basin_record_cap;

/* How many of the next `count` rows are within the cap. */
size_t basin_record_cap_admit(basin_record_cap *cap, const basin_cell *cells, size_t count,
                              size_t width);

/* Sends `sink` the records of `range` that are within `cap`. */
basin_status basin_range_scan(const basin_range *range, const basin_study *study, size_t table,
                              basin_record_cap *cap, basin_row_sink *sink, basin_error *error);

/* Appends to `rows` the records of ranges of one task, capped for each seed. */
basin_status basin_ranges_collect(const basin_ranges *ranges, const basin_task *task, size_t table,
                                  basin_rows *rows, basin_error *error);

/* Sets `sums` to the totals of ranges of one task. */
basin_status basin_ranges_sum(const basin_ranges *ranges, const basin_task *task, uint64_t *sums,
                              basin_error *error);

#endif
