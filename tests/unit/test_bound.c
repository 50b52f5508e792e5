/* The study bound against closed forms and enumeration of the data. */
#include "studies/bound/pairwise.h"
#include "support/built_code.h"
#include "support/trial.h"

#define TURBO "study: bound\ncode: {type: turbo, k: 100, feedback: 7, forward: 5}\n"

static double gaussian_tail(double x) {
    return erfc(x / sqrt(2)) / 2;
}

/* Maximal-ratio combining of `distance` Rayleigh branches. */
static double rayleigh_tail(unsigned distance, double snr) {
    double wrong = (1 - sqrt(snr / (1 + snr))) / 2, term = pow(wrong, distance), sum = 0;
    for (unsigned i = 0; i < distance; i++) {
        sum += term;
        term *= (1 - wrong) * (distance + i) / (i + 1);
    }
    return sum;
}

TEST(binary_floors_are_the_spectrum_times_closed_forms) {
    static const char *const channels[] = {"awgn", "rayleigh", "rician, k_factor: 5"};
    const double snr = pow(10, 0.6) * 100 / 308;
    for (size_t c = 0; c < BASIN_COUNT(channels); c++) {
        trial job = trial_open(TURBO "channel: {type: %s, ebn0_db: 6}\nbound: {max_distance: 16}",
                               channels[c]);
        trial_run(&job, 1, widest_isa());
        double ber = 0, fer = 0, chernoff = 0, events = 0, k_factor = c == 2 ? 5 : 0;
        for (size_t row = 0; row < trial_table(&job, "spectrum")->count; row++) {
            double distance = trial_number(&job, "spectrum", row, "distance");
            double count = trial_number(&job, "spectrum", row, "events");
            double share = trial_number(&job, "spectrum", row, "input_weight") / 100;
            double exact = c ? rayleigh_tail((unsigned)distance, snr)
                             : gaussian_tail(sqrt(2 * distance * snr));
            double factor = c ? (1 + k_factor) / (1 + k_factor + snr) *
                                    exp(-k_factor * snr / (1 + k_factor + snr))
                              : exp(-snr);
            events += count;
            fer += count * exact;
            ber += count * share * exact;
            chernoff += count * share * pow(factor, distance) / 2;
        }
        trial_run(&job, 0, widest_isa());
        assert_true(events > 20);
        assert_near(trial_number(&job, "bound", 0, "events"), events, 0);
        assert_near(trial_number(&job, "bound", 0, "ber_chernoff") / chernoff, 1, 1e-10);
        if (c < 2) {
            assert_near(trial_number(&job, "bound", 0, "ber") / ber, 1, 1e-10);
            assert_near(trial_number(&job, "bound", 0, "fer") / fer, 1, 1e-10);
        }
        trial_close(&job);
    }
}

enum {
    SMALL_K = 14,
    MESSAGES = 1 << SMALL_K
};

/* The squared distance in one encoder's symbols between each input and that plus the event. */
static void measure_all_data(const basin_concatenation *code, unsigned c,
                             const basin_error_event *event, double *sums) {
    const basin_trellis *trellis = &code->constituents[c].trellis;
    unsigned difference = 0, sent = 0, width = trellis->input_bits;
    for (unsigned i = 0; i < SMALL_K; i++)
        for (unsigned j = 0; j < event->weight; j++)
            difference |= (unsigned)(event->bits[j] == (c ? code->permutation[i] : i)) << i;
    for (size_t i = 0; i < code->code.symbols; i++)
        sent |= (unsigned)(code->taps[i].constituent == c) << code->taps[i].step;
    for (unsigned data = 0; data < MESSAGES; data++) {
        unsigned states[2] = {0};
        sums[data] = 0;
        for (unsigned step = 0; step < SMALL_K / width; step++) {
            const double *points[2];
            for (unsigned w = 0; w < 2; w++) {
                unsigned input = ((data ^ w * difference) >> step * width) % (1u << width);
                points[w] = code->mapping.points[trellis->label[states[w]][input]];
                states[w] = trellis->next[states[w]][input];
            }
            double x = points[0][0] - points[1][0], y = points[0][1] - points[1][1];
            sums[data] += (sent >> step & 1) * (x * x + y * y);
        }
    }
}

static void compare_with_all_data(basin_concatenation *code) {
    static basin_pair_table table;
    static double sums[MESSAGES];
    const double sigma = 0.5;
    basin_side sides[2] = {0};
    basin_error_events events;
    basin_error error;
    table.mapping = code->code.mapping;
    for (unsigned c = 0; c < 2; c++)
        assert_ok(basin_side_open(code, c, NULL, &sides[c], &error));
    assert_ok(basin_find_events(sides, 4, 30, NULL, &events, &error));
    for (size_t i = 0; i < events.count; i += 1 + events.count / 12) {
        double mean = 0.5, least = 0, least_sum, least_product;
        for (unsigned c = 0; c < 2; c++) {
            measure_all_data(code, c, &events.items[i], sums);
            double side_mean = 0, side_least = INFINITY;
            for (size_t data = 0; data < MESSAGES; data++) {
                side_mean += exp(-sums[data] / (8 * sigma * sigma)) / MESSAGES;
                side_least = fmin(side_least, sums[data]);
            }
            mean *= side_mean;
            least += side_least;
        }
        basin_union_bound floor;
        basin_error_events one = {.items = &events.items[i], .count = 1};
        assert_ok(basin_sum_union_bound(sides, &one, &(basin_channel){0}, sigma, &table, NULL,
                                        &floor, &error));
        assert_ok(basin_least_distances(sides, one.items, 1, &table, NULL, &least_sum,
                                        &least_product, &error));
        double share = (double)one.items->weight / SMALL_K;
        assert_near(floor.ber_chernoff / (share * mean), 1, 1e-9);
        assert_near(floor.ber_worst_data / (share * exp(-least / (8 * sigma * sigma)) / 2), 1,
                    1e-9);
        assert_near(least_sum, least, 1e-9);
        assert_true(floor.fer < mean &&
                    floor.fer <= gaussian_tail(sqrt(least) / (2 * sigma)) * 1.001);
    }
    for (unsigned c = 0; c < 2; c++)
        basin_side_close(&sides[c]);
    free(events.items);
    free_trellis_code(code);
}

