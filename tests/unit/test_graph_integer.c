/* The integer decoders against a scalar model, written from docs/integer-decoders.md alone. */
#include <stdio.h>

#include "base/memory.h"
#include "base/random.h"
#include "studies/common/simulator.h"
#include "support/graph_oracle.h"

#define MIXED                                                                                      \
    "type: ldpc, n: 61, lambda: {1: 0.02, 2: 0.28, 3: 0.4, 4: 0.15, 7: 0.15}, rho: {2: 0.03, 3: "  \
    "0.05, 4: 0.05, 5: 0.12, 6: 0.2, 7: 0.15, 8: 0.15, 11: 0.12, 12: 0.13}"
#define REGULAR "code: {type: ldpc, n: 504, dv: 3, dc: 6, avoid_4_cycles: true}"

typedef struct model {
    const basin_matrix *matrix;
    bool layered;
    long channel_limit, message_limit, posterior_limit, llr_limit, offset, gain;
    double steps;
    long *channel, *posteriors, *messages; /* by column, by column, by edge */
    long saturations;
} model;

static void *allocate(size_t count, size_t size) {
    void *memory = basin_allocate(count, size);
    require(memory, "out of memory");
    return memory;
}

static long limit_of(const basin_value *settings, const char *key) {
    return (1L << (basin_setting_integer(settings, key, 0) - 1)) - 1;
}

static model open_model(const basin_system *system) {
    const basin_value *job = system->settings;
    const basin_matrix *matrix = &((const basin_graph_code *)system->code)->matrix;
    double steps = exp2((double)basin_setting_integer(job, "decoder.bits.fraction", 0));
    return (model){matrix,
                   basin_setting_is(job, "decoder.schedule", "layered"),
                   limit_of(job, "decoder.bits.channel"),
                   limit_of(job, "decoder.bits.messages"),
                   limit_of(job, "decoder.bits.posteriors"),
                   lround(basin_setting_real(job, "decoder.llr_limit", 0) * steps),
                   lround(basin_setting_real(job, "decoder.offset", 0) * steps),
                   lround(basin_setting_real(job, "decoder.extrinsic_scale", 0) * 256),
                   steps,
                   allocate(matrix->columns, sizeof(long)),
                   allocate(matrix->columns, sizeof(long)),
                   allocate(matrix->edges, sizeof(long))};
}

static long sat(long x, long limit) {
    return x > limit ? limit : x < -limit ? -limit : x;
}

static void start_model(model *self, const float *llrs, size_t stride) {
    for (size_t n = 0; n < self->matrix->columns; n++)
        self->posteriors[n] = self->channel[n] =
            sat(lrint(fmax(fmin(llrs[n * stride] * self->steps, 1e9), -1e9)), self->channel_limit);
    memset(self->messages, 0, self->matrix->edges * sizeof(long));
}

static void model_check(model *self, size_t row) {
    const uint32_t *column = self->matrix->column + self->matrix->row_start[row];
    long *message = self->messages + self->matrix->row_start[row], without[32];
    size_t degree = basin_row_weight(self->matrix, row);
    require(degree <= BASIN_COUNT(without), "a check of degree %zu", degree);
    for (size_t i = 0; i < degree; i++)
        without[i] = self->posteriors[column[i]] - message[i];
    for (size_t i = 0; i < degree; i++) {
        long least = self->message_limit, sign = 1;
        for (size_t j = 0; j < degree; j++)
            if (j != i) {
                long bit_to_check = sat(without[j], self->message_limit);
                least = labs(bit_to_check) < least ? labs(bit_to_check) : least;
                sign *= bit_to_check < 0 ? -1 : 1;
            }
        long reduced = least > self->offset ? least - self->offset : 0;
        message[i] = sign * sat((self->gain * reduced + 127) / 256, self->llr_limit);
        if (self->layered) {
            self->posteriors[column[i]] = sat(without[i] + message[i], self->posterior_limit);
            message[i] = self->posteriors[column[i]] - without[i];
        }
    }
}

