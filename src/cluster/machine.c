#include "cluster/machine.h"

#include <basin/run.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cluster/launcher.h"

#define MAX_CPUS 8192
#define MEBIBYTE (1024.0 * 1024)
#define BYTES_FOR_WRITING (16 * MEBIBYTE) /* that results and HDF5 need besides the threads */

/* The first two numbers of a file. A missing one, "max" and -1 all mean no limit. */
static double read_limit(const char *folder, const char *name, double *second) {
    char path[PATH_MAX], line[64] = "", *rest;
    bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path;
    FILE *file = fits ? fopen(path, "re") : NULL;
    if (file) {
        if (!fgets(line, sizeof line, file))
            line[0] = '\0';
        fclose(file);
    }
    long long first = strtoll(line, &rest, 10);
    if (second)
        *second = (double)strtoll(rest, NULL, 10);
    return first > 0 ? (double)first : INFINITY;
}

static void apply_group(const char *folder, basin_allowance *limits) {
    double period, quota = read_limit(folder, "cpu.max", &period);
    if (isinf(quota)) {
        quota = read_limit(folder, "cpu.cfs_quota_us", NULL);
        period = read_limit(folder, "cpu.cfs_period_us", NULL);
    }
    if (period > 0 && isfinite(period))
        limits->cpus = fmin(limits->cpus, quota / period);
    limits->bytes = fmin(limits->bytes, fmin(read_limit(folder, "memory.max", NULL),
                                             read_limit(folder, "memory.limit_in_bytes", NULL)));
}

/* A line is "number:controllers:path"; version 2 names no controllers. */
static void apply_hierarchy(char *line, const char *root, basin_allowance *limits) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char *path = strsep(&line, "\n");
    if (!path || (*controllers && !strstr(controllers, "cpu") && !strstr(controllers, "memory")))
        return;
    /* In a container the path may not exist, and the root is the container's own group. */
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        char folder[PATH_MAX];
        *end = '\0';
        if (snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, path) < PATH_MAX)
            apply_group(folder, limits);
    }
}

basin_allowance basin_cgroup_limits(const char *membership, const char *root) {
    basin_allowance limits = {INFINITY, INFINITY};
    FILE *file = fopen(membership, "re");
    if (!file)
        return limits;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        apply_hierarchy(line, root, &limits);
    fclose(file);
    return limits;
}

/* A CPU that several ranks may run on is split among them, however the launcher bound them. */
static double share_of_affinity(basin_link *link, int *ranks_on_node) {
    cpu_set_t own[MAX_CPUS / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof own, own) != 0) {
        CPU_ZERO_S(sizeof own, own);
        for (long cpu = 0, online = sysconf(_SC_NPROCESSORS_ONLN); cpu < online; cpu++)
            CPU_SET_S(cpu, sizeof own, own);
    }
    int users[MAX_CPUS + 1];
    users[MAX_CPUS] = 1; /* the last counts the ranks themselves */
    for (int cpu = 0; cpu < MAX_CPUS; cpu++)
        users[cpu] = CPU_ISSET_S(cpu, sizeof own, own);
    basin_link_sum_over_node(link, users, BASIN_COUNT(users));
    *ranks_on_node = users[MAX_CPUS];
    double share = 0;
    for (int cpu = 0; cpu < MAX_CPUS; cpu++)
        if (CPU_ISSET_S(cpu, sizeof own, own))
            share += 1.0 / users[cpu];
    return share;
}

basin_allowance basin_machine_share(basin_link *link) {
    int ranks;
    double affinity = share_of_affinity(link, &ranks);
    if (basin_link_size(link) == 1) /* it may be one of srun's tasks that each run a shard */
        ranks = (int)fmax(1, basin_launch_detect().copies_on_node);
    basin_allowance group = basin_cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
    long pages = sysconf(_SC_PHYS_PAGES);
    double installed = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    return (basin_allowance){
        .cpus = fmin(fmin(affinity, group.cpus / ranks), basin_slurm_cpus(ranks)),
        .bytes = fmin(installed, group.bytes) / ranks,
    };
}

/* A line of /proc/self/status, which gives KiB; 0 if there is none. */
static double bytes_mapped(const char *heading) {
    FILE *file = fopen("/proc/self/status", "re");
    double bytes = 0;
    for (char line[256]; file && fgets(line, sizeof line, file);)
        if (strncmp(line, heading, strlen(heading)) == 0)
            bytes = 1024 * (double)strtoll(line + strlen(heading), NULL, 10);
    if (file)
        fclose(file);
    return bytes;
}

static double default_stack_bytes(void) {
    pthread_attr_t attributes;
    size_t bytes = 0;
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &bytes);
        pthread_attr_destroy(&attributes);
    }
    return (double)bytes;
}

basin_allowance basin_machine_within_ulimits(basin_allowance share) {
    static const struct {
        int resource;
        const char *heading, *command;
    } limits[] = {{RLIMIT_AS, "VmSize:", "ulimit -v"}, {RLIMIT_DATA, "VmData:", "ulimit -d"}};
    for (size_t i = 0; i < BASIN_COUNT(limits); i++) {
        struct rlimit limit;
        if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
            continue;
        double left = (double)limit.rlim_cur - bytes_mapped(limits[i].heading) - BYTES_FOR_WRITING;
        if (left < share.bytes)
            share = (basin_allowance){share.cpus, fmax(0, left), default_stack_bytes(),
                                      limits[i].command, (double)limit.rlim_cur};
    }
    return share;
}

basin_status basin_machine_threads(basin_allowance share, unsigned asked, double bytes_per_thread,
                                   unsigned *threads, basin_error *error) {
    bytes_per_thread += share.stack_bytes;
    double room = floor(share.bytes / fmax(1, bytes_per_thread));
    char source[64] = "";
    if (share.ulimit)
        snprintf(source, sizeof source, " more ('%s' allows %.0f MiB in all)", share.ulimit,
                 share.ulimit_bytes / MEBIBYTE);
    if (room < 1)
        return BASIN_REFUSE(error,
                            "a thread needs %.0f MiB of memory, and this process may use %.0f "
                            "MiB%s; a narrower --isa needs less",
                            bytes_per_thread / MEBIBYTE, share.bytes / MEBIBYTE, source);
    if (asked > room)
        return BASIN_REFUSE(error,
                            "%u threads need %.0f MiB of memory, and this process may use %.0f "
                            "MiB%s; --threads %.0f would fit",
                            asked, asked * bytes_per_thread / MEBIBYTE, share.bytes / MEBIBYTE,
                            source, room);
    double by_cpus = fmax(1, fmin(round(share.cpus), BASIN_MAX_THREADS));
    *threads = asked ? asked : (unsigned)fmin(by_cpus, room);
    return BASIN_OK;
}
