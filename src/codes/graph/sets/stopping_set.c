#include "codes/graph/sets/stopping_set.h"

void basin_peel_erasures(const basin_matrix *matrix, basin_slice *erased) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t row = 0; row < matrix->rows; row++) {
            const uint32_t *first = matrix->column + matrix->row_start[row];
            const uint32_t *end = matrix->column + matrix->row_start[row + 1];
            basin_slice unknowns = 0;
            for (const uint32_t *bit = first; bit < end; bit++)
                unknowns += erased[*bit];
            for (const uint32_t *bit = first; unknowns == 1 && bit < end; bit++)
                erased[*bit] = 0;
            has_changed |= unknowns == 1;
        }
    }
}
