#include "studies/frames/frames.h"

#include "base/memory.h"

#define MAX_FRAMES 1e15
#define MAX_RULES 10000

static const basin_key keys[] = {
    {"frames.count", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET, "1000", .min = 1, .max = MAX_FRAMES,
     .help = "Frames to decode at each point."},
    {"frames.errors", BASIN_KEY_INTEGER, BASIN_KEY_BUDGET, .min = 1, .max = MAX_FRAMES,
     .help = "End a point with the block of frames that brings this many frame errors; "
             "frames.count still ends it first, so raise that too."},
    {"frames.capture", BASIN_KEY_CHOICE, .fallback = "failures", .choices = "all|failures|none",
     .help = "The frames whose records and trajectories are stored; totals are always kept."},
    {"frames.max_captured", BASIN_KEY_INTEGER, .fallback = "10000", .min = 1, .max = 1e7,
     .help = "Failed frames are captured up to this many at a point, the earliest first."},
    {"frames.compare_rules", BASIN_KEY_CUSTOM, .choices = "a list of rules as for decoder.stop",
     .convert = basin_rules_convert,
     .help = "Stopping rules to score side by side in one decoding pass."},
    {0}};

static basin_status check_rules(const basin_system *system, basin_frames_config *config,
                                basin_error *error) {
    if (config->rule_count - 1 > MAX_RULES)
        return BASIN_REFUSE_SETTING(system->settings, "frames.compare_rules", error,
                                    "more than the limit of %d rules", MAX_RULES);
    for (size_t i = 0; i < config->rule_count; i++) {
        basin_rule rule = basin_rule_at(basin_frames_rule(config, i), system, 0);
        config->measurements |= basin_rule_measurements(&rule);
        BASIN_TRY(basin_rule_check(basin_frames_rule(config, i), system,
                                   i ? "frames.compare_rules" : "decoder.stop", error));
    }
    return BASIN_OK;
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    basin_frames_config *config = system->config = basin_allocate(1, sizeof *config);
    if (!config)
        return BASIN_NO_MEMORY(error);
    *has_search = false;
    config->max_iterations = (uint32_t)basin_setting_integer(settings, "decoder.max_iterations", 1);
    config->capture = basin_setting_is(settings, "frames.capture", "all") ? BASIN_CAPTURE_ALL
                      : basin_setting_is(settings, "frames.capture", "none")
                          ? BASIN_CAPTURE_NONE
                          : BASIN_CAPTURE_FAILURES;
    config->max_captured = (uint64_t)basin_setting_integer(settings, "frames.max_captured", 1);
    config->stop = basin_value_get(settings, "decoder.stop");
    config->compared = basin_value_get(settings, "frames.compare_rules");
    config->rule_count = 1 + (config->compared ? config->compared->count : 0);
    return check_rules(system, config, error);
}

/* About 2^16 information bits. */
static uint64_t block_size(size_t k) {
    uint64_t block = BASIN_LEAST_BLOCK;
    while (block < 1024 && 2 * block * k <= 65536)
        block *= 2;
    return block;
}

static basin_status measure(basin_task *task, basin_error *error) {
    const double operations_per_bit = 5; /* to count errors */
    const basin_system *system = task->system;
    const basin_frames_config *config = system->config;
    const basin_code *code = system->code;
    (void)error;
    task->items = (uint64_t)basin_setting_integer(system->settings, "frames.count", 1);
    if (task->items > system->channel.frame_count)
        task->items = system->channel.frame_count;
    task->block = block_size(code->k);
    task->error_limit = (uint64_t)basin_setting_integer(system->settings, "frames.errors", 0);
    task->total_count = basin_frames_counts_at(config, (size_t)config->max_iterations + 1);
    task->record_limits[BASIN_FRAMES_PATTERNS] = config->max_captured;
    if (config->capture == BASIN_CAPTURE_FAILURES) {
        task->record_limits[BASIN_FRAMES_FRAMES] = config->max_captured;
        task->record_limits[BASIN_FRAMES_TRAJECTORIES] = config->max_captured;
    }
    task->operations_per_item =
        basin_channel_operations(&system->channel) +
        config->max_iterations * (system->traits.operations + operations_per_bit * (double)code->k);
    task->bytes_per_lane = basin_simulator_bytes_per_lane(system);
    if (config->measurements & BASIN_MEASURE_SIGNS)
        task->bytes_per_lane += (double)(system->traits.state_size * sizeof(double));
    return BASIN_OK;
}

const basin_study basin_frames_study = {
    .name = "frames",
    .help = "Error rates, convergence and trajectories of many frames.",
    .keys = (const basin_key *const[]){keys, basin_stop_keys, NULL},
    .item_name = "frame",
    .subject = BASIN_STUDIES_CODE,
    .tables = basin_frames_tables,
    .table_count = BASIN_FRAMES_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = basin_frames_work,
    .summarise = basin_frames_summarise,
};
