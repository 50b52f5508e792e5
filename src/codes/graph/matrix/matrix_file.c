#include "codes/graph/matrix/matrix_file.h"

#include "base/compressed.h"
#include "base/text_file.h"
#include "codes/graph/matrix/generator.h"
#include "codes/graph/matrix/recognise.h"

const basin_key basin_matrix_file_keys[] = {
    {"code.matrix", BASIN_KEY_FILE,
     .help = "File of the parity-check matrix, in any format of file-formats.md."},
    {"code.format", BASIN_KEY_CHOICE, .choices = BASIN_MATRIX_FORMATS,
     .help = "How to read the numbers of the matrix file; by default its content decides."},
    {"code.dataset", BASIN_KEY_TEXT,
     .help = "The array to read, where a .mat, .npz or HDF5 file holds several."},
    {"code.transpose", BASIN_KEY_BOOL,
     .help = "Whether the file holds the transposed matrix; needed if rows outnumber columns."},
    {"code.generator", BASIN_KEY_BOOL,
     .help = "Whether the file holds a generator matrix, from which the checks are derived."},
    {"code.shift_modulo", BASIN_KEY_BOOL,
     .help = "Reduce the file's shifts modulo the lifting size, as 5G NR does."},
    {"code.shift_scale_from", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_NODES,
     .help = "The lifting size Z0 that the file's shifts are for; s becomes floor(s Z / Z0), as in "
             "WiMAX."},
    {0}};

/*
 * More rows than columns is far more often a transposed file than a redundant matrix, and the rank
 * cannot tell the two apart. So the job has to say which it is.
 */
static basin_status orient(const basin_matrix_input *input, basin_matrix *matrix,
                           basin_error *error) {
    const char *name = input->file->name;
    const basin_value *transpose = basin_value_get(input->settings, "code.transpose");
    if (!transpose && matrix->rows > matrix->columns)
        return BASIN_REFUSE(error,
                            "%s has %zu checks on only %zu bits: set code.transpose to true if the "
                            "matrix is stored transposed, or to false if this is meant",
                            name, matrix->rows, matrix->columns);
    if (!transpose || !transpose->integer)
        return BASIN_OK;
    if (basin_punctured_columns(matrix))
        return BASIN_REFUSE(error, "%s has punctured columns, so code.transpose cannot apply",
                            name);
    BASIN_TRY(basin_matrix_transpose(matrix, error));
    if (matrix->rows > matrix->columns)
        return BASIN_REFUSE(error,
                            "%s has %zu checks on only %zu bits once transposed; "
                            "leave out code.transpose",
                            name, matrix->rows, matrix->columns);
    return BASIN_OK;
}

static basin_status find_checks(const basin_value *settings, basin_matrix *matrix,
                                const char **warning, basin_error *error) {
    const basin_value *generator = basin_value_get(settings, "code.generator");
    if (!generator && basin_resembles_generator(matrix))
        *warning = "this matrix looks like a generator, but is taken as the parity checks, which "
                   "would give the dual code; set code.generator to true or false";
    if (!generator || !generator->integer)
        return BASIN_OK;
    *warning = "the checks derived from a generator are dense, so iterative decoding does worse "
               "than with the code's own sparse matrix";
    return basin_derive_checks(matrix, error);
}

static basin_status load(basin_matrix_input *input, basin_matrix *matrix, const char **format,
                         const char **warning, basin_error *error) {
    BASIN_TRY(basin_matrix_recognise(input, matrix, format, error));
    if (matrix->edges == 0)
        return BASIN_REFUSE(error, "%s: the matrix has no ones", input->file->name);
    BASIN_TRY(orient(input, matrix, error));
    size_t n = (size_t)basin_setting_integer(input->settings, "code.n", (int64_t)matrix->columns);
    if (n != matrix->columns)
        return BASIN_REFUSE(error, "%s (%s) has %zu columns, but code.n is %zu", input->file->name,
                            *format, matrix->columns, n);
    return find_checks(input->settings, matrix, warning, error);
}

basin_status basin_matrix_load(const basin_value *settings, basin_matrix *matrix,
                               const char **format, const char **warning, basin_error *error) {
    const basin_file *file = basin_value_get(settings, "code.matrix")->file;
    basin_file *unpacked;
    basin_error cause;
    *warning = NULL;
    basin_status status = basin_file_gunzip(file, false, &unpacked, &cause);
    basin_matrix_input input = {settings, unpacked ? unpacked : file,
                                .table = {.most_entries = BASIN_MAX_EDGES}};
    if (status == BASIN_OK)
        status = load(&input, matrix, format, warning, &cause);
    basin_array_free(&input.table);
    basin_file_free(unpacked);
    if (status == BASIN_BAD_INPUT)
        return BASIN_REFUSE_SETTING(settings, "code.matrix", error, "%s", cause.message);
    return status == BASIN_OK ? BASIN_OK : BASIN_FAIL(error, "%s", cause.message);
}
