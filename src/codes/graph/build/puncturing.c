#include "codes/graph/build/puncturing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"

#define COLUMNS_FORM "columns and ranges, such as [0, 7, 24-29, {from: 40, to: 60, step: 2}]"

enum {
    FROM,
    TO,
    STEP,
    RANGE_PARTS
};
static const char *const part_names[RANGE_PARTS] = {"from", "to", "step"};

static basin_status read_column(const basin_value *raw, int64_t *column, basin_error *error) {
    return basin_read_integer(raw, 0, BASIN_MAX_NODES - 1, column, error);
}

static basin_status read_map(const basin_value *map, int64_t range[RANGE_PARTS],
                             basin_error *error) {
    range[FROM] = range[TO] = -1;
    for (size_t i = 0; i < map->count; i++) {
        size_t part;
        BASIN_TRY(basin_parse_choice(map->items[i]->name, "from|to|step", &part, error));
        BASIN_TRY(read_column(map->items[i], &range[part], error));
    }
    if (range[FROM] < 0 || range[TO] < 0 || range[STEP] == 0)
        return BASIN_REFUSE(error, "a range needs from and to, and any step must be above 0");
    return BASIN_OK;
}

/* "24-29" or "24..29"; false for any other text. */
static bool read_span(const char *text, int64_t range[RANGE_PARTS]) {
    char from[9], to[9], rest;
    if (sscanf(text, "%8[0-9] - %8[0-9] %c", from, to, &rest) != 2 &&
        sscanf(text, "%8[0-9] .. %8[0-9] %c", from, to, &rest) != 2)
        return false;
    return basin_parse_integer(from, &range[FROM], NULL) == BASIN_OK &&
           basin_parse_integer(to, &range[TO], NULL) == BASIN_OK && range[TO] < BASIN_MAX_NODES;
}

/* Of a raw or a typed item. Both ends belong to a range. */
static basin_status read_range(const basin_value *item, int64_t range[RANGE_PARTS],
                               basin_error *error) {
    range[STEP] = 1;
    if (item->kind == BASIN_VALUE_MAP) {
        BASIN_TRY(read_map(item, range, error));
    } else if (!item->text || !read_span(item->text, range)) {
        basin_error cause;
        if (read_column(item, &range[FROM], &cause) != BASIN_OK)
            return BASIN_REFUSE(error, "%s; the key takes " COLUMNS_FORM, cause.message);
        range[TO] = range[FROM];
    }
    if (range[TO] < range[FROM])
        return BASIN_REFUSE(error, "the range from %d to %d is empty", (int)range[FROM],
                            (int)range[TO]);
    return BASIN_OK;
}

static basin_status append_range(basin_value *list, const basin_value *raw, basin_error *error) {
    int64_t range[RANGE_PARTS];
    BASIN_TRY(read_range(raw, range, error));
    if (range[FROM] == range[TO])
        return basin_value_append(list, basin_value_integer(range[FROM]), error);
    BASIN_TRY(basin_value_append(list, basin_value_new(BASIN_VALUE_MAP), error));
    for (int part = FROM; part < (range[STEP] > 1 ? RANGE_PARTS : STEP); part++)
        BASIN_TRY(basin_value_put(list->items[list->count - 1], part_names[part],
                                  basin_value_integer(range[part]), error));
    return BASIN_OK;
}

static basin_status convert_columns(const basin_value *raw, basin_value **typed,
                                    basin_error *error) {
    basin_value *list = basin_value_new(BASIN_VALUE_LIST);
    bool is_list = raw->kind == BASIN_VALUE_LIST;
    basin_status status = list ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t i = 0; status == BASIN_OK && i < (is_list ? raw->count : 1); i++)
        status = append_range(list, is_list ? raw->items[i] : raw, error);
    if (status == BASIN_OK)
        *typed = list;
    else
        basin_value_free(list);
    return status;
}

