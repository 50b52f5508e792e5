/* The frames study with a toy decoder of any number of lanes, with and without posteriors. */
#include "studies/frames/frames.h"
#include "support/trial.h"

enum {
    K = 40
};

/*
 * Decides by the sign of each LLR, but every step after the first also learns the bits whose LLRs
 * are a further 1/2 from 0. So frames end at different times, and lanes are refilled unevenly.
 */
typedef struct toy {
    basin_decoder base;
    size_t width;
    float llrs[BASIN_MAX_LANES][K];
    bool sent[BASIN_MAX_LANES][K];
    int steps[BASIN_MAX_LANES];
    basin_slice decisions[K];
} toy;

static size_t toy_lanes;

static size_t in_tiles(const toy *self, size_t lane, size_t bit) {
    return (lane / self->width * K + bit) * self->width + lane % self->width;
}

static void destroy(basin_decoder *decoder) {
    test_free(decoder);
}

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    toy *self = (toy *)decoder;
    for (size_t lane = 0; lane < decoder->lanes; lane++)
        for (size_t bit = 0; refill->lanes >> lane & 1 && bit < K; bit++) {
            self->llrs[lane][bit] =
                ((float *)batch->soft)[in_tiles(self, refill->source[lane], bit)];
            self->sent[lane][bit] = batch->message[bit] >> refill->source[lane] & 1;
            self->steps[lane] = 0;
        }
}

static void step(basin_decoder *decoder) {
    toy *self = (toy *)decoder;
    memset(self->decisions, 0, sizeof self->decisions);
    for (size_t lane = 0; lane < decoder->lanes; self->steps[lane++]++)
        for (size_t bit = 0; bit < K; bit++) {
            float *llr = &self->llrs[lane][bit];
            if (fabsf(*llr) < 0.5 * self->steps[lane])
                *llr = self->sent[lane][bit] ? -9 : 9;
            self->decisions[bit] |= (basin_slice)(*llr < 0) << lane;
        }
}

static void posteriors(basin_decoder *decoder, void *llrs) {
    const toy *self = (toy *)decoder;
    for (size_t lane = 0; lane < decoder->lanes; lane++)
        for (size_t bit = 0; bit < K; bit++)
            ((float *)llrs)[in_tiles(self, lane, bit)] = self->llrs[lane][bit];
}

static basin_status create(const basin_code *code, const basin_decoder_settings *settings,
                           basin_isa isa, basin_decoder **decoder, basin_error *error) {
    static const basin_decoder_methods methods = {
        .destroy = destroy, .load = load, .step = step, .posteriors = posteriors};
    (void)code, (void)error;
    toy *self = test_calloc(1, sizeof *self);
    self->base = (basin_decoder){&methods, toy_lanes, .decisions = self->decisions};
    self->width = basin_lane_count(isa, settings->precision);
    *decoder = &self->base;
    return BASIN_OK;
}

/* With 0 lanes, the decoder of the uncoded family. */
static trial run_toy(size_t lanes, unsigned capabilities, int iterations, basin_isa isa) {
    static basin_family family;
    trial run = trial_open("{code: {type: uncoded, k: %d}, channel: {ebn0_db: 2}, frames: {count: "
                           "203}, decoder: {max_iterations: %d, stop: genie}}",
                           K, iterations);
    basin_system *system = &run.plan->systems[0];
    if (lanes) {
        family = *system->family;
        family.create_decoder = create;
        system->family = &family;
        system->traits.capabilities = capabilities;
        system->traits.lanes[isa] = toy_lanes = lanes;
    }
    trial_run(&run, 0, isa);
    return run;
}

static void assert_same_column(const trial *a, const trial *b, const char *table,
                               const char *name) {
    size_t rows = trial_table(a, table)->count;
    assert_true(rows > 0 && rows == trial_table(b, table)->count);
    for (size_t row = 0; row < rows; row++)
        assert_true(trial_number(a, table, row, name) == trial_number(b, table, row, name));
}

static void assert_same_run(const trial *a, const trial *b, bool with_posteriors) {
    assert_memory_equal(a->result->totals, b->result->totals,
                        a->plan->tasks[0].total_count * sizeof(uint64_t));
    assert_same_column(a, b, "patterns", "input_weight");
    assert_same_column(a, b, "trajectories", "frame");
    assert_same_column(a, b, "trajectories", "bit_errors");
    if (with_posteriors) {
        assert_same_column(a, b, "trajectories", "entropy");
        assert_same_column(a, b, "trajectories", "mean_square");
    } else {
        assert_true(isnan(trial_number(b, "trajectories", 0, "entropy")));
    }
}

TEST(results_do_not_depend_on_the_lanes) {
    const size_t counts[] = {1, 3, 16, 20, 32, 64};
    const unsigned soft = BASIN_ITERATES | BASIN_GIVES_POSTERIORS;
    for (int iterations = 1; iterations <= 5; iterations += 4) {
        trial expected = run_toy(iterations == 1 ? 0 : 4, soft, iterations, BASIN_ISA_PORTABLE);
        for (basin_isa isa = 0; isa <= widest_isa(); isa++)
            for (size_t c = 0; c < 2 * BASIN_COUNT(counts); c++) {
                trial found =
                    run_toy(counts[c / 2], c % 2 ? soft : BASIN_ITERATES, iterations, isa);
                assert_same_run(&expected, &found, c % 2);
                trial_close(&found);
            }
        trial_close(&expected);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(results_do_not_depend_on_the_lanes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
