#include "cluster/wire.h"
#include "support/trial.h"

#define JOB                                                                                        \
    "name: \"a \\\"b\\\" $c\"\n"                                                                   \
    "code: {type: uncoded, k: 16}\n"                                                               \
    "channel: {ebn0_db: [0, 0.1]}\n"                                                               \
    "frames: {count: 50, capture: all}\n"

static basin_buffer packed_result(trial *run) {
    basin_error error;
    basin_unit unit = {&run->plan->tasks[1], 7, 40, 3};
    assert_ok(basin_unit_run(&unit, widest_isa(), &run->result, &error));
    basin_buffer bytes = {0};
    basin_wire_pack(
        &(basin_message){BASIN_MESSAGE_RESULT, 5, 9, .seconds = 0.25, .result = run->result},
        &bytes);
    assert_ok(basin_buffer_check(&bytes, &error));
    return bytes;
}

TEST(a_result_arrives_unchanged) {
    trial run = trial_open(JOB);
    basin_buffer bytes = packed_result(&run);
    basin_message message;
    basin_error error;
    assert_ok(basin_wire_unpack(&bytes, run.plan, &message, &error));
    const basin_result *sent = run.result, *got = message.result;
    assert_true(message.thread == 5 && message.serial == 9 && message.seconds == 0.25);
    assert_memory_equal(&got->unit, &sent->unit, sizeof got->unit);
    assert_true(sent->totals[0] > 0);
    assert_memory_equal(got->totals, sent->totals, got->unit.task->total_count * sizeof(uint64_t));
    assert_int_equal(got->lane_steps, sent->lane_steps);
    size_t all_rows = 0;
    for (size_t i = 0; i < run.plan->study->table_count; i++) {
        const basin_rows *rows = &sent->records[i];
        assert_int_equal(got->records[i].count, rows->count);
        assert_memory_equal(got->records[i].cells, rows->cells,
                            rows->count * rows->layout->column_count * sizeof(basin_cell));
        all_rows += rows->count;
    }
    assert_true(all_rows >= 40);
    basin_message_release(&message);
    basin_buffer_free(&bytes);
    trial_close(&run);
}

TEST(a_message_cut_short_is_an_error) {
    trial run = trial_open(JOB);
    basin_buffer bytes = packed_result(&run);
    while (bytes.length) {
        bytes.length -= sizeof(uint64_t);
        basin_message message;
        assert_int_equal(basin_wire_unpack(&bytes, run.plan, &message, NULL), BASIN_FAILED);
        basin_message_release(&message);
    }
    basin_buffer_free(&bytes);
    trial_close(&run);
}

TEST(a_halt_keeps_its_reason) {
    trial run = trial_open(JOB);
    basin_error error, reason = {BASIN_STOPPED, "8 bytes."};
    basin_buffer bytes = {0};
    basin_wire_pack(&(basin_message){BASIN_MESSAGE_HALT, .reason = &reason}, &bytes);
    basin_message message;
    assert_ok(basin_wire_unpack(&bytes, run.plan, &message, &error));
    assert_int_equal(message.reason->status, BASIN_STOPPED);
    assert_string_equal(message.reason->message, "8 bytes.");
    basin_message_release(&message);
    basin_buffer_free(&bytes);
    trial_close(&run);
}

TEST(a_job_arrives_unchanged_but_not_from_another_build) {
    trial run = trial_open(JOB);
    basin_buffer bytes = {0};
    basin_wire_pack_job(run.job, &bytes);
    basin_job *job;
    basin_error error;
    assert_ok(basin_wire_unpack_job(&bytes, &job, &error));
    assert_true(basin_value_equal(job->systems, run.job->systems));
    assert_string_equal(job->name, "a \"b\" $c");
    basin_job_free(job);
    bytes.data[sizeof(uint64_t)] = 'X'; /* the version's first letter */
    assert_refused(basin_wire_unpack_job(&bytes, &job, &error), "rank 0 runs X");
    basin_buffer_free(&bytes);
    trial_close(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_arrives_unchanged),
        cmocka_unit_test(a_message_cut_short_is_an_error),
        cmocka_unit_test(a_halt_keeps_its_reason),
        cmocka_unit_test(a_job_arrives_unchanged_but_not_from_another_build),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
