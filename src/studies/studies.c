#include <string.h>

#include "studies/study.h"

extern const basin_study basin_frames_study, basin_orbits_study, basin_lifetime_study,
    basin_exit_study, basin_density_study, basin_design_study, basin_bound_study,
    basin_trapping_study, basin_floor_study;

static const basin_study *const studies[] = {
    &basin_frames_study, &basin_orbits_study,   &basin_lifetime_study,
    &basin_exit_study,   &basin_density_study,  &basin_design_study,
    &basin_bound_study,  &basin_trapping_study, &basin_floor_study};

const basin_study *basin_study_at(size_t index) {
    return index < BASIN_COUNT(studies) ? studies[index] : NULL;
}

const basin_study *basin_study_find(const char *name) {
    for (size_t i = 0; i < BASIN_COUNT(studies); i++)
        if (strcmp(studies[i]->name, name) == 0)
            return studies[i];
    return NULL;
}