TEST(averages_along_the_trellis_equal_those_over_all_data) {
    static const char *const codes[] = {"ccm, q: 3, maps: [imtm, mbsm], mapping: amplitude",
                                        "ccm, q: 5, maps: [mtm, tm], puncture: [1, 0]", "ttcm"};
    for (size_t i = 0; i < BASIN_COUNT(codes); i++)
        compare_with_all_data(build_trellis_code("k: %d, type: %s", SMALL_K, codes[i]));
}

/* Without interleaving, the lightest events of weight 2 are one shortest loop in each encoder. */
TEST(shortest_loops_have_the_golden_distances) {
    static const struct {
        const char *map;
        unsigned symbols;
        double sum, product;
    } loops[] = {{"bsm", 5, 6.776, 0.0274},
                 {"mbsm", 5, 6.738, 0.0272},
                 {"tm", 6, 6.815, 0.00105},
                 {"imtm", 6, 6.815, 0.00105},
                 {"mtm", 6, 11.675, 4.53}};
    static basin_pair_table table;
    for (size_t i = 0; i < BASIN_COUNT(loops); i++) {
        basin_concatenation *code = build_trellis_code(
            "type: ccm, k: 40, maps: %s, interleaver: {type: block, rows: 1}", loops[i].map);
        basin_side side = {0};
        basin_error error;
        assert_ok(basin_side_open(code, 0, NULL, &side, &error));
        basin_error_event loop = {{20, 20 + loops[i].symbols}, .weight = 2};
        double sum, product;
        table.mapping = code->code.mapping;
        assert_ok(basin_least_distances((basin_side[]){side, side}, &loop, 1, &table, NULL, &sum,
                                        &product, &error));
        assert_near(sum / 2, loops[i].sum, 5e-4);
        assert_near(sqrt(product) / loops[i].product, 1, 5e-3);
        basin_side_close(&side);
        free_trellis_code(code);
    }
}

TEST(the_floor_foretells_a_simulation) {
    static const char *const systems[] = {
        "code: {type: turbo, k: 256, feedback: 7, forward: 5, terminated: false}\n"
        "channel: {ebn0_db: 2.5}\n",
        "code: {type: ccm, k: 256, maps: imtm, q: 3}\nchannel: {type: rayleigh, ebn0_db: 4.5}\n"};
    for (size_t i = 0; i < BASIN_COUNT(systems); i++) {
        trial bound = trial_open("%sstudy: bound\nbound: {max_distance: 18}", systems[i]);
        trial frames = trial_open("%sdecoder: {max_iterations: 10, stop: none}\n"
                                  "frames: {count: 20000, capture: none}",
                                  systems[i]);
        trial_run(&bound, 0, widest_isa());
        trial_run(&frames, 0, widest_isa());
        double expected = 20000 * trial_number(&bound, "bound", 0, "fer");
        assert_true(expected > 30);
        /* Four standard errors, and a fifth for what iterative decoding loses. */
        assert_near(trial_number(&frames, "rates", 0, "frame_errors"), expected,
                    4 * sqrt(expected) + expected / 5);
        trial_close(&bound);
        trial_close(&frames);
    }
}

TEST(floors_stay_finite_at_extreme_snr_and_unknown_without_events) {
    trial job =
        trial_open(TURBO "channel: {ebn0_db: [-50, 100]}\nsweep: {bound.max_distance: [16, 1]}");
    trial_run(&job, 0, widest_isa());
    assert_near(trial_number(&job, "bound", 0, "fer"), 1, 0);
    trial_run(&job, 1, widest_isa());
    assert_near(trial_number(&job, "bound", 0, "ber"), 0, 0);
    trial_run(&job, 2, widest_isa());
    assert_true(isnan(trial_number(&job, "bound", 0, "ber")));
    trial_close(&job);
}

TEST(codes_and_channels_without_a_bound_are_refused) {
    const char *job = "study: bound\nchannel: {ebn0_db: 1}\ncode:";
    trial_expect_refusal("two trellises in parallel", "%s {type: uncoded, k: 8}", job);
    trial_expect_refusal("two trellises in parallel", "%s {type: serial, k: 8}", job);
    trial_expect_refusal("awgn, rayleigh and rician", TURBO "channel: {type: bsc, p: 0.1}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(binary_floors_are_the_spectrum_times_closed_forms),
        cmocka_unit_test(averages_along_the_trellis_equal_those_over_all_data),
        cmocka_unit_test(shortest_loops_have_the_golden_distances),
        cmocka_unit_test(the_floor_foretells_a_simulation),
        cmocka_unit_test(floors_stay_finite_at_extreme_snr_and_unknown_without_events),
        cmocka_unit_test(codes_and_channels_without_a_bound_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
