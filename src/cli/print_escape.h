/* The formats of output. Users' text stays text, whatever reads them. */
#ifndef BASIN_CLI_PRINT_ESCAPE_H
#define BASIN_CLI_PRINT_ESCAPE_H

#include "base/buffer.h"

#define BASIN_FORMAT_CHOICES "text|csv|json|markdown|latex"

/* In the order of the choices. */
typedef enum basin_format {
    BASIN_FORMAT_TEXT,
    BASIN_FORMAT_CSV,
    BASIN_FORMAT_JSON,
    BASIN_FORMAT_MARKDOWN,
    BASIN_FORMAT_LATEX
} basin_format;

static inline bool basin_format_is_for_people(basin_format format) {
    return format != BASIN_FORMAT_CSV && format != BASIN_FORMAT_JSON;
}

/* Appends `text` so that it stays text in that format. */
void basin_escape(const char *text, basin_format format, basin_buffer *out);

#endif
