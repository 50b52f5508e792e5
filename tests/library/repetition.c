/*
 * A plug-in for tests: a repetition code with its encoder and its optimal decoder. Macros make
 * variants of it. With LOGISTIC it also iterates a map whose Lyapunov exponent is ln 2.
 */
#include <math.h>

#include <basin/plugin.h>

#ifndef VERSION
#define VERSION BASIN_PLUGIN_VERSION
#endif
#ifndef SIGN
#define SIGN 1
#endif

static void encode(const void *self, const uint8_t *message, uint8_t *word) {
    const basin_plugin_setup *code = self;
    for (size_t i = 0; i < code->n; i++)
        word[i] = message[i % code->k];
#ifdef NONLINEAR
    word[0] = message[0] & message[1];
#endif
}

static void decode(void *self, const double *llrs, double *posteriors) {
    const basin_plugin_setup *code = self;
    for (size_t i = 0; i < code->k; i++) {
        posteriors[i] = 0;
        for (size_t copy = i; copy < code->n; copy += code->k)
            posteriors[i] += SIGN * llrs[copy];
    }
#ifdef GIVES_NAN
    posteriors[code->k - 1] = NAN;
#endif
#ifdef SHOWS_PERMUTATION
    for (size_t i = 0; i < code->permutation_length; i++)
        posteriors[i] = code->permutation[i];
#endif
}

#ifdef LOGISTIC
static size_t state_size(const basin_plugin_setup *setup) {
    (void)setup;
    return 1;
}

/* x <- 4 x (1 - x), for x = state + 0.3. The posteriors stay undecided. */
static void step(void *self, const double *llrs, double *state, double *posteriors) {
    const basin_plugin_setup *code = self;
    (void)llrs;
    *state = 4 * (*state + 0.3) * (0.7 - *state) - 0.3;
    for (size_t i = 0; i < code->k; i++)
        posteriors[i] = *state / 4;
}
#endif

#ifdef TANGENT_FACTOR
static void tangents(void *self, const double *llrs, const double *state, double *vectors,
                     size_t count) {
    (void)self, (void)llrs;
    for (size_t i = 0; i < count; i++)
        vectors[i] *= TANGENT_FACTOR * 4 * (1 - 2 * (*state + 0.3));
}
#endif

const basin_plugin_interface basin_plugin_entry = {
    .version = VERSION,
    .name = "repetition",
    .decode = decode,
    .encode = encode,
#ifdef LOGISTIC
    .state_size = state_size,
    .step = step,
#endif
#ifdef TANGENT_FACTOR
    .tangents = tangents,
#endif
};
