/* The searches for trapping sets and cycles, against trying every subset of small graphs. */
#include "base/random.h"
#include "codes/graph/matrix/circulant.h"
#include "codes/graph/sets/cycles.h"
#include "codes/graph/sets/elementary_sets.h"
#include "support/testing.h"

#define MOST_COLUMNS 15

/* What is known of each subset of the columns, as its index in a table. */
typedef struct verdict {
    bool is_set, is_leafless, is_absorbing;
    unsigned b;
} verdict;

typedef struct listing {
    size_t symmetry;
    verdict subsets[1 << MOST_COLUMNS];
} listing;

/* Each shift of each block is there with the chance `ones` / 16. */
static basin_matrix lifted(size_t rows, size_t columns, size_t lifting, unsigned ones,
                           basin_random *random) {
    basin_error error;
    basin_circulant circulants[MOST_COLUMNS * MOST_COLUMNS];
    basin_shift_list shifts = {rows, columns, lifting, circulants};
    for (uint32_t i = 0; i < rows * columns * lifting; i++)
        if (i == 0 || basin_random_below(random, 16) < ones)
            circulants[shifts.count++] = (basin_circulant){
                i / lifting / columns, i / lifting % columns, i % (uint32_t)lifting};
    basin_matrix matrix = {0};
    assert_ok(basin_matrix_lift(&shifts, &matrix, &error));
    return matrix;
}

/* Graphs with 4-cycles, idle bits, sets that equal their own shifts, and shortened blocks. */
static basin_matrix small_graph(uint64_t seed) {
    static const size_t shapes[][3] = {{10, 14, 1}, {5, 7, 2}, {4, 5, 3},
                                       {3, 3, 4},   {2, 2, 6}, {2, 3, 5}};
    const size_t *shape = shapes[seed % BASIN_COUNT(shapes)];
    basin_random random = basin_random_stream(seed, BASIN_DRAW_TANGENT, 0);
    basin_matrix matrix = lifted(shape[0], shape[1], shape[2], 3 + seed % 4, &random);
    for (size_t i = 0; i < (seed % 5 == 0 ? shape[2] : seed % 5 == 1); i++)
        matrix.shortened[shape[2] + i] = true;
    return matrix;
}

static unsigned row_mask(const basin_matrix *matrix, size_t row) {
    unsigned mask = 0;
    for (size_t j = matrix->row_start[row]; j < matrix->row_start[row + 1]; j++)
        mask |= 1u << matrix->column[j];
    return mask;
}

static verdict judge(const basin_matrix *matrix, const unsigned *rows, unsigned subset) {
    verdict found = {true, true, true};
    for (size_t row = 0; row < matrix->rows; row++) {
        if (__builtin_popcount(rows[row] & subset) > 2)
            return (verdict){0};
        found.b += __builtin_popcount(rows[row] & subset) == 1;
    }
    unsigned reached = subset & -subset;
    for (size_t bit = 0; bit < matrix->columns; bit++) {
        unsigned met[3] = {0};
        for (size_t row = 0; row < matrix->rows; row++) {
            reached |= rows[row] & reached ? rows[row] & subset : 0;
            met[__builtin_popcount(rows[row] & subset)] += rows[row] >> bit & 1;
        }
        if (subset >> bit & 1) {
            found.is_set &= !matrix->shortened[bit];
            found.is_leafless &= met[2] >= 2;
            found.is_absorbing &= met[2] > met[1];
        }
    }
    found.is_set &= reached == subset;
    return found;
}

static basin_status note_shifts(void *context, const basin_elementary_set *set,
                                basin_error *error) {
    (void)error;
    listing *listed = context;
    for (size_t shift = 0, block = listed->symmetry; shift < set->copies; shift++) {
        unsigned subset = 0;
        for (const uint32_t *bit = set->bits; bit < set->bits + set->a; bit++)
            subset |= 1u << (*bit / block * block + (*bit + shift) % block);
        assert_false(listed->subsets[subset].is_set);
        listed->subsets[subset] = (verdict){true, set->is_leafless, set->is_absorbing, set->b};
    }
    return BASIN_OK;
}

