/* A plug-in behind the interface of codes/decoder.h. A shared object has one lane. */
#ifndef BASIN_CODES_PLUGIN_DECODER_H
#define BASIN_CODES_PLUGIN_DECODER_H

#include "codes/plugin/binding.h"

/* Takes the place of a family's `create_decoder`. */
basin_status basin_plugin_create_decoder(const basin_binding *binding, basin_isa isa,
                                         basin_decoder **decoder, basin_error *error);

#endif
