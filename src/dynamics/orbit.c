/* Benettin's method: tangents are multiplied by the Jacobian and made orthonormal at every step. */
#include "dynamics/orbit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "dynamics/linear.h"
#include "dynamics/recurrence.h"

#define SIGNIFICANT_ERRORS 3
#define BOUNDED_GROWTH 5   /* nats over the whole measurement, which a limit cycle stays within */
#define ZERO_EXPONENT 0.01 /* no larger exponent passes for zero, however short the run */
#define STEADY_SPEED 0.8   /* a slow spiral differs by more between the measurement's halves */

typedef struct lane_record {
    basin_random random;
    basin_recurrence recurrence;
    size_t settled_block; /* the block of the anchor at which the period was first seen */
    double top_speed[2];  /* the longest step in each half of the measurement */
    double growth[BASIN_MAX_EXPONENTS][BASIN_ORBIT_BLOCKS]; /* in nats */
} lane_record;

struct basin_tracker {
    basin_lane_map *map;
    basin_orbit_settings settings;
    size_t steps, block, block_steps[BASIN_ORBIT_BLOCKS];
    double *tangents, *state, *previous, *anchor;
    lane_record *lanes;
};

double basin_tracker_bytes_per_lane(size_t dimension, size_t exponents) {
    return (double)dimension * (double)(exponents + 3) * sizeof(double) + sizeof(lane_record);
}

