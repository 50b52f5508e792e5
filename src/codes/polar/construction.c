#include "codes/polar/construction.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "base/parse.h"
#include "base/scanner.h"
#include "codes/polar/nr_tables.h"

#define KEY "code.construction"
#define DESIGN "design_ebn0_db"
#define LARGEST_DESIGN_DB 30

static basin_status map_of(const char *name, basin_value *item, basin_value **map,
                           basin_error *error) {
    basin_value *made = basin_value_new(BASIN_VALUE_MAP);
    basin_status status = basin_value_put(made, name, item, error);
    if (status == BASIN_OK)
        *map = made;
    else
        basin_value_free(made);
    return status;
}

basin_status basin_polar_construction_convert(const basin_value *raw, basin_value **typed,
                                              basin_error *error) {
    if (raw->kind == BASIN_VALUE_TEXT && basin_same_word(raw->text, "nr")) {
        *typed = basin_value_text("nr");
        return *typed ? BASIN_OK : BASIN_NO_MEMORY(error);
    }
    if (raw->kind == BASIN_VALUE_MAP && raw->count == 1) {
        size_t form;
        BASIN_TRY(basin_parse_choice(raw->items[0]->name, DESIGN "|path", &form, error));
        raw = raw->items[0];
        if (form == 0) {
            double db;
            BASIN_TRY(basin_read_real(raw, -LARGEST_DESIGN_DB, LARGEST_DESIGN_DB, &db, error));
            return map_of(DESIGN, basin_value_real(db), typed, error);
        }
    }
    if (raw->kind != BASIN_VALUE_TEXT || !*raw->text)
        return BASIN_REFUSE(error, "expected one of nr, {" DESIGN ": X} and the path of a file");
    return map_of("path", basin_value_text(raw->text), typed, error);
}

/*
 * The Gaussian approximation follows the mean m of each LLR down the tree: the second half of a
 * node has 2m, and the first phi^-1(1 - (1 - phi(m))^2). phi(m) = 1 - E tanh(LLR / 2) is fitted in
 * two pieces, with the constants that AFF3CT uses, so that both build the same codes.
 */
#define MEAN_AT_JOIN 0.867861
#define PHI_AT_JOIN 0.68458

static double power(double x, double exponent) {
    return basin_exp(exponent * basin_log(x));
}

static double phi(double mean) {
    return basin_exp(mean < MEAN_AT_JOIN ? (0.0564 * mean - 0.4856) * mean
                                         : 0.0218 - 0.4527 * power(mean, 0.86));
}

static double inverse_phi(double value) {
    double logarithm = basin_log(value);
    if (value > PHI_AT_JOIN)
        return -2 * logarithm / (0.4856 + sqrt(0.4856 * 0.4856 + 4 * 0.0564 * logarithm));
    return power((0.0218 - logarithm) / 0.4527, 1 / 0.86);
}

static double mean_of_first_half(double mean) {
    double tanh_mean = 1 - phi(mean), value = 1 - tanh_mean * tanh_mean;
    return value > 0 ? inverse_phi(value) : mean - 1.7804;
}

typedef struct rated_position {
    double mean;
    uint32_t position;
} rated_position;

/* The worst means all round to 0. Of those, the heavier row of G counts as the better. */
static int by_reliability(const void *a, const void *b) {
    const rated_position *first = a, *second = b;
    if (first->mean != second->mean)
        return first->mean < second->mean ? -1 : 1;
    int ones = __builtin_popcount(first->position) - __builtin_popcount(second->position);
    return ones ? ones : (int)first->position - (int)second->position;
}

static basin_status rank_by_means(double channel_mean, size_t length, uint32_t *order,
                                  basin_error *error) {
    rated_position *rated = basin_allocate(length, sizeof *rated);
    if (!rated)
        return BASIN_NO_MEMORY(error);
    rated[0].mean = channel_mean;
    for (size_t count = 1; count < length; count *= 2)
        for (size_t i = count; i-- > 0;) {
            double mean = rated[i].mean;
            rated[2 * i] = (rated_position){mean_of_first_half(mean), (uint32_t)(2 * i)};
            rated[2 * i + 1] = (rated_position){2 * mean, (uint32_t)(2 * i + 1)};
        }
    qsort(rated, length, sizeof *rated, by_reliability);
    for (size_t i = 0; i < length; i++)
        order[i] = rated[i].position;
    free(rated);
    return BASIN_OK;
}

