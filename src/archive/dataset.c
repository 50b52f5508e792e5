#include "archive/dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zlib.h>

#define DEFLATE_LEVEL 1
#define MAX_VALUE_BYTES ((size_t)1 << 31)

_Static_assert(BASIN_CHUNK_ROWS * sizeof(basin_cell) == BASIN_CHUNK_BYTES, "one size of chunk");

static size_t values_per_chunk(size_t width) {
    return width && width < BASIN_CHUNK_BYTES ? BASIN_CHUNK_BYTES / width : 1;
}

static void start(basin_h5 *file, const char *path, basin_dataset *set) {
    *set = (basin_dataset){.file = file};
    snprintf(set->path, sizeof set->path, "%s", path);
}

static void learn_type(basin_dataset *set) {
    set->type = H5Dget_type(set->id);
    set->kind = H5Tget_class(set->type);
    set->width = H5Tget_size(set->type);
    basin_h5_check(set->file, set->type, set->path);
}

/* Takes over `properties`. */
static void create(basin_dataset *set, hid_t type, hsize_t size, hid_t properties) {
    hsize_t limit = size ? size : H5S_UNLIMITED;
    hid_t space = H5Screate_simple(1, &size, &limit);
    set->id =
        H5Dcreate2(set->file->id, set->path, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    if (basin_h5_check(set->file, set->id, set->path))
        learn_type(set);
    basin_h5_release(set->file, properties);
    basin_h5_release(set->file, space);
}

void basin_dataset_create(basin_h5 *file, const char *path, hid_t type, uint64_t final_count,
                          basin_dataset *set) {
    start(file, path, set);
    if (!basin_h5_good(file))
        return;
    hsize_t chunk = values_per_chunk(H5Tget_size(type));
    chunk = final_count && final_count < chunk ? final_count : chunk;
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(properties, 1, &chunk);
    if (file->compress && H5Tget_class(type) != H5T_STRING)
        H5Pset_shuffle(properties);
    if (file->compress)
        H5Pset_deflate(properties, DEFLATE_LEVEL);
    /* Last, so that damage is found before inflating it. */
    basin_h5_check(file, H5Pset_fletcher32(properties), path);
    create(set, type, final_count, properties);
}

void basin_dataset_create_bytes(basin_h5 *file, const char *path, size_t chunk_bytes,
                                basin_dataset *set) {
    start(file, path, set);
    if (!basin_h5_good(file))
        return;
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(properties, 1, &(hsize_t){chunk_bytes});
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    create(set, H5T_NATIVE_UCHAR, 0, properties);
}

/* Writes `source` or reads into `target`. */
static void transfer(basin_dataset *set, hid_t type, hsize_t first, hsize_t count,
                     const void *source, void *target) {
    if (!count || !basin_h5_good(set->file))
        return;
    hid_t memory = H5Screate_simple(1, &count, NULL), space = H5Dget_space(set->id);
    herr_t result = H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, NULL, &count, NULL);
    if (result >= 0)
        result = source ? H5Dwrite(set->id, type, memory, space, H5P_DEFAULT, source)
                        : H5Dread(set->id, type, memory, space, H5P_DEFAULT, target);
    basin_h5_check(set->file, result, set->path);
    basin_h5_release(set->file, space);
    basin_h5_release(set->file, memory);
}

static hsize_t extent(const basin_dataset *set) {
    hsize_t size = 0;
    hid_t space = H5Dget_space(set->id);
    if (basin_h5_expect(set->file, H5Sget_simple_extent_ndims(space) == 1, set->path))
        H5Sget_simple_extent_dims(space, &size, NULL);
    basin_h5_release(set->file, space);
    return size;
}

static bool make_room(basin_dataset *set, size_t count) {
    hsize_t size = set->count + count;
    if (basin_h5_good(set->file) && size > extent(set))
        basin_h5_check(set->file, H5Dset_extent(set->id, &size), set->path);
    return basin_h5_good(set->file);
}

void basin_dataset_append_unsummed(basin_dataset *set, const void *values, size_t count) {
    if (!count || !make_room(set, count))
        return;
    transfer(set, set->type, set->count, count, values, NULL);
    set->count += count;
}

void basin_dataset_append(basin_dataset *set, const void *values, size_t count) {
    basin_dataset_append_unsummed(set, values, count);
    if (count && basin_h5_good(set->file))
        set->crc = (uint32_t)crc32_z(set->crc, values, count * set->width);
}

static void write_chunk(basin_dataset *set, basin_bytes chunk, size_t count) {
#if H5_VERSION_GE(1, 10, 3)
    hsize_t first = set->count;
    basin_h5_check(set->file,
                   H5Dwrite_chunk(set->id, H5P_DEFAULT, 0, &first, chunk.size, chunk.data),
                   set->path);
#else /* which can only compress a chunk itself */
    basin_cell values[BASIN_CHUNK_ROWS];
    if (basin_h5_expect(set->file, basin_chunk_decode(chunk, BASIN_CHUNK_ROWS, 1, values),
                        set->path))
        transfer(set, set->type, set->count, count, values, NULL);
#endif
    set->count += count;
}

