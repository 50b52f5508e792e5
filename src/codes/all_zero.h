/*
 * An all-zero frame stands for any other only if the decoder favours no codeword, and one that
 * decides a tie as 0 does. Wherever ties can occur the source therefore mirrors the frame: it
 * negates the soft values at the ones of a random codeword, which the decoder then has to find. The
 * channel is symmetric, so this is the same noise on that codeword, and a tie is right half of the
 * time.
 *
 * Under a modem the channel is not symmetric, so random messages are sent after all. A code without
 * an encoder is scrambled: random bits are sent, and the LLRs negated at their ones.
 */
#ifndef BASIN_CODES_ALL_ZERO_H
#define BASIN_CODES_ALL_ZERO_H

#include "channel/channel.h"
#include "codes/code.h"

/*
 * Sets the channel's `mirror_above`, and may clear `all_zero`. Adds 1 to `revision` if the first
 * release, which did not mirror, gave other results.
 */
basin_status basin_all_zero_plan(const basin_code *code, const basin_decoder_settings *settings,
                                 const basin_decoder_traits *traits, basin_channel *channel,
                                 unsigned *revision, basin_error *error);

#endif
