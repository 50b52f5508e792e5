#include "codes/graph/matrix/addresses.h"

#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/matrix/formats.h"

/* The tables go column by column, so this fills the transposed matrix and then turns it. */
basin_status basin_expand_addresses(const basin_numbers *addresses, const basin_array_line *lines,
                                    size_t groups, size_t n, basin_matrix *matrix,
                                    basin_error *error) {
    size_t checks = n - groups * BASIN_DVB_GROUP, step = checks / BASIN_DVB_GROUP;
    BASIN_TRY(basin_matrix_allocate(n, checks, addresses->count * BASIN_DVB_GROUP + 2 * checks - 1,
                                    matrix, error));
    uint32_t edge = 0, *end = matrix->row_start + 1;
    for (size_t group = 0, first = 0; group < groups; first += lines[group++].length)
        for (size_t w = 0; w < BASIN_DVB_GROUP; w++) {
            for (size_t i = first; i < first + lines[group].length; i++)
                matrix->column[edge++] =
                    (uint32_t)(((size_t)basin_number_at(addresses, i) + w * step) % checks);
            *end++ = edge;
        }
    for (uint32_t check = 0; check < checks; check++) {
        matrix->column[edge++] = check;
        if (check + 1 < checks)
            matrix->column[edge++] = check + 1;
        *end++ = edge;
    }
    basin_matrix_index(matrix);
    BASIN_TRY(basin_matrix_transpose(matrix, error));
    matrix->interleaved_circulant = BASIN_DVB_GROUP;
    return BASIN_OK;
}

/* `named_by` holds for each check the last line that had its address, counted from 1. */
static basin_status check_addresses(const basin_matrix_input *input, const double *address,
                                    size_t checks, uint32_t *named_by, basin_error *error) {
    const basin_array *table = &input->table;
    for (uint32_t row = 0; row < table->rows; row++)
        for (const double *end = address + table->lines[row].length; address < end; address++) {
            if (*address < 0 || *address >= (double)checks || *address != (double)(size_t)*address)
                return BASIN_REFUSE_ROW(table, input->file, row, error,
                                        "expected an address from 0 to %zu, not %.15g; is code.n "
                                        "the length of this code?",
                                        checks - 1, *address);
            if (named_by[(size_t)*address] == row + 1)
                return BASIN_REFUSE_ROW(table, input->file, row, error,
                                        "the address %.0f is listed twice", *address);
            named_by[(size_t)*address] = row + 1;
        }
    return BASIN_OK;
}

basin_status basin_addresses_read(basin_matrix_input *input, basin_matrix *matrix,
                                  basin_error *error) {
    const basin_array *table = &input->table;
    size_t n = (size_t)basin_setting_integer(input->settings, "code.n", 0), count;
    size_t k = table->rows * BASIN_DVB_GROUP;
    if (!table->lines)
        return BASIN_REFUSE(error, "%s: expected DVB-S2 addresses as lines of text",
                            input->file->name);
    if (n <= k || n % BASIN_DVB_GROUP)
        return BASIN_REFUSE(error,
                            "%s is %s: set code.n to the length of the code, a multiple of 360 "
                            "above k = %zu, such as 16200 or 64800",
                            input->file->name,
                            n ? "read as a DVB-S2 address table"
                              : "in none of the known formats, unless it is a DVB-S2 address table",
                            k);
    double *values;
    BASIN_TRY(basin_array_values(table, &values, &count, error));
    uint32_t *named_by = basin_allocate(n - k, sizeof *named_by);
    basin_status status =
        named_by ? check_addresses(input, values, n - k, named_by, error) : BASIN_NO_MEMORY(error);
    const basin_numbers addresses = {(const char *)values, count, 'f', sizeof *values,
                                     BASIN_IS_BIG_ENDIAN};
    if (!status)
        status = basin_expand_addresses(&addresses, table->lines, table->rows, n, matrix, error);
    free(named_by);
    free(values);
    return status;
}
