#include "codes/source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/elementary.h"
#include "base/memory.h"
#include "channel/recording.h"
#include "channel/transmit.h"
#include "codes/source_stages.h"

struct basin_source {
    const basin_code *code;
    const basin_transmitter *transmitter;
    const basin_source_stages *stages;
    basin_transmission transmission;   /* what all lanes have in common */
    size_t width;                      /* the lanes of a vector */
    size_t received_bytes, soft_bytes; /* for each lane */
    basin_order order;                 /* with every lane filled */
    double quantile[BASIN_MAX_LANES], quantile_of[BASIN_MAX_LANES];
    bool is_double, scrambles;
    basin_slice mirrored; /* the lanes whose all-zero frames are mirrored */
    basin_slice *matched; /* the word's bits in the order sent; `sent` itself unless all-zero */
    basin_slice *scratch;
    basin_batch batch; /* its message, its word, `matched` and `sent` follow one another */

    /* Encoding costs the same for any number of lanes, so consecutive frames share one pass. */
    basin_slice *ahead;   /* [k + word_bits]: messages and words of BASIN_MAX_LANES frames */
    uint64_t ahead_first; /* the first of them; UINT64_MAX for none */
};

static bool allocate_batch(basin_source *source) {
    const basin_code *code = source->code;
    basin_batch *batch = &source->batch;
    size_t bits = code->k + code->word_bits;
    size_t own_matched = code->matching.sent ? code->symbols : 0;
    size_t own_sent = source->transmission.channel->all_zero ? basin_sent_bits(code) : 0;
    batch->message = basin_allocate_aligned(bits + own_matched + own_sent, sizeof(basin_slice));
    batch->soft = basin_allocate_aligned(batch->lanes, source->soft_bytes);
    batch->received =
        own_matched ? basin_allocate_aligned(batch->lanes, source->received_bytes) : batch->soft;
    if (!batch->message || !batch->soft || !batch->received)
        return false;
    batch->word = batch->message + code->k;
    source->matched = own_matched ? batch->message + bits : batch->word;
    batch->sent = own_sent ? batch->message + bits + own_matched : source->matched;
    source->transmission.sent = batch->sent;
    return true;
}

