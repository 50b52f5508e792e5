/* The operations of max-log-MAP: a sum is its largest term. */
#ifndef BASIN_CODES_TRELLIS_DECODER_MAX_LOG_H
#define BASIN_CODES_TRELLIS_DECODER_MAX_LOG_H

#define LOG_CORRECTION(a, b, larger) (larger)
#include "codes/trellis/decoder/logarithms.h"

#endif
