/* The files beside an output: their names, and putting one in place so that a crash cannot tear it.
 */
#ifndef BASIN_ARCHIVE_FILES_H
#define BASIN_ARCHIVE_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define BASIN_ID_LENGTH 16

typedef struct basin_id {
    char text[BASIN_ID_LENGTH + 1];
} basin_id;

/* A part holds the work of checkpoints `first` to `last`. */
typedef struct basin_part {
    uint64_t first, last;
} basin_part;

typedef struct basin_parts {
    basin_part *items;
    size_t count, capacity;
} basin_parts;

basin_id basin_id_draw(void);

/* These return paths to be freed, or NULL when memory runs out. */
char *basin_path_print(const char *format, ...) BASIN_PRINTF(1);
char *basin_part_path(const char *output, const basin_id *id, basin_part part);
char *basin_temporary_path(const char *output, const basin_id *run);
/* Follows `path` if it is a symbolic link, since parts and claim lie beside the file itself. */
char *basin_path_follow(const char *path);

/* Refuses a path that cannot become an archive, or that leaves no room for the names of parts. */
basin_status basin_output_check(const char *path, basin_error *error);

basin_status basin_parts_append(basin_parts *parts, basin_part part, basin_error *error);

/* The parts of archive `id` in order, without those that a larger part has taken in. */
basin_status basin_parts_find(const char *output, const basin_id *id, basin_parts *parts,
                              basin_error *error);

/* Removes the parts of archive `id` and all temporary files. Only for the holder of the claim. */
void basin_files_tidy(const char *output, const basin_id *id);

/* Writes all of `source`, or reads all of `target`, at `offset`. Gives 0 or an error number. */
int basin_file_transfer(int descriptor, uint64_t offset, size_t count, const void *source,
                        void *target);

/* Syncs `temporary`, renames it to `path`, whose permissions it takes, and syncs the folder. */
basin_status basin_file_publish(const char *temporary, const char *path, basin_error *error);

#endif
