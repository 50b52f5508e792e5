/* Where the channel values of a concatenation go, and what its two decoders exchange. */
#ifndef BASIN_CODES_TRELLIS_DECODER_WIRING_H
#define BASIN_CODES_TRELLIS_DECODER_WIRING_H

#include "codes/trellis/decoder/section.h"

#define BASIN_PUNCTURED UINT32_MAX

/* A soft value of the batch that is another copy of an earlier one. */
typedef struct basin_repeat {
    uint32_t first, copy;
} basin_repeat;

/*
 * A decoder keeps its channel values in slots, in the order in which each constituent reads them:
 * [step][input bit], then [step][label value]. A bit that both see has a slot with each.
 */
typedef struct basin_wiring {
    const basin_concatenation *code;
    basin_section sections[2];
    unsigned label_masks[2];
    size_t input_slots[2], label_slots[2]; /* the first of each */
    size_t slot_count, soft_count;
    bool by_symbols;   /* two bits a step: four weights are exchanged for each, not one ratio */
    size_t exchanged;  /* values that each decoder passes on */
    size_t state_size; /* one less than that in each step of symbols */

    /* From basin_wiring_connect. */
    uint32_t *sources; /* [slot_count]: which soft value, or BASIN_PUNCTURED */
    basin_repeat *repeats;
    size_t repeat_count;
    uint32_t *interleavers[2]; /* [c][i]: where constituent c has value i of the other */
} basin_wiring;

/* Fills in the sizes, and allocates nothing. */
basin_status basin_wiring_measure(const basin_concatenation *code, basin_wiring *wiring,
                                  basin_error *error);

/* Adds the tables to a measured wiring. Release it after a failure too. */
basin_status basin_wiring_connect(basin_wiring *wiring, basin_error *error);
void basin_wiring_release(basin_wiring *wiring);

#endif
