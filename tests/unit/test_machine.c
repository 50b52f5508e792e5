/* Reading the launcher's environment, control groups and memory. */
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cluster/launcher.h"
#include "cluster/machine.h"
#include "support/testing.h"

#define MEBIBYTE (1024.0 * 1024)

/* Replaces the whole environment by "NAME=value NAME=value". */
static void set_environment(const char *settings) {
    char copy[256], *rest = copy;
    snprintf(copy, sizeof copy, "%s", settings);
    assert_int_equal(clearenv(), 0);
    while (rest && *rest) {
        const char *name = strsep(&rest, "=");
        assert_int_equal(setenv(name, strsep(&rest, " "), 1), 0);
    }
}

TEST(launchers_are_told_apart) {
    static const struct {
        const char *environment;
        int64_t copies, rank;
        bool connected;
    } cases[] = {
        {"", 1, 0, false},
        {"OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_RANK=3 PMIX_RANK=3", 4, 3, true},
        {"OMPI_COMM_WORLD_SIZE=1 OMPI_COMM_WORLD_RANK=0 PMIX_RANK=0", 1, 0, false},
        {"OMPI_COMM_WORLD_SIZE=8 OMPI_COMM_WORLD_RANK=5 SLURM_STEP_NUM_TASKS=2", 8, 5, true},
        {"SLURM_JOB_ID=7 SLURM_NTASKS=4 SLURM_PROCID=0", 1, 0, false},
        {"SLURM_NTASKS=4 SLURM_PROCID=0 SLURM_STEP_ID=4294967290", 1, 0, false},
        {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1 SLURM_PTY_PORT=4711 PMIX_RANK=1", 4, 1, true},
        {"SLURM_NTASKS=4 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0", 1, 0, false},
        {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2 PMIX_RANK=2", 4, 2, true},
        {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2 PMI_RANK=2", 4, 2, false},
        {"SLURM_NTASKS=4 SLURM_STEP_ID=0 SLURM_PROCID=0", 4, 0, false},
        {"PMI_SIZE=3 PMI_RANK=1", 3, 1, true},
        {"OMPI_COMM_WORLD_SIZE=many SLURM_STEP_NUM_TASKS=-2", 1, 0, false},
    };
    for (size_t i = 0; i < BASIN_COUNT(cases); i++) {
        set_environment(cases[i].environment);
        basin_launch launch = basin_launch_detect();
        require(launch.copies == cases[i].copies && launch.rank == cases[i].rank &&
                    launch.connected == cases[i].connected,
                "misread: %s", cases[i].environment);
    }
}

TEST(slurm_limits_the_cpus) {
    set_environment("");
    assert_true(isinf(basin_slurm_cpus(1)));
    set_environment("SLURM_CPUS_ON_NODE=24 SLURM_CPUS_PER_TASK=6");
    assert_near(basin_slurm_cpus(1), 24, 0);
    assert_near(basin_slurm_cpus(2), 6, 0);
    assert_near(basin_slurm_cpus(8), 3, 0);
}

static double seconds_to_work(long seconds_to_end) {
    char setting[64];
    snprintf(setting, sizeof setting, "SLURM_JOB_END_TIME=%ld", time(NULL) + seconds_to_end);
    set_environment(setting);
    return basin_slurm_seconds_to_work();
}

TEST(work_ends_before_the_slurm_job) {
    assert_near(seconds_to_work(36000), 36000 - 60, 20);
    assert_near(seconds_to_work(200), 150, 20);
    assert_true(isinf(seconds_to_work(-100)));
    set_environment("SLURM_JOB_END_TIME=Unknown");
    assert_true(isinf(basin_slurm_seconds_to_work()));
}

/* Makes the folders too. */
static void write_file(const char *path, const char *text) {
    char folder[256];
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    require(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

TEST(control_groups_and_their_ancestors_limit) {
    char folder[] = "/tmp/basin-cgroup-XXXXXX";
    require(mkdtemp(folder) && chdir(folder) == 0, "no temporary folder");
    assert_true(isinf(basin_cgroup_limits("absent", "v2").cpus));

    write_file("member", "0::/job/task\n");
    write_file("v2/job/cpu.max", "250000 100000\n");
    write_file("v2/job/memory.max", "max\n");
    write_file("v2/job/task/cpu.max", "max 100000\n");
    write_file("v2/job/task/memory.max", "1048576\n");
    basin_allowance limits = basin_cgroup_limits("member", "v2");
    assert_near(limits.cpus, 2.5, 0);
    assert_near(limits.bytes, MEBIBYTE, 0);

    write_file("member", "9:pids:/\n4:memory:/outside\n2:cpu,cpuacct:/job\nnonsense\n");
    write_file("v1/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    write_file("v1/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    write_file("v1/cpu,cpuacct/job/cpu.cfs_quota_us", "150000\n");
    write_file("v1/cpu,cpuacct/job/cpu.cfs_period_us", "50000\n");
    write_file("v1/memory/memory.limit_in_bytes", "2097152\n");
    limits = basin_cgroup_limits("member", "v1");
    assert_near(limits.cpus, 3, 0);
    assert_near(limits.bytes, 2 * MEBIBYTE, 0);
    assert_int_equal(chdir("/") | nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

TEST(threads_follow_cpus_and_memory) {
    basin_error error;
    unsigned threads;
    basin_allowance share = {8, 1000 * MEBIBYTE};
    assert_ok(basin_machine_threads(share, 0, MEBIBYTE, &threads, &error));
    assert_int_equal(threads, 8);
    assert_ok(basin_machine_threads(share, 0, 300 * MEBIBYTE, &threads, &error));
    assert_int_equal(threads, 3);
    assert_ok(basin_machine_threads(share, 20, 0, &threads, &error));
    assert_int_equal(threads, 20);
    assert_refused(basin_machine_threads(share, 4, 300 * MEBIBYTE, &threads, &error),
                   "--threads 3 would fit");
    assert_refused(basin_machine_threads(share, 0, 2000 * MEBIBYTE, &threads, &error),
                   "needs 2000 MiB");
    share.cpus = 0.1;
    assert_ok(basin_machine_threads(share, 0, MEBIBYTE, &threads, &error));
    assert_int_equal(threads, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(launchers_are_told_apart),
        cmocka_unit_test(slurm_limits_the_cpus),
        cmocka_unit_test(work_ends_before_the_slurm_job),
        cmocka_unit_test(control_groups_and_their_ancestors_limit),
        cmocka_unit_test(threads_follow_cpus_and_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
