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
    basin_transmission transmission; /* what all lanes have in common */
    size_t width, tile_bytes;        /* of a vector, and of its soft values */
    basin_order order;               /* with every lane filled */
    double quantile[BASIN_MAX_LANES], quantile_of[BASIN_MAX_LANES];
    basin_slice mirrored; /* the lanes whose all-zero frames are mirrored */
    basin_slice *scratch;
    void *received; /* with rate matching: one vector's LLRs of the bits sent */
    basin_batch batch;

    /* Encoding costs the same for any number of lanes, so consecutive frames share one pass. */
    basin_slice *ahead;   /* [k + word_bits]: messages and words of BASIN_MAX_LANES frames */
    uint64_t ahead_first; /* the first of them; UINT64_MAX for none */
};

basin_status basin_source_create(const basin_code *code, const basin_channel *channel,
                                 const basin_decoder_settings *settings, basin_isa isa,
                                 size_t lanes, basin_source **source, basin_error *error) {
    basin_source *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    size_t width = basin_lane_count(isa, settings->precision);
    size_t vector_bytes = width * basin_real_size(settings->precision);
    size_t bits = code->k + code->word_bits, matched = code->matching.sent ? code->symbols : 0;
    size_t own_sent = matched || channel->all_zero ? basin_sent_bits(code) : 0;
    *made = (basin_source){
        .code = code,
        .transmitter = BASIN_KERNEL_PICK(basin_transmitter, isa, settings->precision),
        .stages = BASIN_KERNEL_PICK(basin_source_stages, isa, settings->precision),
        .transmission = {.channel = channel,
                         .seed = (uint64_t)basin_setting_integer(settings->job, "seed", 1),
                         .llr_scale = settings->llr_scale,
                         .stride = lanes},
        .width = width,
        .tile_bytes = basin_size_product(basin_soft_count(code), vector_bytes),
        .scratch = basin_allocate_aligned(code->encoder_scratch, sizeof(basin_slice)),
        .received = basin_allocate_aligned(matched, vector_bytes),
        .batch = {lanes, basin_allocate_aligned(bits + own_sent, sizeof(basin_slice))},
        .ahead = basin_allocate_aligned(bits, sizeof(basin_slice)),
        .ahead_first = UINT64_MAX,
    };
    made->batch.soft = basin_allocate_aligned(lanes / width, made->tile_bytes);
    if (!made->scratch || !made->received || !made->batch.message || !made->ahead ||
        !made->batch.soft) {
        basin_source_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    made->batch.word = made->batch.message + code->k;
    made->batch.sent = own_sent ? made->batch.message + bits : made->batch.word;
    made->transmission.sent = made->batch.sent;
    for (size_t lane = 0; lane < lanes; lane++)
        made->quantile_of[lane] = NAN;
    *source = made;
    return BASIN_OK;
}

void basin_source_destroy(basin_source *source) {
    if (!source)
        return;
    free(source->scratch);
    free(source->received);
    free(source->batch.message);
    free(source->batch.soft);
    free(source->ahead);
    free(source);
}

/* Fills `bits` with the frames' messages, and after them their words. */
static void encode_frames(const basin_source *source, const uint64_t *frames, size_t count,
                          basin_slice *bits) {
    const basin_channel *channel = source->transmission.channel;
    const basin_recording *recording = channel->all_zero ? NULL : channel->recording;
    size_t k = source->code->k;
    memset(bits, 0, k * sizeof *bits);
    for (size_t lane = 0; recording && lane < count; lane++)
        for (size_t i = 0; i < k; i++)
            bits[i] |= (basin_slice)(recording->messages[frames[lane] * k + i] != 0) << lane;
    for (size_t lane = 0; !recording && lane < count; lane += source->width)
        source->stages->draw_messages(source->transmission.seed, frames + lane, k, lane, bits);
    source->code->family->encode(source->code, bits, bits + k, source->scratch);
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
    const basin_slice *ahead = source->ahead, wanted = basin_first_lanes(lanes);
    basin_slice *bits = source->batch.message;
    uint64_t offset = first - source->ahead_first;
    for (size_t i = 0, count = source->code->k + source->code->word_bits; i < count; i++)
        bits[i] = ahead[i] >> offset & wanted;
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
    if (channel->all_zero && !source->mirrored && !mirrored_before)
        return batch;
    if (consecutive)
        take_consecutive_frames(source, order->frame[0]);
    else
        encode_frames(source, source->order.frame, batch->lanes, batch->message);
    for (size_t i = 0; channel->all_zero && i < code->k + code->word_bits; i++)
        batch->message[i] &= source->mirrored; /* and the word after it; `sent` stays 0 */
    for (size_t i = 0; !channel->all_zero && code->matching.sent && i < code->symbols; i++)
        batch->sent[i] = batch->word[code->matching.sent[i]];
    return batch;
}

static basin_batch *send_vectors(basin_source *source, basin_transmission transmission,
                                 const basin_order *order, basin_decoder *decoder) {
    basin_batch *batch = &source->batch;
    const float *draws = transmission.draws;
    bool is_matched = source->code->matching.sent != NULL;
    for (size_t lane = 0; lane < batch->lanes; lane += source->width) {
        void *tile = (char *)batch->soft + lane / source->width * source->tile_bytes;
        transmission.first_lane = lane;
        transmission.frame = order->frame + lane;
        transmission.level = order->level + lane;
        transmission.draws = draws ? draws + lane : NULL;
        transmission.quantile = source->quantile + lane;
        source->transmitter->send(&transmission, is_matched ? source->received : tile,
                                  batch->unit_llr + lane);
        if (is_matched)
            source->stages->recover(source->code, source->received, tile);
        if (source->mirrored && transmission.channel->all_zero)
            source->stages->mirror(batch->word, lane, basin_soft_count(source->code), tile);
    }
    if (decoder && decoder->methods->prepare)
        decoder->methods->prepare(decoder, batch);
    return batch;
}

basin_batch *basin_source_transmit(basin_source *source, const float *draws,
                                   basin_decoder *decoder) {
    bool needs_quantiles = draws && basin_channel_is_discrete(source->transmission.channel);
    for (size_t lane = 0; needs_quantiles && lane < source->batch.lanes; lane++)
        if (source->quantile_of[lane] != source->order.level[lane]) {
            source->quantile_of[lane] = source->order.level[lane];
            source->quantile[lane] = basin_normal_quantile(source->order.level[lane]);
        }
    source->transmission.draws = draws;
    return send_vectors(source, source->transmission, &source->order, decoder);
}

basin_batch *basin_source_make(basin_source *source, const basin_order *order,
                               basin_decoder *decoder) {
    basin_source_encode(source, order);
    return basin_source_transmit(source, NULL, decoder);
}

/* Given LLRs are played like a recording of them. */
basin_batch *basin_source_receive(basin_source *source, const double *llrs, size_t count,
                                  basin_decoder *decoder) {
    size_t bits = source->code->symbols;
    basin_recording given = {count, bits, (double *)llrs, .holds_llrs = true};
    basin_channel channel = {BASIN_CHANNEL_FILE, .symbols = bits, .recording = &given};
    basin_order order = {.count = count};
    for (size_t lane = 0; lane < source->batch.lanes; lane++) {
        order.frame[lane] = lane < count ? lane : 0;
        order.level[lane] = NAN;
    }
    basin_transmission transmission = {&channel, .llr_scale = source->transmission.llr_scale};
    return send_vectors(source, transmission, &order, decoder);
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
