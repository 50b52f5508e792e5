#include "archive/h5.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive/h5_driver.h"
#include "base/memory.h"
#include "base/text_file.h"

#if !H5_VERSION_GE(1, 10, 2) /* the first with H5F_LIBVER_V110 */
#error "Basin needs HDF5 1.10.2 or later"
#endif

#define CHUNK_CACHE_SLOTS 7

static hid_t access_properties(size_t chunk_cache_bytes) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_cache(properties, 0, CHUNK_CACHE_SLOTS, chunk_cache_bytes, 1);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
    H5Pset_file_locking(properties, false, true);
#endif
    return properties;
}

/* HDF5 says little about why it cannot open a file, so the plain causes are found here. */
static basin_status check_readable(const char *path, basin_error *error) {
    struct stat facts;
    if (stat(path, &facts) != 0 || faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) != 0)
        return BASIN_REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        return BASIN_REFUSE(error, "%s is not a regular file", path);
    if (facts.st_size == 0)
        return BASIN_REFUSE(error, "%s is empty", path);
    return BASIN_OK;
}

/* From version 3 on, the superblock after the signature has a flag that a writer sets. */
static bool is_open_for_writing(const char *path) {
    enum {
        VERSION = 8,
        FLAGS = 11
    };
    unsigned char start[FLAGS + 1] = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool whole = read(descriptor, start, sizeof start) == sizeof start;
    close(descriptor);
    return whole && start[VERSION] >= 3 && start[FLAGS] & 1;
}

basin_status basin_h5_open(const char *path, basin_h5 *file, basin_error *error) {
    *file = (basin_h5){.name = path};
    BASIN_TRY(check_readable(path, error));
    hid_t properties = access_properties(BASIN_CHUNK_BYTES);
    hid_t id = H5Fopen(path, H5F_ACC_RDONLY, properties);
    H5Pclose(properties);
    if (id < 0 && !basin_is_hdf5(path))
        return BASIN_REFUSE(error, "%s is not an HDF5 file", path);
    if (id < 0 && is_open_for_writing(path))
        return BASIN_REFUSE(error,
                            "another program has %s open for writing, as h5py does with mode 'r+' "
                            "or 'a'; close it there. If that program has died, run 'h5clear -s' on "
                            "the file",
                            path);
    if (id < 0)
        return BASIN_REFUSE(error, "%s is truncated or damaged", path);
    file->id = id;
    return BASIN_OK;
}

basin_status basin_h5_create(const char *path, const char *name, bool compress, basin_h5 *file,
                             basin_error *error) {
    *file = (basin_h5){.name = name, .writing = true, .compress = compress};
    /* No cache: chunks are written whole. 1.10 is the first format to checksum chunk indices. */
    hid_t properties = access_properties(0);
    H5Pset_libver_bounds(properties, H5F_LIBVER_V110, H5F_LIBVER_V110);
    hid_t id = basin_h5_set_driver(properties, &(basin_write_report){&file->error, name}) < 0
                   ? H5I_INVALID_HID
                   : H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, properties);
    basin_h5_check(file, id, "/");
    file->id = id > 0 ? id : 0;
    H5Pclose(properties);
    return basin_h5_status(file, error);
}

basin_status basin_h5_close(basin_h5 *file, basin_error *error) {
    basin_h5_release(file, file->id);
    file->id = 0;
    return basin_h5_status(file, error);
}

basin_status basin_h5_status(const basin_h5 *file, basin_error *error) {
    if (error && !basin_h5_good(file))
        *error = file->error;
    return file->error.status;
}

bool basin_h5_check(basin_h5 *file, int64_t result, const char *object) {
    if (result >= 0 || !basin_h5_good(file))
        return basin_h5_good(file);
    if (file->writing)
        basin_error_set(&file->error, BASIN_FAILED, "cannot write %s: HDF5 refused %s", file->name,
                        object);
    else
        basin_error_set(&file->error, BASIN_BAD_INPUT, "%s is damaged: cannot read %s", file->name,
                        object);
    return false;
}

void *basin_h5_allocate(basin_h5 *file, size_t count, size_t size) {
    if (!basin_h5_good(file))
        return NULL;
    void *memory = basin_allocate(count, size);
    if (!memory)
        basin_error_set(&file->error, BASIN_FAILED, "out of memory for %s", file->name);
    return memory;
}

bool basin_h5_expect(basin_h5 *file, bool condition, const char *object) {
    if (!condition && basin_h5_good(file))
        basin_error_set(&file->error, BASIN_BAD_INPUT, "%s is damaged: %s is inconsistent",
                        file->name, object);
    return basin_h5_good(file);
}

void basin_h5_release(basin_h5 *file, hid_t id) {
    if (id > 0)
        basin_h5_check(file, H5Idec_ref(id), "/");
}

bool basin_h5_has(basin_h5 *file, const char *object) {
    htri_t found = basin_h5_good(file) ? H5Lexists(file->id, object, H5P_DEFAULT) : 0;
    return basin_h5_check(file, found, object) && found;
}

