/* The sending side of a codec: encoding, and the frames of a run. */
#include <inttypes.h>
#include <stdlib.h>

#include "api/codec.h"
#include "base/memory.h"
#include "channel/recording.h"
#include "codes/plugin/plugin.h"
#include "codes/source.h"

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

basin_status basin_codec_encode(const basin_codec *codec, const uint8_t *messages, size_t count,
                                uint8_t *words, basin_error *error) {
    const basin_code *code = codec->system->code;
    size_t k = codec->facts.k, n = codec->facts.n;
    if (code->lacks_encoder)
        return BASIN_REFUSE(error, "this code is too large to encode");
    basin_slice *message = basin_allocate_aligned(code->k + code->word_bits + n, sizeof *message);
    basin_slice *scratch = basin_allocate_aligned(code->encoder_scratch, sizeof *scratch);
    basin_status status = message && scratch ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t first = 0; !status && first < count; first += BASIN_MAX_LANES) {
        size_t lanes = smaller(count - first, BASIN_MAX_LANES);
        basin_slice *word = message + code->k, *sent = word + code->word_bits;
        for (size_t lane = 0; !status && lane < lanes; lane++)
            if (!basin_put_bits(messages + (first + lane) * k, k, lane, message))
                status = BASIN_REFUSE(error, "messages: a bit is neither 0 nor 1");
        basin_code_encode(code, message, word, sent, scratch);
        for (size_t lane = 0; lane < lanes; lane++)
            codec->tiles->get_bits(sent, n, lane, words + (first + lane) * n);
    }
    free(message);
    free(scratch);
    return basin_plugin_take_failure(error) ? BASIN_FAILED : status;
}

/* The word is not the batch's `sent`, which stays 0 in a mirrored frame (codes/all_zero.h). */
static void get_word(const basin_codec *codec, const basin_batch *batch, size_t lane,
                     uint8_t *word) {
    for (size_t i = 0; i < codec->facts.n; i++)
        word[i] = batch->word[basin_sent_bit(codec->system->code, i)] >> lane & 1;
}

/* The channel applies llr_scale as it goes. Decoding multiplies again, and rounds to the same. */
static void get_llrs(const basin_codec *codec, const basin_batch *batch, size_t lane,
                     double *llrs) {
    double scale = codec->system->decoder.llr_scale;
    codec->tiles->get_row(batch->received, codec->facts.llr_count, lane, codec->facts.llr_count,
                          llrs);
    for (size_t i = 0; scale != 1 && i < codec->facts.llr_count; i++)
        llrs[i] /= scale;
}

basin_status basin_codec_frames(const basin_codec *codec, const basin_channel_point *point,
                                const uint64_t *numbers, size_t count, uint8_t *messages,
                                uint8_t *words, double *llrs, basin_error *error) {
    const basin_system *system = codec->system;
    const basin_codec_facts *facts = &codec->facts;
    const basin_recording *recording = system->channel.recording;
    if (recording && recording->ambiguity)
        return BASIN_REFUSE_SETTING(system->settings, "channel.path", error, "%s",
                                    recording->ambiguity);
    basin_codec_level found;
    BASIN_TRY(basin_codec_find_level(codec, point, "making frames", &found, error));
    for (size_t i = 0; i < count; i++)
        if (numbers[i] >= system->channel.frame_count)
            return BASIN_REFUSE(error, "there is no frame %" PRIu64 ": the channel has %" PRIu64,
                                numbers[i], system->channel.frame_count);
    size_t lanes = basin_lane_count(codec->isa, system->decoder.precision);
    basin_source *source;
    BASIN_TRY(basin_source_create(system->code, &system->channel, &system->decoder, codec->isa,
                                  lanes, &source, error));
    for (size_t row = 0; row < count;) {
        basin_order order = {.count = smaller(count - row, lanes)};
        for (size_t lane = 0; lane < order.count; lane++) {
            order.frame[lane] = numbers[row + lane];
            order.level[lane] = found.level;
        }
        const basin_batch *batch = basin_source_make(source, &order, NULL);
        for (size_t lane = 0; lane < order.count; lane++, row++) {
            if (messages)
                codec->tiles->get_bits(batch->message, facts->k, lane, messages + row * facts->k);
            if (words)
                get_word(codec, batch, lane, words + row * facts->n);
            if (llrs)
                get_llrs(codec, batch, lane, llrs + row * facts->llr_count);
        }
    }
    basin_source_destroy(source);
    return basin_plugin_take_failure(error);
}