static basin_status rank_by_design(const basin_value *settings, double ebn0_db,
                                   basin_polar_code *code, uint32_t *order, basin_error *error) {
    basin_crc crc;
    BASIN_TRY(basin_crc_read(settings, &crc, error));
    size_t length = code->base.word_bits;
    double rate = (double)(code->base.k - crc.length) / (double)length;
    snprintf(code->construction, sizeof code->construction,
             "Gaussian approximation at Eb/N0 = %g dB", ebn0_db);
    return rank_by_means(4 * rate * basin_exp(ebn0_db * BASIN_LN10 / 10), length, order, error);
}

static basin_scanner scan(const basin_file *file) {
    return basin_scanner_start(file, (basin_syntax){" \t,;[]" BASIN_NO_BREAK_SPACE, "#%"});
}

/* A longer code's order serves too: positions beyond `length` are passed over. */
static basin_status read_order(const basin_file *file, size_t length, bool *seen, uint32_t *order,
                               basin_error *error) {
    int64_t number, first = 1;
    size_t count = 0;
    for (basin_scanner scanner = scan(file); !basin_scanner_done(&scanner);) {
        BASIN_TRY(basin_scanner_read(&scanner, "a position", 0, UINT32_MAX, &number, error));
        first = number ? first : 0;
    }
    for (basin_scanner scanner = scan(file); !basin_scanner_done(&scanner);) {
        BASIN_TRY(basin_scanner_read(&scanner, "a position", 0, UINT32_MAX, &number, error));
        size_t position = (size_t)(number - first);
        if (position >= length)
            continue;
        if (seen[position])
            return BASIN_REFUSE_LINE(&scanner, scanner.last_line, error,
                                     "position %zu is listed twice", (size_t)number);
        seen[position] = true;
        order[count++] = (uint32_t)position;
    }
    for (size_t position = 0; position < length; position++)
        if (!seen[position])
            return BASIN_REFUSE(error,
                                "%s lacks position %zu; it must list all %zu positions in order of "
                                "reliability, and has %zu of them",
                                file->name, position + (size_t)first, length, count);
    return BASIN_OK;
}

/* On any channel u[0] is the least reliable bit and u[N - 1] the most, which tells the direction.
 */
static bool is_descending(const uint32_t *order, size_t length) {
    size_t rank = 0;
    while (order[rank] != 0 && order[rank] != length - 1)
        rank++;
    return order[rank] != 0;
}

static basin_status rank_by_file(const basin_value *settings, const basin_file *file,
                                 basin_polar_code *code, uint32_t *order, basin_error *error) {
    size_t length = code->base.word_bits;
    bool *seen = basin_allocate(length, sizeof *seen);
    if (!seen)
        return BASIN_NO_MEMORY(error);
    basin_error cause;
    basin_status status = read_order(file, length, seen, order, &cause);
    free(seen);
    if (status != BASIN_OK)
        return BASIN_REFUSE_SETTING(settings, KEY, error, "%s", cause.message);
    bool descends = is_descending(order, length);
    for (size_t i = 0; descends && i < length / 2; i++) {
        uint32_t better = order[i];
        order[i] = order[length - 1 - i];
        order[length - 1 - i] = better;
    }
    snprintf(code->construction, sizeof code->construction,
             "a file that starts with the %s reliable position", descends ? "most" : "least");
    return BASIN_OK;
}

basin_status basin_polar_rank(const basin_value *settings, basin_polar_code *code, uint32_t *order,
                              basin_error *error) {
    const basin_value *design = basin_value_get(basin_value_get(settings, KEY), DESIGN);
    const basin_value *path = basin_value_get(basin_value_get(settings, KEY), "path");
    if (design)
        return rank_by_design(settings, design->real, code, order, error);
    if (path)
        return rank_by_file(settings, path->file, code, order, error);
    size_t length = code->base.word_bits, count = 0;
    if (length > BASIN_NR_POLAR_MAX_LENGTH)
        return BASIN_REFUSE_SETTING(settings, "code.n", error,
                                    "the NR sequence ends at n = %d; for a longer code set " KEY
                                    ": {" DESIGN ": 2}, or give a file",
                                    BASIN_NR_POLAR_MAX_LENGTH);
    for (size_t rank = 0; rank < BASIN_NR_POLAR_MAX_LENGTH; rank++)
        if (basin_nr_polar_sequence[rank] < length)
            order[count++] = basin_nr_polar_sequence[rank];
    snprintf(code->construction, sizeof code->construction, "the 5G NR sequence");
    return BASIN_OK;
}
