#include "archive/dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zlib.h>

#define DEFLATE_LEVEL 1
#define MAX_VALUE_BYTES ((size_t)1 << 31)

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

void basin_dataset_create(basin_h5 *file, const char *path, hid_t type, uint64_t final_count,
                          basin_dataset *set) {
    start(file, path, set);
    if (!basin_h5_good(file))
        return;
    hsize_t size = final_count, limit = final_count ? final_count : H5S_UNLIMITED;
    hsize_t chunk = values_per_chunk(H5Tget_size(type));
    chunk = chunk < limit ? chunk : limit;
    hid_t space = H5Screate_simple(1, &size, &limit);
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(properties, 1, &chunk);
    if (file->compress && H5Tget_class(type) != H5T_STRING)
        H5Pset_shuffle(properties);
    if (file->compress)
        H5Pset_deflate(properties, DEFLATE_LEVEL);
    /* Last, so that damage is found before inflating it. */
    basin_h5_check(file, H5Pset_fletcher32(properties), path);
    set->id = H5Dcreate2(file->id, path, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    if (basin_h5_check(file, set->id, path))
        learn_type(set);
    basin_h5_release(file, properties);
    basin_h5_release(file, space);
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

void basin_dataset_append(basin_dataset *set, const void *values, size_t count) {
    if (!count || !basin_h5_good(set->file))
        return;
    hsize_t size = set->count + count;
    if (size > extent(set))
        basin_h5_check(set->file, H5Dset_extent(set->id, &size), set->path);
    transfer(set, set->type, set->count, count, values, NULL);
    set->crc = (uint32_t)crc32_z(set->crc, values, count * set->width);
    set->count = size;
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
