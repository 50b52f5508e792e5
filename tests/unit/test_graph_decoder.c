#include <stdio.h>

#include "base/memory.h"
#include "base/random.h"
#include "studies/common/simulator.h"
#include "support/decoder_checks.h"
#include "support/graph_oracle.h"

/* Has every check degree with a loop of its own, and some without. */
#define MIXED                                                                                      \
    "type: ldpc, n: 61, lambda: {1: 0.02, 2: 0.28, 3: 0.4, 4: 0.15, 7: 0.15}, rho: {2: 0.03, 3: "  \
    "0.05, 4: 0.05, 5: 0.12, 6: 0.2, 7: 0.15, 8: 0.15, 11: 0.12, 12: 0.13}"
#define SMALL_IRA "type: ira, k: 25, a: 3, lambda: {2: 0.2, 3: 0.4, 6: 0.4}"
#define GIVEN "code: {type: ldpc, matrix: h.alist}, channel: {sigma: 1}"

static const char *const systems[][2] = {{MIXED, "flooding"},
                                         {MIXED, "layered"},
                                         {SMALL_IRA, "flooding"},
                                         {SMALL_IRA, "turbo"},
                                         {"type: ira, k: 15, q: 3, systematic: false", "turbo"}};

static const char *const rules[] = {
    "algorithm: sum-product",
    "llr_limit: 3",
    "extrinsic_scale: 1.2, llr_limit: 4",
    "control: {alpha: 0.9, beta: 0.05}",
    "algorithm: min-sum",
    "algorithm: min-sum, extrinsic_scale: 0.8, offset: 0.3, llr_limit: 3",
    "algorithm: min-sum, offset: 0.2, control: {alpha: 0.9, beta: 0.05}"};

/* A decoder with frames 0, 1, ... in its lanes. */
typedef struct bench {
    trial job;
    const basin_graph_code *code;
    basin_simulator simulator;
    basin_batch *batch;
    size_t lanes;
    bool is_double;
    double *channel; /* [lane][column] */
} bench;

static double *allocate_doubles(size_t count) {
    double *values = basin_allocate(count, sizeof *values);
    require(values, "out of memory");
    return values;
}

static double value_at(const bench *self, const void *vectors, size_t index, size_t lane) {
    size_t i = index * self->lanes + lane;
    return self->is_double ? ((const double *)vectors)[i] : ((const float *)vectors)[i];
}

/* `llrs`, if given, replaces what every lane received. */
static bench open_bench(trial job, const double *llrs) {
    basin_error error;
    bench self = {.job = job, .code = graph_of(&job)};
    assert_ok(basin_simulator_open(&job.plan->systems[0], widest_isa(), &self.simulator, &error));
    self.lanes = self.simulator.decoder->lanes;
    self.is_double = job.plan->systems[0].decoder.precision == BASIN_DOUBLE;
    basin_order order = {.count = self.lanes};
    for (size_t lane = 0; lane < self.lanes; lane++) {
        order.frame[lane] = lane;
        order.level[lane] = job.plan->tasks[0].level;
    }
    self.batch = basin_source_make(self.simulator.source, &order, NULL);
    size_t columns = self.code->matrix.columns;
    self.channel = allocate_doubles(self.lanes * columns);
    for (size_t i = 0; i < columns * self.lanes; i++) {
        size_t bit = i / self.lanes, lane = i % self.lanes;
        if (llrs && self.is_double)
            ((double *)self.batch->soft)[i] = llrs[bit];
        else if (llrs)
            ((float *)self.batch->soft)[i] = (float)llrs[bit];
        self.channel[lane * columns + bit] = value_at(&self, self.batch->soft, bit, lane);
    }
    if (self.simulator.decoder->methods->prepare)
        self.simulator.decoder->methods->prepare(self.simulator.decoder, self.batch);
    basin_refill all = basin_refill_all(self.lanes);
    basin_simulator_load(&self.simulator, self.batch, &all);
    return self;
}

