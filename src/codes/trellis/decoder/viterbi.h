/* The memory of a Viterbi decoder for one convolutional code. viterbi_kernel.c has the algorithm.
 */
#ifndef BASIN_CODES_TRELLIS_DECODER_VITERBI_H
#define BASIN_CODES_TRELLIS_DECODER_VITERBI_H

#include "codes/trellis/decoder/wiring.h"

/* Path metrics are brought back towards zero once in so many steps. */
#define BASIN_VITERBI_PERIOD 64

typedef struct basin_viterbi {
    basin_decoder base;
    basin_wiring wiring;
    void *channel;       /* [slot_count] vectors */
    void *offsets;       /* a vector for each period: what is taken off the path metrics */
    uint16_t *survivors; /* [step][state]: the lanes in which the second entering edge won */
    basin_slice *decisions;
} basin_viterbi;

/* Methods of basin_family, for a code with one constituent, and of basin_decoder. */
basin_status basin_viterbi_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error);
basin_status basin_viterbi_create(const basin_code *code, const basin_decoder_settings *settings,
                                  basin_isa isa, basin_decoder **decoder, basin_error *error);
void basin_viterbi_destroy(basin_decoder *decoder);

BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_viterbi_methods);

#endif
