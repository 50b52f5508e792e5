#include <basin/run.h>
#include <ctype.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "cli/print.h"
#include "cli/run_process.h"
#include "cli/run_progress.h"
#include "cluster/run.h"

#define SHORTEST_CHECKPOINT 1e-3
#define LONGEST_CHECKPOINT 1e9

extern const basin_command basin_run_command;

typedef struct invocation {
    basin_run_options options;
    basin_repeated sets;
    bool quiet;
    basin_plugin *plugin;
    basin_display display;
    basin_buffer written; /* the archive's path, on the rank that wrote it */
} invocation;

static void report(const basin_progress *progress, void *context) {
    invocation *call = context;
    if (!call->quiet)
        basin_display_update(&call->display, progress);
    if (progress->last)
        basin_buffer_print(&call->written, "%s", progress->output);
}

static void warn(const char *lines) {
    fputs(lines, stderr);
}

/* Reads at most nine digits and then `ending`, and moves past both; or gives -1 and stays. */
static long take_number(const char **text, char ending) {
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > 9 || (*text)[digits] != ending)
        return -1;
    long number = strtol(*text, NULL, 10);
    *text += digits + (ending != '\0');
    return number;
}

/* Shorter forms are refused: Slurm reads 10:00 as ten minutes, and people as ten hours. */
static basin_status read_time_limit(const char *text, double *seconds, basin_error *error) {
    if (!text)
        return BASIN_OK;
    const char *rest = text;
    long days = take_number(&rest, '-'), hours = take_number(&rest, ':');
    long minutes = take_number(&rest, ':'), last = take_number(&rest, '\0');
    *seconds = ((fmax(0, days) * 24 + hours) * 60 + minutes) * 60 + last;
    if (hours < 0 || minutes < 0 || minutes > 59 || last < 0 || last > 59 || *seconds == 0)
        return BASIN_REFUSE(error, "--time-limit: expected [D-]HH:MM:SS above zero, not '%s'",
                            text);
    return BASIN_OK;
}

static basin_status read_shard(const char *text, basin_run_options *options, basin_error *error) {
    if (!text)
        return BASIN_OK;
    const char *rest = text;
    long shard = take_number(&rest, '/'), count = take_number(&rest, '\0');
    if (shard < 0 || shard >= count || count > BASIN_MAX_SHARDS)
        return BASIN_REFUSE(error,
                            "--shard: expected I/N, with I from 0 to N - 1 and N at most %d, not "
                            "'%s'",
                            BASIN_MAX_SHARDS, text);
    options->shard = (unsigned)shard;
    options->shard_count = (unsigned)count;
    return BASIN_OK;
}

static basin_status read_arguments(int argc, char **argv, invocation *call, basin_error *error) {
    basin_run_options *options = &call->options;
    const char *threads = NULL, *checkpoint = NULL, *time_limit = NULL, *shard = NULL,
               *plugin = NULL;
    const basin_option known[] = {
        {"output", 'o', .text = &options->output},
        {"set", .repeated = &call->sets},
        {"threads", .text = &threads},
        {"isa", .text = &options->isa},
        {"checkpoint", .text = &checkpoint},
        {"time-limit", .text = &time_limit},
        {"shard", .text = &shard},
        {"plugin", .text = &plugin},
        {"accept-plugin", .flag = &options->accept_plugin},
        {"quiet", .flag = &call->quiet},
        {0},
    };
    basin_operands job;
    BASIN_TRY(basin_options_read(&basin_run_command, argc, argv, known, 1, 1, &job, error));
    options->job = job.items[0];
    options->overrides = call->sets.items;
    options->override_count = call->sets.count;
    if (options->output && !*options->output)
        return BASIN_REFUSE(error, "--output needs a value");

    int64_t thread_count = 0;
    BASIN_TRY(basin_option_integer("threads", threads, 1, BASIN_MAX_THREADS, &thread_count, error));
    options->threads = (unsigned)thread_count;
    BASIN_TRY(basin_option_real("checkpoint", checkpoint, 0, LONGEST_CHECKPOINT,
                                &options->checkpoint_seconds, error));
    if (checkpoint)
        options->checkpoint_seconds = fmax(options->checkpoint_seconds, SHORTEST_CHECKPOINT);
    BASIN_TRY(read_time_limit(time_limit, &options->time_limit_seconds, error));
    BASIN_TRY(read_shard(shard, options, error));
    BASIN_TRY(basin_option_plugin(plugin, &call->plugin, error));
    options->plugin = call->plugin;
    return BASIN_OK;
}

