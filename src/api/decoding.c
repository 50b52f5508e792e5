/* One frame as a map. It runs in lane 0; what the other lanes compute is never read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/receiver.h"
#include "base/memory.h"
#include "codes/plugin/plugin.h"

struct basin_decoding {
    basin_receiver receiver;
    basin_decoder *decoder;
    bool has_stepped;
    /* Those of the last step, since setting the state may disturb the decoder's own. */
    uint8_t *bits;
    double *posteriors;
};

static basin_status load(basin_decoding *decoding, const basin_codec *codec,
                         const basin_channel_point *point, const double *llrs, basin_error *error) {
    decoding->bits = basin_allocate(codec->facts.k, sizeof *decoding->bits);
    decoding->posteriors = basin_allocate(codec->facts.k, sizeof *decoding->posteriors);
    if (!decoding->bits || !decoding->posteriors)
        return BASIN_NO_MEMORY(error);
    BASIN_TRY(basin_receiver_open(codec, point, 0, &decoding->receiver, error));
    BASIN_TRY(basin_receiver_take(&decoding->receiver, llrs, 1, error));
    decoding->decoder = decoding->receiver.monitor.simulator.decoder;
    decoding->decoder->methods->load(decoding->decoder, decoding->receiver.batch,
                                     &(basin_refill){.lanes = basin_lane_bit(0)});
    return basin_plugin_take_failure(error);
}

basin_status basin_decoding_start(const basin_codec *codec, const basin_channel_point *point,
                                  const double *llrs, basin_decoding **decoding,
                                  basin_error *error) {
    basin_decoding *made = basin_allocate(1, sizeof *made);
    basin_status status = made ? load(made, codec, point, llrs, error) : BASIN_NO_MEMORY(error);
    if (status)
        basin_decoding_free(made);
    *decoding = status ? NULL : made;
    return status;
}

void basin_decoding_free(basin_decoding *decoding) {
    if (!decoding)
        return;
    basin_receiver_close(&decoding->receiver);
    free(decoding->bits);
    free(decoding->posteriors);
    free(decoding);
}

/* `*wide` is [count][state_size][lane], with `states` in lane 0 if given. The caller frees it. */
static basin_status widen(const basin_decoding *decoding, unsigned capability, const char *name,
                          const double *states, size_t count, double **wide, basin_error *error) {
    const basin_system *system = decoding->receiver.codec->system;
    BASIN_TRY(basin_decoder_require(&system->traits, capability, name, system->settings,
                                    "code.type", error));
    size_t size = basin_size_product(count, decoding->decoder->state_size);
    size_t lanes = decoding->decoder->lanes;
    for (size_t i = 0; states && i < size; i++)
        if (!isfinite(states[i]))
            return BASIN_REFUSE(error, "%s holds a value that is not finite", name);
    *wide = basin_allocate_aligned(size, lanes * sizeof **wide);
    if (!*wide)
        return BASIN_NO_MEMORY(error);
    for (size_t i = 0; states && i < size; i++)
        (*wide)[i * lanes] = states[i];
    return BASIN_OK;
}

static void narrow(const basin_decoder *decoder, const double *wide, size_t count, double *states) {
    for (size_t i = 0; i < count * decoder->state_size; i++)
        states[i] = wide[i * decoder->lanes];
}

static basin_status step_tangents(basin_decoding *decoding, double *tangents, size_t count,
                                  basin_error *error) {
    basin_decoder *decoder = decoding->decoder;
    double *wide;
    basin_slice limited;
    BASIN_TRY(widen(decoding, BASIN_STEPS_TANGENTS, "a tangent", tangents, count, &wide, error));
    basin_status status = decoder->methods->step_tangents(decoder, wide, count, &limited, error);
    if (!status)
        narrow(decoder, wide, count, tangents);
    free(wide);
    return status;
}

basin_status basin_decoding_step(basin_decoding *decoding, double *tangents, size_t count,
                                 basin_error *error) {
    if (count)
        BASIN_TRY(step_tangents(decoding, tangents, count, error));
    else
        decoding->decoder->methods->step(decoding->decoder);
    BASIN_TRY(basin_plugin_take_failure(error));
    basin_receiver_read(&decoding->receiver, basin_lane_bit(0), &(size_t){0}, decoding->bits,
                        decoding->posteriors);
    decoding->has_stepped = true;
    return BASIN_OK;
}

basin_status basin_decoding_read(basin_decoding *decoding, uint8_t *bits, double *posteriors,
                                 basin_error *error) {
    size_t k = decoding->receiver.codec->facts.k;
    if (!decoding->has_stepped)
        return BASIN_REFUSE(error, "there are no decisions before the first step");
    if (bits)
        memcpy(bits, decoding->bits, k * sizeof *bits);
    if (posteriors)
        memcpy(posteriors, decoding->posteriors, k * sizeof *posteriors);
    return BASIN_OK;
}

basin_status basin_decoding_get_state(basin_decoding *decoding, double *state, basin_error *error) {
    double *wide;
    BASIN_TRY(widen(decoding, BASIN_EXPOSES_STATE, "a state", NULL, 1, &wide, error));
    decoding->decoder->methods->get_state(decoding->decoder, wide);
    narrow(decoding->decoder, wide, 1, state);
    free(wide);
    return BASIN_OK;
}

basin_status basin_decoding_set_state(basin_decoding *decoding, const double *state,
                                      basin_error *error) {
    double *wide;
    BASIN_TRY(widen(decoding, BASIN_EXPOSES_STATE, "a state", state, 1, &wide, error));
    decoding->decoder->methods->set_state(decoding->decoder, wide, basin_lane_bit(0));
    free(wide);
    return BASIN_OK;
}
