#include "cluster/link.h"

#include <limits.h>
#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "base/memory.h"
#include "cluster/clock.h"
#include "cluster/heartbeat.h"
#include "cluster/launcher.h"

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows MPI_Wait, but not MPI_Test. */

#define WORD sizeof(uint64_t) /* MPI counts in ints, and words take them further than bytes */
#define TAG 0
#define LONGEST_SLEEP 0.01
#define MOST_ARRIVING 64
#define DEFAULT_SILENCE_SECONDS 60.0
#define LONGEST_SILENCE_SECONDS 1e8
#define SILENCES_TO_START 10 /* thousands of ranks may take minutes to find one another */

_Static_assert(TAG != BASIN_HEARTBEAT_TAG, "the two kinds of traffic share a communicator");

typedef struct transfer {
    TAILQ_ENTRY(transfer) link;
    MPI_Request request;
    int rank;
    basin_buffer bytes;
} transfer;

typedef TAILQ_HEAD(, transfer) transfers;

struct basin_link {
    int rank, size;
    bool started_mpi;
    MPI_Comm world, node; /* set where `size` > 1 */
    pthread_mutex_t mpi_lock;
    basin_heartbeat *heartbeat; /* NULL where MPI allows no second thread */
    const basin_watchdog *watchdog;
    double silence_seconds;
    transfers leaving, arriving;
    size_t arriving_count;
    basin_error failure;
};

static bool failed(const basin_link *link) {
    return basin_link_check(link, NULL) != BASIN_OK;
}

static bool in_use(const basin_link *link) {
    return link->size > 1 && !failed(link);
}

void basin_link_break(basin_link *link, const basin_error *reason) {
    if (!failed(link))
        link->failure = *reason;
}

static void break_for_memory(basin_link *link) {
    basin_link_break(link, &(basin_error){BASIN_FAILED, "out of memory for a message"});
}

/* Makes a call of MPI under the lock, and tells whether the link is still whole. */
#define CALL(link, call) (pthread_mutex_lock(&(link)->mpi_lock), finish_call(link, call))

static bool finish_call(basin_link *link, int code) {
    if (code != MPI_SUCCESS && !failed(link)) {
        char text[MPI_MAX_ERROR_STRING] = "";
        int length;
        MPI_Error_string(code, text, &length);
        basin_error_set(&link->failure, BASIN_FAILED, "MPI failed on rank %d: %s", link->rank,
                        text);
    }
    pthread_mutex_unlock(&link->mpi_lock);
    return !failed(link);
}

static bool completed(basin_link *link, MPI_Request *request) {
    int done = 0;
    return CALL(link, MPI_Test(request, &done, MPI_STATUS_IGNORE)) && done;
}

static void await(basin_link *link, MPI_Request *request) {
    for (double since = basin_now(); !failed(link) && !completed(link, request);)
        basin_poll_sleep(since, LONGEST_SLEEP);
}

static void set_watchdog(const basin_link *link, double silences) {
    if (link->watchdog)
        link->watchdog->set_alarm((unsigned)ceil(silences * link->silence_seconds));
}

/* All ranks take the shortest limit, and have a heartbeat only if all can. */
static bool start_heartbeat(basin_link *link) {
    int support = MPI_THREAD_SINGLE;
    MPI_Query_thread(&support);
    double silence = support >= MPI_THREAD_SERIALIZED ? link->silence_seconds : 0;
    if (CALL(link, MPI_Allreduce(MPI_IN_PLACE, &silence, 1, MPI_DOUBLE, MPI_MIN, link->world)) &&
        silence > 0)
        link->failure.status = basin_heartbeat_start(link->world, &link->mpi_lock, silence,
                                                     &link->heartbeat, &link->failure);
    return !failed(link);
}

/* A communicator of our own keeps clear of a host program's traffic and error handler. */
static bool join_world(basin_link *link) {
    if (!CALL(link, MPI_Comm_rank(MPI_COMM_WORLD, &link->rank)) ||
        !CALL(link, MPI_Comm_size(MPI_COMM_WORLD, &link->size)) || link->size == 1)
        return !failed(link);
    return CALL(link, MPI_Comm_dup(MPI_COMM_WORLD, &link->world)) &&
           CALL(link, MPI_Comm_set_errhandler(link->world, MPI_ERRORS_RETURN)) &&
           CALL(link, MPI_Comm_split_type(link->world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                                          &link->node)) &&
           start_heartbeat(link);
}

