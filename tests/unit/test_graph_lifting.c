/* Vectors across the lifting give the same bits as a frame in each lane. */
#include "base/memory.h"
#include "base/random.h"
#include "studies/common/simulator.h"
#include "support/trial.h"

#define JOB "{code: {type: ldpc, %s}, channel: {%s}, decoder: {schedule: %s, %s, layout: %s}}"

/* Blocks of up to three diagonals, and a size that no vector divides. */
#define PROTOGRAPH                                                                                 \
    "protograph: [[3, 1, 0, 1, 2, 1], [1, 2, 1, 0, 0, 1], [0, 1, 1, 1, 0, 0]], lifting: 67"

typedef struct subject {
    trial job;
    basin_simulator simulator;
    basin_decoder *decoder;
    size_t width, real_size;
    double *values; /* a state or tangent of all lanes */
    basin_slice *bits;
} subject;

static subject open_subject(trial job, basin_isa isa) {
    basin_error error;
    const basin_system *system = &job.plan->systems[0];
    subject self = {job, .width = basin_lane_count(isa, system->decoder.precision),
                    .real_size = basin_real_size(system->decoder.precision)};
    assert_ok(basin_simulator_open(system, isa, &self.simulator, &error));
    self.decoder = self.simulator.decoder;
    assert_int_equal(self.decoder->lanes, system->traits.lanes[isa]);
    self.values = basin_allocate(self.decoder->state_size, self.decoder->lanes * sizeof(double));
    self.bits = basin_allocate(system->code->word_bits, sizeof *self.bits);
    require(self.values && self.bits, "out of memory");
    return self;
}

static void close_subject(subject *self) {
    free(self->values);
    free(self->bits);
    basin_simulator_close(&self->simulator);
    trial_close(&self->job);
}

/* Lane 0 takes the frame from lane 1 of a batch. */
static void start(subject *self, uint64_t frame) {
    double level = self->job.plan->tasks[0].level;
    basin_order order = {{frame + 100, frame}, {level, level}, 2};
    basin_simulator_load(&self->simulator,
                         basin_source_make(self->simulator.source, &order, self->decoder),
                         &(basin_refill){1, {1}});
}

static void expect_same_values(const subject *lifted, const subject *plain) {
    for (size_t i = 0; i < plain->decoder->state_size; i++)
        assert_memory_equal(lifted->values + i, plain->values + i * plain->decoder->lanes,
                            sizeof(double));
}

/* Returns whether the frame is decoded. */
static bool expect_same(subject both[2]) {
    const basin_code *code = both[0].simulator.code;
    uint32_t errors[2][BASIN_MAX_LANES];
    for (subject *self = both; self < both + 2; self++) {
        self->decoder->methods->get_state(self->decoder, self->values);
        self->decoder->methods->posteriors(self->decoder, self->simulator.posteriors);
        self->decoder->methods->code_decisions(self->decoder, self->bits);
        basin_simulator_count_errors(&self->simulator, errors[self - both]);
    }
    assert_int_equal(errors[0][0], errors[1][0]);
    expect_same_values(&both[0], &both[1]);
    for (size_t i = 0, size = both[0].real_size; i < code->k; i++) {
        assert_memory_equal((char *)both[0].simulator.posteriors + i * both[0].width * size,
                            (char *)both[1].simulator.posteriors + i * both[1].width * size, size);
        assert_int_equal(basin_decisions(both[0].decoder)[i],
                         basin_decisions(both[1].decoder)[i] & 1);
    }
    for (size_t i = 0; i < code->word_bits; i++)
        assert_int_equal(both[0].bits[i], both[1].bits[i] & 1);
    basin_slice satisfied = both[0].decoder->methods->satisfied(both[0].decoder);
    assert_int_equal(satisfied, both[1].decoder->methods->satisfied(both[1].decoder) & 1);
    return satisfied;
}

static void fill_at_random(subject *self) {
    basin_random random = basin_random_stream(1, BASIN_DRAW_TANGENT, 0);
    for (size_t i = 0; i < self->decoder->state_size; i++)
        self->values[i * self->decoder->lanes] = basin_random_gaussian(&random);
}

