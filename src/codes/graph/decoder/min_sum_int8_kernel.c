/* Min-sum in words of 8 bits. integer_nodes.h has the arithmetic. */
#define WORD_BITS 8
#include "codes/graph/decoder/integer_methods.h"
#include "codes/graph/decoder/lifted/word_nodes.h"

#include "codes/graph/decoder/lifted/methods.h"

const basin_graph_kernel BASIN_KERNEL(basin_min_sum_int8) = {create_decoder, create_lifted_decoder};
