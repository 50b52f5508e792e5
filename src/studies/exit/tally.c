#include "studies/exit/tally.h"

#include <math.h>
#include <string.h>

#include "base/elementary.h"

/* A double's exponent and first three digits name its class. */
#define CLASS_SHIFT 49
#define CLASS_BELOW_FIRST ((1023 - 7) * 8 - 1)

void basin_tally_add(const basin_extrinsics *extrinsics, uint64_t tally[BASIN_TALLY_SIZE]) {
    const basin_extrinsics given = *extrinsics;
    const int64_t last = BASIN_TALLY_CLASSES - 1;
    for (size_t i = 0; i < given.count; i++) {
        uint64_t sent = given.bits[i];
        for (size_t lane = 0; lane < given.used; lane++, sent >>= 1) {
            uint64_t word;
            memcpy(&word, &given.llrs[i * given.lanes + lane], sizeof word);
            int64_t class = (int64_t)((word & INT64_MAX) >> CLASS_SHIFT) - CLASS_BELOW_FIRST;
            class = class < 0 ? 0 : class;
            class = class > last ? last : class;
            tally[2 * class + ((word >> 63 ^ sent) & 1)]++;
        }
    }
}

static double entropy_term(double count, double among) {
    return count > 0 ? count * basin_log(among / count) / BASIN_LN2 : 0;
}

double basin_tally_information(const uint64_t tally[BASIN_TALLY_SIZE]) {
    /* The first class holds the erasures, whose signs mean nothing. */
    double information = 0, total = (double)tally[0] + (double)tally[1];
    for (size_t class = 1; class < BASIN_TALLY_CLASSES; class ++) {
        double right = (double)tally[2 * class], wrong = (double)tally[2 * class + 1];
        double both = right + wrong;
        information += both - entropy_term(right, both) - entropy_term(wrong, both);
        total += both;
    }
    return total > 0 ? fmax(information / total, 0) : 0;
}

size_t basin_histogram_bin(double llr, double width) {
    double position = llr / width + BASIN_HISTOGRAM_MIDDLE + 0.5;
    return (size_t)fmin(fmax(position, 0), BASIN_HISTOGRAM_SIZE - 1);
}

void basin_histogram_add(const basin_extrinsics *extrinsics, double width,
                         uint64_t histogram[BASIN_HISTOGRAM_SIZE]) {
    for (size_t i = 0; i < extrinsics->count; i++) {
        for (size_t lane = 0; lane < extrinsics->used; lane++) {
            double llr = extrinsics->llrs[i * extrinsics->lanes + lane];
            histogram[basin_histogram_bin(extrinsics->bits[i] >> lane & 1 ? -llr : llr, width)]++;
        }
    }
}
