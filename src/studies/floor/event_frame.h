/* A frame that shows one error event alone, for replaying. */
#ifndef BASIN_STUDIES_FLOOR_EVENT_FRAME_H
#define BASIN_STUDIES_FLOOR_EVENT_FRAME_H

#include "studies/study.h"

/*
 * The draws of frame 0, as the channel takes them: no noise, but for a push on these code bits that
 * is a little more than enough to make the task's decoder fail. Free `*draws`.
 */
basin_status basin_event_frame(const basin_task *task, const uint32_t *bits, size_t size,
                               basin_isa isa, float **draws, basin_error *error);

#endif
