/* The trellis decoder on its own, against enumeration, the oracle and finite differences. */
#include "support/testing.h"
#include "support/trellis_oracle.h"
#include "support/trellis_sample.h"
#include "support/trial.h"

#define OPEN BASIN_END_OPEN
#define TERMINATED BASIN_END_TERMINATED
#define CIRCULAR BASIN_END_CIRCULAR

static const trellis_recipe recipes[] = {
    {"37/21", 4, 037, {021}, TERMINATED},
    {"13/15", 3, 013, {015}, TERMINATED},
    {"7/5 open", 2, 07, {05}, OPEN},
    {"23/33 irregular", 4, 023, {033}, OPEN, .is_irregular = true},
    {"15/13 irregular", 3, 015, {013}, TERMINATED, .is_irregular = true},
    {"31/27", 4, 031, {027}, OPEN},
    {"45/67", 5, 045, {067}, OPEN},
    {"103/147", 6, 0103, {0147}, TERMINATED},
    {"accumulator", 1, 03, {02}, TERMINATED},
    {"two states", 1, 03, {03}, OPEN},
    {"13/6, no butterflies", 3, 013, {06}, TERMINATED},
    {"no feedback", 2, 04, {07, 05}, TERMINATED},
    {"two parities", 3, 013, {015, 017}, TERMINATED, .is_irregular = true},
    {"circular", 3, 013, {015}, CIRCULAR},
    {"256 states of points", 8, .has_points = true},
    {"unreachable states", 5, .has_points = true, .is_irregular = true, .has_dead_cell = true},
    {"duobinary", 3, .ending = CIRCULAR, .has_two_inputs = true, .is_irregular = true},
    {"duobinary points", 4, .has_two_inputs = true, .has_points = true},
    {"serial", 2, 07, {05}, TERMINATED, .is_serial = true},
    {"serial irregular", 3, 013, {015, 017}, OPEN, .is_serial = true, .is_irregular = true},
    {"serial points", 3, .is_serial = true, .has_points = true},
};

static const char *const algorithms[] = {"map", "max-log", "log-map-table"};

static basin_concatenation *sample(const trellis_recipe *recipe, size_t steps) {
    basin_random random = basin_random_stream(7, BASIN_DRAW_GRAPH, steps);
    return trellis_sample_make(recipe, steps, &random);
}

static void step(const trellis_bench *bench, size_t iterations) {
    for (size_t i = 0; i < iterations; i++)
        bench->decoder->methods->step(bench->decoder);
}

static void expect_lane(const char *what, const double *found, const double *expected, size_t count,
                        size_t lanes, double tolerance) {
    for (size_t i = 0; i < count; i++)
        require(fabs(found[i * lanes] - expected[i]) <= tolerance,
                "%s: value %zu is %.9g, not %.9g", what, i, found[i * lanes], expected[i]);
}

/* Each iteration starts from the decoder's own state, so that errors do not grow. */
static void follow_oracle(const char *what, const trellis_bench *bench, trellis_oracle oracle,
                          size_t iterations, double tolerance) {
    size_t lanes = bench->decoder->lanes, size = bench->decoder->state_size;
    double *expected = calloc(size + bench->k, sizeof *expected);
    require(expected, "out of memory");
    for (size_t iteration = 0; iteration < iterations; iteration++) {
        size_t lane = iteration % lanes;
        double *before = trellis_bench_state(bench);
        for (size_t i = 0; i < size; i++)
            expected[i] = before[i * lanes + lane];
        oracle.soft = bench->soft + lane * bench->soft_count;
        trellis_oracle_step(&oracle, expected, expected + size);
        step(bench, 1);
        double *after = trellis_bench_state(bench), *llrs = trellis_bench_posteriors(bench);
        expect_lane(what, after + lane, expected, size, lanes, tolerance);
        for (size_t i = 0; i < bench->k; i++) {
            double llr = llrs[i * lanes + lane], exact = expected[size + i];
            assert_int_equal(bench->decoder->decisions[i] >> lane & 1, llr < 0);
            /* The limit cuts the last extrinsic in a posterior too. */
            if (oracle.limit >= BASIN_MAP_LIMIT_SINGLE && fabs(exact) < oracle.limit / 2)
                expect_lane(what, &llr, &exact, 1, 1, tolerance);
        }
        free(before);
        free(after);
        free(llrs);
    }
    free(expected);
}

