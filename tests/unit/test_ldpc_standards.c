#include <stdio.h>

#include "base/memory.h"
#include "support/graph_checks.h"

#define STANDARD(keys) GRAPH_JOB("type: ldpc, standard: " keys)

static bool hex_bit(const char *hex, size_t index) {
    int digit = hex[index / 4] <= '9' ? hex[index / 4] - '0' : hex[index / 4] - 'a' + 10;
    return digit >> (3 - index % 4) & 1;
}

/* Compares the bits sent from `first` on. The message is zero beyond its digits. */
static void expect_sent(const trial *job, const char *message_hex, size_t first, size_t count,
                        const char *sent_hex) {
    const basin_graph_code *graph = graph_of(job);
    basin_slice *message = basin_allocate(graph->base.k, sizeof *message);
    require(message, "out of memory");
    for (size_t i = 0; i < graph->base.k && i < 4 * strlen(message_hex); i++)
        message[i] = hex_bit(message_hex, i);
    basin_slice *word = encode_columns(graph, message);
    const uint32_t *sent = graph->base.matching.sent;
    for (size_t i = 0; i < count; i++)
        assert_int_equal(word[sent ? sent[first + i] : first + i], hex_bit(sent_hex, i));
    free(message);
    free(word);
}

TEST(nr_gives_the_known_answers) {
    static const char *const modulations[] = {
        [1] = "bpsk", [2] = "qpsk", [4] = "qam16", [6] = "qam64", [8] = "qam256"};
    FILE *file = fopen("tests/vectors/nr_ldpc.txt", "r");
    require(file, "run the test from the top of the source tree");
    size_t vectors = 0;
    for (char line[8192]; fgets(line, sizeof line, file);) {
        if (*line == '#')
            continue;
        enum {
            K,
            N,
            GRAPH,
            Z,
            RV,
            BITS,
            BUFFER,
            NUMBERS
        };
        size_t v[NUMBERS];
        char *rest = line, words[64];
        for (size_t i = 0; i < NUMBERS; i++)
            v[i] = strtoul(strsep(&rest, " "), NULL, 10);
        trial job = trial_open("{code: {type: ldpc, standard: nr, k: %zu, n: %zu, rv: %zu, buffer: "
                               "%zu}, modulation: %s, channel: {ebn0_db: 1}}",
                               v[K], v[N], v[RV], v[BUFFER], modulations[v[BITS]]);
        const char *message = strsep(&rest, " ");
        assert_int_equal(graph_of(&job)->base.symbols, v[N]);
        expect_sent(&job, message, 0, v[N], rest);
        snprintf(words, sizeof words, "base graph %zu, Z = %zu,", v[GRAPH], v[Z]);
        assert_true(description_has(job, words));
        vectors++;
    }
    fclose(file);
    assert_int_equal(vectors, 13);
}

