#include "base/scanner.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "base/parse.h"

#define LONGEST_NUMBER 63
#define LONGEST_PLAIN_NUMBER 18
#define LONGEST_QUOTED 40

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_among(const char *characters, char c) {
    return !is_digit(c) && c != '\0' && (c & 0x80) == 0 && strchr(characters, c);
}

/* The bytes in the separator or comment that comes next, or 0. */
static size_t skippable_length(const basin_scanner *scanner) {
    const char *text = scanner->next, *separators = scanner->syntax.separators;
    if (*text == ',' && scanner->syntax.has_decimal_commas && text > scanner->file->text &&
        is_digit(text[-1]) && is_digit(text[1]))
        return 0;
    if (*text == '\n' || is_among(separators, *text))
        return 1;
    if (is_among(scanner->syntax.comment_marks, *text))
        return strcspn(text, "\n");
    bool is_no_break_space = strncmp(text, BASIN_NO_BREAK_SPACE, 2) == 0;
    return is_no_break_space && strstr(separators, BASIN_NO_BREAK_SPACE) ? 2 : 0;
}

static void find_word(basin_scanner *scanner) {
    for (size_t length; (length = skippable_length(scanner)) > 0; scanner->next += length)
        scanner->line += *scanner->next == '\n';
}

basin_scanner basin_scanner_start(const basin_file *file, basin_syntax syntax) {
    basin_scanner scanner = {file, syntax, file->text, file->text + file->length, 1, 1};
    find_word(&scanner);
    return scanner;
}

basin_word basin_scanner_take(basin_scanner *scanner) {
    basin_word word = {scanner->next};
    for (; !basin_scanner_done(scanner) && !skippable_length(scanner); word.length++)
        scanner->next++;
    scanner->last_line = scanner->line;
    find_word(scanner);
    return word;
}

size_t basin_scanner_words_on_line(const basin_scanner *scanner) {
    basin_scanner ahead = *scanner;
    size_t words = 0;
    for (; !basin_scanner_done(&ahead) && ahead.line == scanner->line; words++)
        basin_scanner_take(&ahead);
    return words;
}

void basin_scanner_skip_line(basin_scanner *scanner) {
    do
        basin_scanner_take(scanner);
    while (basin_scanner_line_continues(scanner));
}

bool basin_word_is(basin_word word, const char *text) {
    return word.length == strlen(text) && strncasecmp(word.text, text, word.length) == 0;
}

/* How much of a word to quote, without cutting a character in two. */
static int quoted_length(basin_word word) {
    if (word.length > LONGEST_QUOTED)
        for (word.length = LONGEST_QUOTED; word.length && (word.text[word.length] & 0xc0) == 0x80;)
            word.length--;
    return (int)word.length;
}

static basin_status copy_number(basin_word word, char *zeroed, basin_error *error) {
    if (word.length > LONGEST_NUMBER || memchr(word.text, '\0', word.length))
        return BASIN_REFUSE(error, "expected numbers with spaces or commas between, not '%.*s...'",
                            quoted_length(word), word.text);
    memcpy(zeroed, word.text, word.length);
    return BASIN_OK;
}

basin_status basin_word_real(basin_word word, double *real, basin_error *error) {
    char text[LONGEST_NUMBER + 1] = "";
    BASIN_TRY(copy_number(word, text, error));
    return basin_parse_real(text, real, error);
}

/* Plain digits are nearly all of a large file; the rest may be -1 or MATLAB's 3.0000e+00. */
basin_status basin_word_integer(basin_word word, int64_t *integer, basin_error *error) {
    size_t digits = strspn(word.text, "0123456789");
    if (digits == word.length && digits > 0 && digits <= LONGEST_PLAIN_NUMBER) {
        *integer = 0;
        for (size_t i = 0; i < digits; i++)
            *integer = 10 * *integer + (word.text[i] - '0');
        return BASIN_OK;
    }
    char text[LONGEST_NUMBER + 1] = "";
    BASIN_TRY(copy_number(word, text, error));
    return basin_parse_integer(text, integer, error);
}

basin_status basin_scanner_read(basin_scanner *scanner, const char *what, int64_t min, int64_t max,
                                int64_t *number, basin_error *error) {
    if (basin_scanner_done(scanner))
        return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                                 "the file ends too early; expected %s", what);
    basin_word word = basin_scanner_take(scanner);
    if (basin_word_integer(word, number, NULL) == BASIN_OK && *number >= min && *number <= max)
        return BASIN_OK;
    return BASIN_REFUSE_LINE(scanner, scanner->last_line, error,
                             "expected %s from %" PRId64 " to %" PRId64 ", not '%.*s'", what, min,
                             max, quoted_length(word), word.text);
}
