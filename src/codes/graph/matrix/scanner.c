#include "codes/graph/matrix/scanner.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"

#define LONGEST_WORD 40
#define LONGEST_PLAIN_NUMBER 18

static bool starts_comment(char c) {
    return c == '#' || c == '%';
}

/* The bytes in the separator at `text`, or 0. Spreadsheets add commas, semicolons and quotes. */
static size_t separator_length(const char *text) {
    static const char no_break_space[] = "\xc2\xa0";
    if (*text >= '0' && *text <= '9')
        return 0;
    if (*text && strchr(" \t\n\r\f\v,;\"\x1a", *text))
        return 1;
    return strncmp(text, no_break_space, 2) == 0 ? 2 : 0;
}

static void find_word(basin_scanner *scanner) {
    while (!basin_scanner_done(scanner)) {
        size_t length = separator_length(scanner->next);
        if (starts_comment(*scanner->next)) {
            const char *line_end = memchr(scanner->next, '\n', scanner->end - scanner->next);
            scanner->next = line_end ? line_end : scanner->end;
        } else if (length) {
            scanner->line += *scanner->next == '\n';
            scanner->next += length;
        } else {
            return;
        }
    }
}

/* Moves past the next word and returns its length. */
static size_t take_word(basin_scanner *scanner) {
    const char *word = scanner->next;
    while (!basin_scanner_done(scanner) && !separator_length(scanner->next) &&
           !starts_comment(*scanner->next))
        scanner->next++;
    size_t length = (size_t)(scanner->next - word);
    scanner->last_line = scanner->line;
    find_word(scanner);
    return length;
}

basin_scanner basin_scanner_start(const basin_file *file) {
    basin_scanner scanner = {file, file->text, file->text + file->length, 1, 1};
    find_word(&scanner);
    return scanner;
}

size_t basin_scanner_words_on_line(const basin_scanner *scanner) {
    basin_scanner ahead = *scanner;
    size_t words = 0;
    for (; !basin_scanner_done(&ahead) && ahead.line == scanner->line; words++)
        take_word(&ahead);
    return words;
}

/* Plain digits are nearly all of a large file; the rest may be -1 or MATLAB's 3.0000e+00. */
static bool parse_word(const char *word, size_t length, int64_t *number) {
    if (length <= LONGEST_PLAIN_NUMBER && strspn(word, "0123456789") == length) {
        *number = 0;
        for (size_t i = 0; i < length; i++)
            *number = 10 * *number + (word[i] - '0');
        return true;
    }
    if (length > LONGEST_WORD || memchr(word, '\0', length))
        return false;
    char text[LONGEST_WORD + 1] = {0};
    memcpy(text, word, length);
    return basin_parse_integer(text, number, NULL) == BASIN_OK;
}

/* How much of a word to quote, without cutting a character in two. */
static int quoted_length(const char *word, size_t length) {
    if (length > LONGEST_WORD)
        for (length = LONGEST_WORD; length && (word[length] & 0xc0) == 0x80;)
            length--;
    return (int)length;
}

basin_status basin_scanner_read(basin_scanner *scanner, const char *what, int64_t min, int64_t max,
                                int64_t *number, basin_error *error) {
    if (basin_scanner_done(scanner))
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "the file ends too early; expected %s", what);
    const char *word = scanner->next;
    size_t length = take_word(scanner);
    if (parse_word(word, length, number) && *number >= min && *number <= max)
        return BASIN_OK;
    return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                             "expected %s from %" PRId64 " to %" PRId64 ", not '%.*s'", what, min,
                             max, quoted_length(word, length), word);
}

void basin_scanner_skip_zeros(basin_scanner *scanner) {
    while (!basin_scanner_done(scanner) && *scanner->next == '0') {
        basin_scanner ahead = *scanner;
        int64_t number;
        if (!parse_word(scanner->next, take_word(&ahead), &number) || number != 0)
            return;
        *scanner = ahead;
    }
}

void basin_scanner_blame(const basin_scanner *scanner, size_t line, basin_error *error,
                         const char *format, ...) {
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    basin_error_set(error, BASIN_BAD_INPUT, "%s:%zu: %s", scanner->file->name, line, message);
}
