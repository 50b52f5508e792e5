/*
 * The methods of codes/decoder.h for one frame at a time, with vectors across the lifting. A
 * template: include real_nodes.h or word_nodes.h first. It gives the kernel file its
 * `create_lifted_decoder`.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_LIFTED_METHODS_H
#define BASIN_CODES_GRAPH_DECODER_LIFTED_METHODS_H

#include "codes/graph/decoder/lifted/sweeps.h"

static void lifted_destroy(basin_decoder *base) {
    lifted_decoder *decoder = (lifted_decoder *)base;
    if (!decoder)
        return;
    if (decoder->twin)
        decoder->twin->methods->destroy(decoder->twin);
    basin_lifting_free(&decoder->lifting);
    close_rule(&decoder->rule);
    free(decoder->graph.hard);
    free(decoder->channel);
    free(decoder->check_to_bit);
    free(decoder->posteriors);
    free(decoder->hard);
    free(decoder->sent);
    free(decoder->unpacked);
    free(decoder->by_frame);
    free(decoder->twin_tangent);
    free(decoder);
}

/* The batch becomes elements, frame after frame and block after block. */
static void lifted_prepare(basin_decoder *base, basin_batch *batch) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    size_t bits = decoder->graph.code->base.word_bits;
    prepare_soft(&decoder->rule, batch->soft, bits);
    const uint32_t *bit_in_blocks = decoder->lifting.bit_in_blocks;
    element *by_frame = decoder->by_frame;
    for (size_t i = 0; i < bits; i++) {
        const element *soft = (const element *)batch->soft + (size_t)bit_in_blocks[i] * LANES;
        UNROLL
        for (size_t frame = 0; frame < LANES; frame++)
            by_frame[frame * bits + i] = soft[frame];
    }
    memcpy(batch->soft, by_frame, bits * LANES * sizeof(element));
}

static void fill_neutral(element *elements, size_t count) {
    for (size_t i = 0; i < count; i += WIDTH)
        *(velement *)(elements + i) = (velement){0} + NEUTRAL_ELEMENT;
}

/* Z(n) = L(n), and no messages. */
static void start_decoding(const lifted_decoder *decoder) {
    const node_rule rule = decoder->rule;
    size_t positions = decoder->lifting.positions;
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    for (size_t i = 0; layered && i < positions; i += WIDTH)
        lifted_bit(&rule, true, *(velement *)(decoder->channel + i), NULL, NULL, 0,
                   decoder->posteriors + i, positions);
    if (!layered)
        memcpy(decoder->posteriors, decoder->channel, positions * sizeof(element));
    copy_block_starts(decoder);
    fill_neutral(decoder->check_to_bit, decoder->lifting.messages + WIDTH);
}

/* One lane of 64 slices. */
VECTOR_INLINE uint64_t pack_lane(const basin_slice *slices, size_t lane) {
    typedef basin_slice vslices __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
    const size_t count = VECTOR_BYTES / sizeof(basin_slice);
    vslices packed = {0};
    for (size_t i = 0; i < 64; i += count)
        packed |= (*(const vslices *)(slices + i) >> lane & 1) << i;
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= packed[i] << i;
    return bits;
}

static void pack_message(const lifted_decoder *decoder, const basin_slice *message, size_t lane) {
    const basin_lifting lifting = decoder->lifting;
    for (size_t group = 0; group < lifting.information_groups; group++) {
        const basin_position_group *own = &lifting.groups[group];
        if (own->counted && !own->is_scattered && own->first + 64 <= decoder->graph.code->base.k) {
            decoder->sent[group] = pack_lane(message + own->first, lane);
            continue;
        }
        uint64_t sent = 0;
        for (uint64_t left = own->counted; left; left &= left - 1) {
            size_t bit = (size_t)__builtin_ctzll(left);
            sent |= (message[basin_lifting_column(&lifting, group, bit)] >> lane & 1) << bit;
        }
        decoder->sent[group] = sent;
    }
}

static void lifted_load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    if (!refill->lanes)
        return;
    const basin_lifting *lifting = &decoder->lifting;
    const element *soft =
        (const element *)batch->soft + refill->source[0] * decoder->graph.code->base.word_bits;
    for (size_t block = 0; block < lifting->positions;
         block += lifting->block_stride, soft += lifting->size)
        memcpy(decoder->channel + block, soft, lifting->size * sizeof *soft);
    pack_message(decoder, batch->message, refill->source[0]);
    start_decoding(decoder);
}

