/* A function of the calling program as a decoder: it decides a batch of frames in one step. */
#ifndef BASIN_CODES_PLUGIN_FUNCTION_DECODER_H
#define BASIN_CODES_PLUGIN_FUNCTION_DECODER_H

#include "codes/plugin/binding.h"

basin_status basin_function_decoder_create(const basin_binding *binding, basin_isa isa,
                                           basin_decoder **decoder, basin_error *error);

#endif
