/*
 * What the master and the workers say to one another, within a process or between ranks.
 * The units granted to a worker thread are numbered from 1: their serial.
 */
#ifndef BASIN_CLUSTER_MESSAGE_H
#define BASIN_CLUSTER_MESSAGE_H

#include <stdlib.h>

#include "studies/study.h"

typedef enum basin_message_kind {
    /* To the master. */
    BASIN_MESSAGE_ASK,    /* stands until granted; void unless `serial` is the thread's latest */
    BASIN_MESSAGE_RESULT, /* of unit `serial`, which took `seconds` of the thread's time */
    BASIN_MESSAGE_CHUNKS, /* `bytes` are those of slab `serial`, or empty after a failure */
    BASIN_MESSAGE_HALT,   /* this rank failed or was told to stop, for `reason` */
    BASIN_MESSAGE_LAST,   /* a rank's last message */
    /* From the master. */
    BASIN_MESSAGE_STAGE,  /* to a rank: `result` is the `earlier` of its task's next grants */
    BASIN_MESSAGE_GRANT,  /* `unit`, to be known as `serial` */
    BASIN_MESSAGE_NONE,   /* nothing for BASIN_WANTS_NOW at present: go on without */
    BASIN_MESSAGE_CANCEL, /* unit `serial` is needless */
    BASIN_MESSAGE_STOP,   /* to a rank: drop all units, and take slabs from now on */
    BASIN_MESSAGE_SLAB,   /* to a rank: `bytes` are rows to encode for the archive */
    BASIN_MESSAGE_END     /* the last message to a rank */
} basin_message_kind;

/* In rising order of urgency. */
typedef enum basin_want {
    BASIN_WANTS_NOTHING,
    BASIN_WANTS_AHEAD, /* busy, with no unit in reserve */
    BASIN_WANTS_NOW,   /* has free lanes, and waits for a unit of its system or for NONE */
    BASIN_WANTS_ANY    /* idle, so that a unit of any system will do */
} basin_want;

/* Owns `result`, `reason` and `bytes`. */
typedef struct basin_message {
    basin_message_kind kind;
    uint32_t thread;
    uint64_t serial;
    basin_want want;
    basin_unit unit;
    double seconds;
    basin_result *result;
    basin_error *reason;
    basin_buffer bytes;
} basin_message;

static inline void basin_message_release(basin_message *message) {
    basin_result_free(message->result);
    free(message->reason);
    basin_buffer_free(&message->bytes);
    message->result = NULL;
    message->reason = NULL;
}

#endif
