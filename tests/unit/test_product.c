/* Product codes: their components, their encoder, and Chase decoding against enumeration. */
#include "base/random.h"
#include "codes/product/product.h"
#include "studies/common/simulator.h"
#include "support/decoder_checks.h"
#include "support/trial.h"

static basin_component build(unsigned n, unsigned k) {
    basin_component component;
    basin_error error;
    assert_ok(basin_component_build(n, k, &component, &error));
    return component;
}

/* Message bit j is bit j of `message`, and likewise the result. For n up to 64. */
static uint64_t encode(const basin_component *component, uint64_t message) {
    basin_slice word[64];
    for (unsigned j = 0; j < component->k; j++)
        word[j] = message >> j & 1;
    basin_component_encode(component, word, 1);
    uint64_t bits = 0;
    for (unsigned j = 0; j < component->n; j++)
        bits |= (uint64_t)word[j] << j;
    return bits;
}

TEST(components_have_their_known_distances) {
    const unsigned codes[][3] = {{3, 1, 3},   {7, 4, 3},  {8, 4, 4},   {15, 11, 3}, {15, 7, 5},
                                 {15, 5, 7},  {16, 7, 6}, {31, 16, 7}, {32, 16, 8}, {31, 11, 11},
                                 {31, 6, 15}, {13, 9, 3}, {12, 7, 4},  {9, 8, 2},   {2, 1, 2}};
    for (size_t c = 0; c < BASIN_COUNT(codes); c++) {
        basin_component component = build(codes[c][0], codes[c][1]);
        int least = 64;
        for (uint64_t message = 1; message >> component.k == 0; message++) {
            int weight = __builtin_popcountll(encode(&component, message));
            least = weight < least ? weight : least;
        }
        assert_int_equal(least, codes[c][2]);
        assert_int_equal(component.t, (least - 1) / 2);
        basin_component_free(&component);
    }
}

static void check_patterns(const basin_component *component, uint16_t *errors, unsigned weight,
                           uint32_t syndrome) {
    uint16_t found[BASIN_MAX_CORRECTIONS];
    basin_component_solve(component, syndrome, found);
    for (unsigned i = 0; i < component->t; i++)
        assert_int_equal(found[i], i < weight ? errors[i] : component->n);
    for (unsigned j = weight ? errors[weight - 1] + 1u : 0;
         weight < component->t && j < component->cyclic; j++) {
        errors[weight] = (uint16_t)j;
        check_patterns(component, errors, weight + 1, syndrome ^ component->syndromes[j]);
    }
}

TEST(every_pattern_up_to_t_is_corrected_and_the_table_agrees) {
    const unsigned codes[][2] = {{7, 4},   {15, 7},  {15, 5},  {32, 26}, {32, 21},
                                 {31, 16}, {27, 12}, {64, 51}, {31, 11}};
    for (size_t c = 0; c < BASIN_COUNT(codes); c++) {
        basin_component component = build(codes[c][0], codes[c][1]);
        uint16_t positions[BASIN_MAX_CORRECTIONS] = {0};
        check_patterns(&component, positions, 0, 0);
        for (uint32_t syndrome = 0;
             component.table && syndrome >> (component.cyclic - component.k) == 0; syndrome++) {
            basin_component_solve(&component, syndrome, positions);
            size_t compared = positions[0] == BASIN_UNCORRECTABLE ? 1 : component.t;
            assert_memory_equal(positions, component.table + syndrome * component.t,
                                compared * sizeof *positions);
        }
        basin_component_free(&component);
    }
}

static void assert_checks_hold(const basin_component *component, const basin_slice *word,
                               size_t stride) {
    for (unsigned lane = 0; lane < BASIN_MAX_LANES; lane++) {
        uint32_t syndrome = 0, parity = 0;
        for (unsigned j = 0; j < component->n; j++) {
            syndrome ^= word[j * stride] >> lane & 1 ? component->syndromes[j] : 0;
            parity ^= word[j * stride] >> lane & 1;
        }
        assert_int_equal(syndrome, 0);
        assert_true(parity == 0 || component->cyclic == component->n);
    }
}

