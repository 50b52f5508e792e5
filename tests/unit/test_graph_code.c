#include <stdio.h>

#include "base/memory.h"
#include "base/random.h"
#include "support/built_code.h"
#include "support/graph_checks.h"

#define JOB GRAPH_JOB
#define IRREGULAR "lambda: {2: 0.38354, 3: 0.04237, 4: 0.57409}, rho: {5: 0.24123, 6: 0.75877}"
#define PROFILE                                                                                    \
    "a: 8, lambda: {2: 0.05554, 3: 0.1633, 8: 0.06133, 9: 0.19357, 25: 0.1446, 26: 0.08842, 100: " \
    "0.29323}"

/* Of the columns from `first` on, by plain Gaussian elimination. */
static size_t dense_rank(const bool *entries, size_t rows, size_t columns, size_t first) {
    bool *work = basin_duplicate(entries, rows * columns, sizeof *work);
    require(work, "out of memory");
    size_t rank = 0;
    for (size_t row = 0; row < rows; row++) {
        const bool *pivot = work + row * columns;
        size_t lead = first;
        while (lead < columns && !pivot[lead])
            lead++;
        rank += lead < columns;
        for (size_t other = row + 1; other < rows && lead < columns; other++)
            for (size_t j = columns; work[other * columns + lead] && j-- > lead;)
                work[other * columns + j] ^= pivot[j];
    }
    free(work);
    return rank;
}

/* Sparse to dense, with some rows that are sums of others, and some rows or columns empty. */
static bool *draw_entries(basin_random *random, size_t rows, size_t columns) {
    bool *entries = basin_allocate(rows * columns, sizeof *entries);
    require(entries, "out of memory");
    uint32_t one_in = 2 + basin_random_below(random, (uint32_t)columns / 2);
    uint32_t dependent_in_8 = basin_random_below(random, 3);
    for (size_t row = 0; row < rows; row++) {
        bool dependent = row > 1 && basin_random_below(random, 8) < dependent_in_8;
        const bool *term =
            entries + (dependent ? basin_random_below(random, row - 1) : 0) * columns;
        for (size_t j = 0; j < columns; j++)
            entries[row * columns + j] = dependent ? term[j] ^ entries[(row - 1) * columns + j]
                                                   : basin_random_below(random, one_in) == 0;
        entries[0] = true;
    }
    return entries;
}

TEST(any_matrix_gives_n_minus_rank_bits_and_codewords) {
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, 0);
    size_t leading = 0, deficient = 0, largest_gap = 0;
    for (int round = 0; round < 300; round++) {
        size_t rows = 1 + basin_random_below(&random, round % 30 ? 40 : 400);
        size_t columns = rows + 1 + basin_random_below(&random, 40);
        bool *entries = draw_entries(&random, rows, columns);
        trial job = trial_with_matrix(entries, rows, columns, JOB("type: ldpc, matrix: h.alist"));
        const basin_graph_code *graph = graph_of(&job);
        size_t rank = dense_rank(entries, rows, columns, 0), k = columns - rank;
        assert_int_equal(graph->base.k, k);
        expect_codewords(graph);
        bool leads = graph->message_columns[k - 1] == k - 1;
        assert_int_equal(leads, dense_rank(entries, rows, columns, k) == rank);
        leading += leads;
        deficient += rank < rows;
        largest_gap = graph->encoder.gap > largest_gap ? graph->encoder.gap : largest_gap;
        trial_close(&job);
        free(entries);
    }
    assert_in_range(leading, 10, 290);
    assert_in_range(deficient, 10, 290);
    assert_true(largest_gap > 128);
}

