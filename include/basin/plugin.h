/*
 * A decoder of one's own. A plug-in is a shared object that defines `basin_plugin_entry`; it needs
 * this header, and no library. docs/own-decoder.md is the guide.
 */
#ifndef BASIN_PLUGIN_H
#define BASIN_PLUGIN_H

#include <basin/error.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A later libbasin loads plug-ins of every earlier version. */
#define BASIN_PLUGIN_VERSION 1

/* The posterior LLR for a decoder that only decides: this for a 0, and its negative for a 1. */
#define BASIN_PLUGIN_CERTAIN 30.0

/* A number that a job may give, or sweep, as decoder.settings.NAME. */
typedef struct basin_plugin_setting {
    const char *name;
    double fallback; /* where the job gives none */
    double min, max; /* Basin refuses values outside; both 0 for no limits */
} basin_plugin_setting;

/* What is to be decoded. It outlives the decoder. Later releases may add fields at the end. */
typedef struct basin_plugin_setup {
    size_t k;               /* information bits, a CRC included */
    size_t n;               /* LLRs of a frame; with a matrix, one for each of its columns */
    size_t outputs;         /* posteriors to write: n with a matrix, else k */
    const double *settings; /* in the order of the plug-in's own list */

    /* The parity-check matrix, or 0 and NULL. Edges are numbered row after row. */
    size_t checks, edges;
    const uint32_t *row_start; /* [checks + 1]: the first edge of each row, then `edges` */
    const uint32_t *columns;   /* [edges] */

    /* The interleaver, or 0 and NULL: the second encoder's input i is bit permutation[i]. */
    size_t permutation_length;
    const uint32_t *permutation;

    /* Any array that an archive stores for the code, by its name there; NULL if there is none. */
    const uint32_t *(*array)(const struct basin_plugin_setup *setup, const char *name,
                             size_t *count);
} basin_plugin_setup;

/*
 * Give `decode`, or `step` and `state_size`; the other functions may be NULL. LLRs are
 * ln(p0 / p1). Results must depend on the arguments alone, never on earlier calls, since any thread
 * of any rank may get any frame.
 */
typedef struct basin_plugin_interface {
    unsigned version; /* BASIN_PLUGIN_VERSION */
    const char *name;
    const basin_plugin_setting *settings; /* ends with a NULL name; may be NULL */

    /*
     * Makes `self`, such as work space. Each thread has its own, and they may be made at the same
     * time. To refuse, returns NULL and points `refusal` to a constant message. Without `create`,
     * `self` is the setup.
     */
    void *(*create)(const basin_plugin_setup *setup, const char **refusal);
    void (*destroy)(void *self);

    /* Decodes a whole frame, from [n] LLRs to [outputs] posteriors. Unused if there is a `step`. */
    void (*decode)(void *self, const double *llrs, double *posteriors);

    /*
     * One iteration: replaces `state` by its image and writes the posteriors. Basin keeps the
     * state, starts it at zeros, and stops by decoder.stop and decoder.max_iterations.
     */
    size_t (*state_size)(const basin_plugin_setup *setup);
    void (*step)(void *self, const double *llrs, double *state, double *posteriors);

    /*
     * Multiplies `count` vectors, stored one after another, by the Jacobian of `step` at `state`.
     * If NULL, central differences stand in.
     */
    void (*tangents)(void *self, const double *llrs, const double *state, double *vectors,
                     size_t count);

    /*
     * For `code: {type: plugin, k, n}`: from [k] bits to [n], each 0 or 1, linear over GF(2). All
     * threads share this `self`.
     */
    void (*encode)(const void *self, const uint8_t *message, uint8_t *word);
} basin_plugin_interface;

BASIN_API extern const basin_plugin_interface basin_plugin_entry;

/* The rest is for programs that pass a plug-in to basin_run or basin_codec_open. */

/* Any number of threads may use one. It must outlive the runs and codecs that it is given to. */
typedef struct basin_plugin basin_plugin;

/* Loads a shared object, and so runs its code. `path` is never looked for on a search path. */
BASIN_API basin_status basin_plugin_load(const char *path, basin_plugin **plugin,
                                         basin_error *error);

/*
 * Decodes `count` frames, from [count][n] LLRs in the order sent to [count][k] bits, each 0 or 1.
 * Worker threads call it, perhaps at the same time. False ends the run as a failure.
 */
typedef bool basin_batch_decoder(void *context, const double *llrs, size_t count, size_t n,
                                 uint8_t *bits, size_t k);

/*
 * Makes a plug-in of a function of the program itself. The SHA-256 of the text `identity` stands
 * for that of a file, so the text must change whenever the function's results do.
 */
BASIN_API basin_status basin_plugin_wrap(const char *name, const char *identity,
                                         basin_batch_decoder *decode, void *context,
                                         basin_plugin **plugin, basin_error *error);

/* Takes NULL. */
BASIN_API void basin_plugin_free(basin_plugin *plugin);

#ifdef __cplusplus
}
#endif

#endif
