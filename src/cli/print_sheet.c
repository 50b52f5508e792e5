#include "cli/print_sheet.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "channel/channel.h"
#include "cli/options.h"

#define TINY 1e-3
#define LARGEST_WHOLE 1e15
#define MAX_PADDED_WIDTH 120

/* How one column is laid out for people. */
typedef struct style {
    size_t width;
    bool exact, scientific, fractional, has_interval;
    int decimals;
    double least, greatest, smallest; /* of the finite values; the last in magnitude, and not 0 */
} style;

typedef struct printer {
    basin_sheet *sheet;
    basin_format format;
    style *styles;
    basin_buffer line, cell;
} printer;

basin_status basin_format_parse(const char *name, basin_format *format, basin_error *error) {
    size_t index = BASIN_FORMAT_TEXT;
    BASIN_TRY(basin_option_choice("format", name, BASIN_FORMAT_CHOICES, &index, error));
    *format = (basin_format)index;
    return BASIN_OK;
}

basin_status basin_print_buffer(basin_buffer *out, basin_error *error) {
    BASIN_TRY(basin_buffer_check(out, error));
    size_t length = out->length;
    out->length = 0;
    if (fwrite(basin_buffer_text(out), 1, length, stdout) != length)
        return BASIN_FAIL(error, "cannot write to standard output: %s", strerror(errno));
    return BASIN_OK;
}

basin_status basin_print_line(const char *text, basin_format format, basin_error *error) {
    basin_buffer line = {0};
    basin_buffer_print(&line, "%s", format == BASIN_FORMAT_LATEX ? "% " : "");
    basin_escape(text, format, &line);
    basin_buffer_print(&line, format == BASIN_FORMAT_MARKDOWN ? "\n\n" : "\n");
    basin_status status = basin_print_buffer(&line, error);
    basin_buffer_free(&line);
    return status;
}

static void write_exact_real(double value, basin_format format, basin_buffer *out) {
    bool is_json = format == BASIN_FORMAT_JSON;
    if (isnan(value))
        basin_buffer_print(out, "%s", is_json ? "null" : "");
    else if (isinf(value) && is_json)
        basin_buffer_print(out, value > 0 ? "\"inf\"" : "\"-inf\"");
    else
        basin_buffer_real(out, value);
}

static void write_rounded_real(double value, const style *how, basin_buffer *out) {
    if (isnan(value))
        basin_buffer_print(out, "-");
    else if (how->exact || isinf(value) || (how->scientific && value == 0))
        basin_buffer_real(out, value);
    else if (how->scientific || (value != 0 && fabs(value) < TINY))
        basin_buffer_print(out, "%.3e", value);
    else
        basin_buffer_print(out, "%.*f", how->decimals, value);
}

static void write_latex_real(double value, const style *how, basin_buffer *out) {
    if (!isfinite(value)) {
        basin_buffer_print(out, isnan(value) ? "--" : value > 0 ? "$\\infty$" : "$-\\infty$");
        return;
    }
    basin_buffer plain = {0};
    write_rounded_real(value, how, &plain);
    const char *digits = basin_buffer_text(&plain), *exponent = strchr(digits, 'e');
    if (exponent)
        basin_buffer_print(out, "$%.*s \\times 10^{%ld}$", (int)(exponent - digits), digits,
                           strtol(exponent + 1, NULL, 10));
    else
        basin_buffer_print(out, value < 0 ? "$%s$" : "%s", digits);
    out->failed |= plain.failed;
    basin_buffer_free(&plain);
}

static void write_formula(const char *formula, basin_format format, basin_buffer *out) {
    const char *sign = strstr(formula, "<=");
    if (format == BASIN_FORMAT_TEXT || (format == BASIN_FORMAT_MARKDOWN && !sign))
        basin_buffer_print(out, "%s", formula);
    else if (!sign)
        basin_buffer_print(out, "$%s$", formula);
    else
        basin_buffer_print(out, format == BASIN_FORMAT_LATEX ? "$%.*s\\leq%s$" : "%.*s≤%s",
                           (int)(sign - formula), formula, sign + 2);
}

static void write_cell(printer *print, size_t index, basin_cell cell) {
    const basin_column *column = &print->sheet->columns[index];
    basin_buffer *out = &print->cell;
    out->length = 0;
    if (column->type == BASIN_CELL_INTEGER)
        basin_buffer_print(out, "%" PRId64, cell.integer);
    else if (column->type == BASIN_CELL_LABEL)
        basin_escape(column->labels[cell.integer], print->format, out);
    else if (column->type == BASIN_CELL_TEXT && index == 0 && print->sheet->has_formulas)
        write_formula(cell.text, print->format, out);
    else if (column->type == BASIN_CELL_TEXT)
        basin_escape(cell.text, print->format, out);
    else if (!basin_format_is_for_people(print->format))
        write_exact_real(cell.real, print->format, out);
    else if (print->format == BASIN_FORMAT_LATEX)
        write_latex_real(cell.real, &print->styles[index], out);
    else
        write_rounded_real(cell.real, &print->styles[index], out);
}