TEST(shortening_any_columns_gives_the_code_of_the_others) {
    basin_random random = basin_random_stream(2, BASIN_DRAW_SAMPLE, 0);
    for (int round = 0; round < 200; round++) {
        size_t rows = 1 + basin_random_below(&random, 40), columns = 2 * rows + 8;
        size_t step = 2 + basin_random_below(&random, 5), first = basin_random_below(&random, 8);
        bool *entries = draw_entries(&random, rows, columns);
        char text[200];
        snprintf(text, sizeof text,
                 JOB("type: ldpc, matrix: h.alist, shortened: {from: %zu, to: %zu, step: %zu}"),
                 first, columns - 1, step);
        trial job = trial_with_matrix(entries, rows, columns, text);
        size_t left = columns;
        for (size_t column = first; column < columns; column += step, left--)
            for (size_t row = 0; row < rows; row++)
                entries[row * columns + column] = false;
        assert_int_equal(graph_of(&job)->base.symbols, left);
        assert_int_equal(graph_of(&job)->base.k, left - dense_rank(entries, rows, columns, 0));
        expect_codewords(graph_of(&job));
        trial_close(&job);
        free(entries);
    }
}

TEST(a_random_code_of_64800_bits_encodes) {
    trial job = trial_open(JOB("type: ldpc, n: 64800, dv: 3, dc: 6"));
    assert_int_equal(graph_of(&job)->base.k, 32400);
    assert_in_range(graph_of(&job)->encoder.gap, 1, 64800 / 50);
    expect_codewords(graph_of(&job));
    trial_close(&job);
}

TEST(even_columns_make_one_row_dependent) {
    trial job = trial_open(JOB("type: ldpc, n: 2000, dv: 4, dc: 8"));
    assert_int_equal(graph_of(&job)->base.k, 1001);
    expect_codewords(graph_of(&job));
    trial_close(&job);
}

TEST(a_gap_too_large_assumes_the_rank_and_needs_zero_messages) {
    const char *code = "code: {type: ldpc, n: 60000, dv: 12, dc: 15}, channel: {ebn0_db: 1}";
    trial_expect_refusal("set source: zeros", "{%s}", code);
    trial job = trial_open("{%s, source: zeros}", code);
    basin_buffer text = {0};
    basin_graph_describe(job.plan->systems[0].code, &text);
    assert_non_null(strstr(basin_buffer_text(&text), "rank: 47999 (assumed"));
    assert_int_equal(graph_of(&job)->base.k, 12001);
    basin_buffer_free(&text);
    trial_close(&job);
}

static bool same_code(const char *first_job, const char *second_job) {
    trial first = trial_open("%s", first_job), second = trial_open("%s", second_job);
    bool same = true;
    for (size_t i = 0; i < 4; i++) {
        basin_code_array a = graph_of(&first)->base.arrays[i],
                         b = graph_of(&second)->base.arrays[i];
        same &= a.count == b.count && memcmp(a.values, b.values, a.count * sizeof *a.values) == 0;
    }
    trial_close(&first);
    trial_close(&second);
    return same;
}

TEST(only_the_code_seed_picks_the_graph) {
    const char *job = JOB("type: ldpc, n: 96, dv: 3, dc: 6, seed: 5");
    assert_true(same_code(job, "{code: {type: ldpc, n: 96, dv: 3, dc: 6, seed: 5}, seed: 9, "
                               "source: zeros, channel: {ebn0_db: 1}}"));
    assert_false(same_code(job, JOB("type: ldpc, n: 96, dv: 3, dc: 6, seed: 6")));
}

static double fraction_of_edges(const uint32_t *start, size_t nodes, size_t degree) {
    size_t edges = 0;
    for (size_t node = 0; node < nodes; node++)
        edges += start[node + 1] - start[node] == degree ? degree : 0;
    return (double)edges / start[nodes];
}

