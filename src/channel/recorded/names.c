#include "channel/recorded/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

#define LONGEST_STEM 23

typedef enum part {
    WHOLE,
    REAL,
    IMAGINARY,
    POLAR
} part;

/* "rx_im[12]" has the stem rx, the number 12, and is an imaginary part. */
typedef struct name {
    char stem[LONGEST_STEM + 1];
    uint32_t number; /* the last in it */
    part part;
    size_t place;
} name;

/* The length of the word for a part with which `text` begins, or 0. */
static size_t find_part(const char *text, part *found) {
    static const char *const words[] = {[REAL] = "i|re|real|inphase|in-phase|in_phase|in phase",
                                        [IMAGINARY] = "q|im|imag|imaginary|quadrature",
                                        [POLAR] = "abs|mag|magnitude|angle|arg|phase"};
    for (part each = REAL; each <= POLAR; each++)
        for (const char *word = words[each]; *word; word += *word == '|') {
            size_t length = strcspn(word, "|");
            if (strncasecmp(text, word, length) == 0 && !isalpha((unsigned char)text[length])) {
                *found = each;
                return length;
            }
            word += length;
        }
    return 0;
}

static name read_name(basin_word cell) {
    name found = {0};
    const unsigned char *text = (const unsigned char *)cell.text;
    for (size_t i = 0, letters = 0; i < cell.length; i++) {
        bool starts_word =
            !i || !isalpha(text[i - 1]) || (islower(text[i - 1]) && isupper(text[i]));
        size_t length = starts_word ? find_part(cell.text + i, &found.part) : 0;
        if (length)
            i += length - 1;
        else if (isdigit(text[i]))
            found.number = (i && isdigit(text[i - 1]) ? 10 * found.number : 0) + (text[i] - '0');
        else if (isalpha(text[i]) && letters < LONGEST_STEM)
            found.stem[letters++] = (char)tolower(text[i]);
    }
    return found;
}

static bool take_name(const char **at, const basin_heading *heading, basin_word *cell) {
    while (basin_cell_take(at, heading->separator, cell))
        if (cell->length)
            return true;
    return false;
}

/* An index comes first and may lack a name, so names and columns are matched from the end. */
static const char *skip_indices(const basin_heading *heading, size_t columns) {
    const char *at = heading->text;
    basin_word cell;
    for (size_t i = columns; i < heading->names; i++)
        take_name(&at, heading, &cell);
    return at;
}

/* True if the names have one stem, and their numbers and parts give each place once. */
static bool find_places(name *names, size_t count, bool *is_taken) {
    uint32_t first = UINT32_MAX;
    size_t parts = 1;
    for (size_t i = 0; i < count; i++) {
        first = names[i].number < first ? names[i].number : first;
        parts = names[i].part == names[0].part ? parts : 2;
    }
    for (size_t i = 0; i < count; i++) {
        size_t place =
            (names[i].number - first) * parts + (parts == 2 && names[i].part == IMAGINARY);
        if (place >= count || is_taken[place] || strcmp(names[i].stem, names[0].stem) != 0)
            return false;
        is_taken[names[i].place = place] = true;
    }
    return first <= 1;
}

/* As y1, y10, y2 do. Numbers that start over, as in y_0_1, y_1_0, are in order. */
static basin_naming judge_unplaced(const name *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (names[i].part == POLAR)
            return BASIN_NAMES_POLAR;
        if (i && strcmp(names[i].stem, names[i - 1].stem) == 0 && names[i].number > 1 &&
            names[i].number < names[i - 1].number)
            return BASIN_NAMES_DISORDERED;
    }
    return BASIN_NAMES_UNRELATED;
}

basin_status basin_columns_sort(const basin_heading *heading, basin_array *array,
                                basin_naming *naming, basin_error *error) {
    size_t parts = 1 + (size_t)array->is_complex, count = array->columns / parts;
    name *names = basin_allocate(count, sizeof *names);
    bool *is_taken = basin_allocate(count, sizeof *is_taken);
    basin_status status = names && is_taken ? BASIN_OK : BASIN_NO_MEMORY(error);
    if (!status) {
        const char *at = skip_indices(heading, count);
        basin_word cell;
        for (size_t i = 0; i < count && take_name(&at, heading, &cell); i++)
            names[i] = read_name(cell);
        bool has_places = find_places(names, count, is_taken);
        *naming = has_places ? BASIN_NAMES_IN_ORDER : judge_unplaced(names, count);
        for (size_t i = 0; has_places && i < array->count; i++) {
            uint32_t *column = &array->entries[i].column;
            uint32_t place = (uint32_t)(names[*column / parts].place * parts + *column % parts);
            *naming = place == *column ? *naming : BASIN_NAMES_SORTED;
            *column = place;
        }
    }
    free(names);
    free(is_taken);
    return status;
}

bool basin_columns_pick(const basin_heading *heading, const char *wanted, basin_array *array) {
    const char *at = skip_indices(heading, array->columns);
    basin_word cell;
    for (uint32_t column = 0; take_name(&at, heading, &cell); column++) {
        if (!basin_word_is(cell, wanted))
            continue;
        size_t kept = 0;
        for (size_t i = 0; i < array->count; i++)
            if (array->entries[i].column == column)
                array->entries[kept++] = array->entries[i];
        array->count = kept;
        for (size_t row = 0; row < array->rows; row++)
            array->lines[row].length = column + 1;
        basin_array_drop(array, 0, column);
        return true;
    }
    return false;
}
