#include "archive/table_reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *copy_text(basin_h5 *file, const char *text) {
    char *copy = basin_h5_allocate(file, strlen(text) + 1, 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static void read_column(basin_h5 *file, const char *group, const char *name, basin_column *column) {
    char path[2 * BASIN_H5_PATH];
    snprintf(path, sizeof path, "%s/%s", group, name);
    basin_dataset set;
    basin_dataset_open(file, path, &set);
    column->name = copy_text(file, name);
    column->unit = basin_h5_get_text(file, path, "unit");
    column->help = basin_h5_get_text(file, path, "help");
    column->type = set.kind == H5T_STRING  ? BASIN_CELL_TEXT
                   : set.kind == H5T_FLOAT ? BASIN_CELL_REAL
                                           : BASIN_CELL_INTEGER;
    if (set.kind == H5T_INTEGER && basin_h5_has_attribute(file, path, "labels")) {
        size_t count;
        column->type = BASIN_CELL_LABEL;
        column->labels = (const char *const *)basin_h5_get_texts(file, path, "labels", &count);
    }
    basin_dataset_close(&set);
}

static unsigned read_flag(basin_h5 *file, const char *group, const char *name, unsigned flag) {
    bool set = basin_h5_has_attribute(file, group, name) && basin_h5_get_integer(file, group, name);
    return set ? flag : 0;
}

basin_table_layout *basin_layout_read(basin_h5 *file, const char *parent, const char *name) {
    char group[BASIN_H5_PATH];
    snprintf(group, sizeof group, "%s/%s", parent, name);
    basin_table_layout *layout = basin_h5_allocate(file, 1, sizeof *layout);
    if (!layout)
        return NULL;
    size_t count;
    char **names = basin_h5_get_texts(file, group, "columns", &count);
    basin_h5_expect(file, count > 0, group);
    basin_column *columns = basin_h5_allocate(file, count, sizeof *columns);
    layout->columns = columns;
    layout->column_count = columns ? count : 0;
    for (size_t i = 0; i < layout->column_count; i++)
        read_column(file, group, names[i], &columns[i]);
    free(names);
    layout->name = copy_text(file, name);
    layout->help = basin_h5_get_text(file, group, "help");
    layout->flags = read_flag(file, group, "main", BASIN_TABLE_MAIN) |
                    read_flag(file, group, "summary", BASIN_TABLE_SUMMARY);
    if (basin_h5_good(file))
        return layout;
    basin_layout_free(layout);
    return NULL;
}

void basin_layout_free(basin_table_layout *layout) {
    if (!layout)
        return;
    for (size_t i = 0; i < layout->column_count; i++) {
        free((void *)layout->columns[i].name);
        free((void *)layout->columns[i].unit);
        free((void *)layout->columns[i].help);
        free((void *)layout->columns[i].labels);
    }
    free((void *)layout->columns);
    free((void *)layout->name);
    free((void *)layout->help);
    free(layout);
}

void basin_table_reader_open(basin_h5 *file, const char *parent, const basin_table_layout *layout,
                             basin_table_reader *reader) {
    *reader = (basin_table_reader){.file = file, .layout = layout};
    reader->sets = basin_h5_allocate(file, layout->column_count, sizeof *reader->sets);
    bool counted = false;
    for (size_t i = 0; reader->sets && i < layout->column_count; i++) {
        char path[BASIN_H5_PATH];
        snprintf(path, sizeof path, "%s/%s/%s", parent, layout->name, layout->columns[i].name);
        if (!basin_h5_has(file, path)) {
            if (!layout->columns[i].optional && basin_h5_good(file))
                basin_error_set(&file->error, BASIN_BAD_INPUT,
                                "%s lacks %s, which this version of Basin needs", file->name, path);
            continue;
        }
        basin_dataset_open(file, path, &reader->sets[i]);
        basin_h5_expect(file, !counted || reader->sets[i].count == reader->row_count, path);
        reader->row_count = reader->sets[i].count;
        counted = true;
    }
}

static void read_cells(basin_dataset *set, const basin_column *column, uint64_t first, size_t count,
                       basin_cell *cells) {
    if (!set->file) {
        for (size_t row = 0; row < count; row++)
            cells[row].real = NAN;
    } else if (column->type == BASIN_CELL_TEXT) {
        for (size_t row = 0; row < count; row++)
            cells[row].text = basin_dataset_read_text(set, first + row);
    } else {
        hid_t type = column->type == BASIN_CELL_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
        basin_dataset_read(set, type, first, count, cells);
    }
    if (column->type != BASIN_CELL_LABEL || !set->file)
        return;
    uint64_t label_count = 0;
    while (column->labels[label_count])
        label_count++;
    for (size_t row = 0; row < count; row++)
        basin_h5_expect(set->file, (uint64_t)cells[row].integer < label_count, set->path);
}

void basin_table_reader_read(basin_table_reader *reader, uint64_t first, size_t count,
                             basin_rows *rows) {
    size_t width = reader->layout->column_count;
    basin_rows_free(rows);
    basin_cell *column = basin_h5_allocate(reader->file, count, sizeof *column);
    rows->cells = basin_h5_allocate(reader->file, count, width * sizeof *column);
    if (column && rows->cells) {
        rows->count = rows->capacity = count;
        for (size_t i = 0; i < width; i++) {
            read_cells(&reader->sets[i], &reader->layout->columns[i], first, count, column);
            for (size_t row = 0; row < count; row++)
                rows->cells[row * width + i] = column[row];
        }
    }
    free(column);
    if (!basin_h5_good(reader->file))
        basin_rows_free(rows);
}

void basin_table_reader_close(basin_table_reader *reader) {
    for (size_t i = 0; reader->sets && i < reader->layout->column_count; i++)
        basin_dataset_close(&reader->sets[i]);
    free(reader->sets);
    *reader = (basin_table_reader){0};
}

void basin_table_get(basin_h5 *file, const char *parent, basin_rows *rows) {
    basin_table_reader reader;
    basin_table_reader_open(file, parent, rows->layout, &reader);
    basin_table_reader_read(&reader, 0, reader.row_count, rows);
    basin_table_reader_close(&reader);
}