TEST(every_row_and_column_is_a_codeword) {
    trial run =
        trial_open("{code: {type: product, rows: [16, 7], columns: [13, 9]}, channel: {sigma: 1}}");
    const basin_product *product = (const basin_product *)run.plan->systems[0].code;
    basin_slice message[7 * 9], word[16 * 13];
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, 0);
    for (size_t i = 0; i < BASIN_COUNT(message); i++)
        message[i] = (basin_slice)basin_random_word(&random);
    basin_product_encode(&product->code, message, word, NULL);
    for (size_t row = 0; row < 13; row++)
        assert_checks_hold(&product->rows, word + 16 * row, 1);
    for (size_t column = 0; column < 16; column++)
        assert_checks_hold(&product->columns, word + column, 16);
    assert_int_equal(word[16 * 8 + 6], message[7 * 8 + 6]);
    trial_close(&run);
}

enum {
    N = 16
};

typedef struct reference {
    basin_component component;
    unsigned p;
    double alpha, beta; /* beta in LLR units */
    bool soft;
} reference;

/* A codeword is a candidate when, outside the p weakest bits, at most t differ from the input. */
static bool is_candidate(const reference *chase, const double *input, uint64_t word) {
    unsigned distance = 0;
    for (unsigned j = 0; j < chase->component.cyclic; j++) {
        unsigned weaker = 0;
        for (unsigned i = 0; i < chase->component.cyclic; i++)
            weaker += fabs(input[i]) < fabs(input[j]);
        distance += weaker >= chase->p && (word >> j & 1) != (input[j] < 0);
    }
    return distance <= chase->component.t;
}

/* Equations 4 to 9 of He et al., by going through all codewords. */
static void decode_line(const reference *chase, const double *channel, double *extrinsics,
                        size_t stride) {
    unsigned n = chase->component.n;
    double input[N] = {0}, nearest[N][2];
    for (unsigned j = 0; j < n; j++) {
        input[j] = channel[j * stride] + chase->alpha * extrinsics[j * stride];
        nearest[j][0] = nearest[j][1] = INFINITY;
    }
    for (uint64_t message = 0; message >> chase->component.k == 0; message++) {
        uint64_t word = encode(&chase->component, message);
        if (!is_candidate(chase, input, word))
            continue;
        double distance = 0;
        for (unsigned j = 0; j < n; j++)
            distance += pow(input[j] - (word >> j & 1 ? -1 : 1), 2);
        for (unsigned j = 0; j < n; j++)
            nearest[j][word >> j & 1] = fmin(nearest[j][word >> j & 1], distance);
    }
    for (unsigned j = 0; j < n; j++) {
        double output = (nearest[j][1] - nearest[j][0]) / 4;
        if (isinf(output))
            extrinsics[j * stride] = copysign(chase->beta, output) - (chase->soft ? input[j] : 0);
        else
            extrinsics[j * stride] = isnan(output) ? 0 : output - input[j];
    }
}

static void compare_with_reference(unsigned n, unsigned k, unsigned p, bool soft) {
    trial run = trial_open("{code: {type: product, rows: [%u, %u]}, channel: {sigma: 1}, decoder: "
                           "{precision: double, p: %u, "
                           "alpha: [0, 0.3, 0.5], beta: [0.2, 0.7], fallback: %s}}",
                           n, k, p, soft ? "soft" : "extrinsic");
    basin_error error;
    basin_simulator simulator;
    assert_ok(basin_simulator_open(&run.plan->systems[0], widest_isa(), &simulator, &error));
    const basin_batch *batch =
        basin_simulator_start(&simulator, &(basin_order){.level = {1}, .count = 1});
    size_t lanes = simulator.decoder->lanes;
    double channel[N * N] = {0}, expected[N * N] = {0}, found[N * N * BASIN_MAX_LANES];
    for (size_t i = 0; i < n * n; i++)
        channel[i] = ((const double *)batch->soft)[i * lanes];

    reference chase = {build(n, k), p, .soft = soft};
    for (int half = 0; half < 4; half++) {
        chase.alpha = (double[]){0, 0.3, 0.5, 0.5}[half];
        chase.beta = 2 * (half ? 0.7 : 0.2);
        for (size_t i = 0; i < n; i++) {
            size_t first = half % 2 ? i : i * n;
            decode_line(&chase, channel + first, expected + first, half % 2 ? n : 1);
        }
    }
    simulator.decoder->methods->step(simulator.decoder);
    simulator.decoder->methods->step(simulator.decoder);
    simulator.decoder->methods->get_state(simulator.decoder, found);
    for (size_t i = 0; i < n * n; i++)
        assert_near(found[i * lanes], expected[i], 1e-9);
    basin_component_free(&chase.component);
    basin_simulator_close(&simulator);
    trial_close(&run);
}

