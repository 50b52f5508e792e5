/* The keys under code.interleaver, and the permutation that they describe. */
#include "codes/interleaver/interleaver.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "codes/interleaver/standard.h"

#define MAX_LENGTH (1 << 27)

const basin_key basin_interleaver_keys[] = {
    {"code.interleaver.type", BASIN_KEY_CHOICE, .fallback = "random",
     .choices = "random|s-random|block|qpp|file|explicit",
     .help = "How the permutation between the two encoders is made."},
    {"code.interleaver.s", BASIN_KEY_INTEGER, .min = 0, .max = 1e5,
     .when = "code.interleaver.type=s-random",
     .help = "Bits at most s apart end up more than s apart; by default sqrt(length / 2)."},
    {"code.interleaver.rows", BASIN_KEY_INTEGER, .min = 1, .max = MAX_LENGTH,
     .when = "code.interleaver.type=block",
     .help = "Rows of the block, which is written row by row; by default it is nearly square."},
    {"code.interleaver.columns", BASIN_KEY_INTEGER, .min = 1, .max = MAX_LENGTH,
     .when = "code.interleaver.type=block",
     .help = "Columns of the block, which is read column by column, skipping empty cells."},
    {"code.interleaver.f1", BASIN_KEY_INTEGER, .min = 0, .max = MAX_LENGTH,
     .when = "code.interleaver.type=qpp",
     .help = "Linear factor of (f1 i + f2 i^2) mod length; by default LTE's for this length."},
    {"code.interleaver.f2", BASIN_KEY_INTEGER, .min = 0, .max = MAX_LENGTH,
     .when = "code.interleaver.type=qpp",
     .help = "Quadratic factor of (f1 i + f2 i^2) mod length; by default LTE's for this length."},
    {"code.interleaver.path", BASIN_KEY_FILE, BASIN_KEY_REQUIRED,
     .when = "code.interleaver.type=file",
     .help = "Text file with the permutation pi, from 0 or from 1, where out[i] = in[pi[i]]."},
    {"code.interleaver.permutation", BASIN_KEY_INTEGER, BASIN_KEY_REQUIRED | BASIN_KEY_LIST,
     .min = 0, .max = MAX_LENGTH, .when = "code.interleaver.type=explicit",
     .help = "The permutation pi itself, from 0 or from 1, where out[i] = in[pi[i]]."},
    {0}};

/* Lowers `spread` until a permutation is found, as one is for 0. */
static basin_status draw_widest(basin_random random, size_t length, unsigned classes,
                                size_t *spread, uint32_t *permutation, basin_error *error) {
    for (;; *spread -= 1 + *spread / 32) {
        bool found;
        BASIN_TRY(basin_draw_spread(random, length, classes, *spread, permutation, &found, error));
        if (found)
            return BASIN_OK;
    }
}

static basin_status build_random(const basin_value *settings, size_t length, unsigned classes,
                                 uint32_t *permutation, basin_error *error) {
    uint64_t seed = (uint64_t)basin_setting_integer(settings, "code.seed", 1);
    basin_random random = basin_random_stream(seed, BASIN_DRAW_INTERLEAVER, 0);
    bool is_spread = basin_setting_is(settings, "code.interleaver.type", "s-random");
    size_t usual = is_spread ? (size_t)sqrt((double)length / 2) : 0;
    if (!basin_value_get(settings, "code.interleaver.s"))
        return draw_widest(random, length, classes, &usual, permutation, error);

    size_t spread = (size_t)basin_setting_integer(settings, "code.interleaver.s", 0);
    bool found;
    BASIN_TRY(basin_draw_spread(random, length, classes, spread, permutation, &found, error));
    if (found)
        return BASIN_OK;
    size_t working = usual < spread ? usual : spread - 1;
    BASIN_TRY(draw_widest(random, length, classes, &working, permutation, error));
    return BASIN_REFUSE_SETTING(settings, "code.interleaver.s", error,
                                "found no permutation of %zu with a spread of %zu; s = %zu works, "
                                "and %zu wants a length of about %zu",
                                length, spread, working, spread, 2 * spread * (spread + 1));
}