static void step_model(model *self) {
    const basin_matrix *matrix = self->matrix;
    for (size_t row = 0; row < matrix->rows; row++)
        model_check(self, row);
    for (size_t n = 0; n < matrix->columns; n++) {
        long sum = self->channel[n];
        for (size_t at = matrix->column_start[n]; at < matrix->column_start[n + 1]; at++)
            sum += self->messages[matrix->edge[at]];
        if (!self->layered)
            self->posteriors[n] = sat(sum, self->posterior_limit);
        self->saturations += labs(self->posteriors[n]) == self->posterior_limit;
    }
}

static size_t in_tiles(size_t width, size_t count, size_t lane, size_t index) {
    return (lane / width * count + index) * width + lane % width;
}

static void expect_model(const model *self, basin_simulator *simulator, const double *state,
                         size_t width, size_t lane) {
    const basin_graph_code *code = (const basin_graph_code *)simulator->code;
    basin_decoder *decoder = simulator->decoder;
    size_t columns = self->matrix->columns, k = code->base.k;
    for (size_t edge = 0; edge < self->matrix->edges; edge++)
        assert_near(state[edge * decoder->lanes + lane] * self->steps, self->messages[edge], 0);
    basin_slice *decided = allocate(2 * columns, sizeof *decided), *expected = decided + columns;
    decoder->methods->code_decisions(decoder, decided);
    for (size_t n = 0, information = 0, parity = k; n < columns; n++) {
        bool is_information = information < k && code->message_columns[information] == n;
        size_t number = is_information ? information++ : parity++;
        expected[n] = self->posteriors[n] < (long)(number % 2);
        assert_int_equal(decided[n] >> lane & 1, expected[n]);
        if (!is_information)
            continue;
        float llr = ((float *)simulator->posteriors)[in_tiles(width, k, lane, number)];
        assert_near(llr * self->steps, self->posteriors[n], 1e-20);
        assert_int_equal(llr < 0, expected[n]);
        assert_int_equal(basin_decisions(decoder)[number] >> lane & 1, expected[n]);
    }
    bool satisfied = true;
    for (size_t row = 0; row < self->matrix->rows; row++)
        satisfied &= !basin_row_parity(self->matrix, row, expected);
    assert_int_equal(decoder->methods->satisfied(decoder) >> lane & 1, satisfied);
    free(decided);
}

/* Lanes at random take random frames of a new batch. */
static void refill_at_random(basin_simulator *simulator, const basin_task *task, model *models,
                             size_t width, basin_random *random, bool all) {
    basin_order order = {.count = simulator->batch_lanes};
    for (size_t lane = 0; lane < order.count; lane++) {
        order.frame[lane] = basin_random_below(random, 1000000);
        order.level[lane] = task->level;
    }
    basin_batch *batch = basin_source_make(simulator->source, &order, NULL);
    basin_refill refill = {0};
    for (size_t lane = 0; lane < simulator->decoder->lanes; lane++)
        if (all || basin_random_below(random, 6) == 0) {
            refill.lanes |= basin_lane_bit(lane);
            refill.source[lane] = (uint8_t)basin_random_below(random, order.count);
            size_t first = in_tiles(width, simulator->code->word_bits, refill.source[lane], 0);
            start_model(&models[lane], (float *)batch->soft + first, width);
        }
    simulator->decoder->methods->prepare(simulator->decoder, batch);
    basin_simulator_load(simulator, batch, &refill);
}

