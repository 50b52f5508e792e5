/* Convolutional codes against a plain shift register, all codewords, and outside figures. */
#include <stdio.h>

#include "studies/common/simulator.h"
#include "support/built_code.h"
#include "support/trial.h"

enum {
    MAX_K = 10,
    MAX_N = 80
};

/* Polynomials have D^0 in bit `memory`, as they are written in octal. */
typedef struct recipe {
    unsigned memory, feedback, forward[3];
    bool is_systematic;
    const char *puncture; /* over the multiplexed bits, or NULL */
} recipe;

static const recipe recipes[] = {
    {2, 04, {07, 05}},
    {6, 0100, {0171, 0133}},
    {6, 0100, {0171, 0133}, .puncture = "111001"},
    {6, 0100, {0133, 0171, 0165}},
    {8, 0400, {0561, 0753}},
    {4, 023, {033}, true},
    {3, 013, {015, 017}, true, "110101"},
    {3, 013, {015, 017}},
    {5, 045, {073}, true},
};

static const char *const endings[] = {[BASIN_END_OPEN] = "terminated: false",
                                      [BASIN_END_TERMINATED] = "terminated: true",
                                      [BASIN_END_CIRCULAR] = "tail_biting: true"};

static const char *spell(const recipe *code, size_t k, basin_ending ending) {
    static char text[256];
    int length = sprintf(text, "type: convolutional, k: %zu, %s, forward: [", k, endings[ending]);
    for (size_t i = 0; i < 3 && code->forward[i]; i++)
        length += sprintf(text + length, "%s%o", i ? ", " : "", code->forward[i]);
    length += sprintf(text + length, "]");
    bool has_feedback = code->feedback != 1u << code->memory;
    if (has_feedback)
        length += sprintf(text + length, ", feedback: %o", code->feedback);
    if (code->is_systematic != has_feedback)
        length += sprintf(text + length, ", systematic: %s", has_feedback ? "false" : "true");
    if (code->puncture)
        sprintf(text + length, ", puncture: '%s'", code->puncture);
    return text;
}

/* The newest cell is the highest. Returns the length, and leaves the end state in `cells`. */
static size_t shift(const recipe *code, size_t k, size_t tail, unsigned message, unsigned *cells,
                    bool *word) {
    size_t n = 0, made = 0;
    for (size_t step = 0; step < k + tail; step++) {
        bool fed_back = __builtin_parity(*cells & code->feedback);
        bool input = step < k ? message >> step & 1 : fed_back, bits[4] = {input};
        *cells |= (unsigned)(input ^ fed_back) << code->memory;
        size_t count = code->is_systematic;
        for (size_t i = 0; i < 3 && code->forward[i]; i++)
            bits[count++] = __builtin_parity(*cells & code->forward[i]);
        *cells >>= 1;
        for (size_t i = 0; i < count; i++, made++)
            if (step >= k || !code->puncture ||
                code->puncture[made % strlen(code->puncture)] == '1')
                word[n++] = bits[i];
    }
    return n;
}

static size_t encode(const recipe *code, size_t k, basin_ending ending, unsigned message,
                     bool *word) {
    for (unsigned start = 0; start < 1u << code->memory; start++) {
        unsigned cells = start;
        size_t tail = ending == BASIN_END_TERMINATED ? code->memory : 0;
        size_t n = shift(code, k, tail, message, &cells, word);
        if (ending != BASIN_END_CIRCULAR || cells == start)
            return n;
    }
    fail_msg("no circular path");
    return 0;
}

static bool codewords[1 << MAX_K][MAX_N];

/* For each value of each bit: ln of the sum, and the largest, of the likelihoods of the words. */
static void enumerate(size_t k, size_t n, const double *llrs, size_t stride, double sums[][2],
                      double bests[][2]) {
    for (size_t i = 0; i < k; i++) {
        sums[i][0] = sums[i][1] = 0;
        bests[i][0] = bests[i][1] = -INFINITY;
    }
    for (unsigned message = 0; message >> k == 0; message++) {
        double metric = 0;
        for (size_t j = 0; j < n; j++)
            metric -= codewords[message][j] ? llrs[j * stride] : 0;
        double likelihood = exp(metric);
        for (size_t i = 0; i < k; i++) {
            sums[i][message >> i & 1] += likelihood;
            bests[i][message >> i & 1] = fmax(bests[i][message >> i & 1], metric);
        }
    }
}

