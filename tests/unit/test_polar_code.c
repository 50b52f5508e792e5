/* Polar codes against the definition of G, and their lightest words against all codewords. */
#include "codes/event_list.h"
#include "codes/polar/polar.h"
#include "support/built_code.h"

#define MAX_N 2048

static basin_polar_code *build_sized(const char *standard, size_t k, size_t n, bool systematic) {
    basin_error error;
    basin_value *settings = basin_value_new(BASIN_VALUE_MAP);
    assert_ok(basin_value_put(settings, "code.k", basin_value_integer((int64_t)k), &error));
    assert_ok(basin_value_put(settings, "code.n", basin_value_integer((int64_t)n), &error));
    assert_ok(basin_value_put(settings, "code.systematic", basin_value_bool(systematic), &error));
    assert_ok(basin_value_put(settings, "code.standard", basin_value_text(standard), &error));
    basin_code *code;
    assert_ok(basin_family_find("polar")->build(settings, &code, &error));
    basin_value_free(settings);
    return (basin_polar_code *)code;
}

/* x[j] is the sum of u[i] over the i that contain j, and G is its own inverse. */
static basin_slice bit_of_u(const basin_slice *x, size_t length, size_t j) {
    basin_slice sum = 0;
    for (size_t i = j; i < length; i = (i + 1) | j)
        sum ^= x[i];
    return sum;
}

static void check_plain_word(const basin_polar_code *code, basin_slice *message) {
    size_t length = code->base.word_bits, bit = 0;
    basin_slice x[MAX_N];
    basin_code_encode(&code->base, message, x, NULL, NULL);
    for (size_t i = 0; i < length; i++) {
        basin_slice u = bit_of_u(x, length, i);
        if (bit < code->base.k && code->positions[bit] == i)
            assert_int_equal(code->is_systematic ? x[i] : u, message[bit++]);
        else
            assert_int_equal(u, 0);
    }
    assert_int_equal(bit, code->base.k);
}

TEST(every_size_of_the_nr_sequence_encodes_to_codewords) {
    basin_slice *message = random_slices(MAX_N, 1);
    for (size_t n = 2; n <= 1024; n *= 2)
        for (size_t k = 1; k <= n; k++)
            for (int systematic = 0; systematic < 2; systematic++) {
                basin_polar_code *code = build_sized("", k, n, systematic);
                check_plain_word(code, message);
                code->base.family->destroy(&code->base);
            }
    free(message);
}

TEST(any_positions_can_be_systematic) {
    basin_slice *message = random_slices(8, 2);
    basin_polar_code *code = build_sized("", 8, 8, true);
    for (unsigned set = 1; set < 256; set++) {
        code->base.k = 0;
        for (uint32_t i = 0; i < 8; i++) {
            code->roles[8 + i] = set >> i & 1 ? BASIN_POLAR_MESSAGE : BASIN_POLAR_FROZEN;
            if (set >> i & 1)
                code->positions[code->base.k++] = i;
        }
        for (size_t node = 7; node > 0; node--)
            code->roles[node] = code->roles[2 * node] | code->roles[2 * node + 1];
        check_plain_word(code, message);
    }
    code->base.family->destroy(&code->base);
    free(message);
}

/* Successive cancellation on erasures: which bits of u the known bits of x give away. */
static void polarise(bool *known, size_t length) {
    for (size_t half = length / 2; half > 0; half /= 2)
        for (size_t i = 0; i < length; i = (i + 1 + half) & ~half) {
            bool both = known[i] && known[i + half];
            known[i + half] |= known[i];
            known[i] = both;
        }
}

