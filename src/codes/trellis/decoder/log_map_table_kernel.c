/* Log-MAP with the correction ln(1 + exp(-|a - b|)) read from a table, as in Escribano et al. */
#include "codes/trellis/decoder/siso.h"

#define TABLE_SIZE 32
#define TABLE_END 8

/* At 32 evenly spaced points from 0 to 8. */
static const union {
    real entries[TABLE_SIZE];
    vreal vectors[TABLE_SIZE / LANES];
} corrections = {{0.69314718055994529,   0.57241658635219939,    0.4680181456336121,
                  0.37917278520534448,   0.30468794342298156,    0.24308891382206615,
                  0.19275905072452651,   0.15206497185427759,    0.11945245837711319,
                  0.093508834089076606,  0.072994976815271728,   0.056853853235037756,
                  0.044203238425773436,  0.034319298854525622,   0.02661605246395176,
                  0.020624048337967365,  0.015970244493579578,   0.01236008214741411,
                  0.0095621167558635374, 0.0073951885998134719,  0.0057179173272606468,
                  0.0044202202097983366, 0.0034165359914652624,  0.0026404540486374083,
                  0.0020404828621338284, 0.0015767312997897981,  0.0012183148584462042,
                  0.0009413339062864023, 0.00072730100850858248, 0.00056191950905336155,
                  0.0004341360647472218, 0.00033540637289576885}};

VECTOR_INLINE vreal look_up(vint index) {
    vreal found = {0};
    if (LANES < 8) {
        for (int lane = 0; lane < LANES; lane++)
            found[lane] = corrections.entries[index[lane]];
        return found;
    }
    vint within = index & (LANES - 1);
    found = vpermute(corrections.vectors[0], within);
#pragma GCC unroll 4
    for (int i = 1; i < TABLE_SIZE / LANES; i++)
        found = vselect(index > i * LANES - 1, vpermute(corrections.vectors[i], within), found);
    return found;
}

/* The nearest entry counts, and none from the end of the table on. */
VECTOR_INLINE vreal add_correction(vreal a, vreal b, vreal larger) {
    vreal gap = vabs(a - b);
    vreal rounded = gap * ((real)(TABLE_SIZE - 1) / TABLE_END) + ROUNDING_SHIFT;
    vreal correction = look_up((vint)rounded & (TABLE_SIZE - 1));
    return larger + (vreal)((vint)correction & (gap < TABLE_END));
}

#define LOG_CORRECTION add_correction
#include "codes/trellis/decoder/logarithms.h"

#include "codes/trellis/decoder/algorithm.h"

const algorithm BASIN_KERNEL(basin_trellis_log_map_table) = ALGORITHM_OF_OPERATIONS;