TEST(an_irregular_code_has_the_degrees_asked_for) {
    trial job = trial_open(JOB("type: ldpc, n: 2000, " IRREGULAR));
    const basin_matrix *matrix = &graph_of(&job)->matrix;
    double one_node = 6.0 / (double)matrix->edges;
    assert_near(fraction_of_edges(matrix->column_start, 2000, 2), 0.38354, one_node);
    assert_near(fraction_of_edges(matrix->column_start, 2000, 3), 0.04237, one_node);
    assert_near(fraction_of_edges(matrix->column_start, 2000, 4), 0.57409, one_node);
    assert_near(fraction_of_edges(matrix->row_start, matrix->rows, 5), 0.24123, 4 * one_node);
    assert_near(fraction_of_edges(matrix->row_start, matrix->rows, 6), 0.75877, 4 * one_node);
    expect_codewords(graph_of(&job));
    trial_close(&job);
}

TEST(regular_codes_of_every_short_length_are_regular) {
    for (int n = 6; n <= 60; n += 2) {
        trial job = trial_open(JOB("type: ldpc, n: %d, dv: 3, dc: 6"), n);
        const basin_matrix *matrix = &graph_of(&job)->matrix;
        assert_near(fraction_of_edges(matrix->column_start, matrix->columns, 3), 1, 0);
        assert_near(fraction_of_edges(matrix->row_start, matrix->rows, 6), 1, 0);
        trial_close(&job);
    }
}

static size_t count_4_cycles(const char *code, const char *avoid) {
    trial job = trial_open(JOB("%s, avoid_4_cycles: %s"), code, avoid);
    const basin_matrix *matrix = &graph_of(&job)->matrix;
    size_t cycles = 0;
    for (size_t a = 0; a < matrix->rows; a++)
        for (size_t b = 0; b < a; b++) {
            size_t shared = 0;
            for (size_t i = matrix->row_start[a]; i < matrix->row_start[a + 1]; i++)
                for (size_t j = matrix->row_start[b]; j < matrix->row_start[b + 1]; j++)
                    shared += matrix->column[i] == matrix->column[j];
            cycles += shared * (shared - 1) / 2;
        }
    trial_close(&job);
    return cycles;
}

TEST(four_cycles_are_avoided_on_request) {
    const char *codes[] = {"type: ldpc, n: 48, dv: 3, dc: 6", ("type: ldpc, n: 500, " IRREGULAR),
                           "type: ira, k: 200, a: 4, q: 4"};
    for (size_t i = 0; i < BASIN_COUNT(codes); i++) {
        assert_true(count_4_cycles(codes[i], "false") > 0);
        assert_int_equal(count_4_cycles(codes[i], "true"), 0);
    }
}

TEST(ira_codes_of_any_length_accumulate) {
    for (int k = 1; k <= 3000; k += 1 + k / 2) {
        trial job = trial_open(JOB("type: ira, k: %d, " PROFILE), k);
        const basin_graph_code *graph = graph_of(&job);
        const basin_matrix *matrix = &graph->matrix;
        assert_int_equal(graph->base.k, k);
        basin_slice *message = random_slices(k, 5), *bits = encode_columns(graph, message), sum = 0;
        assert_memory_equal(bits, message, k * sizeof *bits);
        for (size_t row = 0; row < matrix->rows; row++) {
            size_t edge = matrix->row_start[row];
            for (; matrix->column[edge] < (size_t)k; edge++)
                sum ^= message[matrix->column[edge]];
            assert_int_equal(bits[k + row], sum);
            if (k > 1000 && row + 1 < matrix->rows)
                assert_int_equal(edge - matrix->row_start[row], 8);
        }
        if (k > 1000)
            assert_near(k / (double)graph->base.symbols, 0.49697, 0.005);
        free(message);
        free(bits);
        trial_close(&job);
    }
}

TEST(a_nonsystematic_ra_code_sends_parity_only) {
    trial job = trial_open(JOB("type: ira, k: 100, q: 3, systematic: false"));
    const basin_graph_code *graph = graph_of(&job);
    assert_int_equal(graph->base.symbols, 300);
    assert_int_equal(graph->base.word_bits, 400);
    assert_int_equal(graph->word_columns[0], 100);
    expect_codewords(graph);
    trial_close(&job);
}

