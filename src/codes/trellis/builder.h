/* What the trellis families share: each only lays out trellises, permutation and taps. */
#ifndef BASIN_CODES_TRELLIS_BUILDER_H
#define BASIN_CODES_TRELLIS_BUILDER_H

#include "codes/trellis/encoder.h"

typedef struct basin_trellis_code {
    basin_concatenation wiring;
    basin_trellis_encoder encoder;
    basin_generator generators[2]; /* of the constituents that are shift registers */
    size_t tap_capacity;
    bool lost_a_tap; /* for want of memory */
} basin_trellis_code;

/* Gets a zeroed code with `k` set, and need not clean up when it fails. */
typedef basin_status basin_trellis_layout(const basin_value *settings, basin_trellis_code *code,
                                          basin_error *error);

basin_status basin_trellis_build(basin_trellis_layout *layout, const basin_value *settings,
                                 basin_code **code, basin_error *error);

/* Defines the function `build` of a family from its layout. */
#define BASIN_TRELLIS_DEFINE_BUILD(build, layout)                                                  \
    static basin_status build(const basin_value *settings, basin_code **code,                      \
                              basin_error *error) {                                                \
        return basin_trellis_build(layout, settings, code, error);                                 \
    }

/* For layouts, in this order. */

/* Bit i of a label is forward polynomial i. */
void basin_trellis_set_register(basin_trellis_code *code, unsigned constituent,
                                const basin_generator *generator, size_t steps, bool is_terminated);

/* Fills the tables of a trellis whose three widths are set, cutting branches to those widths. */
typedef struct basin_branch {
    unsigned next, label;
} basin_branch;
void basin_trellis_tabulate(basin_trellis *trellis,
                            basin_branch (*branch)(const void *rule, unsigned state,
                                                   unsigned input),
                            const void *rule);

/* Phase-shift keying, with the labels in their natural order round the circle. */
void basin_set_phases(basin_mapping *mapping, unsigned label_bits);

/* Makes room for the permutation, which the layout then fills. */
basin_status basin_trellis_allocate_permutation(basin_trellis_code *code, basin_error *error);

/* Both steps, from `code.interleaver`. It permutes whole steps; see basin_interleaver_build. */
basin_status basin_trellis_interleave(basin_trellis_code *code, const basin_value *settings,
                                      unsigned classes, basin_error *error);

/* Sends one more symbol. */
void basin_trellis_send(basin_trellis_code *code, unsigned constituent, size_t step,
                        unsigned output);

/* Sends a shift register's tail step by step: the input if it is systematic, then the label. */
void basin_trellis_send_tail(basin_trellis_code *code, unsigned constituent);

/* Methods of basin_family. */
void basin_trellis_destroy(basin_code *code);
void basin_trellis_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                          basin_slice *scratch);
void basin_trellis_describe(const basin_code *code, basin_buffer *out);
const basin_concatenation *basin_trellis_concatenation(const basin_code *code);

#define BASIN_TRELLIS_METHODS                                                                      \
    .destroy = basin_trellis_destroy, .encode = basin_trellis_encode,                              \
    .measure = basin_trellis_measure, .create_decoder = basin_trellis_create_decoder,              \
    .describe = basin_trellis_describe, .concatenation = basin_trellis_concatenation

/* The row of `code.k`. */
extern const basin_key basin_trellis_length_keys[];

#endif
