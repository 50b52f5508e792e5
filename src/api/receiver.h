/* A codec's decoder, fed with the caller's LLRs in place of the channel's. */
#ifndef BASIN_API_RECEIVER_H
#define BASIN_API_RECEIVER_H

#include "api/codec.h"
#include "studies/common/monitor.h"

typedef struct basin_receiver {
    const basin_codec *codec;
    basin_monitor monitor;
    basin_batch *batch;
} basin_receiver;

/* `measurements` are as for basin_monitor_open. After a failure there is nothing to close. */
basin_status basin_receiver_open(const basin_codec *codec, const basin_channel_point *point,
                                 unsigned measurements, basin_receiver *receiver,
                                 basin_error *error);
void basin_receiver_close(basin_receiver *receiver);

/* Makes `count` rows of LLRs, at most the batch's lanes, into the batch that the decoder loads. */
basin_status basin_receiver_take(basin_receiver *receiver, const double *llrs, size_t count,
                                 basin_error *error);

/* Writes each of `lanes` to its row of [][k] bits and posteriors, either of which may be NULL. */
void basin_receiver_read(basin_receiver *receiver, basin_slice lanes, const size_t *row_of_lane,
                         uint8_t *bits, double *posteriors);

#endif
