#include "base/array/array_file.h"

#include <string.h>
#include <strings.h>

#include "base/array/formats.h"

static bool has_at(const basin_file *file, size_t at, const char *bytes, size_t length) {
    return file->length >= at + length && memcmp(file->text + at, bytes, length) == 0;
}

static basin_array_reader *find_reader(const basin_file *file) {
    if (has_at(file, 0, "\x93NUMPY", 6))
        return basin_npy_read;
    if (has_at(file, 0, "PK\3\4", 4))
        return basin_npz_read;
    if (has_at(file, 124, "\0\1IM", 4) || has_at(file, 124, "\1\0MI", 4))
        return basin_mat_read;
    const char *banner = file->text + strspn(file->text, " \t\n\"");
    if (*banner == '%' && strncasecmp(banner + strspn(banner, "%"), "MatrixMarket", 12) == 0)
        return basin_matrix_market_read;
    if (basin_is_octave_text(file))
        return basin_octave_text_read;
    return basin_is_mat4(file) ? basin_mat4_read : NULL;
}

basin_status basin_array_read(const basin_file *file, basin_array_choice choice, basin_array *array,
                              basin_error *error) {
    basin_array_reader *read = find_reader(file);
    basin_status status = read ? read(file, &choice, array, error) : BASIN_OK;
    if (status && read != basin_matrix_market_read && read != basin_octave_text_read)
        basin_error_prefix(error, "%s", file->name);
    return status;
}
