/*
 * MATLAB's .mat, versions 5 to 7, through matio. That library believes the sizes in a file and
 * unpacks without limit, so it is given a copy: the numeric variables alone, unpacked and measured.
 */
#include "base/array/formats.h"

#if __has_include(<matio.h>) && !defined(BASIN_WITHOUT_MATIO)
#include <errno.h>
#include <matio.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/compressed.h"
#include "base/text_file.h"

#define FILE_HEADER 128
#define TAG 8

/* A file is a run of elements, and so is a variable. */
typedef struct element {
    size_t type;
    basin_numbers contents; /* `size` is 0 for a type that is no number */
} element;

static basin_numbers numbers_of(size_t type, const void *bytes, size_t count, bool is_big_endian) {
    static const char kinds[] = " iuiuiuf f  iu", sizes[] = "01122444080088";
    bool is_known = type < sizeof kinds - 1;
    return (basin_numbers){bytes, count, is_known ? kinds[type] : ' ',
                           is_known ? (size_t)(sizes[type] - '0') : 0, is_big_endian};
}

/* Takes the next element from `rest`, which counts bytes, as `contents` does. False if cut short.
 */
static bool take_element(basin_numbers *rest, element *taken) {
    if (rest->count < TAG)
        return false;
    basin_numbers tag = numbers_of(MAT_T_UINT32, rest->bytes, 2, rest->is_big_endian);
    size_t type = (size_t)basin_number_at(&tag, 0), short_size = type >> 16;
    size_t size = short_size ? short_size : (size_t)basin_number_at(&tag, 1);
    size_t start = short_size ? TAG / 2 : TAG, end = start + size;
    if (short_size > TAG / 2 || end > rest->count)
        return false;
    type &= 0xffff;
    *taken = (element){type, numbers_of(type, rest->bytes + start, size, rest->is_big_endian)};
    end = type == MAT_T_COMPRESSED ? end : (end + TAG - 1) / TAG * TAG;
    end = end < rest->count ? end : rest->count;
    rest->bytes += end;
    rest->count -= end;
    return true;
}

/* A variable has flags, sizes and a name; then its numbers, after two indices if it is sparse. */
static bool is_sound(basin_numbers rest, bool *is_wanted) {
    element flags, sizes, name, part;
    if (!take_element(&rest, &flags) || flags.type != MAT_T_UINT32 || flags.contents.count != 8)
        return false;
    size_t bits = (size_t)basin_number_at(&flags.contents, 0), class = bits & 0xff;
    if (class < MAT_C_SPARSE || class > MAT_C_UINT64)
        return true;
    if (!take_element(&rest, &sizes) || sizes.type != MAT_T_INT32 || !take_element(&rest, &name) ||
        name.type != MAT_T_INT8)
        return false;
    if (sizes.contents.count != 8 || name.contents.count == 0)
        return true;
    double count = basin_number_at(&sizes.contents, 0) * basin_number_at(&sizes.contents, 1);
    bool is_sparse = class == MAT_C_SPARSE;
    for (int left = 1 + 2 * is_sparse + !!(bits & MAT_F_COMPLEX); left; left--)
        if (!take_element(&rest, &part) || !part.contents.size ||
            part.contents.count % part.contents.size ||
            (!is_sparse && (double)part.contents.count != count * (double)part.contents.size))
            return false;
    *is_wanted = count > 1 && basin_number_at(&sizes.contents, 0) > 0;
    return is_sparse || count * sizeof(double) <= BASIN_MAX_FILE_BYTES;
}

/* After its flags, sizes and name, a struct has the width of its fields' names, and those names. */
static bool is_struct_with(basin_numbers rest, const char *field) {
    element parts[5];
    for (size_t i = 0; i < BASIN_COUNT(parts); i++)
        if (!take_element(&rest, &parts[i]))
            return false;
    if (((size_t)basin_number_at(&parts[0].contents, 0) & 0xff) != MAT_C_STRUCT ||
        parts[3].type != MAT_T_INT32 || parts[3].contents.count != 4)
        return false;
    double width = basin_number_at(&parts[3].contents, 0);
    size_t length = strlen(field) + 1;
    for (size_t at = 0; width > 0 && at + length <= parts[4].contents.count; at += (size_t)width)
        if (memcmp((const char *)parts[4].contents.bytes + at, field, length) == 0)
            return true;
    return false;
}

static basin_status refuse_damage(basin_error *error) {
    return BASIN_REFUSE(error, "this MATLAB file is cut short or damaged, or an array in it has "
                               "more than the limit of 2^27 numbers");
}

