#include "job/plugin_record.h"

#include <string.h>

#include "base/parse.h"

bool basin_entry_chooses_plugin(const basin_entry *entry) {
    return strcmp(entry->raw->name, "decoder.algorithm") == 0 && entry->raw->text &&
           basin_same_word(entry->raw->text, "plugin");
}

static bool any_chooses_plugin(const basin_entries *entries) {
    for (size_t i = 0; i < entries->count; i++)
        if (basin_entry_chooses_plugin(&entries->items[i]))
            return true;
    return false;
}

static bool asks_for_plugin(const basin_draft *draft) {
    bool asks = any_chooses_plugin(&draft->base);
    for (size_t i = 0; i < draft->axis_count; i++)
        for (size_t j = 0; j < draft->axes[i].count; j++)
            asks |= any_chooses_plugin(&draft->axes[i].values[j]);
    return asks;
}

static const basin_value *written_digests(const basin_draft *draft) {
    for (size_t i = 0; i < draft->base.count; i++)
        if (strcmp(draft->base.items[i].raw->name, "decoder.plugin.sha256") == 0)
            return draft->base.items[i].raw;
    return NULL;
}

void basin_plugin_print_override(const basin_plugin *plugin, const basin_value *digests,
                                 basin_buffer *out) {
    basin_buffer_print(out, "decoder.plugin={kind: %s, name: ", basin_plugin_kind(plugin));
    basin_buffer_quoted(out, plugin->name);
    basin_buffer_print(out, ", sha256: [");
    size_t count = !digests ? 0 : digests->kind == BASIN_VALUE_LIST ? digests->count : 1;
    for (size_t i = 0; i < count; i++) {
        basin_buffer_print(out, "%s", i ? ", " : "");
        basin_value_print(digests->kind == BASIN_VALUE_LIST ? digests->items[i] : digests, out);
    }
    if (!basin_plugin_is_among(plugin, digests))
        basin_buffer_print(out, "%s\"%s\"", count ? ", " : "", plugin->sha256);
    basin_buffer_print(out, "]}");
}

basin_status basin_draft_record_plugin(basin_draft *draft, const basin_job_options *options,
                                       basin_error *error) {
    const basin_plugin *plugin = options->plugin;
    if (!plugin)
        return BASIN_OK;
    const basin_value *digests =
        options->earlier_plugins ? options->earlier_plugins : written_digests(draft);
    if (digests && !options->accept_plugin && !basin_plugin_is_among(plugin, digests)) {
        const basin_value *last = digests->count ? digests->items[digests->count - 1] : digests;
        return BASIN_REFUSE(
            error,
            "%s: decoder.plugin.sha256: this is for the plug-in with SHA-256 %s, but the decoder "
            "%s has %s; choose another output, or if the two give the same results, say %s",
            digests->origin, last->text ? last->text : "none", plugin->name, plugin->sha256,
            plugin->function ? "accept_plugin=True" : "--accept-plugin (accept_plugin in Python)");
    }
    basin_buffer override = {0};
    basin_plugin_print_override(plugin, digests, &override);
    basin_status status = basin_buffer_check(&override, error);
    if (!status)
        status = basin_draft_add_override(draft, override.data, error);
    basin_buffer_free(&override);
    if (status || asks_for_plugin(draft))
        return status;
    /* The job was written for a built-in decoder, whose stopping rule may not apply. */
    if (!plugin->interface.step)
        BASIN_TRY(basin_draft_add_override(draft, "decoder.stop=null", error));
    return basin_draft_add_override(draft, "decoder.algorithm=plugin", error);
}
