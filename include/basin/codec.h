/*
 * One system of a job (its code, channel and decoder) on the caller's own arrays. Arrays of frames
 * are row after row. Bits are bytes of 0 or 1, and LLRs are ln(p0 / p1).
 *
 * A basin_codec never changes, so any number of threads may use one at the same time. A
 * basin_decoding is for one thread at a time. All work is done on the calling thread.
 */
#ifndef BASIN_CODEC_H
#define BASIN_CODEC_H

#include <basin/error.h>
#include <basin/job.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct basin_codec basin_codec;

/*
 * Start from BASIN_CODEC_OPTIONS_INIT and set `job`. The fields up to `plugin` are as in
 * basin_run_options. Zero is every default, which lets later releases add fields at the end.
 */
typedef struct basin_codec_options {
    size_t size;
    const char *job; /* the path of a job file or an archive; its study is ignored */
    const char *job_text;
    const basin_job_file *files;
    size_t file_count;
    const char *const *overrides;
    size_t override_count;
    const struct basin_plugin *plugin;
    const size_t *system; /* which of a sweep, from 0; without it the job must have only one */
} basin_codec_options;

#define BASIN_CODEC_OPTIONS_INIT                                                                   \
    { .size = sizeof(basin_codec_options) }

/*
 * Builds the code. A job that is an archive, or names an HDF5 file, is read under the rule of
 * basin/archive.h: one thread at a time. On failure `*codec` is NULL.
 */
BASIN_API basin_status basin_codec_open(const basin_codec_options *options, basin_codec **codec,
                                        basin_error *error);

/* Takes NULL. */
BASIN_API void basin_codec_close(basin_codec *codec);

/* Later releases may add fields at the end. */
typedef struct basin_codec_facts {
    size_t k;             /* information bits, without a CRC */
    size_t n;             /* bits sent */
    size_t llr_count;     /* n; for a coded modulation, three soft values for each symbol */
    size_t state_size;    /* 0 for a decoder that exposes none */
    const char *settings; /* a JSON map from each dotted key to its value, defaults included */
} basin_codec_facts;

/* The facts last as long as the codec. */
BASIN_API const basin_codec_facts *basin_codec_describe(const basin_codec *codec);

/* The name of an array that defines the code, as in archives, from 0; NULL past the last. */
BASIN_API const char *basin_codec_array(const basin_codec *codec, size_t index,
                                        const uint32_t **values, size_t *count);

/* From [count][k] to [count][n], as sent. */
BASIN_API basin_status basin_codec_encode(const basin_codec *codec, const uint8_t *messages,
                                          size_t count, uint8_t *words, basin_error *error);

/*
 * A value of the channel. Where a function is given NULL for one, the job's own is taken if it has
 * exactly one. Decoding needs it only for a stopping threshold that varies with the channel, and
 * for the decoder.beta of a product code.
 */
typedef struct basin_channel_point {
    const char *unit; /* "ebn0_db", "esn0_db", "snr_db", "sigma" or "p" */
    double value;
} basin_channel_point;

/*
 * The frames with these `count` numbers, as a run makes them: [count][k] messages, [count][n] words
 * and [count][llr_count] LLRs, before decoder.llr_scale. Any of the three may be NULL.
 */
BASIN_API basin_status basin_codec_frames(const basin_codec *codec,
                                          const basin_channel_point *point, const uint64_t *numbers,
                                          size_t count, uint8_t *messages, uint8_t *words,
                                          double *llrs, basin_error *error);

/*
 * Decodes [count][llr_count] LLRs, none of them NaN, each until decoder.stop or
 * decoder.max_iterations ends it. Only the rules genie and oracle need the [count][k] `messages`.
 * Gives [count][k] bits and posterior LLRs, and [count] iterations; any of these may be NULL. A
 * decoder without soft outputs gives posteriors of NaN.
 */
BASIN_API basin_status basin_codec_decode(const basin_codec *codec,
                                          const basin_channel_point *point, const double *llrs,
                                          const uint8_t *messages, size_t count, uint8_t *bits,
                                          double *posteriors, uint32_t *iterations,
                                          basin_error *error);

/* One frame in the decoder, taken as a map x <- F(x). It must be freed before its codec. */
typedef struct basin_decoding basin_decoding;

/* Starts at x = 0, with [llr_count] LLRs. On failure `*decoding` is NULL. */
BASIN_API basin_status basin_decoding_start(const basin_codec *codec,
                                            const basin_channel_point *point, const double *llrs,
                                            basin_decoding **decoding, basin_error *error);

/* Takes NULL. */
BASIN_API void basin_decoding_free(basin_decoding *decoding);

/*
 * One iteration, whatever the stopping rule. It also multiplies [count][state_size] `tangents` by
 * the Jacobian of F at the old state; `count` may be 0.
 */
BASIN_API basin_status basin_decoding_step(basin_decoding *decoding, double *tangents, size_t count,
                                           basin_error *error);

/* The [k] bits and posteriors of the last step; either may be NULL. Refused before the first. */
BASIN_API basin_status basin_decoding_read(basin_decoding *decoding, uint8_t *bits,
                                           double *posteriors, basin_error *error);

/* x, as [state_size] finite numbers. */
BASIN_API basin_status basin_decoding_get_state(basin_decoding *decoding, double *state,
                                                basin_error *error);
BASIN_API basin_status basin_decoding_set_state(basin_decoding *decoding, const double *state,
                                                basin_error *error);

#ifdef __cplusplus
}
#endif

#endif
