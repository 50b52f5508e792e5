/* Product codes, and the memory of their Chase-Pyndiah decoder. */
#ifndef BASIN_CODES_PRODUCT_PRODUCT_H
#define BASIN_CODES_PRODUCT_PRODUCT_H

#include "codes/code.h"
#include "codes/product/component.h"

#define BASIN_MAX_TEST_BITS 10

/* The codeword is a matrix, sent row after row, with the message in its upper left corner. */
typedef struct basin_product {
    basin_code code;
    basin_component rows, columns;
} basin_product;

/* The vectors that Chase decoding of one row or column works in. */
typedef struct basin_chase_memory {
    void *input, *reliabilities, *competitor_metrics, *competitors, *extrinsics, *decided,
        *slopes;                                    /* [n + 1] */
    void *syndromes, *metrics, *parities, *margins; /* [2^p] */
    void *flips;                                    /* [2^p][n / 32 + 1] */
    void *error_positions, *error_reliabilities;    /* [2^p][slots] */
} basin_chase_memory;

typedef struct basin_product_decoder {
    basin_decoder decoder;
    const basin_product *product;
    basin_decoder_settings settings;
    unsigned test_bits;
    const basin_value *alpha, *beta; /* lists by half-iteration; `beta` is NULL for auto */
    bool fallback_is_soft;

    uint32_t half_iterations[BASIN_MAX_LANES]; /* done in each lane */
    double unit_llr[BASIN_MAX_LANES];
    void *channel, *extrinsics; /* vectors, as the codeword */
    void *posteriors;           /* vectors, as the message */
    basin_slice *decisions, *decided_word, *encoded_word;
    basin_chase_memory chase;
    void *memory; /* all of the above lie in this one block */
} basin_product_decoder;

void basin_product_encode(const basin_code *code, const basin_slice *message, basin_slice *word,
                          basin_slice *scratch);

/* Adds all the lightest codewords, or none where they are too many or too heavy to list. */
basin_status basin_product_likely_events(const basin_code *code, basin_poll *poll,
                                         const void *context, struct basin_event_list *events,
                                         basin_error *error);

extern const basin_key basin_product_decoder_keys[];
basin_status basin_product_measure(const basin_code *code, const basin_decoder_settings *settings,
                                   basin_decoder_traits *traits, basin_error *error);
basin_status basin_product_create_decoder(const basin_code *code,
                                          const basin_decoder_settings *settings, basin_isa isa,
                                          basin_decoder **decoder, basin_error *error);
void basin_product_destroy_decoder(basin_decoder *decoder);
basin_slice basin_product_satisfied(basin_decoder *decoder);

BASIN_KERNEL_DECLARE(basin_decoder_methods, basin_product_methods);

#endif
