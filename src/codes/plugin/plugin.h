/* A loaded plug-in, what a job records of it, and how its failures reach the caller. */
#ifndef BASIN_CODES_PLUGIN_PLUGIN_H
#define BASIN_CODES_PLUGIN_PLUGIN_H

#include <basin/plugin.h>

#include "base/key.h"
#include "base/sha256.h"

struct basin_plugin {
    char *name;
    char sha256[BASIN_SHA256_DIGITS + 1];
    basin_plugin_interface interface; /* all NULL for a function */
    void *library;
    basin_batch_decoder *function;
    void *context;
};

/* The value of decoder.plugin.kind: "function", "decode" or "step". */
const char *basin_plugin_kind(const basin_plugin *plugin);

/* The keys under `decoder` of a system with a plug-in, in place of its family's. */
extern const basin_key basin_plugin_keys[];

static inline bool basin_uses_plugin(const basin_value *settings) {
    return basin_setting_is(settings, "decoder.algorithm", "plugin");
}

/* Whether the plug-in is among `digests`, a raw or typed value of decoder.plugin.sha256. */
bool basin_plugin_is_among(const basin_plugin *plugin, const basin_value *digests);

/*
 * A decoder's step cannot return an error, so a plug-in's failure is kept for its thread, like
 * errno. Whatever passes a decoder's results on must take it first, which clears it.
 */
void basin_plugin_fail(const basin_plugin *plugin, const char *what);
bool basin_plugin_has_failed(void);
basin_status basin_plugin_take_failure(basin_error *error);

#endif
