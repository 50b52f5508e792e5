/*
 * Makes frames: message, encoder, rate matching, channel, rate recovery. Any frame can be made from
 * the seed and its number.
 */
#ifndef BASIN_CODES_SOURCE_H
#define BASIN_CODES_SOURCE_H

#include "base/random.h"
#include "channel/channel.h"
#include "codes/code.h"

typedef struct basin_source basin_source;

/* Which frame each lane of a batch gets, and at which level of the channel. */
typedef struct basin_order {
    uint64_t frame[BASIN_MAX_LANES];
    double level[BASIN_MAX_LANES];
    size_t count; /* from 1 to the batch's lanes; further lanes repeat the first */
} basin_order;

/* `lanes` is from basin_batch_lanes. `code`, `channel` and `settings` must outlive the source. */
basin_status basin_source_create(const basin_code *code, const basin_channel *channel,
                                 const basin_decoder_settings *settings, basin_isa isa,
                                 size_t lanes, basin_source **source, basin_error *error);
void basin_source_destroy(basin_source *source);

/*
 * All return the source's one batch, which lasts until the next frames are made. It is
 * prepared for `decoder`, if given. Making is encoding, and then transmitting without `draws`.
 */
basin_batch *basin_source_make(basin_source *source, const basin_order *order,
                               basin_decoder *decoder);

/* Fills `message`, `word` and `sent`. In all-zero frames they may disagree: see codes/all_zero.h.
 */
basin_batch *basin_source_encode(basin_source *source, const basin_order *order);

/*
 * Sends the frames last encoded, as often as wanted. `draws`, if given, replaces their own: it is
 * [noise_draws + fading_draws][lanes], standard normal. BPSK receives 1 - 2 sent + sigma draw. On
 * the BSC and BEC a bit is hit when its draw is below basin_normal_quantile(p).
 */
basin_batch *basin_source_transmit(basin_source *source, const float *draws,
                                   basin_decoder *decoder);

/* For given soft values: fill the batch's `received` and `unit_llr`, and then recover. */
basin_batch *basin_source_batch(basin_source *source);
basin_batch *basin_source_recover(basin_source *source, basin_decoder *decoder);

/*
 * What arrives of the first frame last encoded, before any mirroring: [channel's symbols] outputs
 * on a Gaussian channel, and [code's symbols] LLRs for a binary code. Spoils the batch's soft
 * values.
 */
void basin_source_inspect(basin_source *source, basin_output *outputs, double *llrs);

/* Writes [count][lanes] standard normal draws, lane l from the stream (seed, purpose, indices[l]).
 */
void basin_source_draw(const basin_source *source, uint64_t seed, basin_purpose purpose,
                       const uint64_t *indices, size_t count, float *draws);

/* Every lane takes the batch's lane of the same number. */
basin_refill basin_refill_all(size_t lanes);

#endif