static void close_bench(bench *self) {
    free(self->channel);
    basin_simulator_close(&self->simulator);
    trial_close(&self->job);
}

static void run(bench *self, int iterations) {
    while (iterations--)
        self->simulator.decoder->methods->step(self->simulator.decoder);
    self->simulator.decoder->methods->posteriors(self->simulator.decoder,
                                                 self->simulator.posteriors);
}

static double posterior(const bench *self, size_t bit, size_t lane) {
    return value_at(self, self->simulator.posteriors, bit, lane);
}

/* In the last lane. */
static void expect_oracle(bench self, int iterations) {
    const basin_matrix *matrix = &self.code->matrix;
    size_t lane = self.lanes - 1;
    double *messages = allocate_doubles(matrix->edges), *llrs = allocate_doubles(matrix->columns);
    double *states = allocate_doubles(self.simulator.decoder->state_size * self.lanes);
    double tolerance = self.is_double ? 1e-10 : 3e-4;
    run(&self, iterations);
    for (int i = 0; i < iterations; i++)
        graph_oracle_step(&self.job.plan->systems[0], self.channel + lane * matrix->columns,
                          messages, llrs);
    for (size_t bit = 0; bit < self.code->base.k; bit++)
        assert_near(posterior(&self, bit, lane), llrs[self.code->message_columns[bit]], tolerance);
    self.simulator.decoder->methods->get_state(self.simulator.decoder, states);
    bool all_edges = self.simulator.decoder->state_size == matrix->edges;
    for (size_t edge = 0, i = 0; edge < matrix->edges; edge++)
        if (all_edges || matrix->column[edge] < self.code->base.k)
            assert_near(states[i++ * self.lanes + lane], messages[edge], tolerance);
    free(messages);
    free(llrs);
    free(states);
    close_bench(&self);
}

static void for_every_decoder(const char *precision, void (*check)(const char *job)) {
    for (size_t i = 0; i < BASIN_COUNT(systems); i++)
        for (size_t j = 0; j < BASIN_COUNT(rules); j++) {
            char job[512];
            snprintf(job, sizeof job,
                     "{code: {%s}, channel: {ebn0_db: 0.5}, decoder: {schedule: %s, %s, "
                     "precision: %s}}",
                     systems[i][0], systems[i][1], rules[j], precision);
            check(job);
        }
}

static void follows_oracle(const char *job) {
    expect_oracle(open_bench(trial_open("%s", job), NULL), 3);
}

static void has_tangents(const char *job) {
    check_decoder_tangents("%s", job);
}

static void has_independent_lanes(const char *job) {
    check_decoder_lanes("%s", job);
}

TEST(every_decoder_follows_the_textbook) {
    for_every_decoder("double", follows_oracle);
    for_every_decoder("single", follows_oracle);
}

TEST(tangents_equal_finite_differences) {
    for_every_decoder("double", has_tangents);
}

TEST(lanes_and_instruction_sets_give_the_same_bits) {
    for_every_decoder("double", has_independent_lanes);
    for_every_decoder("single", has_independent_lanes);
}

TEST(long_codes_give_the_same_bits_with_and_without_prefetching) {
    check_decoder_lanes("{code: {type: ldpc, n: 9000, dv: 3, dc: 6}, channel: {ebn0_db: 1}}");
}

enum {
    TREE_ROWS = 5,
    TREE_COLUMNS = 14
};

/* The LLR of one bit, summed over all words that satisfy the checks. */
static double marginal(const unsigned *checks, const double *llrs, size_t column) {
    double weight[2] = {0, 0};
    for (unsigned word = 0; word < 1u << TREE_COLUMNS; word++) {
        bool valid = true;
        for (size_t row = 0; row < TREE_ROWS; row++)
            valid &= !__builtin_parity(word & checks[row]);
        double cost = 0;
        for (size_t j = 0; valid && j < TREE_COLUMNS; j++)
            cost += word >> j & 1 ? llrs[j] : 0;
        weight[word >> column & 1] += valid ? exp(-cost) : 0;
    }
    return log(weight[0] / weight[1]);
}

