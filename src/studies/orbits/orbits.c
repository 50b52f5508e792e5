#include "studies/orbits/orbits.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/orbit.h"
#include "studies/common/realization.h"
#include "studies/orbits/unequivocal.h"

#define MAX_FRAMES 100000
#define MAX_STEPS 1e9
#define FRAMES_PER_BLOCK 4  /* a smaller unit could leave most lanes empty for a whole orbit */
#define STEPS_PER_TANGENT 2 /* what a tangent costs */
#define ORBITS_PER_SEARCH 20

static const basin_key keys[] = {
    {"orbits.frames", BASIN_KEY_INTEGER, BASIN_KEY_LIST | BASIN_KEY_BUDGET, "[0]",
     .max = BASIN_MAX_REALIZATION,
     .help = "The frames whose message and noise are followed across the channel values."},
    {"orbits.transient", BASIN_KEY_INTEGER, .fallback = "500", .max = MAX_STEPS,
     .help = "Iterations from the origin before the measurement starts."},
    {"orbits.iterations", BASIN_KEY_INTEGER, .fallback = "1500", .min = 1, .max = MAX_STEPS,
     .help = "Iterations over which each orbit is measured."},
    {"orbits.exponents", BASIN_KEY_INTEGER, .fallback = "1", .min = 1, .max = BASIN_MAX_EXPONENTS,
     .help = "How many of the leading Lyapunov exponents go into the table spectrum."},
    {"orbits.samples", BASIN_KEY_INTEGER, .fallback = "500", .max = BASIN_MAX_ITERATIONS,
     .help = "How many of the last measured iterations go into the table samples, at most."},
    {"orbits.bifurcations", BASIN_KEY_BOOL, .fallback = "true",
     .help = "Search for bifurcations, where the job has two or more channel values."},
    {"decoder.precision", BASIN_KEY_CHOICE, .fallback = "double",
     .choices = "single|double|int16|int8",
     .help = "Number format of the decoder; integers have no Jacobian, and are refused."},
    {"decoder.max_iterations", BASIN_KEY_INTEGER, BASIN_KEY_LABEL, "2000", .min = 1,
     .max = BASIN_MAX_ITERATIONS, .help = "Iterations that basin replay shows of an orbit."},
    {0}};

static int compare_frames(const void *a, const void *b) {
    int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

static basin_status check_frames(const basin_system *system, const basin_value *frames,
                                 basin_error *error) {
    if (!frames || frames->count == 0 || frames->count > MAX_FRAMES)
        return BASIN_REFUSE_SETTING(system->settings, "orbits.frames", error,
                                    "expected 1 to %d frames", MAX_FRAMES);
    int64_t *sorted = basin_allocate(frames->count, sizeof *sorted), repeated = -1;
    if (!sorted)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; i < frames->count; i++)
        sorted[i] = frames->items[i]->integer;
    qsort(sorted, frames->count, sizeof *sorted, compare_frames);
    for (size_t i = 1; i < frames->count; i++)
        if (sorted[i] == sorted[i - 1])
            repeated = sorted[i];
    uint64_t highest = (uint64_t)sorted[frames->count - 1];
    free(sorted);
    if (repeated >= 0)
        return BASIN_REFUSE_SETTING(system->settings, "orbits.frames", error,
                                    "%" PRId64 " is given twice", repeated);
    return basin_realization_check(system, "orbits.frames", highest, error);
}

