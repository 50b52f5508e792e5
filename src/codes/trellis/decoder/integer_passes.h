/*
 * Max-log BCJR on integers, for max_log_int16_kernel.c. These are the recursions of siso.h on
 * costs, which are minus the logarithms of weights. With the LLRs L_s and L_a of the channel and
 * the prior on the input u, and L_j of the channel on bit j of the label c:
 *
 *     (1) gamma_t(m', m) = u (L_s + L_a) + sum over j of c_j L_j
 *     (2) alpha_t(m)     = min over m' of alpha_{t-1}(m') + gamma_t(m', m)
 *     (3) beta_{t-1}(m') = min over m  of gamma_t(m', m) + beta_t(m)
 *     (4) P_t(u)         = min over the branches with input u of
 *                          alpha_{t-1}(m') + gamma_t(m', m) + beta_t(m)
 *     (5) posterior L    = P_t(1) - P_t(0),  and the extrinsic L_e = L - (L_s + L_a)
 *     (6) next prior     = sign(L_e) min((|L_e| gain + 128) >> 8, llr_limit)
 *
 * Nothing in (1) to (5) rounds or overflows: integer.c refuses word lengths that could. So every
 * order of evaluation gives the same bits. A state that cannot be reached costs WORD_MAX, and the
 * steps at the ends of the trellis, which alone have such states, use sums that saturate.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_INTEGER_PASSES_H
#define BASIN_CODES_TRELLIS_DECODER_INTEGER_PASSES_H

#define WORD_BITS 16
#include "base/vector_integer.h"
#include "codes/trellis/decoder/integer.h"
#include "codes/trellis/polynomial.h"

#define UNROLLED _Pragma("GCC unroll 16")
#define MAX_UNROLLED_STATES 16

/* What one constituent's decoder reads and writes. Arrays are by its own steps. */
typedef struct integer_siso {
    const basin_section *section;
    const vword *inputs;              /* L_s + L_a */
    const vword *systematic, *labels; /* L_s and L_j */
    vword *alphas, *betas;            /* a row for every step, and the current row */
    vword *other_inputs, *posteriors; /* `posteriors` is NULL in the first constituent */
    const uint32_t *interleaver;      /* the other's step for each of the first k */
    basin_slice *decisions;
    size_t k;
    int gain;
    vword limit;
} integer_siso;

VECTOR_INLINE void normalise(vword *row, size_t states, size_t step) {
    if (step % BASIN_INTEGER_PERIOD != 0)
        return;
    UNROLLED
    for (size_t m = 1; m < states; m++)
        row[m] = vword_subtract(row[m], row[0]);
    row[0] = (vword){0};
}

/* (5) and (6). The second constituent's interleaver leads to the order of the message. */
VECTOR_INLINE void pass_on(const integer_siso *siso, size_t step, const vword best[2]) {
    vword posterior = best[1] - best[0], extrinsic = posterior - siso->inputs[step];
    vuword magnitude = vword_magnitude(extrinsic);
    if (siso->gain != BASIN_UNIT_GAIN)
        magnitude = vuword_scale(magnitude, siso->gain);
    vword prior = vword_flip(vword_min((vword)magnitude, siso->limit), extrinsic);
    siso->other_inputs[siso->interleaver[step]] = siso->systematic[step] + prior;
    if (siso->posteriors) {
        siso->posteriors[step] = posterior;
        siso->decisions[siso->interleaver[step]] = vword_slice(posterior);
    }
}

/* (1), at the index u + 2 c. */
VECTOR_INLINE void table_gammas(const integer_siso *siso, size_t step, vword *gamma) {
    const size_t bits = siso->section->label_bits;
    gamma[0] = (vword){0};
    gamma[1] = siso->inputs[step];
    for (size_t bit = 0, known = 2; bit < bits; bit++, known *= 2)
        for (size_t i = 0; i < known; i++)
            gamma[known + i] = gamma[i] + siso->labels[step * bits + bit];
}

/* (2) over the steps from `first` up to `end`, on any trellis. */
static void forward_by_table(const integer_siso *siso, size_t first, size_t end) {
    const size_t states = siso->section->states;
    for (size_t step = first; step < end; step++) {
        vword gamma[2 << BASIN_MAX_FORWARD], *alpha = siso->alphas + step * states;
        table_gammas(siso, step, gamma);
        const basin_edge *edge = siso->section->entering;
        for (size_t m = 0; m < states; m++, edge += 2)
            alpha[states + m] = vword_min(
                vword_add(alpha[edge[0].state], gamma[edge[0].input + 2 * edge[0].label]),
                vword_add(alpha[edge[1].state], gamma[edge[1].input + 2 * edge[1].label]));
        normalise(alpha + states, states, step);
    }
}

