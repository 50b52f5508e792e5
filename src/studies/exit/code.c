/* Transfer curves and trajectories of a real decoder, by simulation. */
#include <stdlib.h>

#include "base/memory.h"
#include "studies/common/simulator.h"
#include "studies/exit/parts.h"
#include "studies/exit/priors.h"

#define GUESS_BITS_PER_LANE 4096
#define GUESS_LANES 8

typedef struct exit_worker {
    const basin_system *system;
    const basin_exit_config *config;
    const basin_unit_work *unit_work;
    basin_simulator simulator;
    const basin_prior_kind *prior_kind;
    size_t vector_lanes, lane_bytes; /* the draws are [vector][state_size][vector_lanes] */
    char *draws;
    basin_slice *bits;
    double *priors, *outputs;
    basin_extrinsics extrinsics; /* `outputs` on `bits` */
    uint64_t *guess_tallies;
    size_t guess; /* of the threshold, in steps; 0 until it is made */
} exit_worker;

/* Loads as many of the frames from `first` up to `end` as there are lanes. */
static void start_frames(exit_worker *work, uint64_t first, uint64_t end, double level) {
    basin_decoder *decoder = work->simulator.decoder;
    basin_order order = {.count = end - first < decoder->lanes ? end - first : decoder->lanes};
    for (size_t lane = 0; lane < decoder->lanes; lane++) {
        order.frame[lane] = first + (lane < order.count ? lane : 0);
        order.level[lane] = level;
    }
    decoder->methods->exchanged_bits(decoder, basin_simulator_start(&work->simulator, &order),
                                     work->bits);
    for (size_t lane = 0; lane < decoder->lanes; lane += work->vector_lanes)
        work->prior_kind->draw(work->system->seed, order.frame + lane, decoder->state_size,
                               work->draws + lane * work->lane_bytes);
    work->extrinsics.used = order.count;
}

/* Adds to `tallies`, [component][point]. All points share their draws, so curves are smooth. */
static basin_status tally_curves(exit_worker *work, const double *ia, size_t count,
                                 uint64_t *tallies, basin_error *error) {
    basin_decoder *decoder = work->simulator.decoder;
    for (size_t point = 0; point < count; point++) {
        for (size_t lane = 0; lane < decoder->lanes; lane += work->vector_lanes)
            work->prior_kind->shape(work->draws + lane * work->lane_bytes, work->bits,
                                    decoder->state_size, lane, decoder->lanes, ia[point],
                                    work->priors);
        for (unsigned component = 0; component < 2; component++) {
            BASIN_TRY(basin_unit_work_poll(work->unit_work, error));
            decoder->methods->transfer(decoder, component, work->priors, work->outputs);
            basin_tally_add(&work->extrinsics,
                            tallies + (component * count + point) * BASIN_TALLY_SIZE);
        }
    }
    return BASIN_OK;
}

static void tally_half_iteration(const exit_worker *work, size_t iteration, size_t half) {
    const basin_exit_config *config = work->config;
    uint64_t *totals = work->unit_work->result->totals;
    basin_tally_add(&work->extrinsics,
                    totals + basin_exit_trajectory_at(config, 2 * iteration - 1 + half));
    for (size_t i = 0; i < config->histogram_count; i++)
        if (config->histogram_iterations[i] == iteration)
            basin_histogram_add(&work->extrinsics, config->bin_width,
                                totals + basin_exit_histogram_at(config, i, half));
}

/* A step shows only its end, so the first component is run once more to see the middle. */
static basin_status tally_trajectory(exit_worker *work, basin_error *error) {
    basin_decoder *decoder = work->simulator.decoder;
    const basin_decoder_methods *methods = decoder->methods;
    for (size_t iteration = 1; iteration <= work->config->iterations; iteration++) {
        BASIN_TRY(basin_unit_work_poll(work->unit_work, error));
        methods->get_state(decoder, work->priors);
        methods->transfer(decoder, work->config->first_component, work->priors, work->outputs);
        tally_half_iteration(work, iteration, 0);
        BASIN_TRY(basin_unit_work_poll(work->unit_work, error));
        methods->set_state(decoder, work->priors, basin_refill_all(decoder->lanes).lanes);
        methods->step(decoder);
        methods->get_state(decoder, work->outputs);
        tally_half_iteration(work, iteration, 1);
    }
    return BASIN_OK;
}

static basin_status measure_point(exit_worker *work, basin_error *error) {
    const basin_exit_config *config = work->config;
    const basin_unit *unit = &work->unit_work->unit;
    uint64_t *curves = work->unit_work->result->totals + basin_exit_curve_at(config, 0, 0);
    uint64_t end = unit->first + unit->count;
    for (uint64_t frame = unit->first; frame < end; frame += work->simulator.decoder->lanes) {
        start_frames(work, frame, end, unit->task->level);
        BASIN_TRY(tally_trajectory(work, error));
        BASIN_TRY(tally_curves(work, config->ia, config->ia_count, curves, error));
    }
    return BASIN_OK;
}