static basin_status connect_ranks(basin_link *link, bool has_own_work, basin_error *error) {
    int initialised = 0, finalised = 0, support;
    MPI_Initialized(&initialised);
    MPI_Finalized(&finalised);
    if (initialised && !finalised)
        return join_world(link) ? BASIN_OK : basin_link_check(link, error);

    basin_launch launch = basin_launch_detect();
    bool needs_others = launch.copies > 1 && !has_own_work;
    if (!launch.connected)
        return needs_others ? basin_launch_refuse(&launch, error) : BASIN_OK;
    if (finalised)
        return BASIN_FAIL(error, "MPI has ended; to run several jobs, start and end it yourself");
    link->started_mpi = CALL(link, MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &support));
    if (!link->started_mpi || !join_world(link))
        return basin_link_check(link, error);
    return link->size == 1 && needs_others ? basin_launch_refuse(&launch, error) : BASIN_OK;
}

basin_status basin_link_open(bool has_own_work, const basin_watchdog *watchdog, basin_link **link,
                             basin_error *error) {
    basin_link *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    double silence = basin_seconds_in("BASIN_SILENCE_SECONDS", DEFAULT_SILENCE_SECONDS);
    *made = (basin_link){.size = 1,
                         .mpi_lock = PTHREAD_MUTEX_INITIALIZER,
                         .watchdog = watchdog,
                         .silence_seconds = fmax(1, fmin(silence, LONGEST_SILENCE_SECONDS))};
    TAILQ_INIT(&made->leaving);
    TAILQ_INIT(&made->arriving);
    set_watchdog(made, SILENCES_TO_START);
    basin_status status = connect_ranks(made, has_own_work, error);
    set_watchdog(made, 0);
    if (status == BASIN_OK)
        *link = made;
    else
        basin_link_close(made);
    return status;
}

static void free_finished_sends(basin_link *link) {
    for (transfer *sent = TAILQ_FIRST(&link->leaving), *next; sent; sent = next) {
        next = TAILQ_NEXT(sent, link);
        if (!completed(link, &sent->request))
            break;
        TAILQ_REMOVE(&link->leaving, sent, link);
        basin_buffer_free(&sent->bytes);
        free(sent);
    }
}

/* After a failure, transfers under way are not freed: MPI may still use their memory. */
void basin_link_close(basin_link *link) {
    for (transfer *sent = TAILQ_FIRST(&link->leaving); sent; sent = TAILQ_NEXT(sent, link))
        await(link, &sent->request);
    free_finished_sends(link);
    /* MPI_Finalize would wait too, but far less idly, while rank 0 writes the archive. */
    MPI_Request all_here;
    if (in_use(link) && link->heartbeat)
        link->failure.status = basin_heartbeat_finish(link->heartbeat, &link->failure);
    else if (in_use(link) && CALL(link, MPI_Ibarrier(link->world, &all_here)))
        await(link, &all_here);
    link->failure.status = basin_link_check(link, NULL); /* to outlast the heartbeat */
    if (link->watchdog && basin_heartbeat_check(link->heartbeat, NULL) != BASIN_OK)
        link->watchdog->on_lost_rank();
    basin_heartbeat_destroy(link->heartbeat);
    link->heartbeat = NULL;
    set_watchdog(link, 1);
    if (in_use(link)) {
        MPI_Comm_free(&link->node);
        MPI_Comm_free(&link->world);
    }
    if (link->started_mpi && !failed(link))
        MPI_Finalize();
    set_watchdog(link, 0);
    pthread_mutex_destroy(&link->mpi_lock);
    free(link);
}

int basin_link_rank(const basin_link *link) {
    return link->rank;
}

int basin_link_size(const basin_link *link) {
    return link->size;
}

basin_status basin_link_check(const basin_link *link, basin_error *error) {
    if (link->failure.status == BASIN_OK)
        return basin_heartbeat_check(link->heartbeat, error);
    if (error)
        *error = link->failure;
    return link->failure.status;
}

static bool can_send(basin_link *link, const basin_buffer *bytes) {
    if (bytes->failed)
        break_for_memory(link);
    if (bytes->length / WORD > INT_MAX)
        basin_link_break(link, &(basin_error){BASIN_FAILED, "a message is longer than 16 GiB"});
    return in_use(link);
}

