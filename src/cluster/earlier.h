/*
 * A unit of a study with stages refers to the result of its task's earlier stages. That result
 * travels to a rank once for each task and stage, ahead of the first unit that needs it.
 */
#ifndef BASIN_CLUSTER_EARLIER_H
#define BASIN_CLUSTER_EARLIER_H

#include "cluster/message.h"

typedef struct basin_earlier_copies basin_earlier_copies;

basin_status basin_earlier_create(size_t task_count, int ranks, basin_earlier_copies **copies,
                                  basin_error *error);

/* Only once no thread is working on a unit. */
void basin_earlier_destroy(basin_earlier_copies *copies);

/* On the master: whether `rank` lacks unit->earlier. From then on it is taken to have it. */
basin_status basin_earlier_must_send(basin_earlier_copies *copies, int rank, const basin_unit *unit,
                                     bool *must_send, basin_error *error);

/* On a worker: takes over the result of a STAGE message, or sets `earlier` in a GRANT. */
basin_status basin_earlier_receive(basin_earlier_copies *copies, basin_message *message,
                                   basin_error *error);

#endif
