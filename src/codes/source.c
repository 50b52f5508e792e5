#include "codes/source.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "channel/recording.h"
#include "channel/transmit.h"

struct basin_source {
    const basin_code *code;
    const basin_transmitter *transmitter;
    basin_transmission transmission;
    size_t lanes;
    basin_slice *scratch;
    basin_batch batch;
};

basin_status basin_source_create(const basin_code *code, const basin_channel *channel,
                                 const basin_decoder_settings *settings, basin_isa isa,
                                 basin_source **source, basin_error *error) {
    basin_source *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    made->code = code;
    made->transmitter = BASIN_KERNEL_PICK(basin_transmitter, isa, settings->precision);
    made->lanes = basin_lane_count(isa, settings->precision);
    made->transmission = (basin_transmission){
        .channel = channel,
        .seed = (uint64_t)basin_setting_integer(settings->job, "seed", 1),
        .llr_scale = settings->llr_scale,
        .all_zero = channel->recording ? !channel->recording->messages
                                       : basin_setting_is(settings->job, "source", "zeros"),
    };
    size_t soft_count = basin_size_product(code->symbols, basin_soft_per_symbol(code->mapping));
    made->scratch = basin_allocate_aligned(code->encoder_scratch, sizeof(basin_slice));
    made->batch.message = basin_allocate_aligned(code->k, sizeof(basin_slice));
    made->batch.word = basin_allocate_aligned(code->word_bits, sizeof(basin_slice));
    made->batch.soft =
        basin_allocate_aligned(soft_count, made->lanes * basin_real_size(settings->precision));
    if (!made->scratch || !made->batch.message || !made->batch.word || !made->batch.soft) {
        basin_source_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    *source = made;
    return BASIN_OK;
}

void basin_source_destroy(basin_source *source) {
    if (!source)
        return;
    free(source->scratch);
    free(source->batch.message);
    free(source->batch.word);
    free(source->batch.soft);
    free(source);
}

static void recall_messages(basin_source *source) {
    const double *messages = source->transmission.channel->recording->messages;
    size_t k = source->code->k;
    memset(source->batch.message, 0, k * sizeof(basin_slice));
    for (size_t lane = 0; lane < source->lanes; lane++)
        for (size_t i = 0; i < k; i++)
            if (messages[source->transmission.frame[lane] * k + i] != 0)
                source->batch.message[i] |= basin_lane_bit(lane);
}

basin_batch *basin_source_make(basin_source *source, const basin_order *order,
                               basin_decoder *decoder) {
    basin_transmission *transmission = &source->transmission;
    basin_batch *batch = &source->batch;
    for (size_t lane = 0; lane < source->lanes; lane++) {
        transmission->frame[lane] = order->frame[lane < order->count ? lane : 0];
        transmission->level[lane] = order->level[lane < order->count ? lane : 0];
    }
    if (!transmission->all_zero) {
        if (transmission->channel->recording)
            recall_messages(source);
        else
            source->transmitter->draw_message(transmission, source->code->k, batch->message);
        source->code->family->encode(source->code, batch->message, batch->word, source->scratch);
    }
    source->transmitter->send(transmission, batch->word, batch->soft, batch->unit_llr);
    if (decoder && decoder->methods->prepare)
        decoder->methods->prepare(decoder, batch);
    return batch;
}

basin_refill basin_refill_all(size_t lanes) {
    basin_refill refill = {.lanes = basin_first_lanes(lanes)};
    for (size_t lane = 0; lane < lanes; lane++)
        refill.source[lane] = (uint8_t)lane;
    return refill;
}

/* Sets the bits `lanes` of each held slice from the bits `distance` higher in the batch. */
static void move_bits(const basin_slice *from_batch, int distance, basin_slice lanes,
                      basin_slice *held, size_t count) {
    typedef basin_slice several __attribute__((vector_size(16), aligned(2), may_alias));
    const size_t step = sizeof(several) / sizeof(basin_slice);
    int down = distance > 0 ? distance : 0, up = distance < 0 ? -distance : 0;
    size_t i = 0;
    for (; i + step <= count; i += step) {
        several *target = (several *)(held + i);
        *target ^= (*target ^ (*(const several *)(from_batch + i) >> down << up)) & lanes;
    }
    for (; i < count; i++)
        held[i] ^= (held[i] ^ (from_batch[i] >> down << up)) & lanes;
}

void basin_refill_slices(const basin_refill *refill, const basin_slice *from_batch,
                         basin_slice *held, size_t count) {
    for (unsigned left = refill->lanes; left;) {
        int first = __builtin_ctz(left), distance = refill->source[first] - first;
        unsigned together = 0;
        for (int lane = first; lane < BASIN_MAX_LANES; lane++)
            if (left >> lane & 1 && refill->source[lane] - lane == distance)
                together |= 1u << lane;
        move_bits(from_batch, distance, (basin_slice)together, held, count);
        left &= ~together;
    }
}