const basin_key basin_puncturing_keys[] = {
    {"code.punctured", BASIN_KEY_CUSTOM, .choices = COLUMNS_FORM, .convert = convert_columns,
     .help = "Columns of the matrix or protograph, counted from 0, whose bits are not sent."},
    {"code.shortened", BASIN_KEY_CUSTOM, .choices = COLUMNS_FORM, .convert = convert_columns,
     .help = "Columns whose bits are fixed at 0, not sent, and known to the decoder."},
    {0}};

static basin_status find_last_column(const basin_value *list, size_t *last, basin_error *error) {
    *last = 0;
    for (size_t i = 0; i < list->count; i++) {
        int64_t range[RANGE_PARTS];
        BASIN_TRY(read_range(list->items[i], range, error));
        *last = (size_t)range[TO] > *last ? (size_t)range[TO] : *last;
    }
    return BASIN_OK;
}

/* A list that fits a job's protograph names its columns, each of which is a block of the matrix. */
static basin_status find_block_size(const basin_value *settings, const char *key, size_t columns,
                                    size_t *block, basin_error *error) {
    const basin_value *protograph = basin_value_get(settings, "code.protograph");
    size_t last, base_columns = protograph ? protograph->items[0]->count : 0;
    BASIN_TRY(find_last_column(basin_value_get(settings, key), &last, error));
    *block = last < base_columns ? columns / base_columns : 1;
    if (protograph && !basin_value_get(settings, "code.lifting"))
        columns = base_columns;
    if (last >= columns)
        return BASIN_REFUSE_SETTING(settings, key, error,
                                    "there is no column %zu: they are counted from 0 to %zu", last,
                                    columns - 1);
    return BASIN_OK;
}

/* A column named twice is refused, which catches a pattern of flags such as [1, 1, 1, 0]. */
static basin_status mark_columns(const basin_value *settings, const char *key, size_t columns,
                                 bool *marked, basin_error *error) {
    const basin_value *list = basin_value_get(settings, key);
    size_t block;
    if (!list)
        return BASIN_OK;
    BASIN_TRY(find_block_size(settings, key, columns, &block, error));
    for (size_t i = 0; i < list->count; i++) {
        int64_t range[RANGE_PARTS];
        BASIN_TRY(read_range(list->items[i], range, error));
        for (size_t at = (size_t)range[FROM]; at <= (size_t)range[TO]; at += (size_t)range[STEP]) {
            if (marked[at * block])
                return BASIN_REFUSE_SETTING(settings, key, error,
                                            "column %zu is named twice among those punctured and "
                                            "shortened; expected " COLUMNS_FORM,
                                            at);
            memset(marked + at * block, true, block * sizeof *marked);
        }
    }
    return BASIN_OK;
}

static basin_status remove_columns(const basin_value *settings, basin_graph_definition *definition,
                                   bool *removed, basin_error *error) {
    basin_matrix *matrix = &definition->matrix;
    BASIN_TRY(mark_columns(settings, "code.shortened", matrix->columns, removed, error));
    for (size_t column = 0; column < matrix->columns; column++) {
        matrix->shortened[column] |= removed[column];
        matrix->punctured[column] = !matrix->shortened[column];
    }
    BASIN_TRY(mark_columns(settings, "code.punctured", matrix->columns, removed, error));
    size_t kept = 0;
    for (size_t i = 0; i < definition->sent_count; i++)
        if (!removed[definition->sent[i]]) {
            matrix->punctured[definition->sent[i]] = false;
            definition->sent[kept++] = definition->sent[i];
        }
    definition->sent_count = kept;
    if (kept == 0)
        return BASIN_REFUSE_SETTING(settings,
                                    basin_value_get(settings, "code.punctured") ? "code.punctured"
                                                                                : "code.shortened",
                                    error, "no bit is left to send");
    return BASIN_OK;
}

basin_status basin_puncture_and_shorten(const basin_value *settings,
                                        basin_graph_definition *definition, basin_error *error) {
    BASIN_TRY(basin_list_sent(definition, error));
    bool *removed = basin_allocate(definition->matrix.columns, sizeof *removed);
    if (!removed)
        return BASIN_NO_MEMORY(error);
    basin_status status = remove_columns(settings, definition, removed, error);
    free(removed);
    return status;
}