basin_status basin_tracker_create(basin_lane_map *map, const basin_orbit_settings *settings,
                                  basin_tracker **tracker, basin_error *error) {
    basin_tracker *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t size = basin_size_product(map->dimension, map->lanes);
    *made = (basin_tracker){
        .map = map,
        .settings = *settings,
        .tangents = basin_allocate_aligned(size, settings->exponents * sizeof(double)),
        .state = basin_allocate_aligned(size, sizeof(double)),
        .previous = basin_allocate_aligned(size, sizeof(double)),
        .anchor = basin_allocate(size, sizeof(double)),
        .lanes = basin_allocate(map->lanes, sizeof(lane_record)),
    };
    if (!made->tangents || !made->state || !made->previous || !made->anchor || !made->lanes) {
        basin_tracker_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    *tracker = made;
    return BASIN_OK;
}

void basin_tracker_destroy(basin_tracker *tracker) {
    if (!tracker)
        return;
    free(tracker->tangents);
    free(tracker->state);
    free(tracker->previous);
    free(tracker->anchor);
    free(tracker->lanes);
    free(tracker);
}

static basin_basis tangents_of(const basin_tracker *tracker, size_t lane) {
    return (basin_basis){tracker->tangents + lane, tracker->map->dimension, tracker->map->lanes};
}

basin_status basin_tracker_start(basin_tracker *tracker, const basin_random *streams,
                                 basin_error *error) {
    tracker->steps = tracker->block = 0;
    memset(tracker->block_steps, 0, sizeof tracker->block_steps);
    for (size_t lane = 0; lane < tracker->map->lanes; lane++) {
        tracker->lanes[lane] = (lane_record){.random = streams[lane]};
        basin_basis tangents = tangents_of(tracker, lane);
        for (size_t i = 0; i < tracker->settings.exponents; i++) {
            BASIN_TRY(basin_lane_map_poll(tracker->map, error));
            basin_draw_orthonormal(&tangents, i, &tracker->lanes[lane].random);
        }
    }
    return BASIN_OK;
}

/* A tangent that died or overflowed counts at the limit, and a new one takes its place. */
static basin_status renormalise(basin_tracker *tracker, size_t lane, bool measured,
                                basin_error *error) {
    lane_record *record = &tracker->lanes[lane];
    basin_basis tangents = tangents_of(tracker, lane);
    for (size_t i = 0; i < tracker->settings.exponents; i++) {
        BASIN_TRY(basin_lane_map_poll(tracker->map, error));
        double growth = basin_log(basin_orthonormalise(&tangents, i, NULL));
        if (!(fabs(growth) < -BASIN_LEAST_EXPONENT)) {
            growth = copysign(BASIN_LEAST_EXPONENT, growth);
            basin_draw_orthonormal(&tangents, i, &record->random);
        }
        if (measured)
            record->growth[i][tracker->block] += growth;
    }
    return BASIN_OK;
}

static void move_anchor(basin_tracker *tracker, size_t lane) {
    size_t lanes = tracker->map->lanes;
    basin_copy_strided(tracker->anchor + lane, lanes, tracker->state + lane, lanes,
                       tracker->map->dimension);
    basin_recurrence_anchor(&tracker->lanes[lane].recurrence);
}

/* 0, 8, 12 and 14: each anchor has half of the time left, for long periods and for late ones. */
static size_t anchor_block_of(size_t block) {
    size_t anchor = 0;
    for (size_t span = BASIN_ORBIT_BLOCKS / 2; span >= 2 && block >= anchor + span; span /= 2)
        anchor += span;
    return anchor;
}

static void enter_block(basin_tracker *tracker, size_t measured_steps) {
    size_t block = measured_steps * BASIN_ORBIT_BLOCKS / tracker->settings.iterations;
    bool anchors = !measured_steps || anchor_block_of(block) != anchor_block_of(tracker->block);
    tracker->block = block;
    tracker->block_steps[block]++;
    if (!measured_steps)
        tracker->map->get_state(tracker->map, tracker->state);
    for (size_t lane = 0; anchors && lane < tracker->map->lanes; lane++) {
        if (tracker->lanes[lane].recurrence.period)
            continue;
        tracker->lanes[lane].settled_block = block;
        move_anchor(tracker, lane);
    }
}

static void compare_states(basin_tracker *tracker) {
    basin_lane_map *map = tracker->map;
    double *previous = tracker->state;
    tracker->state = tracker->previous;
    tracker->previous = previous;
    map->get_state(map, tracker->state);
    for (size_t lane = 0; lane < map->lanes; lane++) {
        lane_record *record = &tracker->lanes[lane];
        const double *state = tracker->state + lane;
        double *top_speed = &record->top_speed[tracker->block >= BASIN_ORBIT_BLOCKS / 2];
        *top_speed =
            fmax(*top_speed, basin_distance(state, previous + lane, map->dimension, map->lanes));
        double distance = basin_distance(state, tracker->anchor + lane, map->dimension, map->lanes);
        if (basin_recurrence_add(&record->recurrence, distance, basin_recurrence_tolerance(map)))
            move_anchor(tracker, lane);
    }
}

basin_status basin_tracker_step(basin_tracker *tracker, basin_error *error) {
    basin_lane_map *map = tracker->map;
    size_t transient = tracker->settings.transient, step = tracker->steps++;
    /* The second half of the transient turns the tangents into their directions. */
    if (step < transient / 2)
        return map->step(map, NULL, 0, error);
    bool measured = step >= transient;
    if (measured)
        enter_block(tracker, step - transient);
    BASIN_TRY(map->step(map, tracker->tangents, tracker->settings.exponents, error));
    for (size_t lane = 0; lane < map->lanes; lane++)
        BASIN_TRY(renormalise(tracker, lane, measured, error));
    if (measured)
        compare_states(tracker);
    return BASIN_OK;
}

size_t basin_tracker_block(const basin_tracker *tracker) {
    return tracker->block;
}

static basin_exponent mean_of_blocks(const double *growth, const size_t *steps, size_t first) {
    double total = 0, all_steps = 0, blocks = 0, scatter = 0;
    for (size_t block = first; block < BASIN_ORBIT_BLOCKS; block++) {
        total += growth[block];
        all_steps += (double)steps[block];
    }
    double mean = total / all_steps;
    for (size_t block = first; block < BASIN_ORBIT_BLOCKS; block++) {
        if (!steps[block])
            continue;
        double excess = growth[block] - mean * (double)steps[block];
        scatter += excess * excess / (double)steps[block];
        blocks++;
    }
    return (basin_exponent){mean, blocks > 1 ? sqrt(scatter / (blocks - 1) / all_steps) : NAN};
}

static basin_attractor classify(const lane_record *record, basin_exponent leading,
                                size_t iterations) {
    if (record->recurrence.period)
        return record->recurrence.period == 1 ? BASIN_ATTRACTOR_FIXED_POINT
                                              : BASIN_ATTRACTOR_PERIODIC;
    double zero = BOUNDED_GROWTH / (double)iterations;
    if (leading.value > zero && leading.value > SIGNIFICANT_ERRORS * leading.error)
        return BASIN_ATTRACTOR_CHAOS;
    double early = record->top_speed[0], late = record->top_speed[1];
    bool is_steady = fmin(early, late) > STEADY_SPEED * fmax(early, late);
    if (fabs(leading.value) <= fmin(zero, ZERO_EXPONENT) && is_steady &&
        record->recurrence.has_returned)
        return BASIN_ATTRACTOR_LIMIT_CYCLE;
    return BASIN_ATTRACTOR_UNDECIDED;
}

size_t basin_tracker_finish(const basin_tracker *tracker, size_t lane, basin_orbit *orbit) {
    const lane_record *record = &tracker->lanes[lane];
    const double *state = tracker->state + lane;
    bool is_finite =
        basin_distance(state, state, tracker->map->dimension, tracker->map->lanes) == 0;
    size_t first = record->recurrence.period ? record->settled_block : 0;
    *orbit = (basin_orbit){.period = is_finite ? record->recurrence.period : 0};
    for (size_t i = 0; i < tracker->settings.exponents; i++)
        orbit->exponents[i] = is_finite
                                  ? mean_of_blocks(record->growth[i], tracker->block_steps, first)
                                  : (basin_exponent){NAN, NAN};
    orbit->attractor = is_finite
                           ? classify(record, orbit->exponents[0], tracker->settings.iterations)
                           : BASIN_ATTRACTOR_INFINITY;
    return first;
}