static trellis_oracle oracle_for(const basin_trellis_plan *plan, bool enumerates) {
    return (trellis_oracle){.code = plan->wiring.code,
                            .is_max_log = plan->algorithm == BASIN_TRELLIS_MAX_LOG,
                            .enumerates = enumerates,
                            .limit = plan->settings.llr_limit,
                            .gain = plan->settings.gain,
                            .decay = plan->settings.decay};
}

static void compare_with_oracle(const char *what, const basin_trellis_plan *plan, bool enumerates) {
    double tolerance = plan->settings.precision == BASIN_DOUBLE ? 1e-9 : 2e-4;
    if (plan->algorithm != BASIN_TRELLIS_MAP && plan->settings.precision == BASIN_SINGLE)
        tolerance = 5e-3; /* a bit that the trellis fixes has an LLR of 10000 */
    if (plan->algorithm == BASIN_TRELLIS_LOG_MAP_TABLE)
        tolerance = 0.4;
    trellis_bench bench = trellis_bench_open(plan, widest_isa(), 0.5, 1.5);
    follow_oracle(what, &bench, oracle_for(plan, enumerates), 3, tolerance);
    trellis_bench_close(&bench);
}

TEST(short_frames_equal_enumeration) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        for (size_t steps = 1; steps <= (recipes[r].is_serial ? 3 : 5); steps += 2) {
            basin_concatenation *code = sample(&recipes[r], steps);
            for (size_t i = 0; i < 2 * BASIN_COUNT(algorithms); i++) {
                basin_trellis_plan plan = trellis_sample_plan(code, algorithms[i / 2], i % 2);
                compare_with_oracle(recipes[r].name, &plan, true);
            }
            trellis_sample_free(code);
        }
    }
}

TEST(long_frames_equal_the_oracle) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        size_t steps = recipes[r].ending == CIRCULAR ? BASIN_WRAP_STEPS : r < 2 ? 1024 : 75;
        basin_concatenation *code = sample(&recipes[r], steps);
        for (size_t i = 0; i < 4; i++) {
            basin_trellis_plan plan = trellis_sample_plan(code, algorithms[i / 2], i % 2);
            plan.window_steps = 32;
            compare_with_oracle(recipes[r].name, &plan, false);
        }
        trellis_sample_free(code);
    }
}

/* The mean distance of the state after one iteration from that of exact MAP. */
static double distance_from_exact(const basin_concatenation *code, const char *algorithm) {
    basin_trellis_plan plan = trellis_sample_plan(code, algorithm, BASIN_SINGLE);
    trellis_bench bench = trellis_bench_open(&plan, widest_isa(), 2, 2);
    size_t size = bench.decoder->state_size;
    double *exact = calloc(size + bench.k, sizeof *exact), distance = 0;
    require(exact, "out of memory");
    trellis_oracle_step(&(trellis_oracle){code, bench.soft, .limit = 60, .gain = 1}, exact,
                        exact + size);
    step(&bench, 1);
    double *found = trellis_bench_state(&bench);
    for (size_t i = 0; i < size; i++)
        distance += fabs(found[i * bench.decoder->lanes] - exact[i]) / (double)size;
    free(found);
    free(exact);
    trellis_bench_close(&bench);
    return distance;
}

TEST(the_table_recovers_most_of_what_max_log_loses) {
    basin_concatenation *code = sample(&recipes[1], 300);
    assert_near(distance_from_exact(code, "log-map-table"), 0,
                distance_from_exact(code, "max-log") / 10);
    trellis_sample_free(code);
}

TEST(a_long_circular_trellis_is_warmed_up_to_near_exactness) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        if (recipes[r].ending != CIRCULAR)
            continue;
        basin_concatenation *code = sample(&recipes[r], 2 * BASIN_WRAP_STEPS + 1);
        assert_near(distance_from_exact(code, "map"), 0, 1e-3);
        trellis_sample_free(code);
    }
}

