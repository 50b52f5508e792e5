/* The integer turbo decoder against a plain scalar model of the rules in its manual. */
#include "base/random.h"
#include "studies/common/simulator.h"
#include "support/built_code.h"
#include "support/trial.h"

enum {
    MAX_STEPS = 1800,
    ITERATIONS = 3
};

#define UNREACHABLE 1000000000000

typedef struct format {
    int channel, messages, posteriors, fraction;
    double scale;
} format;

/* One frame. Metrics are 64 bits wide and never normalised. */
typedef struct model {
    const basin_concatenation *code;
    format bits;
    int64_t inputs[2][MAX_STEPS], labels[2][MAX_STEPS][3];
    int64_t priors[MAX_STEPS], posteriors[MAX_STEPS]; /* in the order of the message */
} model;

static int64_t saturate(int64_t x, int bits) {
    int64_t limit = ((int64_t)1 << (bits - 1)) - 1;
    return x > limit ? limit : x < -limit ? -limit : x;
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void start_frame(model *self, const float *llrs, size_t stride) {
    const basin_concatenation *code = self->code;
    static float sums[2][MAX_STEPS][4];
    memset(sums, 0, sizeof sums);
    for (size_t i = 0; i < code->code.symbols; i++) {
        basin_tap tap = code->taps[i];
        bool is_input = tap.output == BASIN_TAP_INPUT;
        if (is_input && tap.constituent == 1 && tap.step < code->code.k)
            tap = (basin_tap){code->permutation[tap.step], 0};
        sums[tap.constituent][tap.step][is_input ? 3 : tap.output] += llrs[i * stride];
    }
    for (size_t t = 0; t < code->code.k; t++)
        sums[1][t][3] = sums[0][code->permutation[t]][3];
    for (size_t c = 0; c < 2; c++)
        for (size_t t = 0; t < code->code.k + code->constituents[c].tail_steps; t++)
            for (size_t j = 0; j < 4; j++)
                *(j == 3 ? &self->inputs[c][t] : &self->labels[c][t][j]) =
                    saturate(llrint(ldexp(sums[c][t][j], self->bits.fraction)), self->bits.channel);
    memset(self->priors, 0, sizeof self->priors);
}

static int64_t branch_cost(const model *self, size_t c, size_t t, size_t state, size_t u) {
    const basin_concatenation *code = self->code;
    int64_t prior = t < code->code.k ? self->priors[c ? code->permutation[t] : t] : 0;
    int64_t cost = u ? self->inputs[c][t] + prior : 0;
    for (size_t j = 0; j < 3; j++)
        if (code->constituents[c].trellis.label[state][u] >> j & 1)
            cost += self->labels[c][t][j];
    return cost;
}

static void finish_bit(model *self, size_t c, size_t t, int64_t posterior) {
    size_t bit = c ? self->code->permutation[t] : t;
    int64_t extrinsic = posterior - self->inputs[c][t] - self->priors[bit];
    int64_t magnitude = (llabs(extrinsic) * llround(256 * self->bits.scale) + 128) / 256;
    self->priors[bit] = saturate(extrinsic < 0 ? -magnitude : magnitude, self->bits.messages);
    self->posteriors[bit] = saturate(posterior, self->bits.posteriors);
}

static void decode_constituent(model *self, size_t c) {
    const basin_constituent *part = &self->code->constituents[c];
    const size_t states = (size_t)1 << part->trellis.state_bits;
    const size_t steps = part->steps + part->tail_steps;
    static int64_t alphas[MAX_STEPS][BASIN_MAX_STATES], betas[MAX_STEPS][BASIN_MAX_STATES];
    for (size_t t = 0; t <= steps; t++)
        for (size_t m = 0; m < states; m++) {
            alphas[t][m] = t == 0 && m == 0 ? 0 : UNREACHABLE;
            betas[t][m] = t == steps && (m == 0 || !part->tail_steps) ? 0 : UNREACHABLE;
        }
    for (size_t t = 0; t < steps; t++)
        for (size_t m = 0; m < states; m++)
            for (size_t u = 0; u < 2; u++) {
                int64_t *next = &alphas[t + 1][part->trellis.next[m][u]];
                *next = least(*next, alphas[t][m] + branch_cost(self, c, t, m, u));
            }
    for (size_t t = steps; t-- > 0;) {
        int64_t best[2] = {UNREACHABLE, UNREACHABLE};
        for (size_t m = 0; m < states; m++)
            for (size_t u = 0; u < 2; u++) {
                int64_t rest =
                    branch_cost(self, c, t, m, u) + betas[t + 1][part->trellis.next[m][u]];
                betas[t][m] = least(betas[t][m], rest);
                best[u] = least(best[u], alphas[t][m] + rest);
            }
        if (t < part->steps)
            finish_bit(self, c, t, best[1] - best[0]);
    }
}

/* Lanes take frames from other lanes of new batches, at random times. */
static void compare_on(const basin_task *task, format bits, basin_isa isa) {
    basin_error error;
    basin_simulator simulator;
    assert_ok(basin_simulator_open(task->system, isa, &simulator, &error));
    basin_decoder *decoder = simulator.decoder;
    const basin_code *code = simulator.code;
    const size_t lanes = decoder->lanes, width = basin_lane_count(isa, BASIN_SINGLE);
    model *models = calloc(lanes, sizeof *models);
    require(models, "out of memory");
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, isa);
    for (size_t round = 0; round <= ITERATIONS; round++) {
        basin_order order = {.count = lanes};
        for (size_t lane = 0; lane < lanes; lane++) {
            order.frame[lane] = round * lanes + lane;
            order.level[lane] = task->level;
        }
        const float *llrs = basin_source_make(simulator.source, &order, NULL)->soft;
        basin_refill refill = {0};
        for (size_t lane = 0; lane < lanes; lane++) {
            if (round > 0 && basin_random_below(&random, 4) != 0)
                continue;
            size_t from = refill.source[lane] = (uint8_t)basin_random_below(&random, lanes);
            refill.lanes |= basin_lane_bit(lane);
            models[lane].code = (const basin_concatenation *)code;
            models[lane].bits = bits;
            start_frame(&models[lane], llrs + from / width * code->symbols * width + from % width,
                        width);
        }
        basin_simulator_load(&simulator, basin_source_make(simulator.source, &order, decoder),
                             &refill);
        decoder->methods->step(decoder);
        decoder->methods->posteriors(decoder, simulator.posteriors);
        for (size_t lane = 0; lane < lanes; lane++) {
            decode_constituent(&models[lane], 0);
            decode_constituent(&models[lane], 1);
            for (size_t i = 0; i < code->k; i++) {
                float llr =
                    ((float *)
                         simulator.posteriors)[(lane / width * code->k + i) * width + lane % width];
                int64_t expected = models[lane].posteriors[i];
                require(ldexp(llr, bits.fraction) == (double)expected,
                        "%s, round %zu, lane %zu, bit %zu: %g, not %lld steps", basin_isa_name(isa),
                        round, lane, i, llr, (long long)expected);
                assert_int_equal(decoder->decisions[i] >> lane & 1, expected < 0);
            }
        }
    }
    free(models);
    basin_simulator_close(&simulator);
}

