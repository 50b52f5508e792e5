#include "codes/graph/build/ensemble.h"

#include "codes/graph/build/degrees.h"

double basin_ensemble_design_rate(const basin_ensemble *ensemble) {
    return 1 - basin_nodes_per_edge(ensemble->rho) / basin_nodes_per_edge(ensemble->lambda);
}

static void count_edges(const uint32_t *start, size_t count, double *fractions) {
    for (size_t node = 0; node < count; node++)
        fractions[start[node + 1] - start[node]] += start[node + 1] - start[node];
    for (int degree = 1; degree <= BASIN_MAX_DEGREE; degree++)
        fractions[degree] /= start[count];
}

static size_t base_column(const basin_matrix *matrix, size_t lifting, size_t column) {
    size_t first_parity = matrix->columns - matrix->rows;
    size_t period = matrix->interleaved_circulant ? matrix->rows / lifting : 0;
    if (!period || column < first_parity)
        return column / lifting;
    return first_parity / lifting + (column - first_parity) % period;
}

/* The last row of each block row stands for it: that of DVB-S2 lacks no edge. */
static bool count_base_edges(const basin_matrix *matrix, size_t lifting, basin_protograph *base) {
    size_t rows = matrix->rows / lifting;
    for (size_t i = 0; i < rows; i++) {
        size_t row =
            matrix->interleaved_circulant ? matrix->rows - rows + i : (i + 1) * lifting - 1;
        for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
            if (++base->edges[i][base_column(matrix, lifting, matrix->column[edge])] == 0)
                return false;
    }
    return true;
}

/* Leaves `rows` zero where the protograph would be too large. */
static void find_protograph(const basin_graph_definition *definition, size_t lifting,
                            basin_protograph *base) {
    const basin_matrix *matrix = &definition->matrix;
    if (matrix->rows / lifting > BASIN_MAX_BASE_NODES ||
        matrix->columns / lifting > BASIN_MAX_BASE_NODES ||
        !count_base_edges(matrix, lifting, base))
        return;
    base->rows = matrix->rows / lifting;
    base->columns = matrix->columns / lifting;
    for (size_t column = 0; column < matrix->columns; column++)
        base->known[base_column(matrix, lifting, column)] += matrix->shortened[column];
    for (size_t i = 0; i < definition->sent_count; i++)
        if (!matrix->shortened[definition->sent[i]])
            base->sent[base_column(matrix, lifting, definition->sent[i])]++;
    for (size_t column = 0; column < base->columns; column++) {
        if (base->sent[column] > 0)
            base->sent[column] /= (double)lifting - base->known[column];
        base->known[column] /= (double)lifting;
    }
}

static size_t lifting_of(const basin_graph_definition *definition) {
    const basin_matrix *matrix = &definition->matrix;
    if (definition->protograph_lifting)
        return definition->protograph_lifting;
    return matrix->circulant ? matrix->circulant : matrix->interleaved_circulant;
}

basin_status basin_measure_ensemble(const basin_value *settings, const char *key,
                                    const basin_graph_definition *definition,
                                    basin_ensemble *ensemble, basin_error *error) {
    const basin_matrix *matrix = &definition->matrix;
    size_t shortened = basin_shortened_columns(matrix), lifting = lifting_of(definition);
    if (basin_largest_weight(matrix->column_start, matrix->columns) > BASIN_MAX_DEGREE ||
        basin_largest_weight(matrix->row_start, matrix->rows) > BASIN_MAX_DEGREE)
        return BASIN_REFUSE_SETTING(settings, key, error, "an ensemble's degrees are at most %d",
                                    BASIN_MAX_DEGREE);
    if (lifting)
        find_protograph(definition, lifting, &ensemble->protograph);
    if (!shortened && !basin_punctured_columns(matrix) &&
        definition->sent_count == matrix->columns) {
        count_edges(matrix->column_start, matrix->columns, ensemble->lambda);
        count_edges(matrix->row_start, matrix->rows, ensemble->rho);
        ensemble->rate = basin_ensemble_design_rate(ensemble);
    } else if (ensemble->protograph.rows) {
        ensemble->rate = ((double)(matrix->columns - shortened) - (double)matrix->rows) /
                         (double)definition->sent_count;
    } else {
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "lambda and rho cannot describe punctured columns or shortened "
                                    "ones; their ensemble needs a quasi-cyclic matrix of at most "
                                    "%d by %d blocks, or code.protograph",
                                    BASIN_MAX_BASE_NODES, BASIN_MAX_BASE_NODES);
    }
    if (!(ensemble->rate >= 1e-9))
        return BASIN_REFUSE_SETTING(
            settings, key, error,
            "its ensemble has no positive rate: it needs fewer checks than bits");
    return BASIN_OK;
}
