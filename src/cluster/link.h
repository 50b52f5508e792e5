/*
 * The ranks of a run and the traffic between them: all that Basin uses of MPI. Waits sleep and do
 * not spin. A lone process has a link too, of one rank, and MPI is then never started.
 */
#ifndef BASIN_CLUSTER_LINK_H
#define BASIN_CLUSTER_LINK_H

#include "base/buffer.h"

typedef struct basin_link basin_link;

/* What a program that may end its own process can do where the library must wait. */
typedef struct basin_watchdog {
    /* MPI's start and end cannot be interrupted. They may take so long; 0 once they have returned.
     */
    void (*set_alarm)(unsigned seconds);
    void (*on_lost_rank)(void); /* as the link closes */
    /* Nor can the building of codes be interrupted. Nothing has been written by then. */
    void (*set_building)(bool building);
} basin_watchdog;

/*
 * Refuses a launcher that has started copies which cannot reach one another, unless this one
 * `has_own_work`. `watchdog` may be NULL.
 */
basin_status basin_link_open(bool has_own_work, const basin_watchdog *watchdog, basin_link **link,
                             basin_error *error);

/* Waits for all ranks, unless the link has failed: then the launcher must end the others. */
void basin_link_close(basin_link *link);

int basin_link_rank(const basin_link *link);
int basin_link_size(const basin_link *link);

/*
 * The first failure of any call below, or a rank's silence, after which they all do nothing. So it
 * is enough to check before using what was received. Lengths are multiples of eight bytes.
 */
basin_status basin_link_check(const basin_link *link, basin_error *error);

/* Gives up on the other ranks, for a reason that leaves this one unable to answer them. */
void basin_link_break(basin_link *link, const basin_error *reason);

/* Every rank calls these, in the same order. */
void basin_link_broadcast(basin_link *link, basin_buffer *bytes); /* empty except on rank 0 */
void basin_link_gather(basin_link *link, const void *own, size_t size, void *all_on_rank_0);
void basin_link_sum_over_node(basin_link *link, int *counts, size_t length);

/* Takes over `bytes` and returns at once. Messages from one rank to another stay in order. */
void basin_link_send(basin_link *link, int rank, basin_buffer *bytes);

/* Moves traffic along, and gives the next message if one has arrived. The caller frees it. */
bool basin_link_receive(basin_link *link, int *rank, basin_buffer *bytes);

/* Whether a message is under way, which goes faster the more often `receive` is called. */
bool basin_link_busy(const basin_link *link);

#endif
