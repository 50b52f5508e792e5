/* Rank 0: ties the scheduler to the threads, the other ranks, the store and the clock. */
#include <math.h>

#include "base/memory.h"
#include "cluster/clock.h"
#include "cluster/cost.h"
#include "cluster/encoders.h"
#include "cluster/launcher.h"
#include "cluster/rank.h"
#include "cluster/scheduler.h"

#define LONGEST_SLEEP 0.01
#define FIRST_SEAL_SECONDS 0.5
#define REPORT_SECONDS 0.25
#define MESSAGES_PER_ROUND 64
#define WINDOW_BYTES ((uint64_t)256 << 20)
#define WINDOW_BYTES_PER_THREAD ((uint64_t)256 << 10)

typedef struct master {
    const basin_rank *rank;
    basin_store *store;
    basin_scheduler *scheduler;
    uint32_t threads;
    uint32_t *first_thread; /* of each rank */
    int *rank_of_thread;
    bool unsealed, store_failed;
    double begun, seal_at, report_at, slurm_deadline;
    double heard_at; /* from another rank; this one's threads wake the master themselves */
    double processor_seconds_before;
} master;

static basin_remaining remaining(void *context, const basin_task *task) {
    const master *self = context;
    return basin_store_remaining(self->store, task);
}

static const basin_result *earlier(void *context, const basin_task *task, uint64_t item) {
    const master *self = context;
    return basin_store_earlier(self->store, task, item);
}

static basin_status note_store_status(master *self, basin_status status) {
    self->store_failed |= status != BASIN_OK;
    return status;
}

static basin_status keep(void *context, const basin_result *result, basin_error *error) {
    master *self = context;
    self->unsealed = true;
    return note_store_status(self, basin_store_add(self->store, result, error));
}

static void send_to_thread(void *context, const basin_message *message) {
    const master *self = context;
    int to = self->rank_of_thread[message->thread];
    basin_message local = *message;
    local.thread -= self->first_thread[to];
    if (to == 0)
        basin_pool_send(self->rank->pool, &local);
    else
        basin_rank_send(self->rank, to, &local);
}

static basin_status number_threads(master *self, const unsigned *threads, basin_error *error) {
    int ranks = basin_link_size(self->rank->link);
    self->first_thread = basin_allocate((size_t)ranks, sizeof *self->first_thread);
    if (!self->first_thread)
        return BASIN_NO_MEMORY(error);
    for (int r = 0; r < ranks; r++) {
        self->first_thread[r] = self->threads;
        self->threads += threads[r];
    }
    self->rank_of_thread = basin_allocate(self->threads, sizeof *self->rank_of_thread);
    if (!self->rank_of_thread)
        return BASIN_NO_MEMORY(error);
    for (int r = 0; r < ranks; r++)
        for (unsigned i = 0; i < threads[r]; i++)
            self->rank_of_thread[self->first_thread[r] + i] = r;
    return BASIN_OK;
}

static basin_status create_scheduler(master *self, basin_error *error) {
    /* The variable lets benchmarks and tests load a master as thousands of threads would. */
    double seconds = basin_seconds_in("BASIN_UNIT_SECONDS", basin_cost_unit_seconds(self->threads));
    basin_scheduler_options options = {
        .plan = self->rank->plan,
        .isa = self->rank->isa,
        .threads = self->threads,
        .unit_seconds = seconds,
        .lag_seconds = fmax(2 * seconds, self->rank->options.checkpoint_seconds / 16),
        .window_bytes = WINDOW_BYTES + WINDOW_BYTES_PER_THREAD * self->threads,
        .remaining = remaining,
        .earlier = earlier,
        .keep = keep,
        .send = send_to_thread,
        .context = self,
    };
    return basin_scheduler_create(&options, &self->scheduler, error);
}

static basin_status handle(master *self, int from, basin_message *message, basin_error *error) {
    basin_status status;
    if (message->kind == BASIN_MESSAGE_HALT) {
        status = message->reason->status;
        basin_error_set(error, status, "%s (rank %d)", message->reason->message, from);
    } else {
        message->thread += self->first_thread[from];
        status = basin_scheduler_receive(self->scheduler, message, error);
    }
    basin_message_release(message);
    return status;
}

/* Handles a bounded number, so that a flood cannot put off answers, seals or a stop. */
static basin_status handle_messages(master *self, int *count, basin_error *error) {
    basin_message message;
    int local = 0, remote = 0;
    for (; local < MESSAGES_PER_ROUND && basin_pool_receive(self->rank->pool, &message); local++)
        BASIN_TRY(handle(self, 0, &message, error));
    for (int from; remote < MESSAGES_PER_ROUND && basin_rank_receive(self->rank, &from, &message);
         remote++)
        BASIN_TRY(handle(self, from, &message, error));
    if (remote)
        self->heard_at = basin_now();
    *count = local + remote;
    return basin_link_check(self->rank->link, error);
}

static basin_status check_time(const master *self, basin_error *error) {
    double now = basin_now(), limit = self->rank->options.time_limit_seconds;
    bool at_limit = limit > 0 && now >= self->rank->started + limit;
    if (!at_limit && now < self->slurm_deadline)
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "stopped %s",
                    at_limit ? "at the time limit" : "before the end of the Slurm job");
    return BASIN_STOPPED;
}

