#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/graph/matrix/formats.h"

/* The columns, or the rows, as the file gives them. */
typedef struct side {
    const char *name, *weight_name, *index_name;
    int64_t count, largest_weight;
    size_t weights_line;
    uint32_t *start;    /* [count + 1] */
    uint32_t *entries;  /* indices into the other side, from 0 */
    size_t *line;       /* where each list begins */
    uint32_t *named_by; /* the last list of the other side that held each index, from 1 */
} side;

typedef struct reader {
    basin_scanner scanner;
    bool lists_end_lines; /* not so in a file that is one run of numbers */
    side columns, rows;
} reader;

static basin_status read_sizes(reader *in, basin_error *error) {
    basin_scanner *scanner = &in->scanner;
    in->lists_end_lines = basin_scanner_words_on_line(scanner) == 2;
    BASIN_TRY(basin_scanner_read(scanner, "the number of columns of an alist", 1, BASIN_MAX_NODES,
                                 &in->columns.count, error));
    BASIN_TRY(basin_scanner_read(scanner, "the number of rows of an alist", 1, BASIN_MAX_NODES,
                                 &in->rows.count, error));
    BASIN_TRY(basin_scanner_read(scanner, "the largest column weight", 1, BASIN_MAX_NODES,
                                 &in->columns.largest_weight, error));
    return basin_scanner_read(scanner, "the largest row weight", 1, BASIN_MAX_NODES,
                              &in->rows.largest_weight, error);
}

static basin_status read_weights(reader *in, side *nodes, const side *other, basin_error *error) {
    basin_scanner *scanner = &in->scanner;
    if (nodes->count > scanner->end - scanner->next)
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "the file ends too early for the weights of %d %ss",
                                 (int)nodes->count, nodes->name);
    nodes->start = basin_allocate((size_t)nodes->count + 1, sizeof *nodes->start);
    if (!nodes->start)
        return BASIN_NO_MEMORY(error);
    nodes->weights_line = scanner->line;
    int64_t most = nodes->largest_weight < other->count ? nodes->largest_weight : other->count;
    for (int64_t node = 0; node < nodes->count; node++) {
        int64_t weight;
        BASIN_TRY(basin_scanner_read(scanner, nodes->weight_name, 0, most, &weight, error));
        nodes->start[node + 1] = nodes->start[node] + (uint32_t)weight;
        if (nodes->start[node + 1] > BASIN_MAX_EDGES)
            return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                     "the matrix has more than %d ones, which is the limit",
                                     BASIN_MAX_EDGES);
    }
    if (in->lists_end_lines && basin_scanner_line_continues(scanner))
        return BASIN_REFUSE_LINE(scanner, nodes->weights_line, error,
                                 "expected exactly %d %s weights", (int)nodes->count, nodes->name);
    return BASIN_OK;
}

static void skip_padding(basin_scanner *scanner) {
    int64_t number;
    for (basin_scanner ahead = *scanner; *ahead.next == '0'; *scanner = ahead)
        if (basin_word_integer(basin_scanner_take(&ahead), &number, NULL) != BASIN_OK || number)
            return;
}

static basin_status read_list(reader *in, side *nodes, side *other, uint32_t node,
                              basin_error *error) {
    basin_scanner *scanner = &in->scanner;
    uint32_t first = nodes->start[node], end = nodes->start[node + 1];
    nodes->line[node] = scanner->line;
    for (uint32_t slot = first; slot < end; slot++) {
        int64_t index;
        BASIN_TRY(basin_scanner_read(scanner, other->index_name, 1, other->count, &index, error));
        if (other->named_by[index - 1] == node + 1)
            return BASIN_REFUSE_LINE(scanner, nodes->line[node], error, "%s %u lists %s %d twice",
                                     nodes->name, node + 1, other->name, (int)index);
        other->named_by[index - 1] = node + 1;
        nodes->entries[slot] = (uint32_t)index - 1;
    }
    skip_padding(scanner);
    if (in->lists_end_lines && basin_scanner_line_continues(scanner))
        return BASIN_REFUSE_LINE(scanner, nodes->line[node], error,
                                 "%s %u should list %u %ss, counted from 1, as line %zu says",
                                 nodes->name, node + 1, end - first, other->name,
                                 nodes->weights_line);
    return BASIN_OK;
}

static basin_status read_lists(reader *in, side *nodes, side *other, basin_error *error) {
    if (nodes->start[nodes->count] > in->scanner.file->length)
        return BASIN_REFUSE_LINE(&in->scanner, nodes->weights_line, error,
                                 "the file ends too early for the %u ones of these weights",
                                 nodes->start[nodes->count]);
    nodes->entries = basin_allocate(nodes->start[nodes->count], sizeof *nodes->entries);
    nodes->line = basin_allocate((size_t)nodes->count, sizeof *nodes->line);
    other->named_by = basin_allocate((size_t)other->count, sizeof *other->named_by);
    if (!nodes->entries || !nodes->line || !other->named_by)
        return BASIN_NO_MEMORY(error);
    if (nodes->start[1] == 0) /* padding in place of an empty first list */
        skip_padding(&in->scanner);
    for (uint32_t node = 0; node < nodes->count; node++)
        BASIN_TRY(read_list(in, nodes, other, node, error));
    return BASIN_OK;
}

