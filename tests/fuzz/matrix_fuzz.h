/*
 * Any bytes are either refused with a message, or give a matrix that reads back from its own alist
 * and whose encoder satisfies it.
 */
#ifndef BASIN_TESTS_FUZZ_MATRIX_FUZZ_H
#define BASIN_TESTS_FUZZ_MATRIX_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_file.h"
#include "codes/graph/encoder/encoder.h"
#include "codes/graph/matrix/matrix_file.h"

#define LARGEST_SIDE_EXERCISED 500

typedef basin_status matrix_reader(const basin_file *file, basin_matrix *matrix,
                                   basin_error *error);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void insist(bool condition, const char *why) {
    if (condition)
        return;
    fprintf(stderr, "%s\n", why);
    abort();
}

static void expect_round_trip(const basin_matrix *matrix) {
    basin_buffer text = {0};
    basin_matrix again = {0};
    basin_error error = {0};
    basin_alist_write(matrix, &text);
    insist(!basin_alist_read(&(basin_file){"again", text.data, text.length}, &again, &error),
           error.message);
    insist(again.rows == matrix->rows && again.edges == matrix->edges &&
               !memcmp(again.row_start, matrix->row_start, (again.rows + 1) * sizeof(uint32_t)) &&
               !memcmp(again.column, matrix->column, again.edges * sizeof(uint32_t)),
           "the alist reads back as another matrix");
    basin_matrix_free(&again);
    basin_buffer_free(&text);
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

static int fuzz_reader(matrix_reader *read, const uint8_t *data, size_t size) {
    basin_file *file = basin_file_create("matrix", (const char *)data, size);
    basin_matrix matrix = {0};
    basin_error error = {0};
    insist(file, "out of memory");
    basin_status status = read(file, &matrix, &error);
    if (status != BASIN_OK) {
        insist(status == BASIN_BAD_INPUT && !strncmp(error.message, "matrix:", 7), error.message);
    } else if (matrix.rows <= LARGEST_SIDE_EXERCISED && matrix.columns <= LARGEST_SIDE_EXERCISED) {
        expect_round_trip(&matrix);
        expect_codewords(&matrix);
    }
    basin_matrix_free(&matrix);
    basin_file_free(file);
    return 0;
}

#endif
