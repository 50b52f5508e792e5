#include "codes/graph/matrix/recognise.h"

#include <string.h>

#include "base/array/array_file.h"
#include "base/parse.h"
#include "base/text_file.h"

/* In the order of BASIN_MATRIX_FORMATS. Those from DENSE to ADDRESSES read a table of numbers. */
typedef enum format {
    ALIST,
    QC,
    PEG,
    DENSE,
    SHIFTS,
    BLOCKS,
    ADDRESSES,
    PCHK,
    UNKNOWN
} format;

static const struct {
    const char *description;
    basin_matrix_reader *read;
    bool has_shifts;
} formats[] = {{"alist", basin_alist_read},
               {"QC", basin_qc_read, true},
               {"PEG output", basin_peg_read},
               {"dense text", basin_bits_read},
               {"base table of shifts", basin_shift_table_read, true},
               {"3GPP list of shifts", basin_block_list_read, true},
               {"DVB-S2 address table", basin_addresses_read},
               {"Neal's .pchk", basin_pchk_read}};

static basin_status refuse_unknown(const basin_file *file, basin_error *error) {
    return BASIN_REFUSE(
        error,
        "%s is in none of the known formats of a matrix: alist, QC, a table or 3GPP list of "
        "shifts, DVB-S2 addresses, dense 0/1 text or CSV, Matrix Market, PEG output, .npy, .npz, "
        ".mat and .pchk, each perhaps gzipped",
        file->name);
}

/* How a text begins. */
typedef struct outline {
    size_t words[4];    /* on each of the first lines */
    int64_t numbers[3]; /* the first; 0 for what is no positive whole number */
} outline;

static outline find_outline(basin_scanner text) {
    outline found = {0};
    basin_scanner ahead = text;
    for (size_t i = 0; i < BASIN_COUNT(found.numbers); i++)
        if (basin_word_integer(basin_scanner_take(&ahead), &found.numbers[i], NULL) ||
            found.numbers[i] < 0)
            found.numbers[i] = 0;
    for (size_t i = 0; i < BASIN_COUNT(found.words); i++, basin_scanner_skip_line(&text))
        found.words[i] = basin_scanner_words_on_line(&text);
    return found;
}

/* The format whose header this is, if any; a fault further down is then that format's to report. */
static format judge_header(outline start) {
    const size_t *words = start.words;
    size_t first = (size_t)start.numbers[0], second = (size_t)start.numbers[1];
    if (!first || !second || (first == 1 && (words[0] != 3 || words[1] != 1)))
        return UNKNOWN;
    if (words[0] == 2 && (words[1] == 0 || (words[1] == 2 && (words[2] != 2 || first == 2))))
        return ALIST;
    if (!start.numbers[2])
        return UNKNOWN;
    if (words[0] == 1 && words[1] == 1 && words[2] == 1 && words[3] > 1)
        return PEG;
    if (words[0] != 3)
        return UNKNOWN;
    if (words[1] == first || words[1] == second)
        return QC;
    return words[1] == (size_t)start.numbers[2] ? PEG : words[1] != 3 ? QC : UNKNOWN;
}

static bool holds_only(const basin_array *table, double least, double most, size_t skipped_rows,
                       size_t skipped_columns) {
    for (size_t i = 0; i < table->count; i++) {
        basin_array_entry entry = table->entries[i];
        if (entry.row >= skipped_rows && entry.column >= skipped_columns &&
            (entry.value < least || entry.value > most ||
             entry.value != (double)(int64_t)entry.value))
            return false;
    }
    return true;
}

/* A data frame numbers its columns, and perhaps its rows, around the bits. */
static void drop_labels(basin_array *table) {
    size_t rows = table->rows > 1 && table->columns > 2 && basin_array_row_counts(table, 0);
    bool has_heading_short_of_one = rows && table->lines[0].length + 1 == table->lines[1].length;
    /* A column of bits can count no further than 0, 1. */
    size_t columns = basin_array_column_counts(table, rows) &&
                     (has_heading_short_of_one || !holds_only(table, 0, 1, rows, 0));
    if (holds_only(table, 0, 1, rows, columns))
        basin_array_drop(table, rows, columns);
}

/* Dense text may open with its two sizes, in either order. */
static basin_status read_table(basin_matrix_input *input, outline start, bool may_be_dense,
                               basin_error *error) {
    basin_array *table = &input->table;
    basin_scanner text = input->text, rest = text;
    const basin_text_style style = {.shortest_run = may_be_dense ? 3 : 0, .has_dashes = true};
    size_t first = (size_t)start.numbers[0], second = (size_t)start.numbers[1];
    basin_word word = basin_scanner_take(&rest), next = basin_scanner_take(&rest);
    bool is_run = start.words[0] == 1 && strspn(word.text, "01") == word.length &&
                  word.length == next.length && word.length == strcspn(rest.next, " \t\n");
    bool has_sizes = may_be_dense && first && second && first + second > 2 && !is_run &&
                     (start.words[0] == 2 || (start.words[0] == 1 && start.words[1] == 1));
    if (has_sizes && basin_text_array_read(rest, style, table, NULL) == BASIN_OK && table->count) {
        if ((table->rows == first && table->columns == second) ||
            (table->rows == second && table->columns == first))
            return BASIN_OK;
        if (holds_only(table, -1, 1, 0, 0))
            return BASIN_REFUSE_LINE(&text, text.line, error,
                                     "these sizes do not fit the %zu rows of %zu that follow",
                                     table->rows, table->columns);
    }
    basin_array_free(table);
    text.syntax.has_decimal_commas = basin_judge_commas(text) == BASIN_COMMAS_DECIMAL;
    BASIN_TRY(basin_text_array_read(text, style, table, error));
    if (may_be_dense && table->rows && !basin_is_block_list(table))
        drop_labels(table);
    return BASIN_OK;
}

