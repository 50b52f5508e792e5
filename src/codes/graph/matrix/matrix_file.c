#include "codes/graph/matrix/matrix_file.h"

#include <string.h>
#include <strings.h>

/* The first line decides where it can: two sizes for an alist, three for a QC file. */
static bool is_quasi_cyclic(const basin_file *file) {
    basin_scanner scanner = basin_scanner_start(file, BASIN_MATRIX_SYNTAX);
    size_t words = basin_scanner_words_on_line(&scanner);
    if (words == 2 || words == 3)
        return words == 3;
    const char *extension = strrchr(file->name, '.');
    return extension && strcasecmp(extension, ".qc") == 0;
}

/*
 * More rows than columns is far more often a transposed file than a redundant matrix, and the rank
 * cannot tell the two apart. So the job has to say which it is.
 */
static basin_status orient(const basin_value *settings, const basin_file *file,
                           basin_matrix *matrix, basin_error *error) {
    const basin_value *transpose = basin_value_get(settings, "code.transpose");
    if (!transpose && matrix->rows > matrix->columns) {
        basin_scanner scanner = basin_scanner_start(file, BASIN_MATRIX_SYNTAX);
        return BASIN_REFUSE_LINE(&scanner, scanner.line, error,
                                 "%zu checks on only %zu bits: set code.transpose to true if the "
                                 "matrix is stored transposed, or to false if this is meant",
                                 matrix->rows, matrix->columns);
    }
    if (!transpose || !transpose->integer)
        return BASIN_OK;
    if (basin_punctured_columns(matrix))
        return BASIN_REFUSE(error, "%s has punctured columns, so code.transpose cannot apply",
                            file->name);
    BASIN_TRY(basin_matrix_transpose(matrix, error));
    if (matrix->rows > matrix->columns)
        return BASIN_REFUSE(error,
                            "%s has %zu checks on only %zu bits once transposed; "
                            "leave out code.transpose",
                            file->name, matrix->rows, matrix->columns);
    return BASIN_OK;
}

basin_status basin_matrix_load(const basin_value *settings, basin_matrix *matrix,
                               basin_error *error) {
    const basin_file *file = basin_value_get(settings, "code.matrix")->file;
    basin_error cause;
    basin_status status = is_quasi_cyclic(file) ? basin_qc_read(file, matrix, &cause)
                                                : basin_alist_read(file, matrix, &cause);
    if (status == BASIN_OK)
        status = orient(settings, file, matrix, &cause);
    if (status == BASIN_BAD_INPUT)
        return BASIN_REFUSE_SETTING(settings, "code.matrix", error, "%s", cause.message);
    return status == BASIN_OK ? BASIN_OK : BASIN_FAIL(error, "%s", cause.message);
}
