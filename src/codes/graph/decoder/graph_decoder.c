#include "codes/graph/decoder/graph_decoder.h"

#include <math.h>

#include "base/memory.h"
#include "codes/graph/decoder/lifted/lifting.h"

/* The product of two likelihood ratios must stay a normal number. */
#define RATIO_LLR_LIMIT_SINGLE 40
#define RATIO_LLR_LIMIT_DOUBLE 340

/* From here on a vector of frames outgrows the cache, and one frame at a time is faster. */
#define LEAST_LIFTED_EDGES 20000

const basin_key basin_graph_decoder_keys[] = {
    {"decoder.algorithm", BASIN_KEY_CHOICE, .fallback = "sum-product",
     .choices = "sum-product|min-sum",
     .help = "Exact belief propagation, or min-sum, which decoder.extrinsic_scale normalises."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = "35", .min = 1, .max = RATIO_LLR_LIMIT_DOUBLE,
     .when = "decoder.algorithm=sum-product",
     .help = "Largest magnitude of a message from a check; at most 40 in single precision."},
    {"decoder.llr_limit", BASIN_KEY_REAL, .fallback = "1000", .min = 1, .max = 1e6,
     .when = "decoder.algorithm=min-sum", .help = "Largest magnitude of a message from a check."},
    {"decoder.offset", BASIN_KEY_REAL, .fallback = "0", .min = 0, .max = 1000,
     .when = "decoder.algorithm=min-sum",
     .help = "Taken off the magnitude of each message from a check, before any scaling; try 0.5."},
    {"decoder.layout", BASIN_KEY_CHOICE, BASIN_KEY_LABEL, .choices = "frames|lifting",
     .help = "What a vector holds: several frames, or checks of one frame of a quasi-cyclic code. "
             "Only the speed differs; by default the faster is chosen."},
    BASIN_PRECISION_KEY("single|double|int16|int8"),
    BASIN_BITS_KEYS(16, 12, 15, 16, 5),
    BASIN_BITS_KEYS(8, 7, 8, 8, 2),
    {0}};

static bool is_min_sum(const basin_decoder_settings *settings) {
    return basin_setting_is(settings->job, "decoder.algorithm", "min-sum");
}

static bool is_block_layered(const basin_decoder_settings *settings) {
    return basin_setting_is(settings->job, "decoder.schedule", "block-layered");
}

static basin_schedule schedule_of(const basin_decoder_settings *settings) {
    if (basin_setting_is(settings->job, "decoder.schedule", "layered") ||
        is_block_layered(settings))
        return BASIN_SCHEDULE_LAYERED;
    if (basin_setting_is(settings->job, "decoder.schedule", "turbo"))
        return BASIN_SCHEDULE_TURBO;
    return BASIN_SCHEDULE_FLOODING;
}

/* A BCJR pass works out the accumulator's messages anew, so they are no part of the state. */
static size_t state_columns(const basin_code *code, basin_schedule schedule) {
    return schedule == BASIN_SCHEDULE_TURBO ? code->k : code->word_bits;
}

/* In the order of its rows, each check of DVB-S2 has to wait for the one before. */
static bool can_lift(const basin_code *code, const basin_decoder_settings *settings) {
    const basin_matrix *matrix = &((const basin_graph_code *)code)->matrix;
    return basin_lifting_size(matrix) >= BASIN_LEAST_LIFTING &&
           (schedule_of(settings) == BASIN_SCHEDULE_FLOODING || is_block_layered(settings) ||
            (schedule_of(settings) == BASIN_SCHEDULE_LAYERED && !matrix->interleaved_circulant));
}

/* Studies of dynamics read the state and its tangents, which is faster with a frame in each lane.
 */
static bool is_lifted(const basin_code *code, const basin_decoder_settings *settings) {
    const basin_value *job = settings->job;
    if (basin_value_get(job, "decoder.layout"))
        return basin_setting_is(job, "decoder.layout", "lifting");
    return can_lift(code, settings) &&
           ((const basin_graph_code *)code)->matrix.edges >= LEAST_LIFTED_EDGES &&
           (basin_setting_is(job, "study", "frames") || basin_setting_is(job, "study", "floor"));
}

