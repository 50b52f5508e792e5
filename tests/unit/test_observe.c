/* The observers and the moving of slices, against plain loops. */
#include "base/random.h"
#include "codes/source.h"
#include "studies/common/observe.h"
#include "support/testing.h"
#include "support/vectors.h"

static basin_slice *random_slices(basin_random *random, size_t count) {
    basin_slice *slices = test_calloc(count + 1, sizeof *slices);
    for (size_t i = 0; i < 2 * count; i++)
        slices[i / 2] = slices[i / 2] << 32 | basin_random_word(random);
    return slices;
}

TEST(differences_are_counted_at_every_length_and_width) {
    const size_t lengths[] = {0, 1, 7, 8, 31, 33, 479, 481, 1024, 22000};
    basin_random random = basin_random_stream(1, BASIN_DRAW_SAMPLE, 0);
    for (size_t c = 0; c < BASIN_COUNT(lengths); c++) {
        basin_slice *a = random_slices(&random, lengths[c]),
                    *b = random_slices(&random, lengths[c]);
        uint32_t expected[BASIN_MAX_LANES] = {0}, found[BASIN_MAX_LANES];
        for (size_t i = 0; i < lengths[c]; i++) {
            b[i] = (b[i] & ~1) | (~a[i] & 1); /* lane 0 always differs, to fill its counters */
            for (size_t lane = 0; lane < BASIN_MAX_LANES; lane++)
                expected[lane] += (a[i] ^ b[i]) >> lane & 1;
        }
        FOR_EACH_VARIANT(isa, precision) {
            for (size_t lanes = 1; lanes <= BASIN_MAX_LANES; lanes++) {
                basin_observer_for(isa, precision)
                    ->count_differences(a, b, lengths[c], lanes, found);
                assert_memory_equal(found, expected, lanes * sizeof *found);
            }
        }
        test_free(a);
        test_free(b);
    }
}

enum {
    K = 301
};

/* `blur` is what rounding the odds may do to an LLR. */
static void check_lane(const float *llrs, const basin_slice *message, size_t lane,
                       const basin_observation *seen, double tolerance, double blur) {
    double entropy = 0, magnitudes = 0, least = INFINITY, squares = 0;
    for (size_t i = 0; i < K; i++) {
        double magnitude = fabsf(llrs[i]), unlikely = 1 / (1 + exp(magnitude));
        if (unlikely > 0)
            entropy -= (unlikely * log(unlikely) + (1 - unlikely) * log1p(-unlikely)) / M_LN2;
        magnitudes += magnitude;
        least = fmin(least, magnitude);
        squares += pow(1 + exp((message[i] >> lane & 1 ? 1.0 : -1.0) * llrs[i]), -2);
    }
    assert_near(seen->entropy[lane], entropy / K, tolerance * entropy / K + 1e-15);
    assert_near(seen->mean_llr[lane], magnitudes / K, tolerance * magnitudes / K + blur);
    assert_near(seen->mean_square[lane], squares / K, tolerance);
    assert_near(seen->min_llr[lane], least, blur * (1 + least));
}

static void check_observer(bool are_odds) {
    const double means[] = {0, 0, 3, 20, -20, are_odds ? 70 : 1e4},
                 spreads[] = {1e-4, 1, 3, 1, 1, are_odds ? 2 : 100};
    static _Alignas(64) union {
        float singles[K * BASIN_MAX_LANES];
        double doubles[K * BASIN_MAX_LANES];
    } vectors;
    basin_random random = basin_random_stream(2, BASIN_DRAW_SAMPLE, 0);
    basin_slice *message = random_slices(&random, K);
    for (size_t c = 0; c < BASIN_COUNT(means); c++) {
        float llrs[BASIN_MAX_LANES][K];
        for (size_t lane = 0; lane < BASIN_MAX_LANES; lane++)
            for (size_t i = 0; i < K; i++)
                llrs[lane][i] = (float)(means[c] + spreads[c] * basin_random_gaussian(&random));
        FOR_EACH_VARIANT(isa, precision) {
            size_t width = basin_lane_count(isa, precision), lanes = 2 * width;
            for (size_t at = 0; at < K * lanes; at++) {
                double llr = llrs[at / (K * width) * width + at % width][at / width % K],
                       value = are_odds ? exp(-llr) : llr;
                if (precision == BASIN_DOUBLE)
                    vectors.doubles[at] = value;
                else
                    vectors.singles[at] = (float)value;
            }
            basin_observation seen;
            basin_observer_for(isa, precision)
                ->observe(&vectors, are_odds, message, K, lanes, &seen);
            for (size_t lane = 0; lane < lanes; lane++)
                check_lane(llrs[lane], message, lane, &seen, precision ? 1e-13 : 3e-6,
                           !are_odds   ? 0
                           : precision ? 1e-15
                                       : 3e-7);
        }
    }
    test_free(message);
}

TEST(posteriors_are_summed_up) {
    check_observer(false);
    check_observer(true);
}

TEST(a_single_frame_is_observed_as_it_is_among_others) {
    enum {
        LONG = 4321
    };
    static _Alignas(64) float tile[LONG * 16];
    basin_random random = basin_random_stream(4, BASIN_DRAW_SAMPLE, 0);
    basin_slice *message = random_slices(&random, LONG);
    for (size_t i = 0; i < BASIN_COUNT(tile); i++)
        tile[i] = (float)exp(basin_random_gaussian(&random));
    for (int are_odds = 0; are_odds < 2; are_odds++)
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT && basin_isa_available(isa); isa++) {
            basin_observation alone, among;
            basin_observer_for(isa, BASIN_SINGLE)
                ->observe(tile, are_odds, message, LONG, 1, &alone);
            basin_observer_for(isa, BASIN_SINGLE)
                ->observe(tile, are_odds, message, LONG, 2, &among);
            assert_true(alone.entropy[0] == among.entropy[0] &&
                        alone.min_llr[0] == among.min_llr[0]);
            assert_true(alone.mean_llr[0] == among.mean_llr[0] &&
                        alone.mean_square[0] == among.mean_square[0]);
        }
    test_free(message);
}

TEST(slices_follow_their_frames) {
    basin_random random = basin_random_stream(3, BASIN_DRAW_SAMPLE, 0);
    for (size_t count = 1; count < 40; count++) {
        basin_isa isa = basin_isa_available(count % BASIN_ISA_COUNT) ? count % BASIN_ISA_COUNT : 0;
        basin_refill refill = {.lanes = basin_random_word(&random) * 0x100000001u};
        for (size_t lane = 0; lane < BASIN_MAX_LANES; lane++)
            refill.source[lane] = (uint8_t)basin_random_below(&random, BASIN_MAX_LANES);
        basin_slice *batch = random_slices(&random, count), *held = random_slices(&random, count),
                    before[40];
        memcpy(before, held, count * sizeof *held);
        basin_observer_for(isa, BASIN_SINGLE)->refill_slices(&refill, batch, held, count);
        for (size_t i = 0; i < count; i++)
            for (size_t lane = 0; lane < BASIN_MAX_LANES; lane++)
                assert_int_equal(held[i] >> lane & 1,
                                 (refill.lanes >> lane & 1 ? batch[i] >> refill.source[lane]
                                                           : before[i] >> lane) &
                                     1);
        test_free(batch);
        test_free(held);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(differences_are_counted_at_every_length_and_width),
        cmocka_unit_test(posteriors_are_summed_up),
        cmocka_unit_test(a_single_frame_is_observed_as_it_is_among_others),
        cmocka_unit_test(slices_follow_their_frames),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
