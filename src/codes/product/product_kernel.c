/*
 * Pyndiah's block turbo decoder (1998), in LLR units. Half-iteration m takes every row, or for odd
 * m every column, through
 *
 *     (1) R(m)     = R + alpha(m) W(m)         R from the channel, and W(0) = 0
 *     (2) W(m + 1) = g(chase(R(m), beta(m)))   see chase.h
 *
 * where g cuts at +-llr_limit and then applies gain and decay. The state x is W after the columns.
 * Each lane also counts its m, which matters only until the lists of alpha and beta end: that is
 * what `scheduled_iterations` declares.
 */
#include <string.h>

#include "codes/lanes.h"
#include "codes/product/chase.h"

/* A decision keeps its sign in the posterior, even where the soft output ties or disagrees. */
#define LEAST_POSTERIOR ((real)1e-20)

/* Later than the end of any list of alphas or betas. */
#define SETTLED_HALF_ITERATION (1u << 30)

static void load(basin_decoder *base, const basin_batch *batch, const basin_refill *refill) {
    basin_product_decoder *decoder = (basin_product_decoder *)base;
    vrefill lanes = vrefill_from(refill);
    const vreal *soft = batch->soft;
    vreal *channel = decoder->channel, *extrinsics = decoder->extrinsics;
    for (size_t i = 0; i < base->state_size; i++) {
        channel[i] = vrefill_take(lanes, soft[i], channel[i]);
        extrinsics[i] = vselect(lanes.lanes, vsplat(0), extrinsics[i]);
    }
    for (int lane = 0; lane < LANES; lane++) {
        if (refill->lanes >> lane & 1) {
            decoder->half_iterations[lane] = 0;
            decoder->unit_llr[lane] = batch->unit_llr[refill->source[lane]];
        }
    }
}

/* alpha(m) or beta(m) in each lane. */
static vreal scheduled(const basin_product_decoder *decoder, const basin_value *list) {
    vreal values;
    for (int lane = 0; lane < LANES; lane++) {
        size_t at = decoder->half_iterations[lane];
        values[lane] = (real)list->items[at < list->count ? at : list->count - 1]->real;
    }
    return values;
}

static chase open_chase(const basin_product_decoder *decoder, const basin_component *component,
                        const vreal *beta) {
    const basin_chase_memory *memory = &decoder->chase;
    size_t test_bits =
        decoder->test_bits < component->cyclic ? decoder->test_bits : component->cyclic;
    return (chase){
        .component = component,
        .n = component->n,
        .test_bits = test_bits,
        .patterns = (size_t)1 << test_bits,
        .flip_words = (component->n + 31) / 32,
        .beta = decoder->beta ? beta : NULL,
        .fallback_is_soft = decoder->fallback_is_soft,
        .input = memory->input,
        .reliabilities = memory->reliabilities,
        .syndromes = memory->syndromes,
        .flips = memory->flips,
        .parities = memory->parities,
        .metrics = memory->metrics,
        .error_positions = memory->error_positions,
        .error_reliabilities = memory->error_reliabilities,
        .competitor_metrics = memory->competitor_metrics,
        .decided = memory->decided,
        .extrinsics = memory->extrinsics,
    };
}

typedef struct tangent_set {
    double *vectors;
    size_t count;
} tangent_set;

/* Where the word in hand lies in the matrix. */
typedef struct line {
    size_t first, stride;
} line;

/* The derivative of (1) and (2) on one word: W' <- g' chase'(alpha W'). */
static void carry_tangents(const basin_product_decoder *decoder, const chase *word, line at,
                           vreal alpha, tangent_set tangents) {
    const basin_decoder_settings *settings = &decoder->settings;
    vreal *slopes = decoder->chase.slopes;
    chase_number_competitors(word, decoder->chase.competitors);
    for (size_t v = 0; v < tangents.count; v++) {
        double *tangent = tangents.vectors + (v * decoder->decoder.state_size + at.first) * LANES;
        for (size_t j = 0; j < word->n; j++)
            slopes[j] = alpha * vload_doubles(tangent + j * at.stride * LANES);
        chase_differentiate(word, decoder->chase.competitors, slopes, decoder->chase.margins);
        for (size_t j = 0; j < word->n; j++) {
            vreal extrinsic = word->extrinsics[j];
            vreal slope =
                slopes[j] * vcontrol_slope(extrinsic, (real)settings->gain, (real)settings->decay);
            vstore_doubles(tangent + j * at.stride * LANES,
                           vselect(vabs(extrinsic) > (real)settings->llr_limit, vsplat(0), slope));
        }
    }
}

