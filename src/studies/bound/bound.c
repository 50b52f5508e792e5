/* The study `bound`: the error floor of a parallel concatenation, from its light error events. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "studies/bound/pairwise.h"

static const basin_key keys[] = {
    {"bound.max_input_weight", BASIN_KEY_INTEGER, .fallback = "4", .min = 1,
     .max = BASIN_MAX_EVENT_WEIGHT,
     .help = "Error events with up to so many wrong information bits are counted."},
    {"bound.max_distance", BASIN_KEY_INTEGER, .min = 1, .max = BASIN_MAX_EVENT_DISTANCE,
     .help = "Error events that differ in up to so many symbols sent are counted; by default it "
             "rises until a few hundred are found."},
    {"decoder.algorithm", BASIN_KEY_UNUSED},
    {"decoder.max_iterations", BASIN_KEY_UNUSED},
    {"decoder.precision", BASIN_KEY_UNUSED},
    {"decoder.llr_limit", BASIN_KEY_UNUSED},
    {"decoder.llr_scale", BASIN_KEY_UNUSED},
    {"decoder.extrinsic_scale", BASIN_KEY_UNUSED},
    {"decoder.control.alpha", BASIN_KEY_UNUSED},
    {"decoder.control.beta", BASIN_KEY_UNUSED},
    {"channel.normalize", BASIN_KEY_UNUSED},
    {0}};

static const basin_column bound_columns[] = {
    {"ber", BASIN_CELL_REAL,
     .help = "Bit error floor: the union bound over the events found, with exact pairwise "
             "probabilities averaged over the data."},
    {"fer", BASIN_CELL_REAL, .help = "Frame error floor, from the same sum."},
    {"ber_chernoff", BASIN_CELL_REAL,
     .help =
         "The bit error floor with Chernoff's pairwise bound: eqs. 7 and 8 of Escribano et al."},
    {"ber_worst_data", BASIN_CELL_REAL, .optional = true,
     .help = "Chernoff's bound with each event at the data that is worst for it, as in their eq. "
             "10; not for BPSK, where the data makes no difference."},
    {"events", BASIN_CELL_INTEGER, .help = "Error events in the sums."},
    {"max_distance", BASIN_CELL_INTEGER, .unit = "symbols",
     .help = "Up to this distance, no event within bound.max_input_weight is missing."}};

static const basin_column spectrum_columns[] = {
    {"distance", BASIN_CELL_INTEGER, .unit = "symbols",
     .help = "Symbols sent in which the two words differ: with BPSK, the Hamming weight."},
    {"input_weight", BASIN_CELL_INTEGER, .unit = "bits", .help = "Information bits that differ."},
    {"events", BASIN_CELL_INTEGER, .help = "How many such events the interleaver allows."},
    {"min_squared_distance", BASIN_CELL_REAL, .optional = true,
     .help = "The least sum of |x - x'|^2 over these events and all data; not for BPSK."},
    {"min_product_distance", BASIN_CELL_REAL, .optional = true,
     .help =
         "The least product of the nonzero |x - x'|^2, eq. 9 of Escribano et al.; not for BPSK."}};

static const basin_table_layout bound_table = {
    "bound", "The error floor of maximum-likelihood decoding, from the lightest error events.",
    BASIN_TABLE_MAIN, bound_columns, BASIN_COUNT(bound_columns)};
static const basin_table_layout spectrum_table = {
    "spectrum", "The error events that the bound rests on, by distance and input weight.",
    BASIN_TABLE_MAIN, spectrum_columns, BASIN_COUNT(spectrum_columns)};

enum {
    BOUND_TABLE,
    SPECTRUM_TABLE
};
static const basin_table_layout *const tables[] = {&bound_table, &spectrum_table};

/* The events do not depend on the channel: a worker finds them once for all its units. */
typedef struct bound_worker {
    const basin_system *system;
    basin_side sides[2];
    basin_error_events events;
    basin_pair_table pairs;
} bound_worker;

static basin_status configure(basin_system *system, bool *has_search, basin_error *error) {
    const basin_family *family = system->family;
    if (!family->concatenation || family->concatenation(system->code)->is_serial)
        return BASIN_REFUSE_SETTING(system->settings, "code.type", error,
                                    "study bound needs two trellises in parallel, which a %s code "
                                    "does not have",
                                    family->name);
    basin_channel_type type = system->channel.type;
    if (type != BASIN_CHANNEL_AWGN && type != BASIN_CHANNEL_RAYLEIGH &&
        type != BASIN_CHANNEL_RICIAN)
        return BASIN_REFUSE_SETTING(system->settings, "channel.type", error,
                                    "study bound works on awgn, rayleigh and rician");
    *has_search = true;
    return BASIN_OK;
}

