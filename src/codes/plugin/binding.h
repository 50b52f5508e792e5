/* A plug-in as the decoder of one system. */
#ifndef BASIN_CODES_PLUGIN_BINDING_H
#define BASIN_CODES_PLUGIN_BINDING_H

#include "codes/code.h"
#include "codes/plugin/plugin.h"

/* Only read once made. */
typedef struct basin_binding {
    basin_plugin_setup setup;
    const basin_plugin *plugin; /* NULL where the caller has given none: nothing can be decoded */
    const basin_code *code;
    const basin_decoder_settings *settings;
    const uint32_t *message_columns; /* [k], with a matrix */
    size_t state_size;
    double *own_settings;
} basin_binding;

/*
 * Takes the place of a family's `measure`. The traits that shape results come from the job's record
 * of the plug-in, so an archive is read and merged without it. The arguments must outlive the
 * binding, which the caller frees after a failure too.
 */
basin_status basin_binding_create(const basin_plugin *plugin, const basin_code *code,
                                  const basin_decoder_settings *settings, basin_binding **binding,
                                  basin_decoder_traits *traits, basin_error *error);
void basin_binding_free(basin_binding *binding);

/* Refuses a binding without its plug-in. Takes NULL, for a built-in decoder. */
basin_status basin_binding_require(const basin_binding *binding, basin_error *error);

/* The plug-in's `self`. Closing takes NULL. */
basin_status basin_binding_open_self(const basin_binding *binding, void **self, basin_error *error);
void basin_binding_close_self(const basin_binding *binding, void *self);

#endif
