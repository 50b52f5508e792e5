/*
 * A cyclic redundancy check of L bits: the remainder of message(x) x^L divided by a polynomial of
 * degree L. The first bit is the highest power, in the message and in the check that follows it.
 * The register starts at zero, and nothing is reflected or inverted, so the check is linear.
 */
#ifndef BASIN_CODES_CRC_H
#define BASIN_CODES_CRC_H

#include "base/isa.h"
#include "base/key.h"

#define BASIN_MAX_CRC_BITS 32

typedef struct basin_crc {
    unsigned length;     /* L; 0 for no check */
    uint32_t polynomial; /* bit j is the coefficient of x^j, for j below L */
} basin_crc;

extern const basin_key basin_crc_keys[];

/* From a name such as "crc11", "0x11021" or "x^16+x^12+x^5+1". */
basin_status basin_crc_parse(const char *text, basin_crc *crc, basin_error *error);

/* The job's `code.crc`; of length 0 without one. */
basin_status basin_crc_read(const basin_value *settings, basin_crc *crc, basin_error *error);

/* "x^16+x^12+x^5+1" */
void basin_crc_print(basin_crc crc, basin_buffer *out);

/* One frame's register after a further bit. From 0, a message and its check bring it back to 0. */
static inline uint32_t basin_crc_shift(basin_crc crc, uint32_t remainder, bool bit) {
    uint32_t top = (uint32_t)1 << (crc.length - 1);
    return (remainder & (top - 1)) << 1 ^ (((remainder & top) != 0) != bit ? crc.polynomial : 0);
}

/* Of `count` slices, the last `length` are the check. This writes them. */
void basin_crc_attach(basin_crc crc, basin_slice *bits, size_t count);

/* The lanes in which they are right. */
basin_slice basin_crc_holds(basin_crc crc, const basin_slice *bits, size_t count);

#endif