/* Messages at a bit are added up in twice the word's bits. */
static basin_status check_bit_degrees(const basin_matrix *matrix,
                                      const basin_decoder_settings *settings,
                                      const basin_integer_format *format, basin_error *error) {
    int64_t largest_sum = ((int64_t)1 << (2 * basin_integer_word_bits(settings) - 1)) - 1;
    size_t most = (size_t)((largest_sum - format->channel_limit) / format->message_limit);
    size_t degree = basin_largest_weight(matrix->column_start, matrix->columns);
    if (degree > most)
        return BASIN_REFUSE_SETTING(settings->job, "decoder.precision", error,
                                    "with these decoder.bits a bit may be in %zu checks, but one "
                                    "is in %zu",
                                    most, degree);
    return BASIN_OK;
}

static basin_status read_integer_rule(const basin_matrix *matrix,
                                      const basin_decoder_settings *settings,
                                      basin_integer_format *format, int *offset_steps,
                                      basin_error *error) {
    const basin_value *job = settings->job;
    if (!is_min_sum(settings))
        return BASIN_REFUSE_SETTING(job, "decoder.precision", error,
                                    "sum-product needs floating point; for integers set "
                                    "decoder.algorithm: min-sum");
    if (schedule_of(settings) == BASIN_SCHEDULE_TURBO)
        return BASIN_REFUSE_SETTING(job, "decoder.schedule", error,
                                    "an integer decoder is flooding or layered");
    BASIN_TRY(basin_integer_format_read(settings, format, error));
    double offset = basin_setting_real(job, "decoder.offset", 0);
    *offset_steps = (int)round(offset * format->steps_per_llr);
    if ((offset > 0 && *offset_steps == 0) || *offset_steps >= format->message_limit)
        return BASIN_REFUSE_SETTING(job, "decoder.offset", error,
                                    "%g rounds to %d steps of %g; with these decoder.bits it must "
                                    "be at least one step, and below the largest message of %d",
                                    offset, *offset_steps, 1 / format->steps_per_llr,
                                    format->message_limit);
    return check_bit_degrees(matrix, settings, format, error);
}

basin_status basin_graph_measure(const basin_code *code, const basin_decoder_settings *settings,
                                 basin_decoder_traits *traits, basin_error *error) {
    if (!is_min_sum(settings) && settings->precision == BASIN_SINGLE &&
        settings->llr_limit > RATIO_LLR_LIMIT_SINGLE)
        return BASIN_REFUSE_SETTING(settings->job, "decoder.llr_limit", error,
                                    "sum-product holds at most %d in single precision; lower it, "
                                    "or set decoder.precision: double",
                                    RATIO_LLR_LIMIT_SINGLE);
    if (is_lifted(code, settings) && !can_lift(code, settings))
        return BASIN_REFUSE_SETTING(settings->job, "decoder.layout", error,
                                    "this needs a quasi-cyclic matrix with blocks of at least %d, "
                                    "and a flooding or layered schedule; for DVB-S2, block-layered",
                                    BASIN_LEAST_LIFTING);
    const basin_matrix *matrix = &((const basin_graph_code *)code)->layout.matrix;
    basin_schedule schedule = schedule_of(settings);
    double per_edge = is_min_sum(settings) ? 14 : 24;
    if (schedule == BASIN_SCHEDULE_TURBO)
        per_edge *= 1.5;
    if (settings->decay != 0 || (settings->gain != 1 && !is_min_sum(settings)))
        per_edge += 40;
    size_t word_bytes = basin_integer_word_bits(settings) / 8;
    if (word_bytes) {
        BASIN_TRY(
            read_integer_rule(matrix, settings, &(basin_integer_format){0}, &(int){0}, error));
        per_edge = 22;
    }
    size_t size = word_bytes ? word_bytes : basin_real_size(settings->precision);
    double values = (double)matrix->edges + 3.0 * (double)matrix->columns;
    *traits = (basin_decoder_traits){
        .capabilities = BASIN_SMOOTH_MAP | BASIN_TESTS_SYNDROME | BASIN_DECIDES_CODE_BITS,
        .lanes = BASIN_VECTOR_LANES(size),
        .bytes_per_lane = values * (double)size,
        .operations = per_edge * (double)matrix->edges,
        .state_size = matrix->column_start[state_columns(code, schedule)],
    };
    if (word_bytes) {
        traits->capabilities &= ~(unsigned)BASIN_STEPS_TANGENTS;
        traits->revisions = 1;
    }
    if (is_lifted(code, settings)) {
        traits->operations /= (double)traits->lanes[BASIN_ISA_AVX2];
        for (basin_isa isa = 0; isa < BASIN_ISA_COUNT; isa++)
            traits->lanes[isa] = 1;
        /* Its tables, and the further frames of the batch. */
        traits->bytes_per_lane += 4.0 * (double)matrix->edges + 150.0 * (double)matrix->columns;
    }
    return BASIN_OK;
}

