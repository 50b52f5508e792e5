/* The checks' half of an iteration, flooding or layered. For kernel files. */
#ifndef BASIN_CODES_GRAPH_DECODER_CHECK_NODES_H
#define BASIN_CODES_GRAPH_DECODER_CHECK_NODES_H

#include "codes/graph/decoder/lane_decoder.h"

/* The `step`-th link of a chain, from 1. In long checks no link keeps more than three opinions. */
VECTOR_INLINE vopinion extend_chain(vopinion chain, vopinion pair, size_t step, size_t pairs) {
    chain = combine(chain, pair);
    return 2 * pairs > MOST_COMBINED + 1 && step % 2 ? rescaled(chain) : chain;
}

/* Two sweeps, from either end. Nothing is ever divided out, so an erasure does no harm. */
VECTOR_INLINE void combine_other_pairs(check_space space, size_t count) {
    vopinion before = space.pairs[0], after = space.pairs[count - 1];
    UNROLL
    for (size_t i = 1; i + 1 < count; i++) {
        space.others[i] = before;
        before = extend_chain(before, space.pairs[i], i, count);
    }
    space.others[count - 1] = before;
    UNROLL
    for (size_t i = count - 2; i > 0; i--) {
        space.others[i] = combine(space.others[i], after);
        after = extend_chain(after, space.pairs[i], count - 1 - i, count);
    }
    space.others[0] = after;
}

/*
 * Replaces each of a check's opinions by that of all the others. Taking the edges in pairs costs
 * no more operations than taking them singly, and halves the chain that each must wait for.
 */
VECTOR_INLINE void combine_others(const message_rule *rule, check_space space, size_t degree) {
    vopinion *opinions = space.opinions;
    if (degree <= 2) {
        vopinion first = opinions[0];
        opinions[0] = degree == 2 ? opinions[1] : certain_opinion(rule);
        if (degree == 2)
            opinions[1] = first;
        return;
    }
    size_t whole = degree / 2, last = degree - 1;
    UNROLL
    for (size_t i = 0; i < whole; i++)
        space.pairs[i] = combine(opinions[2 * i], opinions[2 * i + 1]);
    if (degree % 2)
        space.pairs[whole] = opinions[last];
    combine_other_pairs(space, whole + degree % 2);
    UNROLL
    for (size_t i = 0; i < whole; i++) {
        vopinion even = opinions[2 * i];
        opinions[2 * i] = combine(opinions[2 * i + 1], space.others[i]);
        opinions[2 * i + 1] = combine(even, space.others[i]);
    }
    if (degree % 2)
        opinions[last] = space.others[whole];
}

VECTOR_INLINE void gather_opinions(const sweep *pass, bool layered, size_t first, size_t degree,
                                   check_space space) {
    const uint32_t *column = pass->column + first;
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        vreal message = old_message(pass, first + i);
        if (layered) {
            space.rest[i] = belief_minus(pass->beliefs[column[i]], message);
            space.opinions[i] = opinion_of(belief_total(space.rest[i]));
        } else {
            space.opinions[i] = opinion_without(pass->totals[column[i]], message);
        }
    }
}

VECTOR_INLINE void send_messages(const sweep *pass, bool layered, size_t first, size_t degree,
                                 check_space space) {
    const uint32_t *column = pass->column + first;
    combine_others(&pass->rule, space, degree);
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        vreal message = passed_message(&pass->rule, space.opinions[i]);
        pass->messages[first + i] = message;
        if (layered)
            pass->beliefs[column[i]] = belief_plus(space.rest[i], message);
    }
}

VECTOR_INLINE void prefetch_check(const sweep *pass, bool layered, size_t first, size_t degree) {
    if (layered)
        prefetch(pass->beliefs, sizeof(vbelief), pass->column + first, degree);
    else
        prefetch(pass->totals, sizeof(vreal), pass->column + first, degree);
    prefetch_stream(pass->messages, first, degree);
}