TEST(two_transfers_make_a_step) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        basin_concatenation *code = sample(&recipes[r], 20);
        basin_trellis_plan plan = trellis_sample_plan(code, "map", BASIN_DOUBLE);
        trellis_bench bench = trellis_bench_open(&plan, widest_isa(), 0.5, 1.5);
        const basin_decoder_methods *methods = bench.decoder->methods;
        step(&bench, 1);
        double *messages = trellis_bench_state(&bench);
        step(&bench, 1);
        double *expected = trellis_bench_state(&bench);
        if (!recipes[r].has_two_inputs) {
            methods->transfer(bench.decoder, code->is_serial, messages, messages);
            methods->transfer(bench.decoder, !code->is_serial, messages, messages);
            expect_lane(recipes[r].name, messages, expected,
                        bench.decoder->state_size * bench.decoder->lanes, 1, 1e-9);
        }
        free(messages);
        free(expected);
        trellis_bench_close(&bench);
        trellis_sample_free(code);
    }
}

static basin_slice limited_lanes(double limit) {
    basin_error error;
    basin_slice limited;
    basin_concatenation *code = sample(&recipes[0], 20);
    basin_trellis_plan plan = trellis_sample_plan(code, "map", BASIN_DOUBLE);
    plan.settings.llr_limit = limit;
    trellis_bench bench = trellis_bench_open(&plan, BASIN_ISA_PORTABLE, 2, 2);
    assert_ok(bench.decoder->methods->step_tangents(bench.decoder, NULL, 0, &limited, &error));
    trellis_bench_close(&bench);
    trellis_sample_free(code);
    return limited;
}

TEST(a_step_says_where_the_limit_was_active) {
    assert_int_equal(limited_lanes(1), 3);
    assert_int_equal(limited_lanes(100), 0);
}

TEST(gain_decay_and_limit_follow_their_definitions) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        basin_concatenation *code = sample(&recipes[r], recipes[r].is_serial ? 3 : 5);
        for (size_t i = 0; i < 6; i++) {
            basin_trellis_plan plan = trellis_sample_plan(code, algorithms[i % 2], BASIN_DOUBLE);
            plan.settings.gain = (double[]){0.75, 1.3, 1}[i / 2];
            plan.settings.decay = (double[]){0, 0.1, 0}[i / 2];
            if (i >= 2)
                plan.settings.llr_limit = 1.5;
            compare_with_oracle(recipes[r].name, &plan, true);
        }
        trellis_sample_free(code);
    }
}

static void expect_same_bits(const char *what, const trellis_bench *a, const trellis_bench *b) {
    double *values[2][2] = {{trellis_bench_state(a), trellis_bench_state(b)},
                            {trellis_bench_posteriors(a), trellis_bench_posteriors(b)}};
    size_t lanes_a = a->decoder->lanes, lanes_b = b->decoder->lanes;
    for (size_t kind = 0; kind < 2; kind++) {
        for (size_t i = 0; i < (kind ? a->k : a->decoder->state_size); i++)
            for (size_t lane = 0; lane < lanes_a && lane < lanes_b; lane++)
                require(values[kind][0][i * lanes_a + lane] == values[kind][1][i * lanes_b + lane],
                        "%s: value %zu differs in lane %zu", what, i, lane);
        free(values[kind][0]);
        free(values[kind][1]);
    }
}

/* The soft values are large and at odds, so that the floors and flushing take part. */
TEST(results_depend_on_no_instruction_set_window_or_fixed_polynomial) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        basin_concatenation *code = sample(&recipes[r], 61);
        for (size_t i = 0; i < 2 * BASIN_COUNT(algorithms); i++) {
            basin_trellis_plan plan = trellis_sample_plan(code, algorithms[i / 2], i % 2);
            trellis_bench usual = trellis_bench_open(&plan, widest_isa(), 5, 30);
            step(&usual, 2);
            for (basin_isa isa = 0; basin_isa_available(isa) && isa < BASIN_ISA_COUNT; isa++) {
                plan.window_steps = (size_t[]){6, 32, 2}[isa];
                plan.uses_fixed_polynomials = isa == BASIN_ISA_PORTABLE;
                trellis_bench other = trellis_bench_open(&plan, isa, 5, 30);
                step(&other, 2);
                expect_same_bits(recipes[r].name, &usual, &other);
                trellis_bench_close(&other);
            }
            trellis_bench_close(&usual);
        }
        trellis_sample_free(code);
    }
}

