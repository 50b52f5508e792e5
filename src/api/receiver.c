#include "api/receiver.h"

#include <math.h>

/* A product code's beta is in units of the channel's output, which LLRs alone do not show. */
static bool needs_unit_llr(const basin_system *system) {
    const basin_value *beta = basin_value_get(system->settings, "decoder.beta");
    return beta && beta->kind == BASIN_VALUE_LIST;
}

basin_status basin_receiver_open(const basin_codec *codec, const basin_channel_point *point,
                                 unsigned measurements, basin_receiver *receiver,
                                 basin_error *error) {
    const basin_system *system = codec->system;
    basin_codec_level found;
    BASIN_TRY(basin_codec_find_level(codec, point, needs_unit_llr(system) ? "decoder.beta" : NULL,
                                     &found, error));
    *receiver = (basin_receiver){.codec = codec};
    BASIN_TRY(basin_monitor_open(system, codec->isa, measurements, &receiver->monitor, error));
    basin_source *source = receiver->monitor.simulator.source;
    /* Making any frame leaves the level's unit_llr in the batch. */
    receiver->batch =
        needs_unit_llr(system)
            ? basin_source_make(source, &(basin_order){.level = {found.level}, .count = 1}, NULL)
            : basin_source_batch(source);
    return BASIN_OK;
}

void basin_receiver_close(basin_receiver *receiver) {
    basin_monitor_close(&receiver->monitor);
}

basin_status basin_receiver_take(basin_receiver *receiver, const double *llrs, size_t count,
                                 basin_error *error) {
    const basin_codec *codec = receiver->codec;
    const basin_simulator *simulator = &receiver->monitor.simulator;
    if (!codec->tiles->put_rows(llrs, count, codec->facts.llr_count,
                                codec->system->decoder.llr_scale, receiver->batch->received))
        return BASIN_REFUSE(error, "llrs: a value is NaN");
    basin_source_recover(simulator->source, simulator->decoder);
    return BASIN_OK;
}

void basin_receiver_read(basin_receiver *receiver, basin_slice lanes, const size_t *row_of_lane,
                         uint8_t *bits, double *posteriors) {
    const basin_codec *codec = receiver->codec;
    const basin_simulator *simulator = &receiver->monitor.simulator;
    basin_decoder *decoder = simulator->decoder;
    bool is_soft = receiver->monitor.has_posteriors;
    size_t k = codec->facts.k;
    if (lanes && posteriors && is_soft)
        decoder->methods->posteriors(decoder, simulator->posteriors);
    for (; lanes; lanes &= lanes - 1) {
        size_t lane = (size_t)__builtin_ctzll(lanes), start = row_of_lane[lane] * k;
        if (bits)
            codec->tiles->get_bits(basin_decisions(decoder), k, lane, bits + start);
        if (posteriors && is_soft)
            codec->tiles->get_row(simulator->posteriors, simulator->code->k, lane, k,
                                  posteriors + start);
        for (size_t i = 0; posteriors && !is_soft && i < k; i++)
            posteriors[start + i] = NAN;
    }
}