/* In the form that a shell would read back as the same word. */
static void put_word(basin_buffer *command, const char *word) {
    bool plain = *word;
    for (const char *c = word; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("+,-./:=@_", *c));
    basin_buffer_print(command, plain ? " " : " '");
    for (const char *c = word; *c; c++)
        basin_buffer_append(command, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    basin_buffer_print(command, "%s", plain ? "" : "'");
}

static basin_status run_and_print(invocation *call, const basin_error *fault, basin_error *error) {
    const basin_watchdog *watchdog = basin_process_prepare();
    /* The work goes on when whatever reads the progress lines has gone. */
    void (*on_broken_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    basin_status status = basin_run_rank(&call->options, fault, watchdog, warn, error);
    basin_display_clear(&call->display);
    if (status == BASIN_OK)
        signal(SIGPIPE, on_broken_pipe);
    BASIN_TRY(status);
    BASIN_TRY(basin_buffer_check(&call->written, error));
    return call->written.length ? basin_print_archive(call->written.data, NULL, NULL, error)
                                : BASIN_OK;
}

static basin_status run(int argc, char **argv, basin_error *error) {
    basin_buffer command = {0};
    basin_buffer_print(&command, "basin");
    for (int i = 0; i < argc; i++)
        put_word(&command, argv[i]);
    invocation call = {
        .options = {sizeof call.options, .command = command.data,
                    .should_stop = basin_process_should_stop, .report = report, .context = &call},
        .display = basin_display_open(),
    };
    basin_error fault;
    bool understood = basin_buffer_check(&command, &fault) == BASIN_OK &&
                      read_arguments(argc, argv, &call, &fault) == BASIN_OK;
    basin_status status = run_and_print(&call, understood ? NULL : &fault, error);
    basin_plugin_free(call.plugin);
    basin_buffer_free(&call.written);
    basin_buffer_free(&command);
    return status;
}

const basin_command basin_run_command = {
    .name = "run",
    .usage = "JOB [-o OUT.h5] [--set KEY=VALUE]... [OPTION]...",
    .summary = "Run a job into an archive, or resume or extend one, and print its tables.",
    .details =
        "JOB is a YAML file, or an archive, which is then resumed or extended in place.\n"
        "\n"
        "  -o, --output OUT.h5     the archive; default: JOB's stem + .h5 in the working folder\n"
        "  --set KEY=VALUE         override a key of the job with a YAML value\n"
        "  --threads N             worker threads in each process; default: its share of the CPUs\n"
        "  --isa NAME              avx512, avx2 or portable; default: the widest. Same results\n"
        "  --checkpoint SECONDS    save finished work at least this often; default: 60\n"
        "  --time-limit [D-]HH:MM:SS\n"
        "                          stop after this long, with status 75\n"
        "  --shard I/N             run part I, counted from 0, of N; 'basin merge' joins them\n"
        "  --plugin FILE           load a decoder of one's own from this shared object\n"
        "  --accept-plugin         continue an archive that another plug-in began\n"
        "  --quiet                 no progress on standard error\n"
        "\n"
        "SIGINT, SIGTERM, SIGHUP and SIGUSR1 stop the run with status 75; the same command "
        "resumes.\n"
        "For several nodes, start it under mpirun or 'srun --mpi=pmix'.\n",
    .run = run,
};
