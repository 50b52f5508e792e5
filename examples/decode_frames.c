/*
 * Makes the first frames of a run, decodes them, and counts the errors.
 *
 *     cc decode_frames.c $(pkg-config --cflags --libs basin) -o decode_frames
 *     ./decode_frames quickstart.yaml 1.0
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <basin/codec.h>

#define FRAMES 100

static basin_status count_errors(const basin_codec *codec, double ebn0_db, basin_error *error) {
    const basin_codec_facts *facts = basin_codec_describe(codec);
    const basin_channel_point point = {"ebn0_db", ebn0_db};
    uint64_t numbers[FRAMES];
    for (size_t i = 0; i < FRAMES; i++)
        numbers[i] = i;
    uint8_t *messages = calloc(FRAMES, facts->k), *bits = calloc(FRAMES, facts->k);
    double *llrs = calloc(FRAMES, facts->llr_count * sizeof *llrs);

    *error = (basin_error){BASIN_FAILED, "out of memory"};
    basin_status status = messages && bits && llrs ? BASIN_OK : BASIN_FAILED;
    if (status == BASIN_OK)
        status = basin_codec_frames(codec, &point, numbers, FRAMES, messages, NULL, llrs, error);
    if (status == BASIN_OK)
        status = basin_codec_decode(codec, &point, llrs, messages, FRAMES, bits, NULL, NULL, error);
    if (status == BASIN_OK) {
        int wrong = 0;
        for (size_t i = 0; i < FRAMES; i++)
            wrong += memcmp(bits + i * facts->k, messages + i * facts->k, facts->k) != 0;
        printf("%d of %d frames are wrong\n", wrong, FRAMES);
    }
    free(messages);
    free(bits);
    free(llrs);
    return status;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: %s JOB EBN0_DB\n", argv[0]);
        return BASIN_BAD_INPUT;
    }
    basin_codec_options options = BASIN_CODEC_OPTIONS_INIT;
    options.job = argv[1];

    basin_error error;
    basin_codec *codec;
    basin_status status = basin_codec_open(&options, &codec, &error);
    if (status == BASIN_OK)
        status = count_errors(codec, strtod(argv[2], NULL), &error);
    if (status != BASIN_OK)
        fprintf(stderr, "%s\n", error.message);
    basin_codec_close(codec);
    return (int)status;
}