static bool make_room(basin_link *link, basin_buffer *bytes, size_t words) {
    *bytes = (basin_buffer){malloc(words * WORD + 1), words * WORD, words * WORD + 1};
    if (!bytes->data)
        break_for_memory(link);
    return !failed(link);
}

static void broadcast_words(basin_link *link, void *words, uint64_t count) {
    MPI_Request request;
    if (CALL(link, MPI_Ibcast(words, (int)count, MPI_UINT64_T, 0, link->world, &request)))
        await(link, &request);
}

void basin_link_broadcast(basin_link *link, basin_buffer *bytes) {
    if (!can_send(link, bytes))
        return;
    uint64_t words = bytes->length / WORD;
    broadcast_words(link, &words, 1);
    if (words && !failed(link) && (link->rank == 0 || make_room(link, bytes, words)))
        broadcast_words(link, bytes->data, words);
}

void basin_link_gather(basin_link *link, const void *own, size_t size, void *all_on_rank_0) {
    MPI_Request request;
    if (link->size == 1 && !failed(link))
        memcpy(all_on_rank_0, own, size);
    if (in_use(link) && CALL(link, MPI_Igather(own, (int)size, MPI_BYTE, all_on_rank_0, (int)size,
                                               MPI_BYTE, 0, link->world, &request)))
        await(link, &request);
}

void basin_link_sum_over_node(basin_link *link, int *counts, size_t length) {
    MPI_Request request;
    if (in_use(link) && CALL(link, MPI_Iallreduce(MPI_IN_PLACE, counts, (int)length, MPI_INT,
                                                  MPI_SUM, link->node, &request)))
        await(link, &request);
}

void basin_link_send(basin_link *link, int rank, basin_buffer *bytes) {
    transfer *sent = basin_allocate(1, sizeof *sent);
    if (!sent)
        break_for_memory(link);
    if (sent && can_send(link, bytes) &&
        CALL(link, MPI_Isend(bytes->data, (int)(bytes->length / WORD), MPI_UINT64_T, rank, TAG,
                             link->world, &sent->request))) {
        sent->bytes = *bytes;
        *bytes = (basin_buffer){0};
        TAILQ_INSERT_TAIL(&link->leaving, sent, link);
    } else {
        basin_buffer_free(bytes);
        free(sent);
    }
}

/* A probe looks first and moves traffic afterwards, so only a second miss means silence. */
static bool probe(basin_link *link, MPI_Message *message, MPI_Status *status) {
    int found = 0;
    for (int i = 0; i < 2 && !found && !failed(link); i++)
        CALL(link, MPI_Improbe(MPI_ANY_SOURCE, TAG, link->world, &found, message, status));
    return found && !failed(link);
}

/* A long message needs its sender's help, and the sender may be asleep: so not MPI_Mrecv. */
static bool start_receiving(basin_link *link) {
    MPI_Message message;
    MPI_Status status;
    int words;
    if (!probe(link, &message, &status) ||
        !CALL(link, MPI_Get_count(&status, MPI_UINT64_T, &words)))
        return false;
    transfer *coming = basin_allocate(1, sizeof *coming);
    if (!coming) {
        break_for_memory(link);
        return false;
    }
    coming->rank = status.MPI_SOURCE;
    TAILQ_INSERT_TAIL(&link->arriving, coming, link);
    link->arriving_count++;
    return make_room(link, &coming->bytes, (size_t)words) &&
           CALL(link,
                MPI_Imrecv(coming->bytes.data, words, MPI_UINT64_T, &message, &coming->request));
}

bool basin_link_receive(basin_link *link, int *rank, basin_buffer *bytes) {
    if (!in_use(link))
        return false;
    free_finished_sends(link);
    transfer *oldest;
    while (!(oldest = TAILQ_FIRST(&link->arriving)) || !completed(link, &oldest->request))
        if (link->arriving_count == MOST_ARRIVING || !start_receiving(link))
            return false;
    TAILQ_REMOVE(&link->arriving, oldest, link);
    link->arriving_count--;
    *rank = oldest->rank;
    *bytes = oldest->bytes;
    free(oldest);
    return true;
}

bool basin_link_busy(const basin_link *link) {
    return !TAILQ_EMPTY(&link->leaving) || !TAILQ_EMPTY(&link->arriving);
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */
