/* Rows of numbers as text: plain, CSV, or as MATLAB and Python print them. */
#ifndef BASIN_BASE_ARRAY_TEXT_H
#define BASIN_BASE_ARRAY_TEXT_H

#include "base/array/array.h"
#include "base/scanner.h"

/* Spreadsheets add commas, semicolons and quotes, LaTeX & and \\, and DOS ends a file with 0x1a. */
#define BASIN_NUMBERS_SYNTAX                                                                       \
    ((basin_syntax){" ,\t\r\f\v;\"'|&\\[]{}`\x1a" BASIN_NO_BREAK_SPACE, "#%"})

typedef struct basin_text_style {
    bool are_bits;       /* only 0 and 1 are allowed, and they need nothing between them */
    size_t shortest_run; /* of 0s and 1s that are a row of bits if alone on a line; or 0 */
    bool has_dashes;     /* which stand for -1 */
} basin_text_style;

/* A scanner at the first number, past titles and headings. Its syntax has no decimal commas. */
basin_scanner basin_numbers_start(const basin_file *file);

/* Whether the commas from here on are decimal commas. "1,5" alone on each line only may be. */
typedef enum basin_commas {
    BASIN_COMMAS_SEPARATE,
    BASIN_COMMAS_UNCLEAR,
    BASIN_COMMAS_DECIMAL
} basin_commas;
basin_commas basin_judge_commas(basin_scanner in);

/* A number, True, False or an infinity; or with `has_dashes` a dash. */
basin_status basin_word_value(basin_word word, bool has_dashes, double *value, basin_error *error);

/* As Python and MATLAB write one: (1.5-2j) or 1.5-2i. False for any other word. */
bool basin_word_complex(basin_word word, double parts[2]);

/* Reads to the end. Rows may differ in length. Free the array after a failure too. */
basin_status basin_text_array_read(basin_scanner in, basin_text_style style, basin_array *array,
                                   basin_error *error);

#endif
