#include "archive/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "archive/files.h"
#include "archive/segment.h"
#include "base/memory.h"

#define MAX_FILE_BYTES ((uint64_t)128 << 20)
#define MAX_MEMORY_BYTES ((size_t)256 << 20) /* it grows with the points, not the frames */
#define SMALL_BYTES ((size_t)4 << 20)        /* a fraction of a second to write */
#define MAX_EXTENTS 16384

/* Rows that lie together in the file. Those of one range and table are linked. */
typedef struct extent {
    uint64_t offset, count;
    size_t packed_bytes; /* 0 where they lie as cells */
    size_t next;
} extent;

/* Its `rows[].start` are first extents, and `totals.start` is its own index. */
typedef struct waiting {
    basin_range range;
    uint64_t *totals;
    size_t last_extents[BASIN_MAX_TABLES];
    bool is_sample; /* a single unit, kept apart for `verify` */
} waiting;

typedef struct task_state {
    size_t newest; /* one more than its index in `waiting`, or 0 */
    basin_record_cap caps[BASIN_MAX_TABLES];
} task_state;

struct basin_spool {
    basin_origin origin;
    const char *name;
    const basin_plan *plan;
    int descriptor;
    uint64_t file_bytes;
    size_t memory_bytes;
    task_state *tasks;
    waiting *waiting;
    size_t waiting_count, waiting_capacity;
    extent *extents;
    size_t extent_count, extent_capacity;
};

static basin_status move_bytes(basin_spool *spool, uint64_t offset, size_t count,
                               const void *source, void *target, basin_error *error) {
    int cause = basin_file_transfer(spool->descriptor, offset, count, source, target);
    return cause ? BASIN_FAIL(error, "cannot write %s: %s", spool->name, strerror(cause))
                 : BASIN_OK;
}

static basin_status add_totals(basin_origin *origin, const basin_range *range, uint64_t *sums,
                               basin_error *error) {
    (void)error;
    const uint64_t *totals = ((basin_spool *)origin)->waiting[range->totals.start].totals;
    for (size_t i = 0; i < range->totals.count; i++)
        sums[i] += totals[i];
    return BASIN_OK;
}

/* An extent is one unit's, and so fitted into memory before. */
static basin_status scan_extent(basin_spool *spool, const extent *rows, size_t width,
                                basin_row_sink *sink, basin_error *error) {
    size_t size =
        rows->packed_bytes ? rows->packed_bytes : rows->count * width * sizeof(basin_cell);
    void *data = malloc(size);
    basin_status status =
        data ? move_bytes(spool, rows->offset, size, NULL, data, error) : BASIN_NO_MEMORY(error);
    if (!status)
        status = rows->packed_bytes
                     ? basin_segments_feed((basin_bytes){data, size}, width, sink, error)
                     : sink->take(sink, data, rows->count, error);
    free(data);
    return status;
}

static basin_status scan(basin_origin *origin, const basin_range *range, size_t table,
                         basin_row_sink *sink, basin_error *error) {
    basin_spool *spool = (basin_spool *)origin;
    size_t width = spool->plan->study->tables[table]->column_count;
    const extent *rows = &spool->extents[range->rows[table].start];
    for (uint64_t left = range->rows[table].count; left && !sink->full;
         rows = &spool->extents[rows->next]) {
        BASIN_TRY(scan_extent(spool, rows, width, sink, error));
        left -= rows->count;
    }
    return BASIN_OK;
}

basin_status basin_spool_create(const char *path, const char *name, const basin_plan *plan,
                                basin_spool **spool, basin_error *error) {
    int descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return BASIN_FAIL(error, "cannot write %s: %s", name, strerror(errno));
    unlink(path);
    basin_spool *made = basin_allocate(1, sizeof *made);
    task_state *tasks = basin_allocate(plan->task_count, sizeof *tasks);
    if (!made || !tasks) {
        close(descriptor);
        free(made);
        free(tasks);
        return BASIN_NO_MEMORY(error);
    }
    *made = (basin_spool){{add_totals, scan}, name, plan, descriptor, .tasks = tasks};
    *spool = made;
    return BASIN_OK;
}

void basin_spool_destroy(basin_spool *spool) {
    if (!spool)
        return;
    basin_spool_clear(spool);
    close(spool->descriptor);
    free(spool->tasks);
    free(spool->waiting);
    free(spool->extents);
    free(spool);
}

