/* Setting a run up. All ranks take the same steps together, and rank 0 decides whether to go on. */
#include "cluster/run.h"

#include <string.h>

#include "archive/archive.h"
#include "archive/request.h"
#include "base/memory.h"
#include "cluster/clock.h"
#include "cluster/machine.h"
#include "cluster/rank.h"
#include "cluster/wire.h"
#include "codes/plugin/plugin.h"
#include "studies/warnings.h"

#define DEFAULT_CHECKPOINT_SECONDS 60
#define LEAST_OPTIONS_SIZE (offsetof(basin_run_options, context) + sizeof(void *))

/* Only rank 0's arguments count, so the others' must not ask for something else. */
static const struct {
    const char *name;
    bool may_be_left_out;
} shared_arguments[] = {{"the job", false}, {"--set", false},       {"--shard", false},
                        {"--output", true}, {"--checkpoint", true}, {"--time-limit", true},
                        {"--plugin", false}};

/* What each rank tells the master before work starts. */
typedef struct readiness {
    unsigned threads;
    uint64_t arguments[BASIN_COUNT(shared_arguments)]; /* their hashes; 0 for one left out */
    basin_error error;
} readiness;

static basin_status adopt_options(const basin_run_options *given, basin_run_options *options,
                                  basin_error *error) {
    BASIN_TRY(basin_options_adopt(given, LEAST_OPTIONS_SIZE, "BASIN_RUN_OPTIONS_INIT", options,
                                  sizeof *options, error));
    if (!options->job || (options->output && !*options->output))
        return BASIN_REFUSE(error, "the path of the %s is empty", options->job ? "output" : "job");
    if (options->threads > BASIN_MAX_THREADS)
        return BASIN_REFUSE(error, "a process can run at most %d threads", BASIN_MAX_THREADS);
    if (options->shard_count > BASIN_MAX_SHARDS ||
        (options->shard && options->shard >= options->shard_count))
        return BASIN_REFUSE(error, "there is no shard %u of %u: expected 0 <= I < N <= %d",
                            options->shard, options->shard_count, BASIN_MAX_SHARDS);
    if (!(options->checkpoint_seconds >= 0 && options->time_limit_seconds >= 0))
        return BASIN_REFUSE(error, "the checkpoint interval and time limit cannot be negative");
    return BASIN_OK;
}

/* FNV-1a, from a start of 0 so that nothing hashes to 0. */
static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    return hash;
}

static uint64_t hash_text(uint64_t hash, const char *text) {
    return text ? hash_bytes(hash, text, strlen(text) + 1) : hash;
}

static void hash_arguments(const basin_run_options *options, uint64_t *hashes) {
    hashes[0] = hash_text(hash_text(0, options->job), options->job_text);
    for (size_t i = 0; i < options->override_count; i++)
        hashes[1] = hash_text(hashes[1], options->overrides[i]);
    hashes[2] =
        options->shard_count > 1 ? (uint64_t)options->shard_count << 32 | options->shard : 0;
    hashes[3] = hash_text(0, options->output);
    hashes[4] = hash_bytes(0, &options->checkpoint_seconds, sizeof(double));
    hashes[5] = hash_bytes(0, &options->time_limit_seconds, sizeof(double));
    hashes[6] = hash_text(0, options->plugin ? options->plugin->sha256 : NULL);
}

static basin_status compare_arguments(const readiness *all, int rank, basin_error *error) {
    for (size_t i = 0; i < BASIN_COUNT(shared_arguments); i++)
        if (all[rank].arguments[i] != all[0].arguments[i] &&
            (all[rank].arguments[i] || !shared_arguments[i].may_be_left_out))
            return BASIN_REFUSE(error,
                                "the arguments of rank %d differ from those of rank 0 in %s, "
                                "but all ranks make one run; start different runs apart, or as "
                                "shards under 'srun --mpi=none'",
                                rank, shared_arguments[i].name);
    return BASIN_OK;
}