TEST(chase_equals_enumeration) {
    compare_with_reference(15, 11, 2, true);
    compare_with_reference(16, 11, 4, false);
    compare_with_reference(16, 7, 3, false);
    compare_with_reference(15, 5, 1, false);
    compare_with_reference(11, 7, 3, true);
    compare_with_reference(8, 7, 3, false);
    compare_with_reference(4, 1, 5, false);
}

/* AFF3CT's published reference for this code and p = 5 has 104 errors in 1414 frames at 2 dB. */
TEST(the_defaults_decode_as_well_as_aff3ct) {
    trial run = trial_open("{code: {type: product, rows: [32, 26]}, channel: {ebn0_db: 2}, "
                           "decoder: {p: 5}, frames: {count: 2000, capture: none}}");
    trial_run(&run, 0, widest_isa());
    double published = 104.0 / 1414;
    assert_true(trial_number(&run, "rates", 0, "fer") <
                published + 2 * sqrt(published * (1.0 / 1414 + 1.0 / 2000)));
    trial_close(&run);
}

TEST(other_components_decode) {
    const char *codes[] = {"rows: [64, 51]", "rows: [128, 106], columns: [8, 7]",
                           "rows: [31, 16], columns: [40, 33]"};
    for (size_t c = 0; c < BASIN_COUNT(codes); c++) {
        trial run = trial_open(
            "{code: {type: product, %s}, channel: {ebn0_db: 4.5}, frames: {count: 32}}", codes[c]);
        trial_run(&run, 0, widest_isa());
        assert_int_equal(trial_number(&run, "rates", 0, "frame_errors"), 0);
        trial_close(&run);
    }
}

TEST(the_decoder_is_a_proper_map) {
    const char *const cases[][2] = {
        {"rows: [16, 11]", "p: 3"},
        {"rows: [15, 7], columns: [6, 5]", "p: 2, control: {alpha: 0.9, beta: 0.01}"},
        {"rows: [15, 11]", "p: 2, alpha: 0.5, beta: 1, fallback: soft"},
        {"rows: [40, 33], columns: [31, 11]", "p: 2, llr_limit: 4"}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++) {
        const char *code = cases[c][0], *decoder = cases[c][1];
        check_decoder_tangents(
            "{code: {type: product, %s}, channel: {ebn0_db: 1}, decoder: {%s, precision: double}}",
            code, decoder);
        check_decoder_lanes("{code: {type: product, %s}, channel: {ebn0_db: 1}, decoder: {%s}}",
                            code, decoder);
    }
    check_decoder_lanes("{code: {type: product, rows: [8, 4]}, channel: {type: bsc, p: 0.1}, "
                        "decoder: {alpha: [0, 0.2, 0.5], beta: [0.2, 1]}}");
}

