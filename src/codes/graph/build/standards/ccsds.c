/* CCSDS: the AR4JA and C2 codes of telemetry (131.0-B), and those of telecommand (231.1-O-1). */
#include <stdio.h>
#include <string.h>

#include "codes/graph/build/standards/choice.h"
#include "codes/graph/build/standards/definers.h"
#include "codes/graph/build/standards/tables.h"
#include "codes/graph/matrix/circulant.h"

#define AR4JA_ROWS 3
#define AR4JA_MOST_MESSAGE_COLUMNS 8
#define AR4JA_LEAST_BLOCK 128

#define C2_LIFTING ((size_t)511)
#define C2_MESSAGE_COLUMNS 14
#define C2_SHORTENED 18
#define C2_SENT 8160

/*
 * Row i of a permutation of size M has its one in column L ((theta + j) mod 4) + (phi + i) mod L,
 * with L = M / 4 and j = floor(i / L). So it is four circulants of size L.
 */
static void add_permutation(basin_ccsds_term term, size_t size_index, basin_shift_list *shifts) {
    static const basin_ar4ja_permutation identity = {0};
    const basin_ar4ja_permutation *permutation =
        term.value ? &basin_ar4ja_permutations[term.value - 1] : &identity;
    for (uint32_t j = 0; j < 4; j++)
        shifts->circulants[shifts->count++] =
            (basin_circulant){4u * term.row + j, 4u * term.column + (permutation->theta + j) % 4,
                              permutation->phi[size_index][j] % (uint32_t)shifts->lifting};
}

/* The lower rates keep the last block columns of rate 4/5. The very last one is not sent. */
basin_status basin_define_ar4ja(const basin_value *settings, basin_graph_definition *definition,
                                basin_error *error) {
    size_t length, rate;
    BASIN_TRY(
        basin_choose_standard_code(settings, "code.k", "AR4JA", "1024|4096|16384", &length, error));
    BASIN_TRY(
        basin_choose_standard_code(settings, "code.rate", "AR4JA", "1/2|2/3|4/5", &rate, error));
    size_t message_columns = (size_t)2 << rate, size_index = 2 * length + 2 - rate;
    size_t size = (size_t)AR4JA_LEAST_BLOCK << size_index;
    size_t dropped = AR4JA_MOST_MESSAGE_COLUMNS - message_columns;

    basin_circulant circulants[4 * BASIN_AR4JA_TERMS];
    basin_shift_list shifts = {(size_t)4 * AR4JA_ROWS, 4 * (message_columns + AR4JA_ROWS), size / 4,
                               circulants};
    for (size_t i = 0; i < BASIN_AR4JA_TERMS; i++) {
        basin_ccsds_term term = basin_ar4ja_terms[i];
        if (term.column < dropped)
            continue;
        term.column = (uint16_t)(term.column - dropped);
        add_permutation(term, size_index, &shifts);
    }
    basin_matrix *matrix = &definition->matrix;
    BASIN_TRY(basin_matrix_lift(&shifts, matrix, error));
    memset(matrix->punctured + matrix->columns - size, true, size * sizeof(bool));
    definition->protograph_lifting = size;
    snprintf(definition->standard, sizeof definition->standard, "CCSDS AR4JA, M = %zu", size);
    return BASIN_OK;
}

static basin_status lift_terms(const basin_ccsds_term *terms, basin_shift_list shifts,
                               basin_matrix *matrix, basin_error *error) {
    basin_circulant circulants[BASIN_C2_TERMS];
    for (size_t i = 0; i < shifts.count; i++)
        circulants[i] = (basin_circulant){terms[i].row, terms[i].column, terms[i].value};
    shifts.circulants = circulants;
    return basin_matrix_lift(&shifts, matrix, error);
}

/*
 * H has rank 1020, and lets all ones be added to either parity block. The standard's generator is
 * quasi-cyclic and a block has an odd length, so its choice is one further check for each of them:
 * that block and certain message blocks have an even weight together.
 */
static basin_status add_generator_checks(const basin_matrix *matrix, basin_matrix *subcode,
                                         basin_error *error) {
    size_t edges = matrix->edges, rows = matrix->rows;
    for (size_t check = 0; check < 2; check++)
        edges += (size_t)__builtin_popcount(basin_c2_generator_checks[check]) * C2_LIFTING;
    BASIN_TRY(basin_matrix_allocate(rows + 2, matrix->columns, edges, subcode, error));
    memcpy(subcode->row_start, matrix->row_start, (rows + 1) * sizeof *matrix->row_start);
    memcpy(subcode->column, matrix->column, matrix->edges * sizeof *matrix->column);
    uint32_t edge = (uint32_t)matrix->edges;
    for (size_t check = 0; check < 2; check++) {
        for (uint32_t column = 0; column < matrix->columns; column++)
            if (basin_c2_generator_checks[check] >> column / C2_LIFTING & 1)
                subcode->column[edge++] = column;
        subcode->row_start[rows + check + 1] = edge;
    }
    basin_matrix_index(subcode);
    return BASIN_OK;
}

/* The (8160, 7136) code leaves out 18 leading zeros, and sends two zeros after the parity bits. */
basin_status basin_define_c2(const basin_value *settings, basin_graph_definition *definition,
                             basin_error *error) {
    size_t is_whole = 0;
    if (basin_value_get(settings, "code.n"))
        BASIN_TRY(
            basin_choose_standard_code(settings, "code.n", "C2", "8160|8176", &is_whole, error));
    basin_matrix *matrix = &definition->matrix;
    basin_shift_list shape = {2, C2_MESSAGE_COLUMNS + 2, C2_LIFTING, .count = BASIN_C2_TERMS};
    BASIN_TRY(lift_terms(basin_c2_terms, shape, matrix, error));
    BASIN_TRY(add_generator_checks(matrix, &definition->subcode, error));
    snprintf(definition->standard, sizeof definition->standard, "CCSDS C2, Z = %zu", C2_LIFTING);
    if (is_whole)
        return BASIN_OK;
    memset(matrix->shortened, true, C2_SHORTENED * sizeof(bool));
    BASIN_TRY(basin_allocate_sent(definition, C2_SENT, error));
    for (size_t i = 0; i < C2_SENT; i++) /* the last two wrap round to shortened columns */
        definition->sent[i] = (uint32_t)((C2_SHORTENED + i) % matrix->columns);
    return BASIN_OK;
}

basin_status basin_define_telecommand(const basin_value *settings,
                                      basin_graph_definition *definition, basin_error *error) {
    size_t length;
    BASIN_TRY(basin_choose_standard_code(settings, "code.n", "CCSDS telecommand", "128|256|512",
                                         &length, error));
    basin_shift_list shape = {4, 8, (size_t)16 << length, .count = BASIN_TELECOMMAND_TERMS};
    snprintf(definition->standard, sizeof definition->standard, "CCSDS telecommand, Z = %zu",
             shape.lifting);
    return lift_terms(basin_telecommand_terms[length], shape, &definition->matrix, error);
}
