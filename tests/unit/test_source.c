/* The frame source: supplied draws, given LLRs, rate matching, and frames encoded ahead. */
#include <stdlib.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "codes/source.h"
#include "support/trial.h"

enum {
    LANES = 32,
    MOST = 1200
};

typedef struct fixture {
    trial job;
    const basin_channel *channel;
    basin_code code; /* a copy, for tests that change its rate matching */
    basin_source *source;
    basin_order order;
    size_t width;
} fixture;

static void open_source(fixture *self, const basin_code *code, basin_isa isa) {
    basin_error error;
    const basin_system *system = &self->job.plan->systems[0];
    self->channel = &system->channel;
    self->width = basin_lane_count(isa, BASIN_SINGLE);
    assert_ok(basin_source_create(code ? code : system->code, self->channel, &system->decoder, isa,
                                  LANES, &self->source, &error));
    for (self->order.count = 0; self->order.count < LANES; self->order.count++) {
        self->order.frame[self->order.count] = 7 * self->order.count;
        self->order.level[self->order.count] = self->job.plan->tasks[0].level;
    }
}

static void close_source(fixture *self) {
    basin_source_destroy(self->source);
    trial_close(&self->job);
}

static float soft_at(const fixture *self, const basin_batch *batch, size_t count, size_t lane,
                     size_t i) {
    return (
        (float *)batch->soft)[(lane / self->width * count + i) * self->width + lane % self->width];
}

static void draw_own(const fixture *self, float *draws) {
    const basin_channel *channel = self->channel;
    basin_source_draw(self->source, 1, BASIN_DRAW_NOISE, self->order.frame, channel->noise_draws,
                      draws);
    basin_source_draw(self->source, 1, BASIN_DRAW_FADING, self->order.frame, channel->fading_draws,
                      draws + channel->noise_draws * LANES);
    for (size_t lane = 0; basin_channel_is_discrete(channel) && lane < LANES; lane++) {
        basin_random random = basin_random_stream(1, BASIN_DRAW_NOISE, self->order.frame[lane]);
        for (size_t i = 0; i < channel->noise_draws; i++)
            draws[i * LANES + lane] =
                (float)basin_normal_quantile((basin_random_word(&random) + 0.5) * 0x1p-32);
    }
}

TEST(supplied_draws_give_the_bits_of_the_fused_path) {
    const char *const jobs[] = {
        "code: {type: uncoded, k: 131}, channel: {sigma: 0.8}",
        "code: {type: uncoded, k: 131}, channel: {type: rician, k_factor: 2, sigma: 1, normalize: "
        "true}",
        "code: {type: uncoded, k: 21}, channel: {type: bsc, p: 0.2}",
        "code: {type: uncoded, k: 21}, channel: {type: bec, p: 0.7}",
        "code: {type: uncoded, k: 531}, modulation: {type: qam16, interleaver: random}, channel: "
        "{type: rayleigh, coherence: 7, sigma: 0.3}",
        "code: {type: ira, k: 50, q: 3, systematic: false}, channel: {sigma: 1}",
        "code: {type: ccm, k: 99, maps: [tm, bsm], q: 4, interleaver: random}, channel: {type: "
        "rayleigh, sigma: 1}"};
    static float draws[MOST * LANES];
    for (size_t c = 0; c < BASIN_COUNT(jobs); c++)
        for (basin_isa isa = 0; isa <= widest_isa(); isa++) {
            fixture self = {trial_open("{%s}", jobs[c])};
            open_source(&self, NULL, isa);
            size_t bytes = basin_soft_count(self.job.plan->systems[0].code) * LANES * sizeof(float);
            const basin_batch *batch = basin_source_make(self.source, &self.order, NULL);
            void *fused = basin_duplicate(batch->soft, 1, bytes);
            draw_own(&self, draws);
            assert_memory_equal(basin_source_transmit(self.source, draws, NULL)->soft, fused,
                                bytes);
            memset(draws, 0, sizeof draws);
            assert_memory_not_equal(basin_source_transmit(self.source, draws, NULL)->soft, fused,
                                    bytes);
            free(fused);
            close_source(&self);
        }
}

TEST(given_draws_replace_those_of_every_frame) {
    static const float draws[] = {0.5f, -3, 1};
    fixture self = {
        trial_open("{code: {type: uncoded, k: 3}, channel: {sigma: 2}, source: zeros}")};
    self.job.plan->systems[0].channel.given_draws = draws;
    open_source(&self, NULL, widest_isa());
    const basin_batch *batch = basin_source_make(self.source, &self.order, NULL);
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < 3; i++)
            assert_true(soft_at(&self, batch, 3, lane, i) == (1 + 2 * draws[i]) / 2);
    close_source(&self);
}