/* Returns how often a posterior was at its limit. */
static long compare_on(const trial *job, basin_isa isa) {
    basin_error error;
    basin_simulator simulator;
    assert_ok(basin_simulator_open(&job->plan->systems[0], isa, &simulator, &error));
    basin_decoder *decoder = simulator.decoder;
    assert_int_equal(decoder->lanes, job->plan->systems[0].traits.lanes[isa]);
    size_t width = basin_lane_count(isa, BASIN_SINGLE);
    double *state = allocate(decoder->state_size, decoder->lanes * sizeof *state);
    model *models = allocate(decoder->lanes, sizeof *models);
    for (size_t lane = 0; lane < decoder->lanes; lane++)
        models[lane] = open_model(&job->plan->systems[0]);
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, isa);
    for (int round = 0; round < 10; round++) {
        refill_at_random(&simulator, &job->plan->tasks[0], models, width, &random, round == 0);
        if (round % 4 == 3) { /* the state is all that there is to know */
            decoder->methods->get_state(decoder, state);
            decoder->methods->step(decoder);
            decoder->methods->set_state(decoder, state, basin_first_lanes(decoder->lanes));
        }
        decoder->methods->step(decoder);
        decoder->methods->get_state(decoder, state);
        decoder->methods->posteriors(decoder, simulator.posteriors);
        for (size_t lane = 0; lane < decoder->lanes; lane++) {
            step_model(&models[lane]);
            expect_model(&models[lane], &simulator, state, width, lane);
        }
    }
    long saturations = 0;
    for (size_t lane = 0; lane < decoder->lanes; lane++) {
        saturations += models[lane].saturations;
        free(models[lane].channel);
        free(models[lane].posteriors);
        free(models[lane].messages);
    }
    free(models);
    free(state);
    basin_simulator_close(&simulator);
    return saturations;
}

static long compare(trial job) {
    long saturations = 0;
    for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
        saturations += basin_isa_available(isa) ? compare_on(&job, isa) : 0;
    trial_close(&job);
    return saturations;
}

static const char *const schedules[] = {"flooding", "layered"};

TEST(every_format_follows_the_model_in_every_lane) {
    const char *const rules[] = {
        "int8",
        "int8, extrinsic_scale: 0.75",
        "int8, bits: {messages: 7}, extrinsic_scale: 0.8",
        "int8, offset: 0.5, llr_limit: 6, extrinsic_scale: 0.99",
        "int8, bits: {channel: 4, messages: 4, posteriors: 5, fraction: 0}, offset: 1",
        "int8, bits: {channel: 2, messages: 2, posteriors: 2, fraction: 0}",
        "int8, bits: {channel: 8, messages: 8, posteriors: 8, fraction: 6}",
        "int16, extrinsic_scale: 0.625, offset: 0.1",
        "int16, bits: {channel: 6, messages: 5, posteriors: 7, fraction: 2}",
        "int16, bits: {channel: 16, messages: 16, posteriors: 16, fraction: 14}",
        "int16, bits: {channel: 16, messages: 15, fraction: 13}, extrinsic_scale: 0.99"};
    const char *const channels[] = {"ebn0_db: 1", "ebn0_db: 6", "type: bec, p: 0.4"};
    long saturations = 0;
    for (size_t i = 0; i < BASIN_COUNT(rules); i++)
        for (size_t j = 0; j < 2 * BASIN_COUNT(channels); j++)
            saturations += compare(trial_open("{code: {" MIXED "}, channel: {%s}, decoder: "
                                              "{algorithm: min-sum, schedule: %s, precision: %s}}",
                                              channels[j / 2], schedules[j % 2], rules[i]));
    assert_true(saturations > 0);
}

TEST(a_check_of_degree_1_sends_the_largest_message) {
    const bool entries[] = {1, 1, 1, 0, 0, 0, 1, 0, 0, 1, 0, 1};
    compare(trial_with_matrix(entries, 3, 4,
                              "{code: {type: ldpc, matrix: h.alist}, channel: {sigma: 1}, decoder: "
                              "{algorithm: min-sum, precision: int8, extrinsic_scale: 0.75}}"));
}

/* As the last row it has no edge after it either, so the sanitizers see any that is read. */
TEST(a_check_of_no_bits_is_passed_over) {
    const bool entries[] = {1, 1, 1, 0, 0, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0};
    compare(trial_with_matrix(entries, 3, 5,
                              "{code: {type: ldpc, matrix: h.alist}, channel: {sigma: 1}, decoder: "
                              "{algorithm: min-sum, precision: int8, schedule: layered}}"));
}

static double frame_errors(const char *job, const char *schedule, const char *precision) {
    trial opened = trial_open("{%s algorithm: min-sum, schedule: %s, precision: %s}}", job,
                              schedule, precision);
    trial_run(&opened, 0, widest_isa());
    double errors = trial_number(&opened, "rates", 0, "frame_errors");
    trial_close(&opened);
    return errors;
}