static void lifted_count_errors(basin_decoder *base, uint32_t *bit_errors) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    uint32_t errors = 0;
    for (size_t group = 0; group < decoder->lifting.information_groups; group++)
        errors += (uint32_t)__builtin_popcountll((decoder->hard[group] ^ decoder->sent[group]) &
                                                 decoder->lifting.groups[group].counted);
    bit_errors[0] = errors;
}

/* Few decisions change in an iteration, so only those are carried over into the slices. */
static const basin_slice *lifted_unpack_decisions(basin_decoder *base) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    const basin_lifting *lifting = &decoder->lifting;
    for (size_t group = 0; group < lifting->information_groups; group++) {
        uint64_t ones = decoder->hard[group] & lifting->groups[group].information;
        for (uint64_t left = ones ^ decoder->unpacked[group]; left; left &= left - 1) {
            size_t bit = (size_t)__builtin_ctzll(left);
            decoder->graph.hard[basin_lifting_column(lifting, group, bit)] = ones >> bit & 1;
        }
        decoder->unpacked[group] = ones;
    }
    return decoder->graph.hard;
}

/* Every lane of the tile gets the one frame. */
static void lifted_posteriors(basin_decoder *base, void *llrs) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    const basin_lifting *lifting = &decoder->lifting;
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    for (size_t first = 0; first < lifting->positions; first += LANES) {
        basin_slice wanted = lifting->groups[first / 64].information >> first % 64 & ALL_LANES;
        if (!wanted)
            continue;
        vreal found =
            lifted_llrs(&decoder->rule, layered, decoder->posteriors + first, lifting->positions,
                        lifting->groups[first / 64].odd >> first % 64);
        for (int lane = 0; lane < LANES; lane++)
            if (wanted >> lane & 1)
                ((vreal *)llrs)[lifting->column_at[first + (size_t)lane]] = vsplat(found[lane]);
    }
}

static void lifted_get_state(basin_decoder *base, double *state) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    for (size_t edge = 0; edge < base->state_size; edge++)
        state[edge] =
            llr_of_element(&decoder->rule, decoder->check_to_bit[decoder->lifting.message[edge]]);
}

static void lifted_set_state(basin_decoder *base, const double *state, basin_slice lanes) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    if (!lanes)
        return;
    for (size_t edge = 0; edge < base->state_size; edge++)
        decoder->check_to_bit[decoder->lifting.message[edge]] =
            element_of_llr(&decoder->rule, state[edge]);
    sweep_bit_strips(decoder);
}

static basin_slice lifted_satisfied(basin_decoder *base) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    return basin_lifting_satisfied(&decoder->lifting, decoder->hard);
}

static void lifted_code_decisions(basin_decoder *base, basin_slice *bits) {
    const lifted_decoder *decoder = (const lifted_decoder *)base;
    for (size_t bit = 0; bit < decoder->graph.code->base.word_bits; bit++) {
        size_t position = decoder->lifting.position[bit];
        bits[bit] = decoder->hard[position / 64] >> position % 64 & 1;
    }
}

#ifdef NEUTRAL
static void copy_to_twin(const lifted_decoder *decoder, lane_decoder *twin) {
    const basin_lifting *lifting = &decoder->lifting;
    for (size_t bit = 0; bit < twin->matrix->columns; bit++) {
        size_t position = lifting->position[bit], column = lifting->column_at[position];
        const element *posterior = decoder->posteriors + position;
        twin->channel[column] = *(const velement *)(decoder->channel + position);
        if (twin->posterior_sums)
            twin->posterior_sums[column] = load_sum(posterior, lifting->positions);
        else
            twin->posteriors[column] = *(const velement *)posterior;
    }
    for (size_t edge = 0; edge < twin->matrix->edges; edge++)
        twin->check_to_bit[edge] =
            *(const velement *)(decoder->check_to_bit + lifting->message[edge]);
    twin->running = vmask(ALL_LANES);
}

/* Tangents exist only with a frame in each lane, so lane 0 of such a decoder takes the same step.
 */
