/* Reading the tables of an archive. One thread at a time may use these functions. */
#ifndef BASIN_ARCHIVE_H
#define BASIN_ARCHIVE_H

#include <stddef.h>
#include <stdint.h>

#include <basin/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct basin_archive basin_archive;

/*
 * Opens an archive, also one whose run is in progress or was killed: it then shows the work sealed
 * so far. Turns off HDF5's printing of errors.
 */
BASIN_API basin_status basin_archive_open(const char *path, basin_archive **archive,
                                          basin_error *error);

/* Releases the archive and the names it gave out. Takes NULL. */
BASIN_API void basin_archive_close(basin_archive *archive);

/* The name of a table, counting from 0, or NULL past the last. The study's own come first. */
BASIN_API const char *basin_archive_table(const basin_archive *archive, size_t index);

/* The name of a column, counting from 0, or NULL past the last or where there is no such table. */
BASIN_API const char *basin_archive_column(const basin_archive *archive, const char *table,
                                           size_t index);

/* Sets `count` to the number of rows of a table. */
BASIN_API basin_status basin_archive_count_rows(basin_archive *archive, const char *table,
                                                uint64_t *count, basin_error *error);

/*
 * Reads `count` rows of a numeric column, from row `first` on, into `values`. A label reads as its
 * index. Text columns and rows past the end are refused.
 */
BASIN_API basin_status basin_archive_read(basin_archive *archive, const char *table,
                                          const char *column, uint64_t first, size_t count,
                                          double *values, basin_error *error);

#ifdef __cplusplus
}
#endif

#endif