static void find_range(const basin_channel *channel, basin_orbits_config *config) {
    config->noisiest = INFINITY;
    config->cleanest = -INFINITY;
    for (size_t i = 0; channel->values && i < channel->values->count; i++) {
        double level = basin_channel_level(channel, channel->unit, channel->values->items[i]->real);
        double quality = fmin(basin_quality_from_level(level), BASIN_CLEANEST_QUALITY);
        config->noisiest = fmin(config->noisiest, quality);
        config->cleanest = fmax(config->cleanest, quality);
    }
}

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_value *settings = system->settings;
    basin_orbits_config config = {
        .frames = basin_value_get(settings, "orbits.frames"),
        .orbit.transient = (size_t)basin_setting_integer(settings, "orbits.transient", 0),
        .orbit.iterations = (size_t)basin_setting_integer(settings, "orbits.iterations", 1),
        .orbit.exponents = (size_t)basin_setting_integer(settings, "orbits.exponents", 1),
        .samples = (size_t)basin_setting_integer(settings, "orbits.samples", 0),
    };
    BASIN_TRY(check_frames(system, config.frames, error));
    if (config.orbit.exponents > system->traits.state_size)
        return BASIN_REFUSE_SETTING(settings, "orbits.exponents", error,
                                    "expected at most %zu, the size of this decoder's state",
                                    system->traits.state_size);
    if (config.samples > config.orbit.iterations)
        config.samples = config.orbit.iterations;
    find_range(&system->channel, &config);
    *has_search = basin_setting_bool(settings, "orbits.bifurcations", false) &&
                  config.noisiest < config.cleanest;
    system->config = basin_duplicate(&config, 1, sizeof config);
    return system->config ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    const basin_system *system = task->system;
    const basin_orbits_config *config = system->config;
    size_t dimension = system->traits.state_size, exponents = config->orbit.exponents;
    double steps = (double)(config->orbit.transient + config->orbit.iterations);
    double sample_bytes =
        (double)(basin_orbits_tables[BASIN_SAMPLES_TABLE]->column_count * sizeof(basin_cell));
    task->items = config->frames->count;
    task->block = FRAMES_PER_BLOCK;
    task->operations_per_item =
        system->traits.operations * steps *
        (task->is_search ? ORBITS_PER_SEARCH : 1 + STEPS_PER_TANGENT * (double)exponents);
    task->bytes_per_lane = basin_simulator_bytes_per_lane(system) +
                           (task->is_search ? basin_orbits_search_bytes_per_lane(dimension)
                                            : basin_tracker_bytes_per_lane(dimension, exponents) +
                                                  2 * sample_bytes * (double)config->samples);
    return BASIN_OK;
}

/* Items that go through the lanes together. All orbits of a system are equally long. */
typedef struct item_group {
    basin_item items[BASIN_MAX_LANES];
    size_t count;
} item_group;

static basin_status run_group(basin_decoder_map *map, basin_item_queue *queue, item_group *group,
                              basin_error *error) {
    if (group->count == 0)
        return BASIN_OK;
    const basin_orbits_config *config = map->system->config;
    map->order.count = group->count;
    for (size_t lane = 0; lane < group->count; lane++)
        map->order.frame[lane] =
            (uint64_t)config->frames->items[group->items[lane].number]->integer;
    map->steps = 0;
    BASIN_TRY((group->items[0].task->is_search ? basin_orbits_search : basin_orbits_follow)(
        map, group->items, group->count, error));
    basin_result *first = group->items[0].unit->result;
    first->useful_steps += map->steps * group->count;
    first->lane_steps += map->steps * map->lane_map.lanes;
    for (size_t lane = 0; lane < group->count; lane++)
        BASIN_TRY(basin_item_queue_finish(queue, &group->items[lane], error));
    return BASIN_OK;
}

static basin_status run_worker(basin_decoder_map *map, basin_item_queue *queue,
                               basin_error *error) {
    for (;;) {
        item_group points = {0}, searches = {0};
        while (points.count + searches.count < map->lane_map.lanes) {
            basin_item item;
            BASIN_TRY(basin_item_queue_take(queue, &item, error));
            if (!item.unit)
                break;
            item_group *group = item.task->is_search ? &searches : &points;
            group->items[group->count++] = item;
        }
        if (points.count + searches.count == 0)
            return BASIN_OK;
        BASIN_TRY(run_group(map, queue, &points, error));
        BASIN_TRY(run_group(map, queue, &searches, error));
    }
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    basin_item_queue queue = {.feed = feed};
    basin_decoder_map map;
    BASIN_TRY(basin_decoder_map_open(system, isa, &queue, &map, error));
    basin_status status = run_worker(&map, &queue, error);
    basin_item_queue_close(&queue);
    basin_decoder_map_close(&map);
    return status;
}

static const basin_key *const key_groups[] = {keys, basin_realization_keys, NULL};

const basin_study basin_orbits_study = {
    .name = "orbits",
    .help = "Attractors, Lyapunov exponents and bifurcations of chosen noise realizations.",
    .keys = key_groups,
    .capabilities = BASIN_SMOOTH_MAP,
    .tolerance = BASIN_LIBRARY_TOLERANCE, /* for the eigenvalues behind bifurcations */
    .subject = BASIN_STUDIES_CODE,
    .tables = basin_orbits_tables,
    .table_count = BASIN_ORBITS_TABLE_COUNT,
    .configure = configure,
    .measure = measure,
    .work = work,
};
