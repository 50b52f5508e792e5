/* What lies between an encoder's bits and a decoder's soft input. */
#ifndef BASIN_CHANNEL_CHANNEL_H
#define BASIN_CHANNEL_CHANNEL_H

#include "base/isa.h"
#include "base/key.h"
#include "channel/mapping.h"

typedef enum basin_channel_type {
    BASIN_CHANNEL_AWGN,
    BASIN_CHANNEL_RAYLEIGH,
    BASIN_CHANNEL_RICIAN,
    BASIN_CHANNEL_BSC,
    BASIN_CHANNEL_BEC,
    BASIN_CHANNEL_FILE
} basin_channel_type;

typedef enum basin_channel_unit {
    BASIN_UNIT_EBN0_DB,
    BASIN_UNIT_ESN0_DB,
    BASIN_UNIT_SNR_DB,
    BASIN_UNIT_SIGMA,
    BASIN_UNIT_P,
    BASIN_UNIT_COUNT
} basin_channel_unit;

/* A channel without its noise level. */
typedef struct basin_channel {
    basin_channel_type type;
    basin_channel_unit unit;   /* of the job's values; sigma or p where it gives none */
    const basin_value *values; /* borrowed list of reals, or NULL */
    double rate;               /* information bits per symbol, for Eb/N0; NaN where unknown */
    double symbol_energy;      /* mean over the mapping's points */
    double k_factor;           /* 0 for Rayleigh */
    bool normalize;
    uint64_t frame_count; /* how many frames there are: UINT64_MAX unless they are recorded */
    const basin_mapping *mapping;       /* a coded modulation's own points, or NULL */
    struct basin_modem *modem;          /* for a binary code; NULL for plain BPSK */
    size_t bits_per_symbol, dimensions; /* the latter real: 2 for a complex symbol */
    size_t coherence;                   /* symbols that share one fading value */
    size_t symbols;                     /* sent in a frame */
    /*
     * A frame's standard normal draws: first the noise, one for each real dimension of each symbol,
     * then two for each fading value. Both are 0 for a recording.
     */
    size_t noise_draws, fading_draws;
    const float
        *given_draws;    /* if not NULL: one frame's draws, which every frame gets for its own */
    bool all_zero;       /* every frame is sent as the all-zero word */
    double mirror_above; /* the level above which such frames are mirrored: see codes/all_zero.h */
    struct basin_recording *recording; /* for BASIN_CHANNEL_FILE */
} basin_channel;

/* What arrives for one symbol of a Gaussian channel. What it does not have is NaN. */
typedef struct basin_output {
    double in_phase, quadrature, gain;
} basin_output;

extern const basin_key basin_channel_keys[];

/*
 * `mapping`, `symbols`, `k` and `rate` are the code's. For an ensemble `symbols` and `k` are 0, and
 * `rate` may be NaN. Close the channel after a failure too.
 */
basin_status basin_channel_open(const basin_value *settings, const basin_mapping *mapping,
                                size_t symbols, size_t k, double rate, basin_channel *channel,
                                basin_error *error);
void basin_channel_close(basin_channel *channel);

static inline bool basin_channel_is_discrete(const basin_channel *channel) {
    return channel->type == BASIN_CHANNEL_BSC || channel->type == BASIN_CHANNEL_BEC;
}

/* Recorded LLRs have NaN for a level. */
static inline bool basin_channel_mirrors(const basin_channel *channel, double level) {
    return channel->mirror_above < 0 || level > channel->mirror_above;
}

/* Refuses all but plain BPSK with a new fading value for each bit, which `user` assumes. */
basin_status basin_channel_require_bpsk(const basin_value *settings, const char *user,
                                        basin_error *error);

/* "ebn0_db" and so on: the key under `channel`, and the column in tables. */
const char *basin_unit_name(basin_channel_unit unit);

/* A level is sigma per real dimension, or p on the BSC and BEC. NaN where a unit does not apply. */
double basin_channel_level(const basin_channel *channel, basin_channel_unit unit, double value);
double basin_channel_value(const basin_channel *channel, basin_channel_unit unit, double level);

/* Vector operations to send a frame, roughly. */
double basin_channel_operations(const basin_channel *channel);

/* Whether a job may leave out the channel values: recorded LLRs need none. */
bool basin_channel_has_no_level(const basin_channel *channel);

#endif