TEST(nr_changes_graph_and_lifting_at_the_standards_limits) {
    const struct {
        int k, n;
        const char *words;
    } cases[] = {{292, 300, "graph 2"},          {293, 300, "graph 1"},
                 {670, 1000, "graph 2"},         {671, 1000, "graph 1"},
                 {3824, 8000, "graph 2"},        {3825, 8000, "graph 1"},
                 {3840, 15360, "graph 2"},       {3840, 15359, "graph 1"},
                 {192, 600, "graph 2, Z = 32,"}, {193, 600, "graph 2, Z = 26,"},
                 {560, 999, "graph 2, Z = 72,"}, {561, 999, "graph 2, Z = 64,"},
                 {640, 999, "graph 2, Z = 72,"}, {641, 999, "graph 2, Z = 72,"},
                 {1, 2, "graph 2, Z = 2,"}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        assert_true(description_has(
            trial_open(STANDARD("nr, k: %d, n: %d"), cases[i].k, cases[i].n), cases[i].words));
    assert_true(description_has(trial_open(STANDARD("nr, k: 3824, n: 8000, crc: crc16")),
                                "graph 2, Z = 384, 0 filler"));
}

/* The first rows of the generator matrices that the standards print. */
TEST(ccsds_gives_the_known_answers) {
    trial job = trial_open(STANDARD("ccsds-tc, n: 128"));
    expect_sent(&job, "8", 64, 64, "0e69166bef4c0bc2");
    trial_close(&job);
    job = trial_open(STANDARD("ccsds-c2, n: 8176"));
    expect_sent(&job, "8", 7154 - 1, 64, "55bf56cc55283dfe");
    expect_sent(&job, "8", 7665 - 1, 64, "6855ae08698a50aa");
    assert_true(description_has(job, "rank: 1020\n"));
}

/* Its generator is quasi-cyclic, and the first row of each block ends both parity blocks in 0. */
TEST(c2_uses_the_standards_subcode) {
    trial job = trial_open(STANDARD("ccsds-c2, n: 8176"));
    static basin_slice message[7154];
    for (size_t block = 0; block < 14; block++) {
        message[511 * block] = (basin_slice)1 << block;
        message[511 * block + 100] = (basin_slice)1 << (14 + block);
    }
    basin_slice *word = encode_columns(graph_of(&job), message), first_rows = (1 << 14) - 1;
    for (const basin_slice *parity = word + 7154; parity < word + 8176; parity += 511) {
        assert_int_equal(parity[510] & first_rows, 0);
        for (size_t i = 0; i < 511; i++)
            assert_int_equal(parity[(i + 100) % 511] >> 14, parity[i] & first_rows);
    }
    free(word);
    trial_close(&job);
    job = trial_open(STANDARD("ccsds-c2"));
    expect_sent(&job, "f3", 0, 12, "f30");
    expect_sent(&job, "f3", 8158, 2, "0");
    trial_close(&job);
}

/*
 * Checks a code, closes it, and adds its matrix to a digest (FNV-1a over the columns of the ones).
 * The digests below are those of matrices that a separate program expanded from the tables.
 */
static void check_code(trial job, size_t k, size_t n, uint64_t *digest) {
    const basin_graph_code *graph = graph_of(&job);
    assert_int_equal(graph->base.k, k);
    assert_int_equal(graph->base.symbols, n);
    assert_int_equal(graph->message_columns[k - 1] - graph->message_columns[0], k - 1);
    expect_codewords(graph);
    for (size_t edge = 0; edge < graph->matrix.edges; edge++)
        *digest = (*digest ^ graph->matrix.column[edge]) * 0x100000001B3u;
    trial_close(&job);
}

TEST(every_nr_lifting_size_encodes) {
    uint64_t digest = 0;
    for (size_t graph = 1; graph <= 2; graph++)
        for (size_t z = 2, step = 1; z <= 384; z += step) {
            step *= z == 16 * step ? 2 : 1;
            size_t k = z * (graph == 1 ? 22 : z > 64 ? 10 : z == 64 ? 9 : z > 32 ? 8 : 6);
            size_t n = z * (graph == 1 ? 66 : 50);
            trial job = trial_open(STANDARD("nr, k: %zu, n: %zu, base_graph: %zu"), k, n, graph);
            assert_int_equal(graph_of(&job)->matrix.circulant, z);
            assert_int_equal(graph_of(&job)->encoder.gap, 0);
            check_code(job, k, n, &digest);
        }
    assert_int_equal(digest, 0xD16C5D05CE7F7762u);
}

TEST(every_wifi_and_wimax_code_encodes) {
    const struct {
        const char *wifi, *wimax;
        size_t twelfths;
    } rates[] = {{"1/2", "1/2", 6},  {"2/3", "2/3A", 8}, {NULL, "2/3B", 8},
                 {"3/4", "3/4A", 9}, {NULL, "3/4B", 9},  {"5/6", "5/6", 10}};
    uint64_t digest = 0;
    for (size_t i = 0; i < BASIN_COUNT(rates); i++) {
        for (size_t n = 648; rates[i].wifi && n <= 1944; n += 648)
            check_code(trial_open(STANDARD("wifi, n: %zu, rate: %s"), n, rates[i].wifi),
                       n / 12 * rates[i].twelfths, n, &digest);
        for (size_t n = 576; n <= 2304; n += 96)
            check_code(trial_open(STANDARD("wimax, n: %zu, rate: %s"), n, rates[i].wimax),
                       n / 12 * rates[i].twelfths, n, &digest);
    }
    assert_int_equal(digest, 0xA26BAB8AD300111Bu);
}

TEST(every_dvb_s2_code_encodes) {
    const struct {
        const char *rate;
        size_t normal_k, short_k;
    } codes[] = {{"1/4", 16200, 3240},  {"1/3", 21600, 5400},  {"2/5", 25920, 6480},
                 {"1/2", 32400, 7200},  {"3/5", 38880, 9720},  {"2/3", 43200, 10800},
                 {"3/4", 48600, 11880}, {"4/5", 51840, 12600}, {"5/6", 54000, 13320},
                 {"8/9", 57600, 14400}, {"9/10", 58320, 0}};
    uint64_t digest = 0;
    for (size_t i = 0; i < BASIN_COUNT(codes); i++) {
        const char *job = STANDARD("dvb-s2, n: %d, rate: %s");
        check_code(trial_open(job, 64800, codes[i].rate), codes[i].normal_k, 64800, &digest);
        if (codes[i].short_k)
            check_code(trial_open(job, 16200, codes[i].rate), codes[i].short_k, 16200, &digest);
    }
    assert_int_equal(digest, 0x69ED46C9DEB6E0D5u);
}

TEST(every_ccsds_code_encodes) {
    uint64_t digest = 0;
    for (size_t k = 1024; k <= 16384; k *= 4)
        for (size_t part = 1; part <= 4; part *= 2)
            check_code(
                trial_open(STANDARD("ccsds-ar4ja, k: %zu, rate: %zu/%zu"), k, part, part + 1), k,
                k + k / part, &digest);
    check_code(trial_open(STANDARD("ccsds-c2")), 7136, 8160, &digest);
    for (size_t n = 128; n <= 512; n *= 2)
        check_code(trial_open(STANDARD("ccsds-tc, n: %zu"), n), n / 2, n, &digest);
    assert_int_equal(digest, 0x79A527F1D1B6A76Eu);
}

TEST(a_standard_with_shortened_parity_bits_encodes) {
    trial job = trial_open(STANDARD("wifi, n: 648, rate: 0.5, shortened: [3, 400, 647]"));
    assert_int_equal(graph_of(&job)->base.k, 321);
    expect_codewords(graph_of(&job));
    trial_close(&job);
}

TEST(standards_have_protographs) {
    /* Z = 26: 200 message bits end 18 bits into column 7, and 452 parity bits 10 into column 27. */
    basin_ensemble found = ensemble_of(trial_open(STANDARD("nr, k: 200, n: 600")));
    assert_near(found.rate, 1.0 / 3, 1e-15);
    assert_int_equal(found.protograph.columns, 28);
    assert_near(found.protograph.sent[1], 0, 0);
    assert_near(found.protograph.sent[7], 1, 0);
    assert_near(found.protograph.known[7], 8.0 / 26, 1e-15);
    assert_near(found.protograph.known[9], 1, 0);
    assert_near(found.protograph.sent[27], 10.0 / 26, 1e-15);

    found = ensemble_of(trial_open(STANDARD("ccsds-ar4ja, k: 1024, rate: 1/2")));
    assert_int_equal(found.protograph.rows, 3);
    assert_memory_equal(found.protograph.edges[1], ((uint8_t[]){1, 1, 0, 1, 3}), 5);
    assert_near(found.protograph.sent[4], 0, 0);

    found = ensemble_of(trial_open(STANDARD("dvb-s2, n: 64800, rate: 1/2")));
    assert_int_equal(found.protograph.rows, 90);
    for (size_t column = 0; column < 180; column++) {
        size_t degree = 0;
        for (size_t row = 0; row < 90; row++)
            degree += found.protograph.edges[row][column];
        assert_int_equal(degree, column < 36 ? 8 : column < 90 ? 3 : 2);
    }
}

TEST(a_wrong_size_or_rate_is_answered_with_the_nearest) {
    const char *cases[][2] = {
        {"wifi, n: 700, rate: 1/2", "Wi-Fi has no n = 700; nearest: 648 and 1296"},
        {"wifi, n: 648, rate: 0.9", "no rate = 9/10; nearest: 5/6. It has 1/2, 2/3, 3/4 and 5/6"},
        {"wifi, n: 648, rate: 0.667", "nearest: 2/3 and 3/4"},
        {"wifi, n: 648, rate: half", "expected a rate such as"},
        {"wifi, n: 648", "code.rate: required: Wi-Fi has 1/2"},
        {"wifi, n: 648, rate: 1/2, dv: 3",
         "is for random codes, and is not used with code.standard"},
        {"wifi, n: 648, rate: 1/2, rv: 1", "it applies to nr"},
        {"wimax, n: 1000, rate: 2/3 b", "nearest: 960 and 1056"},
        {"wimax, n: 960, rate: 2/3", "nearest: 2/3A and 2/3B."},
        {"dvb-s2, n: 16200, rate: 9/10", "short frame has no rate = 9/10; nearest: 8/9."},
        {"ccsds-ar4ja, k: 2048, rate: 1/2", "nearest: 1024 and 4096"},
        {"ccsds-tc, n: 64", "nearest: 128."},
        {"ccsds-c2, n: 8000", "nearest: 8160."},
        {"nr, k: 100", "code.n: required"},
        {"nr, k: 100, n: 99", "the least n is 100"},
        {"nr, k: 9000, n: 18000", "at most k = 8448"},
        {"nr, k: 4000, n: 16000", "code.base_graph: 1 holds 8448"},
        {"nr, k: 100, n: 200, buffer: 100", "the least is 145"},
    };
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        trial_expect_refusal(cases[i][1], STANDARD("%s"), cases[i][0]);
    trial_expect_refusal("nearest: 198 and 204", "{code: {type: ldpc, standard: nr, k: 100, n: "
                                                 "200}, modulation: qam64, channel: {ebn0_db: 1}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nr_gives_the_known_answers),
        cmocka_unit_test(nr_changes_graph_and_lifting_at_the_standards_limits),
        cmocka_unit_test(ccsds_gives_the_known_answers),
        cmocka_unit_test(c2_uses_the_standards_subcode),
        cmocka_unit_test(every_nr_lifting_size_encodes),
        cmocka_unit_test(every_wifi_and_wimax_code_encodes),
        cmocka_unit_test(every_dvb_s2_code_encodes),
        cmocka_unit_test(every_ccsds_code_encodes),
        cmocka_unit_test(a_standard_with_shortened_parity_bits_encodes),
        cmocka_unit_test(standards_have_protographs),
        cmocka_unit_test(a_wrong_size_or_rate_is_answered_with_the_nearest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
