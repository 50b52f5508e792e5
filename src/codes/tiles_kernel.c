#include "codes/tiles.h"

#include <string.h>

#include "base/vector.h"

typedef double vdoubles __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

static void get_row(const void *tiles, size_t count, size_t lane, size_t wanted, double *row) {
    const real *values = (const real *)tiles + lane / LANES * LANES * count + lane % LANES;
#pragma GCC unroll 4
    for (size_t i = 0; i < wanted; i++)
        row[i] = values[i * LANES];
}

/* A row at a time, since rows of a round length all fall into the same lines of the cache. */
static vint put_row(const double *row, size_t count, double scale, real *values) {
    const vreal certain = vsplat(BASIN_CERTAIN_LLR);
    vint is_nan = {0};
    for (size_t first = 0; first < count; first += LANES) {
        /* A short last piece is copied, so that nothing is read beyond the row. */
        size_t length = count - first < LANES ? count - first : LANES;
        double padded[LANES];
        const double *piece = row + first;
        if (length < LANES)
            piece = memcpy(memset(padded, 0, sizeof padded), piece, length * sizeof *piece);
        vreal scaled = __builtin_convertvector(*(const vdoubles *)piece * scale, vreal);
        is_nan |= ~(vabs(scaled) >= 0);
        scaled = vclamp(scaled, -certain, certain);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++)
            if (i < length)
                values[(first + i) * LANES] = scaled[i];
    }
    return is_nan;
}

static bool put_rows(const double *rows, size_t row_count, size_t count, double scale,
                     void *tiles) {
    vint is_nan = {0};
    for (size_t lane = 0; lane < row_count || lane % LANES; lane++) {
        size_t first_lane = lane / LANES * LANES;
        is_nan |= put_row(rows + (lane < row_count ? lane : first_lane) * count, count, scale,
                          (real *)tiles + first_lane * count + lane % LANES);
    }
    return !vslice(is_nan);
}

/* Eight bits at a time: the lane's byte of each slice goes into one word. */
static void get_bits(const basin_slice *slices, size_t count, size_t lane, uint8_t *bits) {
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        uint8_t bytes[8];
        uint64_t word;
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++)
            bytes[j] = ((const uint8_t *)(slices + i + j))[lane / 8];
        memcpy(&word, bytes, sizeof word);
        word = word >> lane % 8 & 0x0101010101010101;
        memcpy(bits + i, &word, sizeof word);
    }
    for (; i < count; i++)
        bits[i] = slices[i] >> lane & 1;
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "get_bits picks a slice's bytes");

const basin_tiles BASIN_KERNEL(basin_tiles) = {get_row, put_rows, get_bits};
