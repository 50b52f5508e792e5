/* An archive as it lies on disk: the output file, and the parts of an unfinished run beside it. */
#ifndef BASIN_ARCHIVE_ARCHIVE_H
#define BASIN_ARCHIVE_ARCHIVE_H

#include <basin/archive.h>

#include "archive/files.h"
#include "archive/ranges.h"
#include "base/text_file.h"

struct basin_file_cache;
struct basin_h5;

struct basin_archive {
    char *path;
    char *name, *study, *code, *channel_unit;
    basin_id id, replaces;
    unsigned shard, shard_count;
    bool complete, pooled, codes_follow_seed;
    basin_rows points, runs; /* as in archive/format.h */
    basin_ranges ranges;     /* sorted, the parts' included */
    basin_parts parts;
    struct basin_result_file **files; /* the output, then the parts */
    size_t file_count;
    const struct basin_plugin *plugin; /* may be set by the caller, for plans that are to decode */

    /* Set by basin_archive_open_tables. */
    struct basin_result_file *snapshot;
    struct basin_h5 *tables_file;
    basin_table_layout **tables;
    size_t table_count, study_table_count; /* the study's come first */
};

/* Without a cache the files stay open, so a run in progress cannot take them away. */
basin_status basin_archive_load(const char *path, struct basin_file_cache *cache,
                                basin_archive **archive, basin_error *error);

/* The output file, usable until another file of the cache is used. */
basin_status basin_archive_file(basin_archive *archive, struct basin_h5 **file, basin_error *error);

/*
 * Finds the tables of an archive loaded without a cache. Parts are first joined in a temporary
 * file; if `only_bulk` is not NULL, the BULK tables of other names are then left empty.
 */
basin_status basin_archive_open_tables(basin_archive *archive, const char *only_bulk,
                                       basin_error *error);

/* The stored job as JSON, to be freed. */
basin_status basin_archive_job_text(basin_archive *archive, char **text, basin_error *error);

/* The stored job; or, where `text` is given, another one that names the stored files. */
basin_status basin_archive_job(basin_archive *archive, const char *text,
                               const char *const *overrides, size_t override_count, basin_job **job,
                               basin_error *error);

/* The same, with the overrides and the plug-in of `options`. */
basin_status basin_archive_job_with(basin_archive *archive, const char *text,
                                    basin_job_options options, basin_job **job, basin_error *error);

/* For `basin run ARCHIVE`. */
basin_status basin_archive_read_job(const char *path, const char *const *overrides,
                                    size_t override_count, basin_job **job, basin_error *error);
basin_status basin_archive_read_shard(const char *path, unsigned *shard, unsigned *shard_count,
                                      basin_error *error);

#endif
