/*
 * A plug-in: gradient-descent bit flipping (Wadayama et al., 2010), for any code with a matrix.
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags basin) gdbf.c -o gdbf.so
 *     basin run gdbf.yaml --plugin gdbf.so
 *
 * With decisions x = +-1 and channel outputs y, a bit's energy is x y plus, for each of its checks,
 * +1 if that holds and -1 if it fails. An iteration flips every bit whose energy is below a
 * threshold or, if there is none, the one with the least energy.
 */
#include <math.h>
#include <stdlib.h>

#include <basin/plugin.h>

enum {
    THRESHOLD
};

static const basin_plugin_setting settings[] = {{"threshold", -0.6, .min = -100, .max = 100}, {0}};

typedef struct decoder {
    const basin_plugin_setup *code;
    double energy[]; /* [n] */
} decoder;

static void *create(const basin_plugin_setup *setup, const char **refusal) {
    if (!setup->checks) {
        *refusal = "needs a code with a parity-check matrix";
        return NULL;
    }
    decoder *self = malloc(sizeof *self + setup->n * sizeof(double));
    if (self)
        self->code = setup;
    return self;
}

/* The state says which bits are flipped. It starts at zeros: the channel's own decisions. */
static size_t state_size(const basin_plugin_setup *setup) {
    return setup->n;
}

static double decision(const double *llrs, const double *flipped, size_t bit) {
    return (llrs[bit] < 0) != (flipped[bit] > 0.5) ? -1 : 1;
}

static void step(void *context, const double *llrs, double *flipped, double *posteriors) {
    decoder *self = context;
    const basin_plugin_setup *code = self->code;
    double *energy = self->energy, mean = 1e-9;
    for (size_t bit = 0; bit < code->n; bit++)
        mean += fabs(llrs[bit]) / (double)code->n;
    for (size_t bit = 0; bit < code->n; bit++) /* y is the LLR, scaled to a mean magnitude of 1 */
        energy[bit] = decision(llrs, flipped, bit) * llrs[bit] / mean;

    bool is_codeword = true;
    for (size_t row = 0; row < code->checks; row++) {
        double parity = 1;
        for (size_t edge = code->row_start[row]; edge < code->row_start[row + 1]; edge++)
            parity *= decision(llrs, flipped, code->columns[edge]);
        for (size_t edge = code->row_start[row]; edge < code->row_start[row + 1]; edge++)
            energy[code->columns[edge]] += parity;
        is_codeword = is_codeword && parity > 0;
    }

    size_t least = 0;
    for (size_t bit = 0; bit < code->n; bit++)
        least = energy[bit] < energy[least] ? bit : least;
    for (size_t bit = 0; bit < code->n; bit++) {
        if (!is_codeword && (energy[bit] < code->settings[THRESHOLD] || bit == least))
            flipped[bit] = 1 - flipped[bit];
        posteriors[bit] = decision(llrs, flipped, bit) * BASIN_PLUGIN_CERTAIN;
    }
}

const basin_plugin_interface basin_plugin_entry = {
    .version = BASIN_PLUGIN_VERSION,
    .name = "gdbf",
    .settings = settings,
    .create = create,
    .destroy = free,
    .state_size = state_size,
    .step = step,
};
