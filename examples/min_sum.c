/*
 * A plug-in to start a message-passing decoder from: normalised min-sum, flooding. Its state is the
 * messages from the checks, so the studies `orbits` and `lifetime` work on it.
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags basin) min_sum.c -o min_sum.so
 *     basin run JOB --plugin min_sum.so --set decoder.settings.scale=0.8
 */
#include <math.h>
#include <string.h>

#include <basin/plugin.h>

enum {
    SCALE,
    LIMIT
};

static const basin_plugin_setting settings[] = {
    {"scale", 1, .min = 0, .max = 10}, {"limit", 1000, .min = 0, .max = 1e6}, {0}};

/* It needs no work space, so its `self` is the setup. */
static void *create(const basin_plugin_setup *setup, const char **refusal) {
    *refusal = "needs a code with a parity-check matrix";
    return setup->checks ? (void *)setup : NULL;
}

static size_t state_size(const basin_plugin_setup *setup) {
    return setup->edges;
}

/* A bit's posterior is its channel LLR plus the messages from all its checks. */
static void update_bits(const basin_plugin_setup *code, const double *llrs, const double *messages,
                        double *posteriors) {
    memcpy(posteriors, llrs, code->n * sizeof *posteriors);
    for (size_t edge = 0; edge < code->edges; edge++)
        posteriors[code->columns[edge]] += messages[edge];
}

/* Each bit gets the product of the other bits' signs, and the least of their magnitudes. */
static void update_check(const basin_plugin_setup *code, size_t row, const double *posteriors,
                         double *messages) {
    size_t first = code->row_start[row], end = code->row_start[row + 1];
    double least = INFINITY, second = INFINITY, sign = 1;
    for (size_t edge = first; edge < end; edge++) {
        messages[edge] = posteriors[code->columns[edge]] - messages[edge];
        double magnitude = fabs(messages[edge]);
        second = magnitude < least ? least : magnitude < second ? magnitude : second;
        least = magnitude < least ? magnitude : least;
        sign *= copysign(1, messages[edge]);
    }
    for (size_t edge = first; edge < end; edge++) {
        double scaled = code->settings[SCALE] * (fabs(messages[edge]) == least ? second : least);
        double limited = scaled < code->settings[LIMIT] ? scaled : code->settings[LIMIT];
        messages[edge] = sign * copysign(limited, messages[edge]);
    }
}

static void step(void *self, const double *llrs, double *messages, double *posteriors) {
    const basin_plugin_setup *code = self;
    update_bits(code, llrs, messages, posteriors);
    for (size_t row = 0; row < code->checks; row++)
        update_check(code, row, posteriors, messages);
    update_bits(code, llrs, messages, posteriors);
}

const basin_plugin_interface basin_plugin_entry = {
    .version = BASIN_PLUGIN_VERSION,
    .name = "my-min-sum",
    .settings = settings,
    .create = create,
    .state_size = state_size,
    .step = step,
};
