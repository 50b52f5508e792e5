#include "cli/print_view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "archive/format.h"
#include "base/memory.h"

typedef enum source_kind {
    POINT_NUMBER,
    SWEPT_VALUE,
    CHANNEL_VALUE,
    OWN_CELL
} source_kind;

typedef struct basin_view_source {
    source_kind kind;
    size_t index;
} source;

static basin_status fetch(basin_sheet *sheet, uint64_t row, const basin_cell **cells,
                          basin_error *error) {
    basin_view *view = (basin_view *)sheet;
    const basin_cell *own, *system;
    BASIN_TRY(basin_cursor_row(view->rows, row, &own, error));
    if (!view->systems) {
        *cells = own;
        return BASIN_OK;
    }
    bool numbered = view->point_column < view->layout->column_count;
    uint64_t number = numbered ? (uint64_t)own[view->point_column].integer : row;
    if (number >= view->archive->points.count)
        return BASIN_REFUSE(error, "%s is damaged: table %s names a point that it lacks",
                            view->archive->path, view->layout->name);
    const basin_cell *point = basin_rows_at(&view->archive->points, number);
    view->system = point[BASIN_POINT_SYSTEM].integer;
    BASIN_TRY(basin_cursor_row(view->systems, (uint64_t)view->system, &system, error));
    for (size_t i = 0; i < sheet->column_count; i++) {
        source from = view->sources[i];
        view->cells[i] = from.kind == OWN_CELL        ? own[from.index]
                         : from.kind == SWEPT_VALUE   ? system[from.index]
                         : from.kind == CHANNEL_VALUE ? point[BASIN_POINT_VALUE]
                                                      : (basin_cell){(int64_t)number};
    }
    *cells = view->cells;
    return BASIN_OK;
}

static void add_column(basin_view *view, basin_column column, source_kind kind, size_t index) {
    view->columns[view->sheet.column_count] = column;
    view->sources[view->sheet.column_count++] = (source){kind, index};
}

static bool has_channel_values(const basin_archive *archive) {
    for (size_t i = 0; i < archive->points.count; i++)
        if (!isnan(basin_rows_at(&archive->points, i)[BASIN_POINT_VALUE].real))
            return true;
    return false;
}

static void choose_columns(basin_view *view, const basin_table_layout *systems,
                           basin_format format) {
    const basin_table_layout *layout = view->layout;
    const char *unit = view->archive->channel_unit;
    add_column(view, basin_lead_columns[0], POINT_NUMBER, 0);
    for (size_t i = 0; i < systems->column_count; i++)
        if (strcmp(systems->columns[i].name, "code_index") != 0)
            add_column(view, systems->columns[i], SWEPT_VALUE, i);
    view->swept_count = view->sheet.column_count - 1;
    view->sheet.exact_columns = view->sheet.column_count;

    size_t channel = basin_layout_find(layout, "channel");
    if (channel == layout->column_count)
        channel = basin_layout_find(layout, unit);
    if (channel < layout->column_count) {
        basin_column renamed = layout->columns[channel];
        renamed.name = unit;
        add_column(view, renamed, OWN_CELL, channel);
    } else if (!basin_format_is_for_people(format) || has_channel_values(view->archive)) {
        add_column(view, (basin_column){unit, BASIN_CELL_REAL}, CHANNEL_VALUE, 0);
        view->sheet.exact_columns++;
    }
    view->first_own = view->sheet.column_count;

    bool is_points = view->point_column == layout->column_count;
    for (size_t i = is_points ? BASIN_POINT_VALUE + 1 : 0; i < layout->column_count; i++)
        if (i != view->point_column && i != channel)
            add_column(view, layout->columns[i], OWN_CELL, i);
}

basin_status basin_view_open(basin_archive *archive, size_t table, basin_format format,
                             basin_view *view, basin_error *error) {
    const basin_table_layout *layout = archive->tables[table];
    *view = (basin_view){.sheet = {layout->columns, layout->column_count, .fetch = fetch},
                         .archive = archive,
                         .layout = layout,
                         .point_column = basin_layout_find(layout, "point")};
    BASIN_TRY(basin_cursor_open(archive, table, &view->rows, error));
    view->sheet.row_count = basin_cursor_count(view->rows);
    if (view->point_column == layout->column_count && strcmp(layout->name, "points") != 0) {
        view->sheet.exact_columns = layout->column_count;
        return BASIN_OK;
    }
    size_t systems;
    BASIN_TRY(basin_archive_find_table(archive, "systems", &systems, error));
    BASIN_TRY(basin_cursor_open(archive, systems, &view->systems, error));
    size_t most = 2 + archive->tables[systems]->column_count + layout->column_count;
    view->sheet.columns = view->columns = basin_allocate(most, sizeof *view->columns);
    view->sources = basin_allocate(most, sizeof *view->sources);
    view->cells = basin_allocate(most, sizeof *view->cells);
    if (!view->columns || !view->sources || !view->cells)
        return BASIN_NO_MEMORY(error);
    view->sheet.column_count = 0;
    choose_columns(view, archive->tables[systems], format);
    return BASIN_OK;
}

void basin_view_close(basin_view *view) {
    basin_cursor_close(view->rows);
    basin_cursor_close(view->systems);
    free(view->columns);
    free(view->sources);
    free(view->cells);
}
