/*
 * The methods of codes/decoder.h for integer min-sum, with a frame in each lane. A template: define
 * WORD_BITS as 8 or 16 first. It gives the kernel file its `create_decoder`.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_INTEGER_METHODS_H
#define BASIN_CODES_GRAPH_DECODER_INTEGER_METHODS_H

#include <stdlib.h>

#include "base/memory.h"
#include "codes/graph/decoder/integer_nodes.h"
#include "codes/graph/decoder/prefetch.h"

typedef struct integer_decoder {
    basin_graph_decoder graph;
    const basin_matrix *matrix;
    vword *channel;      /* [columns]: L(n) */
    vword *check_to_bit; /* [edges]: L(m->n), check after check */
    vword *posteriors;   /* [columns]: Z(n) */
    vword
        running; /* in the other lanes, just loaded, L(m->n) counts as 0: loading skips the edges */
} integer_decoder;

static void destroy(basin_decoder *base) {
    integer_decoder *decoder = (integer_decoder *)base;
    if (!decoder)
        return;
    free(decoder->graph.hard);
    free(decoder->channel);
    free(decoder->check_to_bit);
    free(decoder->posteriors);
    free(decoder);
}

/* The words of all frames take the place of the first tile of reals. */
static void prepare(basin_decoder *base, basin_batch *batch) {
    const integer_decoder *decoder = (const integer_decoder *)base;
    real scale = (real)decoder->graph.format.steps_per_llr;
    real limit = (real)decoder->graph.format.channel_limit;
    vreal *soft = batch->soft;
    for (size_t i = 0, bits = decoder->matrix->columns; i < bits; i++)
        ((vword *)soft)[i] = vword_quantise(soft + i, bits, scale, limit);
}

/* Z(n) = L(n) in the lanes that take a frame. */
static void load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    integer_decoder *decoder = (integer_decoder *)base;
    const uint32_t *word_columns = decoder->graph.code->layout.word_columns;
    const vword *soft = batch->soft;
    vword *channel = decoder->channel, *posteriors = decoder->posteriors;
    vword lanes = vword_mask(refill->lanes);
    vword_order order = vword_order_from(refill->source);
    for (size_t i = 0, bits = decoder->matrix->columns; i < bits; i++) {
        size_t column = word_columns[i];
        vword value = vword_permute(soft + i, &order);
        channel[column] = vword_select(lanes, value, channel[column]);
        posteriors[column] = vword_select(lanes, value, posteriors[column]);
    }
    decoder->running &= ~lanes;
}

VECTOR_INLINE void update_checks(const integer_decoder *decoder, const integer_rule *rule,
                                 bool layered, const basin_node_run *run, size_t degree) {
    size_t first = decoder->matrix->row_start[run->first];
    check_edges edges = {(word *)decoder->posteriors,
                         (word *)(decoder->check_to_bit + first),
                         decoder->matrix->column + first,
                         degree,
                         WORD_LANES,
                         WORD_LANES,
                         decoder->running};
    bool prefetches = outgrows_cache(decoder->matrix);
    for (size_t left = run->count; left; left--) {
        if (prefetches) {
            prefetch(edges.posteriors, sizeof(vword), edges.column, degree);
            prefetch_stream(edges.messages, 0, degree);
        }
        update_check(rule, layered, &edges);
        edges.column += degree;
        edges.messages += degree * WORD_LANES;
    }
}

/* (1) to (3). Constant arguments give the common cases loops of their own. */
VECTOR_INLINE void sweep_checks(const integer_decoder *decoder, bool layered) {
    const integer_rule rule = integer_rule_of(&decoder->graph);
    for (const basin_node_run *run = decoder->graph.check_runs; run->count; run++)
        switch (run->degree) {
        case 5:
            update_checks(decoder, &rule, layered, run, 5);
            break;
        case 6:
            update_checks(decoder, &rule, layered, run, 6);
            break;
        case 7:
            update_checks(decoder, &rule, layered, run, 7);
            break;
        case 8:
            update_checks(decoder, &rule, layered, run, 8);
            break;
        default:
            update_checks(decoder, &rule, layered, run, run->degree);
        }
}

/* (4), in the lanes of `lanes` if that is given. */
VECTOR_INLINE void update_bits(const integer_decoder *decoder, const integer_rule *rule,
                               const basin_node_run *run, size_t degree, const vword *lanes) {
    const uint32_t *edge = decoder->matrix->edge + decoder->matrix->column_start[run->first];
    const word *messages = (const word *)decoder->check_to_bit;
    const vword *channel = decoder->channel;
    vword *posteriors = decoder->posteriors;
    bool prefetches = outgrows_cache(decoder->matrix);
    for (size_t n = run->first, end = n + run->count; n < end; n++, edge += degree) {
        if (prefetches)
            prefetch(messages, sizeof(vword), edge, degree);
        vword posterior = bit_posterior(rule, channel[n], messages, WORD_LANES, edge, degree);
        posteriors[n] = lanes ? vword_select(*lanes, posterior, posteriors[n]) : posterior;
    }
}

