#include "cluster/pool.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/queue.h>

#include "archive/segment.h"
#include "archive/slab.h"
#include "base/memory.h"
#include "cluster/clock.h"
#include "cluster/thread.h"
#include "codes/plugin/plugin.h"

/* A unit from its grant until its delivery. */
typedef struct held_unit {
    TAILQ_ENTRY(held_unit) link;
    basin_unit unit;
    uint64_t serial;
    double seconds;
    atomic_bool cancelled;
} held_unit;

typedef TAILQ_HEAD(, held_unit) held_units;

typedef struct queued_message {
    STAILQ_ENTRY(queued_message) link;
    basin_message message;
} queued_message;

typedef STAILQ_HEAD(, queued_message) message_queue;

typedef struct worker {
    basin_feed feed;
    basin_pool *pool;
    pthread_t handle;
    pthread_cond_t answered;
    const basin_system *system; /* that the study is working on */
    held_units reserve, taken;
    uint64_t serial;
    basin_want asked; /* these two since the latest grant */
    bool told_none;
    double charged_until;
} worker;

struct basin_pool {
    pthread_mutex_t lock; /* over all that changes, here and in the workers */
    pthread_cond_t posted;
    pthread_cond_t slab_arrived;
    message_queue outbox, slabs;
    basin_error failure;
    atomic_bool ending; /* the work on units */
    bool closing;       /* and that on slabs */
    basin_isa isa;
    worker *workers;
    unsigned started, joined;
};

/* The functions from here to `take` are called with the lock held. */

static void end_work(basin_pool *pool) {
    pool->ending = true;
    for (unsigned i = 0; i < pool->started; i++)
        pthread_cond_signal(&pool->workers[i].answered);
}

static void fail(basin_pool *pool, const basin_error *failure) {
    if (!pool->ending)
        pool->failure = *failure;
    end_work(pool);
    pthread_cond_signal(&pool->posted);
}

static void fail_for_memory(basin_pool *pool) {
    fail(pool, &(basin_error){BASIN_FAILED, "out of memory in a worker thread"});
}

/* Takes over the message. */
static void enqueue(basin_pool *pool, message_queue *queue, basin_message message) {
    queued_message *added = basin_allocate(1, sizeof *added);
    if (!added) {
        basin_message_release(&message);
        fail_for_memory(pool);
        return;
    }
    added->message = message;
    STAILQ_INSERT_TAIL(queue, added, link);
}

static bool dequeue(message_queue *queue, basin_message *message) {
    queued_message *oldest = STAILQ_FIRST(queue);
    if (!oldest)
        return false;
    STAILQ_REMOVE_HEAD(queue, link);
    *message = oldest->message;
    free(oldest);
    return true;
}

static void post(worker *from, basin_message message) {
    message.thread = (uint32_t)(from - from->pool->workers);
    enqueue(from->pool, &from->pool->outbox, message);
    pthread_cond_signal(&from->pool->posted);
}

static void ask(worker *self, basin_want want) {
    if (want > self->asked) {
        self->asked = want;
        post(self, (basin_message){BASIN_MESSAGE_ASK, .serial = self->serial, .want = want});
    }
}

/* Units that are open together share the thread's time equally, which is near enough for sizing. */
static void charge_time(worker *self) {
    double now = basin_now(), count = 0;
    for (held_unit *held = TAILQ_FIRST(&self->taken); held; held = TAILQ_NEXT(held, link))
        count++;
    for (held_unit *held = TAILQ_FIRST(&self->taken); held; held = TAILQ_NEXT(held, link))
        held->seconds += (now - self->charged_until) / count;
    self->charged_until = now;
}

/*
 * A busy thread waits for the master's answer too, since a study may run for long with only the
 * lanes that it has filled.
 */
static held_unit *next_unit(worker *self, bool idle) {
    while (!self->pool->ending) {
        if (!TAILQ_EMPTY(&self->reserve))
            return TAILQ_FIRST(&self->reserve);
        if (self->told_none && !idle)
            break;
        ask(self, idle ? BASIN_WANTS_ANY : BASIN_WANTS_NOW);
        charge_time(self);
        if (!self->pool->ending)
            pthread_cond_wait(&self->answered, &self->pool->lock);
        self->charged_until = basin_now();
    }
    return NULL;
}

static void receive_grant(worker *to, const basin_message *message) {
    held_unit *granted = basin_allocate(1, sizeof *granted);
    if (!granted) {
        fail_for_memory(to->pool);
        return;
    }
    granted->unit = message->unit;
    granted->unit.ticket = granted;
    granted->serial = to->serial = message->serial;
    TAILQ_INSERT_TAIL(&to->reserve, granted, link);
    to->asked = BASIN_WANTS_NOTHING;
    to->told_none = false;
}