/* The g of (2). Returns the lanes in which the limit cut a value. */
static vint pass_on(const basin_product_decoder *decoder, const chase *word, line at) {
    const basin_decoder_settings *settings = &decoder->settings;
    vreal limit = vsplat((real)settings->llr_limit),
          *extrinsics = (vreal *)decoder->extrinsics + at.first;
    bool controlled = controls_messages(settings);
    vint limited = {0};
    for (size_t j = 0; j < word->n; j++) {
        vreal extrinsic = vclamp(word->extrinsics[j], -limit, limit);
        limited |= vabs(word->extrinsics[j]) > limit;
        extrinsics[j * at.stride] =
            controlled ? vcontrol(extrinsic, (real)settings->gain, (real)settings->decay)
                       : extrinsic;
    }
    return limited;
}

/* The decisions are the d_j of the columns, and a posterior is r_j + w_j. */
static void decide_column(basin_product_decoder *decoder, const chase *word, size_t column) {
    const basin_component *rows = &decoder->product->rows;
    vreal *posteriors = decoder->posteriors;
    for (size_t j = 0; j < word->n; j++) {
        basin_slice decided = decoder->decided_word[j * rows->n + column] =
            vslice(word->decided[j]);
        if (column >= rows->k || j >= word->component->k)
            continue;
        vreal reliability = vflip(word->input[j] + word->extrinsics[j], word->decided[j]);
        posteriors[j * rows->k + column] =
            vflip(vmax(reliability, vsplat(LEAST_POSTERIOR)), word->decided[j]);
        decoder->decisions[j * rows->k + column] = decided;
    }
}

static vint half_iteration(basin_product_decoder *decoder, bool on_columns, tangent_set tangents) {
    const basin_product *product = decoder->product;
    const vreal *channel = decoder->channel, *extrinsics = decoder->extrinsics;
    vreal alpha = scheduled(decoder, decoder->alpha);
    vreal beta = decoder->beta
                     ? scheduled(decoder, decoder->beta) * vload_doubles(decoder->unit_llr)
                     : vsplat(0);
    chase word = open_chase(decoder, on_columns ? &product->columns : &product->rows, &beta);
    size_t width = product->rows.n, words = on_columns ? width : product->columns.n;
    vint limited = {0};
    for (size_t i = 0; i < words; i++) {
        line at = on_columns ? (line){i, width} : (line){i * width, 1};
        /* (1) */
        for (size_t j = 0, bit = at.first; j < word.n; j++, bit += at.stride)
            word.input[j] = vfma(alpha, extrinsics[bit], channel[bit]);
        /* (2) */
        chase_decode(&word);
        limited |= pass_on(decoder, &word, at);
        if (tangents.count)
            carry_tangents(decoder, &word, at, alpha, tangents);
        if (on_columns)
            decide_column(decoder, &word, i);
    }
    for (int lane = 0; lane < LANES; lane++)
        decoder->half_iterations[lane] += decoder->half_iterations[lane] < SETTLED_HALF_ITERATION;
    return limited;
}

static basin_slice iterate(basin_decoder *base, tangent_set tangents) {
    uint64_t saved = basin_flush_subnormals();
    vint limited = half_iteration((basin_product_decoder *)base, false, tangents);
    limited |= half_iteration((basin_product_decoder *)base, true, tangents);
    basin_restore_subnormals(saved);
    return vslice(limited);
}

static void step(basin_decoder *base) {
    iterate(base, (tangent_set){0});
}

static basin_status step_tangents(basin_decoder *base, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error) {
    (void)error;
    *limited = iterate(base, (tangent_set){tangents, count});
    return BASIN_OK;
}

static void posteriors(basin_decoder *base, void *llrs) {
    const basin_product_decoder *decoder = (basin_product_decoder *)base;
    memcpy(llrs, decoder->posteriors, decoder->product->code.k * sizeof(vreal));
}

static void get_state(basin_decoder *base, double *state) {
    const vreal *extrinsics = ((basin_product_decoder *)base)->extrinsics;
    for (size_t i = 0; i < base->state_size; i++)
        vstore_doubles(state + i * LANES, extrinsics[i]);
}

/* A state that is set from outside follows the map that the lists of alpha and beta end in. */
static void set_state(basin_decoder *base, const double *state, basin_slice lanes) {
    basin_product_decoder *decoder = (basin_product_decoder *)base;
    vreal *extrinsics = decoder->extrinsics, largest = vsplat((real)1e25);
    for (size_t i = 0; i < base->state_size; i++)
        extrinsics[i] =
            vselect(vmask(lanes), vclamp(vload_doubles(state + i * LANES), -largest, largest),
                    extrinsics[i]);
    for (int lane = 0; lane < LANES; lane++)
        if (lanes >> lane & 1)
            decoder->half_iterations[lane] = SETTLED_HALF_ITERATION;
}

const basin_decoder_methods BASIN_KERNEL(basin_product_methods) = {
    .destroy = basin_product_destroy_decoder,
    .load = load,
    .step = step,
    .posteriors = posteriors,
    .get_state = get_state,
    .set_state = set_state,
    .step_tangents = step_tangents,
    .satisfied = basin_product_satisfied,
};
