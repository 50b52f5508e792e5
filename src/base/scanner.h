/* Splits the text of a file into words, past separators and comments, and counts its lines. */
#ifndef BASIN_BASE_SCANNER_H
#define BASIN_BASE_SCANNER_H

#include "base/value.h"

#define BASIN_NO_BREAK_SPACE "\xc2\xa0"

/* Neither list may hold a digit. The end of a line always separates words. */
typedef struct basin_syntax {
    const char *separators;    /* ASCII characters, and perhaps BASIN_NO_BREAK_SPACE */
    const char *comment_marks; /* ASCII characters that hide the rest of their line */
    bool has_decimal_commas;   /* then a comma between two digits separates nothing */
} basin_syntax;

/* A piece of the file's text, which no NUL ends. */
typedef struct basin_word {
    const char *text;
    size_t length;
} basin_word;

/* To look ahead, read from a copy. */
typedef struct basin_scanner {
    const basin_file *file;
    basin_syntax syntax;
    const char *next, *end; /* the next word, or the end of the text */
    size_t line;            /* of the next word */
    size_t last_line;       /* of the word last read */
} basin_scanner;

basin_scanner basin_scanner_start(const basin_file *file, basin_syntax syntax);

static inline bool basin_scanner_done(const basin_scanner *scanner) {
    return scanner->next == scanner->end;
}

/* Whether another word follows on the line of the last. */
static inline bool basin_scanner_line_continues(const basin_scanner *scanner) {
    return !basin_scanner_done(scanner) && scanner->line == scanner->last_line;
}

/* How many words, from the next one on, share its line. */
size_t basin_scanner_words_on_line(const basin_scanner *scanner);

/* Moves past the next word, and past the separators after it. At the end the word is empty. */
basin_word basin_scanner_take(basin_scanner *scanner);

/* Moves past the rest of the next word's line. */
void basin_scanner_skip_line(basin_scanner *scanner);

/* Whether the word is `text`, in either case. */
bool basin_word_is(basin_word word, const char *text);

/* In the spellings of base/parse.h. Errors say what was expected; callers add where. */
basin_status basin_word_real(basin_word word, double *real, basin_error *error);
basin_status basin_word_integer(basin_word word, int64_t *integer, basin_error *error);

/* Takes a whole number within a range. Errors name the line, and `what`: "a row index". */
basin_status basin_scanner_read(basin_scanner *scanner, const char *what, int64_t min, int64_t max,
                                int64_t *number, basin_error *error);

/* Refuses with "file:line: <message>". */
#define BASIN_REFUSE_LINE(scanner, line, error, ...)                                               \
    (basin_error_set(error, BASIN_BAD_INPUT, __VA_ARGS__),                                         \
     basin_error_prefix(error, "%s:%zu", (scanner)->file->name, line), BASIN_BAD_INPUT)

#endif