/* Whether a step from a state that was read and set again equals that of the untouched decoder. */
static bool is_function_of_state(const basin_system *system, size_t iterations) {
    double states[2][64 * BASIN_MAX_LANES] = {0};
    for (int is_set = 0; is_set < 2; is_set++) {
        basin_error error;
        basin_simulator simulator;
        assert_ok(basin_simulator_open(system, widest_isa(), &simulator, &error));
        basin_simulator_start(&simulator, &(basin_order){.level = {1}, .count = 1});
        basin_decoder *decoder = simulator.decoder;
        for (size_t i = 0; i < iterations; i++)
            decoder->methods->step(decoder);
        decoder->methods->get_state(decoder, states[is_set]);
        decoder->methods->set_state(decoder, states[is_set], is_set ? 1 : 0);
        decoder->methods->step(decoder);
        decoder->methods->get_state(decoder, states[is_set]);
        basin_simulator_close(&simulator);
    }
    size_t differing = 0;
    for (size_t i = 0; i < BASIN_COUNT(states[0]); i++)
        differing += states[0][i] != states[1][i];
    return differing == 0;
}

TEST(the_map_settles_after_exactly_the_scheduled_iterations) {
    const char *const schedules[] = {"", "beta: [0.2, 1]", "alpha: [0, 0.2, 0.5]",
                                     "alpha: [0, 0.2, 0.3, 0.5], beta: [0.2, 1]"};
    for (size_t c = 0; c < BASIN_COUNT(schedules); c++) {
        trial run = trial_open("{code: {type: product, rows: [8, 4]}, channel: {sigma: 1}, "
                               "decoder: {p: 2, %s}}",
                               schedules[c]);
        const basin_system *system = &run.plan->systems[0];
        size_t scheduled = system->traits.scheduled_iterations;
        assert_true(is_function_of_state(system, scheduled));
        assert_true(scheduled == 0 || !is_function_of_state(system, scheduled - 1));
        trial_close(&run);
    }
}

TEST(extremes_stay_finite) {
    const char *const channels[] = {"{ebn0_db: 100}", "{type: bsc, p: 0}",   "{type: bec, p: 0}",
                                    "{ebn0_db: -50}", "{type: bsc, p: 0.5}", "{type: bec, p: 1}"};
    for (size_t c = 0; c < BASIN_COUNT(channels); c++) {
        unsigned long errors =
            check_decoder_finite("{code: {type: product, rows: [8, 4]}, channel: %s, decoder: {p: "
                                 "2, max_iterations: 2000}}",
                                 channels[c]);
        assert_true((errors == 0) == (c < 3));
    }
}

TEST(sizes_that_do_not_exist_are_refused) {
    trial_expect_refusal("k may be 31, 26, 21, 16, 11, 6",
                         "{code: {type: product, rows: [32, 25]}, channel: {sigma: 1}}");
    trial_expect_refusal(
        "code.columns",
        "{code: {type: product, rows: [7, 4], columns: [7, 7]}, channel: {sigma: 1}}");
    trial_expect_refusal("(127, 64) BCH code exists, with t = 10, but t is limited to 4",
                         "{code: {type: product, rows: [127, 64]}, channel: {sigma: 1}}");
    trial_expect_refusal("(256, 131) BCH code exists, with t = 18, but t is limited to 4",
                         "{code: {type: product, rows: [256, 131]}, channel: {sigma: 1}}");
    trial_expect_refusal("there is no (127, 65) component",
                         "{code: {type: product, rows: [127, 65]}, channel: {sigma: 1}}");
    trial_expect_refusal("[n, k]", "{code: {type: product, rows: 7}, channel: {sigma: 1}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(components_have_their_known_distances),
        cmocka_unit_test(every_pattern_up_to_t_is_corrected_and_the_table_agrees),
        cmocka_unit_test(every_row_and_column_is_a_codeword),
        cmocka_unit_test(chase_equals_enumeration),
        cmocka_unit_test(the_defaults_decode_as_well_as_aff3ct),
        cmocka_unit_test(other_components_decode),
        cmocka_unit_test(the_decoder_is_a_proper_map),
        cmocka_unit_test(the_map_settles_after_exactly_the_scheduled_iterations),
        cmocka_unit_test(extremes_stay_finite),
        cmocka_unit_test(sizes_that_do_not_exist_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
