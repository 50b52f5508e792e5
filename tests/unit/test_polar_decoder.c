/* The polar decoders against all codewords, and against plain decoders without any shortcut. */
#include "codes/polar/polar.h"
#include "studies/common/simulator.h"
#include "support/decoder_checks.h"
#include "support/trial.h"

enum {
    MAX_STAGES = 8,
    MAX_N = 1 << MAX_STAGES,
    MAX_LIST = 32
};

/* One frame, and what the decoder under test made of it. */
typedef struct frame {
    const basin_system *system;
    const basin_polar_code *code;
    size_t length;
    double llrs[MAX_N], posteriors[MAX_N];
    basin_slice sent[MAX_N], decided[MAX_N];
} frame;

static double real_at(const basin_system *system, const void *reals, size_t index) {
    return system->decoder.precision == BASIN_DOUBLE ? ((const double *)reals)[index]
                                                     : ((const float *)reals)[index];
}

/* Hands `count` frames of the task to `visit`, and returns how many were decoded wrongly. */
static size_t visit_frames(const basin_task *task, basin_isa isa, size_t count,
                           void (*visit)(const frame *, size_t number)) {
    static frame frames[16];
    basin_error error;
    basin_simulator simulator;
    const basin_system *system = task->system;
    assert_ok(basin_simulator_open(system, isa, &simulator, &error));
    basin_decoder *decoder = simulator.decoder;
    size_t lanes = decoder->lanes, k = system->code->k, wrong = 0;
    for (size_t first = 0; first < count; first += lanes) {
        basin_order order = {.count = lanes};
        for (size_t lane = 0; lane < lanes; lane++) {
            order.frame[lane] = first + lane;
            order.level[lane] = task->level;
        }
        const basin_batch *batch = basin_source_make(simulator.source, &order, NULL);
        for (size_t lane = 0; lane < lanes; lane++) {
            frames[lane] =
                (frame){system, (const basin_polar_code *)system->code, system->code->word_bits};
            for (size_t i = 0; i < system->code->word_bits; i++)
                frames[lane].llrs[i] = real_at(system, batch->soft, i * lanes + lane);
        }
        basin_simulator_start(&simulator, &order);
        for (int64_t i = basin_setting_integer(system->settings, "decoder.max_iterations", 1); i--;)
            decoder->methods->step(decoder);
        bool is_soft = basin_system_can(system, BASIN_GIVES_POSTERIORS);
        if (is_soft)
            decoder->methods->posteriors(decoder, simulator.posteriors);
        for (size_t lane = 0; lane < lanes; lane++) {
            frame *one = &frames[lane];
            for (size_t i = 0; i < k; i++) {
                one->sent[i] = simulator.message[i] >> lane & 1;
                one->decided[i] = decoder->decisions[i] >> lane & 1;
                if (is_soft)
                    one->posteriors[i] = real_at(system, simulator.posteriors, i * lanes + lane);
            }
            wrong += memcmp(one->sent, one->decided, sizeof one->sent) != 0;
            visit(one, first + lane);
        }
    }
    basin_simulator_close(&simulator);
    return wrong;
}

/* A comparison means little unless the decoder is right on some frames and wrong on others. */
static void visit_points(trial job, size_t count, void (*visit)(const frame *, size_t)) {
    size_t wrong = 0;
    for (size_t point = 0; point < job.plan->point_count; point++)
        wrong += visit_frames(&job.plan->tasks[point], widest_isa(), count, visit);
    assert_in_range(wrong, 1, count * job.plan->point_count - 1);
    trial_close(&job);
}

static void expect_likeliest(const frame *one, size_t number) {
    const basin_code *code = &one->code->base;
    basin_slice message[MAX_N], word[MAX_N], best[MAX_N] = {0};
    double least = INFINITY;
    for (unsigned bits = 0; bits < 1u << basin_information_bits(code); bits++) {
        for (size_t i = 0; i < code->k; i++)
            message[i] = bits >> i & 1;
        basin_code_encode(code, message, word, NULL, NULL);
        double cost = 0;
        for (size_t i = 0; i < one->length; i++)
            cost += word[i] ? one->llrs[i] : 0;
        if (cost < least) {
            least = cost;
            memcpy(best, message, code->k * sizeof *best);
        }
    }
    require(!memcmp(best, one->decided, sizeof best), "frame %zu is not the likeliest", number);
}

TEST(a_full_list_finds_the_likeliest_codeword) {
    visit_points(
        trial_open("{code: {type: polar, k: 5, n: 8}, channel: {ebn0_db: -2}, "
                   "decoder: {list: 32}, sweep: {code.n: [8, 16, 64, 256], "
                   "code.systematic: [false, true], decoder.precision: [single, double]}}"),
        96, expect_likeliest);
    visit_points(trial_open("{code: {type: polar, k: 3, n: 32, crc: x^2+x+1}, "
                            "channel: {ebn0_db: -2}, decoder: {list: 32}}"),
                 320, expect_likeliest);
}

static double min_sum(double a, double b) {
    return (a < 0) == (b < 0) ? fmin(fabs(a), fabs(b)) : -fmin(fabs(a), fabs(b));
}

