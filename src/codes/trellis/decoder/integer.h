/* The memory of the integer max-log turbo decoder. max_log_int16_kernel.c has the algorithm. */
#ifndef BASIN_CODES_TRELLIS_DECODER_INTEGER_H
#define BASIN_CODES_TRELLIS_DECODER_INTEGER_H

#include "codes/integer_format.h"
#include "codes/trellis/decoder/wiring.h"

/* The metric of state 0 is taken off a row of alphas or betas once in so many steps. */
#define BASIN_INTEGER_PERIOD 4

/* Arrays of `void` hold vectors of 16-bit words. */
typedef struct basin_integer_turbo {
    basin_decoder base;
    basin_wiring wiring;
    basin_integer_format format;
    void *channel;    /* [slot_count] */
    void *inputs[2];  /* [steps] for each constituent: channel value plus prior */
    void *posteriors; /* [k] in the second constituent's order, before their limit */
    void *alphas;     /* [steps + 1][states] */
    basin_slice *decisions;
} basin_integer_turbo;

/* Methods of basin_family, for `decoder.precision: int16`, and of basin_decoder. */
basin_status basin_integer_turbo_measure(const basin_code *code,
                                         const basin_decoder_settings *settings,
                                         basin_decoder_traits *traits, basin_error *error);
basin_status basin_integer_turbo_create(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error);
void basin_integer_turbo_destroy(basin_decoder *decoder);

BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_integer_turbo_methods);

#endif