static void receive_slab(basin_pool *pool, const basin_message *message) {
    basin_message copy = {BASIN_MESSAGE_SLAB, .serial = message->serial};
    basin_buffer_append(&copy.bytes, message->bytes.data, message->bytes.length);
    enqueue(pool, &pool->slabs, copy);
    pthread_cond_signal(&pool->slab_arrived);
}

static held_unit *find_unit(held_units *list, uint64_t serial) {
    held_unit *held = TAILQ_FIRST(list);
    while (held && held->serial != serial)
        held = TAILQ_NEXT(held, link);
    return held;
}

static void receive_cancel(worker *to, uint64_t serial) {
    held_unit *held = find_unit(&to->taken, serial);
    if (held) {
        held->cancelled = true;
    } else if ((held = find_unit(&to->reserve, serial))) {
        TAILQ_REMOVE(&to->reserve, held, link);
        free(held);
    }
}

/* Returns whether any of them was still wanted. */
static bool discard(held_units *list) {
    bool wanted = false;
    for (held_unit *held = TAILQ_FIRST(list), *next; held; held = next) {
        next = TAILQ_NEXT(held, link);
        wanted |= !held->cancelled;
        free(held);
    }
    TAILQ_INIT(list);
    return wanted;
}

static bool take(basin_feed *feed, bool idle, basin_unit *unit) {
    worker *self = (worker *)feed;
    pthread_mutex_lock(&self->pool->lock);
    held_unit *next = next_unit(self, idle);
    bool fits = next && next->unit.task->system == self->system;
    if (fits) {
        charge_time(self);
        TAILQ_REMOVE(&self->reserve, next, link);
        TAILQ_INSERT_TAIL(&self->taken, next, link);
        *unit = next->unit;
        if (TAILQ_EMPTY(&self->reserve))
            ask(self, BASIN_WANTS_AHEAD);
    }
    pthread_mutex_unlock(&self->pool->lock);
    return fits;
}

static basin_status deliver(basin_feed *feed, basin_result *result, basin_error *error) {
    (void)error; /* a failure ends the whole pool, which the study learns from `cancelled` */
    worker *self = (worker *)feed;
    held_unit *done = result->unit.ticket;
    result->unit.ticket = NULL;
    bool packed =
        done->cancelled || self->pool->ending || basin_result_pack(result, NULL) == BASIN_OK;
    pthread_mutex_lock(&self->pool->lock);
    if (!packed)
        fail_for_memory(self->pool);
    charge_time(self);
    TAILQ_REMOVE(&self->taken, done, link);
    basin_error failure;
    if (basin_plugin_take_failure(&failure) != BASIN_OK)
        fail(self->pool, &failure);
    if (done->cancelled || self->pool->ending)
        basin_result_free(result);
    else
        post(self, (basin_message){BASIN_MESSAGE_RESULT, .serial = done->serial,
                                   .seconds = done->seconds, .result = result});
    pthread_mutex_unlock(&self->pool->lock);
    free(done);
    return BASIN_OK;
}

static bool cancelled(basin_feed *feed, const basin_unit *unit) {
    const worker *self = (worker *)feed;
    return self->pool->ending || (unit && ((held_unit *)unit->ticket)->cancelled);
}

/* With the lock held. The master redoes a slab that fails here, and so learns the reason. */
static void encode_slabs(worker *self) {
    basin_pool *pool = self->pool;
    pthread_setname_np(pthread_self(), "basin encoder");
    while (!pool->closing) {
        basin_message slab;
        if (!dequeue(&pool->slabs, &slab)) {
            pthread_cond_wait(&pool->slab_arrived, &pool->lock);
            continue;
        }
        pthread_mutex_unlock(&pool->lock);
        basin_message answer = {BASIN_MESSAGE_CHUNKS, .serial = slab.serial};
        if (basin_slab_encode(&slab.bytes, &answer.bytes, NULL) != BASIN_OK)
            basin_buffer_free(&answer.bytes);
        basin_message_release(&slab);
        pthread_mutex_lock(&pool->lock);
        post(self, answer);
    }
}