static void compare_dynamics(subject both[2]) {
    basin_error error;
    basin_slice limited[2];
    bool has_tangents = basin_system_can(&both[0].job.plan->systems[0], BASIN_STEPS_TANGENTS);
    for (size_t i = 0; i < 2; i++) {
        basin_decoder *decoder = both[i].decoder;
        fill_at_random(&both[i]);
        decoder->methods->set_state(decoder, both[i].values, 1);
        decoder->methods->step(decoder);
        if (has_tangents)
            assert_ok(
                decoder->methods->step_tangents(decoder, both[i].values, 1, &limited[i], &error));
    }
    expect_same_values(&both[0], &both[1]);
    if (has_tangents)
        assert_int_equal(limited[0], limited[1] & 1);
    expect_same(both);
}

/* Returns the iterations after which the frame was decoded. */
static int compare(const char *code, const char *channel, const char *rule, int iterations) {
    int decoded = 0;
    for (int layered = 0; layered < 2; layered++)
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++) {
            if (!basin_isa_available(isa))
                continue;
            const char *schedule = layered ? "block-layered" : "flooding";
            subject both[2] = {
                open_subject(trial_open(JOB, code, channel, schedule, rule, "lifting"), isa),
                open_subject(trial_open(JOB, code, channel, schedule, rule, "frames"),
                             widest_isa())};
            assert_int_equal(both[0].decoder->lanes, 1);
            for (int step = -1; step < iterations; step++) {
                for (size_t i = 0; i < 2; i++) {
                    if (step <= 0)
                        start(&both[i], step < 0);
                    both[i].decoder->methods->step(both[i].decoder);
                }
                decoded += expect_same(both);
            }
            compare_dynamics(both);
            close_subject(&both[0]);
            close_subject(&both[1]);
        }
    return decoded;
}

TEST(every_arithmetic_gives_the_same_bits) {
    const char *const rules[] = {
        "algorithm: sum-product",
        "precision: double",
        "control: {alpha: 0.9, beta: 0.05}, llr_limit: 4",
        "algorithm: min-sum, offset: 0.3, extrinsic_scale: 0.9",
        "algorithm: min-sum, precision: double",
        "algorithm: min-sum, precision: int8, extrinsic_scale: 0.75",
        "algorithm: min-sum, precision: int8, bits: {messages: 7, fraction: 4}",
        "algorithm: min-sum, precision: int16, offset: 0.5"};
    for (size_t i = 0; i < BASIN_COUNT(rules); i++) {
        assert_true(compare(PROTOGRAPH, "ebn0_db: 5", rules[i], 8) > 0);
        compare(PROTOGRAPH, "type: bec, p: 0.5", rules[i], 2);
    }
}

TEST(the_standards_give_the_same_bits) {
    const char *const codes[] = {
        "standard: nr, k: 1400, n: 2300, crc: crc16", "standard: wifi, n: 1944, rate: 1/2",
        "standard: ccsds-tc, n: 512, shortened: [5-12]", "standard: dvb-s2, n: 16200, rate: 2/3"};
    for (size_t i = 0; i < BASIN_COUNT(codes); i++) {
        compare(codes[i], "ebn0_db: 6", "algorithm: sum-product", 1);
        assert_true(compare(codes[i], "ebn0_db: 7", "algorithm: min-sum, precision: int8", 4) > 0);
    }
}

static size_t lanes_of(const char *job) {
    trial opened = trial_open("{%s, channel: {ebn0_db: 1}}", job);
    size_t lanes = opened.plan->systems[0].traits.lanes[BASIN_ISA_AVX2];
    trial_close(&opened);
    return lanes;
}

TEST(long_quasi_cyclic_codes_are_lifted_by_default) {
    assert_int_equal(lanes_of("code: {type: ldpc, standard: nr, k: 8448, n: 16896}"), 1);
    assert_int_equal(lanes_of("code: {type: ldpc, standard: wifi, n: 648, rate: 1/2}"), 8);
    assert_int_equal(lanes_of("code: {type: ldpc, standard: dvb-s2, n: 16200, rate: 1/2}, decoder: "
                              "{schedule: layered}"),
                     8);
    trial_expect_refusal("blocks of at least 64", JOB, "n: 96, dv: 3, dc: 6", "ebn0_db: 1",
                         "flooding", "precision: single", "lifting");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_arithmetic_gives_the_same_bits),
        cmocka_unit_test(the_standards_give_the_same_bits),
        cmocka_unit_test(long_quasi_cyclic_codes_are_lifted_by_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
