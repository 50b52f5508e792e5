/* SHA-256 (FIPS 180-4), by which an archive names the plug-in that made it. */
#ifndef BASIN_BASE_SHA256_H
#define BASIN_BASE_SHA256_H

#include <stddef.h>

#define BASIN_SHA256_DIGITS 64

/* In lower-case hexadecimal, as sha256sum prints it. */
void basin_sha256(const void *bytes, size_t length, char digits[BASIN_SHA256_DIGITS + 1]);

#endif
