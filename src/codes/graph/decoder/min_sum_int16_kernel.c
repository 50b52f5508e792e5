/* Min-sum in words of 16 bits. integer_nodes.h has the arithmetic. */
#define WORD_BITS 16
#include "codes/graph/decoder/integer_methods.h"
#include "codes/graph/decoder/lifted/word_nodes.h"

#include "codes/graph/decoder/lifted/methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_min_sum_int16) = {create_decoder,
                                                              create_lifted_decoder};
