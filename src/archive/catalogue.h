/* What an archive is about, point by point, found without building its codes. */
#ifndef BASIN_ARCHIVE_CATALOGUE_H
#define BASIN_ARCHIVE_CATALOGUE_H

#include "archive/archive.h"

/* Numbers that are unknown are NaN, and such words are empty. */
typedef struct basin_point_facts {
    size_t system;
    double k, n, rate; /* n counts what is sent; an ensemble has none of the three */
    const char *family, *decoder, *modulation, *channel, *unit;
    double value; /* of the channel; NaN while the point has no results */
    double fer;   /* NaN unless an error was seen */
} basin_point_facts;

typedef struct basin_catalogue {
    basin_point_facts *points; /* as the archive's */
    basin_job *job;            /* holds their words; NULL if this program cannot read it */
} basin_catalogue;

/* For an archive loaded without a cache. Free the catalogue even after a failure. */
basin_status basin_catalogue_read(basin_archive *archive, basin_catalogue *catalogue,
                                  basin_error *error);
void basin_catalogue_free(basin_catalogue *catalogue);

#endif