/* `record`, if given, keeps the opinions that came in, by edge, for the tangents. */
VECTOR_INLINE void update_run(const lane_decoder *decoder, const sweep *pass, bool layered,
                              const basin_node_run *run, size_t degree, check_space space,
                              vstance *record) {
    size_t first = decoder->matrix->row_start[run->first], end = first + run->count * degree;
    for (bool far = is_far(decoder); first < end; first += degree) {
        if (far)
            prefetch_check(pass, layered, first, degree);
        gather_opinions(pass, layered, first, degree, space);
        for (size_t i = 0; record && i < degree; i++)
            record[first + i] = stance_of(space.opinions[i]);
        send_messages(pass, layered, first, degree, space);
    }
}

/* Gathers for the next check while it sends for this one, which fills the divider's delay. */
VECTOR_INLINE void flood_small_run(const lane_decoder *decoder, const sweep *pass,
                                   const basin_node_run *run, size_t degree, check_space space) {
    size_t first = decoder->matrix->row_start[run->first], end = first + run->count * degree;
    gather_opinions(pass, false, first, degree, space);
    for (bool far = is_far(decoder); first + degree < end; first += degree) {
        if (far)
            prefetch_check(pass, false, first, degree);
        combine_others(&pass->rule, space, degree);
        UNROLL
        for (size_t i = 0, next = first + degree; i < degree; i++, next++) {
            pass->messages[first + i] = passed_message(&pass->rule, space.opinions[i]);
            space.opinions[i] =
                opinion_without(pass->totals[pass->column[next]], old_message(pass, next));
        }
    }
    send_messages(pass, false, first, degree, space);
}

/* With a constant degree the loops unroll, and the space lives in registers. */
VECTOR_INLINE void update_small_run(const lane_decoder *decoder, const sweep *pass, bool layered,
                                    const basin_node_run *run, size_t degree) {
    vopinion opinions[UNROLLED_DEGREE];
    vopinion pairs[UNROLLED_DEGREE], others[UNROLLED_DEGREE];
    vbelief rest[UNROLLED_DEGREE];
    check_space space = {opinions, pairs, others, rest};
    if (layered)
        update_run(decoder, pass, true, run, degree, space, NULL);
    else
        flood_small_run(decoder, pass, run, degree, space);
}

/* For messages without control. */
VECTOR_INLINE void update_run_fast(const lane_decoder *decoder, bool layered,
                                   const basin_node_run *run) {
    sweep pass = sweep_of(decoder);
    pass.rule.is_controlled = false;
    switch (run->degree) {
    case 3:
        update_small_run(decoder, &pass, layered, run, 3);
        break;
    case 5:
        update_small_run(decoder, &pass, layered, run, 5);
        break;
    case 6:
        update_small_run(decoder, &pass, layered, run, 6);
        break;
    case 7:
        update_small_run(decoder, &pass, layered, run, 7);
        break;
    case 8:
        update_small_run(decoder, &pass, layered, run, 8);
        break;
    default:
        update_run(decoder, &pass, layered, run, run->degree, decoder->space, NULL);
    }
}

static __attribute__((noinline)) void flood_run(const lane_decoder *decoder,
                                                const basin_node_run *run) {
    update_run_fast(decoder, false, run);
}

static __attribute__((noinline)) void layer_run(const lane_decoder *decoder,
                                                const basin_node_run *run) {
    update_run_fast(decoder, true, run);
}

static void sweep_checks(lane_decoder *decoder, vstance *record) {
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    sweep pass = sweep_of(decoder);
    for (const basin_node_run *run = decoder->graph.code->layout.check_runs; run->count; run++)
        if (record || decoder->rule.is_controlled)
            update_run(decoder, &pass, layered, run, run->degree, decoder->space, record);
        else if (layered)
            layer_run(decoder, run);
        else
            flood_run(decoder, run);
}

#endif
