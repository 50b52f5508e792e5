/*
 * The methods of codes/decoder.h over the schedules. A template: it needs the algorithm that rule.h
 * describes, and gives the kernel file its `create_decoder`.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_LANE_METHODS_H
#define BASIN_CODES_GRAPH_DECODER_LANE_METHODS_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include "codes/graph/decoder/bit_nodes.h"
#include "codes/graph/decoder/tangents.h"

static bool allocate_check_space(const basin_matrix *matrix, check_space *space) {
    size_t degree = basin_largest_weight(matrix->row_start, matrix->rows);
    vterm *terms = basin_allocate_aligned(4 * degree, sizeof *terms);
    if (terms)
        *space = (check_space){terms, terms + degree, terms + 2 * degree, terms + 3 * degree,
                               basin_allocate_aligned(degree, sizeof(vsum))};
    return space->rest != NULL;
}

static void free_check_space(check_space space) {
    free(space.bit_to_check);
    free(space.rest);
}

static void destroy(basin_decoder *base) {
    lane_decoder *decoder = (lane_decoder *)base;
    if (!decoder)
        return;
    free(decoder->graph.hard);
    free(decoder->channel);
    free(decoder->check_to_bit);
    free(decoder->posteriors);
    free(decoder->posterior_sums);
    free_check_space(decoder->space);
    free_tangent_space(decoder->tangents);
    free(decoder);
}

static void convert_channel(message_rule rule, vreal *soft, size_t bits) {
    for (size_t i = 0; i < bits; i++)
        soft[i] = message_from_channel(&rule, soft[i]);
}

static void prepare(basin_decoder *base, basin_batch *batch) {
    const lane_decoder *decoder = (const lane_decoder *)base;
    convert_channel(decoder->rule, batch->soft, decoder->matrix->columns);
}

/* Z(n) = L(n) in the lanes that take a frame. A bit that was not sent has LLR 0. */
VECTOR_INLINE void load_bits(lane_decoder *decoder, bool layered, const vreal *soft,
                             vrefill taken) {
    const uint32_t *word_columns = decoder->graph.code->layout.word_columns;
    vreal *channel = decoder->channel, *posteriors = decoder->posteriors;
    vsum *sums = decoder->posterior_sums;
    size_t bits = decoder->matrix->columns;
#pragma GCC unroll 4
    for (size_t i = 0; i < bits; i++) {
        size_t column = word_columns[i];
        vreal value = vpermute(soft[i], taken.source);
        channel[column] = vselect(taken.lanes, value, channel[column]);
        if (layered)
            sums[column] = sum_select(taken.lanes, sum_from(value), sums[column]);
        else
            posteriors[column] = vselect(taken.lanes, value, posteriors[column]);
    }
    decoder->running &= ~taken.lanes;
}

static void load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    lane_decoder *decoder = (lane_decoder *)base;
    if (decoder->posterior_sums)
        load_bits(decoder, true, batch->soft, vrefill_from(refill));
    else
        load_bits(decoder, false, batch->soft, vrefill_from(refill));
}

static void iterate(lane_decoder *decoder, vsign_magnitude *record) {
    if (decoder->graph.schedule == BASIN_SCHEDULE_TURBO) {
        sweep_accumulator_forwards(decoder);
        sweep_accumulator_backwards(decoder, record);
    } else {
        sweep_checks(decoder, record);
    }
    decoder->running = vmask(ALL_LANES);
    if (decoder->posterior_sums)
        decide_from_sums(decoder);
    else
        sweep_bits(decoder);
}

static void step(basin_decoder *base) {
    iterate((lane_decoder *)base, NULL);
}

static basin_status step_tangents(basin_decoder *base, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error) {
    lane_decoder *decoder = (lane_decoder *)base;
    if (!decoder->tangents)
        decoder->tangents = allocate_tangent_space(decoder->matrix);
    if (!decoder->tangents)
        return BASIN_NO_MEMORY(error);
    iterate(decoder, decoder->tangents->record);
    decoder->tangents->limited = (vint){0};
    for (size_t vector = 0; vector < count; vector++)
        carry_tangent(decoder, tangents + vector * base->state_size * LANES);
    *limited = vslice(decoder->tangents->limited);
    return BASIN_OK;
}

/* The LLR of a posterior, with the sign of its decision. */
VECTOR_INLINE vreal decided_llr(vreal posterior, vreal threshold) {
    vreal llr = llr_from_message(posterior);
    return vselect(posterior < threshold, vmin(llr, vsplat((real)BASIN_TIE_LLR)), llr);
}

static void posteriors(basin_decoder *base, void *llrs) {
    const lane_decoder *decoder = (const lane_decoder *)base;
    for (size_t column = 0, k = decoder->graph.code->base.k; column < k; column++) {
        vreal posterior = decoder->posterior_sums
                              ? posterior_from_sum(decoder->posterior_sums[column])
                              : decoder->posteriors[column];
        ((vreal *)llrs)[column] = decided_llr(posterior, threshold_of(column));
    }
}

