/*
 * An iteration with vectors across the lifting; lifting.h explains positions and strips. A
 * template: include real_nodes.h or word_nodes.h first. Each defines
 *
 *   element, velement, WIDTH   a value, a vector of them that need not be aligned, and its length
 *   NEUTRAL_ELEMENT            the message of LLR 0
 *   SUM_PLANES                 the elements in a posterior of the layered schedule, `plane` apart
 *   node_rule                  the settings and work space: open_rule, close_rule, and
 *   is_plain(rule)             whether checks need no slow options
 *   lifted_check               lines (1) to (3) of rule.h for a vector of checks
 *   lifted_bit                 line (4) for a vector of bits
 *   lifted_signs               line (5): the lanes below LLR 0, and those not above
 *   prepare_soft, lifted_llrs, llr_of_element, element_of_llr      conversions
 */
#ifndef BASIN_CODES_GRAPH_DECODER_LIFTED_SWEEPS_H
#define BASIN_CODES_GRAPH_DECODER_LIFTED_SWEEPS_H

#ifndef SUM_PLANES
#error "include lifted/real_nodes.h or lifted/word_nodes.h first"
#endif

#include "codes/graph/decoder/lifted/lifting.h"

typedef struct lifted_decoder {
    basin_graph_decoder graph;
    basin_lifting lifting;
    node_rule rule;
    size_t planes;
    element *channel;      /* [positions]: L(n) */
    element *check_to_bit; /* [messages]: L(m->n) */
    element *posteriors;   /* [planes][positions]: Z(n) */
    uint64_t *hard, *sent; /* a bit for each position: its decision, and the message */
    uint64_t *unpacked;    /* likewise: the decisions as `graph.hard` has them */
    element *by_frame;     /* [LANES][columns]: room to turn a batch round */
    basin_decoder *twin;   /* for tangents: a decoder with a frame in each lane, */
    double *twin_tangent;  /* and a tangent in its form */
    basin_decoder_settings settings;
} lifted_decoder;

typedef int8_t vbytes __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));

/* All ones in the first `count` elements. */
VECTOR_INLINE vbytes first_elements(size_t count) {
    static const union {
        uint64_t words[16];
        int8_t bytes[128];
    } edge = {{-1ull, -1ull, -1ull, -1ull, -1ull, -1ull, -1ull, -1ull}};
    return *(const vbytes *)(edge.bytes + 64 - count * sizeof(element));
}

/*
 * A layered strip may have written across the end of a block, into the copy of its start. The start
 * takes those values, and the copy takes the others.
 */
VECTOR_INLINE void mend_blocks(const lifted_decoder *decoder, const basin_check_strip *strip,
                               size_t degree) {
    element *posteriors = decoder->posteriors;
    const uint32_t *blocks = strip->blocks, *overruns = strip->overruns;
    size_t size = decoder->lifting.size, positions = decoder->lifting.positions;
    for (size_t i = 0; i < degree; i++) {
        vbytes written = first_elements(overruns[i]);
        element *block = posteriors + blocks[i];
        for (size_t plane = 0; plane < SUM_PLANES; plane++, block += positions) {
            vbytes *start = (vbytes *)block, *copy = (vbytes *)(block + size);
            *start = *copy = (*copy & written) | (*start & ~written);
        }
    }
}

/* A flooding strip's last vector may run past its checks; a layered one must leave those bits. */
VECTOR_INLINE void update_strip(const lifted_decoder *decoder, const node_rule *rule, bool layered,
                                const basin_check_strip *strip, size_t degree) {
    element *posteriors = decoder->posteriors,
            *messages = decoder->check_to_bit + strip->first_message;
    size_t plane = decoder->lifting.positions, stride = strip->stride;
    size_t end = layered ? strip->checks / WIDTH * WIDTH : stride;
    const uint32_t *positions = strip->positions;
    for (size_t check = 0; check < end; check += WIDTH, positions += degree)
        lifted_check(rule, layered, posteriors, plane, positions, messages + check, stride, degree,
                     NULL);
    if (end < stride) {
        vbytes valid = first_elements(strip->checks % WIDTH);
        lifted_check(rule, layered, posteriors, plane, positions, messages + end, stride, degree,
                     (const velement *)&valid);
    }
    if (layered)
        mend_blocks(decoder, strip, degree);
}