TEST(every_set_is_found_once) {
    static listing listed;
    size_t sets = 0, absorbing = 0;
    for (uint64_t seed = 0; seed < 120; seed += SLOW_CASE_STEP) {
        basin_error error;
        basin_matrix matrix = small_graph(seed);
        memset(&listed, 0, sizeof listed);
        listed.symmetry = basin_matrix_symmetry(&matrix);
        basin_set_query query = {
            {&matrix, listed.symmetry, NULL, &listed}, 1 + seed % 11, seed % 7, note_shifts};
        basin_set_search *search;
        assert_ok(basin_set_search_create(&query, &search, &error));
        for (size_t root = 0, parts = 1 + seed % 4; root < matrix.columns; root += listed.symmetry)
            for (size_t part = 0; part < parts; part++)
                assert_ok(basin_set_search_run(search, (uint32_t)root, part, parts, &error));
        unsigned rows[MOST_COLUMNS];
        for (size_t row = 0; row < matrix.rows; row++)
            rows[row] = row_mask(&matrix, row);
        for (unsigned subset = 1; subset < 1u << matrix.columns; subset++) {
            verdict truth = judge(&matrix, rows, subset), found = listed.subsets[subset];
            bool is_wanted = truth.is_set && truth.b <= query.max_b &&
                             (unsigned)__builtin_popcount(subset) <= query.max_a;
            require(found.is_set == is_wanted, "seed %d, subset %x", (int)seed, subset);
            if (is_wanted)
                assert_true(found.b == truth.b && found.is_leafless == truth.is_leafless &&
                            found.is_absorbing == truth.is_absorbing);
            sets += is_wanted;
            absorbing += is_wanted && truth.is_absorbing;
        }
        basin_set_search_destroy(search);
        basin_matrix_free(&matrix);
    }
    assert_true(absorbing > 50 && sets > 2 * absorbing);
}

/* Returns the girth, or 0. */
static size_t count_cycles(const basin_matrix *matrix, size_t symmetry, unsigned max_bits,
                           uint64_t *shares) {
    basin_error error;
    basin_cycle_search search;
    assert_ok(basin_cycle_search_open(&(basin_search_graph){matrix, symmetry}, &search, &error));
    size_t girth = 0;
    for (uint32_t root = 0; root < matrix->columns; root += (uint32_t)symmetry) {
        assert_ok(basin_count_cycles(&search, root, max_bits, shares, &error));
        size_t length = basin_girth_from(&search, root, 2 * (size_t)max_bits);
        girth = length && (!girth || length < girth) ? length : girth;
    }
    basin_cycle_search_close(&search);
    return girth;
}

/* With r checks on each of c bits, there are r! c! / ((r - m)! (c - m)! 2 m) cycles of m bits. */
TEST(a_complete_graph_has_the_cycles_of_the_closed_form) {
    basin_random random = basin_random_stream(0, BASIN_DRAW_TANGENT, 0);
    basin_matrix matrix = lifted(2, 3, 2, 16, &random);
    uint64_t shares[BASIN_MAX_CYCLE_BITS + 1] = {0}, walks = (uint64_t)4 * 6;
    assert_int_equal(count_cycles(&matrix, 2, 5, shares), 4);
    for (uint64_t m = 2; m <= 5; m++) {
        walks *= (5 - m) * (7 - m);
        assert_int_equal(shares[m], walks / (2 * m) * BASIN_CYCLE_SHARES);
    }
    basin_matrix_free(&matrix);
}

TEST(symmetry_changes_no_count_and_the_girth_is_the_first_length_counted) {
    for (uint64_t seed = 0; seed < 120; seed++) {
        basin_matrix matrix = small_graph(seed);
        uint64_t plain[BASIN_MAX_CYCLE_BITS + 1] = {0}, shifted[BASIN_MAX_CYCLE_BITS + 1] = {0};
        size_t girth = count_cycles(&matrix, 1, 5, plain), first = 0;
        assert_int_equal(count_cycles(&matrix, basin_matrix_symmetry(&matrix), 5, shifted), girth);
        assert_memory_equal(plain, shifted, sizeof plain);
        for (size_t m = 5; m >= 2; m--)
            first = plain[m] ? 2 * m : first;
        assert_int_equal(girth, first);
        basin_matrix_free(&matrix);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_set_is_found_once),
        cmocka_unit_test(a_complete_graph_has_the_cycles_of_the_closed_form),
        cmocka_unit_test(symmetry_changes_no_count_and_the_girth_is_the_first_length_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
