/* One file of results: an archive, or a part that lies beside it. */
#ifndef BASIN_ARCHIVE_RESULT_FILE_H
#define BASIN_ARCHIVE_RESULT_FILE_H

#include "archive/files.h"
#include "archive/packed_table.h"
#include "archive/table_reader.h"

#define BASIN_CACHED_FILES 2

/*
 * An open HDF5 file costs a megabyte and a descriptor, so of the files that share a cache only the
 * last used stay open. Start from {0}.
 */
typedef struct basin_file_cache {
    struct basin_result_file *open[BASIN_CACHED_FILES];
} basin_file_cache;

typedef struct basin_result_file {
    basin_origin origin;
    char *path;
    const char *format;
    basin_id id;
    basin_file_cache *cache;
    const basin_study *study; /* NULL if this program does not know it */
    bool lacks_records;       /* the study has gained a record table since */
    basin_h5 file;
    basin_table_reader totals, records[BASIN_MAX_TABLES];
    basin_packed_table packed[BASIN_MAX_TABLES];
} basin_result_file;

/* Without a cache it stays open, and so readable after it is removed. `format` is borrowed. */
basin_status basin_result_file_open(const char *path, const char *format, basin_file_cache *cache,
                                    basin_result_file **stored, basin_error *error);
void basin_result_file_close(basin_result_file *stored);

/* Makes `file` usable, until another file of its cache is used. */
basin_status basin_result_file_use(basin_result_file *stored, basin_error *error);

/* Adds the file's ranges and runs to those given. */
basin_status basin_result_file_load(basin_result_file *stored, basin_ranges *ranges,
                                    basin_rows *runs, basin_error *error);

basin_id basin_id_read(basin_h5 *file, const char *attribute);

#endif
