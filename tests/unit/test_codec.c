/* The public codec and plug-ins from C. tests/library goes further, but not under sanitizers. */
#include <basin/codec.h>
#include <basin/run.h>
#include <unistd.h>

#include "codes/plugin/plugin.h"
#include "support/testing.h"

#include "../../examples/min_sum.c" /* NOLINT(bugprone-suspicious-include) */

/* Odd sizes, which fill no vector. */
enum {
    K = 4,
    N = 7,
    EDGES = 12,
    FRAMES = 77
};

#define HAMMING_JOB                                                                                \
    "{code: {type: ldpc, matrix: h.qc}, channel.sigma: 0.9, frames.count: 200,"                    \
    " decoder: {algorithm: min-sum, precision: double, max_iterations: 4}}"

static const basin_job_file hamming = {
    "h.qc", "7 3 1\n0 0 -1 0 0 -1 -1\n0 -1 0 0 -1 0 -1\n-1 0 0 0 -1 -1 0\n"};

static basin_codec *open_hamming(const basin_plugin *plugin) {
    const basin_codec_options options = {sizeof options, "job", HAMMING_JOB,
                                         &hamming,       1,     .plugin = plugin};
    basin_codec *codec;
    basin_error error;
    assert_ok(basin_codec_open(&options, &codec, &error));
    const basin_codec_facts *facts = basin_codec_describe(codec);
    assert_true(facts->k == K && facts->n == N && facts->llr_count == N);
    return codec;
}

typedef struct outcome {
    double posteriors[FRAMES * K], tangent[EDGES], state[EDGES];
    uint32_t iterations[FRAMES];
} outcome;

static void work_with(const basin_plugin *plugin, outcome *found) {
    basin_codec *codec = open_hamming(plugin);
    basin_error error;
    uint64_t numbers[FRAMES];
    for (size_t i = 0; i < FRAMES; i++)
        numbers[i] = i;
    uint8_t messages[FRAMES * K], words[FRAMES * N], encoded[FRAMES * N];
    double llrs[FRAMES * N];
    assert_ok(basin_codec_frames(codec, NULL, numbers, FRAMES, messages, words, llrs, &error));
    assert_ok(basin_codec_encode(codec, messages, FRAMES, encoded, &error));
    assert_memory_equal(encoded, words, sizeof words);
    assert_ok(basin_codec_decode(codec, NULL, llrs, NULL, FRAMES, NULL, found->posteriors,
                                 found->iterations, &error));

    basin_decoding *decoding;
    assert_ok(basin_decoding_start(codec, NULL, llrs, &decoding, &error));
    for (size_t i = 0; i < EDGES; i++)
        found->state[i] = found->tangent[i] = sin((double)i);
    assert_ok(basin_decoding_set_state(decoding, found->state, &error));
    assert_ok(basin_decoding_step(decoding, found->tangent, 1, &error));
    assert_ok(basin_decoding_get_state(decoding, found->state, &error));
    basin_decoding_free(decoding);
    basin_codec_close(codec);
}

TEST(a_plugin_that_restates_min_sum_decodes_and_steps_as_the_built_in_one) {
    const basin_plugin plugin = {"example", "digest", basin_plugin_entry};
    outcome built_in, own;
    work_with(NULL, &built_in);
    work_with(&plugin, &own);
    assert_memory_equal(own.iterations, built_in.iterations, sizeof own.iterations);
    for (size_t i = 0; i < BASIN_COUNT(own.posteriors); i++)
        assert_near(own.posteriors[i], built_in.posteriors[i], 1e-12);
    for (size_t i = 0; i < EDGES; i++) {
        assert_near(own.state[i], built_in.state[i], 1e-12);
        assert_near(own.tangent[i], built_in.tangent[i], 1e-8);
    }
}

static bool give_constant(void *context, const double *llrs, size_t count, size_t n, uint8_t *bits,
                          size_t k) {
    (void)llrs;
    memset(bits, *(const int *)context, count * k);
    return n == N && k == K;
}

TEST(a_function_that_gives_no_bits_fails_the_run_and_a_mended_one_finishes_it) {
    char folder[] = "/tmp/basin-codec-XXXXXX";
    require(mkdtemp(folder) && chdir(folder) == 0, "no temporary folder");
    int constant = 2;
    basin_plugin *plugin;
    basin_error error;
    assert_ok(basin_plugin_wrap("constant", "", give_constant, &constant, &plugin, &error));
    const basin_run_options options = {
        sizeof options,    "job",           .threads = 2,    .job_text = HAMMING_JOB,
        .files = &hamming, .file_count = 1, .plugin = plugin};
    assert_int_equal(basin_run(&options, &error), BASIN_FAILED);
    assert_non_null(strstr(error.message, "the decoder constant gave a bit that is neither"));
    constant = 1;
    assert_ok(basin_run(&options, &error));
    basin_plugin_free(plugin);
    assert_true(unlink("job.h5") == 0 && rmdir(folder) == 0);
}

TEST(options_without_their_size_and_bytes_that_are_no_bits_are_refused) {
    basin_codec *codec;
    basin_error error;
    assert_refused(basin_codec_open(&(basin_codec_options){0}, &codec, &error), "OPTIONS_INIT");
    assert_null(codec);
    codec = open_hamming(NULL);
    uint8_t word[N];
    assert_refused(basin_codec_encode(codec, (uint8_t[K]){0, 2}, 1, word, &error), "neither");
    basin_codec_close(codec);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plugin_that_restates_min_sum_decodes_and_steps_as_the_built_in_one),
        cmocka_unit_test(a_function_that_gives_no_bits_fails_the_run_and_a_mended_one_finishes_it),
        cmocka_unit_test(options_without_their_size_and_bytes_that_are_no_bits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