/* An all-zero word that cannot be encoded away is scrambled, and so meets the errors of random
 * bits. */
TEST(scrambled_zeros_are_received_like_random_bits) {
    fixture plain = {
        trial_open("{code: {type: uncoded, k: 99}, modulation: qam64, channel: {sigma: 0.2}}")};
    fixture zeros = {
        trial_open("{code: {type: uncoded, k: 99}, modulation: qam64, channel: {sigma: 0.2}}")};
    zeros.job.plan->systems[0].channel.all_zero = true;
    open_source(&plain, NULL, widest_isa());
    open_source(&zeros, NULL, widest_isa());
    const basin_batch *random = basin_source_make(plain.source, &plain.order, NULL);
    const basin_batch *scrambled = basin_source_make(zeros.source, &zeros.order, NULL);
    for (size_t i = 0; i < 99; i++)
        for (size_t lane = 0; lane < LANES; lane++) {
            float sign = random->word[i] >> lane & 1 ? -1 : 1;
            assert_true(soft_at(&zeros, scrambled, 99, lane, i) ==
                        sign * soft_at(&plain, random, 99, lane, i));
            assert_int_equal(scrambled->word[i], 0);
        }
    close_source(&plain);
    close_source(&zeros);
}

TEST(recovery_adds_repeats_and_fills_in_the_rest) {
    static const uint32_t sent[] = {4, 0, 4, 2, 4, 0}, zeros[] = {5};
    fixture self = {trial_open("{code: {type: uncoded, k: 6}, channel: {sigma: 1}}")};
    self.code = *self.job.plan->systems[0].code;
    self.code.matching = (basin_rate_matching){sent, zeros, 1};
    open_source(&self, &self.code, widest_isa());
    const basin_batch *batch = basin_source_encode(self.source, &self.order);
    for (size_t i = 0; i < 6; i++)
        assert_int_equal(batch->sent[i], batch->word[sent[i]]);
    const float llrs[2][6] = {{1, 2, 4, 8, 16, -32}, {9e3, 0, 9e3, -1e4, 0, 0}};
    const float expected[2][6] = {{-30, 0, 8, 0, 21, 1e4}, {0, 0, -1e4, 0, 1e4, 1e4}};
    float *received = basin_source_batch(self.source)->received;
    for (size_t at = 0; at < 6 * (size_t)LANES; at++)
        received[at] = llrs[at < 6 * self.width && at % self.width == 1][at / self.width % 6];
    basin_source_recover(self.source, NULL);
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < 6; i++)
            assert_true(soft_at(&self, batch, 6, lane, i) == expected[lane == 1][i]);
    close_source(&self);
}

TEST(a_frame_is_the_same_among_any_others) {
    fixture self = {trial_open("{code: {type: ldpc, n: 96, dv: 3, dc: 6}, channel: {sigma: 1}}")};
    open_source(&self, NULL, widest_isa());
    const uint64_t firsts[] = {100, 132, 133, 140, 101, 0};
    for (size_t c = 0; c < BASIN_COUNT(firsts); c++) {
        basin_slice words[96];
        for (size_t lane = 0; lane < LANES; lane++)
            self.order.frame[lane] = firsts[c] + lane;
        memcpy(words, basin_source_encode(self.source, &self.order)->word, sizeof words);
        for (size_t lane = 0; lane < LANES; lane++) {
            basin_order alone = {{firsts[c] + lane}, {1}, 1};
            const basin_batch *batch = basin_source_encode(self.source, &alone);
            for (size_t i = 0; i < 96; i++)
                assert_int_equal(batch->word[i] & 1, words[i] >> lane & 1);
        }
    }
    close_source(&self);
}

TEST(the_normal_tail_and_quantile_agree_with_erfc) {
    for (int sixteenths = -5 * 16; sixteenths < 37 * 16; sixteenths++) {
        double x = sixteenths / 16.0, tail = erfc(x / sqrt(2)) / 2;
        assert_near(basin_normal_tail(x), tail, 1e-12 * tail);
        assert_near(basin_normal_quantile(tail), -x, 1e-9);
    }
    assert_true(basin_normal_quantile(0) == -INFINITY && basin_normal_quantile(1) == INFINITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(supplied_draws_give_the_bits_of_the_fused_path),
        cmocka_unit_test(given_draws_replace_those_of_every_frame),
        cmocka_unit_test(scrambled_zeros_are_received_like_random_bits),
        cmocka_unit_test(recovery_adds_repeats_and_fills_in_the_rest),
        cmocka_unit_test(a_frame_is_the_same_among_any_others),
        cmocka_unit_test(the_normal_tail_and_quantile_agree_with_erfc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
