#include "cluster/thread.h"

#include <signal.h>

#include "cluster/clock.h"

int basin_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument) {
    sigset_t all, saved;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV); /* so that a crash still reaches a debugger or sanitizer */
    pthread_sigmask(SIG_BLOCK, &all, &saved);
    int problem = pthread_create(thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    if (!problem)
        pthread_setname_np(*thread, name);
    return problem;
}

int basin_condition_init(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    int problem = pthread_condattr_init(&attributes);
    if (problem)
        return problem;
    problem = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    if (!problem)
        problem = pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
    return problem;
}

void basin_condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds) {
    struct timespec until = basin_timespec(basin_now() + seconds);
    pthread_cond_timedwait(condition, lock, &until);
}
