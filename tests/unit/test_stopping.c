/* Each stopping rule on a trajectory that is written out here. */
#include "studies/common/stopping.h"
#include "support/trial.h"

#define JOB "{code: {type: uncoded}, channel: {ebn0_db: 1}, decoder: {stop: %s}}"

static const basin_reading trajectory[] = {
    {90, false, .entropy = 0.50, 2, 0.0, .sign_changes = 0},
    {70, false, .entropy = 0.30, 4, 0.1, .sign_changes = 0.2},
    {80, false, .entropy = 0.35, 5, 0.1, .sign_changes = 0.1},
    {40, false, .entropy = 0.20, 6, 0.5, .sign_changes = 0.05},
    {50, false, .entropy = 0.25, 6, 0.2, .sign_changes = 0.04},
    {3, false, .entropy = 0.05, 12, 1.0, .sign_changes = 0.01},
    {0, false, .entropy = 0.01, 25, 4.0, .sign_changes = 0.004},
    {0, true, .entropy = 0.00, 40, 9.0, .sign_changes = 0},
};

/* 0 if the rule never fires. */
static uint32_t stops_at(const char *text, double channel_value) {
    trial run = trial_open(JOB, text);
    const basin_system *system = &run.plan->systems[0];
    basin_rule rule =
        basin_rule_at(basin_value_get(system->settings, "decoder.stop"), system, channel_value);
    trial_close(&run);
    basin_history history = {0};
    for (size_t i = 0; i < BASIN_COUNT(trajectory); i++) {
        basin_history_add(&history, &trajectory[i]);
        if (basin_rule_fires(&rule, &history))
            return history.iterations;
    }
    return 0;
}

TEST(each_rule_fires_where_the_paper_says) {
    const struct {
        const char *rule;
        uint32_t iteration;
    } cases[] = {{"none", 0},
                 {"auto", 0},
                 {"genie", 7},
                 {"Oracle", 7},
                 {"sum", 5},
                 {"{zed: 0.06}", 6},
                 {"{zed: 0.05}", 6},
                 {"{sedd: 0}", 3},
                 {"{sedd: 2}", 5},
                 {"{sedd: 4}", 0},
                 {"{zed: 0.06, sedd: 2}", 5},
                 {"{zed: 0.3, sedd: 2}", 2},
                 {"{mean: 20}", 7},
                 {"{min: 5}", 8},
                 {"{comb: 5}", 5},
                 {"{comb: 0.5}", 4},
                 {"{scr: 0.005}", 7},
                 {"{genie, min: 1}", 6},
                 {"{sum: false}", 0}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++)
        require(stops_at(cases[c].rule, 1) == cases[c].iteration, "%s stops at %u", cases[c].rule,
                stops_at(cases[c].rule, 1));
}

TEST(thresholds_follow_the_channel_value) {
    const char *const orders[] = {"{zed: {0: 0.3, 0.8: 0.06, 2: 0.01}}",
                                  "{zed: {2: 0.01, 0: 0.3, 0.8: 0.06}}"};
    for (size_t c = 0; c < BASIN_COUNT(orders); c++) {
        assert_int_equal(stops_at(orders[c], -5), 2);
        assert_int_equal(stops_at(orders[c], 0.79), 2);
        assert_int_equal(stops_at(orders[c], 0.8), 6);
        assert_int_equal(stops_at(orders[c], 9), 7);
    }
}

TEST(bad_rules_are_refused) {
    const char *const cases[][2] = {{"zed", "needs a threshold"},
                                    {"geni", "genie"},
                                    {"{zed: 2}", "zed"},
                                    {"{sedd: 1.5}", "whole"},
                                    {"[genie]", "expected"},
                                    {"syndrome", "tests a syndrome"},
                                    {"{oracle, zed: 0.1}", "combined"},
                                    {"{zed: {1: 0.1, 1.0: 0.2}}", "twice"}};
    for (size_t c = 0; c < BASIN_COUNT(cases); c++)
        trial_expect_refusal(cases[c][1], JOB, cases[c][0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rule_fires_where_the_paper_says),
        cmocka_unit_test(thresholds_follow_the_channel_value),
        cmocka_unit_test(bad_rules_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
