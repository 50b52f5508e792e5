/* Threads that leave signals to the caller's own, and waits that a change of date cannot upset. */
#ifndef BASIN_CLUSTER_THREAD_H
#define BASIN_CLUSTER_THREAD_H

#include <pthread.h>

/* These two return an errno value. `name`, of at most 15 bytes, is what top and gdb show. */
int basin_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);
int basin_condition_init(pthread_cond_t *condition);

/* For at most `seconds`, on a condition from basin_condition_init. */
void basin_condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);

#endif