/* The range that `unit` will be added to, new if need be; NULL when memory runs out. */
static waiting *range_for(basin_spool *spool, const basin_unit *unit) {
    const basin_task *task = unit->task;
    size_t *newest = &spool->tasks[task->index].newest;
    waiting *last = *newest ? &spool->waiting[*newest - 1] : NULL;
    bool is_sample = !last || basin_begins_stage(task, unit->first);
    if (!is_sample && !last->is_sample && basin_range_end(&last->range) == unit->first)
        return last;
    waiting *grown = basin_grow(spool->waiting, &spool->waiting_capacity, spool->waiting_count + 1,
                                sizeof *grown);
    if (!grown)
        return NULL;
    spool->waiting = grown;
    uint64_t *totals = basin_allocate(task->total_count, sizeof *totals);
    if (!totals)
        return NULL;
    grown[spool->waiting_count] = (waiting){
        .range = {task->index, task->system->seed, unit->first, .revision = task->system->revision,
                  .origin = &spool->origin, .totals = {spool->waiting_count, task->total_count}},
        .totals = totals,
        .is_sample = is_sample,
    };
    spool->memory_bytes += sizeof *grown + task->total_count * sizeof *totals;
    *newest = ++spool->waiting_count;
    return &grown[*newest - 1];
}

static void link_extent(basin_spool *spool, waiting *into, size_t table, extent added) {
    size_t index = spool->extent_count++;
    spool->extents[index] = added;
    if (into->range.rows[table].count)
        spool->extents[into->last_extents[table]].next = index;
    else
        into->range.rows[table].start = index;
    into->last_extents[table] = index;
    into->range.rows[table].count += added.count;
}

static basin_status write_records(basin_spool *spool, const basin_result *result,
                                  basin_record_cap *caps, extent *written, basin_error *error) {
    for (size_t i = 0; i < spool->plan->study->table_count; i++) {
        const basin_rows *rows = &result->records[i];
        const basin_table_layout *layout = spool->plan->study->tables[i];
        if (!basin_is_record(layout))
            continue;
        caps[i].limit = result->unit.task->record_limits[i];
        size_t count =
            basin_record_cap_admit(&caps[i], rows->cells, rows->count, layout->column_count);
        basin_bytes bytes = {(const char *)rows->cells,
                             count * layout->column_count * sizeof(basin_cell)};
        size_t packed_bytes = result->packed[i].length;
        if (packed_bytes) {
            bytes = (basin_bytes){result->packed[i].data, packed_bytes};
            count = basin_segments_count(bytes);
            spool->origin.packs[i] = true;
        }
        BASIN_TRY(move_bytes(spool, spool->file_bytes, bytes.size, bytes.data, NULL, error));
        written[i] = (extent){spool->file_bytes, count, packed_bytes};
        spool->file_bytes += bytes.size;
    }
    return BASIN_OK;
}

basin_status basin_spool_add(basin_spool *spool, const basin_result *result, basin_error *error) {
    const basin_task *task = result->unit.task;
    basin_record_cap caps[BASIN_MAX_TABLES];
    extent written[BASIN_MAX_TABLES] = {0};
    memcpy(caps, spool->tasks[task->index].caps, sizeof caps);
    BASIN_TRY(write_records(spool, result, caps, written, error));
    extent *grown = basin_grow(spool->extents, &spool->extent_capacity,
                               spool->extent_count + BASIN_MAX_TABLES, sizeof *grown);
    spool->extents = grown ? grown : spool->extents;
    waiting *into = grown ? range_for(spool, &result->unit) : NULL;
    if (!into)
        return BASIN_NO_MEMORY(error);

    memcpy(spool->tasks[task->index].caps, caps, sizeof caps);
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++)
        if (written[i].count)
            link_extent(spool, into, i, written[i]);
    for (size_t i = 0; i < task->total_count; i++)
        into->totals[i] += result->totals[i];
    into->range.count += result->unit.count;
    into->range.reach = basin_range_end(&into->range);
    into->range.units++;
    into->range.errors = task->total_count ? into->totals[0] : 0;
    return BASIN_OK;
}

bool basin_spool_is_full(const basin_spool *spool) {
    return spool->file_bytes >= MAX_FILE_BYTES || spool->memory_bytes >= MAX_MEMORY_BYTES ||
           spool->extent_count >= MAX_EXTENTS;
}

bool basin_spool_is_small(const basin_spool *spool) {
    return spool->file_bytes + spool->memory_bytes <= SMALL_BYTES;
}

bool basin_spool_is_empty(const basin_spool *spool) {
    return spool->waiting_count == 0;
}

basin_status basin_spool_ranges(const basin_spool *spool, basin_ranges *ranges,
                                basin_error *error) {
    for (size_t i = 0; i < spool->waiting_count; i++)
        BASIN_TRY(basin_ranges_append(ranges, &spool->waiting[i].range, error));
    return BASIN_OK;
}

void basin_spool_clear(basin_spool *spool) {
    for (size_t i = 0; i < spool->waiting_count; i++) {
        spool->tasks[spool->waiting[i].range.task].newest = 0;
        free(spool->waiting[i].totals);
    }
    spool->waiting_count = spool->extent_count = spool->memory_bytes = 0;
    memset(spool->origin.packs, 0, sizeof spool->origin.packs);
    spool->file_bytes = 0;
}

void basin_spool_shrink(basin_spool *spool) {
    while (ftruncate(spool->descriptor, (off_t)spool->file_bytes) != 0 && errno == EINTR)
        continue;
}
