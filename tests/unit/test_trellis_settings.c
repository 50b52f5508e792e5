/* What the trellis families report about a code, and what they refuse. */
#include "codes/trellis/inverse.h"
#include "job/job.h"
#include "support/built_code.h"

static void assert_described(basin_concatenation *code, const char *words) {
    basin_buffer text = {0};
    code->code.family->describe(&code->code, &text);
    require(strstr(basin_buffer_text(&text), words), "'%s' lacks '%s'", basin_buffer_text(&text),
            words);
    basin_buffer_free(&text);
    free_trellis_code(code);
}

/* Table 1 of Costello et al., which overlooks a delayed inverse of the NQLI encoder. */
TEST(inverses_equal_the_published_table) {
    static const char *const cases[][2] = {
        {"13, forward: 15", "[1, 0], weight 1, delay 0\nencoder 1 class: systematic"},
        {"13, forward: [6, 15], systematic: false",
         "[1, 1], weight 2, delay 0\nencoder 1 class: QLI"},
        {"13, forward: [11, 15], systematic: false",
         "[1+D, D], weight 3, delay 0\nencoder 1 class: ELI"},
        {"13, forward: [17, 15], systematic: false",
         "[D^2, 1+D+D^2], weight 4, delay 0\nencoder 1 class: NQLI"},
        {"13, forward: [11, 17], systematic: false",
         "none that is feedforward\nencoder 1 class: catastrophic"},
        {"13, forward: [17, 15], systematic: false", "more delay: [1+D, 1], weight 3, delay 1"},
        {"3, forward: 1, systematic: false", "[1+D], weight 2, delay 0\nencoder 1 class: QLI"},
        {"13, forward: 6", "encoder 2 polynomials: feedback 1+D^2+D^3, forward D+D^2\n"},
        {"13, forward: 15", "encoder 1 weight-2 distance: 8\n"},
        {"37, forward: 21", "encoder 1 weight-2 distance: 6\n"},
        {"23, forward: 35", "encoder 1 weight-2 distance: 12\n"},
        {"3, forward: 13, systematic: false", "encoder 1 weight-2 distance: 3\n"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        assert_described(
            build_trellis_code("type: turbo, k: 8, encoders: [{feedback: %s}]", cases[i][0]),
            cases[i][1]);
}

static uint64_t multiply(uint64_t a, uint64_t b) {
    uint64_t product = 0;
    for (; b; b >>= 1, a <<= 1)
        product ^= b & 1 ? a : 0;
    return product;
}

static unsigned lightest_by_enumeration(const basin_generator *generator) {
    unsigned lightest = 0;
    for (uint64_t terms = 1; terms < 1 << 14; terms++) {
        uint64_t sum = multiply(generator->forward[0], terms % 128) ^
                       multiply(generator->forward[1], terms / 128);
        unsigned weight = (unsigned)__builtin_popcountll(terms);
        if (sum && sum >> __builtin_ctzll(sum) == generator->feedback &&
            (lightest == 0 || weight < lightest))
            lightest = weight;
    }
    return lightest;
}

TEST(inverses_invert_and_none_is_lighter) {
    for (basin_polynomial all = 0; all < 1 << 12; all += 7) {
        basin_generator generator = {all % 16 | 1, {all / 16 % 16, all / 256}, 2, false};
        if (!generator.forward[0] || !generator.forward[1])
            continue;
        basin_inverse inverse = basin_lightest_inverse(&generator);
        assert_int_equal(inverse.weight, lightest_by_enumeration(&generator));
        uint64_t sum = 0;
        for (unsigned i = 0; i < inverse.weight; i++)
            sum ^= (uint64_t)generator.forward[inverse.terms[i].output] << inverse.terms[i].power;
        if (inverse.weight)
            assert_int_equal(sum, (uint64_t)generator.feedback << inverse.delay);
    }
}

TEST(chaotic_maps_report_the_states_they_reach) {
    static const char *const reached[] = {"8 states of which 2 ",    "16 states, ",
                                          "32 states of which 16 ",  "64 states, ",
                                          "128 states of which 32 ", "256 states, "};
    for (unsigned q = 3; q <= 8; q++)
        assert_described(build_trellis_code("type: ccm, k: 8, maps: mtm, q: %u", q),
                         reached[q - 3]);
}

TEST(chaotic_mappings_have_the_stated_energy) {
    for (unsigned is_phase = 0; is_phase < 2; is_phase++) {
        basin_concatenation *code = build_trellis_code(
            "type: ccm, k: 8, maps: tm, q: 4, mapping: %s", is_phase ? "phase" : "amplitude");
        const basin_mapping *mapping = code->code.mapping;
        double energy = 0;
        for (size_t i = 0; i < 16; i++)
            energy += (pow(mapping->points[i][0], 2) + pow(mapping->points[i][1], 2)) / 16;
        assert_near(energy, is_phase ? 1 : (1 - 1.0 / 256) / 3, 1e-14);
        assert_near(mapping->points[4][0], is_phase ? 0 : -7.0 / 16, 1e-14);
        assert_near(mapping->points[4][1], is_phase, 1e-14);
        assert_int_equal(mapping->is_complex, is_phase);
        free_trellis_code(code);
    }
}

TEST(lengths_follow_the_rate) {
    static const struct {
        const char *code;
        size_t symbols;
    } cases[] = {{"turbo, k: 1024, feedback: 37, forward: 21", 3088},
                 {"serial, k: 200", 812},
                 {"serial, k: 200, terminated: false, puncture: [1, 10]", 600},
                 {"ccm, k: 5500, maps: imtm, puncture: '(1, 0)'", 5500},
                 {"ttcm, k: 1024", 512},
                 {"umts, k: 5114, rate: 0.333", 15354},
                 {"umts, k: 41, rate: 1/2", 94},
                 {"umts, k: 300, rate: 3/4", 412},
                 {"lte, k: 6144, rate: 3/4", 8192},
                 {"cdma2000, k: 6138, rate: 0.5", 12288},
                 {"wimax, k: 3840, rate: 5/6", 4608},
                 {"ccsds, k: 8920, rate: 0.167", 53544}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++) {
        basin_concatenation *code = build_trellis_code("type: %s", cases[i].code);
        assert_int_equal(code->code.symbols, cases[i].symbols);
        free_trellis_code(code);
    }
}

static basin_job *parse(const char *text) {
    basin_job *job = NULL;
    basin_error error;
    assert_ok(basin_job_parse(text, strlen(text), "job.yaml", NULL, &job, &error));
    return job;
}

TEST(resolved_settings_resolve_to_themselves) {
    static const char *const jobs[] = {
        "code: {type: turbo, k: 8, feedback: 0o13, forward: [6, D + 1], puncture: '1,10,01,1,1'}",
        "code: {type: turbo, k: 8, encoders: [{forward: [01], feedback: 3}], puncture: 110}",
        "code: {type: ccm, k: 8, maps: ImTM, puncture: 1}", "code: {type: ttcm, k: 8}"};
    for (size_t i = 0; i < BASIN_COUNT(jobs); i++) {
        basin_job *job = parse(jobs[i]);
        basin_buffer text = {0};
        basin_value_print(job->resolved, &text);
        basin_job *again = parse(basin_buffer_text(&text));
        assert_true(basin_value_equal(job->systems, again->systems));
        basin_buffer_free(&text);
        basin_job_free(again);
        basin_job_free(job);
    }
}

TEST(bad_settings_name_their_cause) {
    static const char *const cases[][2] = {
        {"turbo, feedback: 19, forward: 5", "code.feedback: '19' is not octal"},
        {"turbo, feedback: 0, forward: 5", "cannot be zero"},
        {"turbo, feedback: 7, forward: 1000", "memory is at most 8"},
        {"turbo, feedback: 7777777777777777777777777, forward: 5", "memory is at most 8"},
        {"turbo, feedback: 1+D^9, forward: 5", "memory is at most 8"},
        {"turbo, feedback: 1+D+D, forward: 5", "twice"},
        {"turbo, feedback: 1+D^, forward: 5", "expected octal digits"},
        {"turbo, feedback: 1+D+, forward: 5", "expected octal digits"},
        {"turbo, feedback: 0x13, forward: 5", "expected octal digits"},
        {"turbo, feedback: -7, forward: 5", "expected octal digits"},
        {"turbo, feedback: [7, 5], forward: 5", "expected a polynomial"},
        {"turbo, feedback: D+D^2, forward: 5", "needs the term 1"},
        {"turbo, feedback: 1, forward: 1", "memory of 1 to 8"},
        {"turbo, feedback: 7, forward: [1, 3, 5, 7]", "1 to 3 polynomials"},
        {"turbo, feedback: 7", "code.forward: missing"},
        {"turbo, feedback: 7, encoders: [{feedback: 7, forward: 5}]", "code.feedback: not used"},
        {"turbo, encoders: []", "expected a list"},
        {"turbo, encoders: [7, 5]", "encoder 1: expected a map"},
        {"turbo, encoders: [{feedback: 7, forward: 5}, {feedback: 7}]", "encoder 2: the forward"},
        {"turbo, encoders: [{feedback: 7, foward: 5}]", "forward"},
        {"turbo, encoders: [{feedback: 7, forward: 5, systematic: 3}]", "systematic"},
        {"turbo, feedback: 7, forward: 5, puncture: [11, 10]", "2 rows, but this code has 3"},
        {"turbo, feedback: 7, forward: 5, puncture: [1, 0]", "multiple of 3"},
        {"turbo, feedback: 7, forward: 5, puncture: [1, 2, 0]", "expected a row of 0 and 1"},
        {"turbo, feedback: 7, forward: 5, puncture: [[1], []]", "expected a row of 0 and 1"},
        {"turbo, feedback: 7, forward: 5, puncture: [10, 00, 00]", "leaves 20 code bits for 40"},
        {"turbo, feedback: 7, forward: 5, puncture: [1, 0, 1], doping: 4", "code.doping"},
        {"serial, inner: {feedback: D, forward: 5}", "code.inner.feedback"},
        {"ccm, maps: [tm, tm, tm]", "one or two maps"},
        {"ccm, maps: tm, puncture: 0", "leaves 0 code bits"},
        {"ttcm, parity_checks: 11", "two or three"},
        {"ttcm, parity_checks: [11, 3, 4]", "the term 1"},
        {"ttcm, parity_checks: [11, 2, 20]", "longer"},
        {"cdma2000, rate: 2/3", "1/2, 1/3, 1/4, 1/5"},
        {"ccsds, rate: 1/5", "1/2, 1/3, 1/4, 1/6"},
        {"lte, interleaver: random", "code.interleaver"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        expect_code_refusal(cases[i][1], "k: 40, type: %s", cases[i][0]);
    expect_code_refusal("42 works", "type: ttcm, k: 41");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inverses_equal_the_published_table),
        cmocka_unit_test(inverses_invert_and_none_is_lighter),
        cmocka_unit_test(chaotic_maps_report_the_states_they_reach),
        cmocka_unit_test(chaotic_mappings_have_the_stated_energy),
        cmocka_unit_test(lengths_follow_the_rate),
        cmocka_unit_test(resolved_settings_resolve_to_themselves),
        cmocka_unit_test(bad_settings_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
