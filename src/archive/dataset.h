/* One-dimensional datasets, written and read in slices. Failures stick to the file. */
#ifndef BASIN_ARCHIVE_DATASET_H
#define BASIN_ARCHIVE_DATASET_H

#include "archive/chunk.h"
#include "archive/h5.h"

typedef struct basin_dataset {
    basin_h5 *file;
    hid_t id, type; /* `type` is that of the stored values */
    H5T_class_t kind;
    size_t width; /* bytes of one value */
    uint64_t count;
    uint32_t crc; /* of what has been appended */
    char path[BASIN_H5_PATH];
} basin_dataset;

/* With a `final_count` of 0 it grows without limit, best by BASIN_CHUNK_BYTES at a time. */
void basin_dataset_create(basin_h5 *file, const char *path, hid_t type, uint64_t final_count,
                          basin_dataset *set);
void basin_dataset_append(basin_dataset *set, const void *values, size_t count);

/* Bytes that carry checksums of their own, with no filter. Best appended `chunk_bytes` at a time.
 */
void basin_dataset_create_bytes(basin_h5 *file, const char *path, size_t chunk_bytes,
                                basin_dataset *set);

/*
 * These two leave the CRC to basin_dataset_add_crc. The second takes the chunks of `count` values
 * from `chunks`, for a compressed dataset of cells that ends at a chunk boundary.
 */
void basin_dataset_append_unsummed(basin_dataset *set, const void *values, size_t count);
void basin_dataset_append_chunks(basin_dataset *set, basin_bytes *chunks, size_t count);
void basin_dataset_add_crc(basin_dataset *set, uint32_t crc, size_t bytes);

void basin_dataset_open(basin_h5 *file, const char *path, basin_dataset *set);
void basin_dataset_read(basin_dataset *set, hid_t type, uint64_t first, size_t count, void *values);

/* Also for a dataset that is all zeros. */
void basin_dataset_close(basin_dataset *set);

void basin_dataset_put(basin_h5 *file, const char *path, hid_t type, const void *values,
                       size_t count);
void basin_dataset_put_texts(basin_h5 *file, const char *path, const char *const *texts,
                             size_t count);

/* One value of a dataset of strings, to be freed. */
char *basin_dataset_read_text(basin_dataset *set, uint64_t index);
char *basin_dataset_get_text(basin_h5 *file, const char *path);

/* Reads every dataset of the file against its checksums, and returns how many there are. */
size_t basin_dataset_check_all(basin_h5 *file);

#endif