TEST(sum_product_gives_exact_marginals_on_a_tree) {
    const unsigned checks[TREE_ROWS] = {0x003f, 0x00c1, 0x0101, 0x0e80, 0x3020};
    bool entries[TREE_ROWS * TREE_COLUMNS];
    for (size_t i = 0; i < BASIN_COUNT(entries); i++)
        entries[i] = checks[i / TREE_COLUMNS] >> i % TREE_COLUMNS & 1;
    const char *jobs[] = {"{" GIVEN ", decoder: {precision: double}}",
                          "{" GIVEN ", decoder: {precision: double, schedule: layered}}",
                          "{" GIVEN "}", "{" GIVEN ", decoder: {schedule: layered}}"};
    for (size_t i = 0; i < BASIN_COUNT(jobs); i++) {
        bench self = open_bench(trial_with_matrix(entries, TREE_ROWS, TREE_COLUMNS, jobs[i]), NULL);
        run(&self, TREE_ROWS);
        for (size_t bit = 0; bit < self.code->base.k; bit++)
            assert_near(posterior(&self, bit, 0),
                        marginal(checks, self.channel, self.code->message_columns[bit]),
                        self.is_double ? 1e-12 : 1e-5);
        close_bench(&self);
    }
}

/* tanh rounds to 1 from an LLR of 18 on in single precision. */
TEST(large_llrs_pass_through_a_check_in_single_precision) {
    const bool entries[] = {1, 1, 1, 1};
    const double llrs[] = {-29.5, 30, 33, 31};
    expect_oracle(open_bench(trial_with_matrix(entries, 1, 4, "{" GIVEN "}"), llrs), 1);
}

TEST(checks_of_degree_1_and_600_are_exact) {
    enum {
        COLUMNS = 600
    };
    bool entries[2 * COLUMNS] = {[COLUMNS + 7] = true};
    double llrs[COLUMNS];
    for (size_t j = 0; j < COLUMNS; j++) {
        entries[j] = true;
        llrs[j] = (j % 3 ? 1 : -1) * (6 + (double)(j % 5));
    }
    expect_oracle(open_bench(trial_with_matrix(entries, 2, COLUMNS, "{" GIVEN "}"), llrs), 2);
}

/* Small LLRs make the largest products, and large ones the smallest. */
TEST(checks_of_any_degree_stay_in_range) {
    const char *const precisions[] = {"single", "double"};
    for (size_t degree = 2; degree <= 20; degree++)
        for (size_t i = 0; i < 4; i++) {
            bool entries[20];
            double llrs[20];
            for (size_t j = 0; j < degree; j++) {
                entries[j] = true;
                llrs[j] = i < 2 ? 0.4 : j % 3 ? 39 : -39;
            }
            char job[200];
            snprintf(job, sizeof job, "{" GIVEN ", decoder: {llr_limit: 40, precision: %s}}",
                     precisions[i % 2]);
            expect_oracle(open_bench(trial_with_matrix(entries, 1, degree, job), llrs), 2);
            snprintf(job, sizeof job,
                     "{code: {type: ira, k: %zu, q: 3, a: %zu}, channel: {ebn0_db: %d}, "
                     "decoder: {schedule: turbo, precision: %s}}",
                     8 * degree, degree, i < 2 ? -20 : 3, precisions[i % 2]);
            expect_oracle(open_bench(trial_open("%s", job), NULL), 2);
        }
}

