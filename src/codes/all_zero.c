#include "codes/all_zero.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "channel/recording.h"

/* Beyond this sigma / llr_scale, over one LLR in 10^5 is lost in the rounding of its odds. */
#define NOISIEST 100

/* Below this llr_limit / llr_scale, over one bit in 10^7 can reach the limit with the wrong sign.
 */
#define LEAST_LIMIT 14

#define SAMPLED_VALUES 4096

static int by_value(const void *a, const void *b) {
    basin_slice first = *(const basin_slice *)a, second = *(const basin_slice *)b;
    return (first > second) - (first < second);
}

/* Encodes 64 random messages: a bit sent that equals a message bit in all of them is that bit. */
static basin_status find_if_systematic(const basin_code *code, bool *is_systematic,
                                       basin_error *error) {
    basin_slice *message =
        basin_allocate_aligned(code->k + code->word_bits + code->symbols, sizeof *message);
    basin_slice *scratch = basin_allocate_aligned(code->encoder_scratch, sizeof *scratch);
    bool allocated = message && scratch;
    if (allocated) {
        basin_slice *word = message + code->k, *sent = word + code->word_bits;
        basin_random random = basin_random_stream(0, BASIN_DRAW_SAMPLE, 0);
        for (size_t i = 0; i < 2 * code->k; i++)
            message[i / 2] = message[i / 2] << 32 | basin_random_word(&random);
        code->family->encode(code, message, word, scratch);
        basin_code_match(code, word, sent);
        qsort(sent, code->symbols, sizeof *sent, by_value);
        *is_systematic = true;
        for (size_t i = 0; i < code->k && *is_systematic; i++)
            *is_systematic = bsearch(&message[i], sent, code->symbols, sizeof *sent, by_value);
    }
    free(message);
    free(scratch);
    return allocated ? BASIN_OK : BASIN_NO_MEMORY(error);
}

static int by_magnitude(const void *a, const void *b) {
    double first = fabs(*(const double *)a), second = fabs(*(const double *)b);
    return (first > second) - (first < second);
}

/* Whether it holds a zero, or repeats more than one magnitude in 16. */
static bool is_quantised(const basin_recording *recording) {
    size_t count = recording->frames * recording->width, repeats = 0;
    size_t sampled = count < SAMPLED_VALUES ? count : SAMPLED_VALUES;
    double sample[SAMPLED_VALUES];
    for (size_t i = 0; i < count; i++) {
        if (recording->values[i] == 0)
            return true;
        sample[i % sampled] = recording->values[i];
    }
    qsort(sample, sampled, sizeof *sample, by_magnitude);
    for (size_t i = 1; i < sampled; i++)
        repeats += by_magnitude(&sample[i - 1], &sample[i]) == 0;
    return 16 * repeats > sampled;
}

/*
 * No posterior ties if each information bit has a channel LLR of its own, with a continuous
 * distribution, and the decoder neither quantises nor often saturates. A decoder with a Jacobian
 * does not quantise, and neither does taking the signs of uncoded bits.
 */
static basin_status find_if_ties_occur(const basin_code *code,
                                       const basin_decoder_settings *settings,
                                       const basin_decoder_traits *traits,
                                       const basin_channel *channel, bool *occur,
                                       basin_error *error) {
    unsigned smooth = code->word_bits == code->k ? BASIN_GIVES_POSTERIORS : BASIN_STEPS_TANGENTS;
    bool is_systematic = false;
    if (traits->capabilities & smooth && !basin_channel_is_discrete(channel) &&
        !(channel->recording && is_quantised(channel->recording)) &&
        fmin(settings->llr_limit, BASIN_CERTAIN_LLR) >= LEAST_LIMIT * settings->llr_scale)
        BASIN_TRY(find_if_systematic(code, &is_systematic, error));
    *occur = !is_systematic;
    return BASIN_OK;
}

static double worst_level(const basin_channel *channel) {
    double worst = 0;
    for (size_t i = 0; channel->values && i < channel->values->count; i++)
        worst = fmax(worst,
                     basin_channel_level(channel, channel->unit, channel->values->items[i]->real));
    return worst;
}

basin_status basin_all_zero_plan(const basin_code *code, const basin_decoder_settings *settings,
                                 const basin_decoder_traits *traits, basin_channel *channel,
                                 unsigned *revision, basin_error *error) {
    if (channel->modem && !channel->recording && !code->lacks_encoder)
        channel->all_zero = false;
    if (!channel->all_zero || code->mapping)
        return BASIN_OK;
    /* There is no codeword to mirror by. Such a code's decoders decide ties as 0 and 1 in turn. */
    if (code->lacks_encoder) {
        *revision += channel->type == BASIN_CHANNEL_BEC ||
                     (channel->type == BASIN_CHANNEL_BSC && worst_level(channel) == 0.5);
        return BASIN_OK;
    }
    bool ties_occur;
    BASIN_TRY(find_if_ties_occur(code, settings, traits, channel, &ties_occur, error));
    channel->mirror_above = ties_occur ? -1 : NOISIEST * settings->llr_scale;
    *revision += !channel->modem && basin_channel_mirrors(channel, worst_level(channel));
    return BASIN_OK;
}
