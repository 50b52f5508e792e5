/* Rows of results, as studies produce them. */
#ifndef BASIN_BASE_TABLE_H
#define BASIN_BASE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef enum basin_cell_type {
    BASIN_CELL_INTEGER,
    BASIN_CELL_REAL,  /* NaN where there is no value */
    BASIN_CELL_LABEL, /* an integer that indexes `labels` */
    BASIN_CELL_TEXT   /* in summaries only */
} basin_cell_type;

typedef union basin_cell {
    int64_t integer;
    double real;
    char *text;
} basin_cell;

typedef struct basin_column {
    const char *name;
    basin_cell_type type;
    const char *unit; /* NULL for a pure number */
    const char *help;
    const char *const *labels; /* ends with NULL; only ever append, since archives hold indices */
    bool optional;             /* a real column that is left out where all of it is NaN */
} basin_column;

enum basin_table_flags {
    BASIN_TABLE_SUMMARY = 1, /* made by the study's `summarise`; else a record, made by `work` */
    BASIN_TABLE_BULK = 2,    /* a record that is streamed and never shown to `summarise` */
    BASIN_TABLE_MAIN = 4,    /* printed when no table is asked for */
    /*
     * Its rows name frames, whose numbers mean nothing without their seed. Runs of a study with
     * such a table can be pooled, and a pool makes such a summary for each seed apart.
     */
    BASIN_TABLE_OF_FRAMES = 8
};

/*
 * Readers put `point`, the swept keys and the channel value before these columns. A column named
 * "channel", or named as the job's channel unit, takes the place of that channel value.
 */
typedef struct basin_table_layout {
    const char *name;
    const char *help;
    unsigned flags;
    const basin_column *columns;
    size_t column_count;
} basin_table_layout;

/* Start from {.layout = ...}. */
typedef struct basin_rows {
    const basin_table_layout *layout;
    basin_cell *cells; /* row after row */
    size_t count, capacity;
} basin_rows;

/* Appends `count` rows, copying their text. */
basin_status basin_rows_append(basin_rows *rows, const basin_cell *cells, size_t count,
                               basin_error *error);

static inline basin_cell *basin_rows_at(const basin_rows *rows, size_t row) {
    return rows->cells + row * rows->layout->column_count;
}

/* Leaves the rows empty and usable. */
void basin_rows_free(basin_rows *rows);

#endif