/* The messages to bit 0 add up to 15000 on the way, and to 1.5 in the end. */
TEST(a_bit_of_degree_1000_does_not_overflow) {
    const size_t rows = 1000, columns = rows + 1;
    bool *entries = basin_allocate(rows * columns, sizeof *entries);
    double *llrs = allocate_doubles(columns);
    require(entries, "out of memory");
    llrs[0] = 1.5;
    for (size_t row = 0; row < rows; row++) {
        entries[row * columns] = entries[row * columns + row + 1] = true;
        llrs[row + 1] = row < rows / 2 ? 30 : -30;
    }
    const char *jobs[] = {"{" GIVEN "}", "{" GIVEN ", decoder: {schedule: layered}}"};
    for (size_t i = 0; i < BASIN_COUNT(jobs); i++) {
        bench self = open_bench(trial_with_matrix(entries, rows, columns, jobs[i]), llrs);
        run(&self, 3);
        assert_near(posterior(&self, 0, 0), 1.5, 1e-3);
        close_bench(&self);
    }
    free(entries);
    free(llrs);
}

/* Fills in, as 1, every bit that is the only erasure in a check. */
static void peel(const basin_matrix *matrix, double *llrs) {
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t row = 0; row < matrix->rows; row++) {
            size_t erased = 0, last = 0;
            for (size_t edge = matrix->row_start[row]; edge < matrix->row_start[row + 1]; edge++)
                if (llrs[matrix->column[edge]] == 0) {
                    erased++;
                    last = matrix->column[edge];
                }
            if (erased == 1) {
                llrs[last] = 1;
                progress = true;
            }
        }
    }
}

TEST(erasures_stay_exactly_where_peeling_leaves_them) {
    const char *decoders[] = {"schedule: flooding", "schedule: layered", "algorithm: min-sum",
                              "algorithm: min-sum, schedule: layered, extrinsic_scale: 0.9"};
    for (size_t i = 0; i < BASIN_COUNT(decoders); i++) {
        bench self = open_bench(trial_open("{code: {type: ldpc, n: 400, dv: 3, dc: 6}, channel: "
                                           "{type: bec, p: 0.44}, decoder: {%s}}",
                                           decoders[i]),
                                NULL);
        run(&self, 200);
        size_t left = 0;
        for (size_t lane = 0; lane < self.lanes; lane++) {
            double *llrs = self.channel + lane * self.code->matrix.columns;
            peel(&self.code->matrix, llrs);
            for (size_t bit = 0; bit < self.code->base.k; bit++) {
                bool erased = llrs[self.code->message_columns[bit]] == 0;
                double sign = self.simulator.message[bit] >> lane & 1 ? -1 : 1;
                assert_true(erased ? fabs(posterior(&self, bit, lane)) < 1e-20
                                   : sign * posterior(&self, bit, lane) > 1);
                left += erased;
            }
        }
        assert_true(left > 0);
        close_bench(&self);
    }
}

/* Without systematic bits, no check of two or more information bits can ever start. */
TEST(ties_do_not_pass_for_a_decoded_zero_message) {
    trial job = trial_open("{code: {type: ira, k: 100, a: 2, q: 4, systematic: false}, source: "
                           "zeros, channel: {ebn0_db: 10}, frames: {count: 16}}");
    job.plan->systems[0].channel.mirror_above = INFINITY; /* as for a code without an encoder */
    trial_run(&job, 0, widest_isa());
    assert_near(trial_number(&job, "rates", 0, "ber"), 0.5, 0);
    trial_close(&job);
}