/* All runs see the same noise, but for its scale, so the comparison is sharp. */
TEST(the_defaults_lose_less_than_promised) {
    for (size_t i = 0; i < 2; i++) {
#define AT(ebn0_db)                                                                                \
    REGULAR ", channel: {ebn0_db: " #ebn0_db "}, frames: {count: 3000, capture: none}, "           \
            "decoder: {extrinsic_scale: 0.75,"
        double errors = frame_errors(AT(2), schedules[i], "single");
        assert_true(errors > 200);
        assert_true(frame_errors(AT(2.05), schedules[i], "int16") < errors);
        assert_true(frame_errors(AT(2.1), schedules[i], "int8") < errors);
    }
}

/* Many of this code's messages are a few steps long: rounding halves up would cost it 0.1 dB. */
TEST(scaling_small_messages_loses_little) {
#define NR_AT(ebn0_db)                                                                             \
    "code: {type: ldpc, standard: nr, k: 4224, n: 8448}, channel: {ebn0_db: " #ebn0_db "}, "       \
    "frames: {count: 256, capture: none}, decoder: {max_iterations: 30, extrinsic_scale: 0.75,"
    double errors = frame_errors(NR_AT(1.1), "layered", "single");
    assert_true(errors > 20);
    assert_true(frame_errors(NR_AT(1.15), "layered", "int8") < errors);
}

TEST(saturated_frames_stay_decoded) {
    for (size_t i = 0; i < 2; i++)
        assert_near(frame_errors("code: {type: ldpc, n: 600, dv: 10, dc: 20}, channel: {ebn0_db: "
                                 "7}, frames: {count: 64}, decoder: {max_iterations: 100, stop: "
                                 "none, offset: 0.5,",
                                 schedules[i], "int8"),
                    0, 0);
}

TEST(settings_that_do_not_fit_are_refused) {
    const char *const cases[][2] = {
        {"algorithm: sum-product", "set decoder.algorithm: min-sum"},
        {"algorithm: min-sum, bits: {messages: 9}", "decoder.bits.messages"},
        {"algorithm: min-sum, bits: {channel: 7, posteriors: 6}", "do not fit in the 6"},
        {"algorithm: min-sum, offset: 0.1", "rounds to 0 steps of 0.25"},
        {"algorithm: min-sum, offset: 32", "below the largest message"},
        {"algorithm: min-sum, extrinsic_scale: 1.2", "1/256 to 1"},
        {"algorithm: min-sum, control: {beta: 0.01}", "no exponential"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(cases[i][1],
                             "{" REGULAR ", channel: {sigma: 1}, decoder: {precision: int8, %s}}",
                             cases[i][0]);
    trial_expect_refusal("flooding or layered",
                         "{code: {type: ira, k: 40, q: 3}, channel: {sigma: 1}, decoder: "
                         "{algorithm: min-sum, schedule: turbo, precision: int16}}");
    trial job = trial_open(
        "{" REGULAR ", channel: {sigma: 1}, decoder: {algorithm: min-sum, precision: int16}}");
    const basin_system *system = &job.plan->systems[0];
    basin_error error;
    assert_refused(basin_decoder_require(&system->traits, BASIN_SMOOTH_MAP, "a study",
                                         system->settings, "study", &error),
                   "an integer decoder has none");
    trial_close(&job);
    trial_expect_refusal("int16",
                         "{" REGULAR ", channel: {sigma: 1}, decoder: {bits: {channel: 6}}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_follows_the_model_in_every_lane),
        cmocka_unit_test(a_check_of_degree_1_sends_the_largest_message),
        cmocka_unit_test(a_check_of_no_bits_is_passed_over),
        cmocka_unit_test(the_defaults_lose_less_than_promised),
        cmocka_unit_test(scaling_small_messages_loses_little),
        cmocka_unit_test(saturated_frames_stay_decoded),
        cmocka_unit_test(settings_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
