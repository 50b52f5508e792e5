#include "cli/replay_event.h"

#include <stdlib.h>
#include <string.h>

#include <basin/archive.h>

#include "base/memory.h"
#include "codes/event_list.h"
#include "studies/floor/event_frame.h"

static basin_status read_event(basin_archive *archive, size_t point, size_t event, size_t word_bits,
                               uint32_t bits[BASIN_MAX_EVENT_BITS], size_t *size,
                               basin_error *error) {
    static const char *const columns[] = {"point", "event", "bit"};
    uint64_t rows;
    BASIN_TRY(basin_archive_count_rows(archive, "event_bits", &rows, error));
    double *values = basin_allocate(rows, BASIN_COUNT(columns) * sizeof *values);
    basin_status status = values ? BASIN_OK : BASIN_NO_MEMORY(error);
    for (size_t c = 0; !status && c < BASIN_COUNT(columns); c++)
        status = basin_archive_read(archive, "event_bits", columns[c], 0, rows, values + c * rows,
                                    error);
    for (size_t row = 0; !status && row < rows && *size < BASIN_MAX_EVENT_BITS; row++) {
        double bit = values[2 * rows + row];
        if (values[row] == (double)point && values[rows + row] == (double)event && bit >= 0 &&
            bit < (double)word_bits)
            bits[(*size)++] = (uint32_t)bit;
    }
    free(values);
    if (!status && !*size)
        return BASIN_REFUSE(error, "point %zu has no event %zu; the table events lists them", point,
                            event);
    return status;
}

/* The push is aimed at the bits that the stored system sends, through its kind of channel. */
static bool shapes_frame(const char *key) {
    if (strncmp(key, "modulation.", 11) == 0)
        return strcmp(key, "modulation.demapper") != 0;
    return strncmp(key, "code.", 5) == 0 || strcmp(key, "source") == 0 ||
           strcmp(key, "seed") == 0 || strcmp(key, "channel.type") == 0 ||
           strcmp(key, "channel.coherence") == 0;
}

static basin_status check_frame_kept(const basin_value *settings, const basin_value *others,
                                     basin_error *error) {
    for (size_t i = 0; i < settings->count; i++) {
        const basin_value *entry = settings->items[i];
        if (shapes_frame(entry->name) &&
            !basin_value_equal(entry, basin_value_get(others, entry->name)))
            return BASIN_REFUSE(error,
                                "with --event, --set cannot change %s: the event's frame is made "
                                "for the stored code, message and channel",
                                entry->name);
    }
    return BASIN_OK;
}

basin_status basin_replay_event_draws(const char *path, size_t point, size_t event,
                                      const basin_task *task, const basin_system *changed,
                                      basin_isa isa, float **draws, basin_error *error) {
    const basin_system *system = task->system;
    if (!basin_setting_is(system->settings, "study", "floor"))
        return BASIN_REFUSE(error, "--event needs an archive of the study floor; use --frame");
    BASIN_TRY(check_frame_kept(system->settings, changed->settings, error));
    BASIN_TRY(check_frame_kept(changed->settings, system->settings, error));
    uint32_t bits[BASIN_MAX_EVENT_BITS];
    size_t size = 0;
    basin_archive *archive;
    BASIN_TRY(basin_archive_open(path, &archive, error));
    basin_status status =
        read_event(archive, point, event, system->code->word_bits, bits, &size, error);
    basin_archive_close(archive);
    return status ? status : basin_event_frame(task, bits, size, isa, draws, error);
}
