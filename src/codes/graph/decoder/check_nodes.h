/*
 * The checks' half of an iteration. For each check m, and each of its bits n:
 *
 *   (1) Z(n->m) = Z(n) - L(m->n)                          gather_bit_to_check
 *   (2) E(m->n) = [+] of Z(n'->m) over the other bits n'  find_extrinsics
 *   (3) L(m->n) = E(m->n), corrected and limited          send_check_to_bit
 *
 * Flooding leaves Z(n) alone until all checks are done. The layered schedule puts
 * Z(n) = Z(n->m) + L(m->n) at once, so that the next check sees it; that takes the place of (4).
 *
 * A template: it needs the algorithm that rule.h describes. `first` is a check's first edge.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_CHECK_NODES_H
#define BASIN_CODES_GRAPH_DECODER_CHECK_NODES_H

#ifndef NEUTRAL
#error "define NEUTRAL and the algorithm's types and functions first: rule.h lists them"
#endif

#include "codes/graph/decoder/lane_decoder.h"

/* (1) */
VECTOR_INLINE void gather_bit_to_check(const sweep *pass, bool layered, size_t first, size_t degree,
                                       check_space space) {
    const uint32_t *column = pass->column + first;
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        vreal message = old_message(pass, first + i);
        if (layered) {
            space.rest[i] = sum_minus(pass->posterior_sums[column[i]], message);
            space.bit_to_check[i] = term_of(posterior_from_sum(space.rest[i]));
        } else {
            space.bit_to_check[i] = term_without(pass->posteriors[column[i]], message);
        }
    }
}

/*
 * Adds the `step`-th pair, from 1, to a partial box-plus. A check of more than MOST_TERMS + 1 edges
 * rescales at every other step. A partial result then counts as three terms at most, and an
 * extrinsic, which is two of them and one more term, as MOST_TERMS.
 */
VECTOR_INLINE vterm add_pair(vterm partial, vterm pair, size_t step, size_t pairs) {
    partial = boxplus(partial, pair);
    return 2 * pairs > MOST_TERMS + 1 && step % 2 ? rescaled(partial) : partial;
}

/*
 * others[i] = (pairs[0] [+] ... [+] pairs[i - 1]) [+] (pairs[i + 1] [+] ... [+] pairs[count - 1]),
 * by a forward and a backward pass. No term is ever divided out, so an erasure does no harm.
 */
VECTOR_INLINE void boxplus_other_pairs(check_space space, size_t count) {
    vterm before = space.pairs[0], after = space.pairs[count - 1];
    UNROLL
    for (size_t i = 1; i + 1 < count; i++) {
        space.others[i] = before;
        before = add_pair(before, space.pairs[i], i, count);
    }
    space.others[count - 1] = before;
    UNROLL
    for (size_t i = count - 2; i > 0; i--) {
        space.others[i] = boxplus(space.others[i], after);
        after = add_pair(after, space.pairs[i], count - 1 - i, count);
    }
    space.others[0] = after;
}

/* The [+] of edge i, which is even, and the next. An odd last edge is a pair by itself. */
VECTOR_INLINE void pair_up(check_space space, size_t i, size_t degree) {
    const vterm *terms = space.bit_to_check + i;
    space.pairs[i / 2] = i + 1 < degree ? boxplus(terms[0], terms[1]) : terms[0];
}

/* The extrinsic of each edge of that pair is its partner [+] all the other pairs. */
VECTOR_INLINE void finish_pair(check_space space, size_t i, size_t degree) {
    vterm others = space.others[i / 2];
    space.extrinsic[i] = i + 1 < degree ? boxplus(space.bit_to_check[i + 1], others) : others;
    if (i + 1 < degree)
        space.extrinsic[i + 1] = boxplus(space.bit_to_check[i], others);
}

/*
 * (2) Taking the edges in pairs costs no more operations than taking them singly, and halves the
 * chain of results that each must wait for.
 */
VECTOR_INLINE void find_extrinsics(const message_rule *rule, check_space space, size_t degree) {
    if (degree <= 2) {
        space.extrinsic[0] = degree == 2 ? space.bit_to_check[1] : empty_boxplus(rule);
        if (degree == 2)
            space.extrinsic[1] = space.bit_to_check[0];
        return;
    }
    UNROLL
    for (size_t i = 0; i < degree; i += 2)
        pair_up(space, i, degree);
    boxplus_other_pairs(space, (degree + 1) / 2);
    UNROLL
    for (size_t i = 0; i < degree; i += 2)
        finish_pair(space, i, degree);
}