void basin_dataset_append_chunks(basin_dataset *set, basin_bytes *chunks, size_t count) {
    make_room(set, count);
    for (size_t step; count && basin_h5_good(set->file); count -= step) {
        step = count < BASIN_CHUNK_ROWS ? count : BASIN_CHUNK_ROWS;
        basin_bytes chunk = basin_chunk_take(chunks);
        if (basin_h5_expect(set->file, chunk.data, set->path))
            write_chunk(set, chunk, step);
    }
}

void basin_dataset_add_crc(basin_dataset *set, uint32_t crc, size_t bytes) {
    set->crc = (uint32_t)crc32_combine(set->crc, crc, (z_off_t)bytes);
}

void basin_dataset_open(basin_h5 *file, const char *path, basin_dataset *set) {
    start(file, path, set);
    if (!basin_h5_good(file))
        return;
    set->id = H5Dopen2(file->id, path, H5P_DEFAULT);
    if (!basin_h5_check(file, set->id, path))
        return;
    learn_type(set);
    set->count = extent(set);
    bool plain = set->kind == H5T_INTEGER || set->kind == H5T_FLOAT ||
                 (set->kind == H5T_STRING && H5Tis_variable_str(set->type) == 0);
    /* Deflate shrinks by 1032 at most, so a greater length is a lie that would cost memory. */
    double most_bytes = 1100.0 * (double)H5Dget_storage_size(set->id);
    basin_h5_expect(file,
                    plain && set->width && set->width <= MAX_VALUE_BYTES &&
                        (double)set->count * (double)set->width <= most_bytes,
                    path);
}

void basin_dataset_read(basin_dataset *set, hid_t type, uint64_t first, size_t count,
                        void *values) {
    basin_h5_expect(set->file, first <= set->count && count <= set->count - first, set->path);
    transfer(set, type, first, count, NULL, values);
}

void basin_dataset_close(basin_dataset *set) {
    if (set->id <= 0)
        return;
    if (set->file->writing)
        basin_h5_put_integer(set->file, set->path, "crc32", set->crc);
    basin_h5_release(set->file, set->type);
    basin_h5_release(set->file, set->id);
    set->id = 0;
}

void basin_dataset_put(basin_h5 *file, const char *path, hid_t type, const void *values,
                       size_t count) {
    basin_dataset set;
    basin_dataset_create(file, path, type, count, &set);
    basin_dataset_append(&set, values, count);
    basin_dataset_close(&set);
}

void basin_dataset_put_texts(basin_h5 *file, const char *path, const char *const *texts,
                             size_t count) {
    size_t width;
    char *packed = basin_h5_pack_texts(file, texts, count, &width);
    hid_t type = basin_h5_text_type(width);
    basin_dataset_put(file, path, type, packed, count);
    basin_h5_release(file, type);
    free(packed);
}

char *basin_dataset_read_text(basin_dataset *set, uint64_t index) {
    basin_h5_expect(set->file, set->kind == H5T_STRING, set->path);
    char *text = basin_h5_allocate(set->file, set->width + 1, 1);
    basin_dataset_read(set, set->type, index, 1, text);
    if (basin_h5_good(set->file))
        return text;
    free(text);
    return NULL;
}

char *basin_dataset_get_text(basin_h5 *file, const char *path) {
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    char *text = basin_dataset_read_text(&set, 0);
    basin_dataset_close(&set);
    return text;
}

static void check_dataset(basin_h5 *file, const char *path) {
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    size_t step = values_per_chunk(set.width);
    unsigned char *values = basin_h5_allocate(file, step, set.width);
    uLong crc = 0;
    for (uint64_t first = 0; first < set.count && basin_h5_good(file); first += step) {
        size_t count = set.count - first < step ? set.count - first : step;
        basin_dataset_read(&set, set.type, first, count, values);
        crc = crc32_z(crc, values, count * set.width);
    }
    if (basin_h5_get_integer(file, path, "crc32") != (int64_t)crc && basin_h5_good(file))
        basin_error_set(&file->error, BASIN_BAD_INPUT,
                        "%s was altered: %s does not match its checksum", file->name, path);
    free(values);
    basin_dataset_close(&set);
}

typedef struct inspection {
    basin_h5 *file;
    size_t datasets;
} inspection;

static herr_t check_object(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    inspection *seen = context;
    if (!basin_h5_expect(seen->file, link->type == H5L_TYPE_HARD, name))
        return -1;
    hid_t object = H5Oopen(root, name, H5P_DEFAULT);
    if (basin_h5_check(seen->file, object, name) && H5Iget_type(object) == H5I_DATASET) {
        check_dataset(seen->file, name);
        seen->datasets++;
    }
    basin_h5_release(seen->file, object);
    return basin_h5_good(seen->file) ? 0 : -1;
}

size_t basin_dataset_check_all(basin_h5 *file) {
    inspection seen = {.file = file};
    /* In any other order HDF5 1.10 sorts the links first, and crashes if they are damaged. */
    if (basin_h5_good(file))
        basin_h5_check(file, H5Lvisit(file->id, H5_INDEX_NAME, H5_ITER_NATIVE, check_object, &seen),
                       "its list of objects");
    return seen.datasets;
}
