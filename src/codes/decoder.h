/*
 * A decoder as a map x <- F(x; y), on several frames at once: one in each lane.
 * Lanes never affect one another. Arrays are [index][lane]; LLRs are ln(p0 / p1).
 */
#ifndef BASIN_CODES_DECODER_H
#define BASIN_CODES_DECODER_H

#include "base/isa.h"
#include "base/key.h"

#define BASIN_MAX_ITERATIONS 100000

/* The keys under `decoder` that every family has. A family's own rows override them. */
extern const basin_key basin_decoder_keys[];

typedef struct basin_decoder_settings {
    basin_precision precision;
    double llr_scale; /* already in the soft values that a decoder receives */
    double llr_limit; /* on messages */
    /* Each extrinsic message x is passed on as gain * x * exp(-decay * |x|). */
    double gain;            /* decoder.extrinsic_scale times decoder.control.alpha */
    double decay;           /* decoder.control.beta */
    const basin_value *job; /* for the keys that are a family's own */
} basin_decoder_settings;

basin_decoder_settings basin_decoder_settings_read(const basin_value *settings);

/* 8 or 16; 0 for floating point. The `precision` of an integer decoder is its channel's: single. */
unsigned basin_integer_word_bits(const basin_decoder_settings *settings);

/* What a decoder can do. Each promises the methods that basin_decoder_methods lists under it. */
enum basin_capability {
    BASIN_ITERATES = 1, /* further steps can change the decisions */
    BASIN_GIVES_POSTERIORS = 2,
    BASIN_EXPOSES_STATE = 4,
    BASIN_STEPS_TANGENTS = 8,
    BASIN_TESTS_SYNDROME = 16,
    BASIN_DECIDES_CODE_BITS = 32,
    BASIN_RUNS_COMPONENTS = 64,
    BASIN_SMOOTH_MAP =
        BASIN_ITERATES | BASIN_GIVES_POSTERIORS | BASIN_EXPOSES_STATE | BASIN_STEPS_TANGENTS
};

/* What a decoder declares before it is made. */
typedef struct basin_decoder_traits {
    unsigned capabilities;
    size_t lanes[BASIN_ISA_COUNT]; /* from 1 to BASIN_MAX_LANES */
    double bytes_per_lane;
    double operations; /* vector operations in a step, roughly; from the job alone */
    size_t state_size;
    /*
     * If not 0: F depends on the iteration's number for this many iterations, as with a schedule
     * of weights. That number is no part of x, and `set_state` puts it past the schedule.
     */
    size_t scheduled_iterations;
    unsigned
        revisions; /* how often the results of this decoder have changed since the first release */
} basin_decoder_traits;

/* Refuses under `key` unless the decoder has all of `wanted`, which `user` ("study exit") needs. */
basin_status basin_decoder_require(const basin_decoder_traits *traits, unsigned wanted,
                                   const char *user, const basin_value *settings, const char *key,
                                   basin_error *error);

/*
 * Frames as they leave the channel, waiting for a lane: as many as the decoder has lanes, rounded
 * up to whole vectors of reals. Soft values and posteriors are tiles, [vector][index][lane of the
 * vector], in the settings' precision. A decoder of one vector's lanes thus sees [index][lane]; a
 * decoder of one lane picks its frame from the batch's vector, and writes lane 0 of the posteriors.
 */
typedef struct basin_batch {
    size_t lanes;
    basin_slice *message; /* [k] */
    basin_slice *word;    /* [word_bits] */
    basin_slice *sent;    /* [basin_sent_bits]: what the noise is applied to */
    void *received; /* tiles of the soft values as sent; `soft` itself without rate matching */
    void *soft;     /* tiles of [basin_soft_count]: see basin_mapping */
    double unit_llr[BASIN_MAX_LANES]; /* the LLR of a received +1, llr_scale included */
} basin_batch;

static inline size_t basin_batch_lanes(size_t lanes, basin_isa isa, basin_precision precision) {
    size_t width = basin_lane_count(isa, precision);
    return (lanes + width - 1) / width * width;
}

/* Which lanes take a new frame, and from which lane of the batch. */
typedef struct basin_refill {
    basin_slice lanes;
    uint8_t source[BASIN_MAX_LANES]; /* 0 in the other lanes */
} basin_refill;

/* Families put this first in a struct of their own. A lane never loaded must still stay finite. */
typedef struct basin_decoder {
    const struct basin_decoder_methods *methods;
    size_t lanes;
    size_t state_size;            /* the dimension of x */
    const basin_slice *decisions; /* read through basin_decisions */
} basin_decoder;

typedef struct basin_decoder_methods {
    void (*destroy)(basin_decoder *decoder);

    /* Rewrites a new batch's soft values in place, in the form that `load` wants. May be NULL. */
    void (*prepare)(basin_decoder *decoder, basin_batch *batch);
    /* Starts frames of a prepared batch at x = 0. The batch may be loaded again, or overwritten. */
    void (*load)(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill);

    /* One full iteration in every lane. */
    void (*step)(basin_decoder *decoder);
    /*
     * Only for a decoder that keeps its decisions in a form of its own, and leaves `decisions`
     * NULL: the wrong ones outside the CRC in each lane, and all of them as slices.
     */
    void (*count_errors)(basin_decoder *decoder, uint32_t *bit_errors);
    const basin_slice *(*unpack_decisions)(basin_decoder *decoder);

    /* BASIN_GIVES_POSTERIORS. The last step's LLRs of the information bits: tiles of [k]. */
    void (*posteriors)(basin_decoder *decoder, void *llrs);
    /* A shortcut that may be NULL, or decline: the same as p1 / p0, within e^+-80 or e^+-700. */
    bool (*posterior_odds)(basin_decoder *decoder, void *odds);

    /* BASIN_EXPOSES_STATE. x in LLR units; for a turbo code, the second extrinsics by bit. */
    void (*get_state)(basin_decoder *decoder, double *state);
    void (*set_state)(basin_decoder *decoder, const double *state, basin_slice lanes);

    /*
     * BASIN_STEPS_TANGENTS. A step that also multiplies `count` vectors,
     * [vector][state_size][lane], by the Jacobian of F at the old state. The new state has the same
     * bits as after `step`. `limited` gets the lanes in which llr_limit cut a message. Fails only
     * for memory, on the first call.
     */
    basin_status (*step_tangents)(basin_decoder *decoder, double *tangents, size_t count,
                                  basin_slice *limited, basin_error *error);

    /* BASIN_TESTS_SYNDROME. The lanes whose hard decisions on all code bits are a codeword. */
    basin_slice (*satisfied)(basin_decoder *decoder);
    /* BASIN_DECIDES_CODE_BITS. The last step's decisions on the [word_bits] bits of `encode`. */
    void (*code_decisions)(basin_decoder *decoder, basin_slice *word);

    /*
     * BASIN_RUNS_COMPONENTS. For two components that exchange LLRs on the same `state_size` bits:
     * the bits sent there, in the order of x; and one component alone, from priors to extrinsic
     * LLRs, both in that order and without gain or decay. `transfer` leaves the state undefined.
     */
    void (*exchanged_bits)(const basin_decoder *decoder, const basin_batch *batch,
                           basin_slice *bits);
    void (*transfer)(basin_decoder *decoder, unsigned component, const double *priors,
                     double *extrinsics);
} basin_decoder_methods;

/* [k] after a step: 1 where the posterior LLR is negative. */
static inline const basin_slice *basin_decisions(basin_decoder *decoder) {
    return decoder->decisions ? decoder->decisions : decoder->methods->unpack_decisions(decoder);
}

#endif