static void compare_frames(const basin_system *system, size_t n, basin_isa isa, bool is_max_log) {
    basin_error error;
    basin_simulator simulator;
    assert_ok(basin_simulator_open(system, isa, &simulator, &error));
    basin_decoder *decoder = simulator.decoder;
    const size_t k = simulator.code->k, lanes = decoder->lanes;
    assert_int_equal(simulator.code->symbols, n);
    for (uint64_t first = 0; first < 8; first += lanes) {
        basin_order order = {.count = lanes};
        for (size_t lane = 0; lane < lanes; lane++) {
            order.frame[lane] = first + lane;
            order.level[lane] = 1.3;
        }
        double llrs[MAX_N * 8], posteriors[MAX_K * 8] __attribute__((aligned(64)));
        memcpy(llrs, basin_source_make(simulator.source, &order, NULL)->soft,
               n * lanes * sizeof *llrs);
        const basin_batch *batch = basin_simulator_start(&simulator, &order);
        decoder->methods->step(decoder);
        bool is_soft = system->traits.capabilities & BASIN_GIVES_POSTERIORS;
        if (is_soft)
            decoder->methods->posteriors(decoder, posteriors);
        for (size_t lane = 0; lane < lanes; lane++) {
            unsigned message = 0;
            for (size_t i = 0; i < k; i++)
                message |= (unsigned)(batch->message[i] >> lane & 1) << i;
            for (size_t j = 0; j < n; j++)
                assert_int_equal(batch->word[j] >> lane & 1, codewords[message][j]);
            double sums[MAX_K][2], bests[MAX_K][2];
            enumerate(k, n, llrs + lane, lanes, sums, bests);
            for (size_t i = 0; i < k; i++) {
                double llr = is_max_log ? bests[i][0] - bests[i][1] : log(sums[i][0] / sums[i][1]);
                assert_int_equal(decoder->decisions[i] >> lane & 1, llr < 0);
                if (is_soft)
                    assert_near(posteriors[i * lanes + lane], llr, 1e-9);
            }
        }
    }
    basin_simulator_close(&simulator);
}

static void compare_code(const recipe *code, size_t k, basin_ending ending) {
    static const char *const algorithms[] = {"viterbi", "max-log", "map"};
    size_t n = 0;
    for (unsigned message = 0; message >> k == 0; message++)
        n = encode(code, k, ending, message, codewords[message]);
    /* BCJR is exact on a tail-biting trellis only up to 16 states. */
    size_t count = ending == BASIN_END_CIRCULAR && code->memory > 4 ? 1 : 3;
    for (size_t a = 0; a < count; a++) {
        trial job = trial_open("{code: {%s}, channel: {sigma: 1}, decoder: {algorithm: %s, "
                               "precision: double}}",
                               spell(code, k, ending), algorithms[a]);
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
            if (basin_isa_available(isa))
                compare_frames(&job.plan->systems[0], n, isa, a < 2);
        trial_close(&job);
    }
}

TEST(encoders_and_decoders_equal_enumeration) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        compare_code(&recipes[r], 1, BASIN_END_TERMINATED);
        compare_code(&recipes[r], 9, BASIN_END_TERMINATED);
        compare_code(&recipes[r], 8, BASIN_END_OPEN);
        compare_code(&recipes[r], 10, BASIN_END_CIRCULAR);
    }
}

TEST(words_equal_those_of_itpp) {
    static const char message[] = "101100101110001101";
    static const char *const cases[][2] = {
        {"[171, 133]", "111000100101111110011011111001111011011001110111"},
        {"[133, 171, 165], tail_biting: true",
         "011001101100001010111110011101010110111011101111011110"},
        {"[561, 753]", "1101000100011011100001111001111000011100101111110111"},
        {"[133, 171], puncture: [110, 101], terminated: false", "110001101111100111001101"}};
    basin_slice bits[sizeof message];
    for (size_t i = 0; i < sizeof message; i++)
        bits[i] = message[i] == '1';
    for (size_t c = 0; c < BASIN_COUNT(cases); c++) {
        basin_concatenation *code =
            build_trellis_code("type: convolutional, k: 18, forward: %s", cases[c][0]);
        basin_slice *word = encode_slices(code, bits);
        assert_int_equal(code->code.symbols, strlen(cases[c][1]));
        for (size_t i = 0; i < code->code.symbols; i++)
            assert_int_equal(word[i], cases[c][1][i] == '1');
        free(word);
        free_trellis_code(code);
    }
}

static double count_errors(const char *column, const char *code, const char *rest, basin_isa isa) {
    trial job = trial_open("{code: {type: convolutional, %s}, %s}", code, rest);
    trial_run(&job, 0, isa);
    double errors = trial_number(&job, "rates", 0, column);
    trial_close(&job);
    return errors;
}

/* Long enough for the path metrics to be normalised, and for BCJR to work in windows. */
TEST(viterbi_decides_as_max_log_on_long_frames) {
    const char *code = "k: 3000, forward: [171, 133]";
    const char *format =
        "channel: {ebn0_db: 1}, frames: {count: 8}, decoder: {%s, precision: double}";
    char viterbi[128], max_log[128];
    snprintf(viterbi, sizeof viterbi, format, "algorithm: viterbi");
    snprintf(max_log, sizeof max_log, format, "algorithm: max-log");
    double errors = count_errors("bit_errors", code, viterbi, widest_isa());
    assert_true(errors > 500);
    assert_int_equal(errors, count_errors("bit_errors", code, max_log, widest_isa()));
}

