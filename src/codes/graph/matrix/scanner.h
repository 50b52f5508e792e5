/* Reads the whole numbers of a matrix file, past comments and separators, and counts its lines. */
#ifndef BASIN_CODES_GRAPH_MATRIX_SCANNER_H
#define BASIN_CODES_GRAPH_MATRIX_SCANNER_H

#include "base/value.h"

typedef struct basin_scanner {
    const basin_file *file;
    const char *next, *end; /* the next word, or the end of the text */
    size_t line;            /* of the next word */
    size_t last_line;       /* of the word last read */
} basin_scanner;

basin_scanner basin_scanner_start(const basin_file *file);

static inline bool basin_scanner_done(const basin_scanner *scanner) {
    return scanner->next == scanner->end;
}

/* Whether another word follows on the line of the last. */
static inline bool basin_scanner_line_continues(const basin_scanner *scanner) {
    return !basin_scanner_done(scanner) && scanner->line == scanner->last_line;
}

/* How many words, from the next one on, share its line. */
size_t basin_scanner_words_on_line(const basin_scanner *scanner);

/* `what` names the number in errors: "a row index". */
basin_status basin_scanner_read(basin_scanner *scanner, const char *what, int64_t min, int64_t max,
                                int64_t *number, basin_error *error);

void basin_scanner_skip_zeros(basin_scanner *scanner);

/* Sets "file:line: <message>" as bad input. Use it through the macro. */
void basin_scanner_blame(const basin_scanner *scanner, size_t line, basin_error *error,
                         const char *format, ...) BASIN_PRINTF(4);
#define BASIN_REFUSE_LINE(scanner, line, error, ...)                                               \
    (basin_scanner_blame(scanner, line, error, __VA_ARGS__), BASIN_BAD_INPUT)

#endif
