/* The family `plugin`: a code whose sizes the job gives, and whose encoder is the plug-in's. */
#ifndef BASIN_CODES_PLUGIN_CODE_H
#define BASIN_CODES_PLUGIN_CODE_H

#include "codes/plugin/binding.h"

extern const basin_family basin_plugin_family;

/*
 * Gives the binding's code its encoder, if it is of this family. Such a code belongs to one system,
 * and must be destroyed before the binding.
 */
basin_status basin_plugin_code_attach(const basin_binding *binding, basin_error *error);

#endif
