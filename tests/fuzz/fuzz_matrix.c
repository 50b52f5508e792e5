/*
 * Any bytes, in whichever format they seem to be, are either refused with a message, or give a
 * matrix that reads back from each format that can be written, and whose encoder satisfies it.
 */
#include "base/array/text.h"
#include "base/memory.h"
#include "codes/graph/encoder/encoder.h"
#include "codes/graph/matrix/matrix_file.h"
#include "codes/graph/matrix/write.h"
#include "fuzz/file_fuzz.h"

#define LARGEST_SIDE_EXERCISED 64
#define LARGEST_LIFTING_TRIED 300

typedef struct setting {
    const char *key, *text;
    int64_t integer;
} setting;

/* Each is tried where a refusal names it; `code.format` only for inputs of some lengths. */
static const setting remedies[] = {{"code.lifting", NULL, 5}, {"code.shift_modulo", NULL, 1},
                                   {"code.n", NULL, 1800},    {"code.transpose", NULL, 1},
                                   {"code.dataset", "G"},     {"code.generator", NULL, 1}};
static const char *const formats[] = {"alist", "qc", "peg", "dense", "shifts", "3gpp", "dvb-s2"};

static basin_status load(const basin_value *settings, basin_matrix *matrix, basin_error *error) {
    const char *format, *warning;
    basin_status status = basin_matrix_load(settings, matrix, &format, &warning, error);
    insist(status == BASIN_OK || status == BASIN_BAD_INPUT, error->message);
    if (status == BASIN_OK)
        snprintf(error->message, sizeof error->message, "%s", warning ? warning : "");
    return status;
}

static void expect_same(const basin_matrix *matrix, basin_buffer *written) {
    basin_file *file = adopt_bytes(written->data, written->length, false);
    basin_value *settings = settings_with_file("code.matrix", file);
    basin_matrix again = {0};
    basin_error error;
    put_setting(settings, "code.transpose", basin_value_bool(false));
    insist(load(settings, &again, &error) == BASIN_OK, error.message);
    insist(again.rows == matrix->rows && again.columns == matrix->columns &&
               again.edges == matrix->edges &&
               !memcmp(again.row_start, matrix->row_start, (again.rows + 1) * sizeof(uint32_t)) &&
               !memcmp(again.column, matrix->column, again.edges * sizeof(uint32_t)),
           "what was written reads back as another matrix");
    basin_matrix_free(&again);
    basin_value_free(settings);
    basin_file_free(file);
}

static void expect_round_trip(const basin_matrix *matrix, size_t choice) {
    basin_buffer out = {0};
    bool marks_punctured;
    basin_status status = BASIN_OK;
    if (choice == 0)
        basin_alist_write(matrix, &out);
    else if (choice == 1)
        basin_matrix_market_write(matrix, &out);
    else if (choice == 2)
        status = basin_npy_write(matrix, &out, NULL);
    else
        status = basin_qc_write(matrix, &out, &marks_punctured, NULL);
    if (status == BASIN_OK)
        expect_same(matrix, &out);
    basin_buffer_free(&out);
}

static void expect_codewords(const basin_matrix *matrix) {
    basin_encoder encoder = {0};
    basin_error error = {0};
    insist(!basin_encoder_build(matrix, &encoder, &error), error.message);
    basin_slice *bits = basin_allocate(matrix->columns + 2 * encoder.gap, sizeof *bits);
    insist(bits, "out of memory");
    for (size_t column = 0; column < matrix->columns; column++)
        bits[column] = encoder.is_parity[column] ? 0 : (basin_slice)(column * 40503 + 1);
    basin_encoder_complete(&encoder, matrix, bits, bits + matrix->columns);
    for (size_t row = 0; row < matrix->rows; row++)
        insist(!basin_row_parity(matrix, row, bits), "an encoded word fails a check");
    free(bits);
    basin_encoder_free(&encoder);
}

/* A QC file of a few bytes may rightly ask for millions of ones, which only costs time. */
static bool may_lift_far(const basin_file *file) {
    basin_scanner text = basin_numbers_start(file);
    int64_t lifting;
    if (basin_scanner_words_on_line(&text) != 3)
        return false;
    basin_scanner_take(&text);
    basin_scanner_take(&text);
    return basin_word_integer(basin_scanner_take(&text), &lifting, NULL) == BASIN_OK &&
           lifting > LARGEST_LIFTING_TRIED && lifting <= BASIN_MAX_NODES;
}

static bool apply_remedy(basin_value *settings, const char *message) {
    for (const setting *next = remedies; next < remedies + BASIN_COUNT(remedies); next++)
        if (strstr(message, next->key) && !basin_value_get(settings, next->key)) {
            put_setting(settings, next->key,
                        next->text ? basin_value_text(next->text)
                                   : basin_value_integer(next->integer));
            return true;
        }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    basin_file *file = adopt_bytes(data, size, false);
    basin_value *settings = settings_with_file("code.matrix", file);
    if (size % 32 < BASIN_COUNT(formats))
        put_setting(settings, "code.format", basin_value_text(formats[size % 32]));
    for (bool goes_on = !basin_file_is_text(file) || !may_lift_far(file); goes_on;) {
        basin_matrix matrix = {0};
        basin_error error = {0};
        bool is_read = load(settings, &matrix, &error) == BASIN_OK;
        bool is_small =
            matrix.rows <= LARGEST_SIDE_EXERCISED && matrix.columns <= LARGEST_SIDE_EXERCISED;
        if (is_read && is_small) {
            expect_round_trip(&matrix, size % 4);
            expect_codewords(&matrix);
        }
        goes_on = (!is_read || is_small) && apply_remedy(settings, error.message);
        basin_matrix_free(&matrix);
    }
    basin_value_free(settings);
    basin_file_free(file);
    return 0;
}
