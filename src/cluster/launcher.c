#include "cluster/launcher.h"

#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/parse.h"
#include "cluster/clock.h"

/* Slurm numbers its own steps, such as the batch script and salloc's shell, from here up. */
#define FIRST_SPECIAL_STEP 0xfffffff0
#define SECONDS_FOR_WRITING 60.0

static int64_t number_in(const char *variable, int64_t absent) {
    const char *text = getenv(variable);
    int64_t number;
    return text && basin_parse_integer(text, &number, NULL) == BASIN_OK && number >= 0 ? number
                                                                                       : absent;
}

double basin_seconds_in(const char *variable, double absent) {
    const char *text = getenv(variable);
    double seconds;
    return text && basin_parse_real(text, &seconds, NULL) == BASIN_OK && seconds > 0 ? seconds
                                                                                     : absent;
}

static bool has_terminal(void) {
    int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
    if (terminal >= 0)
        close(terminal);
    return terminal >= 0 || isatty(STDIN_FILENO);
}

/*
 * Under srun --pty only task 0 has the terminal, so what is typed there runs once. The variable
 * alone proves nothing: every job and step that is started from that shell inherits it.
 */
static bool typed_in_srun_shell(void) {
    return getenv("SLURM_PTY_PORT") && number_in("SLURM_PROCID", -1) == 0 && has_terminal();
}

/* The start of a file under /proc/PID, and how many bytes that is. */
static size_t read_process_file(int64_t pid, const char *name, char *text, size_t size) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%" PRId64 "/%s", pid, name);
    FILE *file = fopen(path, "re");
    size_t length = file ? fread(text, 1, size - 1, file) : 0;
    if (file)
        fclose(file);
    text[length] = '\0';
    return length;
}

static bool command_line_holds(int64_t pid, const char *word) {
    char line[1024];
    size_t length = read_process_file(pid, "cmdline", line, sizeof line);
    return memmem(line, length, word, strlen(word)) != NULL;
}

/*
 * A job that is sent from within a step inherits all of that step's variables. Only the processes
 * show that Slurm's task is a batch script: by its name or, after `exec`, by its parent's title.
 */
static bool run_by_batch_script(void) {
    int64_t task = number_in("SLURM_TASK_PID", 0);
    char status[1024];
    read_process_file(task, "status", status, sizeof status);
    const char *parent = strstr(status, "\nPPid:");
    return command_line_holds(task, "/slurm_script") ||
           (parent && command_line_holds(strtoll(parent + strlen("\nPPid:"), NULL, 10), ".batch]"));
}

/* The variable lists their numbers, with commas between. */
static int tasks_on_node(void) {
    const char *list = getenv("SLURM_GTIDS");
    int count = list != NULL;
    for (; list && *list; list++)
        count += *list == ',';
    return count;
}

/* A batch script has SLURM_NTASKS and SLURM_PROCID too, so those alone do not show srun. */
static int64_t tasks_started_by_srun(void) {
    bool in_step = number_in("SLURM_STEP_ID", FIRST_SPECIAL_STEP) < FIRST_SPECIAL_STEP ||
                   number_in("SLURM_PROCID", 0) > 0;
    return number_in("SLURM_STEP_NUM_TASKS", in_step ? number_in("SLURM_NTASKS", 1) : 0);
}

basin_launch basin_launch_detect(void) {
    /* First, since mpirun inside an allocation passes Slurm's variables on. */
    int64_t copies = number_in("OMPI_COMM_WORLD_SIZE", 0);
    if (copies)
        return (basin_launch){copies, number_in("OMPI_COMM_WORLD_RANK", 0), copies > 1};

    if (typed_in_srun_shell())
        return (basin_launch){.copies = 1};

    /* With --mpi=pmi2, most builds of Open MPI abort in MPI_Init and advise rebuilding them. */
    bool has_pmix = getenv("PMIX_RANK");
    copies = tasks_started_by_srun();
    if (copies && run_by_batch_script())
        return (basin_launch){.copies = 1};
    if (copies)
        return (basin_launch){copies, number_in("SLURM_PROCID", 0), copies > 1 && has_pmix,
                              .by_srun = true, .copies_on_node = tasks_on_node()};

    copies = number_in("PMI_SIZE", 1);
    return (basin_launch){copies, number_in(has_pmix ? "PMIX_RANK" : "PMI_RANK", 0),
                          has_pmix || copies > 1};
}

basin_status basin_launch_refuse(const basin_launch *launch, basin_error *error) {
    return BASIN_REFUSE(error,
                        "%s started %" PRId64 " copies that cannot reach one another, and each "
                        "would run the same frames; use %s, or give each its own --shard",
                        launch->by_srun ? "srun" : "the launcher", launch->copies,
                        launch->by_srun ? "'srun --mpi=pmix' or mpirun"
                                        : "the mpirun of the Open MPI that Basin was built with");
}

double basin_slurm_cpus(int ranks_on_node) {
    int64_t on_node = number_in("SLURM_CPUS_ON_NODE", 0);
    int64_t of_task = number_in("SLURM_CPUS_PER_TASK", 0);
    /* A process alone on its node may use the CPUs that were asked for other tasks there. */
    if (on_node && ranks_on_node == 1)
        return (double)on_node;
    return fmin(on_node ? (double)on_node / ranks_on_node : INFINITY,
                of_task ? (double)of_task : INFINITY);
}

double basin_slurm_seconds_to_work(void) {
    double left = (double)number_in("SLURM_JOB_END_TIME", 0) - basin_clock_read(CLOCK_REALTIME);
    /* A job that is running after its end has been given more time; the variable does not follow.
     */
    return left > 0 ? left - fmin(SECONDS_FOR_WRITING, left / 4) : INFINITY;
}
