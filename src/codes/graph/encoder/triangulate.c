/* Greedy triangulation: the column with the fewest rows left takes one, and the gap the others. */
#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/encoder/triangular_form.h"

typedef struct list_link {
    uint32_t next, previous;
} list_link;

typedef struct peeling {
    const basin_matrix *matrix;
    size_t first_column, largest_weight;
    uint32_t *weight; /* of each column, in the rows left */
    bool *row_is_removed;
    list_link *links; /* a circular list of columns for each weight; heads follow the columns */
    size_t lightest;  /* no list from 1 to below this holds a column */
} peeling;

static void link_column(peeling *peel, uint32_t column) {
    uint32_t weight = peel->weight[column], head = (uint32_t)peel->matrix->columns + weight;
    list_link *links = peel->links;
    links[column] = (list_link){links[head].next, head};
    links[links[head].next].previous = column;
    links[head].next = column;
    if (weight > 0 && weight < peel->lightest)
        peel->lightest = weight;
}

static void unlink_column(peeling *peel, uint32_t column) {
    list_link link = peel->links[column];
    peel->links[link.previous].next = link.next;
    peel->links[link.next].previous = link.previous;
}

static uint32_t lightest_column(peeling *peel) {
    for (; peel->lightest <= peel->largest_weight; peel->lightest++) {
        size_t head = peel->matrix->columns + peel->lightest;
        if (peel->links[head].next != head)
            return peel->links[head].next;
    }
    return BASIN_NO_COLUMN;
}

static void remove_row(peeling *peel, uint32_t row) {
    const basin_matrix *matrix = peel->matrix;
    peel->row_is_removed[row] = true;
    for (uint32_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++) {
        uint32_t column = matrix->column[edge];
        if (column < peel->first_column || matrix->shortened[column])
            continue;
        unlink_column(peel, column);
        peel->weight[column]--;
        link_column(peel, column);
    }
}

static void add_pivot(const basin_matrix *matrix, uint32_t row, uint32_t column,
                      basin_encoder *encoder) {
    basin_pivot *pivot = &encoder->pivots[encoder->pivot_count++];
    uint32_t term = pivot->first_term;
    for (uint32_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
        if (matrix->column[edge] != column)
            encoder->terms[term++] = matrix->column[edge];
    pivot->column = column;
    pivot[1].first_term = term;
}

static void take_column(peeling *peel, uint32_t column, basin_encoder *encoder) {
    const uint32_t *start = peel->matrix->column_start + column;
    for (uint32_t slot = start[0]; slot < start[1]; slot++) {
        uint32_t row = peel->matrix->row[slot];
        if (peel->row_is_removed[row])
            continue;
        if (encoder->is_parity[column])
            encoder->gap_rows[encoder->gap++] = row;
        else
            add_pivot(peel->matrix, row, column, encoder);
        encoder->is_parity[column] = true;
        remove_row(peel, row);
    }
}

static void peel_all(peeling *peel, basin_encoder *encoder) {
    const basin_matrix *matrix = peel->matrix;
    for (size_t weight = 0; weight <= peel->largest_weight; weight++) {
        uint32_t head = (uint32_t)(matrix->columns + weight);
        peel->links[head] = (list_link){head, head};
    }
    for (size_t column = peel->first_column; column < matrix->columns; column++) {
        if (matrix->shortened[column])
            continue;
        peel->weight[column] = (uint32_t)basin_column_weight(matrix, column);
        link_column(peel, (uint32_t)column);
    }
    for (uint32_t column; (column = lightest_column(peel)) != BASIN_NO_COLUMN;)
        take_column(peel, column, encoder);
    for (uint32_t row = 0; row < matrix->rows; row++)
        if (!peel->row_is_removed[row] && basin_row_weight(matrix, row) > 0)
            encoder->gap_rows[encoder->gap++] = row;
    encoder->rank = encoder->pivot_count;
}

basin_status basin_triangulate(const basin_matrix *matrix, size_t first_column,
                               basin_encoder *encoder, basin_error *error) {
    size_t largest = basin_largest_weight(matrix->column_start, matrix->columns);
    peeling peel = {.matrix = matrix,
                    .first_column = first_column,
                    .largest_weight = largest,
                    .weight = basin_allocate(matrix->columns, sizeof(uint32_t)),
                    .row_is_removed = basin_allocate(matrix->rows, sizeof(bool)),
                    .links = basin_allocate(matrix->columns + largest + 1, sizeof(list_link)),
                    .lightest = 1};
    encoder->pivots = basin_allocate(matrix->rows + 1, sizeof *encoder->pivots);
    encoder->terms = basin_allocate(matrix->edges, sizeof *encoder->terms);
    encoder->gap_rows = basin_allocate(matrix->rows, sizeof *encoder->gap_rows);
    encoder->is_parity = basin_allocate(matrix->columns, sizeof *encoder->is_parity);
    bool allocated = peel.weight && peel.row_is_removed && peel.links && encoder->pivots &&
                     encoder->terms && encoder->gap_rows && encoder->is_parity;
    if (allocated)
        peel_all(&peel, encoder);
    free(peel.weight);
    free(peel.row_is_removed);
    free(peel.links);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}
