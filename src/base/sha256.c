#include "base/sha256.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define BLOCK 64 /* bytes */
#define ROUNDS 64

static uint32_t first_fraction_bits(double x) {
    return (uint32_t)((x - floor(x)) * 0x1p32);
}

/* The standard's constants are the fractions of the square and cube roots of the first primes. */
static void find_constants(uint32_t hash[8], uint32_t constants[ROUNDS]) {
    for (unsigned number = 2, found = 0; found < ROUNDS; number++) {
        unsigned divisor = 2;
        while (number % divisor)
            divisor++;
        if (divisor < number)
            continue;
        if (found < 8)
            hash[found] = first_fraction_bits(sqrt(number));
        constants[found++] = first_fraction_bits(cbrt(number));
    }
}

static uint32_t rotated(uint32_t x, int by) {
    return x >> by | x << (32 - by);
}

static void add_block(uint32_t hash[8], const uint32_t constants[ROUNDS], const uint8_t *block) {
    uint32_t w[ROUNDS], v[8];
    for (size_t t = 0; t < 16; t++, block += 4)
        w[t] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
    for (size_t t = 16; t < ROUNDS; t++)
        w[t] = w[t - 16] + (rotated(w[t - 15], 7) ^ rotated(w[t - 15], 18) ^ w[t - 15] >> 3) +
               w[t - 7] + (rotated(w[t - 2], 17) ^ rotated(w[t - 2], 19) ^ w[t - 2] >> 10);
    memcpy(v, hash, sizeof v);
    for (size_t t = 0; t < ROUNDS; t++) {
        uint32_t a = v[0], e = v[4];
        uint32_t t1 = v[7] + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) +
                      ((e & v[5]) ^ (~e & v[6])) + constants[t] + w[t];
        uint32_t t2 = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) +
                      ((a & v[1]) ^ (a & v[2]) ^ (v[1] & v[2]));
        memmove(v + 1, v, 7 * sizeof *v);
        v[4] += t1;
        v[0] = t1 + t2;
    }
    for (size_t i = 0; i < 8; i++)
        hash[i] += v[i];
}

void basin_sha256(const void *bytes, size_t length, char digits[BASIN_SHA256_DIGITS + 1]) {
    uint32_t hash[8], constants[ROUNDS];
    find_constants(hash, constants);
    size_t left = length % BLOCK, whole = length - left;
    for (size_t at = 0; at < whole; at += BLOCK)
        add_block(hash, constants, (const uint8_t *)bytes + at);

    /* The last bytes, a 1 bit, zeros, and the length in bits. */
    uint8_t tail[2 * BLOCK] = {0};
    size_t end = left + 9 > BLOCK ? 2 * BLOCK : BLOCK;
    memcpy(tail, (const uint8_t *)bytes + whole, left);
    tail[left] = 0x80;
    for (size_t i = 0; i < 8; i++)
        tail[end - 1 - i] = (uint8_t)((uint64_t)length * 8 >> 8 * i);
    for (size_t at = 0; at < end; at += BLOCK)
        add_block(hash, constants, tail + at);
    for (size_t i = 0; i < 8; i++)
        snprintf(digits + 8 * i, 9, "%08" PRIx32, hash[i]);
}