/* Variables that are left out stay in `unpacked`, so that they count towards its limit. */
static basin_status copy_variables(const basin_file *file, basin_buffer *unpacked, FILE *copy,
                                   basin_array_choice *choice, basin_error *error) {
    bool is_big_endian = file->text[FILE_HEADER - 1] == 'I';
    basin_numbers rest = {file->text + FILE_HEADER, file->length - FILE_HEADER,
                          .is_big_endian = is_big_endian};
    fwrite(file->text, 1, FILE_HEADER, copy);
    while (rest.count) {
        element variable;
        if (!take_element(&rest, &variable))
            return refuse_damage(error);
        if (variable.type == MAT_T_COMPRESSED) {
            size_t before = unpacked->length;
            BASIN_TRY(basin_inflate(variable.contents.bytes, variable.contents.count,
                                    BASIN_WRAPPED_IN_ZLIB, unpacked, error));
            basin_numbers inner = {basin_buffer_text(unpacked) + before, unpacked->length - before,
                                   .is_big_endian = is_big_endian};
            if (!take_element(&inner, &variable))
                return refuse_damage(error);
        }
        bool is_wanted = false;
        if (variable.type != MAT_T_MATRIX || !is_sound(variable.contents, &is_wanted))
            return refuse_damage(error);
        choice->is_nested |= choice->usual && is_struct_with(variable.contents, choice->usual);
        if (is_wanted)
            fwrite(variable.contents.bytes - TAG, 1, TAG + variable.contents.count, copy);
    }
    return fflush(copy) == 0 && !ferror(copy) ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static basin_status read_variable(const matvar_t *variable, basin_array *array,
                                  basin_error *error) {
    const bool order = BASIN_IS_BIG_ENDIAN;
    size_t rows = variable->dims[0], columns = variable->dims[1], type = variable->data_type;
    bool is_sparse = variable->class_type == MAT_C_SPARSE;
    if (is_sparse && variable->isComplex)
        return BASIN_REFUSE(error, "expected a real sparse matrix");
    array->is_complex = variable->isComplex;
    BASIN_TRY(
        basin_array_shape(array, (double)rows, (double)columns * (1 + array->is_complex), error));
    basin_numbers values = numbers_of(type, variable->data, rows * columns, order);
    if (!values.size)
        return refuse_damage(error);
    if (is_sparse) {
        const mat_sparse_t *sparse = variable->data;
        basin_numbers starts = numbers_of(MAT_T_UINT32, sparse->jc, sparse->njc, order);
        basin_numbers indices = numbers_of(MAT_T_UINT32, sparse->ir, sparse->nir, order);
        values = numbers_of(type, sparse->data, sparse->data ? sparse->ndata : 0, order);
        return sparse->jc && sparse->ir
                   ? basin_array_fill_compressed(array, &starts, &indices, &values, true, error)
                   : refuse_damage(error);
    }
    if (!array->is_complex)
        return basin_array_fill(array, &values, true, error);
    const mat_complex_split_t *split = variable->data;
    for (size_t part = 0; part < 2; part++) {
        values.bytes = part ? split->Im : split->Re;
        for (size_t column = 0, i = 0; column < columns; column++)
            for (size_t row = 0; row < rows; row++)
                BASIN_TRY(basin_array_put(array, (double)row, (double)(2 * column + part),
                                          basin_number_at(&values, i++), error));
    }
    return BASIN_OK;
}

static basin_status read_copy(FILE *copy, basin_array_choice *choice, basin_array *array,
                              basin_error *error) {
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(copy));
    mat_t *mat = Mat_Open(path, MAT_ACC_RDONLY);
    if (!mat)
        return refuse_damage(error);
    matvar_t *chosen = NULL;
    for (matvar_t *next; (next = Mat_VarReadNextInfo(mat));) {
        bool is_best = next->name && basin_array_offer(choice, next->name, strlen(next->name));
        Mat_VarFree(is_best ? chosen : next);
        chosen = is_best ? next : chosen;
    }
    basin_status status = basin_array_chosen(choice, error);
    if (!status)
        status = chosen && chosen->rank == 2 && Mat_VarReadDataAll(mat, chosen) == 0 && chosen->data
                     ? read_variable(chosen, array, error)
                     : refuse_damage(error);
    Mat_VarFree(chosen);
    Mat_Close(mat);
    return status;
}

basin_status basin_mat_read(const basin_file *file, basin_array_choice *choice, basin_array *array,
                            basin_error *error) {
    array->format = "MATLAB .mat";
    int descriptor = memfd_create("basin", MFD_CLOEXEC); /* matio reads only from a path */
    FILE *copy = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!copy) {
        basin_error_set(error, BASIN_FAILED, "cannot copy it for matio: %s", strerror(errno));
        if (descriptor >= 0)
            close(descriptor);
        return BASIN_FAILED;
    }
    basin_buffer unpacked = {0};
    basin_status status = copy_variables(file, &unpacked, copy, choice, error);
    basin_buffer_free(&unpacked);
    if (!status)
        status = read_copy(copy, choice, array, error);
    fclose(copy);
    return status;
}

#else

basin_status basin_mat_read(const basin_file *file, basin_array_choice *choice, basin_array *array,
                            basin_error *error) {
    (void)file, (void)choice, (void)array;
    return BASIN_REFUSE(error, "this Basin was built without matio, which reads MATLAB files; "
                               "install libmatio-dev and build it again, or save with -v4");
}

#endif