static basin_status judge_table(const basin_matrix_input *input, format *found,
                                basin_error *error) {
    const basin_array *table = &input->table;
    const char *name = input->file->name;
    bool has_lifting = basin_value_get(input->settings, "code.lifting");
    bool is_even = !basin_array_uneven_row(table);
    *found = DENSE;
    if (table->is_sparse || table->is_complex)
        return BASIN_OK;
    if (table->lines && (table->columns < 2 || !holds_only(table, -1, UINT32_MAX, 0, 0)))
        return refuse_unknown(input->file, error);
    if (holds_only(table, 0, 1, 0, 0))
        return has_lifting ? BASIN_REFUSE(error,
                                          "%s holds only 0 and 1: leave out code.lifting if this "
                                          "is the matrix itself, or set code.format to shifts if "
                                          "these are shifts (edge counts go in code.protograph)",
                                          name)
                           : BASIN_OK;
    if (basin_is_block_list(table))
        *found = BLOCKS;
    else if (!holds_only(table, -1, UINT32_MAX, 0, 0))
        *found = DENSE;
    else if (has_lifting || !holds_only(table, 0, UINT32_MAX, 0, 0))
        *found = SHIFTS;
    else if (!is_even || basin_value_get(input->settings, "code.n"))
        *found = ADDRESSES;
    else
        return BASIN_REFUSE(error,
                            "%s holds numbers above 1, so it is no binary matrix: set code.lifting "
                            "if they are shifts, or code.n if they are DVB-S2 addresses. A list of "
                            "rows and columns needs the header of a Matrix Market file",
                            name);
    return BASIN_OK;
}

/* An alist is its own proof, however its lines are broken. `is_read` says that it was one. */
static basin_status judge_text(basin_matrix_input *input, basin_matrix *matrix, format *found,
                               bool *is_read, basin_error *error) {
    input->text = basin_numbers_start(input->file);
    outline start = find_outline(input->text);
    if (*found != UNKNOWN)
        return *found < DENSE ? BASIN_OK : read_table(input, start, *found == DENSE, error);
    *is_read = start.words[0] != 3 && basin_alist_read(input, matrix, NULL) == BASIN_OK;
    *found = *is_read ? ALIST : judge_header(start);
    if (*is_read)
        return BASIN_OK;
    basin_matrix_free(matrix);
    /* A header of three numbers that nothing bears out may be the first line of addresses. */
    bool may_be_addresses = *found == QC && start.words[1] != (size_t)start.numbers[0] &&
                            basin_value_get(input->settings, "code.n");
    if (*found != UNKNOWN && !may_be_addresses)
        return BASIN_OK;
    basin_status status = read_table(input, start, true, error);
    if (!status && input->table.rows)
        return judge_table(input, found, error);
    /* A stray word is worth pointing out only in what is otherwise a table. */
    bool is_table = (input->table.count > 2 || start.words[0] > 2) &&
                    holds_only(&input->table, -1, UINT32_MAX, 0, 0);
    return status == BASIN_FAILED || (status && (is_table || start.words[0] == 2))
               ? status
               : refuse_unknown(input->file, error);
}

static basin_status refuse_shift_keys(const basin_matrix_input *input, const char *description,
                                      basin_error *error) {
    static const char *const keys[] = {"code.lifting", "code.shift_modulo",
                                       "code.shift_scale_from"};
    for (size_t i = 0; i < BASIN_COUNT(keys); i++)
        if (basin_value_get(input->settings, keys[i]))
            return BASIN_REFUSE(error, "%s (%s) holds no shifts; leave out %s", input->file->name,
                                description, keys[i]);
    return BASIN_OK;
}

basin_status basin_matrix_recognise(basin_matrix_input *input, basin_matrix *matrix,
                                    const char **description, basin_error *error) {
    const basin_file *file = input->file;
    const char *named = basin_setting_text(input->settings, "code.format", NULL);
    size_t index = UNKNOWN;
    if (named)
        BASIN_TRY(basin_parse_choice(named, BASIN_MATRIX_FORMATS, &index, error));
    format found = (format)index;
    bool is_read = false;
    const basin_array_choice choice = {
        "code.dataset", basin_setting_text(input->settings, "code.dataset", NULL), "H"};
    BASIN_TRY(basin_array_read(file, choice, &input->table, error));
    const char *array_format = input->table.format;
    if (!array_format && basin_file_is_text(file))
        BASIN_TRY(judge_text(input, matrix, &found, &is_read, error));
    else if (!array_format && !basin_is_pchk(file))
        return refuse_unknown(file, error);
    else if (named && (!array_format || found < DENSE || input->table.is_sparse))
        return BASIN_REFUSE(error, "%s says itself what it holds; leave out code.format",
                            file->name);
    else if (!array_format)
        found = PCHK;
    else if (!named)
        BASIN_TRY(judge_table(input, &found, error));

    *description = array_format && found == DENSE ? array_format : formats[found].description;
    if (!formats[found].has_shifts)
        BASIN_TRY(refuse_shift_keys(input, *description, error));
    return is_read ? BASIN_OK : formats[found].read(input, matrix, error);
}