basin_status basin_source_create(const basin_code *code, const basin_channel *channel,
                                 const basin_decoder_settings *settings, basin_isa isa,
                                 size_t lanes, basin_source **source, basin_error *error) {
    basin_source *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t width = basin_lane_count(isa, settings->precision);
    size_t real_size = basin_real_size(settings->precision);
    *made = (basin_source){
        .code = code,
        .transmitter = BASIN_KERNEL_PICK(basin_transmitter, isa, settings->precision),
        .stages = BASIN_KERNEL_PICK(basin_source_stages, isa, settings->precision),
        .transmission = {.channel = channel,
                         .seed = (uint64_t)basin_setting_integer(settings->job, "seed", 1),
                         .llr_scale = settings->llr_scale},
        .width = width,
        .is_double = settings->precision == BASIN_DOUBLE,
        .scrambles = channel->all_zero && channel->modem && !channel->recording,
        .received_bytes =
            basin_size_product(code->symbols * basin_soft_per_symbol(code->mapping), real_size),
        .soft_bytes = basin_size_product(basin_soft_count(code), real_size),
        .scratch = basin_allocate_aligned(code->encoder_scratch, sizeof(basin_slice)),
        .batch.lanes = lanes,
        .ahead = basin_allocate_aligned(code->k + code->word_bits, sizeof(basin_slice)),
        .ahead_first = UINT64_MAX,
    };
    if (!made->scratch || !made->ahead || !allocate_batch(made)) {
        basin_source_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    for (size_t lane = 0; lane < lanes; lane++)
        made->quantile_of[lane] = NAN;
    *source = made;
    return BASIN_OK;
}

void basin_source_destroy(basin_source *source) {
    if (!source)
        return;
    if (source->batch.received != source->batch.soft)
        free(source->batch.received);
    free(source->batch.soft);
    free(source->batch.message);
    free(source->scratch);
    free(source->ahead);
    free(source);
}

static void draw_bits(const basin_source *source, const uint64_t *frames, size_t lanes,
                      size_t count, basin_slice *bits) {
    memset(bits, 0, count * sizeof *bits);
    for (size_t lane = 0; lane < lanes; lane += source->width)
        source->stages->draw_messages(source->transmission.seed, frames + lane, count, lane, bits);
}

/* Fills `bits` with the frames' messages, and after them their words. */
static void encode_frames(const basin_source *source, const uint64_t *frames, size_t count,
                          basin_slice *bits) {
    const basin_channel *channel = source->transmission.channel;
    const basin_recording *recording = channel->all_zero ? NULL : channel->recording;
    size_t k = basin_information_bits(source->code);
    if (recording)
        memset(bits, 0, k * sizeof *bits);
    else
        draw_bits(source, frames, count, k, bits);
    for (size_t lane = 0; recording && lane < count; lane++)
        for (size_t i = 0; i < k; i++)
            bits[i] |= (basin_slice)(recording->messages[frames[lane] * k + i] != 0) << lane;
    basin_code_encode(source->code, bits, bits + source->code->k, NULL, source->scratch);
}

static void take_consecutive_frames(basin_source *source, uint64_t first) {
    size_t lanes = source->batch.lanes;
    if (first < source->ahead_first || first - source->ahead_first > BASIN_MAX_LANES - lanes) {
        uint64_t frames[BASIN_MAX_LANES];
        for (size_t lane = 0; lane < BASIN_MAX_LANES; lane++)
            frames[lane] = first + lane;
        encode_frames(source, frames, BASIN_MAX_LANES, source->ahead);
        source->ahead_first = first;
    }
    source->stages->take_lanes(source->ahead, first - source->ahead_first, lanes,
                               source->code->k + source->code->word_bits, source->batch.message);
}

basin_batch *basin_source_encode(basin_source *source, const basin_order *order) {
    const basin_code *code = source->code;
    basin_batch *batch = &source->batch;
    const basin_channel *channel = source->transmission.channel;
    bool consecutive = !channel->recording;
    basin_slice mirrored_before = source->mirrored;
    source->mirrored = 0;
    for (size_t lane = 0; lane < batch->lanes; lane++) {
        source->order.frame[lane] = order->frame[lane < order->count ? lane : 0];
        source->order.level[lane] = order->level[lane < order->count ? lane : 0];
        consecutive &= source->order.frame[lane] == order->frame[0] + lane;
        if (basin_channel_mirrors(channel, source->order.level[lane]))
            source->mirrored |= basin_lane_bit(lane);
    }
    if (source->scrambles)
        draw_bits(source, source->order.frame, batch->lanes, code->symbols, batch->sent);
    if (channel->all_zero && !source->mirrored && !mirrored_before)
        return batch;
    if (consecutive)
        take_consecutive_frames(source, order->frame[0]);
    else
        encode_frames(source, source->order.frame, batch->lanes, batch->message);
    for (size_t i = 0; channel->all_zero && i < code->k + code->word_bits; i++)
        batch->message[i] &= source->mirrored; /* and the word after it; `sent` stays 0 */
    if (code->matching.sent)
        basin_code_match(code, batch->word, source->matched);
    return batch;
}

/* Sends the vector of frames from `lane` on, and returns its tile of soft values. */
static void *send_vector(basin_source *source, basin_transmission transmission, const float *draws,
                         size_t lane) {
    transmission.draws = draws ? draws + lane : transmission.channel->given_draws;
    transmission.stride = draws ? source->batch.lanes : 0;
    bool needs_quantiles = transmission.draws && basin_channel_is_discrete(transmission.channel);
    for (size_t i = lane; needs_quantiles && i < lane + source->width; i++)
        if (source->quantile_of[i] != source->order.level[i]) {
            source->quantile_of[i] = source->order.level[i];
            source->quantile[i] = basin_normal_quantile(source->order.level[i]);
        }
    transmission.first_lane = lane;
    transmission.frame = source->order.frame + lane;
    transmission.level = source->order.level + lane;
    transmission.quantile = source->quantile + lane;
    void *tile = (char *)source->batch.received + lane * source->received_bytes;
    source->transmitter->send(&transmission, tile, source->batch.unit_llr + lane);
    return tile;
}

basin_batch *basin_source_transmit(basin_source *source, const float *draws,
                                   basin_decoder *decoder) {
    for (size_t lane = 0; lane < source->batch.lanes; lane += source->width) {
        void *tile = send_vector(source, source->transmission, draws, lane);
        if (source->mirrored || source->scrambles)
            source->stages->mirror(source->matched, source->batch.sent, lane, source->code->symbols,
                                   tile);
    }
    return basin_source_recover(source, decoder);
}

basin_batch *basin_source_make(basin_source *source, const basin_order *order,
                               basin_decoder *decoder) {
    basin_source_encode(source, order);
    return basin_source_transmit(source, NULL, decoder);
}

void basin_source_inspect(basin_source *source, basin_output *outputs, double *llrs) {
    basin_transmission transmission = source->transmission;
    transmission.outputs = outputs;
    const void *tile = send_vector(source, transmission, NULL, 0);
    for (size_t i = 0, at = 0; !source->code->mapping && i < source->code->symbols;
         i++, at += source->width)
        llrs[i] = source->is_double ? ((const double *)tile)[at] : ((const float *)tile)[at];
}

basin_batch *basin_source_batch(basin_source *source) {
    return &source->batch;
}

basin_batch *basin_source_recover(basin_source *source, basin_decoder *decoder) {
    basin_batch *batch = &source->batch;
    for (size_t lane = 0; source->code->matching.sent && lane < batch->lanes; lane += source->width)
        source->stages->recover(source->code,
                                (char *)batch->received + lane * source->received_bytes,
                                (char *)batch->soft + lane * source->soft_bytes);
    if (decoder && decoder->methods->prepare)
        decoder->methods->prepare(decoder, batch);
    return batch;
}

void basin_source_draw(const basin_source *source, uint64_t seed, basin_purpose purpose,
                       const uint64_t *indices, size_t count, float *draws) {
    size_t lanes = source->batch.lanes;
    for (size_t lane = 0; lane < lanes; lane += source->width)
        source->stages->draw_gaussians(seed, purpose, indices + lane, count, lanes, draws + lane);
}

basin_refill basin_refill_all(size_t lanes) {
    basin_refill refill = {.lanes = basin_first_lanes(lanes)};
    for (size_t lane = 0; lane < lanes; lane++)
        refill.source[lane] = (uint8_t)lane;
    return refill;
}