static void check_uplink(size_t a, size_t e, basin_slice *message) {
    basin_polar_code *polar = build_sized("nr", a, e, false);
    const basin_code *code = &polar->base;
    require(code->symbols == e && basin_information_bits(code) == a, "sizes of %zu, %zu", a, e);
    basin_slice word[MAX_N];
    bool known[MAX_N] = {false}, right = true;
    basin_code_encode(code, message, word, NULL, NULL);
    for (size_t i = 0; i < e; i++)
        known[code->matching.sent[i]] = true;
    for (size_t i = 0; i < code->matching.zero_count; i++) {
        right &= !word[code->matching.zeros[i]] && !known[code->matching.zeros[i]];
        known[code->matching.zeros[i]] = true;
    }
    polarise(known, code->word_bits);
    basin_polar_transform(word, code->word_bits);
    for (size_t i = 0; i < code->k; i++)
        right &= known[polar->positions[i]] && word[polar->positions[i]] == message[i];
    require(right && basin_polar_valid_lanes(polar, word) == UINT64_MAX, "k = %zu, n = %zu", a, e);
    code->family->destroy(&polar->base);
}

/* `make test-standards` takes every size up to where only further repetition follows. */
TEST(uplink_words_are_zero_where_shortened_and_can_be_decoded_without_noise) {
    size_t stride = getenv("EVERY_POLAR_SIZE") ? 1 : 97;
    basin_slice *message = random_slices(MAX_N, 3);
    for (size_t a = 12; a <= 1012; a++) {
        size_t least = a + (a < 20 ? 9 : 11), most = a < 360 ? 8192 : 1087;
        for (size_t e = least + a % stride; e < most && e < 1200; e += stride)
            check_uplink(a, e, message);
        check_uplink(a, least, message);
        check_uplink(a, most, message);
    }
    free(message);
}

static basin_status never_stop(const void *context, basin_error *error) {
    (void)context, (void)error;
    return BASIN_OK;
}

static basin_event_list likely_events(const basin_code *code) {
    basin_error error;
    basin_event_list events = {0};
    assert_ok(code->family->likely_events(code, never_stop, NULL, &events, &error));
    return events;
}

TEST(the_likely_events_are_all_the_lightest_codewords) {
    for (size_t k = 1; k <= 14; k++) {
        basin_code *code = &build_sized("", k, 32, k % 2)->base;
        basin_event_list events = likely_events(code);
        size_t found = 0;
        for (unsigned bits = 1; bits < 1u << k; bits++) {
            basin_slice message[14], word[32];
            for (size_t i = 0; i < k; i++)
                message[i] = bits >> i & 1;
            code->family->encode(code, message, word, NULL);
            uint32_t ones[32], weight = 0;
            for (uint32_t i = 0; i < 32; i++)
                if (word[i])
                    ones[weight++] = i;
            assert_true(weight >= events.items[0].size);
            if (weight > events.items[0].size)
                continue;
            const basin_listed_event *event = basin_event_list_find(&events, ones, weight);
            require(event && event->label == __builtin_popcount(bits), "message %x", bits);
            found++;
        }
        assert_int_equal(found, events.count);
        basin_event_list_free(&events);
        code->family->destroy(code);
    }
}

TEST(a_wrong_size_is_answered_with_the_nearest) {
    expect_code_refusal("the nearest are 64 and 128", "type: polar, k: 50, n: 100");
    expect_code_refusal("nearest valid k is 64", "type: polar, k: 65, n: 64");
    expect_code_refusal("ends at n = 1024", "type: polar, k: 65, n: 2048");
    expect_code_refusal("nearest valid k is 12", "type: polar, standard: nr, k: 11, n: 64");
    expect_code_refusal("nearest valid n is 28", "type: polar, standard: nr, k: 19, n: 27");
    expect_code_refusal("nearest valid n is 8192", "type: polar, standard: nr, k: 20, n: 8193");
    expect_code_refusal("segmentation", "type: polar, standard: nr, k: 1013, n: 1087");
    expect_code_refusal("nearest valid n is 1087", "type: polar, standard: nr, k: 360, n: 1088");
    expect_code_refusal("code.standard is nr",
                        "type: polar, standard: nr, k: 20, n: 64, crc: crc6");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_size_of_the_nr_sequence_encodes_to_codewords),
        cmocka_unit_test(any_positions_can_be_systematic),
        cmocka_unit_test(uplink_words_are_zero_where_shortened_and_can_be_decoded_without_noise),
        cmocka_unit_test(the_likely_events_are_all_the_lightest_codewords),
        cmocka_unit_test(a_wrong_size_is_answered_with_the_nearest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