static void compare(const char *code, const char *channel, format bits, double llr_scale) {
    trial job = trial_open("{code: {%s}, channel: {%s}, decoder: {precision: int16, "
                           "extrinsic_scale: %g, llr_scale: %g, "
                           "bits: {channel: %d, messages: %d, posteriors: %d, fraction: %d}}}",
                           code, channel, bits.scale, llr_scale, bits.channel, bits.messages,
                           bits.posteriors, bits.fraction);
    for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
        if (basin_isa_available(isa))
            compare_on(&job.plan->tasks[0], bits, isa);
    trial_close(&job);
}

static const char *const codes[] = {
    "type: lte, k: 40",
    "type: lte, k: 48, rate: 0.2",
    "type: umts, k: 41, rate: 1/2",
    "type: cdma2000, k: 130, rate: 1/5",
    "type: turbo, k: 1, feedback: 13, forward: 15",
    "type: turbo, k: 3, feedback: 13, forward: 15",
    "type: turbo, k: 33, feedback: 7, forward: 5, terminated: false",
    "type: turbo, k: 35, feedback: 23, forward: 33, puncture: [11, 10, 01]",
    "type: turbo, k: 34, feedback: 37, forward: 21",
    "type: turbo, k: 20, feedback: 117, forward: 155",
    ("type: turbo, k: 32, doping: 4, encoders: [{feedback: 13, forward: [11, 15], systematic: "
     "false}, {feedback: 3, forward: 13, systematic: false}]")};

TEST(every_instruction_set_equals_the_model) {
    for (size_t i = 0; i < BASIN_COUNT(codes); i++) {
        compare(codes[i], "ebn0_db: 1", (format){8, 10, 12, 3, 1}, 1);
        compare(codes[i], "ebn0_db: 1", (format){4, 5, 6, 1, 0.7}, 1);
    }
    compare("type: ccsds, k: 1784, rate: 1/2", "ebn0_db: 1", (format){8, 10, 12, 3, 0.75}, 1);
}

/* Saturated inputs, right or at random, at the longest words that each memory is allowed. */
TEST(the_widest_words_do_not_overflow) {
    const char *const channels[] = {"type: bsc, p: 0", "type: bsc, p: 0.1", "type: bsc, p: 0.49"};
    for (size_t i = 0; i < BASIN_COUNT(channels); i++) {
        compare("type: lte, k: 104", channels[i], (format){10, 11, 16, 3, 1}, 1e4);
        compare("type: lte, k: 104", channels[i], (format){7, 12, 16, 3, 1}, 1e4);
        compare("type: turbo, k: 60, feedback: 37, forward: 21", channels[i],
                (format){10, 10, 16, 3, 1}, 1e4);
        compare("type: turbo, k: 20, feedback: 435, forward: 657", channels[i],
                (format){8, 11, 16, 3, 1}, 1e4);
    }
}

TEST(settings_beyond_the_integer_decoder_are_refused) {
    static const char *const cases[][3] = {
        {"lte", "bits: {messages: 13, posteriors: 16}", "16 bits cannot hold the state metrics"},
        {"lte", "bits: {channel: 11}", "decoder.bits.channel"},
        {"lte", "algorithm: map", "max-log"},
        {"lte", "control: {beta: 0.01}", "no exponential"},
        {"serial", "", "decoder.precision"},
        {"wimax", "", "decoder.precision"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(
            cases[i][2],
            "{code: {type: %s, k: 48}, channel: {sigma: 1}, decoder: {precision: int16, %s}}",
            cases[i][0], cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_equals_the_model),
        cmocka_unit_test(the_widest_words_do_not_overflow),
        cmocka_unit_test(settings_beyond_the_integer_decoder_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
