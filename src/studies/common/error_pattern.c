#include "studies/common/error_pattern.h"

#include <stdlib.h>

#include "base/memory.h"

basin_status basin_error_pattern_open(const basin_system *system, basin_error_pattern *pattern,
                                      basin_error *error) {
    const basin_code *code = system->code;
    bool has_checks = code->checks && basin_system_can(system, BASIN_DECIDES_CODE_BITS);
    size_t scratch = code->word_bits + code->encoder_scratch;
    basin_slice *slices =
        basin_allocate_aligned(scratch + code->k + code->word_bits + code->checks, sizeof *slices);
    if (!slices)
        return BASIN_NO_MEMORY(error);
    basin_slice *word = slices + scratch + code->k;
    *pattern = (basin_error_pattern){.message = slices + scratch,
                                     .word = has_checks || !code->lacks_encoder ? word : NULL,
                                     .checks = has_checks ? word + code->word_bits : NULL,
                                     .scratch = slices};
    return BASIN_OK;
}

void basin_error_pattern_close(basin_error_pattern *pattern) {
    free(pattern->scratch);
    *pattern = (basin_error_pattern){0};
}

void basin_error_pattern_find(basin_error_pattern *pattern, const basin_simulator *simulator,
                              size_t lane) {
    const basin_code *code = simulator->code;
    basin_decoder *decoder = simulator->decoder;
    const basin_slice *decisions = basin_decisions(decoder);
    for (size_t i = 0; i < code->k; i++)
        pattern->message[i] = (decisions[i] ^ simulator->message[i]) >> lane & 1;
    if (pattern->checks) {
        basin_slice *right = pattern->scratch + code->encoder_scratch; /* 0 without an encoder */
        if (!code->lacks_encoder)
            code->family->encode(code, simulator->message, right, pattern->scratch);
        decoder->methods->code_decisions(decoder, pattern->word);
        for (size_t i = 0; i < code->word_bits; i++)
            pattern->word[i] = (pattern->word[i] ^ right[i]) >> lane & 1;
        code->family->syndrome(code, pattern->word, pattern->checks);
    } else if (pattern->word) {
        /* The code is linear, so the wrong bits encode to the difference between the codewords. */
        code->family->encode(code, pattern->message, pattern->word, pattern->scratch);
    }
}
