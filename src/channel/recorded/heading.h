/* The line of names above the columns of a text recording. */
#ifndef BASIN_CHANNEL_RECORDED_HEADING_H
#define BASIN_CHANNEL_RECORDED_HEADING_H

#include "base/scanner.h"

typedef struct basin_heading {
    const char *text; /* past any comment mark; NULL if the file has no heading */
    size_t line, names;
    char separator; /* a space for one or more */
    bool is_comment;
} basin_heading;

/* A line before `end_line` that names all `columns`, and perhaps the `indices` before them. */
basin_heading basin_heading_find(const basin_file *file, size_t end_line, size_t columns,
                                 size_t indices);

/* Takes the next cell of a line, without blanks and quotes. After the last, `*at` is NULL. */
bool basin_cell_take(const char **at, char separator, basin_word *cell);

/* Refuses an empty cell under a name, whose place the next value would take. */
basin_status basin_heading_check_cells(const basin_file *file, size_t end_line, basin_error *error);

#endif