static void sweep_bits(const integer_decoder *decoder) {
    const integer_rule rule = integer_rule_of(&decoder->graph);
    for (const basin_node_run *run = decoder->graph.code->layout.bit_runs; run->count; run++)
        if (run->degree == 3)
            update_bits(decoder, &rule, run, 3, NULL);
        else if (run->degree == 2)
            update_bits(decoder, &rule, run, 2, NULL);
        else
            update_bits(decoder, &rule, run, run->degree, NULL);
}

/* (5) A tie is decided as 0 in even columns and as 1 in odd ones, as in bit_nodes.h. */
static void decide(const integer_decoder *decoder) {
    const vword *posteriors = decoder->posteriors;
    basin_slice *hard = decoder->graph.hard;
    size_t column = 0, columns = decoder->matrix->columns;
    for (; column + 1 < columns; column += 2) {
        hard[column] = vword_slice(posteriors[column]);
        hard[column + 1] = vword_slice(posteriors[column + 1] - 1);
    }
    if (column < columns)
        hard[column] = vword_slice(posteriors[column]);
}

static void step(basin_decoder *base) {
    integer_decoder *decoder = (integer_decoder *)base;
    if (decoder->graph.schedule == BASIN_SCHEDULE_LAYERED) {
        sweep_checks(decoder, true);
    } else {
        sweep_checks(decoder, false);
        sweep_bits(decoder);
    }
    decoder->running = vword_splat(-1);
    decide(decoder);
}

static void posteriors(basin_decoder *base, void *llrs) {
    const integer_decoder *decoder = (const integer_decoder *)base;
    real llr_per_step = (real)(1 / decoder->graph.format.steps_per_llr);
    vreal *tile_llrs = llrs;
    for (int tile = 0; tile < WORD_TILES; tile++)
        for (size_t column = 0, k = decoder->graph.code->base.k; column < k; column++) {
            vreal llr = vword_tile(decoder->posteriors + column, tile) * llr_per_step;
            *tile_llrs++ = column % 2 ? vselect(llr == 0, vsplat((real)BASIN_TIE_LLR), llr) : llr;
        }
}

static void get_state(basin_decoder *base, double *state) {
    const integer_decoder *decoder = (const integer_decoder *)base;
    for (size_t edge = 0; edge < decoder->matrix->edges; edge++) {
        vword message = decoder->check_to_bit[edge] & decoder->running;
        for (int lane = 0; lane < WORD_LANES; lane++)
            *state++ = message[lane] / decoder->graph.format.steps_per_llr;
    }
}

static void set_state(basin_decoder *base, const double *state, basin_slice lanes) {
    integer_decoder *decoder = (integer_decoder *)base;
    for (size_t edge = 0; edge < decoder->matrix->edges; edge++)
        for (int lane = 0; lane < WORD_LANES; lane++)
            if (lanes >> lane & 1)
                decoder->check_to_bit[edge][lane] = (word)basin_integer_message(
                    &decoder->graph.format, state[edge * WORD_LANES + lane]);
    vword mask = vword_mask(lanes);
    decoder->running |= mask;
    const integer_rule rule = integer_rule_of(&decoder->graph);
    for (const basin_node_run *run = decoder->graph.code->layout.bit_runs; run->count; run++)
        update_bits(decoder, &rule, run, run->degree, &mask);
}

static const basin_decoder_methods methods = {
    .destroy = destroy,
    .prepare = prepare,
    .load = load,
    .step = step,
    .posteriors = posteriors,
    .get_state = get_state,
    .set_state = set_state,
    .satisfied = basin_graph_satisfied,
    .code_decisions = basin_graph_code_decisions,
};

static basin_status create_decoder(const basin_graph_code *code,
                                   const basin_decoder_settings *settings, basin_decoder **created,
                                   basin_error *error) {
    integer_decoder *decoder = basin_allocate_aligned(1, sizeof *decoder);
    if (!decoder)
        return BASIN_NO_MEMORY(error);
    const basin_matrix *matrix = decoder->matrix = &code->layout.matrix;
    decoder->graph.base.methods = &methods;
    decoder->channel = basin_allocate_aligned(matrix->columns, sizeof(vword));
    decoder->check_to_bit = basin_allocate_aligned(matrix->edges, sizeof(vword));
    decoder->posteriors = basin_allocate_aligned(matrix->columns, sizeof(vword));
    basin_status status =
        decoder->channel && decoder->check_to_bit && decoder->posteriors
            ? basin_graph_decoder_open(&decoder->graph, code, settings, WORD_LANES, error)
            : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK)
        *created = &decoder->graph.base;
    else
        destroy(&decoder->graph.base);
    return status;
}

#endif
