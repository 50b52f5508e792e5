/* Progressive edge growth, protographs, puncturing and shortening. */
#include "codes/graph/matrix/circulant.h"
#include "support/graph_checks.h"

#define LDPC(keys) GRAPH_JOB("type: ldpc, " keys)
#define AR4JA "protograph: [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]]"
#define IRA "type: ira, k: 600, a: 8, lambda: {2: 0.06, 3: 0.14, 7: 0.3, 16: 0.5}"

static size_t girth_of(trial job, size_t most_degree) {
    size_t girth = girth_among(&graph_of(&job)->matrix, most_degree);
    expect_codewords(graph_of(&job));
    trial_close(&job);
    return girth;
}

TEST(the_girth_of_the_tanner_code_is_8) {
    basin_error error;
    basin_circulant circulants[15];
    for (uint32_t i = 0, rows[] = {1, 5, 25}; i < 15; i++)
        circulants[i] = (basin_circulant){i / 5, i % 5, (rows[i / 5] << i % 5) % 31};
    basin_matrix matrix;
    assert_ok(basin_matrix_lift(&(basin_shift_list){3, 5, 31, circulants, 15}, &matrix, &error));
    assert_int_equal(girth_among(&matrix, 3), 8);
    assert_int_equal(basin_find_circulant(&matrix), 31);
    matrix.column[matrix.edges - 1] = matrix.column[matrix.edges - 1] - 1;
    assert_int_equal(basin_find_circulant(&matrix), 0);
    basin_matrix_free(&matrix);
}

TEST(edge_growth_gives_a_regular_code_of_504_bits_girth_8) {
    for (int seed = 1; seed <= 3; seed++) {
        const char *job = LDPC("n: 504, dv: 3, dc: 6, seed: %d, construction: %s");
        assert_int_equal(girth_of(trial_open(job, seed, "random"), 3), 4);
        assert_int_equal(girth_of(trial_open(job, seed, "peg"), 3), 8);
    }
}

TEST(edge_growth_keeps_every_degree) {
    for (int n = 16; n < 400; n += n / 2) {
        const char *job = LDPC("n: %d, lambda: {2: 0.3, 3: 0.3, 5: 0.4}, rho: {5: 0.4, 7: 0.6}, "
                               "construction: %s");
        trial random = trial_open(job, n, "random"), grown = trial_open(job, n, "peg");
        const basin_matrix *a = &graph_of(&random)->matrix, *b = &graph_of(&grown)->matrix;
        assert_memory_equal(a->row_start, b->row_start, (a->rows + 1) * sizeof(uint32_t));
        assert_memory_equal(a->column_start, b->column_start, (a->columns + 1) * sizeof(uint32_t));
        trial_close(&random);
        girth_of(grown, 5);
    }
    for (int k = 1; k < 40; k++)
        girth_of(trial_open(GRAPH_JOB("type: ira, k: %d, a: 3, q: 4, construction: peg"), k), 4);
}

/* A cycle of w bits of degree 2 is a codeword of weight w. */
TEST(edge_growth_removes_the_light_codewords_of_an_ira_code) {
    size_t warned = 0;
    for (int seed = 1; seed <= 8; seed++) {
        const char *job = GRAPH_JOB(IRA ", seed: %d");
        bool has_weight_2 = girth_of(trial_open(job, seed), 2) == 4;
        warned += description_has(trial_open(job, seed), "of weight 2");
        if (has_weight_2)
            assert_true(description_has(trial_open(job, seed), "code.construction: peg"));
    }
    assert_in_range(warned, 1, 7);
    assert_true(girth_of(trial_open(GRAPH_JOB(IRA ", construction: peg")), 2) >= 2 * 12);
    assert_false(description_has(trial_open(GRAPH_JOB(IRA ", construction: peg")), "warning"));
}

TEST(a_protograph_is_lifted_for_girth) {
    const char *ones =
        LDPC("protograph: [[1,1,1,1,1,1], [1,1,1,1,1,1], [1,1,1,1,1,1]], lifting: %d");
    assert_int_equal(girth_of(trial_open(ones, 11), 3), 6);
    assert_int_equal(girth_of(trial_open(ones, 40), 3), 8);
    /* Three circulants in a block always close a 6-cycle, and two an 8-cycle with two others. */
    assert_int_equal(girth_of(trial_open(LDPC("protograph: [[3, 3]], lifting: 50")), 3), 6);
    assert_int_equal(girth_of(trial_open(LDPC("protograph: [[2, 2]], lifting: 50")), 3), 8);
}

TEST(a_lifted_code_has_the_edges_of_its_protograph) {
    const size_t edges[3][5] = {{0, 0, 1, 0, 2}, {1, 1, 0, 1, 3}, {1, 2, 0, 2, 1}};
    for (size_t z = 3; z < 100; z += z / 2) {
        trial job = trial_open(LDPC(AR4JA ", lifting: %zu"), z);
        const basin_matrix *matrix = &graph_of(&job)->matrix;
        assert_int_equal(basin_find_circulant(matrix), z);
        for (size_t row = 0; row < 3 * z; row++) {
            size_t found[5] = {0};
            for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
                found[matrix->column[edge] / z]++;
            assert_memory_equal(found, edges[row / z], sizeof found);
        }
        girth_of(job, 6);
    }
}