/* Constant degrees give the common cases loops of their own. */
VECTOR_INLINE void sweep_check_strips(const lifted_decoder *decoder, bool layered) {
    const node_rule rule = decoder->rule;
    for (const basin_check_strip *strip = decoder->lifting.check_strips; strip->checks; strip++)
        switch (is_plain(&rule) ? strip->degree : 0) {
        case 4:
            update_strip(decoder, &rule, layered, strip, 4);
            break;
        case 5:
            update_strip(decoder, &rule, layered, strip, 5);
            break;
        case 6:
            update_strip(decoder, &rule, layered, strip, 6);
            break;
        case 7:
            update_strip(decoder, &rule, layered, strip, 7);
            break;
        default:
            update_strip(decoder, &rule, layered, strip, strip->degree);
        }
}

static __attribute__((noinline)) void flood_strips(const lifted_decoder *decoder) {
    sweep_check_strips(decoder, false);
}

static __attribute__((noinline)) void layer_strips(const lifted_decoder *decoder) {
    sweep_check_strips(decoder, true);
}

/* A strip's last vector runs on into the next strip, or the copy of the start, which come later. */
VECTOR_INLINE void update_bit_strip(const lifted_decoder *decoder, const node_rule *rule,
                                    bool layered, const basin_bit_strip *strip, size_t degree) {
    const element *channel = decoder->channel + strip->first_position;
    const element *messages = decoder->check_to_bit;
    element *posteriors = decoder->posteriors + strip->first_position;
    const uint32_t *first_messages = strip->messages;
    for (size_t bit = 0, bits = strip->bits; bit < bits; bit += WIDTH)
        lifted_bit(rule, layered, *(const velement *)(channel + bit), messages + bit,
                   first_messages, degree, posteriors + bit, decoder->lifting.positions);
}

static void copy_block_starts(const lifted_decoder *decoder) {
    const basin_lifting *lifting = &decoder->lifting;
    element *end = decoder->posteriors + decoder->planes * lifting->positions;
    for (element *block = decoder->posteriors; block < end; block += lifting->block_stride)
        *(vbytes *)(block + lifting->size) = *(vbytes *)block;
}

static __attribute__((noinline)) void sweep_bit_strips(const lifted_decoder *decoder) {
    const node_rule rule = decoder->rule;
    for (const basin_bit_strip *strip = decoder->lifting.bit_strips; strip->bits; strip++)
        if (decoder->graph.schedule == BASIN_SCHEDULE_LAYERED)
            update_bit_strip(decoder, &rule, true, strip, strip->degree);
        else if (strip->degree == 2)
            update_bit_strip(decoder, &rule, false, strip, 2);
        else if (strip->degree == 3)
            update_bit_strip(decoder, &rule, false, strip, 3);
        else
            update_bit_strip(decoder, &rule, false, strip, strip->degree);
    copy_block_starts(decoder);
}

/* (5) for the 64 positions of a group. */
VECTOR_INLINE uint64_t decide_group(bool layered, const element *posteriors, size_t plane,
                                    uint64_t odd) {
    uint64_t below = 0, not_above = 0;
    UNROLL
    for (size_t i = 0; i < 64; i += WIDTH) {
        basin_slice signs[2];
        lifted_signs(layered, posteriors + i, plane, signs);
        below |= signs[0] << i;
        not_above |= signs[1] << i;
    }
    return below | (not_above & odd);
}

VECTOR_INLINE void decide_positions(const lifted_decoder *decoder, bool layered) {
    const basin_lifting lifting = decoder->lifting;
    const element *posteriors = decoder->posteriors;
    uint64_t *hard = decoder->hard;
    const size_t groups = (lifting.size + 63) / 64;
    const uint64_t in_last = basin_first_lanes(lifting.size - 64 * (groups - 1));
    for (size_t first = 0; first < lifting.positions / 64; first += lifting.block_stride / 64) {
        for (size_t at = first; at < first + groups; at++)
            hard[at] = decide_group(layered, posteriors + 64 * at, lifting.positions,
                                    lifting.groups[at].odd);
        hard[first + groups - 1] &= in_last;
    }
}

static void lifted_step(basin_decoder *base) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    if (decoder->graph.schedule == BASIN_SCHEDULE_LAYERED) {
        layer_strips(decoder);
        decide_positions(decoder, true);
    } else {
        flood_strips(decoder);
        sweep_bit_strips(decoder);
        decide_positions(decoder, false);
    }
}

#endif