/* (3), and the layered schedule's new Z(n). */
VECTOR_INLINE void send_check_to_bit(const sweep *pass, bool layered, size_t first, size_t degree,
                                     check_space space) {
    const uint32_t *column = pass->column + first;
    UNROLL
    for (size_t i = 0; i < degree; i++) {
        vreal message = outgoing_message(&pass->rule, space.extrinsic[i]);
        pass->check_to_bit[first + i] = message;
        if (layered)
            pass->posterior_sums[column[i]] = sum_plus(space.rest[i], message);
    }
}

VECTOR_INLINE void prefetch_check(const sweep *pass, bool layered, size_t first, size_t degree) {
    if (layered)
        prefetch(pass->posterior_sums, sizeof(vsum), pass->column + first, degree);
    else
        prefetch(pass->posteriors, sizeof(vreal), pass->column + first, degree);
    prefetch_stream(pass->check_to_bit, first, degree);
}

/*
 * The checks of one run: consecutive checks of one degree (layout.h). `record`, if given, keeps
 * each Z(n->m), by edge, for the tangents.
 */
VECTOR_INLINE void update_run(const lane_decoder *decoder, const sweep *pass, bool layered,
                              const basin_node_run *run, size_t degree, check_space space,
                              vsign_magnitude *record) {
    size_t first = decoder->matrix->row_start[run->first], end = first + run->count * degree;
    for (bool prefetches = outgrows_cache(decoder->matrix); first < end; first += degree) {
        if (prefetches)
            prefetch_check(pass, layered, first, degree);
        gather_bit_to_check(pass, layered, first, degree, space);
        for (size_t i = 0; record && i < degree; i++)
            record[first + i] = sign_magnitude_of(space.bit_to_check[i]);
        find_extrinsics(&pass->rule, space, degree);
        send_check_to_bit(pass, layered, first, degree, space);
    }
}

/*
 * Everything below computes what update_run does, faster. This one starts on each pair of the
 * next check as it finishes that of this one, which gives the processor work while it divides.
 */
VECTOR_INLINE void flood_small_run(const lane_decoder *decoder, const sweep *pass,
                                   const basin_node_run *run, size_t degree, check_space space) {
    size_t first = decoder->matrix->row_start[run->first], end = first + run->count * degree;
    gather_bit_to_check(pass, false, first, degree, space);
    UNROLL
    for (size_t i = 0; i < degree; i += 2)
        pair_up(space, i, degree);
    for (bool prefetches = outgrows_cache(decoder->matrix); first + degree < end; first += degree) {
        if (prefetches)
            prefetch_check(pass, false, first, degree);
        boxplus_other_pairs(space, (degree + 1) / 2);
        UNROLL
        for (size_t i = 0; i < degree; i += 2) {
            size_t edges = i + 1 < degree ? 2 : 1;
            finish_pair(space, i, degree);
            UNROLL
            for (size_t j = i; j < i + edges; j++)
                pass->check_to_bit[first + j] = outgoing_message(&pass->rule, space.extrinsic[j]);
            UNROLL
            for (size_t j = i, next = first + degree + i; j < i + edges; j++, next++)
                space.bit_to_check[j] =
                    term_without(pass->posteriors[pass->column[next]], old_message(pass, next));
            pair_up(space, i, degree);
        }
    }
    find_extrinsics(&pass->rule, space, degree);
    send_check_to_bit(pass, false, first, degree, space);
}

/* With a constant degree the loops unroll, and the space lives in registers. */
VECTOR_INLINE void update_small_run(const lane_decoder *decoder, const sweep *pass, bool layered,
                                    const basin_node_run *run, size_t degree) {
    vterm bit_to_check[UNROLLED_DEGREE], extrinsic[UNROLLED_DEGREE];
    vterm pairs[UNROLLED_DEGREE], others[UNROLLED_DEGREE];
    vsum rest[UNROLLED_DEGREE];
    check_space space = {bit_to_check, extrinsic, pairs, others, rest};
    if (layered)
        update_run(decoder, pass, true, run, degree, space, NULL);
    else
        flood_small_run(decoder, pass, run, degree, space);
}

/* For messages without `control`. The common degrees each get a loop of their own. */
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

static void sweep_checks(lane_decoder *decoder, vsign_magnitude *record) {
    bool layered = decoder->graph.schedule == BASIN_SCHEDULE_LAYERED;
    sweep pass = sweep_of(decoder);
    for (const basin_node_run *run = decoder->graph.check_runs; run->count; run++)
        if (record || decoder->rule.is_controlled)
            update_run(decoder, &pass, layered, run, run->degree, decoder->space, record);
        else if (layered)
            layer_run(decoder, run);
        else
            flood_run(decoder, run);
}

#endif
