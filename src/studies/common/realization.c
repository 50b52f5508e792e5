#include "studies/common/realization.h"

#include <inttypes.h>

const basin_key basin_realization_keys[] = {
    {"channel.normalize", BASIN_KEY_BOOL, .fallback = "true",
     .when = "channel.type=awgn|rayleigh|rician",
     .help = "Scale the realization's noise to exactly the nominal variance."},
    {0}};

basin_status basin_realization_check(const basin_system *system, const char *key, uint64_t frame,
                                     basin_error *error) {
    if (frame >= system->channel.frame_count)
        return BASIN_REFUSE_SETTING(system->settings, key, error,
                                    "there is no frame %" PRIu64 ": the recording holds %" PRIu64,
                                    frame, system->channel.frame_count);
    return BASIN_OK;
}