TEST(ensembles_have_their_rates) {
    assert_near(ensemble_of(trial_open(JOB("type: ldpc, n: 99, " IRREGULAR))).rate, 0.5, 1e-4);
    assert_near(ensemble_of(trial_open(JOB("type: ira, k: 9, " PROFILE))).rate, 0.49697, 1e-5);
    assert_near(ensemble_of(trial_open(JOB("type: ira, k: 9, q: 4, systematic: no"))).rate, 0.25,
                0);
    basin_ensemble rounded =
        ensemble_of(trial_open(JOB("type: ldpc, n: 99, lambda: {2: 0.333, 3: 0.666}, dc: 6")));
    assert_near(rounded.lambda[2], 1.0 / 3, 1e-15);

    const bool hamming[] = {1, 1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1};
    basin_ensemble measured =
        ensemble_of(trial_with_matrix(hamming, 3, 7, JOB("type: ldpc, matrix: h.alist")));
    assert_near(measured.lambda[1], 0.25, 0);
    assert_near(measured.lambda[2], 0.5, 0);
    assert_near(measured.rho[4], 1, 0);
    assert_near(measured.rate, 4.0 / 7, 1e-15);
}

TEST(bad_settings_name_their_cause) {
    const char *cases[][2] = {
        {"type: ldpc", "needs code.matrix, or code.dv and code.dc"},
        {"type: ldpc, dv: 3, dc: 6", "code.n: a random code needs its length"},
        {"type: ldpc, n: 101, dv: 3, dc: 6", "the next such n is 102"},
        {"type: ldpc, n: 100, dv: 6, dc: 3", "the design rate is -1"},
        {"type: ldpc, n: 4, dv: 3, dc: 6", "without double edges"},
        {"type: ldpc, n: 20, dv: 3, dc: 6, avoid_4_cycles: true", "without 4-cycles"},
        {"type: ldpc, n: 100, dv: 3, dc: 6, transpose: true", "only used with code.matrix"},
        {"type: ldpc, n: 100, dv: 3, " IRREGULAR, "either this or code.dv"},
        {"type: ldpc, n: 100, lambda: {2: 0.5, 3: 0.4}, dc: 6", "sum to 0.9"},
        {"type: ldpc, n: 100, lambda: {0: 1}, dc: 6", "a degree from 1 to 1000"},
        {"type: ldpc, n: 100, lambda: {2: 0.5, 02: 0.5}, dc: 6", "degree 2 is given twice"},
        {"type: ldpc, n: 100, lambda: {2: -0.5, 3: 1.5}, dc: 6", "degree 2"},
        {"type: ldpc, n: 100, lambda: [0.5, 0.5], dc: 6", "such as {2: 0.4, 3: 0.6}"},
        {"type: ldpc, n: 1e6, dv: 500, dc: 1000", "the limit is 67108864"},
        {"type: ira, k: 100, a: 8", "needs code.lambda, or code.q"},
        {"type: ira, q: 3", "code.k"},
        {"type: ira, k: 1e6, q: 100", "the limit is 16777216"},
    };
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(cases[i][1], JOB("%s"), cases[i][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_matrix_gives_n_minus_rank_bits_and_codewords),
        cmocka_unit_test(shortening_any_columns_gives_the_code_of_the_others),
        cmocka_unit_test(a_random_code_of_64800_bits_encodes),
        cmocka_unit_test(even_columns_make_one_row_dependent),
        cmocka_unit_test(a_gap_too_large_assumes_the_rank_and_needs_zero_messages),
        cmocka_unit_test(only_the_code_seed_picks_the_graph),
        cmocka_unit_test(an_irregular_code_has_the_degrees_asked_for),
        cmocka_unit_test(regular_codes_of_every_short_length_are_regular),
        cmocka_unit_test(four_cycles_are_avoided_on_request),
        cmocka_unit_test(ira_codes_of_any_length_accumulate),
        cmocka_unit_test(a_nonsystematic_ra_code_sends_parity_only),
        cmocka_unit_test(ensembles_have_their_rates),
        cmocka_unit_test(bad_settings_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
