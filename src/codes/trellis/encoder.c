#include "codes/trellis/encoder.h"

#include <string.h>

/* As wide as every processor's vectors, and free to sit anywhere in a stream. */
#define RUN_LENGTH 8
typedef basin_slice slice_run
    __attribute__((vector_size(RUN_LENGTH * sizeof(basin_slice)), aligned(2), may_alias));

/* One constituent at work. Steps before 0 are the lead-in of a circular trellis, or zeros. */
typedef struct filter_run {
    const basin_constituent *part;
    const basin_filter_bank *bank;
    basin_slice *scratch;
} filter_run;

static basin_slice *inputs(const filter_run *run, unsigned bit) {
    return run->scratch + basin_input_stream(run->bank, bit);
}

static basin_slice *quotients(const filter_run *run, unsigned bit) {
    return run->scratch + basin_quotient_stream(run->bank, &run->part->trellis, bit);
}

static basin_slice sum_delayed(const basin_slice *now, basin_polynomial delays) {
    basin_slice sum = 0;
    for (; delays; delays &= delays - 1)
        sum ^= now[-__builtin_ctz(delays)];
    return sum;
}

static void divide(const filter_run *run, ptrdiff_t first, ptrdiff_t end) {
    basin_polynomial feedback = run->bank->denominator & ~1u;
    for (unsigned j = 0; j < run->part->trellis.input_bits; j++) {
        basin_slice *input = inputs(run, j), *quotient = quotients(run, j);
        for (ptrdiff_t step = first; step < end; step++)
            quotient[step] = input[step] ^ sum_delayed(quotient + step, feedback);
    }
}

/* Adds `stream` times `numerator` to `sum`, up to a whole number of runs. */
static void add_product(basin_slice *sum, const basin_slice *stream, basin_polynomial numerator,
                        size_t steps) {
    for (; numerator; numerator &= numerator - 1) {
        const basin_slice *delayed = stream - __builtin_ctz(numerator);
        for (size_t step = 0; step < steps; step += RUN_LENGTH)
            *(slice_run *)(sum + step) ^= *(const slice_run *)(delayed + step);
    }
}

/* Writes the inputs that close the trellis, from step `first` on. */
static void write_closing_inputs(const filter_run *run, ptrdiff_t first) {
    const basin_trellis *trellis = &run->part->trellis;
    for (unsigned bit = 0; bit < trellis->state_bits; bit++) {
        basin_slice state = 0;
        for (unsigned j = 0; j < trellis->input_bits; j++)
            state ^= sum_delayed(quotients(run, j) + run->part->steps,
                                 run->bank->state_numerators[bit][j]);
        uint32_t rest = run->bank->closing_inputs[bit];
        for (ptrdiff_t step = first; rest; step++, rest >>= trellis->input_bits)
            for (unsigned j = 0; j < trellis->input_bits; j++)
                inputs(run, j)[step] ^= rest >> j & 1 ? state : 0;
    }
}

static void clear_margins(basin_slice *stream, size_t steps, size_t tail_steps) {
    memset(stream - BASIN_STREAM_MARGIN, 0, BASIN_STREAM_MARGIN * sizeof *stream);
    memset(stream + steps, 0, (tail_steps + BASIN_STREAM_MARGIN) * sizeof *stream);
}

/* Input bit i is bits[sources[i]], or bits[i] without `sources`. */
static void take_inputs(const filter_run *run, const basin_slice *bits, const uint32_t *sources) {
    size_t steps = run->part->steps, width = run->part->trellis.input_bits;
    for (unsigned j = 0; j < width; j++) {
        basin_slice *input = inputs(run, j);
        clear_margins(input, steps, run->part->tail_steps);
        clear_margins(quotients(run, j), steps, run->part->tail_steps);
        for (size_t step = 0, i = j; step < steps; step++, i += width)
            input[step] = bits[sources ? sources[i] : i];
    }
}

static void encode_constituent(const basin_constituent *part, const basin_filter_bank *bank,
                               const basin_slice *bits, const uint32_t *sources,
                               basin_slice *scratch) {
    const basin_trellis *trellis = &part->trellis;
    filter_run run = {part, bank, scratch};
    size_t all_steps = part->steps + part->tail_steps;
    take_inputs(&run, bits, sources);
    divide(&run, 0, (ptrdiff_t)part->steps);
    if (part->ending != BASIN_END_OPEN) {
        ptrdiff_t first = part->ending == BASIN_END_CIRCULAR ? -(ptrdiff_t)trellis->state_bits
                                                             : (ptrdiff_t)part->steps;
        write_closing_inputs(&run, first);
        divide(&run, first, (ptrdiff_t)all_steps);
    }
    for (unsigned bit = 0; bit < trellis->label_bits; bit++) {
        basin_slice *label = scratch + basin_label_stream(bank, trellis, bit);
        memset(label, 0, (all_steps + RUN_LENGTH) * sizeof *label);
        for (unsigned j = 0; j < trellis->input_bits; j++)
            add_product(label, quotients(&run, j), bank->label_numerators[bit][j], all_steps);
    }
}

void basin_trellis_encoder_run(const basin_trellis_encoder *encoder,
                               const basin_concatenation *wiring, const basin_slice *message,
                               basin_slice *word, basin_slice *scratch) {
    encode_constituent(&wiring->constituents[0], &encoder->banks[0], message, NULL, scratch);
    if (basin_constituent_count(wiring) == 2)
        encode_constituent(&wiring->constituents[1], &encoder->banks[1],
                           wiring->is_serial ? scratch : message, encoder->second_sources, scratch);
    for (size_t i = 0; i < wiring->code.word_bits; i++)
        word[i] = scratch[encoder->word_sources[i]];
}
