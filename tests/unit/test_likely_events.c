/* The events that families offer to the floor study, against the checks and the encoder. */
#include "codes/event_list.h"
#include "support/trial.h"

static basin_status never_stop(const void *context, basin_error *error) {
    (void)context, (void)error;
    return BASIN_OK;
}

static basin_event_list offered_by(const basin_code *code, bool of_erasures) {
    basin_event_list events = {of_erasures};
    basin_error error;
    assert_ok(code->family->likely_events(code, never_stop, NULL, &events, &error));
    return events;
}

/* The checks that an event meets an odd number of times, or with `once`, exactly once. */
static unsigned failed_checks(const basin_code *code, const basin_event_list *events, size_t index,
                              bool once) {
    basin_slice word[24] = {0}, meetings[12];
    const basin_listed_event *event = &events->items[index];
    for (size_t i = 0; i < event->size; i++)
        word[events->bits[event->first + i]] = basin_lane_bit(i);
    code->family->syndrome(code, word, meetings);
    unsigned failed = 0;
    for (size_t check = 0; check < code->checks; check++)
        failed +=
            once ? __builtin_popcountll(meetings[check]) == 1 : __builtin_parityll(meetings[check]);
    return failed;
}

TEST(trapping_and_stopping_sets_have_the_labels_that_their_checks_give) {
    trial job = trial_open("code: {type: ldpc, n: 16, dv: 3, dc: 4}\nchannel: {sigma: 1}");
    const basin_code *code = job.plan->systems->code;
    for (int of_erasures = 0; of_erasures < 2; of_erasures++) {
        basin_event_list events = offered_by(code, of_erasures);
        size_t without_failed_checks = 0;
        for (size_t i = 0; i < events.count; i++) {
            assert_int_equal(events.items[i].label, failed_checks(code, &events, i, of_erasures));
            without_failed_checks += events.items[i].label == 0;
        }
        assert_true(without_failed_checks > 0);
        basin_event_list_free(&events);
    }
    trial_close(&job);
}

/* The (8,4) extended Hamming code has 14 words of weight 4, and the (7,4) code 7 of weight 3. */
TEST(a_product_code_offers_all_its_lightest_codewords) {
    trial job =
        trial_open("code: {type: product, rows: [8, 4], columns: [7, 4]}\nchannel: {sigma: 1}");
    const basin_code *code = job.plan->systems->code;
    basin_event_list events = offered_by(code, false);
    assert_int_equal(events.count, 14 * 7);
    size_t matched = 0;
    for (unsigned value = 1; value < 1u << 16; value++) {
        basin_slice message[16], word[56];
        uint32_t bits[56], size = 0;
        for (size_t i = 0; i < 16; i++)
            message[i] = value >> i & 1;
        code->family->encode(code, message, word, NULL);
        for (uint32_t i = 0; i < 56; i++)
            if (word[i])
                bits[size++] = i;
        if (size != 12)
            continue;
        const basin_listed_event *event = basin_event_list_find(&events, bits, size);
        require(event, "the codeword of message %u is not offered", value);
        assert_int_equal(event->label, __builtin_popcount(value));
        matched++;
    }
    assert_int_equal(matched, events.count);
    basin_event_list_free(&events);
    trial_close(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trapping_and_stopping_sets_have_the_labels_that_their_checks_give),
        cmocka_unit_test(a_product_code_offers_all_its_lightest_codewords),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
