/*
 * Message passing on a code's graph. The notation is recalled from Chen, Dholakia, Eleftheriou,
 * Fossorier and Hu, "Reduced-complexity decoding of LDPC codes" (2005). Check m joins the bits
 * N(m), bit n is in the checks M(n), and L(n) is its channel LLR. From L(m->n) = 0, an iteration
 * computes
 *
 *   (1) bit to check   Z(n->m) = Z(n) - L(m->n)
 *   (2) extrinsic      E(m->n) = [+] of Z(n'->m) over the n' in N(m) other than n
 *   (3) check to bit   L(m->n) = E(m->n), corrected by offset, gain and decay, and cut at the limit
 *   (4) posterior      Z(n)    = L(n) + the sum of L(m->n) over M(n)
 *   (5) decision       bit n is 1 if Z(n) < 0; bit_nodes.h settles ties
 *
 * where a [+] b, "box-plus", is the LLR of the sum modulo 2 of two bits with LLRs a and b.
 *
 * An algorithm says how these values are held and what [+] is: sum_product_kernel.c and
 * min_sum_kernel.c. The schedules say in which order the lines run, and are templates that serve
 * both: check_nodes.h has (1) to (3), bit_nodes.h (4) and (5), accumulator.h the turbo schedule and
 * tangents.h the derivatives. A kernel file includes this header, defines the names below, and then
 * includes lane_methods.h, and lifted/ for long quasi-cyclic codes. All are described by their
 * effect on LLRs, whatever their form.
 *
 * Messages: L(n), L(m->n) and Z(n), each a vreal
 *   NEUTRAL                          a macro: the message of LLR 0
 *   message_from_llr(llr), llr_from_message(message), message_from_channel(rule, llr)
 *   add_messages(a, b)               a + b, for two of L(n) and L(m->n)
 *   posterior_of(a, b)               a + b, for two such sums
 * vsum: a sum that any number of messages can be added to and taken from without overflow
 *   sum_from(message), sum_plus(sum, message), sum_minus(sum, message), sum_select(mask, a, b)
 *   posterior_from_sum(sum)
 * vterm: an operand or result of [+], so Z(n->m) and E(m->n)
 *   term_without(posterior, message) line (1)
 *   boxplus(a, b), rescaled(term)    line (2); see MOST_TERMS
 *   empty_boxplus(rule)              line (2) for a check of degree 1: the limit
 *   limited_message(rule, term)      line (3) with the limit alone
 *   corrected_message(rule, term)    line (3), apart from `control`
 *   control(rule, message)           gain and decay, only if needs_control(settings)
 * vdual: the magnitude of a term with its derivative, for tangents
 *   sign_magnitude_of(term), magnitude_from_llr(llr), dual_from(magnitude, slope of |LLR|)
 *   dual_boxplus(a, b)
 *   limited_slope(rule, dual, &cut)  the derivative of |limited_message|; adds lanes at the limit
 *   outgoing_slope(rule, dual, &cut) the same for the whole of line (3)
 */
#ifndef BASIN_CODES_GRAPH_DECODER_RULE_H
#define BASIN_CODES_GRAPH_DECODER_RULE_H

#include "codes/graph/decoder/graph_decoder.h"
#include "codes/lanes.h"

/* A box-plus of more terms than this could overflow. Once `rescaled` it counts as one term. */
#define MOST_TERMS 7

typedef struct vsign_magnitude {
    vreal magnitude; /* |LLR|, or the function of it that the algorithm prefers */
    vint sign;       /* the top bit is set for a negative LLR */
} vsign_magnitude;

/* The settings of line (3). */
typedef struct message_rule {
    vreal least, most;     /* the messages of LLR -limit and +limit */
    vreal limit_magnitude; /* and their magnitude, as in vsign_magnitude */
    real limit, gain, decay, offset;
    bool is_controlled; /* messages must pass through `control` */
} message_rule;

VECTOR_INLINE vreal vlimit(vreal llr, real limit) {
    return vclamp(llr, vsplat(-limit), vsplat(limit));
}

/* `x` in the lanes of `mask`, and 0 in the others. */
VECTOR_INLINE vreal vkeep(vint mask, vreal x) {
    return (vreal)(mask & (vint)x);
}

#endif