static basin_status measure(basin_task *task, basin_error *error) {
    (void)error;
    const double bytes_per_bit = 32;
    double k = (double)task->system->code->k;
    task->items = 1;
    task->operations_per_item = NAN; /* the search takes from milliseconds to days */
    task->bytes_per_lane =
        (bytes_per_bit * k + 4.0 * BASIN_MAX_EVENTS * sizeof(basin_error_event)) /
        (double)basin_system_lanes(task->system, BASIN_ISA_AVX512);
    return BASIN_OK;
}

/* At low SNR a union bound passes what guessing achieves. NaN stays NaN. */
static double capped(double rate, double limit) {
    return rate > limit ? limit : rate;
}

static basin_status record_floor(bound_worker *worker, const basin_unit_work *unit_work,
                                 basin_error *error) {
    basin_union_bound floor;
    BASIN_TRY(basin_sum_union_bound(worker->sides, &worker->events, &worker->system->channel,
                                    unit_work->task->level, &worker->pairs, unit_work, &floor,
                                    error));
    if (worker->events.count == 0)
        floor = (basin_union_bound){NAN, NAN, NAN, NAN}; /* unknown, rather than zero */
    const basin_cell row[] = {
        {.real = capped(floor.ber, 0.5)},
        {.real = capped(floor.fer, 1)},
        {.real = capped(floor.ber_chernoff, 0.5)},
        {.real = worker->pairs.mapping ? capped(floor.ber_worst_data, 0.5) : NAN},
        {.integer = (int64_t)worker->events.count},
        {.integer = worker->events.max_distance}};
    return basin_unit_work_record(unit_work, BOUND_TABLE, row, error);
}

static basin_status record_spectrum(bound_worker *worker, const basin_unit_work *unit_work,
                                    basin_error *error) {
    for (size_t first = 0, count; first < worker->events.count; first += count) {
        const basin_error_event *line = &worker->events.items[first];
        count = 1;
        while (first + count < worker->events.count && line[count].distance == line->distance &&
               line[count].weight == line->weight)
            count++;
        double sum = NAN, product = NAN;
        if (worker->pairs.mapping)
            BASIN_TRY(basin_least_distances(worker->sides, line, count, &worker->pairs, unit_work,
                                            &sum, &product, error));
        const basin_cell row[] = {{.integer = line->distance},
                                  {.integer = line->weight},
                                  {.integer = (int64_t)count},
                                  {.real = sum},
                                  {.real = product}};
        BASIN_TRY(basin_unit_work_record(unit_work, SPECTRUM_TABLE, row, error));
    }
    return BASIN_OK;
}

static basin_status find_events(bound_worker *worker, const basin_unit_work *unit_work,
                                basin_error *error) {
    const basin_system *system = worker->system;
    for (unsigned c = 0; c < 2; c++) {
        basin_side_close(&worker->sides[c]); /* a cancelled unit may have left it open */
        BASIN_TRY(basin_side_open(system->family->concatenation(system->code), c, unit_work,
                                  &worker->sides[c], error));
    }
    return basin_find_events(
        worker->sides,
        (unsigned)basin_setting_integer(system->settings, "bound.max_input_weight", 0),
        (unsigned)basin_setting_integer(system->settings, "bound.max_distance", 0), unit_work,
        &worker->events, error);
}

static basin_status run_unit(void *context, const basin_unit_work *unit_work, basin_error *error) {
    bound_worker *worker = context;
    if (worker->events.max_distance == 0)
        BASIN_TRY(find_events(worker, unit_work, error));
    return unit_work->task->is_search ? record_spectrum(worker, unit_work, error)
                                      : record_floor(worker, unit_work, error);
}

static basin_status work(const basin_system *system, basin_isa isa, basin_feed *feed,
                         basin_error *error) {
    (void)isa;
    bound_worker *worker = basin_allocate(1, sizeof *worker);
    if (!worker)
        return BASIN_NO_MEMORY(error);
    worker->system = system;
    worker->pairs.mapping = system->code->mapping;
    worker->pairs.crc_bits = system->code->crc.length;
    basin_status status = basin_run_units(feed, run_unit, worker, error);
    for (unsigned c = 0; c < 2; c++)
        basin_side_close(&worker->sides[c]);
    free(worker->events.items);
    free(worker);
    return status;
}

const basin_study basin_bound_study = {
    .name = "bound",
    .help = "The error floor of a parallel trellis code, from the events its interleaver allows.",
    .keys = (const basin_key *const[]){keys, NULL},
    .subject = BASIN_STUDIES_CODE_ALONE,
    .tables = tables,
    .table_count = BASIN_COUNT(tables),
    .configure = configure,
    .measure = measure,
    .work = work,
};