static void name_output(const basin_run_options *options, basin_buffer *name) {
    const char *slash = strrchr(options->job, '/');
    const char *file = slash ? slash + 1 : options->job, *dot = strrchr(file, '.');
    basin_buffer_append(name, file, dot && dot > file ? (size_t)(dot - file) : strlen(file));
    if (options->shard_count > 1)
        basin_buffer_print(name, ".shard-%u-of-%u", options->shard, options->shard_count);
    basin_buffer_print(name, ".h5");
}

static basin_status read_job(basin_rank *rank, basin_buffer *default_output, basin_error *error) {
    basin_run_options *options = &rank->options;
    if (!options->job_text && basin_is_hdf5(options->job)) {
        options->output = options->output ? options->output : options->job;
        if (!options->shard_count && strcmp(options->output, options->job) == 0)
            BASIN_TRY(basin_archive_read_shard(options->job, &options->shard, &options->shard_count,
                                               error));
    } else if (!options->output) {
        name_output(options, default_output);
        BASIN_TRY(basin_buffer_check(default_output, error));
        options->output = default_output->data;
    }
    const basin_job_request request = {
        .path = options->job,
        .text = options->job_text,
        .files = options->files,
        .file_count = options->file_count,
        .overrides = options->overrides,
        .override_count = options->override_count,
        .plugin = options->plugin,
        .accept_plugin = options->accept_plugin,
        .output = options->output,
    };
    return basin_job_request_read(&request, &rank->job, error);
}

static basin_status create_plan(basin_rank *rank, basin_error *error) {
    if (rank->watchdog)
        rank->watchdog->set_building(true);
    basin_status status =
        basin_plan_create_with(rank->job->systems, NULL, rank->options.plugin, &rank->plan, error);
    if (rank->watchdog)
        rank->watchdog->set_building(false);
    return status ? status : basin_plan_check_runnable(rank->plan, error);
}

static basin_status start_threads(basin_rank *rank, basin_allowance share, basin_error *error) {
    BASIN_TRY(basin_isa_choose(rank->options.isa, &rank->isa, error));
    BASIN_TRY(create_plan(rank, error));
    BASIN_TRY(basin_machine_threads(basin_machine_within_ulimits(share), rank->options.threads,
                                    basin_plan_worker_bytes(rank->plan, rank->isa), &rank->threads,
                                    error));
    BASIN_TRY(basin_earlier_create(rank->plan->task_count, basin_link_size(rank->link),
                                   &rank->copies, error));
    return basin_pool_start(rank->threads, rank->isa, &rank->pool, error);
}

/* Sends the job, or nothing if there is none. */
static void send_job(const basin_rank *rank) {
    basin_buffer bytes = {0};
    if (rank->job && basin_link_size(rank->link) > 1)
        basin_wire_pack_job(rank->job, &bytes);
    basin_link_broadcast(rank->link, &bytes);
    basin_buffer_free(&bytes);
}

/* Rank 0 says whether work starts, and the others learn it. */
static bool agree_to_start(basin_link *link, bool starting) {
    basin_buffer word = {0};
    if (starting)
        basin_buffer_append(&word, &(uint64_t){1}, sizeof(uint64_t));
    basin_link_broadcast(link, &word);
    starting = word.length && basin_link_check(link, NULL) == BASIN_OK;
    basin_buffer_free(&word);
    return starting;
}

/* Fills `threads`, or gives the failure of the lowest rank that has one. */
static basin_status gather_readiness(basin_link *link, const readiness *own, unsigned *threads,
                                     basin_error *error) {
    int ranks = basin_link_size(link);
    readiness *all = basin_allocate((size_t)ranks, sizeof *all);
    if (!all || !threads) {
        free(all);
        basin_link_break(link, &(basin_error){BASIN_FAILED, "out of memory on rank 0"});
        return basin_link_check(link, error);
    }
    basin_link_gather(link, own, sizeof *own, all);
    basin_status status = basin_link_check(link, error);
    for (int r = 0; r < ranks && status == BASIN_OK; r++) {
        threads[r] = all[r].threads;
        *error = all[r].error;
        status = error->status;
        if (status != BASIN_OK && r > 0)
            basin_error_prefix(error, "rank %d", r);
        if (status == BASIN_OK)
            status = compare_arguments(all, r, error);
    }
    free(all);
    return status;
}