static void get_state(basin_decoder *base, double *state) {
    const lane_decoder *decoder = (const lane_decoder *)base;
    sweep pass = sweep_of(decoder);
    for (size_t edge = 0, i = 0; edge < decoder->matrix->edges; edge++)
        if (is_in_state(decoder, edge))
            vstore_doubles(state + i++ * LANES, llr_from_message(old_message(&pass, edge)));
}

static void recompute_posteriors(lane_decoder *decoder, vint lanes) {
    const basin_matrix *matrix = decoder->matrix;
    for (size_t column = 0; column < decoder->graph.state_columns; column++) {
        vreal channel = decoder->channel[column];
        bit_edges edges = {(const real *)decoder->check_to_bit, LANES,
                           matrix->edge + matrix->column_start[column]};
        size_t degree = basin_column_weight(matrix, column);
        if (decoder->posterior_sums)
            decoder->posterior_sums[column] = sum_select(
                lanes, sum_messages(channel, edges, degree), decoder->posterior_sums[column]);
        else
            decoder->posteriors[column] =
                vselect(lanes, bit_posterior(channel, edges, degree), decoder->posteriors[column]);
    }
}

/* States are cut a little beyond the limit, so that one at the limit can still be perturbed. */
VECTOR_INLINE vreal message_from_state(const message_rule *rule, vreal llr) {
    return message_from_llr(vlimit(llr, rule->limit + 1));
}

static void set_state(basin_decoder *base, const double *state, basin_slice lanes) {
    lane_decoder *decoder = (lane_decoder *)base;
    vint mask = vmask(lanes);
    for (size_t edge = 0, i = 0; edge < decoder->matrix->edges; edge++)
        if (is_in_state(decoder, edge)) {
            vreal message = message_from_state(&decoder->rule, vload_doubles(state + i++ * LANES));
            decoder->check_to_bit[edge] = vselect(mask, message, decoder->check_to_bit[edge]);
        }
    decoder->running |= mask;
    recompute_posteriors(decoder, mask);
}

static const basin_decoder_methods methods = {
    .destroy = destroy,
    .prepare = NEUTRAL ? prepare : NULL, /* LLRs are taken as they come */
    .load = load,
    .step = step,
    .posteriors = posteriors,
    .get_state = get_state,
    .set_state = set_state,
    .step_tangents = step_tangents,
    .satisfied = basin_graph_satisfied,
    .code_decisions = basin_graph_code_decisions,
};

static message_rule rule_of(const basin_decoder_settings *settings) {
    return (message_rule){
        .least = message_from_llr(vsplat((real)-settings->llr_limit)),
        .most = message_from_llr(vsplat((real)settings->llr_limit)),
        .limit_magnitude = magnitude_from_llr((real)settings->llr_limit),
        .limit = (real)settings->llr_limit,
        .gain = (real)settings->gain,
        .decay = (real)settings->decay,
        .offset = (real)basin_setting_real(settings->job, "decoder.offset", 0),
        .is_controlled = needs_control(settings),
    };
}

static vreal *allocate_neutral(size_t count) {
    vreal *vectors = basin_allocate_aligned(count, sizeof *vectors);
    for (size_t i = 0; vectors && i < count; i++)
        vectors[i] = vsplat(NEUTRAL);
    return vectors;
}

static basin_status allocate_arrays(lane_decoder *decoder, basin_error *error) {
    const basin_matrix *matrix = decoder->matrix;
    decoder->channel = allocate_neutral(matrix->columns);
    decoder->check_to_bit = allocate_neutral(matrix->edges);
    if (decoder->graph.schedule == BASIN_SCHEDULE_LAYERED)
        decoder->posterior_sums =
            basin_allocate_aligned(matrix->columns, sizeof *decoder->posterior_sums);
    else
        decoder->posteriors = allocate_neutral(matrix->columns);
    if (!allocate_check_space(matrix, &decoder->space) || !decoder->channel ||
        !decoder->check_to_bit || (!decoder->posterior_sums && !decoder->posteriors))
        return BASIN_NO_MEMORY(error);
    for (size_t column = 0; decoder->posterior_sums && column < matrix->columns; column++)
        decoder->posterior_sums[column] = sum_from(vsplat(NEUTRAL));
    return BASIN_OK;
}

static basin_status create_decoder(const basin_graph_code *code,
                                   const basin_decoder_settings *settings, basin_decoder **created,
                                   basin_error *error) {
    lane_decoder *decoder = basin_allocate_aligned(1, sizeof *decoder);
    if (!decoder)
        return BASIN_NO_MEMORY(error);
    decoder->graph.base.methods = &methods;
    decoder->matrix = &code->layout.matrix;
    decoder->rule = rule_of(settings);
    basin_status status = basin_graph_decoder_open(&decoder->graph, code, settings, LANES, error);
    if (status == BASIN_OK)
        status = allocate_arrays(decoder, error);
    if (status == BASIN_OK)
        *created = &decoder->graph.base;
    else
        destroy(&decoder->graph.base);
    return status;
}

#endif
