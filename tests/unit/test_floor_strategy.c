/* What the floor study concludes from made-up items: its interval, and its next stage. */
#include "studies/floor/estimate.h"
#include "studies/floor/stages.h"
#include "studies/floor/strategy.h"
#include "support/trial.h"

#define NEXT_STAGE (BASIN_STAGE_SAMPLING + 2)

typedef struct history {
    double fer, remainder; /* annealing's share, which its runs miss by a half up or down */
    double found;          /* the share of the mixture's FER that annealing sees too */
    int64_t effort;
} history;

/* An item takes 3e5 iterations, and a plain frame one. */
static basin_rows items_of(history past) {
    basin_rows items = {basin_floor_tables[BASIN_FLOOR_ITEMS]};
    basin_error error;
    for (int64_t i = 0; i < (int64_t)basin_floor_stage_start(NEXT_STAGE); i++) {
        basin_cell item[BASIN_ITEM_COLUMNS] = {[BASIN_ITEM_NUMBER].integer = i};
        double mixture = past.fer * (1 - past.remainder);
        double remainder = past.fer * past.remainder * (i % 2 ? 0.5 : 1.5);
        if (i < (int64_t)basin_floor_stage_start(BASIN_STAGE_SAMPLING)) {
            item[BASIN_ITEM_DECODES].integer = item[BASIN_ITEM_ITERATIONS].integer = 100;
            item[BASIN_ITEM_FRAMES].integer = item[BASIN_ITEM_FRAME_ITERATIONS].integer = 100;
        } else {
            item[BASIN_ITEM_METHOD].integer = BASIN_METHOD_SAMPLING;
            item[BASIN_ITEM_DECODES].integer = 60000;
            item[BASIN_ITEM_ITERATIONS].integer = 300000;
            item[BASIN_ITEM_EFFORT].integer = past.effort;
            item[BASIN_ITEM_MIXTURE_FER].real = item[BASIN_ITEM_MIXTURE_BER].real = mixture;
            item[BASIN_ITEM_REMAINDER_FER].real = item[BASIN_ITEM_REMAINDER_BER].real = remainder;
            item[BASIN_ITEM_ANNEALED_FER].real = remainder + past.found * mixture;
        }
        assert_ok(basin_rows_append(&items, item, 1, &error));
    }
    return items;
}

static double excess_after(history past) {
    basin_rows items = items_of(past);
    double excess = basin_floor_estimate_from(&items, 1).excess;
    basin_rows_free(&items);
    return excess;
}

static basin_floor_strategy strategy_after(history past) {
    trial job = trial_open("study: floor\ncode: {type: uncoded, k: 1}\nchannel: {sigma: 0.2}");
    basin_rows items = items_of(past);
    basin_floor_strategy strategy = basin_floor_strategy_for(job.plan->tasks, NEXT_STAGE, &items);
    basin_rows_free(&items);
    trial_close(&job);
    return strategy;
}

TEST(a_small_remainder_from_short_runs_is_not_trusted_until_they_find_the_listed_events) {
    history blind = {1e-12, .remainder = 0.05};
    assert_true(excess_after(blind) > 0.2);
    assert_true(strategy_after(blind).effort > 0);
    assert_true(excess_after((history){1e-12, 0.05, .found = 1}) < 0.05);
    assert_true(excess_after((history){1e-12, 0.05, .effort = BASIN_FULL_EFFORT}) < 0.05);
}

/* Sampling needs about 3e7 iterations in both cases, and plain frames 2e7 or 2e8. */
TEST(sampling_gives_way_to_plain_frames_where_they_are_cheaper) {
    assert_int_equal(strategy_after((history){2e-5, 0.9, 1, 4}).method, BASIN_METHOD_PLAIN);
    assert_int_equal(strategy_after((history){2e-6, 0.9, 1, 4}).method, BASIN_METHOD_SAMPLING);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_small_remainder_from_short_runs_is_not_trusted_until_they_find_the_listed_events),
        cmocka_unit_test(sampling_gives_way_to_plain_frames_where_they_are_cheaper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
