/* 3GPP TS 25.212: a block whose rows are permuted within by powers of a root, and among them. */
#include "codes/interleaver/standard.h"

#define MAX_ROWS 20
#define MAX_PRIME 257

/* Each prime with its least primitive root. */
static const uint16_t primes[][2] = {
    {7, 3},   {11, 2},  {13, 2},  {17, 3},   {19, 2},  {23, 5},  {29, 2},  {31, 3},  {37, 2},
    {41, 6},  {43, 3},  {47, 5},  {53, 2},   {59, 2},  {61, 2},  {67, 2},  {71, 7},  {73, 5},
    {79, 3},  {83, 2},  {89, 3},  {97, 5},   {101, 2}, {103, 5}, {107, 2}, {109, 6}, {113, 3},
    {127, 3}, {131, 2}, {137, 3}, {139, 2},  {149, 2}, {151, 6}, {157, 5}, {163, 2}, {167, 5},
    {173, 2}, {179, 2}, {181, 2}, {191, 19}, {193, 5}, {197, 2}, {199, 3}, {211, 2}, {223, 3},
    {227, 2}, {229, 6}, {233, 3}, {239, 7},  {241, 7}, {251, 6}, {257, 3},
};

typedef struct block_shape {
    unsigned rows, columns, prime;
    unsigned powers[MAX_PRIME];
    unsigned row_order[MAX_ROWS], strides[MAX_ROWS]; /* both in the order of reading */
} block_shape;

static bool within(size_t length, size_t low, size_t high) {
    return length >= low && length <= high;
}

static void choose_shape(size_t length, block_shape *shape) {
    bool is_special = within(length, 481, 530);
    shape->rows = length < 160 ? 5 : length <= 200 || is_special ? 10 : MAX_ROWS;
    size_t index = 0;
    while (is_special ? primes[index][0] != 53 : length > shape->rows * (primes[index][0] + 1u))
        index++;
    shape->prime = primes[index][0];
    shape->columns = is_special ? shape->prime : shape->prime - 1;
    while (length > shape->rows * shape->columns)
        shape->columns++;
    shape->powers[0] = 1;
    for (unsigned j = 1; j < shape->prime - 1; j++)
        shape->powers[j] = shape->powers[j - 1] * primes[index][1] % shape->prime;
}

static void order_rows(size_t length, block_shape *shape) {
    static const uint8_t patterns[2][MAX_ROWS] = {
        {19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11},
        {19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 16, 13, 17, 15, 3, 1, 6, 11, 8, 10}};
    const uint8_t *pattern = patterns[within(length, 2281, 2480) || within(length, 3161, 3210)];
    for (unsigned i = 0; i < shape->rows; i++)
        shape->row_order[i] = shape->rows == MAX_ROWS ? pattern[i] : shape->rows - 1 - i;
    shape->strides[0] = 1;
    for (unsigned i = 1, index = 0; i < shape->rows; index++)
        if ((shape->prime - 1) % primes[index][0] != 0)
            shape->strides[i++] = primes[index][0];
}

/* The column that the i-th row read gives in the j-th place. */
static unsigned column_read(const block_shape *shape, size_t length, unsigned i, unsigned j) {
    unsigned prime = shape->prime;
    bool swaps_ends = shape->columns == prime + 1 && length == shape->rows * shape->columns &&
                      shape->row_order[i] == shape->rows - 1;
    if (swaps_ends && (j == 0 || j == prime))
        j = prime - j;
    if (j >= prime - 1)
        return j == prime ? prime : 0;
    return shape->powers[j * shape->strides[i] % (prime - 1)] - (shape->columns == prime - 1);
}

static bool takes(size_t length) {
    return within(length, 40, 5114);
}

static void fill(size_t length, uint32_t *permutation) {
    block_shape shape = {0};
    choose_shape(length, &shape);
    order_rows(length, &shape);
    for (unsigned j = 0; j < shape.columns; j++) {
        for (unsigned i = 0; i < shape.rows; i++) {
            uint32_t cell = shape.row_order[i] * shape.columns + column_read(&shape, length, i, j);
            if (cell < length)
                *permutation++ = cell;
        }
    }
}

const basin_standard_interleaver basin_umts_interleaver = {takes, fill};
