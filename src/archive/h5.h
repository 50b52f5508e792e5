/*
 * An HDF5 file, with attributes and whole datasets. The first failure sticks and later calls do
 * nothing, so callers check once, with basin_h5_status. Getters then give 0 or NULL.
 */
#ifndef BASIN_ARCHIVE_H5_H
#define BASIN_ARCHIVE_H5_H

#include <stdbool.h>
#include <stdint.h>

#include <hdf5.h>

#include "base/error.h"

#define BASIN_CHUNK_BYTES ((size_t)64 << 10)
#define BASIN_H5_PATH 256 /* room for the path of any object */

typedef struct basin_h5 {
    hid_t id;         /* 0 when closed */
    const char *name; /* borrowed, for messages */
    bool writing, compress;
    basin_error error;
} basin_h5;

basin_status basin_h5_open(const char *path, basin_h5 *file, basin_error *error);

/* `file` must not move until it is closed, which it must be even after a failure. */
basin_status basin_h5_create(const char *path, const char *name, bool compress, basin_h5 *file,
                             basin_error *error);
basin_status basin_h5_close(basin_h5 *file, basin_error *error);
basin_status basin_h5_status(const basin_h5 *file, basin_error *error);

static inline bool basin_h5_good(const basin_h5 *file) {
    return file->error.status == BASIN_OK;
}

/* These record a failure: an HDF5 call's, an allocation's, or a contradiction in what was read. */
bool basin_h5_check(basin_h5 *file, int64_t result, const char *object);
void *basin_h5_allocate(basin_h5 *file, size_t count, size_t size);
bool basin_h5_expect(basin_h5 *file, bool condition, const char *object);

/* Lets go of an identifier of any kind, valid or not. */
void basin_h5_release(basin_h5 *file, hid_t id);

bool basin_h5_has(basin_h5 *file, const char *object);
bool basin_h5_has_attribute(basin_h5 *file, const char *object, const char *name);
void basin_h5_put_group(basin_h5 *file, const char *object);

/* Attributes. What the getters return is released with one free(); lists end with NULL. */
void basin_h5_put_integer(basin_h5 *file, const char *object, const char *name, int64_t value);
void basin_h5_put_text(basin_h5 *file, const char *object, const char *name, const char *text);
void basin_h5_put_texts(basin_h5 *file, const char *object, const char *name,
                        const char *const *texts, size_t count);
int64_t basin_h5_get_integer(basin_h5 *file, const char *object, const char *name);
char *basin_h5_get_text(basin_h5 *file, const char *object, const char *name);
char **basin_h5_get_texts(basin_h5 *file, const char *object, const char *name, size_t *count);

/* Fixed-length strings of `width` bytes, the final NUL included. Release it. */
hid_t basin_h5_text_type(size_t width);

/* Pads `texts` to one width, as that type wants them. */
char *basin_h5_pack_texts(basin_h5 *file, const char *const *texts, size_t count, size_t *width);

#endif
