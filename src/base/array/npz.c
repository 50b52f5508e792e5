/* A zip file of .npy files: named arrays from NumPy, or the parts of a sparse matrix from SciPy. */
#include <string.h>
#include <zlib.h>

#include "base/array/formats.h"
#include "base/compressed.h"

#define END_RECORD 22
#define DIRECTORY_RECORD 46
#define LOCAL_RECORD 30

/* `CHOSEN` is the array of a file that holds no sparse matrix. */
enum {
    FORMAT,
    SHAPE,
    DATA,
    INDICES,
    INDPTR,
    ROW,
    COL,
    CHOSEN,
    PARTS
};
static const char *const part_names[CHOSEN] = {"format", "shape", "data", "indices",
                                               "indptr", "row",   "col"};

typedef struct zip {
    const basin_file *file;
    const char *records[PARTS]; /* in the directory; NULL for a part that is not there */
    basin_buffer unpacked;      /* all that is read, so that one limit covers it */
    basin_npy parts[PARTS];
} zip;

static basin_status refuse_damage(basin_error *error) {
    return BASIN_REFUSE(error, "this zip file is cut short or damaged");
}

static basin_status list_members(zip *in, basin_array_choice *choice, basin_error *error) {
    const char *bytes = in->file->text;
    size_t end = in->file->length < END_RECORD ? 0 : in->file->length - END_RECORD;
    while (end && memcmp(bytes + end, "PK\5\6", 4) != 0)
        end--;
    if (!end)
        return refuse_damage(error);
    size_t at = basin_unsigned_at(bytes + end + 16, 4);
    for (size_t left = basin_unsigned_at(bytes + end + 10, 2); left; left--) {
        if (at + DIRECTORY_RECORD > end || memcmp(bytes + at, "PK\1\2", 4) != 0)
            return refuse_damage(error);
        const char *record = bytes + at, *name = record + DIRECTORY_RECORD;
        size_t length = basin_unsigned_at(record + 28, 2);
        at += DIRECTORY_RECORD + length + basin_unsigned_at(record + 30, 2) +
              basin_unsigned_at(record + 32, 2);
        if (at > end)
            return refuse_damage(error);
        if (length < 4 || memcmp(name + length - 4, ".npy", 4) != 0)
            continue;
        length -= 4;
        for (size_t part = 0; part < CHOSEN; part++)
            if (strlen(part_names[part]) == length && memcmp(part_names[part], name, length) == 0)
                in->records[part] = record;
        if (basin_array_offer(choice, name, length))
            in->records[CHOSEN] = record;
    }
    return choice->offered ? BASIN_OK
                           : BASIN_REFUSE(error, "this zip file holds no NumPy array; unpack it");
}

static basin_status unpack(zip *in, const char *record, basin_error *error) {
    const basin_file *file = in->file;
    size_t method = basin_unsigned_at(record + 10, 2), size = basin_unsigned_at(record + 20, 4);
    size_t at = basin_unsigned_at(record + 42, 4), before = in->unpacked.length;
    if (at + LOCAL_RECORD > file->length)
        return refuse_damage(error);
    at += LOCAL_RECORD + basin_unsigned_at(file->text + at + 26, 2) +
          basin_unsigned_at(file->text + at + 28, 2);
    if (at + size > file->length || (method != 0 && method != Z_DEFLATED))
        return refuse_damage(error);
    if (method == Z_DEFLATED)
        BASIN_TRY(
            basin_inflate(file->text + at, size, BASIN_WRAPPED_IN_NOTHING, &in->unpacked, error));
    else
        basin_buffer_append(&in->unpacked, file->text + at, size);
    BASIN_TRY(basin_buffer_check(&in->unpacked, error));
    const Bytef *contents = (const Bytef *)basin_buffer_text(&in->unpacked) + before;
    return crc32_z(0, contents, in->unpacked.length - before) == basin_unsigned_at(record + 16, 4)
               ? BASIN_OK
               : refuse_damage(error);
}

/* The buffer moves as it grows, so no part is opened until all are in it. */
static basin_status open_parts(zip *in, size_t first, size_t end, basin_error *error) {
    size_t start[PARTS + 1] = {0};
    for (size_t part = first; part < end; part++) {
        if (in->records[part])
            BASIN_TRY(unpack(in, in->records[part], error));
        start[part + 1] = in->unpacked.length;
    }
    for (size_t part = first; part < end; part++)
        if (in->records[part])
            BASIN_TRY(basin_npy_open(basin_buffer_text(&in->unpacked) + start[part],
                                     start[part + 1] - start[part], &in->parts[part], error));
    return BASIN_OK;
}

static bool spells(const basin_numbers *letters, const char *word) {
    bool same = letters->count == strlen(word);
    for (size_t i = 0; same && i < letters->count; i++)
        same = basin_number_at(letters, i) == word[i];
    return same;
}

static basin_status read_sparse(const basin_npy *parts, basin_array *array, basin_error *error) {
    const basin_numbers *format = &parts[FORMAT].numbers, *shape = &parts[SHAPE].numbers,
                        *data = &parts[DATA].numbers, *rows = &parts[ROW].numbers,
                        *columns = &parts[COL].numbers;
    if (shape->count != 2 || parts[DATA].is_complex)
        return BASIN_REFUSE(error, "expected a real sparse matrix of 2 dimensions");
    BASIN_TRY(
        basin_array_shape(array, basin_number_at(shape, 0), basin_number_at(shape, 1), error));
    if (spells(format, "csr") || spells(format, "csc"))
        return basin_array_fill_compressed(array, &parts[INDPTR].numbers, &parts[INDICES].numbers,
                                           data, spells(format, "csc"), error);
    if (!spells(format, "coo") || rows->count != data->count || columns->count != data->count)
        return BASIN_REFUSE(error, "expected a CSR, CSC or COO matrix; save matrix.tocsr()");
    array->is_sparse = true;
    for (size_t i = 0; i < data->count; i++)
        BASIN_TRY(basin_array_put(array, basin_number_at(rows, i), basin_number_at(columns, i),
                                  basin_number_at(data, i), error));
    return BASIN_OK;
}

static basin_status read_zip(zip *in, basin_array_choice *choice, basin_array *array,
                             basin_error *error) {
    BASIN_TRY(list_members(in, choice, error));
    if (in->records[FORMAT] && in->records[SHAPE] && in->records[DATA]) {
        array->format = "SciPy sparse .npz";
        BASIN_TRY(open_parts(in, 0, CHOSEN, error));
        return read_sparse(in->parts, array, error);
    }
    BASIN_TRY(basin_array_chosen(choice, error));
    BASIN_TRY(open_parts(in, CHOSEN, PARTS, error));
    return basin_npy_fill(&in->parts[CHOSEN], array, error);
}

basin_status basin_npz_read(const basin_file *file, basin_array_choice *choice, basin_array *array,
                            basin_error *error) {
    zip in = {file};
    array->format = "NumPy .npz";
    basin_status status = read_zip(&in, choice, array, error);
    basin_buffer_free(&in.unpacked);
    return status;
}
