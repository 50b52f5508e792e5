/* The search for error events against every light input of small codes. */
#include "studies/bound/events.h"
#include "support/built_code.h"

#define MAX_K 64

typedef struct spectrum {
    size_t counts[BASIN_MAX_EVENT_DISTANCE + 1][BASIN_MAX_EVENT_WEIGHT + 1];
} spectrum;

typedef struct enumeration {
    const basin_concatenation *code;
    unsigned max_weight, max_distance;
    basin_slice *rows[MAX_K]; /* the word of each single bit */
    spectrum found;
} enumeration;

/* Each message bit with the others on its detour. False if the path never meets state 0. */
static bool link_detours(const basin_concatenation *code, unsigned c, uint64_t message,
                         uint64_t *links) {
    const basin_constituent *part = &code->constituents[c];
    unsigned width = part->trellis.input_bits;
    for (size_t start = 0; start < (part->ending == BASIN_END_CIRCULAR ? part->steps : 1);
         start++) {
        uint64_t detours[MAX_K + 1] = {0};
        unsigned state = 0, count = 0;
        for (size_t i = 0; i < part->steps; i++) {
            size_t position = (start + i) % part->steps * width;
            unsigned input = 0;
            for (unsigned j = 0; j < width; j++) {
                uint64_t bit =
                    message & 1ull << (c ? code->permutation[position + j] : position + j);
                input |= (unsigned)(bit != 0) << j;
                detours[count] |= bit;
            }
            state = part->trellis.next[state][input];
            count += state == 0 && detours[count];
        }
        if (part->ending == BASIN_END_CIRCULAR && state != 0)
            continue;
        for (unsigned i = 0; i <= count; i++)
            for (uint64_t rest = detours[i]; rest; rest &= rest - 1)
                links[__builtin_ctzll(rest)] |= detours[i];
        return true;
    }
    return false;
}

static bool is_one_event(const basin_concatenation *code, uint64_t message) {
    uint64_t links[MAX_K] = {0}, reached = message & -message;
    if (!link_detours(code, 0, message, links) || !link_detours(code, 1, message, links))
        return false;
    for (int round = 0; round < BASIN_MAX_EVENT_WEIGHT; round++)
        for (uint64_t rest = reached; rest; rest &= rest - 1)
            reached |= links[__builtin_ctzll(rest)];
    return reached == message;
}

/* `word` holds a label in each element. */
static void enumerate(enumeration *all, uint64_t message, size_t next, const basin_slice *word) {
    size_t symbols = all->code->code.symbols;
    unsigned weight = (unsigned)__builtin_popcountll(message) + 1;
    for (size_t bit = next; bit < all->code->code.k; bit++) {
        basin_slice sum[5 * MAX_K];
        unsigned distance = 0;
        for (size_t i = 0; i < symbols; i++) {
            sum[i] = word[i] ^ all->rows[bit][i];
            distance += sum[i] != 0;
        }
        if (distance <= all->max_distance && is_one_event(all->code, message | 1ull << bit))
            all->found.counts[distance][weight]++;
        if (weight < all->max_weight)
            enumerate(all, message | 1ull << bit, bit + 1, sum);
    }
}

static basin_slice *labels_of_bit(const basin_concatenation *code, size_t bit) {
    basin_slice message[MAX_K] = {0};
    message[bit] = 1;
    basin_slice *word = encode_slices(code, message);
    size_t width = basin_bits_per_symbol(&code->mapping);
    for (size_t i = 0; i < code->code.symbols; i++) {
        unsigned label = 0;
        for (size_t j = 0; j < width; j++)
            label |= (unsigned)word[i * width + j] << j;
        word[i] = (basin_slice)label;
    }
    return word;
}

static void compare(const char *settings, unsigned max_weight, unsigned max_distance) {
    static const basin_slice zeros[5 * MAX_K];
    basin_concatenation *code = build_trellis_code("type: %s", settings);
    basin_side sides[2] = {0};
    basin_error_events events;
    basin_error error;
    for (unsigned c = 0; c < 2; c++)
        assert_ok(basin_side_open(code, c, NULL, &sides[c], &error));
    assert_ok(basin_find_events(sides, max_weight, max_distance, NULL, &events, &error));
    require(events.count >= 10, "%s has only %zu events", settings, events.count);
    spectrum searched = {0};
    for (size_t i = 0; i < events.count; i++)
        searched.counts[events.items[i].distance][events.items[i].weight]++;

    enumeration all = {code, max_weight, events.max_distance};
    for (size_t bit = 0; bit < code->code.k; bit++)
        all.rows[bit] = labels_of_bit(code, bit);
    enumerate(&all, 0, 0, zeros);
    for (unsigned d = 0; d <= events.max_distance; d++)
        for (unsigned w = 1; w <= max_weight; w++)
            require(searched.counts[d][w] == all.found.counts[d][w],
                    "%s: %zu events of distance %u and weight %u, not %zu", settings,
                    searched.counts[d][w], d, w, all.found.counts[d][w]);

    for (size_t bit = 0; bit < code->code.k; bit++)
        free(all.rows[bit]);
    for (unsigned c = 0; c < 2; c++)
        basin_side_close(&sides[c]);
    free(events.items);
    free_trellis_code(code);
}

TEST(turbo_codes) {
    compare("turbo, k: 64, feedback: 7, forward: 5", 4, 16);
    compare("turbo, k: 64, feedback: 3, forward: 1, terminated: false", 4, 12);
    compare("turbo, k: 56, feedback: 37, forward: 21, interleaver: s-random", 4, 0);
    compare("turbo, k: 26, feedback: 13, forward: 15, terminated: false", 6, 16);
    compare("turbo, k: 10, feedback: 13, forward: 15", 8, 60);
    compare("turbo, k: 49, feedback: 7, forward: 5, interleaver: block", 4, 20);
}

TEST(punctured_doped_and_nonsystematic_codes) {
    compare("turbo, k: 61, feedback: 13, forward: 15, puncture: [11, 10, 01]", 4, 11);
    compare("turbo, k: 24, feedback: 7, forward: 5, puncture: [1, 1, 0]", 4, 9);
    compare("turbo, k: 60, doping: 5, encoders: [{feedback: 13, forward: [11, 17], systematic: "
            "false}, {feedback: 3, forward: 13, systematic: false}]",
            4, 20);
    compare("turbo, k: 40, encoders: [{feedback: 1, forward: 7}, {feedback: 13, forward: 6}]", 4,
            15);
}

TEST(standard_codes) {
    compare("lte, k: 56, rate: 1/2", 4, 13);
    compare("lte, k: 40, rate: 1/5", 4, 30);
    compare("wimax, k: 48, rate: 1/2", 5, 12);
    compare("wimax, k: 48", 4, 24);
}

TEST(coded_modulations) {
    compare("ccm, k: 64, maps: [imtm, mbsm], q: 3", 4, 15);
    compare("ccm, k: 60, maps: [tm, mtm], q: 4, puncture: [1, 0, 0, 1]", 4, 9);
    compare("ttcm, k: 56", 4, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(turbo_codes),
        cmocka_unit_test(punctured_doped_and_nonsystematic_codes),
        cmocka_unit_test(standard_codes),
        cmocka_unit_test(coded_modulations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
