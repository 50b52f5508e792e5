/* CRCs against their published check values, and as a part of the frames study. */
#include <stdlib.h>

#include "support/built_code.h"
#include "support/trial.h"

static basin_crc crc_of(const char *text) {
    basin_crc crc;
    basin_error error;
    assert_ok(basin_crc_parse(text, &crc, &error));
    return crc;
}

TEST(the_check_of_123456789_is_the_known_one) {
    const struct {
        const char *text;
        uint32_t check;
    } cases[] = {{"crc6", 0x15},
                 {"crc11", 0x5CA},
                 {"crc16", 0x31C3},
                 {"crc24a", 0xCDE703},
                 {"crc24b", 0x23EF52},
                 {"CRC24C", 0xF48279},
                 {"crc32", 0x89A1897F},
                 {"0x18005", 0xFEE8},
                 {"x^8 + x^2 + x + 1", 0xF4},
                 {"1+D", 1},
                 {"0x11EDC6F41", 0xC052A8C8}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++) {
        basin_crc crc = crc_of(cases[c].text);
        basin_slice bits[72 + BASIN_MAX_CRC_BITS];
        uint32_t serial = 0, sliced = 0;
        for (size_t i = 0; i < 72; i++) {
            bits[i] = (basin_slice)("123456789"[i / 8] >> (7 - i % 8) & 1) << 63;
            serial = basin_crc_shift(crc, serial, bits[i] != 0);
        }
        basin_crc_attach(crc, bits, 72 + crc.length);
        for (size_t i = 0; i < crc.length; i++)
            sliced = sliced << 1 | (uint32_t)(bits[72 + i] >> 63);
        assert_int_equal(serial, cases[c].check);
        assert_int_equal(sliced, cases[c].check);
    }
}

TEST(every_single_error_is_found_in_its_own_lane) {
    basin_crc crc = crc_of("crc24c");
    for (size_t count = 25; count < 200; count += 29) {
        basin_slice *bits = random_slices(count, count);
        basin_crc_attach(crc, bits, count);
        for (size_t i = 0; i < count; i++) {
            bits[i] ^= basin_lane_bit(i % 64);
            assert_int_equal(basin_crc_holds(crc, bits, count), ~basin_lane_bit(i % 64));
            bits[i] ^= basin_lane_bit(i % 64);
        }
        free(bits);
    }
}

/* x + 1 is a parity bit: it misses an even number of errors among the 9 bits sent. */
TEST(undetected_errors_and_rates_follow_their_closed_forms) {
    const double frames = 40000, p = erfc(sqrt(8.0 / 9)) / 2;
    trial run = trial_open("{code: {type: uncoded, k: 8, crc: x+1}, channel: {ebn0_db: 0}, frames: "
                           "{count: 40000, capture: none}}");
    trial_run(&run, 0, widest_isa());
    double missed = (1 + pow(1 - 2 * p, 9)) / 2 - pow(1 - p, 9), fer = 1 - pow(1 - p, 8);
    assert_near(trial_number(&run, "rates", 0, "undetected") / frames, missed,
                4 * sqrt(missed / frames));
    assert_near(trial_number(&run, "rates", 0, "fer"), fer, 4 * sqrt(0.25 / frames));
    assert_near(trial_number(&run, "rates", 0, "ber"), p, 4 * sqrt(p / (8 * frames)));
    trial_close(&run);
}

TEST(a_long_crc_stops_about_when_the_genie_does) {
    trial run = trial_open("{code: {type: lte, k: 104, crc: crc24a}, channel: {ebn0_db: 2}, "
                           "decoder: {stop: crc, max_iterations: 8}, "
                           "frames: {count: 500, compare_rules: [genie]}}");
    assert_int_equal(run.plan->systems[0].code->k, 128);
    trial_run(&run, 0, widest_isa());
    double genie = trial_number(&run, "stopping", 0, "mean_iterations"),
           own = trial_number(&run, "rates", 0, "mean_iterations");
    assert_true(own >= genie && own < genie + 0.3 && own < 4);
    assert_true(trial_number(&run, "rates", 0, "frame_errors") > 0);
    assert_near(trial_number(&run, "rates", 0, "undetected"), 0, 0);
    trial_close(&run);
}

TEST(bad_checks_are_refused) {
    const char *const cases[][2] = {
        {"code: {type: uncoded, crc: crc17}", "crc16"},
        {"code: {type: uncoded, crc: 0x1021}", "0x11021"},
        {"code: {type: uncoded, crc: 0x07}", "highest term"},
        {"code: {type: uncoded, crc: 0x}", "hexadecimal"},
        {"code: {type: uncoded, crc: 0xFFFFFFFFFFFFFFFFFF}", "degree 1 to 32"},
        {"code: {type: uncoded, crc: x^99+1}", "degree 1 to 32"},
        {"code: {type: uncoded, crc: x^3+x}", "term 1"},
        {"code: {type: uncoded, crc: x^3+x^3+1}", "twice"},
        {"code: {type: uncoded, crc: x^3+}", "expected a name"},
        {"code: {type: uncoded, crc: 16}", "expected a name"},
        {"code: {type: uncoded, crc: [1]}", "a list"},
        {"code: {type: uncoded}, decoder: {stop: crc}", "set code.crc"},
        {"code: {type: lte, k: 1024, crc: crc24a}", "1024 + 24"},
        {"code: {type: product, rows: [8, 4], crc: crc16}", "no information bits"},
        {"study: density, code: {type: ldpc, dv: 3, dc: 6, crc: crc16}", "no CRC"}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++)
        trial_expect_refusal(cases[c][1], "{%s, channel: {ebn0_db: 1}}", cases[c][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_check_of_123456789_is_the_known_one),
        cmocka_unit_test(every_single_error_is_found_in_its_own_lane),
        cmocka_unit_test(undetected_errors_and_rates_follow_their_closed_forms),
        cmocka_unit_test(a_long_crc_stops_about_when_the_genie_does),
        cmocka_unit_test(bad_checks_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
