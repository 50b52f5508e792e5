#include "codes/graph/build/definition.h"

#include <stdlib.h>

#include "base/memory.h"

void basin_graph_definition_free(basin_graph_definition *definition) {
    basin_matrix_free(&definition->matrix);
    basin_matrix_free(&definition->subcode);
    free(definition->sent);
}

basin_status basin_allocate_sent(basin_graph_definition *definition, size_t count,
                                 basin_error *error) {
    definition->sent = basin_allocate(count, sizeof *definition->sent);
    definition->sent_count = count;
    return definition->sent ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_list_sent(basin_graph_definition *definition, basin_error *error) {
    const basin_matrix *matrix = &definition->matrix;
    if (definition->sent)
        return BASIN_OK;
    BASIN_TRY(basin_allocate_sent(definition, matrix->columns, error));
    definition->sent_count = 0;
    for (uint32_t column = 0; column < matrix->columns; column++)
        if (!matrix->punctured[column] && !matrix->shortened[column])
            definition->sent[definition->sent_count++] = column;
    return BASIN_OK;
}
