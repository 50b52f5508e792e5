/* NumPy's .npy: a signature, a Python dictionary of type, order and shape, and then the numbers. */
#include <stdlib.h>
#include <string.h>

#include "base/array/formats.h"
#include "base/memory.h"

#define LONGEST_HEADER 1023

static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

/* Such as '<f8'. A string counts as its bytes, and `parts` says how many numbers an item has. */
static basin_status read_type(const char *type, basin_npy *npy, size_t *parts, basin_error *error) {
    char kind = *type && strchr("<>|=", *type) ? type[1] : '\0';
    size_t size = kind ? strtoul(type + 2, NULL, 10) : 0;
    npy->is_string = kind == 'S' || kind == 'U';
    npy->is_complex = kind == 'c';
    *parts = npy->is_string ? size : 1 + (size_t)npy->is_complex;
    size = npy->is_string ? (kind == 'U' ? 4 : 1) : size / *parts;
    bool is_real = kind == 'f' || kind == 'c';
    if (!kind || !strchr("fciubSU", kind) ||
        (size != 8 && size != 4 && size != 2 && (size != 1 || is_real)))
        return BASIN_REFUSE(error, "expected an array of numbers, not of type '%.*s'%s",
                            (int)strcspn(type, "'\""), type,
                            kind == 'O' ? "; save a sparse matrix with scipy.sparse.save_npz" : "");
    npy->numbers = (basin_numbers){.kind = is_real       ? 'f'
                                           : kind == 'i' ? 'i'
                                                         : 'u',
                                   .size = size,
                                   .is_big_endian = *type == '>'};
    return BASIN_OK;
}

/* Among more than two axes, those of length 1 are left out, and a third of 2 holds I and Q. */
static basin_status read_shape(const char *shape, basin_npy *npy, basin_error *error) {
    size_t sizes[3] = {1, 1, 1}, rank = 0;
    if (*shape++ != '(')
        return BASIN_REFUSE(error, "its header has no shape");
    const char *comma = strchr(shape, ',');
    bool is_table = comma && comma[1 + strspn(comma + 1, " L0123456789")] == ')';
    for (char *end; *shape != ')'; shape = end + strspn(end, "L, ")) {
        size_t size = strtoull(shape, &end, 10);
        if (end == shape)
            return BASIN_REFUSE(error, "the shape in its header is damaged");
        if ((size != 1 || is_table) && rank++ < 3)
            sizes[rank - 1] = size;
    }
    bool has_pairs = rank == 3 && sizes[2] == 2 && !npy->is_complex && !npy->by_columns;
    if (rank > 2 && !has_pairs)
        return BASIN_REFUSE(error, "expected 1 or 2 dimensions, found %zu", rank);
    npy->is_complex |= has_pairs;
    npy->rows = rank < 2 ? 1 : sizes[0];
    npy->columns = basin_size_product(sizes[rank >= 2], sizes[2]);
    return BASIN_OK;
}

basin_status basin_npy_open(const char *bytes, size_t length, basin_npy *npy, basin_error *error) {
    if (length < 12 || memcmp(bytes, "\x93NUMPY", 6) != 0)
        return BASIN_REFUSE(error, "expected the header of a NumPy array");
    size_t start = bytes[6] == 1 ? 10 : 12, size = basin_unsigned_at(bytes + 8, start - 8), parts;
    if (size > length - start)
        return BASIN_REFUSE(error, "it ends within its header");
    char header[LONGEST_HEADER + 1] = "";
    memcpy(header, bytes + start, size < LONGEST_HEADER ? size : LONGEST_HEADER);
    *npy = (basin_npy){.by_columns = *value_of(header, "fortran_order") == 'T'};
    BASIN_TRY(read_type(value_of(header, "descr"), npy, &parts, error));
    BASIN_TRY(read_shape(value_of(header, "shape"), npy, error));

    basin_numbers *numbers = &npy->numbers;
    npy->columns = basin_size_product(npy->columns, parts);
    numbers->bytes = bytes + start + size;
    numbers->count = basin_size_product(npy->rows, npy->columns);
    if (basin_size_product(numbers->count, numbers->size) != length - start - size)
        return BASIN_REFUSE(error,
                            "its header says %zu by %zu numbers of %zu bytes, but %zu bytes follow",
                            npy->rows, npy->columns, numbers->size, length - start - size);
    return BASIN_OK;
}

basin_status basin_npy_fill(const basin_npy *npy, basin_array *array, basin_error *error) {
    if (npy->is_string)
        return BASIN_REFUSE(error, "expected an array of numbers, not of strings");
    array->is_complex = npy->is_complex;
    BASIN_TRY(basin_array_shape(array, (double)npy->rows, (double)npy->columns, error));
    return basin_array_fill(array, &npy->numbers, npy->by_columns, error);
}

basin_status basin_npy_read(const basin_file *file, basin_array_choice *choice, basin_array *array,
                            basin_error *error) {
    (void)choice;
    basin_npy npy;
    array->format = "NumPy .npy";
    BASIN_TRY(basin_npy_open(file->text, file->length, &npy, error));
    return basin_npy_fill(&npy, array, error);
}