TEST(a_protograph_is_punctured_by_its_columns_or_those_of_the_matrix) {
    const char *spellings[] = {"4", "[4]", "64-79", "[{from: 64, to: 70}, 71..79]"};
    for (size_t i = 0; i < BASIN_COUNT(spellings); i++) {
        trial job = trial_open(LDPC(AR4JA ", lifting: 16, punctured: %s"), spellings[i]);
        assert_int_equal(graph_of(&job)->base.symbols, 64);
        assert_int_equal(graph_of(&job)->base.matching.sent[63], 63);
        basin_ensemble ensemble = ensemble_of(job);
        assert_near(ensemble.rate, 0.5, 0);
        assert_near(ensemble.lambda[2], 0, 0);
        assert_int_equal(ensemble.protograph.edges[1][4], 3);
        assert_near(ensemble.protograph.sent[3], 1, 0);
        assert_near(ensemble.protograph.sent[4], 0, 0);
    }
}

TEST(punctured_and_shortened_bits_are_not_sent) {
    const bool hamming[] = {1, 1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1};
    trial job =
        trial_with_matrix(hamming, 3, 7, LDPC("matrix: h.alist, punctured: 5, shortened: 1"));
    const basin_graph_code *graph = graph_of(&job);
    const uint32_t sent[] = {0, 2, 3, 4, 6}, message[] = {0, 2, 3};
    assert_int_equal(graph->base.symbols, 5);
    assert_int_equal(graph->base.k, 3);
    assert_memory_equal(graph->base.matching.sent, sent, sizeof sent);
    assert_memory_equal(graph->message_columns, message, sizeof message);
    assert_int_equal(graph->base.matching.zero_count, 1);
    assert_int_equal(graph->base.matching.zeros[0], 1);
    girth_of(job, 3);
}

/* Half of the bits are erased, which a rate of 1/2 cannot bear, but one of 1/6 can. */
TEST(the_decoder_knows_the_shortened_bits) {
    trial job =
        trial_open("{code: {type: ldpc, standard: wifi, n: 648, rate: 1/2, shortened: 0-259},"
                   " channel: {type: bec, p: 0.55}, frames: {count: 64}}");
    trial_run(&job, 0, widest_isa());
    assert_near(trial_number(&job, "rates", 0, "fer"), 0, 0);
    trial_close(&job);
}

TEST(bad_settings_name_their_cause) {
    const char *cases[][2] = {
        {"n: 96, dv: 3, dc: 6, punctured: [96]", "no column 96: they are counted from 0 to 95"},
        {"n: 96, dv: 3, dc: 6, punctured: [1, 1, 1, 0]", "column 1 is named twice"},
        {"n: 96, dv: 3, dc: 6, punctured: 3-9, shortened: 9", "column 9 is named twice"},
        {"n: 96, dv: 3, dc: 6, punctured: 0-95", "no bit is left to send"},
        {"n: 96, dv: 3, dc: 6, shortened: 0-89", "leaves no information bits"},
        {"n: 96, dv: 3, dc: 6, punctured: 9-3", "from 9 to 3 is empty"},
        {"n: 96, dv: 3, dc: 6, punctured: [-1]", "the key takes columns and ranges"},
        {"n: 96, dv: 3, dc: 6, punctured: '3:9'", "the key takes columns and ranges"},
        {"n: 96, dv: 3, dc: 6, punctured: {from: 3}", "needs from and to"},
        {"n: 96, dv: 3, dc: 6, lifting: 4", "only used with code.protograph"},
        {"n: 4, dv: 3, dc: 6, construction: peg", "without double edges"},
        {AR4JA, "code.lifting: a code needs"},
        {AR4JA ", lifting: 2", "at least 3"},
        {AR4JA ", lifting: 1e7", "the limit is"},
        {AR4JA ", lifting: 8, construction: peg", "not used with code.protograph"},
        {"protograph: [3, 3], lifting: 8", "expected rows of edge counts"},
        {"protograph: [[1, 1, 1], [1, 1]], lifting: 8",
         "row 1, counted from 0: expected a list of 3"},
        {"protograph: [[1, 0, 1], [1, 0, 1]], lifting: 8",
         "column 1, counted from 0, has no edges"},
        {"protograph: [[3], [3]], lifting: 8", "more columns (bits) than rows"},
        {"protograph: [[1, -1, 2]], lifting: 8", "row 0"},
    };
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(cases[i][1], LDPC("%s"), cases[i][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_girth_of_the_tanner_code_is_8),
        cmocka_unit_test(edge_growth_gives_a_regular_code_of_504_bits_girth_8),
        cmocka_unit_test(edge_growth_keeps_every_degree),
        cmocka_unit_test(edge_growth_removes_the_light_codewords_of_an_ira_code),
        cmocka_unit_test(a_protograph_is_lifted_for_girth),
        cmocka_unit_test(a_lifted_code_has_the_edges_of_its_protograph),
        cmocka_unit_test(a_protograph_is_punctured_by_its_columns_or_those_of_the_matrix),
        cmocka_unit_test(punctured_and_shortened_bits_are_not_sent),
        cmocka_unit_test(the_decoder_knows_the_shortened_bits),
        cmocka_unit_test(bad_settings_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
