/* What the words of a text array are: numbers, headings, or halves of a decimal fraction. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/array/text.h"

static bool is_any(basin_word word, const char *const *spellings) {
    while (*spellings && !basin_word_is(word, *spellings))
        spellings++;
    return *spellings != NULL;
}

basin_status basin_word_value(basin_word word, bool has_dashes, double *value, basin_error *error) {
    static const char *const dashes[] = {"-", "--", "\u2013", "\u2014", "\u2212", NULL};
    static const char *const infinities[] = {"inf", "infinity", "\u221e", NULL};
    if (word.length == 1 && isdigit((unsigned char)*word.text)) {
        *value = *word.text - '0';
        return BASIN_OK;
    }
    char pointed[64];
    const char *comma = word.length < sizeof pointed ? memchr(word.text, ',', word.length) : NULL;
    if (comma) {
        memcpy(pointed, word.text, word.length + 1);
        pointed[comma - word.text] = '.';
        word.text = pointed;
    }
    basin_status status = basin_word_real(word, value, error);
    if (status != BASIN_BAD_INPUT || !word.length)
        return status;
    size_t sign = strncmp(word.text, "\u2212", 3) == 0 ? 3 : *word.text == '-' || *word.text == '+';
    if (is_any((basin_word){word.text + sign, word.length - sign}, infinities))
        *value = sign && *word.text != '+' ? -INFINITY : INFINITY;
    else if (has_dashes && is_any(word, dashes))
        *value = -1;
    else if (basin_word_is(word, "true") || basin_word_is(word, "false"))
        *value = basin_word_is(word, "true");
    else
        return status;
    return BASIN_OK;
}

bool basin_word_complex(basin_word word, double parts[2]) {
    if (word.length > 2 && *word.text == '(' && word.text[word.length - 1] == ')')
        word = (basin_word){word.text + 1, word.length - 2};
    if (word.length < 2 || (word.text[word.length - 1] != 'i' && word.text[word.length - 1] != 'j'))
        return false;
    size_t sign = word.length - 2;
    while (sign && (!strchr("+-", word.text[sign]) || strchr("eE", word.text[sign - 1])))
        sign--;
    size_t real_length = sign - (sign && word.text[sign - 1] == '+'); /* NumPy once wrote 1+-2j */
    parts[0] = 0;
    return (!sign || !basin_word_real((basin_word){word.text, real_length}, &parts[0], NULL)) &&
           !basin_word_real((basin_word){word.text + sign, word.length - sign - 1}, &parts[1],
                            NULL);
}

/* NaN, and MATLAB's common factor "1.0e+03 *", are refused later, and must not pass as headings. */
static bool belongs_to_data(basin_word word) {
    double value, parts[2];
    return basin_word_complex(word, parts) || strspn(word.text, "01") >= word.length ||
           basin_word_is(word, "nan") || basin_word_is(word, "*") ||
           basin_word_value(word, true, &value, NULL) == BASIN_OK;
}

/*
 * Half the words of a heading are no numbers, or a name stands before the numbers of the columns.
 * So a row with one slip is not taken for a heading, and dropped.
 */
static bool is_heading(basin_scanner in) {
    size_t words = 0, names = 0;
    bool counts = true;
    do {
        basin_word word = basin_scanner_take(&in);
        int64_t number;
        names += !belongs_to_data(word);
        counts = counts && (words == 0 ? names == 1
                                       : basin_word_integer(word, &number, NULL) == BASIN_OK &&
                                             number == (int64_t)words - 1);
        words++;
    } while (basin_scanner_line_continues(&in));
    return 2 * names >= words || counts;
}

/* As in "H = [1 0", but not in the heading "y[0]" or "y [0]". Gives NULL if the line has none. */
static const char *find_opening_bracket(const basin_scanner *in) {
    for (const char *c = in->next; !strchr("\n#%", *c); c++)
        if ((*c == '[' || *c == '{') && c > in->next && strchr("=( ", c[-1])) {
            basin_scanner ahead = *in;
            while (ahead.next < c)
                basin_scanner_take(&ahead);
            bool is_subscript = c[-1] == ' ' && c[1 + strspn(c + 1, "0123456789")] == ']';
            if (!is_subscript && belongs_to_data(basin_scanner_take(&ahead)))
                return c;
            break;
        }
    return NULL;
}

basin_scanner basin_numbers_start(const basin_file *file) {
    basin_scanner in = basin_scanner_start(file, BASIN_NUMBERS_SYNTAX);
    while (!basin_scanner_done(&in)) {
        basin_scanner ahead = in;
        const char *bracket =
            belongs_to_data(basin_scanner_take(&ahead)) ? NULL : find_opening_bracket(&in);
        while (bracket && in.next < bracket)
            basin_scanner_take(&in);
        if (bracket || !is_heading(in))
            break;
        basin_scanner_skip_line(&in);
    }
    return in;
}

/* No whole number is written -0, 05 or 5e-1, and no table of them mixes commas with blanks. */
basin_commas basin_judge_commas(basin_scanner in) {
    if (!strchr(in.next, ',') || strchr(in.next, ']'))
        return BASIN_COMMAS_SEPARATE;
    basin_commas verdict = BASIN_COMMAS_SEPARATE;
    in.syntax.has_decimal_commas = true;
    for (size_t line = 0; !basin_scanner_done(&in); line = in.last_line) {
        bool shares_line = in.line == line;
        basin_word word = basin_scanner_take(&in);
        const char *end = word.text + word.length, *comma = memchr(word.text, ',', word.length);
        if (memchr(word.text, '.', word.length) ||
            (*end == ',' && (end[1] == '-' || end[1] == ',')) ||
            (comma && memchr(comma + 1, ',', (size_t)(end - comma - 1))))
            return BASIN_COMMAS_SEPARATE;
        if (!comma || verdict == BASIN_COMMAS_DECIMAL)
            continue;
        bool is_sure = shares_line || basin_scanner_line_continues(&in) ||
                       strncmp(word.text, "-0,", 3) == 0 || (comma[1] == '0' && comma + 2 < end) ||
                       comma + 1 + strspn(comma + 1, "0123456789") < end;
        verdict = is_sure ? BASIN_COMMAS_DECIMAL : BASIN_COMMAS_UNCLEAR;
    }
    return verdict;
}