/* The likeliest codeword is at least as near as the one sent. */
TEST(long_tail_biting_frames_decode_to_a_word_no_farther_than_that_sent) {
    trial job = trial_open("{code: {type: convolutional, k: 150, forward: [171, 133], tail_biting: "
                           "true}, channel: {sigma: 1}, decoder: {precision: double}}");
    basin_error error;
    basin_simulator simulator;
    assert_ok(basin_simulator_open(&job.plan->systems[0], widest_isa(), &simulator, &error));
    basin_decoder *decoder = simulator.decoder;
    size_t nearer = 0;
    for (uint64_t frame = 0; frame < 100; frame++) {
        const basin_batch *batch = basin_simulator_start(
            &simulator, &(basin_order){.frame = {frame}, .level = {0.9}, .count = 1});
        decoder->methods->step(decoder);
        basin_slice *word =
            encode_slices((const basin_concatenation *)simulator.code, decoder->decisions);
        double gain = 0;
        for (size_t j = 0; j < 300; j++)
            gain += ((double)(batch->word[j] & 1) - (double)(word[j] & 1)) *
                    ((const double *)batch->soft)[j * decoder->lanes];
        assert_true(gain >= 0);
        nearer += gain > 0;
        free(word);
    }
    assert_in_range(nearer, 20, 90);
    basin_simulator_close(&simulator);
    trial_close(&job);
}

static void expect_rate(const char *code, const char *rest, double errors, double frames) {
    char settings[128];
    const double count = 6000, expected = errors / frames;
    snprintf(settings, sizeof settings, "%s, frames: {count: %g, capture: none}", rest, count);
    assert_near(count_errors("fer", code, settings, widest_isa()), expected,
                3 * sqrt(expected * (1 - expected) * (1 / frames + 1 / count)));
}

/* AFF3CT's error_rate_references: RSC_N2056_K1024_BCJR_p32. */
TEST(a_recursive_code_has_the_published_error_rate) {
    expect_rate("k: 1024, feedback: 23, forward: 33",
                "channel: {ebn0_db: 4}, decoder: {algorithm: max-log}", 500, 8817);
}

/* Counted with decode_tail and decode_tailbite of IT++ 4.3.1, which tries every start state. */
TEST(viterbi_has_the_error_rates_of_itpp) {
    expect_rate("k: 1024, forward: [171, 133]", "channel: {ebn0_db: 3}", 362, 5000);
    expect_rate("k: 40, forward: [133, 171, 165], tail_biting: true", "channel: {ebn0_db: 1}", 435,
                5000);
}

TEST(extreme_channels_give_no_errors_or_guesses) {
    const char *const codes[] = {"k: 100, forward: [171, 133]",
                                 "k: 100, forward: [171, 133], tail_biting: true"};
    for (size_t i = 0; i < 4; i++) {
        char rest[128];
        const char *format =
            "channel: {type: bec, p: %d}, decoder: {algorithm: %s}, frames: {count: 64}";
        snprintf(rest, sizeof rest, format, 0, i % 2 ? "map" : "viterbi");
        assert_int_equal(count_errors("bit_errors", codes[i / 2], rest, widest_isa()), 0);
        snprintf(rest, sizeof rest, format, 1, i % 2 ? "map" : "viterbi");
        assert_near(count_errors("ber", codes[i / 2], rest, widest_isa()), 0.5, 0.025);
    }
}

TEST(bad_settings_name_their_cause) {
    static const char *const cases[][2] = {
        {"k: 14, feedback: 13, forward: 15, tail_biting: true", "period of the feedback; 15 works"},
        {"k: 4, forward: [171, 133], tail_biting: true", "memory; 6 works"},
        {"k: 9, feedback: 3, forward: 2, tail_biting: true", "no length is tail-biting"},
        {"k: 9, forward: [7, 5], tail_biting: true, terminated: true", "has no tail"},
        {"k: 9, forward: [7, 5], puncture: [1, 1, 0]", "multiple of 2"},
        {"k: 9", "code.forward"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        expect_code_refusal(cases[i][1], "type: convolutional, %s", cases[i][0]);
    trial_expect_refusal("study orbits needs",
                         "{study: orbits, code: {type: convolutional, k: 9, forward: [7, 5]}, "
                         "channel: {sigma: 1}, decoder: {algorithm: map}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encoders_and_decoders_equal_enumeration),
        cmocka_unit_test(viterbi_decides_as_max_log_on_long_frames),
        cmocka_unit_test(long_tail_biting_frames_decode_to_a_word_no_farther_than_that_sent),
        cmocka_unit_test(a_recursive_code_has_the_published_error_rate),
        cmocka_unit_test(words_equal_those_of_itpp),
        cmocka_unit_test(viterbi_has_the_error_rates_of_itpp),
        cmocka_unit_test(extreme_channels_give_no_errors_or_guesses),
        cmocka_unit_test(bad_settings_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