basin_status basin_graph_create_decoder(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error) {
    unsigned word_bits = basin_integer_word_bits(settings);
    const basin_graph_kernel *kernel =
        word_bits == 8         ? BASIN_KERNEL_OF_ISA(basin_min_sum_int8, isa, single)
        : word_bits == 16      ? BASIN_KERNEL_OF_ISA(basin_min_sum_int16, isa, single)
        : is_min_sum(settings) ? BASIN_KERNEL_PICK(basin_min_sum, isa, settings->precision)
                               : BASIN_KERNEL_PICK(basin_sum_product, isa, settings->precision);
    return (is_lifted(code, settings) ? kernel->create_lifted : kernel->create)(
        (const basin_graph_code *)code, settings, decoder, error);
}

basin_status basin_graph_decoder_open(basin_graph_decoder *decoder, const basin_graph_code *code,
                                      const basin_decoder_settings *settings, size_t lanes,
                                      basin_error *error) {
    const basin_matrix *matrix = &code->layout.matrix;
    if (basin_integer_word_bits(settings))
        BASIN_TRY(
            read_integer_rule(matrix, settings, &decoder->format, &decoder->offset_steps, error));
    decoder->code = code;
    decoder->schedule = schedule_of(settings);
    bool reorders = is_block_layered(settings) && code->layout.block_runs;
    decoder->check_runs = reorders ? code->layout.block_runs : code->layout.check_runs;
    decoder->state_columns = state_columns(&code->base, decoder->schedule);
    decoder->hard = basin_allocate(matrix->columns, sizeof(basin_slice));
    decoder->base.lanes = lanes;
    decoder->base.state_size = matrix->column_start[decoder->state_columns];
    decoder->base.decisions = decoder->hard;
    return decoder->hard ? BASIN_OK : BASIN_NO_MEMORY(error);
}

/* Takes out of `lanes` those that fail a check of the run. */
static inline __attribute__((always_inline)) basin_slice
satisfied_in_run(const basin_graph_decoder *decoder, const basin_node_run *run, size_t degree,
                 basin_slice lanes) {
    const basin_matrix *matrix = &decoder->code->layout.matrix;
    const uint32_t *column = matrix->column + matrix->row_start[run->first];
    const basin_slice *hard = decoder->hard;
    for (size_t left = run->count; left && lanes; left--, column += degree) {
        basin_slice parity = 0;
        UNROLL
        for (size_t i = 0; i < degree; i++)
            parity ^= hard[column[i]];
        lanes &= ~parity;
    }
    return lanes;
}

basin_slice basin_graph_satisfied(basin_decoder *decoder) {
    const basin_graph_decoder *graph = (const basin_graph_decoder *)decoder;
    basin_slice lanes = basin_first_lanes(decoder->lanes);
    for (const basin_node_run *run = graph->code->layout.check_runs; run->count && lanes; run++)
        if (run->degree == 6)
            lanes = satisfied_in_run(graph, run, 6, lanes);
        else if (run->degree == 7)
            lanes = satisfied_in_run(graph, run, 7, lanes);
        else
            lanes = satisfied_in_run(graph, run, run->degree, lanes);
    return lanes;
}

void basin_graph_code_decisions(basin_decoder *decoder, basin_slice *word) {
    const basin_graph_decoder *graph = (const basin_graph_decoder *)decoder;
    for (size_t i = 0; i < graph->code->base.word_bits; i++)
        word[i] = graph->hard[graph->code->layout.word_columns[i]];
}
