#include "base/array/text.h"

#include <string.h>

#include "base/memory.h"

typedef struct reader {
    basin_scanner in;
    basin_text_style style;
    basin_array *array;
    size_t row;                   /* the one being filled */
    bool row_is_open;             /* it has a number already */
    bool row_has_other_separator; /* than a semicolon, which then ends it, as in MATLAB */
    size_t first_column;          /* of the block, where MATLAB prints a wide matrix in several */
    int depth;                    /* in brackets */
    bool has_brackets;            /* around the first number; then words outside them are no data */
    bool rows_have_brackets;      /* as in Python, where a row may go on over several lines */
} reader;

static void end_row(reader *text) {
    text->row += text->row_is_open;
    text->row_is_open = text->row_has_other_separator = false;
}

/* Brackets, line ends and semicolons lie between the words, with any comments. */
static void pass_gap(reader *text, const char *gap, bool is_continued) {
    int delimiters = 0;
    bool has_semicolon = memchr(gap, ';', (size_t)(text->in.next - gap));
    for (; gap < text->in.next; gap++) {
        if (*gap == '#' || *gap == '%')
            gap += strcspn(gap, "\n") - 1;
        else if (*gap == '[' || *gap == '{')
            text->depth++;
        else if (*gap == ']' || *gap == '}')
            text->depth--, end_row(text);
        else if ((*gap == '\n' && !text->rows_have_brackets && !is_continued) ||
                 (*gap == ';' && (text->has_brackets || text->row_has_other_separator)))
            end_row(text);
        else
            delimiters += *gap == ',' || *gap == ';';
    }
    text->row_has_other_separator |= text->row_is_open && !has_semicolon;
    if (delimiters > 1 && text->row_is_open && !text->array->empty_field_line)
        text->array->empty_field_line = text->in.line;
}

static basin_status add_value(reader *text, double value, basin_error *error) {
    basin_array *array = text->array;
    if (text->row == array->rows) {
        basin_array_line *grown =
            basin_grow(array->lines, &array->line_capacity, array->rows + 1, sizeof *grown);
        if (!grown)
            return BASIN_NO_MEMORY(error);
        array->lines = grown;
        grown[array->rows++] = (basin_array_line){0, (uint32_t)text->in.last_line};
    }
    uint32_t *length = &array->lines[text->row].length;
    if (!text->row_is_open && *length != text->first_column)
        return BASIN_REFUSE(error, "this row goes on at column %zu, but has %u columns so far",
                            text->first_column + 1, *length);
    text->row_is_open = true;
    if (++*length > array->columns)
        array->columns = *length;
    return basin_array_put(array, (double)text->row, *length - 1, value, error);
}

static basin_status add_word(reader *text, basin_word word, basin_error *error) {
    basin_text_style style = text->style;
    bool is_alone = !text->row_is_open && !basin_scanner_line_continues(&text->in);
    if ((style.are_bits || (is_alone && style.shortest_run && word.length >= style.shortest_run)) &&
        strspn(word.text, "01") == word.length) {
        for (size_t i = 0; i < word.length; i++)
            BASIN_TRY(add_value(text, word.text[i] - '0', error));
        return BASIN_OK;
    }
    double value, parts[2];
    bool is_complex = !style.are_bits && basin_word_complex(word, parts);
    if (!text->array->rows)
        text->array->is_complex = is_complex;
    if (is_complex && text->array->is_complex) {
        BASIN_TRY(add_value(text, parts[0], error));
        return add_value(text, parts[1], error);
    }
    if (is_complex || text->array->is_complex)
        return BASIN_REFUSE(error,
                            "'%.*s' mixes real and complex numbers; write all values in "
                            "one form, without an index or numbers for headings",
                            (int)word.length, word.text);
    if (basin_word_is(word, "..."))
        return BASIN_REFUSE(error, "'...' stands for numbers that were not printed; save the "
                                   "array itself, as with numpy.save");
    BASIN_TRY(basin_word_value(word, style.has_dashes, &value, error));
    if (style.are_bits && value != 0 && value != 1)
        return BASIN_REFUSE(error, "expected a bit, 0 or 1, found '%.*s'", (int)word.length,
                            word.text);
    return add_value(text, value, error);
}

/* "Columns 14 through 26" or "Column 27". Leaves `word` at the last one of that line. */
static bool start_block(reader *text, basin_word *word) {
    basin_scanner ahead = text->in;
    if (!basin_word_is(*word, "columns") && !basin_word_is(*word, "column"))
        return false;
    basin_word number = basin_scanner_take(&ahead);
    int64_t first;
    number.length = strspn(number.text, "0123456789");
    if (basin_word_integer(number, &first, NULL) != BASIN_OK || first < 1)
        return false;
    while (basin_scanner_line_continues(&text->in))
        *word = basin_scanner_take(&text->in);
    text->row = 0;
    text->row_is_open = false;
    text->first_column = (size_t)first - 1;
    return true;
}

static basin_status read_words(reader *text, basin_error *error) {
    basin_scanner *in = &text->in;
    for (bool has_ended = false; !basin_scanner_done(in);) {
        basin_word word = basin_scanner_take(in);
        bool is_continued = *word.text == '.' && basin_word_is(word, "...") &&
                            !text->rows_have_brackets && !basin_scanner_line_continues(in);
        if (text->has_brackets && text->depth <= 0)
            has_ended = true; /* such as dtype=uint8 */
        else if (has_ended)
            return BASIN_REFUSE(error, "a second array begins here; expected only one");
        else if (!is_continued && !start_block(text, &word))
            BASIN_TRY(add_word(text, word, error));
        pass_gap(text, word.text + word.length, is_continued);
    }
    if (text->has_brackets && text->depth > 0)
        return BASIN_REFUSE(error, "the file ends too early; a bracket is still open");
    return BASIN_OK;
}

/* They begin like comments, and would hide their row. */
static basin_status refuse_failed_cells(const basin_scanner *in, basin_error *error) {
    static const char *const cells[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                        "#NUM!",   "#REF!", "#VALUE!"};
    size_t line = 1;
    for (const char *c = in->file->text; *(c += strcspn(c, "#\n")); line += *c++ == '\n') {
        for (size_t i = 0; *c == '#' && i < BASIN_COUNT(cells); i++)
            if (strncmp(c, cells[i], strlen(cells[i])) == 0)
                return BASIN_REFUSE_LINE(in, line, error, "expected a number, not '%s'", cells[i]);
        c += strcspn(c, "\n");
        if (!*c)
            break;
    }
    return BASIN_OK;
}

basin_status basin_text_array_read(basin_scanner in, basin_text_style style, basin_array *array,
                                   basin_error *error) {
    reader text = {in, style, array};
    for (const char *c = in.next; c > in.file->text && strchr("[{( \t\n\"", c[-1]); c--)
        text.depth += c[-1] == '[' || c[-1] == '{';
    text.has_brackets = text.depth > 0;
    text.rows_have_brackets = text.depth > 1 || (text.depth == 1 && strchr(in.next, '['));
    array->format = "text";
    BASIN_TRY(refuse_failed_cells(&in, error));
    basin_status status = read_words(&text, error);
    if (status)
        basin_error_prefix(error, "%s:%zu", in.file->name, text.in.last_line);
    return status;
}