bool basin_h5_has_attribute(basin_h5 *file, const char *object, const char *name) {
    htri_t found = basin_h5_good(file) ? H5Aexists_by_name(file->id, object, name, H5P_DEFAULT) : 0;
    return basin_h5_check(file, found, object) && found;
}

void basin_h5_put_group(basin_h5 *file, const char *object) {
    if (!basin_h5_good(file))
        return;
    hid_t group = H5Gcreate2(file->id, object, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    basin_h5_check(file, group, object);
    basin_h5_release(file, group);
}

hid_t basin_h5_text_type(size_t width) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, width);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

char *basin_h5_pack_texts(basin_h5 *file, const char *const *texts, size_t count, size_t *width) {
    *width = 1;
    for (size_t i = 0; i < count; i++)
        if (strlen(texts[i]) >= *width)
            *width = strlen(texts[i]) + 1;
    char *packed = basin_h5_allocate(file, count, *width);
    for (size_t i = 0; packed && i < count; i++)
        memcpy(packed + i * *width, texts[i], strlen(texts[i]) + 1);
    return packed;
}

/* A NULL `count` makes a scalar. */
static void put_attribute(basin_h5 *file, const char *object, const char *name, hid_t type,
                          const hsize_t *count, const void *values) {
    if (!basin_h5_good(file))
        return;
    hid_t space = count ? H5Screate_simple(1, count, NULL) : H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate_by_name(file->id, object, name, type, space, H5P_DEFAULT,
                                        H5P_DEFAULT, H5P_DEFAULT);
    if (basin_h5_check(file, attribute, name))
        basin_h5_check(file, H5Awrite(attribute, type, values), name);
    basin_h5_release(file, attribute);
    basin_h5_release(file, space);
}

void basin_h5_put_integer(basin_h5 *file, const char *object, const char *name, int64_t value) {
    put_attribute(file, object, name, H5T_NATIVE_INT64, NULL, &value);
}

void basin_h5_put_text(basin_h5 *file, const char *object, const char *name, const char *text) {
    text = text ? text : "";
    hid_t type = basin_h5_text_type(strlen(text) + 1);
    put_attribute(file, object, name, type, NULL, text);
    basin_h5_release(file, type);
}

void basin_h5_put_texts(basin_h5 *file, const char *object, const char *name,
                        const char *const *texts, size_t count) {
    size_t width;
    char *packed = basin_h5_pack_texts(file, texts, count, &width);
    hid_t type = basin_h5_text_type(width);
    put_attribute(file, object, name, type, &(hsize_t){count}, packed);
    basin_h5_release(file, type);
    free(packed);
}

static hid_t open_attribute(basin_h5 *file, const char *object, const char *name, size_t *count) {
    *count = 0;
    if (!basin_h5_good(file))
        return H5I_INVALID_HID;
    hid_t attribute = H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    hssize_t points = H5Sget_simple_extent_npoints(space);
    if (basin_h5_check(file, points, name))
        *count = (size_t)points;
    basin_h5_release(file, space);
    return attribute;
}

int64_t basin_h5_get_integer(basin_h5 *file, const char *object, const char *name) {
    size_t count;
    int64_t value = 0;
    hid_t attribute = open_attribute(file, object, name, &count);
    if (basin_h5_expect(file, count == 1, name))
        basin_h5_check(file, H5Aread(attribute, H5T_NATIVE_INT64, &value), name);
    basin_h5_release(file, attribute);
    return value;
}

char **basin_h5_get_texts(basin_h5 *file, const char *object, const char *name, size_t *count) {
    hid_t attribute = open_attribute(file, object, name, count);
    hid_t stored = H5Aget_type(attribute);
    size_t width = H5Tget_size(stored) + 1;
    hid_t type = basin_h5_text_type(width);
    H5Tset_cset(type, H5Tget_cset(stored)); /* HDF5 will not convert even ASCII to UTF-8 */
    char **texts = basin_h5_allocate(file, *count + 1, sizeof *texts + width);
    char *packed = texts ? (char *)(texts + *count + 1) : NULL;
    if (texts && basin_h5_check(file, H5Aread(attribute, type, packed), name)) {
        for (size_t i = 0; i < *count; i++)
            texts[i] = packed + i * width;
    } else {
        free(texts);
        texts = NULL;
        *count = 0;
    }
    basin_h5_release(file, type);
    basin_h5_release(file, stored);
    basin_h5_release(file, attribute);
    return texts;
}

char *basin_h5_get_text(basin_h5 *file, const char *object, const char *name) {
    size_t count;
    char **texts = basin_h5_get_texts(file, object, name, &count);
    char *text = NULL;
    if (basin_h5_expect(file, count == 1, name) && count == 1)
        text = basin_h5_allocate(file, strlen(texts[0]) + 1, 1);
    if (text)
        memcpy(text, texts[0], strlen(texts[0]) + 1);
    free(texts);
    return text;
}
