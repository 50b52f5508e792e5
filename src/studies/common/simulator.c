#include "studies/common/simulator.h"

#include <stdlib.h>

#include "base/memory.h"
#include "codes/plugin/decoder.h"

basin_status basin_simulator_open(const basin_system *system, basin_isa isa,
                                  basin_simulator *simulator, basin_error *error) {
    const basin_code *code = system->code;
    basin_precision precision = system->decoder.precision;
    size_t lanes = basin_batch_lanes(basin_system_lanes(system, isa), isa, precision);
    *simulator = (basin_simulator){
        .code = code,
        .observer = basin_observer_for(isa, precision),
        .batch_lanes = lanes,
        .message = basin_allocate_aligned(code->k, sizeof *simulator->message),
        .posteriors = basin_allocate_aligned(code->k, lanes * basin_real_size(precision)),
    };
    basin_status status =
        simulator->message && simulator->posteriors ? BASIN_OK : BASIN_NO_MEMORY(error);
    if (status == BASIN_OK)
        status = basin_source_create(code, &system->channel, &system->decoder, isa, lanes,
                                     &simulator->source, error);
    if (status == BASIN_OK)
        status = system->binding
                     ? basin_plugin_create_decoder(system->binding, isa, &simulator->decoder, error)
                     : system->family->create_decoder(code, &system->decoder, isa,
                                                      &simulator->decoder, error);
    if (status != BASIN_OK)
        basin_simulator_close(simulator);
    return status;
}

void basin_simulator_close(basin_simulator *simulator) {
    if (simulator->decoder)
        simulator->decoder->methods->destroy(simulator->decoder);
    basin_source_destroy(simulator->source);
    free(simulator->message);
    free(simulator->posteriors);
    *simulator = (basin_simulator){0};
}

double basin_simulator_bytes_per_lane(const basin_system *system) {
    const basin_code *code = system->code;
    basin_precision precision = system->decoder.precision;
    size_t lanes = basin_system_lanes(system, BASIN_ISA_AVX512);
    size_t reals = (basin_soft_count(code) + code->k + (code->matching.sent ? code->symbols : 0)) *
                   basin_batch_lanes(lanes, BASIN_ISA_AVX512, precision);
    size_t slices = 3 * (code->k + code->word_bits) + code->encoder_scratch;
    return system->traits.bytes_per_lane +
           (double)(reals * basin_real_size(precision) + slices * sizeof(basin_slice)) /
               (double)lanes;
}

void basin_simulator_load(basin_simulator *simulator, const basin_batch *batch,
                          const basin_refill *refill) {
    simulator->decoder->methods->load(simulator->decoder, batch, refill);
    simulator->observer->refill_slices(refill, batch->message, simulator->message,
                                       simulator->code->k);
}

const basin_batch *basin_simulator_start(basin_simulator *simulator, const basin_order *order) {
    const basin_batch *batch = basin_source_make(simulator->source, order, simulator->decoder);
    basin_refill refill = basin_refill_all(simulator->decoder->lanes);
    basin_simulator_load(simulator, batch, &refill);
    return batch;
}

void basin_simulator_count_errors(const basin_simulator *simulator,
                                  uint32_t bit_errors[BASIN_MAX_LANES]) {
    if (!simulator->decoder->decisions) {
        simulator->decoder->methods->count_errors(simulator->decoder, bit_errors);
        return;
    }
    simulator->observer->count_differences(simulator->decoder->decisions, simulator->message,
                                           basin_information_bits(simulator->code),
                                           simulator->decoder->lanes, bit_errors);
}

void basin_simulator_observe(basin_simulator *simulator, basin_observation *observation) {
    const basin_decoder_methods *methods = simulator->decoder->methods;
    bool are_odds = methods->posterior_odds &&
                    methods->posterior_odds(simulator->decoder, simulator->posteriors);
    if (!are_odds)
        methods->posteriors(simulator->decoder, simulator->posteriors);
    simulator->observer->observe(simulator->posteriors, are_odds, simulator->message,
                                 simulator->code->k, simulator->decoder->lanes, observation);
}
