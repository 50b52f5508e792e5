/*
 * The order in which the passes of one BCJR decoding cover a frame.
 *
 * The backward pass needs the alphas of each step, and those of a long frame do not fit the cache.
 * So the frame is cut into windows. A first forward pass keeps only the row of alphas at the start
 * of each window, its checkpoint. Then, from the last window to the first, the alphas are computed
 * again from the checkpoint, the betas follow, and the extrinsics are passed on. This is exact: it
 * gives the same bits for any length of window. A short frame is one window.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_WINDOWS_H
#define BASIN_CODES_TRELLIS_DECODER_WINDOWS_H

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "codes/trellis/decoder/siso.h"

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* All its arrays lie in one block, which is freed through `alphas`. */
static bool open_workspace(workspace *work, const basin_trellis_plan *plan, size_t window_steps,
                           size_t tangents, size_t tangent_stride) {
    basin_workspace_sizes sizes = basin_workspace_sizes_for(plan, window_steps, tangents);
    size_t exchanged = basin_size_product(tangents, tangent_stride);
    *work = (workspace){window_steps, tangents, .tangent_stride = tangent_stride};
    /* The job's limits on k, states and tangents keep these sums far from overflow. */
    work->alphas = basin_allocate_aligned(sizes.total + 2 * exchanged, sizeof(vreal));
    if (!work->alphas)
        return false;
    work->checkpoints = work->alphas + sizes.alphas;
    work->betas = work->checkpoints + sizes.checkpoints;
    work->weights = work->betas + sizes.betas;
    work->fractions = work->weights + sizes.weights;
    work->prior_tangents = work->fractions + sizes.fractions;
    work->extrinsic_tangents = work->prior_tangents + exchanged;
    return true;
}

typedef struct bcjr_run {
    const algorithm *algorithm;
    const siso *decoder;
    const workspace *work;
    passes passes;
} bcjr_run;

static size_t row_length(const bcjr_run *run) {
    return run->decoder->section->states * (run->work->tangents + 1);
}

static void copy_row(const bcjr_run *run, vreal *to, const vreal *from) {
    memcpy(to, from, row_length(run) * sizeof *to);
}

/* alpha_0 or the last beta: equal on the possible states, and with tangents of zero. */
static void set_boundary(const bcjr_run *run, const bool *is_possible, vreal *row) {
    memset(row, 0, row_length(run) * sizeof *row);
    for (size_t state = 0; state < run->decoder->section->states; state++)
        row[state] =
            vsplat(is_possible[state] ? run->algorithm->possible : run->algorithm->ruled_out);
}

/* Returns the last row. Butterflies take steps in pairs, so an odd one is left to the table. */
static const vreal *go_forward(const bcjr_run *run, size_t first, size_t count) {
    size_t rows = count / run->passes.steps_per_row, done = rows * run->passes.steps_per_row;
    workspace rest = *run->work;
    rest.alphas += rows * row_length(run);
    run->passes.forward(run->decoder, run->work, first, done);
    if (done < count)
        run->algorithm->by_table.forward(run->decoder, &rest, first + done, count - done);
    return rest.alphas + (count - done) * row_length(run);
}

static void go_backward(const bcjr_run *run, size_t first, size_t count) {
    size_t rows = count / run->passes.steps_per_row, done = rows * run->passes.steps_per_row;
    workspace rest = *run->work;
    rest.alphas += rows * row_length(run);
    if (done < count)
        run->algorithm->by_table.backward(run->decoder, &rest, first + done, count - done);
    run->passes.backward(run->decoder, run->work, first, done);
}

/* Takes the first row of alphas over some steps, and keeps no others. */
static void skip_forward(const bcjr_run *run, size_t first, size_t count) {
    const workspace *work = run->work;
    for (size_t end = first + count; first < end; first += count) {
        count = smaller(work->window_steps, end - first);
        copy_row(run, work->alphas, go_forward(run, first, count));
    }
}

/* Makes the extrinsics of some steps the priors of the other decoder. */
static void pass_on(exchange out, size_t first, size_t count) {
    size_t end = smaller((first + count) * out.per_step, out.count);
#pragma GCC unroll 4
    for (size_t i = first * out.per_step; i < end; i++) {
        /* Scattered stores wait for memory one after another, unless it is asked for early. */
        vprefetch(out.priors, out.interleaver[smaller(i + 32, end - 1)], sizeof(vreal));
        out.priors[out.interleaver[i]] = vclamp(out.extrinsics[i], out.limit.low, out.limit.high);
    }
}

/* Decodes the first `steps` steps, between the first rows of alphas and of betas. */
static void decode_steps(const bcjr_run *run, size_t steps) {
    const workspace *work = run->work;
    size_t window = work->window_steps, last = (steps - 1) / window;
    for (size_t i = 0; i < last; i++) {
        copy_row(run, work->checkpoints + i * row_length(run), work->alphas);
        skip_forward(run, i * window, window);
    }
    for (size_t i = last + 1; i-- > 0;) {
        size_t count = smaller(window, steps - i * window);
        if (i < last)
            copy_row(run, work->alphas, work->checkpoints + i * row_length(run));
        go_forward(run, i * window, count);
        go_backward(run, i * window, count);
        pass_on(run->decoder->exchange, i * window, count);
    }
}

/*
 * A tail-biting trellis ends where it starts. Decoding its first steps from unknown states leaves
 * betas for its end, and a forward pass over its last steps leaves alphas for its start.
 */
static void run_bcjr(const bcjr_run *run) {
    const basin_section *section = run->decoder->section;
    set_boundary(run, section->may_start, run->work->alphas);
    set_boundary(run, section->may_end, run->work->betas);
    if (section->wraps) {
        size_t warm_up = smaller(BASIN_WRAP_STEPS, section->steps);
        decode_steps(run, warm_up);
        set_boundary(run, section->may_start, run->work->alphas);
        skip_forward(run, section->steps - warm_up, warm_up);
    }
    decode_steps(run, section->steps);
}

#endif