static void write_heading(printer *print, size_t index) {
    print->cell.length = 0;
    basin_escape(print->sheet->columns[index].name, print->format, &print->cell);
}

static size_t characters_in(const basin_buffer *text) {
    size_t count = 0;
    for (size_t i = 0; i < text->length; i++)
        count += (text->data[i] & 0xc0) != 0x80;
    return count;
}

static void widen_to_cell(printer *print, size_t index) {
    size_t width = characters_in(&print->cell);
    if (width > print->styles[index].width)
        print->styles[index].width = width < MAX_PADDED_WIDTH ? width : MAX_PADDED_WIDTH;
}

/* Zero itself does not count. */
static double nearer_zero(double a, double b) {
    return b != 0 && (a == 0 || fabs(b) < fabs(a)) ? b : a;
}

static void survey_cell(printer *print, size_t index, basin_cell cell) {
    style *how = &print->styles[index];
    if (print->sheet->columns[index].type != BASIN_CELL_REAL || how->exact ||
        !isfinite(cell.real)) {
        write_cell(print, index, cell);
        widen_to_cell(print, index);
        return;
    }
    how->least = fmin(how->least, cell.real);
    how->greatest = fmax(how->greatest, cell.real);
    how->smallest = nearer_zero(how->smallest, cell.real);
    how->fractional |= cell.real != floor(cell.real);
}

static bool is_interval_end(const char *name, const char *estimate) {
    size_t length = strlen(estimate);
    return strncmp(name, estimate, length) == 0 &&
           (strcmp(name + length, "_low") == 0 || strcmp(name + length, "_high") == 0);
}

/* An estimate and the ends of its interval are compared by eye, so they are written alike. */
static void align_intervals(printer *print) {
    const basin_column *columns = print->sheet->columns;
    for (size_t first = 0, end; first < print->sheet->column_count; first = end) {
        style *styles = print->styles;
        double smallest = styles[first].smallest;
        bool fractional = styles[first].fractional;
        for (end = first + 1; end < print->sheet->column_count &&
                              is_interval_end(columns[end].name, columns[first].name);
             end++) {
            smallest = nearer_zero(smallest, styles[end].smallest);
            fractional |= styles[end].fractional;
        }
        for (size_t i = first; i < end; i++) {
            styles[i].smallest = smallest;
            styles[i].fractional = fractional;
            styles[i].has_interval = end > first + 1;
        }
    }
}

static bool is_channel_unit(const char *name) {
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++)
        if (strcmp(name, basin_unit_name(unit)) == 0)
            return true;
    return false;
}

/* About four digits, in one notation for the column apart from its tiniest values. */
static void choose_notation(printer *print, size_t index) {
    style *how = &print->styles[index];
    double largest = fmax(-how->least, how->greatest), smallest = fabs(how->smallest);
    bool is_threshold = is_channel_unit(print->sheet->columns[index].name); /* compared closely */
    bool small = largest < 0.1 || (how->has_interval && smallest < 0.1);
    how->scientific = (how->fractional && small && !is_threshold) || largest >= LARGEST_WHOLE;
    if (how->fractional)
        how->decimals = is_threshold || smallest < 0.1 ? 5 : smallest < 1 ? 4 : 2;
    const double widest[] = {how->least, how->greatest, copysign(smallest, how->least)};
    for (size_t i = 0; i < BASIN_COUNT(widest); i++) {
        write_cell(print, index, (basin_cell){.real = widest[i]});
        widen_to_cell(print, index);
    }
}

static basin_status survey(printer *print, basin_error *error) {
    basin_sheet *sheet = print->sheet;
    for (size_t i = 0; i < sheet->column_count; i++) {
        print->styles[i].exact = i < sheet->exact_columns;
        print->styles[i].width = print->format == BASIN_FORMAT_MARKDOWN ? 3 : 1;
        write_heading(print, i);
        widen_to_cell(print, i);
    }
    for (uint64_t row = 0; row < sheet->row_count; row++) {
        const basin_cell *cells;
        BASIN_TRY(sheet->fetch(sheet, row, &cells, error));
        for (size_t i = 0; i < sheet->column_count; i++)
            survey_cell(print, i, cells[i]);
    }
    align_intervals(print);
    for (size_t i = 0; i < sheet->column_count; i++)
        if (sheet->columns[i].type == BASIN_CELL_REAL)
            choose_notation(print, i);
    return BASIN_OK;
}

static bool is_left_aligned(const basin_sheet *sheet, size_t index) {
    basin_cell_type type = sheet->columns[index].type;
    return type == BASIN_CELL_TEXT || type == BASIN_CELL_LABEL;
}

static const struct {
    const char *before, *between, *after;
} punctuation[] = {
    [BASIN_FORMAT_TEXT] = {"", "  ", "\n"},        [BASIN_FORMAT_CSV] = {"", ",", "\n"},
    [BASIN_FORMAT_JSON] = {"  {", ", ", "}"},      [BASIN_FORMAT_MARKDOWN] = {"| ", " | ", " |\n"},
    [BASIN_FORMAT_LATEX] = {"", " & ", " \\\\\n"},
};

