#include "cli/run_process.h"

#include <limits.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static atomic_llong stop_requested_at; /* in whole seconds; 0 until then */
static pid_t mpirun;                   /* where that is this process's parent; else 0 */

static atomic_bool building_codes;

/* In a way that is safe in a signal handler. */
static void say(const char *message) {
    ssize_t written = write(STDERR_FILENO, message, strlen(message));
    (void)written;
}

static void stop_before_work(void) {
    say("basin: stopped on request before work began; the same command resumes\n");
    _exit(BASIN_STOPPED);
}

static void set_building(bool building) {
    building_codes = building;
    if (building && stop_requested_at)
        stop_before_work();
}

static void request_stop(int signal_number) {
    if (building_codes)
        stop_before_work();
    long long now = time(NULL), earlier = 0;
    /* A later Ctrl-C insists. One right after the first is only a wrapper passing it on. */
    if (!atomic_compare_exchange_strong(&stop_requested_at, &earlier, now) &&
        signal_number == SIGINT && now > earlier + 1) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
}

static void catch_signals(void) {
    struct sigaction stop = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &stop, NULL);
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGUSR1, &stop, NULL);
    sigaction(SIGXCPU, &stop, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as by nohup */
        sigaction(SIGHUP, &stop, NULL);
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an ordinary write error */
}

/* glibc reserves 64 MiB of addresses for each thread's heap, which `ulimit -v` counts as used. */
static void spare_address_space(void) {
#ifdef M_ARENA_MAX
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        mallopt(M_ARENA_MAX, 1);
#endif
}

static pid_t parent_if_mpirun(void) {
    pid_t parent = getppid();
    char link[64], program[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/%ld/exe", (long)parent);
    if (!getenv("OMPI_COMM_WORLD_SIZE") || readlink(link, program, sizeof program - 1) < 0)
        return 0;
    const char *name = strrchr(program, '/'); /* its real one, in Open MPI 4 and 5 */
    return name && (strcmp(name, "/orterun") == 0 || strcmp(name, "/prte") == 0) ? parent : 0;
}

/*
 * After a failure mpirun waits for every host to confirm, so for a lost one until TCP gives up, and
 * the allocation idles. Two SIGTERMs end it at once. The first pause lets it show our last words.
 */
static void end_mpirun(void) {
    const int pauses[] = {1000, 100}; /* milliseconds; poll is safe in a signal handler */
    for (size_t i = 0; mpirun && i < BASIN_COUNT(pauses); i++) {
        poll(NULL, 0, pauses[i]);
        if (getppid() == mpirun)
            kill(mpirun, SIGTERM);
    }
}

static void on_lost_rank(void) {
    atexit(end_mpirun);
}

static void give_up_on_mpi(int signal_number) {
    (void)signal_number;
    say("basin: MPI is taking too long to start or end: a host or the network has failed\n");
    end_mpirun();
    _exit(BASIN_FAILED);
}

static void set_alarm(unsigned seconds) {
    signal(SIGALRM, give_up_on_mpi);
    alarm(seconds);
}

const basin_watchdog *basin_process_prepare(void) {
    static const basin_watchdog watchdog = {set_alarm, on_lost_rank, set_building};
    catch_signals();
    spare_address_space();
    mpirun = parent_if_mpirun();
    return &watchdog;
}

bool basin_process_should_stop(void *unused) {
    (void)unused;
    return stop_requested_at != 0;
}
