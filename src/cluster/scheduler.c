/*
 * A thread stays with one system while that has work, since a change empties its lanes; idle
 * threads spread over the systems. The tasks of a system take turns, so that a run stopped early
 * has something for every point, and only a few units of any one task are out at a time.
 */
#include "cluster/scheduler.h"

#include <math.h>
#include <sys/queue.h>

#include "base/memory.h"
#include "cluster/cost.h"

#define CANDIDATES 8       /* tasks or systems looked at for one unit */
#define UNITS_PER_GRANT 16 /* of those too short to be worth a message each */

/* A task or system is `ready`, and in its queue, while it has items to hand out. */
typedef struct task_entry {
    TAILQ_ENTRY(task_entry) link;
    bool ready;
} task_entry;

typedef struct system_entry {
    TAILQ_ENTRY(system_entry) link;
    TAILQ_HEAD(, task_entry) tasks;
} system_entry;

typedef struct worker {
    TAILQ_ENTRY(worker) link; /* among the asking, unless it wants nothing */
    basin_want want;
    bool told_none;
    uint64_t serial;
    system_entry *system; /* of its latest unit */
    basin_pending *out;
} worker;

struct basin_scheduler {
    basin_scheduler_options options;
    basin_account *accounts; /* these two as the plan's tasks */
    task_entry *tasks;
    system_entry *systems;
    worker *workers;
    TAILQ_HEAD(, system_entry) ready_systems;
    TAILQ_HEAD(, worker) asking;
    size_t ready_tasks, unfinished_tasks;
    uint64_t waiting_bytes;
    uint64_t units, useful_steps, lane_steps;
};

typedef enum priority {
    BARRED, /* it would add to a full window, or is far beyond what its study expects to need */
    LAST_RESORT, /* probably beyond the task's end, or sure to wait long unsealed */
    PREFERRED
} priority;

typedef struct choice {
    basin_account *account;
    priority priority;
} choice;

static system_entry *system_of(const basin_scheduler *scheduler, const basin_task *task) {
    return &scheduler->systems[task->system - scheduler->options.plan->systems];
}

static void update_readiness(basin_scheduler *scheduler, const basin_account *account) {
    task_entry *task = &scheduler->tasks[account->task->index];
    system_entry *system = system_of(scheduler, account->task);
    if (task->ready == (basin_account_available(account) > 0))
        return;
    task->ready = !task->ready;
    if (task->ready) {
        if (TAILQ_EMPTY(&system->tasks))
            TAILQ_INSERT_TAIL(&scheduler->ready_systems, system, link);
        TAILQ_INSERT_TAIL(&system->tasks, task, link);
        scheduler->ready_tasks++;
    } else {
        TAILQ_REMOVE(&system->tasks, task, link);
        if (TAILQ_EMPTY(&system->tasks))
            TAILQ_REMOVE(&scheduler->ready_systems, system, link);
        scheduler->ready_tasks--;
    }
}

/* False when the task is done. A merge that lacked some shards leaves it several stretches. */
static bool open_stretch(const basin_scheduler *scheduler, basin_account *account) {
    const basin_scheduler_options *options = &scheduler->options;
    basin_account_open(account, options->remaining(options->context, account->task));
    return account->kept < account->end;
}

basin_status basin_scheduler_create(const basin_scheduler_options *options,
                                    basin_scheduler **scheduler, basin_error *error) {
    const basin_plan *plan = options->plan;
    basin_scheduler *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_scheduler){
        .options = *options,
        .accounts = basin_allocate(plan->task_count, sizeof *made->accounts),
        .tasks = basin_allocate(plan->task_count, sizeof *made->tasks),
        .systems = basin_allocate(plan->system_count, sizeof *made->systems),
        .workers = basin_allocate(options->threads, sizeof *made->workers),
    };
    if (!made->accounts || !made->tasks || !made->systems || !made->workers) {
        basin_scheduler_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    TAILQ_INIT(&made->ready_systems);
    TAILQ_INIT(&made->asking);
    for (size_t i = 0; i < plan->system_count; i++)
        TAILQ_INIT(&made->systems[i].tasks);
    for (size_t i = 0; i < plan->task_count; i++) {
        made->accounts[i].task = &plan->tasks[i];
        made->unfinished_tasks += open_stretch(made, &made->accounts[i]);
        update_readiness(made, &made->accounts[i]);
    }
    *scheduler = made;
    return BASIN_OK;
}

