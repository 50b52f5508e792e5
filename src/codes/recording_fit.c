#include "codes/recording_fit.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "channel/recorded/frames.h"
#include "channel/recording.h"

#define FRAMES_COMPARED (8 * sizeof(basin_slice))

/* In standard deviations of the agreement between unrelated signs. */
#define CLEAR_LEAD 4.0
#define CLEAR_OPPOSITION 2.5

/* A reading has a flag for each file that is taken by columns. */
enum {
    VALUES_BY_COLUMNS = 1,
    MESSAGES_BY_COLUMNS = 2,
    READINGS = 4
};

static double value_at(const double *values, size_t frames, size_t width, bool by_columns,
                       size_t frame, size_t i) {
    return values[by_columns ? i * frames + frame : frame * width + i];
}

/* (agreeing - opposing) / sqrt(agreeing + opposing), over the signs of the first frames. */
static basin_status measure_agreement(const basin_code *code, const basin_recording *recording,
                                      unsigned reading, double *score, basin_error *error) {
    size_t k = basin_information_bits(code), all = recording->frames, width = recording->width;
    size_t frames = all < FRAMES_COMPARED ? all : FRAMES_COMPARED;
    basin_slice *sent =
        basin_allocate(width + code->k + code->word_bits + code->encoder_scratch, sizeof *sent);
    if (!sent)
        return BASIN_NO_MEMORY(error);
    if (recording->messages) {
        basin_slice *message = sent + width, *word = message + code->k;
        for (size_t frame = 0; frame < frames; frame++)
            for (size_t i = 0; i < k; i++)
                message[i] |= (basin_slice)value_at(recording->messages, all, k,
                                                    reading & MESSAGES_BY_COLUMNS, frame, i)
                              << frame;
        basin_code_encode(code, message, word, sent, word + code->word_bits);
    }
    double balance = 0, signs = 0;
    for (size_t frame = 0; frame < frames; frame++)
        for (size_t i = 0; i < width; i++) {
            double value =
                value_at(recording->values, all, width, reading & VALUES_BY_COLUMNS, frame, i);
            signs += value != 0;
            balance += ((value > 0) - (value < 0)) * (sent[i] >> frame & 1 ? -1 : 1);
        }
    free(sent);
    *score = signs ? balance / sqrt(signs) : 0;
    return BASIN_OK;
}

static basin_status take_reading(const basin_code *code, basin_recording *recording,
                                 unsigned reading, basin_error *error) {
    recording->is_reinterpreted |= reading != 0;
    if (reading & VALUES_BY_COLUMNS)
        BASIN_TRY(basin_values_transpose(&recording->values, recording->width, recording->frames, 1,
                                         error));
    if (reading & MESSAGES_BY_COLUMNS)
        BASIN_TRY(basin_values_transpose(&recording->messages, basin_information_bits(code),
                                         recording->frames, 1, error));
    return BASIN_OK;
}

basin_status basin_recording_fit(const basin_code *code, const basin_channel *channel,
                                 basin_error *error) {
    basin_recording *recording = channel->recording;
    bool signs_are_bits = !channel->mapping && !channel->modem;
    bool can_compare = signs_are_bits && !(recording->messages && code->lacks_encoder);
    unsigned open = recording->values_may_be_columns * VALUES_BY_COLUMNS +
                    recording->messages_may_be_columns * MESSAGES_BY_COLUMNS;
    double scores[READINGS] = {0};
    unsigned best = 0;
    for (unsigned reading = 0; can_compare && reading < READINGS; reading++) {
        if (reading & ~open)
            continue;
        BASIN_TRY(measure_agreement(code, recording, reading, &scores[reading], error));
        best = fabs(scores[reading]) > fabs(scores[best]) ? reading : best;
    }
    /* The all-zero word agrees with any order of the values. */
    bool is_clear = can_compare && recording->messages;
    for (unsigned reading = 0; reading < READINGS; reading++)
        is_clear &= reading == best || fabs(scores[best]) >= fabs(scores[reading]) + CLEAR_LEAD;
    best = is_clear ? best : 0;
    BASIN_TRY(take_reading(code, recording, best, error));

    if (recording->ambiguity) /* about the values themselves, which comes first */
        return BASIN_OK;
    if (!is_clear && recording->values_may_be_columns && recording->frames != recording->width)
        recording->ambiguity = "the file may hold a frame in each column, or frames that each take "
                               "several lines; set channel.layout to columns or rows";
    else if (scores[best] < -CLEAR_OPPOSITION)
        recording->warning = "most recorded values have the opposite sign of the bits sent; if the "
                             "file is positive for bit 1, set channel.negate to true";
    else if (!is_clear && recording->values_may_be_columns)
        recording->warning = "the recording has as many frames as a frame has values, and is read "
                             "with a frame in each row; set channel.layout to rows or columns";
    return BASIN_OK;
}
