#include "codes/graph/decoder/lifted/lifting.h"

#include <stdlib.h>

#include "base/memory.h"

static size_t round_up(size_t count, size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

/* One place further round the block. */
static uint32_t next_position(const basin_lifting *lifting, uint32_t position) {
    uint32_t place = position % (uint32_t)lifting->block_stride;
    return place + 1 < lifting->size ? position + 1 : position - place;
}

static void place_bits(const basin_graph_code *code, basin_lifting *lifting) {
    const basin_matrix *matrix = &code->matrix;
    size_t size = lifting->size;
    for (size_t i = 0; i < matrix->columns; i++) {
        size_t first_parity = matrix->columns - matrix->rows, bit = i;
        if (matrix->interleaved_circulant && i >= first_parity)
            bit = first_parity + basin_row_in_blocks(matrix, i - first_parity);
        uint32_t position = (uint32_t)(i / size * lifting->block_stride + i % size);
        uint32_t column = code->layout.word_columns[bit];
        lifting->position[bit] = position;
        lifting->bit_in_blocks[i] = (uint32_t)bit;
        lifting->column_at[position] = column;
        basin_position_group *group = &lifting->groups[position / 64];
        uint64_t own = (uint64_t)1 << position % 64;
        if (own == 1)
            group->first = column;
        group->odd |= column % 2 ? own : 0;
        group->information |= column < code->base.k ? own : 0;
        group->counted |= column < basin_information_bits(&code->base) ? own : 0;
        if (group->information)
            lifting->information_groups = position / 64 + 1;
        group->is_scattered |= column < code->base.k && column != group->first + position % 64;
    }
}

/* Whether `row` has the edges of `before`, moved on by one place. */
static bool follows(const basin_matrix *matrix, const basin_lifting *lifting, size_t before,
                    size_t row) {
    const uint32_t *old = matrix->column + matrix->row_start[before];
    const uint32_t *column = matrix->column + matrix->row_start[row];
    bool alike = basin_row_weight(matrix, before) == basin_row_weight(matrix, row);
    for (size_t i = 0; alike && i < basin_row_weight(matrix, row); i++)
        alike = lifting->position[column[i]] == next_position(lifting, lifting->position[old[i]]);
    return alike;
}

/* Marks the bits of a row as those of `strip`, and says whether it had one of them already. */
static bool claim_bits(const basin_matrix *matrix, size_t row, uint32_t strip, uint32_t *owners) {
    bool shared = false;
    for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++) {
        shared |= owners[matrix->column[edge]] == strip;
        owners[matrix->column[edge]] = strip;
    }
    return shared;
}

/* Counts the checks of each strip. `owners` is zeroed, and given only for the layered schedule. */
static void cut_check_strips(const basin_matrix *matrix, basin_lifting *lifting, uint32_t *owners) {
    uint32_t strips = 0;
    for (size_t i = 0, before = 0; i < matrix->rows; i++) {
        size_t row = basin_row_in_blocks(matrix, i);
        if (i % lifting->size == 0 || !follows(matrix, lifting, before, row) ||
            (owners && claim_bits(matrix, row, strips, owners))) {
            lifting->check_strips[strips++].degree = (uint32_t)basin_row_weight(matrix, row);
            if (owners)
                claim_bits(matrix, row, strips, owners);
        }
        lifting->check_strips[strips - 1].checks++;
        before = row;
    }
}

/* No two checks of a layered strip share a bit, so at most one edge overruns each block. */
static uint32_t overrun_of(const basin_lifting *lifting, const basin_check_strip *strip,
                           uint32_t block) {
    for (size_t i = 0; i < strip->degree; i++) {
        size_t to_end = block + lifting->size - strip->positions[i];
        if (strip->blocks[i] == block && to_end < strip->checks) {
            size_t vector_end = round_up(to_end, lifting->width);
            return (uint32_t)((vector_end < strip->checks ? vector_end : strip->checks) - to_end);
        }
    }
    return 0;
}

static basin_status number_messages(const basin_matrix *matrix, basin_lifting *lifting,
                                    basin_error *error) {
    for (basin_check_strip *strip = lifting->check_strips; strip->checks; strip++) {
        strip->stride = (uint32_t)round_up(strip->checks, lifting->width);
        strip->first_message = (uint32_t)lifting->messages;
        lifting->messages += (size_t)strip->stride * strip->degree;
    }
    if (lifting->messages > UINT32_MAX)
        return BASIN_REFUSE(error, "the matrix is too irregular for decoder.layout: lifting");
    uint32_t *next = basin_allocate(lifting->messages / lifting->width, 3 * sizeof *next);
    if (!(lifting->strip_positions = next))
        return BASIN_NO_MEMORY(error);
    size_t done = 0;
    for (basin_check_strip *strip = lifting->check_strips; strip->checks; strip++) {
        strip->positions = next;
        for (uint32_t check = 0; check < strip->checks; check++) {
            size_t first = matrix->row_start[basin_row_in_blocks(matrix, done++)];
            for (uint32_t i = 0; i < strip->degree; i++)
                lifting->message[first + i] = strip->first_message + i * strip->stride + check;
            for (uint32_t i = 0; check % lifting->width == 0 && i < strip->degree; i++)
                *next++ = lifting->position[matrix->column[first + i]];
        }
        strip->blocks = next;
        for (const uint32_t *first = strip->positions; first < strip->positions + strip->degree;
             first++)
            *next++ = *first - *first % (uint32_t)lifting->block_stride;
        strip->overruns = next;
        for (size_t i = 0; i < strip->degree; i++)
            *next++ = overrun_of(lifting, strip, strip->blocks[i]);
    }
    return BASIN_OK;
}