static basin_status tally_chart(exit_worker *work, uint64_t first, uint64_t count, double steps,
                                uint64_t *tallies, basin_error *error) {
    double ia[BASIN_CHART_POINTS];
    for (size_t point = 0; point < BASIN_CHART_POINTS; point++)
        ia[point] = basin_chart_ia(point);
    for (uint64_t frame = first; frame < first + count; frame += work->simulator.decoder->lanes) {
        start_frames(work, frame, first + count,
                     basin_exit_level_at(&work->system->channel, steps));
        BASIN_TRY(tally_curves(work, ia, BASIN_CHART_POINTS, tallies, error));
    }
    return BASIN_OK;
}

/*
 * Bisects on the first few frames. Every worker comes to the same guess by itself, so that all the
 * frames can then be shared out, and added to later, like those of a point.
 */
static basin_status guess_threshold(exit_worker *work, basin_error *error) {
    size_t size = work->simulator.decoder->state_size;
    uint64_t frames = GUESS_LANES * ((GUESS_BITS_PER_LANE + size - 1) / size);
    size_t closed = 0;
    size_t open = (size_t)((BASIN_BEST_QUALITY - BASIN_WORST_QUALITY) / BASIN_EXIT_QUALITY_STEP);
    while (open - closed > 1) {
        size_t middle = (closed + open) / 2;
        for (size_t i = 0; i < BASIN_CHART_TALLIES; i++)
            work->guess_tallies[i] = 0;
        BASIN_TRY(tally_chart(work, 0, frames, (double)middle, work->guess_tallies, error));
        basin_chart chart = basin_chart_read(work->guess_tallies);
        *(basin_tunnel_is_open(&chart, work->config->target) ? &open : &closed) = middle;
    }
    work->guess = open;
    return BASIN_OK;
}

static basin_status measure_search(exit_worker *work, basin_error *error) {
    const basin_unit *unit = &work->unit_work->unit;
    uint64_t *totals = work->unit_work->result->totals;
    if (!work->guess)
        BASIN_TRY(guess_threshold(work, error));
    totals[1] = unit->count * work->guess;
    for (size_t chart = 0; chart < 3; chart++) {
        double steps = (double)work->guess + ((double)chart - 1) * BASIN_EXIT_SPAN_STEPS;
        BASIN_TRY(tally_chart(work, unit->first, unit->count, steps,
                              totals + basin_exit_chart_at(chart), error));
    }
    return BASIN_OK;
}

static basin_status run(void *context, const basin_unit_work *unit_work, basin_error *error) {
    exit_worker *work = context;
    work->unit_work = unit_work;
    unit_work->result->totals[0] = unit_work->unit.count;
    return basin_exit_is_search(unit_work->task) ? measure_search(work, error)
                                                 : measure_point(work, error);
}

static basin_status allocate_arrays(exit_worker *work, basin_error *error) {
    size_t size = work->simulator.decoder->state_size, lanes = work->simulator.decoder->lanes;
    work->lane_bytes = size * basin_real_size(work->system->decoder.precision);
    work->draws = basin_allocate_aligned(lanes + work->vector_lanes - 1, work->lane_bytes);
    work->bits = basin_allocate_aligned(size, sizeof *work->bits);
    work->priors = basin_allocate_aligned(size, lanes * sizeof *work->priors);
    work->outputs = basin_allocate_aligned(size, lanes * sizeof *work->outputs);
    work->guess_tallies = basin_allocate(BASIN_CHART_TALLIES, sizeof *work->guess_tallies);
    work->extrinsics = (basin_extrinsics){work->outputs, work->bits, size, lanes};
    return work->draws && work->bits && work->priors && work->outputs && work->guess_tallies
               ? BASIN_OK
               : BASIN_NO_MEMORY(error);
}

basin_status basin_exit_work_on_code(const basin_system *system, basin_isa isa, basin_feed *feed,
                                     basin_error *error) {
    const basin_prior_kinds *kinds =
        BASIN_KERNEL_PICK(basin_priors, isa, system->decoder.precision);
    exit_worker work = {
        .system = system,
        .config = system->config,
        .vector_lanes = basin_lane_count(isa, system->decoder.precision),
        .prior_kind =
            system->channel.type == BASIN_CHANNEL_BEC ? &kinds->erasures : &kinds->gaussian,
    };
    BASIN_TRY(basin_simulator_open(system, isa, &work.simulator, error));
    basin_status status = allocate_arrays(&work, error);
    if (status == BASIN_OK)
        status = basin_run_units(feed, run, &work, error);
    free(work.draws);
    free(work.bits);
    free(work.priors);
    free(work.outputs);
    free(work.guess_tallies);
    basin_simulator_close(&work.simulator);
    return status;
}
