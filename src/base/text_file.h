/* The one place that turns users' bytes into text: jobs, matrices, permutations, recordings. */
#ifndef BASIN_BASE_TEXT_FILE_H
#define BASIN_BASE_TEXT_FILE_H

#include "base/value.h"

#define BASIN_MAX_FILE_BYTES ((size_t)1 << 30)

/* Appends a whole file, or pipe, as it is. Refuses one of more than `limit` bytes. */
basin_status basin_read_bytes(const char *path, size_t limit, basin_buffer *bytes,
                              basin_error *error);

/* Whether `path` is a regular file with HDF5's signature. */
bool basin_is_hdf5(const char *path);

/* The length of the UTF-8 character at `bytes`, or 0 if it is not valid. Reads past no NUL. */
size_t basin_utf8_decode(const unsigned char *bytes, size_t available, uint32_t *code);

/*
 * Takes UTF-8, or UTF-16 with or without a byte-order mark; a byte that is not part of UTF-8 is
 * read as Windows-1252, which includes Latin-1. Lines may end in LF, CRLF or CR. Refuses binary
 * data.
 */
basin_status basin_file_decode(const char *name, const char *bytes, size_t length,
                               basin_file **file, basin_error *error);

/* Both steps. The file's name is `path`. */
basin_status basin_file_read(const char *path, size_t limit, basin_file **file, basin_error *error);

/*
 * For a file that may be binary. Text is decoded. Anything else is held as it is, and so is
 * everything if `is_raw`: bare numbers can happen to be valid text.
 */
basin_status basin_file_adopt(const char *name, const char *bytes, size_t length, bool is_raw,
                              basin_file **file, basin_error *error);

/* Whether a file holds UTF-8 without a NUL, as every decoded one does. */
bool basin_file_is_text(const basin_file *file);

/* A copy of contents that need no decoding, or NULL when memory runs out. */
basin_file *basin_file_create(const char *name, const char *text, size_t length);
void basin_file_free(basin_file *file);

#endif