static void cut_bit_strips(const basin_matrix *matrix, basin_lifting *lifting) {
    basin_bit_strip *strip = NULL;
    uint32_t *next = lifting->strip_messages;
    for (size_t bit = 0; bit < matrix->columns; bit++) {
        size_t position = bit / lifting->size * lifting->block_stride + bit % lifting->size;
        size_t column = lifting->column_at[position], degree = basin_column_weight(matrix, column);
        const uint32_t *edge = matrix->edge + matrix->column_start[column];
        bool continues = strip && bit % lifting->size != 0 && degree == strip->degree;
        for (size_t i = 0; continues && i < degree; i++)
            continues = lifting->message[edge[i]] == strip->messages[i] + strip->bits;
        if (!continues) {
            strip = strip ? strip + 1 : lifting->bit_strips;
            *strip = (basin_bit_strip){(uint32_t)position, 0, (uint32_t)degree, next};
            for (size_t i = 0; i < degree; i++)
                *next++ = lifting->message[edge[i]];
        }
        strip->bits++;
    }
}

/* The lists of strips have room for the worst case, of which a long code touches very little. */
basin_status basin_lifting_build(const basin_graph_code *code, size_t width, bool layered,
                                 basin_lifting *lifting, basin_error *error) {
    const basin_matrix *matrix = &code->matrix;
    lifting->size = basin_lifting_size(matrix);
    lifting->width = width;
    lifting->block_stride = round_up(lifting->size + width, 64);
    lifting->positions = matrix->columns / lifting->size * lifting->block_stride;
    lifting->position = basin_allocate(matrix->columns, sizeof(uint32_t));
    lifting->bit_in_blocks = basin_allocate(matrix->columns, sizeof(uint32_t));
    lifting->column_at = basin_allocate(lifting->positions, sizeof(uint32_t));
    lifting->message = basin_allocate(matrix->edges, sizeof(uint32_t));
    lifting->check_strips = basin_allocate(matrix->rows + 1, sizeof(basin_check_strip));
    lifting->bit_strips = basin_allocate(matrix->columns + 1, sizeof(basin_bit_strip));
    lifting->strip_messages = basin_allocate(matrix->edges, sizeof(uint32_t));
    lifting->groups = basin_allocate(lifting->positions / 64, sizeof *lifting->groups);
    uint32_t *owners = basin_allocate(matrix->columns, sizeof *owners);
    bool allocated = lifting->position && lifting->bit_in_blocks && lifting->column_at &&
                     lifting->message && lifting->check_strips && lifting->bit_strips &&
                     lifting->strip_messages && lifting->groups && owners;
    if (allocated) {
        place_bits(code, lifting);
        cut_check_strips(matrix, lifting, layered ? owners : NULL);
    }
    free(owners);
    BASIN_TRY(allocated ? number_messages(matrix, lifting, error) : BASIN_NO_MEMORY(error));
    cut_bit_strips(&code->layout.matrix, lifting);
    return BASIN_OK;
}

void basin_lifting_free(basin_lifting *lifting) {
    free(lifting->position);
    free(lifting->bit_in_blocks);
    free(lifting->column_at);
    free(lifting->message);
    free(lifting->check_strips);
    free(lifting->bit_strips);
    free(lifting->strip_positions);
    free(lifting->strip_messages);
    free(lifting->groups);
}

/* The 64 bits from a position on, round its block. */
static uint64_t bits_from(const basin_lifting *lifting, const uint64_t *bits, size_t block,
                          size_t position) {
    size_t to_end = block + lifting->size - position, shift = position % 64;
    uint64_t found = bits[position / 64] >> shift;
    if (shift && to_end > 64 - shift)
        found |= bits[position / 64 + 1] << (64 - shift);
    return to_end < 64 ? found | bits[block / 64] << to_end : found;
}

bool basin_lifting_satisfied(const basin_lifting *lifting, const uint64_t *bits) {
    size_t vectors_in_word = 64 / lifting->width;
    for (const basin_check_strip *strip = lifting->check_strips; strip->checks; strip++)
        for (size_t check = 0; check < strip->checks; check += 64) {
            const uint32_t *positions =
                strip->positions + check / 64 * vectors_in_word * strip->degree;
            uint64_t parities = 0;
            for (size_t i = 0; i < strip->degree; i++)
                parities ^= bits_from(lifting, bits, strip->blocks[i], positions[i]);
            size_t left = strip->checks - check;
            if (parities & basin_first_lanes(left < 64 ? left : 64))
                return false;
        }
    return true;
}
