/* Permutations that a user lists, in a file or in the job. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/scanner.h"
#include "codes/interleaver/interleaver.h"

#define SYNTAX ((basin_syntax){" \t\v\f,;[](){}", "#%"})
#define MAX_HEADER_NUMBERS 2

typedef struct listed_index {
    uint32_t value;
    uint32_t place; /* line of the file, or entry of the list */
} listed_index;

static basin_status check_and_copy(const listed_index *listed, size_t length, const char *unit,
                                   uint32_t *permutation, basin_error *error) {
    uint32_t base = 1;
    for (size_t i = 0; i < length; i++)
        if (listed[i].value == 0)
            base = 0;
    uint32_t *seen_at = permutation; /* places count from 1 */
    memset(seen_at, 0, length * sizeof *seen_at);
    for (size_t i = 0; i < length; i++) {
        uint32_t value = listed[i].value, place = listed[i].place;
        if (value - base >= length)
            return BASIN_REFUSE(error, "%s %u: index %u is outside %u to %zu", unit, place, value,
                                base, length - 1 + base);
        if (seen_at[value - base])
            return BASIN_REFUSE(error, "%s %u: index %u comes twice, first at %s %u", unit, place,
                                value, unit, seen_at[value - base]);
        seen_at[value - base] = place;
    }
    for (size_t i = 0; i < length; i++)
        permutation[i] = listed[i].value - base;
    return BASIN_OK;
}

static basin_status read_index(basin_word word, uint32_t *index, basin_error *error) {
    int64_t value;
    BASIN_TRY(basin_word_integer(word, &value, error));
    if (value < 0 || value > UINT32_MAX)
        return BASIN_REFUSE(error, "%.*s is not an index; they count from 0 or from 1",
                            (int)word.length, word.text);
    *index = (uint32_t)value;
    return BASIN_OK;
}

/* Counts all numbers in the file and keeps the first `capacity`. */
static basin_status read_indices(const basin_file *file, listed_index *listed, size_t capacity,
                                 size_t *count, basin_error *error) {
    for (basin_scanner in = basin_scanner_start(file, SYNTAX); !basin_scanner_done(&in); ++*count) {
        listed_index index = {.place = (uint32_t)in.line};
        if (read_index(basin_scanner_take(&in), &index.value, error) != BASIN_OK) {
            basin_error_prefix(error, "line %u", index.place);
            return BASIN_BAD_INPUT;
        }
        if (*count < capacity)
            listed[*count] = index;
    }
    return BASIN_OK;
}

/* A file may open with the length, or as AFF3CT's do with 1 and the length, on lines of theirs. */
static size_t header_size(const listed_index *listed, size_t count, size_t length) {
    if (count <= length || count > length + MAX_HEADER_NUMBERS)
        return 0;
    size_t extra = count - length;
    bool is_header = listed[extra - 1].value == length && (extra == 1 || listed[0].value == 1) &&
                     listed[extra - 1].place != listed[extra].place;
    return is_header ? extra : 0;
}

basin_status basin_permutation_from_file(const basin_file *file, size_t length,
                                         uint32_t *permutation, basin_error *error) {
    size_t capacity = length + MAX_HEADER_NUMBERS, count = 0;
    listed_index *listed = basin_allocate(capacity, sizeof *listed);
    if (!listed)
        return BASIN_NO_MEMORY(error);
    basin_status status = read_indices(file, listed, capacity, &count, error);
    size_t header = header_size(listed, count, length);
    if (status == BASIN_OK && count - header != length)
        status =
            BASIN_REFUSE(error, "holds %zu indices, but this code permutes %zu", count, length);
    if (status == BASIN_OK)
        status = check_and_copy(listed + header, length, "line", permutation, error);
    if (status != BASIN_OK)
        basin_error_prefix(error, "%s", file->name);
    free(listed);
    return status;
}

basin_status basin_permutation_from_list(const basin_value *list, size_t length,
                                         uint32_t *permutation, basin_error *error) {
    if (list->count != length)
        return BASIN_REFUSE(error, "lists %zu indices, but this code permutes %zu", list->count,
                            length);
    listed_index *listed = basin_allocate(length, sizeof *listed);
    if (!listed)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < length; i++)
        listed[i] = (listed_index){(uint32_t)list->items[i]->integer, (uint32_t)i + 1};
    basin_status status = check_and_copy(listed, length, "entry", permutation, error);
    free(listed);
    return status;
}
