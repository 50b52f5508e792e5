#include "cluster/cost.h"

#include <math.h>

#define SHORTEST_UNIT_SECONDS 0.1
#define UNITS_PER_SECOND 2000.0 /* over all threads */
#define OPERATIONS_PER_SECOND 1e9
#define SHORTEST_ITEM_SECONDS 1e-9
#define UNIT_BYTES (1024.0 * 1024) /* of records, which stay in memory until the unit is kept */
#define GROWTH 8.0                 /* the next unit against all that has been timed */
#define MOST_SHRINKAGE 16.0        /* at the end of a task, lest the master be flooded then */

double basin_cost_unit_seconds(size_t threads) {
    return fmax(SHORTEST_UNIT_SECONDS, (double)threads / UNITS_PER_SECOND);
}

static double guessed_cost(const basin_task *task, basin_isa isa) {
    double lanes = (double)basin_system_lanes(task->system, isa);
    return fmax(SHORTEST_ITEM_SECONDS, task->operations_per_item / lanes / OPERATIONS_PER_SECOND);
}

double basin_cost_of_item(const basin_account *account, basin_isa isa) {
    const basin_unit_sums *measured = &account->measured;
    if (!measured->items)
        return guessed_cost(account->task, isa);
    return fmax(SHORTEST_ITEM_SECONDS, measured->seconds / (double)measured->items);
}

/* Units start small and grow, since neither the guess nor a few lucky frames can be trusted. */
static double full_unit(const basin_account *account, basin_isa isa, double unit_seconds) {
    const basin_unit_sums *measured = &account->measured;
    double first = unit_seconds / GROWTH / guessed_cost(account->task, isa);
    double items = fmax(first, GROWTH * (double)measured->items);
    if (measured->bytes)
        items = fmin(items, UNIT_BYTES * (double)measured->items / (double)measured->bytes);
    return fmin(items, unit_seconds / basin_cost_of_item(account, isa));
}

double basin_cost_unit_items(const basin_account *account, basin_isa isa, double unit_seconds,
                             double sharers) {
    double full = full_unit(account, isa, unit_seconds);
    /* Half of a fair share, so that the threads end together. */
    double share = basin_account_unissued(account) / (2 * sharers);
    double items = fmin(full, fmax(share, full / MOST_SHRINKAGE));
    /* The unit in which an error limit falls is done twice, so it had better be a small one. */
    double needed = basin_account_needed(account);
    uint64_t unfinished = account->end - account->kept - account->waiting.items;
    return needed < (double)unfinished ? fmin(items, needed / 4) : items;
}

static double items_finished(const basin_account *account) {
    return (double)(account->kept - account->first + account->waiting.items);
}

/* What the tasks that have been timed say about the others. */
typedef struct timed_tasks {
    double tasks, seconds, guessed_seconds;
} timed_tasks;

static timed_tasks sum_timed_tasks(const basin_account *accounts, size_t count, basin_isa isa) {
    timed_tasks sum = {0};
    for (const basin_account *account = accounts; account < accounts + count; account++) {
        if (!account->measured.items)
            continue;
        double items = items_finished(account) + basin_account_needed(account);
        sum.tasks++;
        sum.seconds += items * basin_cost_of_item(account, isa);
        sum.guessed_seconds += items * guessed_cost(account->task, isa);
    }
    return sum;
}

static void estimate(const basin_account *accounts, size_t count, basin_isa isa, size_t threads,
                     basin_progress *progress) {
    timed_tasks timed = sum_timed_tasks(accounts, count, isa);
    double correction = timed.tasks ? timed.seconds / timed.guessed_seconds : 1;
    double done = 0, left = 0;
    bool foreseeable = true;
    for (const basin_account *account = accounts; account < accounts + count; account++) {
        double cost = basin_cost_of_item(account, isa) * (account->measured.items ? 1 : correction);
        foreseeable &= !isnan(account->task->operations_per_item) || account->kept == account->end;
        done += cost * items_finished(account);
        /* Nothing is known of an untouched task's error rate: take it for an average task. */
        if (account->error_limit && items_finished(account) == 0 && timed.tasks)
            left +=
                fmin(cost * (double)(account->end - account->kept), timed.seconds / timed.tasks);
        else
            left += cost * basin_account_needed(account);
    }
    progress->fraction_done = left > 0 ? done / (done + left) : 1;
    progress->seconds_left =
        foreseeable && (timed.tasks || left == 0) ? left / (double)threads : NAN;
}

void basin_cost_survey(const basin_account *accounts, size_t count, basin_isa isa, size_t threads,
                       basin_progress *progress) {
    progress->points = count;
    progress->points_done = progress->items = progress->items_resumed = 0;
    progress->information_bits = 0;
    for (const basin_account *account = accounts; account < accounts + count; account++) {
        const basin_code *code = account->task->system->code;
        progress->points_done += account->kept == account->end;
        progress->items += account->added;
        progress->items_resumed += account->kept - account->first - account->added;
        progress->information_bits +=
            code ? (double)account->added * (double)basin_information_bits(code) : 0;
    }
    estimate(accounts, count, isa, threads, progress);
}