/* The LLR of u[position] given the bits before it, worked out from the channel's each time. */
static double llr_of_bit(const double *llrs, size_t length, const basin_slice *u, size_t position) {
    if (length == 1)
        return llrs[0];
    size_t half = length / 2;
    double below[MAX_N / 2];
    if (position < half) {
        for (size_t i = 0; i < half; i++)
            below[i] = min_sum(llrs[i], llrs[half + i]);
        return llr_of_bit(below, half, u, position);
    }
    basin_slice x[MAX_N / 2];
    memcpy(x, u, half * sizeof *x);
    basin_polar_transform(x, half);
    for (size_t i = 0; i < half; i++)
        below[i] = llrs[half + i] + (x[i] ? -llrs[i] : llrs[i]);
    return llr_of_bit(below, half, u + half, position - half);
}

typedef struct path {
    double metric;
    basin_slice u[MAX_N];
} path;

static int by_metric(const void *a, const void *b) {
    double first = ((const path *)a)->metric, second = ((const path *)b)->metric;
    return (first > second) - (first < second);
}

static size_t extend_paths(const frame *one, size_t position, path *paths, size_t count) {
    unsigned role = one->code->roles[one->length + position];
    for (size_t p = 0; p < count; p++) {
        double llr = llr_of_bit(one->llrs, one->length, paths[p].u, position);
        if (role == BASIN_POLAR_MESSAGE) {
            paths[count + p] = paths[p];
            paths[count + p].u[position] = 1;
            paths[count + p].metric += fmax(llr, 0);
        }
        if (role == BASIN_POLAR_PARITY)
            paths[p].u[position] = basin_polar_parity(one->code, paths[p].u, position);
        paths[p].metric += fmax(paths[p].u[position] ? llr : -llr, 0);
    }
    count *= role == BASIN_POLAR_MESSAGE ? 2 : 1;
    qsort(paths, count, sizeof *paths, by_metric);
    size_t most = (size_t)basin_setting_integer(one->system->settings, "decoder.list", 1);
    return count < most ? count : most;
}

static void expect_plain_list(const frame *one, size_t number) {
    static path paths[2 * MAX_LIST];
    const basin_code *code = &one->code->base;
    size_t count = 1;
    paths[0] = (path){0};
    for (size_t position = 0; position < one->length; position++)
        count = extend_paths(one, position, paths, count);
    basin_slice chosen[MAX_N] = {0}, message[MAX_N] = {0};
    for (size_t p = 0; p < count; p++) {
        if (one->code->is_systematic)
            basin_polar_transform(paths[p].u, one->length);
        for (size_t i = 0; i < code->k; i++)
            message[i] = paths[p].u[one->code->positions[i]];
        bool holds = basin_crc_holds(code->crc, message, code->k) & 1;
        if (holds || p == 0)
            memcpy(chosen, message, sizeof chosen);
        if (holds)
            break;
    }
    require(!memcmp(chosen, one->decided, sizeof chosen), "frame %zu differs", number);
}

#define CODES                                                                                      \
    "[{type: polar, k: 70, n: 128, crc: crc6}, {type: polar, k: 40, n: 64, systematic: true}, "    \
    "{type: polar, standard: nr, k: 14, n: 50}, {type: polar, standard: nr, k: 19, n: 44}, "       \
    "{type: polar, standard: nr, k: 23, n: 96}, {type: polar, standard: nr, k: 20, n: 70}]"

TEST(successive_cancellation_equals_a_plain_decoder) {
    visit_points(trial_open("{channel: {ebn0_db: 2}, decoder: {algorithm: sc, precision: double}, "
                            "sweep: {code: " CODES "}}"),
                 64, expect_plain_list);
}

TEST(list_decoding_equals_a_plain_decoder) {
    visit_points(trial_open("{channel: {ebn0_db: 1}, decoder: {precision: double}, "
                            "sweep: {decoder.list: [1, 2, 7, 16, 32], code: " CODES "}}"),
                 12, expect_plain_list);
    visit_points(trial_open("{code: {type: polar, k: 220, n: 256}, channel: {ebn0_db: [3, 6]}, "
                            "decoder: {precision: double, list: 4}}"),
                 24, expect_plain_list);
}

static basin_slice remembered[32][MAX_N];

static void remember(const frame *one, size_t number) {
    memcpy(remembered[number], one->decided, sizeof one->decided);
}

static void expect_remembered(const frame *one, size_t number) {
    assert_memory_equal(remembered[number], one->decided, sizeof one->decided);
}

TEST(ties_are_broken_alike_on_every_instruction_set) {
    trial job = trial_open("{channel: {type: bsc, p: 0.09}, sweep: {code: " CODES ", decoder: "
                           "[{algorithm: sc}, {list: 3}, {list: 8}, {list: 13}, {list: 32}, "
                           "{list: 3, precision: double}, {list: 32, precision: double}]}}");
    for (size_t point = 0; point < job.plan->point_count; point++)
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
            if (basin_isa_available(isa))
                visit_frames(&job.plan->tasks[point], isa, 32, isa ? expect_remembered : remember);
    trial_close(&job);
}