static basin_status open_store(const basin_rank *rank, basin_store **store, basin_error *error) {
    const basin_run_options *options = &rank->options;
    basin_store_options opening = {
        .path = options->output,
        .shard = options->shard,
        .shard_count = options->shard_count ? options->shard_count : 1,
        .command = options->command ? options->command : "libbasin",
        .isa = basin_isa_name(rank->isa),
        .ranks = (unsigned)basin_link_size(rank->link),
        .threads = rank->threads,
    };
    return basin_store_open(&opening, rank->job, rank->plan, store, error);
}

static void pass_on_warnings(const basin_plan *plan, void (*warn)(const char *lines)) {
    basin_buffer lines = {0};
    basin_plan_warnings(plan, &lines);
    if (lines.length)
        warn(lines.data);
    basin_buffer_free(&lines);
}

static basin_status lead(basin_rank *rank, readiness own, basin_allowance share,
                         void (*warn)(const char *lines), basin_error *error) {
    basin_buffer default_output = {0};
    if (own.error.status == BASIN_OK)
        own.error.status = read_job(rank, &default_output, &own.error);
    send_job(rank);
    if (own.error.status == BASIN_OK)
        own.error.status = start_threads(rank, share, &own.error);
    own.threads = rank->threads;

    unsigned *threads = basin_allocate((size_t)basin_link_size(rank->link), sizeof *threads);
    basin_store *store = NULL;
    basin_status status = gather_readiness(rank->link, &own, threads, error);
    if (status == BASIN_OK)
        status = open_store(rank, &store, error);
    if (status == BASIN_OK && warn)
        pass_on_warnings(rank->plan, warn);
    if (agree_to_start(rank->link, status == BASIN_OK))
        status = basin_master_run(rank, threads, store, error);
    else if (status == BASIN_OK)
        status = basin_link_check(rank->link, error);
    if (store)
        basin_store_close(store);
    free(threads);
    basin_buffer_free(&default_output);
    return status;
}

static basin_status follow(basin_rank *rank, readiness own, basin_allowance share,
                           basin_error *error) {
    basin_buffer bytes = {0};
    basin_link_broadcast(rank->link, &bytes);
    if (own.error.status == BASIN_OK && bytes.length &&
        basin_link_check(rank->link, NULL) == BASIN_OK)
        own.error.status = basin_wire_unpack_job(&bytes, &rank->job, &own.error);
    basin_buffer_free(&bytes);
    if (rank->job)
        own.error.status = start_threads(rank, share, &own.error);
    own.threads = rank->threads;

    basin_link_gather(rank->link, &own, sizeof own, NULL);
    if (agree_to_start(rank->link, false))
        basin_worker_run(rank);
    return basin_link_check(rank->link, error);
}

basin_status basin_run_rank(const basin_run_options *options, const basin_error *fault,
                            const basin_watchdog *watchdog, void (*warn)(const char *lines),
                            basin_error *error) {
    basin_rank rank = {.watchdog = watchdog, .started = basin_now()};
    readiness own = {0};
    if (fault)
        own.error = *fault;
    else if (adopt_options(options, &rank.options, &own.error) == BASIN_OK)
        hash_arguments(&rank.options, own.arguments);
    if (rank.options.checkpoint_seconds == 0)
        rank.options.checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS;
    /* Copies that cannot reach one another may each run a shard, or each say what is wrong. */
    bool has_own_work = rank.options.shard_count > 1 || own.error.status != BASIN_OK;
    BASIN_TRY(basin_link_open(has_own_work, watchdog, &rank.link, error));
    basin_allowance share = basin_machine_share(rank.link);
    basin_status status = basin_link_rank(rank.link) == 0 ? lead(&rank, own, share, warn, error)
                                                          : follow(&rank, own, share, error);
    basin_pool_destroy(rank.pool);
    basin_earlier_destroy(rank.copies);
    basin_plan_destroy(rank.plan);
    basin_job_free(rank.job);
    basin_link_close(rank.link);
    return status;
}

basin_status basin_run(const basin_run_options *options, basin_error *error) {
    basin_error unwanted;
    return basin_run_rank(options, NULL, NULL, NULL, error ? error : &unwanted);
}
