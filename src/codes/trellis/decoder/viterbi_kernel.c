/*
 * The Viterbi algorithm, in the notation of Forney (1973), with m' and m for states as in siso.h.
 * It finds the shortest path through the trellis, which is the likeliest codeword:
 *
 *     (1) lambda_t(m', m) = sum of |LLR| over the bits of the branch that disagree with their LLR
 *     (2) Gamma_t(m)      = min over m' of Gamma_{t-1}(m') + lambda_t(m', m)
 *     (3) the m' that gave each minimum is kept, and followed back from the best end state.
 *
 * The whole frame is traced back, so there is no loss from a decision depth.
 */
#include <string.h>

#include "codes/lanes.h"
#include "codes/trellis/decoder/viterbi.h"
#include "codes/trellis/polynomial.h"

#define IMPOSSIBLE ((real)1e30)

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    const basin_viterbi *self = (basin_viterbi *)decoder;
    const vrefill lanes = vrefill_from(refill);
    const uint32_t *sources = self->wiring.sources;
    const vreal *soft = batch->soft;
    vreal *channel = self->channel;
    for (size_t slot = 0, count = self->wiring.slot_count; slot < count; slot++)
        if (sources[slot] != BASIN_PUNCTURED)
            channel[slot] = vrefill_take(lanes, soft[sources[slot]], channel[slot]);
}

/* (1), at the index input + 2 label. Each label bit doubles the lengths known so far. */
VECTOR_INLINE void branch_lengths(const basin_viterbi *self, size_t step, vreal *lengths) {
    const vreal *channel = self->channel, zero = vsplat(0);
    const size_t bits = self->wiring.sections[0].label_bits;
    const vreal input = channel[self->wiring.input_slots[0] + step];
    lengths[0] = vmax(-input, zero);
    lengths[1] = vmax(input, zero);
    for (size_t bit = 0, known = 2; bit < bits; bit++, known *= 2) {
        const vreal llr = channel[self->wiring.label_slots[0] + step * bits + bit];
        for (size_t i = 0; i < known; i++) {
            lengths[known + i] = lengths[i] + vmax(llr, zero);
            lengths[i] += vmax(-llr, zero);
        }
    }
}

/* The least entry of a row in each lane, and the first state that has it. */
static vreal least_of(const vreal *row, size_t states, vint *state) {
    vreal least = row[0];
    *state = (vint){0};
    for (size_t m = 1; m < states; m++) {
        vint is_less = row[m] < least;
        *state = (is_less & (lane_int)m) | (~is_less & *state);
        least = vmin(row[m], least);
    }
    return least;
}

/*
 * Takes `metrics` from Gamma_0 to the end of the frame. Their least is taken off now and then, to
 * keep their precision. Later passes take off what the first did, so that the results compare.
 */
static void find_survivors(const basin_viterbi *self, vreal *metrics, bool is_first_pass) {
    const basin_section *section = &self->wiring.sections[0];
    const size_t states = section->states;
    struct {
        uint16_t from, length;
    } edges[BASIN_MAX_STATES][2];
    for (size_t i = 0; i < 2 * states; i++) {
        edges[i / 2][i % 2].from = section->entering[i].state;
        edges[i / 2][i % 2].length = section->entering[i].input + 2 * section->entering[i].label;
    }
    vreal other[BASIN_MAX_STATES], *last = metrics, *next = other, *offset = self->offsets;
    uint16_t *survivors = self->survivors;
    for (size_t step = 0; step < section->steps; step++, survivors += states) {
        vreal lengths[2 << BASIN_MAX_FORWARD];
        branch_lengths(self, step, lengths);
#pragma GCC unroll 4
        for (size_t m = 0; m < states; m++) {
            /* (2) and (3): add, compare, select */
            vreal first = last[edges[m][0].from] + lengths[edges[m][0].length];
            vreal second = last[edges[m][1].from] + lengths[edges[m][1].length];
            next[m] = vmin(second, first);
            survivors[m] = (uint16_t)vslice_less(second, first);
        }
        if ((step + 1) % BASIN_VITERBI_PERIOD == 0) {
            vint unused;
            if (is_first_pass)
                *offset = least_of(next, states, &unused);
            for (size_t m = 0; m < states; m++)
                next[m] -= *offset;
            offset++;
        }
        vreal *written = next;
        next = last;
        last = written;
    }
    if (last != metrics)
        memcpy(metrics, last, states * sizeof *metrics);
}

/* (3): the inputs along the survivors that end in the states `end` become the decisions of `lanes`.
 */
static void trace_back(const basin_viterbi *self, vint end, basin_slice lanes) {
    const basin_section *section = &self->wiring.sections[0];
    const size_t k = self->wiring.code->code.k;
    size_t states[LANES];
    for (int lane = 0; lane < LANES; lane++)
        states[lane] = (size_t)end[lane];
    for (size_t step = section->steps; step-- > 0;) {
        const uint16_t *survivors = self->survivors + step * section->states;
        basin_slice inputs = 0;
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++) {
            size_t m = states[lane];
            const basin_edge *edge = &section->entering[2 * m + (survivors[m] >> lane & 1)];
            inputs |= (basin_slice)edge->input << lane;
            states[lane] = edge->state;
        }
        if (step < k)
            self->decisions[step] ^= (self->decisions[step] ^ inputs) & lanes;
    }
}

/*
 * The shortest path that ends where it starts. `bounds` has the lengths of the shortest paths into
 * each state from anywhere, and no circular path through that state is shorter. So states are tried
 * in the order of their bounds, each lane its own, until none can beat the best path found.
 */
static void search_circular_paths(const basin_viterbi *self, vreal *bounds) {
    const size_t states = self->wiring.sections[0].states;
    vreal metrics[BASIN_MAX_STATES], best = vsplat(IMPOSSIBLE);
    for (;;) {
        vint start, is_open = least_of(bounds, states, &start) < best;
        if (!vslice(is_open))
            return;
        for (size_t m = 0; m < states; m++) {
            metrics[m] = vselect(start == (lane_int)m, vsplat(0), vsplat(IMPOSSIBLE));
            bounds[m] = vselect(start == (lane_int)m, vsplat(IMPOSSIBLE), bounds[m]);
        }
        find_survivors(self, metrics, false);
        vreal length;
        for (int lane = 0; lane < LANES; lane++)
            length[lane] = metrics[start[lane]][lane];
        vint is_better = is_open & (length < best);
        best = vselect(is_better, length, best);
        if (vslice(is_better))
            trace_back(self, start, vslice(is_better));
    }
}

static void step(basin_decoder *decoder) {
    const basin_viterbi *self = (basin_viterbi *)decoder;
    const basin_section *section = &self->wiring.sections[0];
    vreal metrics[BASIN_MAX_STATES] = {0};
    for (size_t m = 0; m < section->states; m++)
        metrics[m] = vsplat(section->may_start[m] ? 0 : IMPOSSIBLE);
    find_survivors(self, metrics, true);
    if (section->wraps) {
        search_circular_paths(self, metrics);
        return;
    }
    for (size_t m = 0; m < section->states; m++)
        if (!section->may_end[m])
            metrics[m] = vsplat(IMPOSSIBLE);
    vint end;
    least_of(metrics, section->states, &end);
    trace_back(self, end, ALL_LANES);
}

const basin_decoder_methods BASIN_KERNEL(basin_viterbi_methods) = {
    .destroy = basin_viterbi_destroy, .load = load, .step = step};
