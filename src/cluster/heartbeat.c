#include "cluster/heartbeat.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"
#include "cluster/clock.h"
#include "cluster/thread.h"

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know MPI_Request_free. */

#define BEATS_PER_SILENCE 10
#define POLL_SECONDS 0.1
#define FINISHING_POLL_SECONDS 0.01

/* Rank 0's peers are all the others; theirs is rank 0. A beat is empty, and the last has a byte. */
typedef struct peer {
    double heard_at;
    bool heard_last, sent_last;
} peer;

struct basin_heartbeat {
    MPI_Comm world;
    pthread_mutex_t *mpi_lock;
    int rank, first_peer, peer_end;
    peer *peers; /* by rank */
    double silence;
    /* `clock` stands still while this process does, as when Slurm suspends the whole job. */
    double clock, polled_at, beat_at;
    pthread_t thread;
    pthread_cond_t woken;
    bool thread_running, thread_ending;
    basin_error failure;
    atomic_bool failed; /* set after `failure` */
};

static void give_up(basin_heartbeat *self, int rank) {
    basin_error_set(&self->failure, BASIN_FAILED,
                    "rank %d has heard nothing from rank %d for %.0f s: its host or the network "
                    "has failed",
                    self->rank, rank, self->clock - self->peers[rank].heard_at);
    self->failed = true;
}

/* A beat that MPI cannot send shows as silence at the other end. */
static void send_beat(basin_heartbeat *self, int to, bool last) {
    static const char byte = 0;
    MPI_Request request;
    if (!self->peers[to].sent_last && MPI_Isend(&byte, last, MPI_BYTE, to, BASIN_HEARTBEAT_TAG,
                                                self->world, &request) == MPI_SUCCESS)
        MPI_Request_free(&request);
    self->peers[to].sent_last |= last;
}

static void receive_beats(basin_heartbeat *self) {
    /* A probe looks first and moves traffic afterwards, so only a second miss means silence. */
    for (int misses = 0; misses < 2;) {
        MPI_Message message;
        MPI_Status status;
        int found = 0, length = 0;
        char byte;
        MPI_Improbe(MPI_ANY_SOURCE, BASIN_HEARTBEAT_TAG, self->world, &found, &message, &status);
        if (!found || MPI_Mrecv(&byte, 1, MPI_BYTE, &message, &status) != MPI_SUCCESS) {
            misses++;
            continue;
        }
        MPI_Get_count(&status, MPI_BYTE, &length);
        self->peers[status.MPI_SOURCE].heard_at = self->clock;
        self->peers[status.MPI_SOURCE].heard_last |= length > 0;
    }
}

/* With the lock held. Returns whether some peer has yet to send its last beat. */
static bool exchange_beats(basin_heartbeat *self) {
    double now = basin_now();
    self->clock += fmin(now - self->polled_at, 5 * POLL_SECONDS);
    self->polled_at = now;
    receive_beats(self);
    bool due = self->clock >= self->beat_at, awaited = false;
    if (due)
        self->beat_at = self->clock + self->silence / BEATS_PER_SILENCE;
    double limit = self->rank ? 2 * self->silence : self->silence;
    for (int r = self->first_peer; r < self->peer_end; r++) {
        if (due)
            send_beat(self, r, false);
        awaited |= !self->peers[r].heard_last;
        if (!self->failed && !self->peers[r].heard_last &&
            self->clock - self->peers[r].heard_at > limit)
            give_up(self, r);
    }
    return awaited;
}

/* It goes on after a failure, lest the others give rank 0 up while that saves the work. */
static void *run_thread(void *argument) {
    basin_heartbeat *self = argument;
    pthread_mutex_lock(self->mpi_lock);
    while (!self->thread_ending) {
        exchange_beats(self);
        basin_condition_wait(&self->woken, self->mpi_lock, POLL_SECONDS);
    }
    pthread_mutex_unlock(self->mpi_lock);
    return NULL;
}

basin_status basin_heartbeat_start(MPI_Comm world, pthread_mutex_t *mpi_lock, double silence,
                                   basin_heartbeat **heartbeat, basin_error *error) {
    int rank = 0, size = 1;
    MPI_Comm_rank(world, &rank);
    MPI_Comm_size(world, &size);
    basin_heartbeat *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_heartbeat){world,
                              mpi_lock,
                              rank,
                              .first_peer = rank ? 0 : 1,
                              .peer_end = rank ? 1 : size,
                              .silence = silence,
                              .polled_at = basin_now()};
    made->peers = basin_allocate((size_t)made->peer_end, sizeof *made->peers);
    if (!made->peers || basin_condition_init(&made->woken) != 0) {
        free(made->peers);
        free(made);
        return BASIN_NO_MEMORY(error);
    }
    made->thread_running =
        basin_thread_start(&made->thread, "basin heartbeat", run_thread, made) == 0;
    if (!made->thread_running) {
        basin_heartbeat_destroy(made);
        return BASIN_FAIL(error, "cannot start a thread on rank %d", rank);
    }
    *heartbeat = made;
    return BASIN_OK;
}

basin_status basin_heartbeat_check(const basin_heartbeat *heartbeat, basin_error *error) {
    if (!heartbeat || !heartbeat->failed)
        return BASIN_OK;
    if (error)
        *error = heartbeat->failure;
    return BASIN_FAILED;
}

static void end_thread(basin_heartbeat *self) {
    if (!self->thread_running)
        return;
    pthread_mutex_lock(self->mpi_lock);
    self->thread_ending = true;
    pthread_cond_signal(&self->woken);
    pthread_mutex_unlock(self->mpi_lock);
    pthread_join(self->thread, NULL);
    self->thread_running = false;
}

static void send_last_beats(basin_heartbeat *self) {
    for (int r = self->first_peer; r < self->peer_end; r++)
        send_beat(self, r, true);
}

/* Rank 0 sends its last beats once it has everyone's, so they tell that all have got here. */
basin_status basin_heartbeat_finish(basin_heartbeat *heartbeat, basin_error *error) {
    end_thread(heartbeat);
    if (heartbeat->rank > 0)
        send_last_beats(heartbeat);
    for (double since = basin_now(); exchange_beats(heartbeat) && !heartbeat->failed;)
        basin_poll_sleep(since, FINISHING_POLL_SECONDS);
    BASIN_TRY(basin_heartbeat_check(heartbeat, error));
    send_last_beats(heartbeat);
    return BASIN_OK;
}

void basin_heartbeat_destroy(basin_heartbeat *heartbeat) {
    if (!heartbeat)
        return;
    end_thread(heartbeat);
    pthread_cond_destroy(&heartbeat->woken);
    free(heartbeat->peers);
    free(heartbeat);
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */
