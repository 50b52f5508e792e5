/* Ranges as rows and channel values as columns, a block for each system. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/print_view.h"

#define MAX_POINTS_IN_BLOCK 10
#define MAX_BINS 64
#define LABEL_SIZE 64

typedef struct histogram {
    double value, limits[MAX_BINS];
    int64_t counts[MAX_BINS], system;
    size_t bin_count;
} histogram;

typedef struct point_group {
    basin_sheet sheet;
    histogram points[MAX_POINTS_IN_BLOCK];
    size_t point_count;
    basin_cell cells[1 + MAX_POINTS_IN_BLOCK];
    char label[LABEL_SIZE];
} point_group;

bool basin_view_is_histogram(const basin_view *view) {
    const basin_column *own = view->sheet.columns + view->first_own;
    return view->systems && view->first_own == view->swept_count + 2 &&
           view->sheet.column_count == view->first_own + 2 && strcmp(own[0].name, "up_to") == 0 &&
           own[-1].type == BASIN_CELL_REAL && own[0].type == BASIN_CELL_REAL &&
           own[1].type == BASIN_CELL_INTEGER;
}

static basin_status fetch(basin_sheet *sheet, uint64_t bin, const basin_cell **cells,
                          basin_error *error) {
    (void)error;
    point_group *shown = (point_group *)sheet;
    const double *limits = shown->points[0].limits;
    if (bin == 0)
        snprintf(shown->label, LABEL_SIZE, "n <= %.15g", limits[0]);
    else if (isinf(limits[bin]))
        snprintf(shown->label, LABEL_SIZE, "%.15g < n", limits[bin - 1]);
    else
        snprintf(shown->label, LABEL_SIZE, "%.15g < n <= %.15g", limits[bin - 1], limits[bin]);
    shown->cells[0].text = shown->label;
    for (size_t i = 0; i < shown->point_count; i++)
        shown->cells[1 + i].integer = shown->points[i].counts[bin];
    *cells = shown->cells;
    return BASIN_OK;
}

/* Reads the point that begins at `*row`, and moves past it. */
static basin_status read_point(basin_view *view, uint64_t *row, histogram *point,
                               basin_error *error) {
    *point = (histogram){0};
    for (int64_t number = 0; *row < view->sheet.row_count && point->bin_count < MAX_BINS; ++*row) {
        const basin_cell *cells;
        BASIN_TRY(view->sheet.fetch(&view->sheet, *row, &cells, error));
        if (point->bin_count && cells[0].integer != number)
            break;
        number = cells[0].integer;
        point->system = view->system;
        point->value = cells[view->first_own - 1].real;
        point->limits[point->bin_count] = cells[view->first_own].real;
        point->counts[point->bin_count++] = cells[view->first_own + 1].integer;
    }
    return BASIN_OK;
}

static bool belong_together(const histogram *a, const histogram *b) {
    bool same = a->system == b->system && a->bin_count == b->bin_count;
    for (size_t i = 0; same && i < a->bin_count; i++)
        same = a->limits[i] == b->limits[i];
    return same;
}

static basin_status read_block(basin_view *view, uint64_t *row, point_group *shown,
                               basin_error *error) {
    shown->point_count = 0;
    while (*row < view->sheet.row_count && shown->point_count < MAX_POINTS_IN_BLOCK) {
        uint64_t next = *row;
        histogram *point = &shown->points[shown->point_count];
        BASIN_TRY(read_point(view, &next, point, error));
        if (shown->point_count && !belong_together(shown->points, point))
            break;
        shown->point_count++;
        *row = next;
    }
    return BASIN_OK;
}

static basin_status print_caption(basin_view *view, uint64_t row, basin_format format,
                                  basin_error *error) {
    const basin_column *columns = view->sheet.columns;
    const basin_cell *cells;
    BASIN_TRY(view->sheet.fetch(&view->sheet, row, &cells, error));
    basin_buffer caption = {0};
    basin_buffer_print(&caption, "%s at each %s", columns[view->first_own + 1].name,
                       columns[view->first_own - 1].name);
    for (size_t i = 1; i <= view->swept_count; i++) {
        basin_buffer_print(&caption, ", %s%s = ", i == 1 ? "with " : "", columns[i].name);
        if (columns[i].type == BASIN_CELL_TEXT)
            basin_buffer_print(&caption, "%s", cells[i].text);
        else if (columns[i].type == BASIN_CELL_REAL)
            basin_buffer_real(&caption, cells[i].real);
        else
            basin_buffer_print(&caption, "%" PRId64, cells[i].integer);
    }
    basin_status status = basin_buffer_check(&caption, error);
    if (!status)
        status = basin_print_line(caption.data, format, error);
    basin_buffer_free(&caption);
    return status;
}

static basin_status print_block(const basin_view *view, point_group *shown, basin_format format,
                                basin_error *error) {
    const char *unit = view->sheet.columns[view->first_own].unit;
    char names[1 + MAX_POINTS_IN_BLOCK][LABEL_SIZE];
    basin_column columns[1 + MAX_POINTS_IN_BLOCK] = {{names[0], BASIN_CELL_TEXT}};
    snprintf(names[0], LABEL_SIZE, "%s%sn", unit, *unit ? " " : "");
    for (size_t i = 1; i <= shown->point_count; i++) {
        snprintf(names[i], LABEL_SIZE, "%5.10g", shown->points[i - 1].value);
        columns[i] = (basin_column){names[i], BASIN_CELL_INTEGER};
    }
    shown->sheet = (basin_sheet){columns, 1 + shown->point_count, shown->points[0].bin_count,
                                 .has_formulas = true, .fetch = fetch};
    basin_status status = basin_sheet_print(&shown->sheet, format, error);
    shown->sheet.columns = NULL;
    return status;
}

basin_status basin_print_histogram(basin_view *view, basin_format format, basin_error *error) {
    point_group shown = {0};
    for (uint64_t row = 0; row < view->sheet.row_count;) {
        if (row || format == BASIN_FORMAT_TEXT)
            putchar('\n');
        BASIN_TRY(print_caption(view, row, format, error));
        BASIN_TRY(read_block(view, &row, &shown, error));
        BASIN_TRY(print_block(view, &shown, format, error));
    }
    return BASIN_OK;
}