void basin_scheduler_destroy(basin_scheduler *scheduler) {
    if (!scheduler)
        return;
    for (size_t i = 0; scheduler->accounts && i < scheduler->options.plan->task_count; i++)
        basin_account_close(&scheduler->accounts[i]);
    free(scheduler->accounts);
    free(scheduler->tasks);
    free(scheduler->systems);
    free(scheduler->workers);
    free(scheduler);
}

static priority priority_of(const basin_scheduler *scheduler, const basin_account *account,
                            basin_want want) {
    const basin_scheduler_options *options = &scheduler->options;
    if (account->waiting.items && scheduler->waiting_bytes >= options->window_bytes)
        return BARRED;
    /* Beyond a study's estimate go only threads that would idle, and by one block each. */
    double beyond = -basin_account_unissued(account) / (double)account->task->block;
    if (basin_account_has_stages(account) &&
        beyond >= (want == BASIN_WANTS_ANY ? (double)options->threads : 0))
        return BARRED;
    bool lagging = account->waiting.seconds > options->lag_seconds * (double)options->threads;
    return lagging || basin_account_unissued(account) <= 0 ? LAST_RESORT : PREFERRED;
}

/* Each task looked at goes to the back of the queue. */
static choice choose_task(basin_scheduler *scheduler, system_entry *system, basin_want want) {
    choice best = {NULL, BARRED};
    if (!system || TAILQ_EMPTY(&system->tasks))
        return best;
    for (int i = 0; i < CANDIDATES && best.priority != PREFERRED; i++) {
        task_entry *task = TAILQ_FIRST(&system->tasks);
        TAILQ_REMOVE(&system->tasks, task, link);
        TAILQ_INSERT_TAIL(&system->tasks, task, link);
        basin_account *account = &scheduler->accounts[task - scheduler->tasks];
        priority found = priority_of(scheduler, account, want);
        if (found > best.priority)
            best = (choice){account, found};
    }
    return best;
}

static choice choose(basin_scheduler *scheduler, const worker *asker, basin_want want) {
    choice best = choose_task(scheduler, asker->system, want);
    if (want != BASIN_WANTS_ANY || TAILQ_EMPTY(&scheduler->ready_systems))
        return best;
    for (int i = 0; i < CANDIDATES && best.priority != PREFERRED; i++) {
        system_entry *system = TAILQ_FIRST(&scheduler->ready_systems);
        TAILQ_REMOVE(&scheduler->ready_systems, system, link);
        TAILQ_INSERT_TAIL(&scheduler->ready_systems, system, link);
        choice other = choose_task(scheduler, system, want);
        if (other.priority > best.priority)
            best = other;
    }
    return best;
}

static double sharers_of_a_task(const basin_scheduler *scheduler) {
    return (double)scheduler->options.threads / (double)scheduler->ready_tasks;
}

/* A unit held in reserve must not be one that another thread could be running. */
static bool can_spare(const basin_scheduler *scheduler, choice chosen, double items) {
    const basin_scheduler_options *options = &scheduler->options;
    const basin_account *account = chosen.account;
    double block = (double)account->task->block;
    double lanes = (double)basin_system_lanes(account->task->system, options->isa);
    double at_once = fmax(fmin(items, basin_account_unissued(account)), fmax(block, lanes));
    return chosen.priority == PREFERRED &&
           block * basin_cost_of_item(account, options->isa) <= 4 * options->unit_seconds &&
           basin_account_unissued(account) >= at_once * sharers_of_a_task(scheduler);
}

static void tell(const basin_scheduler *scheduler, const worker *to, basin_message message) {
    message.thread = (uint32_t)(to - scheduler->workers);
    scheduler->options.send(scheduler->options.context, &message);
}

static basin_pending *grant(basin_scheduler *scheduler, worker *to, basin_account *account,
                            double items) {
    basin_pending *pending = basin_account_issue(account, items);
    if (!pending)
        return NULL;
    pending->thread = (uint32_t)(to - scheduler->workers);
    if (basin_account_has_stages(account))
        pending->unit.earlier = scheduler->options.earlier(scheduler->options.context,
                                                           account->task, pending->unit.first);
    pending->serial = ++to->serial;
    pending->next_of_thread = to->out;
    to->out = pending;
    to->system = system_of(scheduler, account->task);
    update_readiness(scheduler, account);
    tell(scheduler, to,
         (basin_message){BASIN_MESSAGE_GRANT, .serial = pending->serial, .unit = pending->unit});
    return pending;
}