static basin_status build_block(const basin_value *settings, size_t length, uint32_t *permutation,
                                basin_error *error) {
    size_t rows = (size_t)basin_setting_integer(settings, "code.interleaver.rows", 0);
    size_t columns = (size_t)basin_setting_integer(settings, "code.interleaver.columns", 0);
    if (rows > length || columns > length)
        return BASIN_REFUSE_SETTING(
            settings, rows > length ? "code.interleaver.rows" : "code.interleaver.columns", error,
            "must be at most %zu, the length that this code permutes", length);
    if (columns == 0)
        columns = rows ? (length + rows - 1) / rows : (size_t)ceil(sqrt((double)length));
    else if (rows && rows != (length + columns - 1) / columns)
        return BASIN_REFUSE_SETTING(settings, "code.interleaver.rows", error,
                                    "this code permutes %zu, which fill %zu rows of %zu columns",
                                    length, (length + columns - 1) / columns, columns);
    for (size_t column = 0; column < columns; column++)
        for (size_t cell = column; cell < length; cell += columns)
            *permutation++ = (uint32_t)cell;
    return BASIN_OK;
}

static basin_status build_quadratic(const basin_value *settings, size_t length,
                                    uint32_t *permutation, basin_error *error) {
    int64_t f1 = basin_setting_integer(settings, "code.interleaver.f1", -1);
    int64_t f2 = basin_setting_integer(settings, "code.interleaver.f2", -1);
    if (f1 < 0 && f2 < 0 && basin_lte_interleaver.takes(length)) {
        basin_lte_interleaver.fill(length, permutation);
        return BASIN_OK;
    }
    if (f1 < 0 || f2 < 0)
        return BASIN_REFUSE_SETTING(
            settings, f1 < 0 ? "code.interleaver.f1" : "code.interleaver.f2", error,
            "give both f1 and f2; they may be left out only at the lengths of LTE");
    bool *seen = basin_allocate(length, sizeof *seen);
    if (!seen)
        return BASIN_NO_MEMORY(error);
    basin_quadratic_polynomial(length, (uint64_t)f1, (uint64_t)f2, permutation);
    size_t distinct = 0;
    while (distinct < length && !seen[permutation[distinct]])
        seen[permutation[distinct++]] = true;
    free(seen);
    if (distinct < length)
        return BASIN_REFUSE_SETTING(settings, "code.interleaver.f1", error,
                                    "f1 and f2 give no permutation of %zu (%u comes twice); take "
                                    "f1 coprime to it, and f2 divisible by each of its primes",
                                    length, permutation[distinct]);
    return BASIN_OK;
}

static basin_status build_listed(const basin_value *settings, const char *key, size_t length,
                                 uint32_t *permutation, basin_error *error) {
    const basin_value *value = basin_value_get(settings, key);
    basin_error cause;
    basin_status status =
        value->file ? basin_permutation_from_file(value->file, length, permutation, &cause)
                    : basin_permutation_from_list(value, length, permutation, &cause);
    if (status == BASIN_BAD_INPUT)
        return BASIN_REFUSE_SETTING(settings, key, error, "%s", cause.message);
    return status == BASIN_OK ? BASIN_OK : BASIN_FAIL(error, "%s", cause.message);
}

basin_status basin_interleaver_build(const basin_value *settings, size_t length, unsigned classes,
                                     uint32_t *permutation, basin_error *error) {
    if (basin_setting_is(settings, "code.interleaver.type", "block"))
        return build_block(settings, length, permutation, error);
    if (basin_setting_is(settings, "code.interleaver.type", "qpp"))
        return build_quadratic(settings, length, permutation, error);
    if (basin_setting_is(settings, "code.interleaver.type", "file"))
        return build_listed(settings, "code.interleaver.path", length, permutation, error);
    if (basin_setting_is(settings, "code.interleaver.type", "explicit"))
        return build_listed(settings, "code.interleaver.permutation", length, permutation, error);
    return build_random(settings, length, classes, permutation, error);
}
