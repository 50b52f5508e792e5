/*
 * DVB-S2's matrices. With m checks and q = m / 360, message bit 360 g + w lies in check
 * (x + w q) mod m for each address x of group g. Parity bit i lies in checks i and i + 1.
 */
#ifndef BASIN_CODES_GRAPH_MATRIX_ADDRESSES_H
#define BASIN_CODES_GRAPH_MATRIX_ADDRESSES_H

#include "base/array/array.h"
#include "codes/graph/matrix/matrix.h"

#define BASIN_DVB_GROUP 360

/*
 * `addresses` holds those of all groups in turn, and the length of each line is its group's share.
 * Fills a zeroed matrix, which the caller frees after a failure too.
 */
basin_status basin_expand_addresses(const basin_numbers *addresses, const basin_array_line *lines,
                                    size_t groups, size_t n, basin_matrix *matrix,
                                    basin_error *error);

#endif
