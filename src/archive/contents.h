/* What goes into one file, and the two steps of writing it that a part does without. */
#ifndef BASIN_ARCHIVE_CONTENTS_H
#define BASIN_ARCHIVE_CONTENTS_H

#include "archive/files.h"
#include "archive/h5.h"
#include "archive/ranges.h"
#include "archive/slab.h"

typedef struct basin_contents {
    bool is_part; /* then without job, summaries and compression */
    const basin_job *job;
    const basin_plan *plan;
    const basin_ranges *ranges; /* sorted, and numbered as the tasks of `plan` */
    const basin_rows *runs;
    basin_id id, replaces;
    unsigned shard, shard_count;
    bool complete, codes_follow_seed;
    const char *only_bulk;    /* if not NULL, other BULK tables are left empty, unless MAIN */
    basin_encoders *encoders; /* may be NULL */
} basin_contents;

void basin_write_description(basin_h5 *file, const basin_contents *contents);
void basin_write_summaries(basin_h5 *file, const basin_contents *contents);

#endif
