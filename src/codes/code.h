/* A code: built once from a job's settings, then only read, by any number of threads. */
#ifndef BASIN_CODES_CODE_H
#define BASIN_CODES_CODE_H

#include "base/key.h"
#include "channel/mapping.h"
#include "codes/crc.h"
#include "codes/decoder.h"
#include "codes/protograph.h"

#define BASIN_MAX_MESSAGE_BITS (1 << 24)
#define BASIN_MAX_DEGREE 1000

/* An array that defines the code, such as its permutation. Archives store it for their readers. */
typedef struct basin_code_array {
    const char *name, *help;
    const uint32_t *values;
    size_t count;
} basin_code_array;

/*
 * Puncturing, shortening, repetition and interleaving, as one list. With a list the decoder gets an
 * LLR for every bit of the word: the sum of those received for it, 0 for a bit that was not sent,
 * and BASIN_CERTAIN_LLR for a known zero. Without one, the word begins with the bits sent, and the
 * decoder gets only their soft values. The arrays are the family's.
 */
typedef struct basin_rate_matching {
    const uint32_t *sent;  /* [symbols]: the bit of the word that each bit sent carries; or NULL */
    const uint32_t *zeros; /* [zero_count]: bits of the word that are 0 in every codeword */
    size_t zero_count;
} basin_rate_matching;

/* Families put this first in a struct of their own. */
typedef struct basin_code {
    const struct basin_family *family;
    size_t k;         /* bits that the encoder takes and the decoder decides, `crc` included */
    size_t symbols;   /* handed to the channel: bits, or the points of `mapping` */
    size_t word_bits; /* written by `encode` */
    size_t encoder_scratch; /* slices that `encode` needs to work in */
    size_t checks;          /* parity checks that `syndrome` evaluates, or 0 */
    bool lacks_encoder;     /* too large to encode: only the all-zero word can be sent */
    basin_crc crc; /* the last of the k bits. A family sets it only for a check of its own */
    basin_rate_matching matching;
    const basin_mapping *mapping; /* a coded modulation's own points; NULL for a binary code */
    basin_code_array arrays[4];   /* unused ones have no name */
} basin_code;

/* The bits before the CRC: those that error rates and Eb/N0 count, and that a job calls k. */
static inline size_t basin_information_bits(const basin_code *code) {
    return code->k - code->crc.length;
}

/* Information bits for each of `symbols`. */
static inline double basin_code_rate(const basin_code *code) {
    return (double)basin_information_bits(code) / (double)code->symbols;
}

static inline size_t basin_sent_bits(const basin_code *code) {
    return code->symbols * basin_bits_per_symbol(code->mapping);
}

/* The bit of the word that is sent at `position`. */
static inline size_t basin_sent_bit(const basin_code *code, size_t position) {
    return code->matching.sent ? code->matching.sent[position] : position;
}

/* How many soft values a decoder gets for a frame. */
static inline size_t basin_soft_count(const basin_code *code) {
    return code->matching.sent ? code->word_bits
                               : code->symbols * basin_soft_per_symbol(code->mapping);
}

/* The infinite-length ensemble of a graph code. Degrees are weighted by edges, and index. */
typedef struct basin_ensemble {
    unsigned grouping;                   /* IRA: information edges per check. 0 for LDPC */
    bool systematic;                     /* IRA: whether the information bits are sent */
    double lambda[BASIN_MAX_DEGREE + 1]; /* all zero where the job leaves it to be designed */
    double rho[BASIN_MAX_DEGREE + 1];    /* LDPC */
    double rate;                         /* NaN without lambda or a protograph */
    basin_protograph protograph; /* LDPC; where lambda is zero, it alone describes the ensemble */
} basin_ensemble;

/* Asked now and then during a long search; any status but BASIN_OK ends it. */
typedef basin_status basin_poll(const void *context, basin_error *error);

struct basin_event_list;

typedef struct basin_family {
    const char *name, *help;
    basin_key_groups keys; /* under `code`, and under `decoder` those of its own */

    /*
     * Reads only `code.*`, `modulation.*` and `source`, so systems that agree on those share one
     * code. `code.k` counts the bits of `code.crc` too. Keeps no pointer into `settings`.
     */
    basin_status (*build)(const basin_value *settings, basin_code **code, basin_error *error);
    void (*destroy)(basin_code *code);

    /* Encodes one frame in each bit of the slices; linear over GF(2). */
    void (*encode)(const basin_code *code, const basin_slice *message, basin_slice *word,
                   basin_slice *scratch);

    /* Refuses decoder settings that do not fit, and says what a decoder will be like. */
    basin_status (*measure)(const basin_code *code, const basin_decoder_settings *settings,
                            basin_decoder_traits *traits, basin_error *error);
    basin_status (*create_decoder)(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_isa isa, basin_decoder **decoder, basin_error *error);

    /* The rest may be NULL. */

    /* Lines of "label: text\n" for `basin check`. */
    void (*describe)(const basin_code *code, basin_buffer *out);
    /* For a code with `checks`: the parity of each check over a word laid out as by `encode`. */
    void (*syndrome)(const basin_code *code, const basin_slice *word, basin_slice *parities);
    /* Works without a length. */
    basin_status (*ensemble)(const basin_value *settings, basin_ensemble *ensemble,
                             basin_error *error);
    /* The parity-check matrix. */
    const struct basin_matrix *(*matrix)(const basin_code *code);
    /* The same as an alist. */
    void (*export_matrix)(const basin_code *code, basin_buffer *out);
    /* The trellises and their wiring, for studies of distance. */
    const struct basin_concatenation *(*concatenation)(const basin_code *code);
    /* Adds the error events that the code's structure makes likely. `poll` may end the search. */
    basin_status (*likely_events)(const basin_code *code, basin_poll *poll, const void *context,
                                  struct basin_event_list *events, basin_error *error);
} basin_family;

/* The family's `build`, with the job's CRC. The family's `destroy` frees the code. */
basin_status basin_code_build(const basin_family *family, const basin_value *settings,
                              basin_code **code, basin_error *error);

/* Rate matching: fills [basin_sent_bits] slices. */
void basin_code_match(const basin_code *code, const basin_slice *word, basin_slice *sent);

/* Completes the [k] slices of `message` with its CRC, encodes it, and fills `sent` unless NULL. */
void basin_code_encode(const basin_code *code, basin_slice *message, basin_slice *word,
                       basin_slice *sent, basin_slice *scratch);

/* Both give NULL where there is none. */
const basin_family *basin_family_at(size_t index);
const basin_family *basin_family_find(const char *name);

#endif
