/*
 * A quasi-cyclic graph laid out for vectors across the lifting: a vector holds `width` consecutive
 * checks, or bits, of one frame. The nodes and the order of their edges are those of the layout, so
 * the results are too.
 *
 * A bit has a *position*: the number of its block times `block_stride`, plus its place in the
 * block. Each block is followed by a copy of its first `width` values, so that a vector can be read
 * from any place without wrapping round.
 *
 * A *strip* is a stretch of consecutive nodes in which each has the edges of the one before, moved
 * on by one place. That is a whole block but where a block of the matrix has several diagonals,
 * which change order as they wrap, or lacks an edge. In the layered schedule no two checks of a
 * strip share a bit, so that they can run at once.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_LIFTED_LIFTING_H
#define BASIN_CODES_GRAPH_DECODER_LIFTED_LIFTING_H

#include "codes/graph/graph_code.h"

/* A block must fill the widest vector, and a word of decisions. */
#define BASIN_LEAST_LIFTING 64

/* The message of edge i of its r-th check is number first_message + i * stride + r. */
typedef struct basin_check_strip {
    uint32_t checks, degree, first_message;
    uint32_t stride;           /* `checks`, rounded up to whole vectors */
    const uint32_t *positions; /* [vector][degree]: the bits of each vector's first check */
    const uint32_t *blocks;    /* [degree]: the first position of each edge's block */
    const uint32_t
        *overruns; /* [degree]: how far past that block's end the strip's vectors write */
} basin_check_strip;

typedef struct basin_bit_strip {
    uint32_t first_position, bits, degree;
    const uint32_t *messages; /* [degree]: those of its first bit */
} basin_bit_strip;

/* 64 consecutive positions, with a bit for each. */
typedef struct basin_position_group {
    uint64_t odd, information; /* what their columns are */
    uint64_t counted;          /* information bits outside the CRC */
    bool is_scattered; /* unless so, information bit i of the group is in column first + i */
    uint32_t first;
} basin_position_group;

typedef struct basin_lifting {
    size_t size, width;
    size_t block_stride, positions, messages;
    size_t information_groups; /* the groups after these hold no information bit */
    uint32_t *position;        /* [columns], as numbered in the code's word */
    uint32_t *bit_in_blocks; /* [columns]: the bits of that word in the order of their positions */
    uint32_t *column_at;     /* [positions], as numbered in the layout */
    uint32_t *message;       /* [edges] */
    basin_check_strip *check_strips; /* both lists end with an empty strip */
    basin_bit_strip *bit_strips;
    uint32_t *strip_positions, *strip_messages; /* what the strips point into */
    basin_position_group *groups;               /* [positions / 64] */
} basin_lifting;

/* Fills a zeroed lifting, which the caller frees after a failure too. */
basin_status basin_lifting_build(const basin_graph_code *code, size_t width, bool layered,
                                 basin_lifting *lifting, basin_error *error);
void basin_lifting_free(basin_lifting *lifting);

/* The column of an information bit. This mostly spares the cache a look at `column_at`. */
static inline size_t basin_lifting_column(const basin_lifting *lifting, size_t group, size_t bit) {
    return lifting->groups[group].is_scattered ? lifting->column_at[64 * group + bit]
                                               : lifting->groups[group].first + bit;
}

/* Whether all checks hold. `bits` has one bit for each position, and none beyond a block's end. */
bool basin_lifting_satisfied(const basin_lifting *lifting, const uint64_t *bits);

#endif
