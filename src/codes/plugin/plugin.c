/* The only place where Basin loads code, and only from a path that its caller gives. */
#include "codes/plugin/plugin.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_file.h"

#define LONGEST_NAME 200

static _Thread_local basin_error failure;

void basin_plugin_fail(const basin_plugin *plugin, const char *what) {
    basin_error_set(&failure, BASIN_FAILED, "the decoder %s %s", plugin->name, what);
}

bool basin_plugin_has_failed(void) {
    return failure.status != BASIN_OK;
}

basin_status basin_plugin_take_failure(basin_error *error) {
    basin_status status = failure.status;
    if (status != BASIN_OK && error)
        *error = failure;
    failure.status = BASIN_OK;
    return status;
}

const char *basin_plugin_kind(const basin_plugin *plugin) {
    return plugin->function ? "function" : plugin->interface.step ? "step" : "decode";
}

bool basin_plugin_is_among(const basin_plugin *plugin, const basin_value *digests) {
    for (size_t i = 0; digests && i < digests->count; i++)
        if (basin_plugin_is_among(plugin, digests->items[i]))
            return true;
    return digests && digests->text && strcmp(digests->text, plugin->sha256) == 0;
}

static basin_status set_name(basin_plugin *plugin, const char *name, basin_error *error) {
    if (!name || !*name || strlen(name) > LONGEST_NAME)
        return BASIN_REFUSE(error, "a plug-in needs a name of 1 to %d bytes", LONGEST_NAME);
    plugin->name = strdup(name);
    return plugin->name ? BASIN_OK : BASIN_NO_MEMORY(error);
}

/*
 * For a path that is loaded already, dlopen gives the old code even if the file has been built
 * again. The digest is then spelled into the path, as "/." and "//", which makes it a new one.
 */
static basin_status open_library(basin_plugin *plugin, const char *path, basin_error *error) {
    basin_buffer spelled = {0};
    basin_buffer_print(&spelled, "%s%s", *path == '/' ? "" : "./", path);
    void *earlier = spelled.failed ? NULL : dlopen(spelled.data, RTLD_LAZY | RTLD_NOLOAD);
    if (earlier) {
        dlclose(earlier);
        basin_buffer_free(&spelled);
        basin_buffer_print(&spelled, "%s", *path == '/' ? "/" : ".");
        for (size_t i = 0; i < BASIN_SHA256_DIGITS; i++)
            basin_buffer_print(&spelled, plugin->sha256[i] & 1 ? "/." : "//");
        basin_buffer_print(&spelled, "/%s", path);
    }
    basin_status status = basin_buffer_check(&spelled, error);
    if (!status && !(plugin->library = dlopen(spelled.data, RTLD_NOW | RTLD_LOCAL)))
        status = BASIN_REFUSE(error, "cannot be loaded: %s", dlerror());
    basin_buffer_free(&spelled);
    return status;
}

static basin_status read_interface(basin_plugin *plugin, basin_error *error) {
    const basin_plugin_interface *entry = dlsym(plugin->library, "basin_plugin_entry");
    if (!entry)
        return BASIN_REFUSE(error, "it does not define basin_plugin_entry; see basin/plugin.h");
    if (entry->version != BASIN_PLUGIN_VERSION)
        return BASIN_REFUSE(error, "it has version %u of the interface, and this Basin knows %d",
                            entry->version, BASIN_PLUGIN_VERSION);
    if (!entry->decode && !entry->step)
        return BASIN_REFUSE(error, "it has neither decode nor step");
    if (!entry->step != !entry->state_size || (entry->tangents && !entry->step))
        return BASIN_REFUSE(error, "step and state_size go together, and tangents needs both");
    plugin->interface = *entry;
    return set_name(plugin, entry->name, error);
}

static basin_status hand_over(basin_plugin *made, basin_status status, basin_plugin **plugin) {
    if (status)
        basin_plugin_free(made);
    *plugin = status ? NULL : made;
    return status;
}

basin_status basin_plugin_load(const char *path, basin_plugin **plugin, basin_error *error) {
    basin_plugin *made = basin_allocate(1, sizeof *made);
    basin_buffer bytes = {0};
    basin_status status =
        made ? basin_read_bytes(path, BASIN_MAX_FILE_BYTES, &bytes, error) : BASIN_NO_MEMORY(error);
    if (!status) {
        basin_sha256(basin_buffer_text(&bytes), bytes.length, made->sha256);
        status = open_library(made, path, error);
        if (!status)
            status = read_interface(made, error);
        if (status)
            basin_error_prefix(error, "plug-in %s", path);
    }
    basin_buffer_free(&bytes);
    return hand_over(made, status, plugin);
}

basin_status basin_plugin_wrap(const char *name, const char *identity, basin_batch_decoder *decode,
                               void *context, basin_plugin **plugin, basin_error *error) {
    *plugin = NULL;
    if (!identity || !decode)
        return BASIN_REFUSE(error, "a plug-in needs a function, and a text that identifies it");
    basin_plugin *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_plugin){.function = decode, .context = context};
    basin_sha256(identity, strlen(identity), made->sha256);
    return hand_over(made, set_name(made, name, error), plugin);
}

void basin_plugin_free(basin_plugin *plugin) {
    if (!plugin)
        return;
    if (plugin->library)
        dlclose(plugin->library);
    free(plugin->name);
    free(plugin);
}