/* The interval grows with the run, so that a kill at any time takes a third of the work at most. */
static void plan_seal(master *self) {
    double now = basin_now(), interval = fmax(FIRST_SEAL_SECONDS, (now - self->begun) / 2);
    self->seal_at = now + fmin(interval, self->rank->options.checkpoint_seconds);
}

static basin_status seal_if_due(master *self, basin_error *error) {
    if (!self->unsealed || basin_now() < self->seal_at)
        return BASIN_OK;
    self->unsealed = false;
    plan_seal(self);
    return note_store_status(self, basin_store_seal(self->store, error));
}

static void report(master *self, bool last) {
    const basin_rank *rank = self->rank;
    self->report_at = basin_now() + REPORT_SECONDS;
    if (!rank->options.report)
        return;
    basin_progress progress = {
        .output = rank->options.output,
        .study = rank->plan->study->name,
        .isa = basin_isa_name(rank->isa),
        .ranks = (unsigned)basin_link_size(rank->link),
        .threads = self->threads,
        .last = last,
        .seconds = basin_now() - rank->started,
        .master_seconds =
            basin_clock_read(CLOCK_THREAD_CPUTIME_ID) - self->processor_seconds_before,
    };
    basin_scheduler_survey(self->scheduler, &progress);
    rank->options.report(&progress, rank->options.context);
}

static basin_status schedule(master *self, basin_error *error) {
    self->heard_at = basin_now();
    for (report(self, false);;) {
        int messages = 0;
        BASIN_TRY(handle_messages(self, &messages, error));
        if (basin_scheduler_finished(self->scheduler))
            return BASIN_OK;
        BASIN_TRY(basin_rank_check(self->rank, error));
        BASIN_TRY(check_time(self, error));
        if (messages)
            BASIN_TRY(basin_scheduler_dispatch(self->scheduler, error));
        BASIN_TRY(seal_if_due(self, error));
        if (basin_now() >= self->report_at)
            report(self, false);
        if (!messages)
            basin_rank_wait(self->rank, self->heard_at, LONGEST_SLEEP);
    }
}

/* Whatever ended the run, the work done is saved, unless it was the store itself. */
static basin_status save(master *self, basin_status outcome, basin_error *error) {
    if (self->store_failed)
        return outcome;
    if (outcome != BASIN_OK && outcome != BASIN_STOPPED) {
        /* The first failure is the one to report. */
        if (basin_store_join(self->store, NULL) == BASIN_OK &&
            basin_link_check(self->rank->link, NULL))
            basin_error_set(error, outcome, "%s; the same command resumes", error->message);
        return outcome;
    }
    BASIN_TRY(basin_store_join(self->store, error));
    report(self, true);
    if (basin_scheduler_finished(self->scheduler))
        return BASIN_OK;
    basin_error_set(error, outcome, "%s; the same command resumes", error->message);
    return outcome;
}

static void tell_all(const basin_rank *rank, basin_message_kind kind) {
    const basin_message message = {kind};
    basin_pool_send(rank->pool, &message);
    for (int to = 1; to < basin_link_size(rank->link); to++)
        basin_rank_send(rank, to, &message);
}

/* MPI wants every message received before it ends. */
static void await_last_messages(const basin_rank *rank) {
    int from, present = basin_link_size(rank->link) - 1;
    for (double since = basin_now(); present && basin_link_check(rank->link, NULL) == BASIN_OK;) {
        basin_message message;
        if (basin_rank_receive(rank, &from, &message)) {
            present -= message.kind == BASIN_MESSAGE_LAST;
            basin_message_release(&message);
        } else {
            basin_poll_sleep(since, LONGEST_SLEEP);
        }
    }
}

basin_status basin_master_run(const basin_rank *rank, const unsigned *threads, basin_store *store,
                              basin_error *error) {
    master self = {
        .rank = rank,
        .store = store,
        .begun = basin_now(),
        .slurm_deadline = basin_now() + basin_slurm_seconds_to_work(),
        .processor_seconds_before = basin_clock_read(CLOCK_THREAD_CPUTIME_ID),
    };
    plan_seal(&self);
    basin_status status = number_threads(&self, threads, error);
    if (status == BASIN_OK)
        status = create_scheduler(&self, error);
    if (status == BASIN_OK)
        status = schedule(&self, error);
    /* The join seals before it waits for anyone: mpirun sends SIGKILL a second or less after
     * SIGTERM. */
    tell_all(rank, BASIN_MESSAGE_STOP);
    basin_rank_encoders encoders;
    basin_rank_encoders_init(rank, threads, &encoders);
    basin_store_use_encoders(store, &encoders.common);
    if (self.scheduler)
        status = save(&self, status, error);
    basin_store_use_encoders(store, NULL);
    tell_all(rank, BASIN_MESSAGE_END);
    await_last_messages(rank);
    basin_pool_join(rank->pool); /* their units refer to results that the store holds */
    basin_scheduler_destroy(self.scheduler);
    free(self.first_thread);
    free(self.rank_of_thread);
    return status;
}