static void *run_worker(void *argument) {
    worker *self = argument;
    basin_pool *pool = self->pool;
    pthread_mutex_lock(&pool->lock);
    for (const held_unit *next; (next = next_unit(self, true));) {
        const basin_system *system = self->system = next->unit.task->system;
        basin_error error = {BASIN_FAILED, "a study ended without finishing its work"};
        pthread_mutex_unlock(&pool->lock);
        basin_status status = system->study->work(system, pool->isa, &self->feed, &error);
        pthread_mutex_lock(&pool->lock);
        if (discard(&self->taken) || status != BASIN_OK)
            fail(pool, &error);
    }
    discard(&self->reserve);
    encode_slabs(self);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* These return an errno value. */
static int start_worker(basin_pool *pool) {
    worker *self = &pool->workers[pool->started];
    *self = (worker){{take, deliver, cancelled}, pool, .answered = PTHREAD_COND_INITIALIZER};
    TAILQ_INIT(&self->reserve);
    TAILQ_INIT(&self->taken);
    int problem = basin_thread_start(&self->handle, "basin worker", run_worker, self);
    pool->started += problem == 0;
    return problem;
}

static int start_workers(basin_pool *pool, unsigned threads) {
    pthread_mutex_lock(&pool->lock);
    int problem = 0;
    while (!problem && pool->started < threads)
        problem = start_worker(pool);
    pthread_mutex_unlock(&pool->lock);
    return problem;
}

basin_status basin_pool_start(unsigned threads, basin_isa isa, basin_pool **pool,
                              basin_error *error) {
    basin_pool *made = basin_allocate(1, sizeof *made);
    worker *workers = basin_allocate(threads, sizeof *workers);
    if (made)
        *made = (basin_pool){PTHREAD_MUTEX_INITIALIZER, .slab_arrived = PTHREAD_COND_INITIALIZER,
                             .isa = isa, .workers = workers};
    if (!made || !workers || basin_condition_init(&made->posted) != 0) {
        free(made);
        free(workers);
        return BASIN_NO_MEMORY(error);
    }
    STAILQ_INIT(&made->outbox);
    STAILQ_INIT(&made->slabs);
    int problem = start_workers(made, threads);
    if (problem) {
        basin_pool_destroy(made);
        return BASIN_FAIL(error, "cannot start %u threads: %s", threads, strerror(problem));
    }
    *pool = made;
    return BASIN_OK;
}

void basin_pool_send(basin_pool *pool, const basin_message *message) {
    worker *to = &pool->workers[message->thread];
    pthread_mutex_lock(&pool->lock);
    if (message->kind == BASIN_MESSAGE_END) {
        pool->closing = true;
        pthread_cond_broadcast(&pool->slab_arrived);
    }
    if (message->kind == BASIN_MESSAGE_SLAB)
        receive_slab(pool, message);
    else if (message->kind == BASIN_MESSAGE_STOP || pool->closing || pool->ending)
        end_work(pool);
    else if (message->kind == BASIN_MESSAGE_GRANT)
        receive_grant(to, message);
    else if (message->kind == BASIN_MESSAGE_CANCEL)
        receive_cancel(to, message->serial);
    else
        to->told_none = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&to->answered);
}

bool basin_pool_receive(basin_pool *pool, basin_message *message) {
    pthread_mutex_lock(&pool->lock);
    bool found = dequeue(&pool->outbox, message);
    pthread_mutex_unlock(&pool->lock);
    return found;
}

void basin_pool_wait(basin_pool *pool, double seconds) {
    pthread_mutex_lock(&pool->lock);
    if (STAILQ_EMPTY(&pool->outbox))
        basin_condition_wait(&pool->posted, &pool->lock, seconds);
    pthread_mutex_unlock(&pool->lock);
}

basin_status basin_pool_check(basin_pool *pool, basin_error *error) {
    pthread_mutex_lock(&pool->lock);
    basin_status status = pool->failure.status;
    if (status != BASIN_OK && error)
        *error = pool->failure;
    pthread_mutex_unlock(&pool->lock);
    return status;
}

void basin_pool_join(basin_pool *pool) {
    basin_pool_send(pool, &(basin_message){BASIN_MESSAGE_END});
    for (; pool->joined < pool->started; pool->joined++)
        pthread_join(pool->workers[pool->joined].handle, NULL);
}

void basin_pool_destroy(basin_pool *pool) {
    if (!pool)
        return;
    basin_pool_join(pool);
    for (unsigned i = 0; i < pool->started; i++)
        pthread_cond_destroy(&pool->workers[i].answered);
    for (basin_message message;
         dequeue(&pool->outbox, &message) || dequeue(&pool->slabs, &message);)
        basin_message_release(&message);
    pthread_cond_destroy(&pool->posted);
    pthread_cond_destroy(&pool->slab_arrived);
    pthread_mutex_destroy(&pool->lock);
    free(pool->workers);
    free(pool);
}