static double *step_from(const trellis_bench *bench, const double *state, const double *direction,
                         double distance) {
    double *moved = trellis_bench_state(bench);
    for (size_t i = 0; i < bench->decoder->state_size * bench->decoder->lanes; i++)
        moved[i] = state[i] + distance * direction[i];
    bench->decoder->methods->set_state(bench->decoder, moved, UINT16_MAX);
    step(bench, 1);
    free(moved);
    return trellis_bench_state(bench);
}

static void compare_with_differences(const char *what, const basin_trellis_plan *plan) {
    const size_t count = 2;
    const double distance = 1e-7;
    basin_error error;
    basin_slice limited;
    trellis_bench bench = trellis_bench_open(plan, widest_isa(), 0.5, 1.5);
    trellis_bench twin = trellis_bench_open(plan, widest_isa(), 0.5, 1.5);
    size_t size = bench.decoder->state_size * bench.decoder->lanes, disagreements = 0;
    double *directions = calloc(2 * count * size, sizeof *directions);
    require(directions, "out of memory");
    double *tangents = directions + count * size;
    basin_random random = basin_random_stream(3, BASIN_DRAW_TANGENT, 0);
    for (size_t i = 0; i < count * size; i++)
        directions[i] = tangents[i] = basin_random_gaussian(&random);
    step(&bench, 1);
    /* Max-log gives several bits one magnitude, so its own states lie where kinks meet. */
    double *state = trellis_bench_state(&bench);
    for (size_t i = 0; i < size; i++)
        state[i] += 0.01 * basin_random_gaussian(&random);
    bench.decoder->methods->set_state(bench.decoder, state, UINT16_MAX);
    free(step_from(&twin, state, directions, 0));
    assert_ok(
        bench.decoder->methods->step_tangents(bench.decoder, tangents, count, &limited, &error));
    expect_same_bits(what, &bench, &twin);
    double *after = trellis_bench_state(&bench);
    for (size_t v = 0; v < count; v++) {
        double *above = step_from(&bench, state, directions + v * size, distance);
        double *below = step_from(&bench, state, directions + v * size, -distance);
        /* One side will do: the approximate algorithms have kinks and jumps. */
        for (size_t i = 0; i < size; i++)
            disagreements +=
                !(fabs((above[i] - after[i]) / distance - tangents[v * size + i]) < 1e-4 ||
                  fabs((after[i] - below[i]) / distance - tangents[v * size + i]) < 1e-4);
        free(above);
        free(below);
    }
    require(disagreements == 0, "%s, algorithm %d: %zu of %zu tangents are wrong", what,
            plan->algorithm, disagreements, count * size);
    free(state);
    free(after);
    free(directions);
    trellis_bench_close(&bench);
    trellis_bench_close(&twin);
}

TEST(tangents_equal_finite_differences) {
    for (size_t r = 0; r < BASIN_COUNT(recipes); r++) {
        for (size_t i = 0; i < 2 * BASIN_COUNT(algorithms); i++) {
            basin_concatenation *code = sample(&recipes[r], i % 2 ? 9 : 53);
            basin_trellis_plan plan = trellis_sample_plan(code, algorithms[i / 2], BASIN_DOUBLE);
            if (i % 2) {
                plan.settings.gain = 0.9;
                plan.settings.decay = 0.05;
                plan.settings.llr_limit = 3;
            }
            compare_with_differences(recipes[r].name, &plan);
            trellis_sample_free(code);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_frames_equal_enumeration),
        cmocka_unit_test(long_frames_equal_the_oracle),
        cmocka_unit_test(the_table_recovers_most_of_what_max_log_loses),
        cmocka_unit_test(a_long_circular_trellis_is_warmed_up_to_near_exactness),
        cmocka_unit_test(two_transfers_make_a_step),
        cmocka_unit_test(a_step_says_where_the_limit_was_active),
        cmocka_unit_test(gain_decay_and_limit_follow_their_definitions),
        cmocka_unit_test(results_depend_on_no_instruction_set_window_or_fixed_polynomial),
        cmocka_unit_test(tangents_equal_finite_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
