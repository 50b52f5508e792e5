/* What is settled about a trellis decoder before an instruction set is chosen. */
#ifndef BASIN_CODES_TRELLIS_DECODER_PLAN_H
#define BASIN_CODES_TRELLIS_DECODER_PLAN_H

#include "codes/trellis/decoder/wiring.h"

/*
 * The largest LLRs of channel values and of messages. In the probability domain single precision
 * ends at e^87 and double at e^708. Two channel values must multiply within that, and a message
 * must leave room for the smaller weights of paths that disagree with it.
 */
#define BASIN_MAP_CHANNEL_SINGLE 40
#define BASIN_MAP_LIMIT_SINGLE 60
#define BASIN_MAP_LIMIT_DOUBLE 350
#define BASIN_LOG_LIMIT 10000

typedef enum basin_trellis_algorithm {
    BASIN_TRELLIS_MAP,
    BASIN_TRELLIS_MAX_LOG,
    BASIN_TRELLIS_LOG_MAP_TABLE
} basin_trellis_algorithm;

typedef struct basin_trellis_plan {
    basin_wiring wiring;
    basin_decoder_settings settings;
    basin_trellis_algorithm algorithm;
    /* These two change the speed and never a result. */
    size_t window_steps; /* even: so many forward metrics are kept at a time */
    bool uses_fixed_polynomials;
} basin_trellis_plan;

/* The vectors in each array of a `workspace` (see siso.h) that serves both constituents. */
typedef struct basin_workspace_sizes {
    size_t alphas, checkpoints, betas, weights, fractions, total;
} basin_workspace_sizes;

basin_workspace_sizes basin_workspace_sizes_for(const basin_trellis_plan *plan, size_t window_steps,
                                                size_t tangents);

/* An even number of steps that suits the caches. */
size_t basin_trellis_window(const basin_trellis_plan *plan, size_t vector_bytes, size_t tangents);

/* Butterflies round otherwise than the table of edges, so this depends on the job alone. */
bool basin_trellis_has_butterflies(const basin_trellis_plan *plan, unsigned constituent);

/*
 * The weights of a constellation's points cost an exponential each, and are the same in every
 * iteration. This is how many of them are kept, for the whole frame: all, or 0 if too many.
 */
size_t basin_point_table_size(const basin_trellis_plan *plan, unsigned constituent);

/* Allocates nothing. */
basin_status basin_trellis_plan_make(const basin_concatenation *code,
                                     const basin_decoder_settings *settings, basin_isa isa,
                                     basin_trellis_plan *plan, basin_error *error);

basin_status basin_trellis_plan_decoder(const basin_trellis_plan *plan, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error);

/* What decoder_kernel.c exports. */
typedef struct basin_trellis_kernel {
    basin_status (*create)(const basin_trellis_plan *plan, basin_decoder **decoder,
                           basin_error *error);
} basin_trellis_kernel;
BASIN_KERNEL_DECLARE(basin_trellis_kernel, basin_trellis_decoder);

#endif