static double check_rule(const basin_system *system, double a, double b) {
    double sum = min_sum(a, b);
    if (basin_setting_is(system->settings, "decoder.check_rule", "sum-product"))
        sum += log1p(exp(-fabs(a + b))) - log1p(exp(-fabs(a - b)));
    return system->decoder.gain * sum * exp(-system->decoder.decay * fabs(sum));
}

/* Stage after stage over the whole graph, in LLRs and without a limit. */
static void expect_plain_propagation(const frame *one, size_t number) {
    const basin_system *system = one->system;
    double left[MAX_STAGES + 1][MAX_N], right[MAX_STAGES + 1][MAX_N] = {{0}};
    size_t stages = (size_t)__builtin_ctzll(one->length);
    memcpy(left[stages], one->llrs, sizeof one->llrs);
    for (size_t s = 0; s < stages; s++)
        for (size_t i = 0; i < one->length; i++)
            right[s][i] = one->code->roles[(one->length + i) >> s] == BASIN_POLAR_FROZEN ? 1e99 : 0;
    for (int64_t n = basin_setting_integer(system->settings, "decoder.max_iterations", 1); n--;) {
        for (size_t s = stages; s-- > 0;)
            for (size_t h = (size_t)1 << s, i = 0; i < one->length; i = (i + 1 + h) & ~h) {
                const double *l = left[s + 1] + i, *r = right[s] + i;
                left[s][i] = check_rule(system, l[0], l[h] + r[h]);
                left[s][i + h] = check_rule(system, l[0], r[0]) + l[h];
            }
        for (size_t s = 0; s < stages; s++)
            for (size_t h = (size_t)1 << s, i = 0; i < one->length; i = (i + 1 + h) & ~h) {
                const double *l = left[s + 1] + i, *r = right[s] + i;
                bool is_frozen = r[0] > 1e50 && r[h] > 1e50;
                right[s + 1][i] = is_frozen ? r[0] : check_rule(system, r[0], l[h] + r[h]);
                right[s + 1][i + h] = check_rule(system, l[0], r[0]) + r[h];
            }
    }
    for (size_t bit = 0; bit < one->code->base.k; bit++) {
        size_t i = one->code->positions[bit];
        double llr = one->code->is_systematic ? left[stages][i] + right[stages][i] : left[0][i];
        require(fabs(one->posteriors[bit] - llr) < 1e-8, "frame %zu, bit %zu: %g is not %g", number,
                bit, one->posteriors[bit], llr);
    }
}

#define RULES                                                                                      \
    "decoder.check_rule: [sum-product, min-sum], decoder.extrinsic_scale: [1, 0.9], "              \
    "decoder.control.beta: [0, 0.01]"

TEST(belief_propagation_equals_a_plain_decoder) {
    visit_points(trial_open("{code: {type: polar, k: 30, n: 64}, channel: {ebn0_db: 1}, decoder: "
                            "{algorithm: bp, precision: double, llr_limit: 300, max_iterations: 4},"
                            "sweep: {code.systematic: [false, true], " RULES "}}"),
                 16, expect_plain_propagation);
}

TEST(tangents_match_finite_differences) {
    check_decoder_tangents("{channel: {ebn0_db: 1}, decoder: {algorithm: bp, precision: double}, "
                           "sweep: {seed: [1, 2, 3, 4], code: " CODES ", " RULES "}}");
    check_decoder_tangents("{code: {type: polar, k: 64, n: 128}, channel: {ebn0_db: 2}, decoder: "
                           "{algorithm: bp, precision: double, llr_limit: 6}}");
}

TEST(belief_propagation_is_the_same_in_every_lane) {
    check_decoder_lanes("{channel: {ebn0_db: 2}, decoder: {algorithm: bp}, sweep: {code: " CODES
                        ", decoder.precision: [single, double], " RULES "}}");
}

TEST(belief_propagation_stays_finite) {
    const char *job = "{channel: {ebn0_db: %d}, decoder: {algorithm: bp, max_iterations: 10, %s}, "
                      "sweep: {decoder.check_rule: [sum-product, min-sum], code: " CODES "}}";
    assert_int_equal(check_decoder_finite(job, 60, "llr_limit: 40"), 0);
    assert_int_equal(check_decoder_finite(job, 60, "llr_limit: 340, precision: double"), 0);
    check_decoder_finite(job, -40, "llr_limit: 40");
    check_decoder_finite(job, 3, "llr_limit: 40, extrinsic_scale: 10");
    check_decoder_finite(job, 3, "llr_limit: 40, llr_scale: 1000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_list_finds_the_likeliest_codeword),
        cmocka_unit_test(successive_cancellation_equals_a_plain_decoder),
        cmocka_unit_test(list_decoding_equals_a_plain_decoder),
        cmocka_unit_test(ties_are_broken_alike_on_every_instruction_set),
        cmocka_unit_test(belief_propagation_equals_a_plain_decoder),
        cmocka_unit_test(tangents_match_finite_differences),
        cmocka_unit_test(belief_propagation_is_the_same_in_every_lane),
        cmocka_unit_test(belief_propagation_stays_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