TEST(syndromes_and_trapping_sets_count_what_the_posteriors_say) {
    size_t satisfied_lanes = 0, failed_lanes = 0;
    for (int seed = 1; seed <= 8; seed++) {
        bench self = open_bench(trial_open("{code: {type: ldpc, n: 60, dv: 3, dc: 6}, seed: %d, "
                                           "channel: {ebn0_db: 3}}",
                                           seed),
                                NULL);
        const basin_matrix *matrix = &self.code->matrix;
        basin_decoder *decoder = self.simulator.decoder;
        run(&self, 1 + seed % 4);
        for (size_t lane = 0; lane < self.lanes; lane++) {
            double messages[180] = {0}, llrs[60];
            for (int i = 0; i <= seed % 4; i++)
                graph_oracle_step(&self.job.plan->systems[0], self.channel + lane * 60, messages,
                                  llrs);
            size_t wrong = 0, failed = 0, wrong_found = 0, failed_found = 0;
            basin_slice ones[60];
            for (size_t j = 0; j < 60; j++) {
                ones[j] = llrs[j] < 0;
                wrong += ones[j] != (self.batch->word[j] >> lane & 1);
            }
            for (size_t row = 0; row < matrix->rows; row++)
                failed += basin_row_parity(matrix, row, ones);
            basin_slice decided[60], parities[60];
            decoder->methods->code_decisions(decoder, decided);
            self.simulator.code->family->syndrome(self.simulator.code, decided, parities);
            for (size_t j = 0; j < 60; j++)
                wrong_found += (decided[j] ^ self.batch->word[j]) >> lane & 1;
            for (size_t row = 0; row < matrix->rows; row++)
                failed_found += parities[row] >> lane & 1;
            assert_int_equal(wrong_found, wrong);
            assert_int_equal(failed_found, failed);
            assert_int_equal(decoder->methods->satisfied(decoder) >> lane & 1, failed == 0);
            satisfied_lanes += failed == 0;
            failed_lanes += failed > 0;
        }
        close_bench(&self);
    }
    assert_true(satisfied_lanes > 0 && failed_lanes > 0);
}

TEST(extreme_channels_stay_finite) {
    const char *decoders[] = {"llr_limit: 40", "llr_limit: 340, precision: double",
                              "control: {alpha: 10, beta: 0.01}",
                              "algorithm: min-sum, extrinsic_scale: 10"};
    const char *job =
        "{code: {%s}, channel: {%s}, decoder: {schedule: %s, %s, max_iterations: %d}}";
    for (size_t i = 0; i < BASIN_COUNT(systems); i++)
        for (size_t j = 0; j < BASIN_COUNT(decoders); j++) {
            const char *code = systems[i][0], *schedule = systems[i][1], *rest = decoders[j];
            check_decoder_finite(job, code, "ebn0_db: -50", schedule, rest, 20);
            check_decoder_finite(job, code, "type: bec, p: [0, 0.5, 1]", schedule, rest, 20);
            assert_int_equal(check_decoder_finite(job, code, "ebn0_db: 100", schedule, rest, 20),
                             0);
            assert_int_equal(check_decoder_finite(job, code, "type: bsc, p: 0", schedule, rest, 20),
                             0);
            assert_int_equal(
                check_decoder_finite(job, code, "ebn0_db: 12", schedule, rest, j ? 200 : 2000), 0);
        }
}

TEST(settings_that_do_not_fit_are_refused) {
    const char *cases[][2] = {{"llr_limit: 50", "set decoder.precision: double"},
                              {"offset: 0.5", "min-sum"},
                              {"schedule: turbo", "layered"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(
            cases[i][1], "{code: {" MIXED "}, channel: {ebn0_db: 1}, decoder: {%s}}", cases[i][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_decoder_follows_the_textbook),
        cmocka_unit_test(tangents_equal_finite_differences),
        cmocka_unit_test(lanes_and_instruction_sets_give_the_same_bits),
        cmocka_unit_test(long_codes_give_the_same_bits_with_and_without_prefetching),
        cmocka_unit_test(sum_product_gives_exact_marginals_on_a_tree),
        cmocka_unit_test(large_llrs_pass_through_a_check_in_single_precision),
        cmocka_unit_test(checks_of_degree_1_and_600_are_exact),
        cmocka_unit_test(checks_of_any_degree_stay_in_range),
        cmocka_unit_test(a_bit_of_degree_1000_does_not_overflow),
        cmocka_unit_test(erasures_stay_exactly_where_peeling_leaves_them),
        cmocka_unit_test(ties_do_not_pass_for_a_decoded_zero_message),
        cmocka_unit_test(syndromes_and_trapping_sets_count_what_the_posteriors_say),
        cmocka_unit_test(extreme_channels_stay_finite),
        cmocka_unit_test(settings_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
