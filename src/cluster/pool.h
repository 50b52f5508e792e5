/* A process's worker threads. The thread that started the pool passes messages in and out. */
#ifndef BASIN_CLUSTER_POOL_H
#define BASIN_CLUSTER_POOL_H

#include "cluster/message.h"

typedef struct basin_pool basin_pool;

/* The threads take no signals. They are threads 0 to `threads` - 1, and begin by asking. */
basin_status basin_pool_start(unsigned threads, basin_isa isa, basin_pool **pool,
                              basin_error *error);

/* Any message from the master. On STOP or END all threads drop their units. */
void basin_pool_send(basin_pool *pool, const basin_message *message);

/* The oldest ASK, RESULT or CHUNKS, if there is one. The caller releases it. */
bool basin_pool_receive(basin_pool *pool, basin_message *message);

/* Sleeps until there is a message or a failure, for at most `seconds`. */
void basin_pool_wait(basin_pool *pool, double seconds);

/* The first failure of any thread. */
basin_status basin_pool_check(basin_pool *pool, basin_error *error);

/* Ends the threads and waits for them. Destroying does that too. */
void basin_pool_join(basin_pool *pool);
void basin_pool_destroy(basin_pool *pool);

#endif
