/* Prefetching for decoders with a frame in each lane, whose long codes outgrow the cache. */
#ifndef BASIN_CODES_GRAPH_DECODER_PREFETCH_H
#define BASIN_CODES_GRAPH_DECODER_PREFETCH_H

#include "base/vector.h"
#include "codes/graph/matrix/matrix.h"

/* Posteriors beyond this size outgrow the cache next to the core, and are worth prefetching. */
#define CACHE_BYTES (256 << 10)
#define STREAM_LOOKAHEAD 48

VECTOR_INLINE bool outgrows_cache(const basin_matrix *matrix) {
    return matrix->columns * VECTOR_BYTES > CACHE_BYTES;
}

/* Asks for the elements that `index` will name a few nodes from here. */
VECTOR_INLINE void prefetch(const void *array, size_t size, const uint32_t *index, size_t count) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        vprefetch(array, index[i + BASIN_EDGE_LOOKAHEAD], size);
}

/* Processors find a stream by themselves, but too late while gathers keep the memory busy. */
VECTOR_INLINE void prefetch_stream(const void *vectors, size_t first, size_t count) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        vprefetch(vectors, first + i + STREAM_LOOKAHEAD, VECTOR_BYTES);
}

#endif