static void place_cell(printer *print, size_t index) {
    basin_buffer *line = &print->line;
    const char *lead =
        index ? punctuation[print->format].between : punctuation[print->format].before;
    basin_buffer_append(line, lead, strlen(lead));
    if (print->format == BASIN_FORMAT_JSON) {
        basin_escape(print->sheet->columns[index].name, print->format, line);
        basin_buffer_append(line, ": ", 2);
    }
    size_t width = print->styles[index].width, used = characters_in(&print->cell);
    int padding = width > used ? (int)(width - used) : 0;
    bool left = is_left_aligned(print->sheet, index);
    bool ends_line = index + 1 == print->sheet->column_count && print->format == BASIN_FORMAT_TEXT;
    if (padding && !left)
        basin_buffer_print(line, "%*s", padding, "");
    basin_buffer_append(line, print->cell.data, print->cell.length);
    if (padding && left && !ends_line)
        basin_buffer_print(line, "%*s", padding, "");
    line->failed |= print->cell.failed;
}

static void write_markdown_rule(printer *print) {
    for (size_t i = 0; i < print->sheet->column_count; i++) {
        basin_buffer_print(&print->line, "| ");
        for (size_t dashes = 1; dashes < print->styles[i].width; dashes++)
            basin_buffer_print(&print->line, "-");
        basin_buffer_print(&print->line, is_left_aligned(print->sheet, i) ? "- " : ": ");
    }
    basin_buffer_print(&print->line, "|\n");
}

static void write_head(printer *print) {
    basin_buffer *line = &print->line;
    if (print->format == BASIN_FORMAT_JSON) {
        basin_buffer_print(line, "[");
        return;
    }
    if (print->format == BASIN_FORMAT_LATEX) {
        basin_buffer_print(line, "\\begin{tabular}{");
        for (size_t i = 0; i < print->sheet->column_count; i++)
            basin_buffer_print(line, is_left_aligned(print->sheet, i) ? "l" : "r");
        basin_buffer_print(line, "}\n\\hline\n");
    }
    for (size_t i = 0; i < print->sheet->column_count; i++) {
        write_heading(print, i);
        place_cell(print, i);
    }
    basin_buffer_print(line, "%s", punctuation[print->format].after);
    if (print->format == BASIN_FORMAT_LATEX)
        basin_buffer_print(line, "\\hline\n");
    if (print->format == BASIN_FORMAT_MARKDOWN)
        write_markdown_rule(print);
}

static basin_status print_all(printer *print, basin_error *error) {
    basin_sheet *sheet = print->sheet;
    if (basin_format_is_for_people(print->format))
        BASIN_TRY(survey(print, error));
    write_head(print);
    for (uint64_t row = 0; row < sheet->row_count; row++) {
        const basin_cell *cells;
        BASIN_TRY(sheet->fetch(sheet, row, &cells, error));
        if (print->format == BASIN_FORMAT_JSON)
            basin_buffer_print(&print->line, row ? ",\n" : "\n");
        for (size_t i = 0; i < sheet->column_count; i++) {
            write_cell(print, i, cells[i]);
            place_cell(print, i);
        }
        basin_buffer_print(&print->line, "%s", punctuation[print->format].after);
        BASIN_TRY(basin_print_buffer(&print->line, error));
    }
    if (print->format == BASIN_FORMAT_JSON)
        basin_buffer_print(&print->line, "\n]\n");
    if (print->format == BASIN_FORMAT_LATEX)
        basin_buffer_print(&print->line, "\\hline\n\\end{tabular}\n");
    return basin_print_buffer(&print->line, error);
}

basin_status basin_sheet_print(basin_sheet *sheet, basin_format format, basin_error *error) {
    printer print = {sheet, format, basin_allocate(sheet->column_count, sizeof(style))};
    basin_status status = print.styles ? print_all(&print, error) : BASIN_NO_MEMORY(error);
    basin_buffer_free(&print.line);
    basin_buffer_free(&print.cell);
    free(print.styles);
    return status;
}

/* A sheet over rows in memory. */
typedef struct rows_sheet {
    basin_sheet sheet;
    const basin_rows *rows;
} rows_sheet;

static basin_status fetch_from_rows(basin_sheet *sheet, uint64_t row, const basin_cell **cells,
                                    basin_error *error) {
    (void)error;
    *cells = basin_rows_at(((rows_sheet *)sheet)->rows, row);
    return BASIN_OK;
}

basin_status basin_print_rows(const basin_rows *rows, const char *format, basin_error *error) {
    basin_format chosen;
    BASIN_TRY(basin_format_parse(format, &chosen, error));
    rows_sheet all = {
        {rows->layout->columns, rows->layout->column_count, rows->count, .fetch = fetch_from_rows},
        rows};
    return basin_sheet_print(&all.sheet, chosen, error);
}
