/* The settings and memory of the polar decoders. Their arithmetic is in the kernels. */
#ifndef BASIN_CODES_POLAR_DECODER_H
#define BASIN_CODES_POLAR_DECODER_H

#include "codes/polar/polar.h"

#define BASIN_POLAR_MAX_LIST 32

/* The list decoder packs so many bits of a path's codeword into one lane. */
#define BASIN_POLAR_WORD_BITS 32

typedef struct basin_polar_decoder {
    basin_decoder base;
    const basin_polar_code *code;
    basin_decoder_settings settings;
    void *channel;          /* [N] vectors */
    void *vectors;          /* the kernel's own; each says how it divides them */
    basin_slice *decisions; /* [k] */
    basin_slice *bits;      /* [N], for the kernel to work in */

    /* List decoding */
    size_t list_size;
    basin_slice undecoded; /* the lanes loaded since the last step */

    /* Belief propagation */
    uint32_t *state_start; /* [N]: where a mixed node's messages start; node 1's follow the state */
    void *tangent_vectors; /* made by the first step with tangents */
} basin_polar_decoder;

/* Whether some bits of a node are frozen, but not all. */
static inline bool basin_polar_is_mixed(unsigned roles) {
    return roles & BASIN_POLAR_FROZEN && roles != BASIN_POLAR_FROZEN;
}

extern const basin_key basin_polar_decoder_keys[];

basin_status basin_polar_measure(const basin_code *code, const basin_decoder_settings *settings,
                                 basin_decoder_traits *traits, basin_error *error);
basin_status basin_polar_create_decoder(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error);
void basin_polar_destroy_decoder(basin_decoder *decoder);

BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_polar_sc);
BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_polar_list);
BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_polar_sum_product);
BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_polar_min_sum);

#endif