static basin_status lifted_step_tangents(basin_decoder *base, double *tangents, size_t count,
                                         basin_slice *limited, basin_error *error) {
    lifted_decoder *decoder = (lifted_decoder *)base;
    size_t size = base->state_size;
    if (!decoder->twin)
        BASIN_TRY(create_decoder(decoder->graph.code, &decoder->settings, &decoder->twin, error));
    if (!decoder->twin_tangent &&
        !(decoder->twin_tangent = basin_allocate(size, LANES * sizeof(double))))
        return BASIN_NO_MEMORY(error);
    lane_decoder *twin = (lane_decoder *)decoder->twin;
    copy_to_twin(decoder, twin);
    BASIN_TRY(step_tangents(decoder->twin, NULL, 0, limited, error));
    for (double *tangent = tangents; tangent < tangents + count * size; tangent += size) {
        for (size_t i = 0; i < size; i++)
            decoder->twin_tangent[i * LANES] = tangent[i];
        carry_tangent(twin, decoder->twin_tangent);
        for (size_t i = 0; i < size; i++)
            tangent[i] = decoder->twin_tangent[i * LANES];
    }
    *limited = vslice(twin->tangents->limited) & 1;
    lifted_step(base);
    return BASIN_OK;
}
#else
#define lifted_step_tangents NULL /* integers have none */
#endif

static const basin_decoder_methods lifted_methods = {
    .destroy = lifted_destroy,
    .prepare = lifted_prepare,
    .load = lifted_load,
    .step = lifted_step,
    .count_errors = lifted_count_errors,
    .unpack_decisions = lifted_unpack_decisions,
    .posteriors = lifted_posteriors,
    .get_state = lifted_get_state,
    .set_state = lifted_set_state,
    .step_tangents = lifted_step_tangents,
    .satisfied = lifted_satisfied,
    .code_decisions = lifted_code_decisions,
};

static basin_status open_lifted(lifted_decoder *decoder, const basin_graph_code *code,
                                basin_error *error) {
    basin_lifting *lifting = &decoder->lifting;
    BASIN_TRY(basin_graph_decoder_open(&decoder->graph, code, &decoder->settings, 1, error));
    decoder->graph.base.decisions = NULL;
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    BASIN_TRY(basin_lifting_build(code, WIDTH, layered, lifting, error));
    decoder->planes = 1;
    if (layered)
        decoder->planes = SUM_PLANES;
    decoder->channel = basin_allocate_aligned(lifting->positions, sizeof(element));
    /* A strip's last vector of bits reads past its last message. */
    decoder->check_to_bit = basin_allocate_aligned(lifting->messages + WIDTH, sizeof(element));
    decoder->posteriors =
        basin_allocate_aligned(lifting->positions, decoder->planes * sizeof(element));
    decoder->hard = basin_allocate(lifting->positions / 64, sizeof *decoder->hard);
    decoder->sent = basin_allocate(lifting->positions / 64, sizeof *decoder->sent);
    decoder->unpacked = basin_allocate(lifting->positions / 64, sizeof *decoder->unpacked);
    decoder->by_frame = basin_allocate_aligned(code->base.word_bits, LANES * sizeof(element));
    if (!open_rule(&decoder->rule, &decoder->graph, &decoder->settings) || !decoder->channel ||
        !decoder->check_to_bit || !decoder->posteriors || !decoder->hard || !decoder->sent ||
        !decoder->unpacked || !decoder->by_frame)
        return BASIN_NO_MEMORY(error);
    fill_neutral(decoder->channel, lifting->positions);
    start_decoding(decoder);
    return BASIN_OK;
}

static basin_status create_lifted_decoder(const basin_graph_code *code,
                                          const basin_decoder_settings *settings,
                                          basin_decoder **created, basin_error *error) {
    lifted_decoder *decoder = basin_allocate_aligned(1, sizeof *decoder);
    if (!decoder)
        return BASIN_NO_MEMORY(error);
    decoder->graph.base.methods = &lifted_methods;
    decoder->settings = *settings;
    basin_status status = open_lifted(decoder, code, error);
    if (status == BASIN_OK)
        *created = &decoder->graph.base;
    else
        lifted_destroy(&decoder->graph.base);
    return status;
}

#endif