static basin_status serve(basin_scheduler *scheduler, worker *asker, basin_error *error) {
    const basin_scheduler_options *options = &scheduler->options;
    int granted = 0;
    for (double seconds = 0; granted < UNITS_PER_GRANT && seconds < options->unit_seconds / 16;) {
        basin_want want = granted ? BASIN_WANTS_AHEAD : asker->want;
        choice chosen = choose(scheduler, asker, want);
        if (!chosen.account)
            break;
        double items = basin_cost_unit_items(chosen.account, options->isa, options->unit_seconds,
                                             sharers_of_a_task(scheduler));
        if (want == BASIN_WANTS_AHEAD && !can_spare(scheduler, chosen, items))
            break;
        const basin_pending *pending = grant(scheduler, asker, chosen.account, items);
        if (!pending)
            return BASIN_NO_MEMORY(error);
        seconds += (double)pending->unit.count * basin_cost_of_item(chosen.account, options->isa);
        granted++;
    }
    if (granted) {
        TAILQ_REMOVE(&scheduler->asking, asker, link);
        asker->want = BASIN_WANTS_NOTHING;
        asker->told_none = false;
    } else if (asker->want == BASIN_WANTS_NOW && !asker->told_none) {
        asker->told_none = true;
        tell(scheduler, asker, (basin_message){BASIN_MESSAGE_NONE});
    }
    return BASIN_OK;
}

basin_status basin_scheduler_dispatch(basin_scheduler *scheduler, basin_error *error) {
    for (basin_want want = BASIN_WANTS_ANY; want > BASIN_WANTS_NOTHING; want--) {
        for (worker *asker = TAILQ_FIRST(&scheduler->asking), *next; asker; asker = next) {
            next = TAILQ_NEXT(asker, link);
            if (asker->want == want)
                BASIN_TRY(serve(scheduler, asker, error));
        }
    }
    return BASIN_OK;
}

/* NULL for a unit that was cancelled while its result was on the way. */
static basin_pending *take_back(worker *from, uint64_t serial) {
    for (basin_pending **link = &from->out; *link; link = &(*link)->next_of_thread) {
        basin_pending *pending = *link;
        if (pending->serial == serial) {
            *link = pending->next_of_thread;
            return pending;
        }
    }
    return NULL;
}

static void cancel(void *context, const basin_pending *pending) {
    basin_scheduler *scheduler = context;
    worker *holder = &scheduler->workers[pending->thread];
    take_back(holder, pending->serial);
    tell(scheduler, holder, (basin_message){BASIN_MESSAGE_CANCEL, .serial = pending->serial});
}

static basin_status receive_result(basin_scheduler *scheduler, worker *from, basin_message *message,
                                   basin_error *error) {
    basin_result *result = message->result;
    scheduler->units++;
    scheduler->useful_steps += result->useful_steps;
    scheduler->lane_steps += result->lane_steps;
    basin_pending *pending = take_back(from, message->serial);
    if (!pending)
        return BASIN_OK;
    message->result = NULL;
    basin_account *account = &scheduler->accounts[pending->unit.task->index];
    basin_account_sink sink = {scheduler->options.keep, scheduler->options.remaining,
                               scheduler->options.context, cancel, scheduler};
    scheduler->waiting_bytes -= account->waiting.bytes;
    BASIN_TRY(basin_account_finish(account, pending, result, message->seconds, &sink, error));
    scheduler->waiting_bytes += account->waiting.bytes;
    if (account->kept == account->end && !open_stretch(scheduler, account))
        scheduler->unfinished_tasks--;
    update_readiness(scheduler, account);
    return BASIN_OK;
}

basin_status basin_scheduler_receive(basin_scheduler *scheduler, basin_message *message,
                                     basin_error *error) {
    worker *from = &scheduler->workers[message->thread];
    if (message->kind == BASIN_MESSAGE_RESULT)
        return receive_result(scheduler, from, message, error);
    if (message->serial == from->serial) { /* else a grant has crossed it */
        if (from->want == BASIN_WANTS_NOTHING)
            TAILQ_INSERT_TAIL(&scheduler->asking, from, link);
        from->want = message->want;
    }
    return BASIN_OK;
}

bool basin_scheduler_finished(const basin_scheduler *scheduler) {
    return scheduler->unfinished_tasks == 0;
}

void basin_scheduler_survey(const basin_scheduler *scheduler, basin_progress *progress) {
    const basin_scheduler_options *options = &scheduler->options;
    basin_cost_survey(scheduler->accounts, options->plan->task_count, options->isa,
                      options->threads, progress);
    progress->units = scheduler->units;
    progress->useful_fraction =
        scheduler->lane_steps ? (double)scheduler->useful_steps / (double)scheduler->lane_steps
                              : NAN;
}
