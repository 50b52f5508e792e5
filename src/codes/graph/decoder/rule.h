/*
 * The schedules are written once, for any algorithm. Before including them a kernel file defines:
 *
 *   NEUTRAL   the message that says nothing. Messages from checks, and bits' totals, are vreal
 *   vopinion  what a bit tells a check, in the form in which checks `combine` it
 *   vbelief   a total in a form that any number of messages can be added to and taken from
 *   vdual     the strength of an opinion, with its derivative
 *
 * and the functions on them that stand in sum_product_kernel.c, where they are explained.
 */
#ifndef BASIN_CODES_GRAPH_DECODER_RULE_H
#define BASIN_CODES_GRAPH_DECODER_RULE_H

#include "codes/graph/decoder/graph_decoder.h"
#include "codes/lanes.h"

/* So many opinions can be combined before the result must be `rescaled`, and counts as one. */
#define MOST_COMBINED 7

/* An opinion as tangents need it. */
typedef struct vstance {
    vreal strength;
    vint sign; /* the top bit is set for a negative LLR */
} vstance;

/* The settings that act on a check's messages. */
typedef struct message_rule {
    vreal least, most; /* the messages at the limit */
    vreal strongest;   /* and their strength */
    real limit, gain, decay, offset;
    bool is_controlled; /* messages need the slow way, through `control` */
} message_rule;

VECTOR_INLINE vreal vlimit(vreal llr, real limit) {
    return vclamp(llr, vsplat(-limit), vsplat(limit));
}

VECTOR_INLINE vreal vkeep(vint mask, vreal x) {
    return (vreal)(mask & (vint)x);
}

#endif
