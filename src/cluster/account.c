#include "cluster/account.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"

#define PARTS_OF_CROSSING_UNIT 8

static bool reaches_limit(const basin_account *account, uint64_t errors) {
    return account->error_limit && errors >= account->error_limit;
}

void basin_account_open(basin_account *account, basin_remaining remaining) {
    account->first = remaining.first;
    account->kept = account->issued = account->end = remaining.next;
    account->wanted = remaining.wanted;
    account->errors = remaining.errors;
    account->error_limit = remaining.error_limit;
    account->largest_unit = 0;
    if (remaining.next < remaining.end && !reaches_limit(account, account->errors))
        account->end = remaining.end;
}

static uint64_t errors_of(const basin_pending *pending) {
    return pending->result && pending->unit.task->total_count ? pending->result->totals[0] : 0;
}

static uint64_t record_bytes(const basin_result *result) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < BASIN_MAX_TABLES; i++) {
        const basin_rows *rows = &result->records[i];
        bytes += rows->count ? rows->count * rows->layout->column_count * sizeof(basin_cell) : 0;
        bytes += result->packed[i].length;
    }
    return bytes;
}

static uint64_t held_bytes(const basin_pending *pending) {
    return sizeof *pending + sizeof *pending->result + record_bytes(pending->result) +
           pending->unit.task->total_count * sizeof *pending->result->totals;
}

static void add_to(basin_unit_sums *sums, const basin_pending *pending, uint64_t bytes) {
    sums->items += pending->unit.count;
    sums->errors += errors_of(pending);
    sums->bytes += bytes;
    sums->seconds += pending->seconds;
}

/* Frees a pending unit and returns the one after it. */
static basin_pending *release(basin_account *account, basin_pending *pending) {
    basin_pending *next = pending->next;
    if (pending->result) {
        account->waiting.items -= pending->unit.count;
        account->waiting.errors -= errors_of(pending);
        account->waiting.bytes -= held_bytes(pending);
        account->waiting.seconds -= pending->seconds;
        basin_result_free(pending->result);
    }
    free(pending);
    return next;
}

void basin_account_close(basin_account *account) {
    while (account->head)
        account->head = release(account, account->head);
}

uint64_t basin_account_available(const basin_account *account) {
    const basin_task *task = account->task;
    uint64_t end = account->end;
    for (size_t i = 0; i < task->stage_start_count; i++)
        if (task->stage_starts[i] > account->kept)
            end = MIN(end, task->stage_starts[i]);
    return end - account->issued;
}

static uint64_t unit_size(const basin_account *account, double items) {
    uint64_t block = account->task->block, left = basin_account_available(account);
    if (account->issued % block || basin_account_has_stages(account))
        return MIN(block - account->issued % block, left);
    if (account->largest_unit)
        items = fmin(items, (double)account->largest_unit);
    if (items >= (double)left)
        return left;
    uint64_t blocks = items > (double)block ? (uint64_t)items / block : 1;
    return MIN(blocks * block, left);
}

basin_pending *basin_account_issue(basin_account *account, double items) {
    basin_pending *pending = basin_allocate(1, sizeof *pending);
    if (!pending)
        return NULL;
    pending->unit = (basin_unit){
        .task = account->task,
        .first = account->issued,
        .count = unit_size(account, items),
        .errors_before = account->errors + account->waiting.errors,
    };
    account->issued += pending->unit.count;
    *(account->head ? &account->tail->next : &account->head) = pending;
    account->tail = pending;
    return pending;
}

/* Cancels or frees `*first` and all after it. */
static void drop_from(basin_account *account, basin_pending **first,
                      const basin_account_sink *sink) {
    while (*first) {
        if (!(*first)->result)
            sink->cancel(sink->cancel_context, *first);
        *first = release(account, *first);
    }
}

/* Once the finished units hold the limit, nothing after the one that completes it can count. */
static void end_at_limit(basin_account *account, const basin_account_sink *sink) {
    basin_pending *last = account->head;
    for (uint64_t errors = account->errors + errors_of(last);
         last->next && !reaches_limit(account, errors); errors += errors_of(last))
        last = last->next;
    drop_from(account, &last->next, sink);
    account->tail = last;
    account->end = account->issued = last->unit.first + last->unit.count;
}

/* A result does not say in which of its blocks the limit fell; smaller units will. */
static void do_head_again(basin_account *account) {
    account->largest_unit = 1 + account->head->unit.count / PARTS_OF_CROSSING_UNIT;
    account->issued = account->kept;
    account->head = release(account, account->head);
}

/* The study is asked after every block, in order, so its end does not depend on who ran what. */
static void end_if_study_has_enough(basin_account *account, const basin_account_sink *sink) {
    basin_remaining left = sink->remaining(sink->store_context, account->task);
    account->wanted = left.wanted;
    if (left.next < left.end)
        return;
    drop_from(account, &account->head, sink);
    account->end = account->issued = account->kept;
}

basin_status basin_account_finish(basin_account *account, basin_pending *pending,
                                  basin_result *result, double seconds,
                                  const basin_account_sink *sink, basin_error *error) {
    pending->result = result;
    pending->seconds = seconds;
    add_to(&account->waiting, pending, held_bytes(pending));
    add_to(&account->measured, pending, record_bytes(result));
    if (errors_of(pending) && reaches_limit(account, account->errors + account->waiting.errors))
        end_at_limit(account, sink);

    while (account->head && account->head->result) {
        basin_pending *head = account->head;
        uint64_t errors = account->errors + errors_of(head);
        if (reaches_limit(account, errors) && head->unit.count > account->task->block) {
            do_head_again(account);
            break;
        }
        BASIN_TRY(sink->keep(sink->store_context, head->result, error));
        account->errors = errors;
        account->kept += head->unit.count;
        account->added += head->unit.count;
        account->head = release(account, head);
        if (basin_account_has_stages(account))
            end_if_study_has_enough(account, sink);
    }
    return BASIN_OK;
}

double basin_account_needed(const basin_account *account) {
    uint64_t finished_to = account->kept + account->waiting.items;
    uint64_t errors = account->errors + account->waiting.errors;
    double unfinished = (double)(account->end - finished_to);
    if (basin_account_has_stages(account))
        return fmin(unfinished, fmax(1, (double)account->wanted - (double)finished_to));
    if (!account->error_limit || account->largest_unit || errors >= account->error_limit)
        return unfinished;
    /* Supposing that the very next item fails keeps this finite before the first error. */
    double items_per_error = (double)(finished_to - account->first + 1) / (double)(errors + 1);
    return fmin(unfinished, items_per_error * (double)(account->error_limit - errors));
}

double basin_account_unissued(const basin_account *account) {
    uint64_t out = account->issued - account->kept - account->waiting.items;
    if (basin_account_has_stages(account))
        return fmin((double)basin_account_available(account),
                    (double)account->wanted - (double)account->issued);
    return basin_account_needed(account) - (double)out;
}
