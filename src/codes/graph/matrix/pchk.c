/*
 * Neal's .pchk, in little-endian integers of 32 bits: 0x5080, rows and columns; each row as minus
 * its number and then its columns, both counted from 1; and 0.
 */
#include "codes/graph/matrix/formats.h"

#define SIGNATURE 0x5080
#define HEADER_WORDS 3

bool basin_is_pchk(const basin_file *file) {
    return file->length >= sizeof(int32_t) && basin_unsigned_at(file->text, 4) == SIGNATURE;
}

static basin_status read_ones(const basin_file *file, basin_array *table, basin_error *error) {
    const basin_numbers words = {file->text, file->length / 4, 'i', 4};
    if (file->length % 4 || words.count <= HEADER_WORDS ||
        basin_number_at(&words, words.count - 1) != 0)
        return BASIN_REFUSE(error, "this .pchk file ends too early");
    BASIN_TRY(
        basin_array_shape(table, basin_number_at(&words, 1), basin_number_at(&words, 2), error));
    double row = 0;
    for (size_t i = HEADER_WORDS; i + 1 < words.count; i++) {
        double word = basin_number_at(&words, i);
        if (word < 0)
            row = -word;
        else
            BASIN_TRY(basin_array_put(table, row - 1, word - 1, 1, error));
    }
    return BASIN_OK;
}

basin_status basin_pchk_read(basin_matrix_input *input, basin_matrix *matrix, basin_error *error) {
    basin_status status = read_ones(input->file, &input->table, error);
    if (status)
        basin_error_prefix(error, "%s", input->file->name);
    return status ? status : basin_bits_read(input, matrix, error);
}
