#include "codes/graph/build/protograph_code.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parse.h"
#include "codes/graph/build/lifting.h"
#include "codes/graph/build/random_graph.h"

#define ROWS_FORM "rows of edge counts, such as [[1, 2, 0], [1, 1, 2]]"
#define MOST_BASE_EDGES 10000

static basin_status convert_row(const basin_value *raw, size_t columns, basin_value *row,
                                int64_t *column_degrees, basin_error *error) {
    if (raw->kind != BASIN_VALUE_LIST || raw->count != columns)
        return BASIN_REFUSE(error, "expected a list of %zu edge counts, as in the first row",
                            columns);
    int64_t degree = 0;
    for (size_t column = 0; column < columns; column++) {
        int64_t edges;
        BASIN_TRY(basin_read_integer(raw->items[column], 0, UINT8_MAX, &edges, error));
        BASIN_TRY(basin_value_append(row, basin_value_integer(edges), error));
        column_degrees[column] += edges;
        degree += edges;
    }
    return degree ? BASIN_OK : BASIN_REFUSE(error, "it has no edges");
}

static basin_status convert_rows(const basin_value *raw, basin_value *rows, basin_error *error) {
    if (raw->kind != BASIN_VALUE_LIST || !raw->count || raw->items[0]->kind != BASIN_VALUE_LIST)
        return BASIN_REFUSE(error, "expected " ROWS_FORM);
    size_t columns = raw->items[0]->count;
    if (raw->count >= columns || columns > BASIN_MAX_BASE_NODES)
        return BASIN_REFUSE(error,
                            "it has %zu rows and %zu columns; expected more columns (bits) than "
                            "rows (checks), and at most %d",
                            raw->count, columns, BASIN_MAX_BASE_NODES);
    int64_t column_degrees[BASIN_MAX_BASE_NODES] = {0}, edges = 0;
    for (size_t row = 0; row < raw->count; row++) {
        BASIN_TRY(basin_value_append(rows, basin_value_new(BASIN_VALUE_LIST), error));
        basin_status status =
            convert_row(raw->items[row], columns, rows->items[row], column_degrees, error);
        if (status != BASIN_OK) {
            basin_error_prefix(error, "row %zu, counted from 0", row);
            return status;
        }
    }
    for (size_t column = 0; column < columns; column++) {
        if (!column_degrees[column])
            return BASIN_REFUSE(error, "column %zu, counted from 0, has no edges", column);
        edges += column_degrees[column];
    }
    if (edges > MOST_BASE_EDGES)
        return BASIN_REFUSE(error, "it has %d edges; the limit is %d", (int)edges, MOST_BASE_EDGES);
    return BASIN_OK;
}

static basin_status convert_protograph(const basin_value *raw, basin_value **typed,
                                       basin_error *error) {
    basin_value *rows = basin_value_new(BASIN_VALUE_LIST);
    basin_status status = rows ? convert_rows(raw, rows, error) : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK)
        *typed = rows;
    else
        basin_value_free(rows);
    return status;
}

const basin_key basin_protograph_keys[] = {
    {"code.protograph", BASIN_KEY_CUSTOM, .choices = ROWS_FORM, .convert = convert_protograph,
     .help = "Base matrix: the number of edges between each check (row) and bit (column)."},
    {0}};

static uint32_t edges_at(const basin_value *base, size_t row, size_t column) {
    return (uint32_t)base->items[row]->items[column]->integer;
}

/* Column after column from the lowest degree up, with shifts 0, 1, ... in each block. */
static void list_circulants(const basin_value *base, basin_shift_list *shifts) {
    uint32_t degrees[BASIN_MAX_BASE_NODES] = {0};
    for (size_t column = 0; column < shifts->columns; column++)
        for (size_t row = 0; row < shifts->rows; row++)
            degrees[column] += edges_at(base, row, column);
    for (size_t done = 0; done < shifts->columns; done++) {
        uint32_t column = 0;
        for (uint32_t other = 1; other < shifts->columns; other++)
            column = degrees[other] < degrees[column] ? other : column;
        degrees[column] = UINT32_MAX;
        for (uint32_t row = 0; row < shifts->rows; row++)
            for (uint32_t shift = 0; shift < edges_at(base, row, column); shift++)
                shifts->circulants[shifts->count++] = (basin_circulant){row, column, shift};
    }
}

static basin_status lift(const basin_value *settings, bool for_girth, basin_shift_list *shifts,
                         basin_matrix *matrix, basin_error *error) {
    size_t least = 1;
    for (size_t i = 0; i < shifts->count; i++)
        least = shifts->circulants[i].shift < least ? least : shifts->circulants[i].shift + 1;
    size_t z = (size_t)basin_setting_integer(settings, "code.lifting", (int64_t)least);
    if (z < least)
        return BASIN_REFUSE_SETTING(settings, "code.lifting", error,
                                    "must be at least %zu, the protograph's largest entry", least);
    shifts->lifting = z;
    BASIN_TRY(basin_graph_check_size(settings, "code.lifting", shifts->rows * z,
                                     shifts->columns * z, shifts->count * z, error));
    if (for_girth)
        BASIN_TRY(basin_choose_shifts(
            shifts, (uint64_t)basin_setting_integer(settings, "code.seed", 1), error));
    return basin_matrix_lift(shifts, matrix, error);
}

static basin_status define(const basin_value *settings, bool for_girth,
                           basin_graph_definition *definition, basin_error *error) {
    const basin_value *base = basin_value_get(settings, "code.protograph");
    basin_shift_list shifts = {base->count, base->items[0]->count,
                               .circulants =
                                   basin_allocate(MOST_BASE_EDGES, sizeof(basin_circulant))};
    if (!shifts.circulants)
        return BASIN_NO_MEMORY(error);
    list_circulants(base, &shifts);
    basin_status status = lift(settings, for_girth, &shifts, &definition->matrix, error);
    definition->protograph_lifting = shifts.lifting;
    free(shifts.circulants);
    return status;
}

basin_status basin_define_protograph_code(const basin_value *settings,
                                          basin_graph_definition *definition, basin_error *error) {
    if (!basin_value_get(settings, "code.lifting"))
        return BASIN_REFUSE_SETTING(settings, "code.lifting", error,
                                    "a code needs the number of copies of its protograph");
    return define(settings, true, definition, error);
}

basin_status basin_define_protograph_member(const basin_value *settings,
                                            basin_graph_definition *definition,
                                            basin_error *error) {
    return define(settings, false, definition, error);
}
