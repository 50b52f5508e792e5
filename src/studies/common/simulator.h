/* A source, a decoder and its observers, as one worker thread of any study needs them. */
#ifndef BASIN_STUDIES_COMMON_SIMULATOR_H
#define BASIN_STUDIES_COMMON_SIMULATOR_H

#include "codes/source.h"
#include "studies/common/observe.h"
#include "studies/study.h"

typedef struct basin_simulator {
    const basin_code *code;
    basin_source *source;
    basin_decoder *decoder;
    const basin_observer *observer;
    size_t batch_lanes;   /* frames that the source makes at once: at least the decoder's lanes */
    basin_slice *message; /* [k]: what the frame in each lane was sent */
    void *posteriors;
} basin_simulator;

/* After a failure there is nothing to close. */
basin_status basin_simulator_open(const basin_system *system, basin_isa isa,
                                  basin_simulator *simulator, basin_error *error);
void basin_simulator_close(basin_simulator *simulator);

/* A worker's memory for the simulator. */
double basin_simulator_bytes_per_lane(const basin_system *system);

/* Starts frames of `batch`, which basin_source_make prepared for the simulator's decoder. */
void basin_simulator_load(basin_simulator *simulator, const basin_batch *batch,
                          const basin_refill *refill);

/* Makes the frames of `order` and starts each in the lane of its position. */
const basin_batch *basin_simulator_start(basin_simulator *simulator, const basin_order *order);

/*
 * After a step. Counting is cheap. Observing costs about 50 vector operations a bit, and needs
 * BASIN_GIVES_POSTERIORS.
 */
void basin_simulator_count_errors(const basin_simulator *simulator,
                                  uint32_t bit_errors[BASIN_MAX_LANES]);
void basin_simulator_observe(basin_simulator *simulator, basin_observation *observation);

#endif
