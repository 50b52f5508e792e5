/*
 * Choosing kernels at run time. A file named *_kernel.c is compiled once for each instruction set
 * and precision, and exports one constant table of functions under BASIN_KERNEL(name).
 */
#ifndef BASIN_BASE_ISA_H
#define BASIN_BASE_ISA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef enum basin_isa {
    BASIN_ISA_PORTABLE,
    BASIN_ISA_AVX2,
    BASIN_ISA_AVX512,
    BASIN_ISA_COUNT
} basin_isa;

typedef enum basin_precision {
    BASIN_SINGLE,
    BASIN_DOUBLE
} basin_precision;

#define BASIN_MAX_LANES 64

/* One bit for each lane, lane 0 lowest: a set of lanes, or one bit position of several frames. */
typedef uint64_t basin_slice;

static inline basin_slice basin_lane_bit(size_t lane) {
    return (basin_slice)1 << lane;
}

/* Lanes 0 to count - 1, for a count of 1 or more. */
static inline basin_slice basin_first_lanes(size_t count) {
    return UINT64_MAX >> (64 - count);
}

bool basin_isa_available(basin_isa isa);
const char *basin_isa_name(basin_isa isa);

/* NULL picks the widest that this processor has; a name it lacks is refused. */
basin_status basin_isa_choose(const char *name, basin_isa *isa, basin_error *error);

static inline size_t basin_real_size(basin_precision precision) {
    return precision == BASIN_DOUBLE ? sizeof(double) : sizeof(float);
}

static inline size_t basin_lane_count(basin_isa isa, basin_precision precision) {
    return ((size_t)16 << isa) / basin_real_size(precision);
}

/* Initialises an array over the instruction sets with the lanes of one vector. */
#define BASIN_VECTOR_LANES(element_size)                                                           \
    { 16 / (element_size), 32 / (element_size), 64 / (element_size) }

/*
 * Subnormal operands cost some processors a hundred cycles each. Between these two calls they
 * count as zero. Processors differ on results that round up to the least normal number, so
 * nothing that small may reach an output.
 */
uint64_t basin_flush_subnormals(void);
void basin_restore_subnormals(uint64_t saved);

#ifdef __x86_64__
#define BASIN_KERNEL_DECLARE(type, name)                                                           \
    extern const type name##_portable_single, name##_portable_double, name##_avx2_single,          \
        name##_avx2_double, name##_avx512_single, name##_avx512_double
#define BASIN_KERNEL_OF_ISA(name, isa, suffix)                                                     \
    ((isa) == BASIN_ISA_AVX512 ? &name##_avx512_##suffix                                           \
     : (isa) == BASIN_ISA_AVX2 ? &name##_avx2_##suffix                                             \
                               : &name##_portable_##suffix)
#else
#define BASIN_KERNEL_DECLARE(type, name)                                                           \
    extern const type name##_portable_single, name##_portable_double
#define BASIN_KERNEL_OF_ISA(name, isa, suffix) ((void)(isa), &name##_portable_##suffix)
#endif

#define BASIN_KERNEL_PICK(name, isa, precision)                                                    \
    ((precision) == BASIN_DOUBLE ? BASIN_KERNEL_OF_ISA(name, isa, double)                          \
                                 : BASIN_KERNEL_OF_ISA(name, isa, single))

#endif
