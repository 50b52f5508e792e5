/* Message passing on a code's graph: the settings, and the parts that need no vectors. */
#ifndef BASIN_CODES_GRAPH_DECODER_GRAPH_DECODER_H
#define BASIN_CODES_GRAPH_DECODER_GRAPH_DECODER_H

#include "codes/graph/graph_code.h"
#include "codes/integer_format.h"

/* The posterior LLR reported for a tie that was decided as 1. */
#define BASIN_TIE_LLR (-1e-30)

/* Checks of up to this degree may get loops of their own. */
#define UNROLLED_DEGREE 8
#define UNROLL _Pragma("GCC unroll 8")

/* Those under `decoder`, but for the schedule. */
extern const basin_key basin_graph_decoder_keys[];

basin_status basin_graph_measure(const basin_code *code, const basin_decoder_settings *settings,
                                 basin_decoder_traits *traits, basin_error *error);
basin_status basin_graph_create_decoder(const basin_code *code,
                                        const basin_decoder_settings *settings, basin_isa isa,
                                        basin_decoder **decoder, basin_error *error);

typedef enum basin_schedule {
    BASIN_SCHEDULE_FLOODING,
    BASIN_SCHEDULE_LAYERED,
    BASIN_SCHEDULE_TURBO /* for matrices whose parity columns are an accumulator's */
} basin_schedule;

/* Kernels put this first in a struct of their own. */
typedef struct basin_graph_decoder {
    basin_decoder base;
    const basin_graph_code *code;
    basin_schedule schedule;
    const basin_node_run *check_runs; /* in the order of the schedule */
    /* x is the messages from checks to the columns before this one, in the order of the edges. */
    size_t state_columns;
    basin_slice *hard;           /* [columns]: the decisions on all bits, in the layout's order */
    basin_integer_format format; /* these two are for integer decoders */
    int offset_steps;
} basin_graph_decoder;

/* Fills a zeroed decoder but for its methods. The caller frees `hard`. */
basin_status basin_graph_decoder_open(basin_graph_decoder *decoder, const basin_graph_code *code,
                                      const basin_decoder_settings *settings, size_t lanes,
                                      basin_error *error);

basin_slice basin_graph_satisfied(basin_decoder *decoder);
void basin_graph_code_decisions(basin_decoder *decoder, basin_slice *word);

typedef basin_status basin_graph_creator(const basin_graph_code *code,
                                         const basin_decoder_settings *settings,
                                         basin_decoder **decoder, basin_error *error);

typedef struct basin_graph_kernel {
    basin_graph_creator *create, *create_lifted; /* for each decoder.layout */
} basin_graph_kernel;

BASIN_KERNEL_DECLARE(basin_graph_kernel, basin_sum_product);
BASIN_KERNEL_DECLARE(basin_graph_kernel, basin_min_sum);
BASIN_KERNEL_DECLARE(basin_graph_kernel, basin_min_sum_int8);
BASIN_KERNEL_DECLARE(basin_graph_kernel, basin_min_sum_int16);

#endif