/* (3) to (6) over the same steps, last first. */
static void backward_by_table(const integer_siso *siso, size_t first, size_t end) {
    const size_t states = siso->section->states;
    for (size_t step = end; step-- > first;) {
        const vword *alpha = siso->alphas + step * states;
        vword gamma[2 << BASIN_MAX_FORWARD], earlier[BASIN_MAX_STATES];
        vword best[2] = {vword_splat(WORD_MAX), vword_splat(WORD_MAX)};
        table_gammas(siso, step, gamma);
        const basin_edge *edge = siso->section->leaving;
        for (size_t m = 0; m < states; m++, edge += 2) {
            vword by_zero = vword_add(gamma[2 * edge[0].label], siso->betas[edge[0].state]);
            vword by_one = vword_add(gamma[1 + 2 * edge[1].label], siso->betas[edge[1].state]);
            earlier[m] = vword_min(by_zero, by_one);
            best[0] = vword_min(best[0], vword_add(alpha[m], by_zero));
            best[1] = vword_min(best[1], vword_add(alpha[m], by_one));
        }
        memcpy(siso->betas, earlier, states * sizeof *earlier);
        normalise(siso->betas, states, step);
        if (step < siso->k)
            pass_on(siso, step, best);
    }
}

/*
 * The same on the butterflies of butterfly_passes.h, for steps at which every state is possible.
 * `states` and `outputs` are constants, so the current row stays in registers. Gamma is at 2 u + p.
 */
VECTOR_INLINE void forward_butterflies(const integer_siso siso, size_t first, size_t end,
                                       size_t states, uint64_t outputs) {
    vword alpha[MAX_UNROLLED_STATES], next[MAX_UNROLLED_STATES];
    UNROLLED
    for (size_t m = 0; m < states; m++)
        alpha[m] = siso.alphas[first * states + m];
    for (size_t step = first; step < end; step++) {
        const vword input = siso.inputs[step], parity = siso.labels[step];
        const vword gamma[4] = {{0}, parity, input, input + parity};
        UNROLLED
        for (size_t j = 0; j < states / 2; j++) {
            unsigned output = basin_butterfly_output(outputs, j);
            vword upper = alpha[j], lower = alpha[j + states / 2];
            next[2 * j] = vword_min(upper + gamma[output], lower + gamma[output ^ 3]);
            next[2 * j + 1] = vword_min(upper + gamma[output ^ 3], lower + gamma[output]);
        }
        normalise(next, states, step);
        UNROLLED
        for (size_t m = 0; m < states; m++)
            siso.alphas[(step + 1) * states + m] = alpha[m] = next[m];
    }
}

VECTOR_INLINE void backward_butterflies(const integer_siso siso, size_t first, size_t end,
                                        size_t states, uint64_t outputs) {
    vword beta[MAX_UNROLLED_STATES], earlier[MAX_UNROLLED_STATES];
    UNROLLED
    for (size_t m = 0; m < states; m++)
        beta[m] = siso.betas[m];
    for (size_t step = end; step-- > first;) {
        const vword input = siso.inputs[step], parity = siso.labels[step];
        const vword gamma[4] = {{0}, parity, input, input + parity};
        const vword *alpha = siso.alphas + step * states;
        vword best[2];
        UNROLLED
        for (size_t i = 0; i < states; i++) {
            /* State m is the upper or the lower one of butterfly j. */
            size_t j = i / 2, is_lower = i % 2, m = j + is_lower * states / 2;
            unsigned output = basin_butterfly_output(outputs, j), u = output / 2;
            vword straight = gamma[output] + beta[2 * j + is_lower];
            vword crossed = gamma[output ^ 3] + beta[2 * j + !is_lower];
            /* (3) */
            earlier[m] = vword_min(straight, crossed);
            /* (4) */
            vword by_straight = alpha[m] + straight, by_crossed = alpha[m] + crossed;
            best[u] = i ? vword_min(best[u], by_straight) : by_straight;
            best[!u] = i ? vword_min(best[!u], by_crossed) : by_crossed;
        }
        normalise(earlier, states, step);
        UNROLLED
        for (size_t m = 0; m < states; m++)
            beta[m] = earlier[m];
        pass_on(&siso, step, best);
    }
    UNROLLED
    for (size_t m = 0; m < states; m++)
        siso.betas[m] = beta[m];
}

#endif
