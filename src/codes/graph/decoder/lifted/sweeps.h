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

VECTOR_INLINE void copy_block_start(const lifted_decoder *decoder, size_t planes, size_t first) {
    element *block = decoder->posteriors + first;
    for (size_t plane = 0; plane < planes; plane++, block += decoder->lifting.positions)
        *(vbytes *)(block + decoder->lifting.size) = *(vbytes *)block;
}

/*
 * A layered strip has written up to one vector of each edge across the end of its block, into the
 * copy of the start. Those values move to the start, and then the copies are made anew.
 */
VECTOR_INLINE void mend_blocks(const lifted_decoder *decoder, const basin_check_strip *strip) {
    uint32_t size = (uint32_t)decoder->lifting.size;
    for (size_t i = 0; i < strip->degree; i++) {
        uint32_t first = strip->blocks[i], to_end = first + size - strip->positions[i];
        uint32_t beyond = -to_end % WIDTH,
                 left = to_end < strip->checks ? strip->checks - to_end : 0;
        vbytes written = first_elements(beyond < left ? beyond : left);
        element *block = decoder->posteriors + first;
        for (size_t plane = 0; plane < SUM_PLANES; plane++, block += decoder->lifting.positions)
            *(vbytes *)block =
                (*(vbytes *)(block + size) & written) | (*(vbytes *)block & ~written);
    }
    for (size_t i = 0; i < strip->degree; i++)
        copy_block_start(decoder, SUM_PLANES, strip->blocks[i]);
}

/* The checks from `first` to before `end`. `valid` is for a layered strip's last, partial vector.
 */
VECTOR_INLINE void update_strip(const lifted_decoder *decoder, const node_rule *rule, bool layered,
                                const basin_check_strip *strip, size_t degree, size_t first,
                                size_t end, const vbytes *valid) {
    element *posteriors = decoder->posteriors,
            *messages = decoder->check_to_bit + strip->first_message;
    size_t plane = decoder->lifting.positions, stride = strip->stride;
    const uint32_t *positions = strip->positions + first / WIDTH * degree;
    for (size_t check = first; check < end; check += WIDTH, positions += degree) {
        lifted_check(rule, layered, posteriors, plane, positions, messages + check, stride, degree,
                     (const velement *)valid);
    }
}

/* Constant degrees give the common cases loops of their own. */
VECTOR_INLINE void sweep_check_strips(const lifted_decoder *decoder, bool layered) {
    const node_rule rule = decoder->rule;
    for (const basin_check_strip *strip = decoder->lifting.check_strips; strip->checks; strip++) {
        size_t end = layered ? strip->checks / WIDTH * WIDTH : strip->stride;
        if (strip->degree == 4 && is_plain(&rule))
            update_strip(decoder, &rule, layered, strip, 4, 0, end, NULL);
        else if (strip->degree == 5 && is_plain(&rule))
            update_strip(decoder, &rule, layered, strip, 5, 0, end, NULL);
        else if (strip->degree == 6 && is_plain(&rule))
            update_strip(decoder, &rule, layered, strip, 6, 0, end, NULL);
        else if (strip->degree == 7 && is_plain(&rule))
            update_strip(decoder, &rule, layered, strip, 7, 0, end, NULL);
        else
            update_strip(decoder, &rule, layered, strip, strip->degree, 0, end, NULL);
        if (layered) {
            vbytes valid = first_elements(strip->checks % WIDTH);
            update_strip(decoder, &rule, true, strip, strip->degree, end, strip->stride, &valid);
            mend_blocks(decoder, strip);
        }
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
    for (size_t first = 0; first < lifting->positions; first += lifting->block_stride)
        copy_block_start(decoder, decoder->planes, first);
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

/* (5) Few decisions change in an iteration, so only those are carried over into the slices. */
VECTOR_INLINE void decide_positions(const lifted_decoder *decoder, bool layered) {
    const basin_lifting lifting = decoder->lifting;
    const element *posteriors = decoder->posteriors;
    basin_slice *decisions = decoder->graph.hard;
    for (size_t block = 0; block < lifting.positions; block += lifting.block_stride)
        for (size_t first = block, end = block + lifting.size; first < end; first += 64) {
            uint64_t below = 0, not_above = 0;
            UNROLL
            for (size_t i = 0; i < 64; i += WIDTH) {
                basin_slice signs[2];
                lifted_signs(layered, posteriors + first + i, lifting.positions, signs);
                below |= signs[0] << i;
                not_above |= signs[1] << i;
            }
            size_t at = first / 64;
            uint64_t ones = below | (not_above & lifting.groups[at].odd);
            ones &= basin_first_lanes(end - first < 64 ? end - first : 64);
            for (uint64_t changed = (ones ^ decoder->hard[at]) & lifting.groups[at].information;
                 changed; changed &= changed - 1) {
                size_t bit = (size_t)__builtin_ctzll(changed);
                decisions[basin_lifting_column(&lifting, at, bit)] = ones >> bit & 1;
            }
            decoder->hard[at] = ones;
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