/* Both sides have equally many ones and no repeats, so it is enough to look one way. */
static basin_status compare_sides(reader *in, const basin_matrix *by_rows, basin_error *error) {
    const side *columns = &in->columns;
    uint32_t *holds = in->rows.named_by;
    memset(holds, 0, by_rows->rows * sizeof *holds);
    for (uint32_t column = 0; column < by_rows->columns; column++) {
        const uint32_t *start = by_rows->column_start + column;
        for (uint32_t slot = start[0]; slot < start[1]; slot++)
            holds[by_rows->row[slot]] = column + 1;
        for (uint32_t slot = columns->start[column]; slot < columns->start[column + 1]; slot++) {
            uint32_t row = columns->entries[slot];
            if (holds[row] != column + 1)
                return BASIN_REFUSE_LINE(&in->scanner, columns->line[column], error,
                                         "the lists disagree: column %u has row %u, but that row, "
                                         "on line %zu, lacks the column",
                                         column + 1, row + 1, in->rows.line[row]);
        }
    }
    return BASIN_OK;
}

/* The lists of `nodes` become the rows. */
static basin_status take_side(const side *nodes, const side *other, basin_matrix *matrix,
                              basin_error *error) {
    BASIN_TRY(basin_matrix_allocate((size_t)nodes->count, (size_t)other->count,
                                    nodes->start[nodes->count], matrix, error));
    memcpy(matrix->row_start, nodes->start, (matrix->rows + 1) * sizeof *nodes->start);
    memcpy(matrix->column, nodes->entries, matrix->edges * sizeof *nodes->entries);
    basin_matrix_finish(matrix);
    return BASIN_OK;
}

/* Some programs leave out the lists of the rows. Their weights still check those of the columns. */
static basin_status take_columns(reader *in, basin_matrix *matrix, basin_error *error) {
    BASIN_TRY(take_side(&in->columns, &in->rows, matrix, error));
    BASIN_TRY(basin_matrix_transpose(matrix, error));
    for (size_t row = 0; row < matrix->rows; row++)
        if (matrix->row_start[row + 1] != in->rows.start[row + 1])
            return BASIN_REFUSE_LINE(&in->scanner, in->rows.weights_line, error,
                                     "the weight of row %zu disagrees with the columns, of which "
                                     "%zu list it",
                                     row + 1, basin_row_weight(matrix, row));
    return BASIN_OK;
}

static basin_status read_matrix(reader *in, basin_matrix *matrix, basin_error *error) {
    side *columns = &in->columns, *rows = &in->rows;
    BASIN_TRY(read_sizes(in, error));
    BASIN_TRY(read_weights(in, columns, rows, error));
    BASIN_TRY(read_weights(in, rows, columns, error));
    uint32_t edges = rows->start[rows->count];
    if (edges == 0)
        return BASIN_REFUSE_LINE(&in->scanner, rows->weights_line, error,
                                 "every row weight is 0, so the matrix has no ones");
    if (columns->start[columns->count] != edges)
        return BASIN_REFUSE_LINE(&in->scanner, rows->weights_line, error,
                                 "the weights disagree: %u ones in the rows, %u in the columns",
                                 edges, columns->start[columns->count]);
    BASIN_TRY(read_lists(in, columns, rows, error));
    if (in->lists_end_lines && basin_scanner_done(&in->scanner))
        return take_columns(in, matrix, error);
    BASIN_TRY(read_lists(in, rows, columns, error));
    if (!basin_scanner_done(&in->scanner))
        return BASIN_REFUSE_LINE(&in->scanner, in->scanner.line, error,
                                 "expected the end of the file after row %d", (int)rows->count);
    BASIN_TRY(take_side(rows, columns, matrix, error));
    return compare_sides(in, matrix, error);
}

static void free_side(side *nodes) {
    free(nodes->start);
    free(nodes->entries);
    free(nodes->line);
    free(nodes->named_by);
}

basin_status basin_alist_read(basin_matrix_input *input, basin_matrix *matrix, basin_error *error) {
    reader in = {.scanner = input->text,
                 .columns = {"column", "a column weight", "a column index"},
                 .rows = {"row", "a row weight", "a row index"}};
    basin_status status = read_matrix(&in, matrix, error);
    free_side(&in.columns);
    free_side(&in.rows);
    return status;
}
