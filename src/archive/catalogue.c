#include "archive/catalogue.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "archive/format.h"
#include "archive/result_file.h"

/* A coded modulation chooses its own points, and so has no key `modulation`. */
static const char *modulation_of(const basin_value *settings) {
    if (basin_setting_is(settings, "code.type", "ttcm"))
        return "psk8";
    if (basin_setting_is(settings, "code.type", "ccm"))
        return "chaotic";
    return basin_setting_text(settings, "modulation.type", "bpsk");
}

static void read_settings(const basin_value *settings, basin_point_facts *facts) {
    facts->family = basin_setting_text(settings, "code.type", "");
    facts->decoder = basin_setting_text(settings, "decoder.algorithm", "");
    facts->decoder = basin_setting_text(settings, "decoder.plugin.name", facts->decoder);
    facts->modulation = modulation_of(settings);
    facts->channel = basin_setting_text(settings, "channel.type", "");
    for (basin_channel_unit unit = 0; unit < BASIN_UNIT_COUNT; unit++) {
        char key[32];
        snprintf(key, sizeof key, "channel.%s", basin_unit_name(unit));
        if (basin_value_get(settings, key))
            facts->unit = basin_unit_name(unit);
    }
}

static void read_code(basin_h5 *file, int64_t code, basin_point_facts *facts) {
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "/codes/%lld", (long long)code);
    facts->k = code < 0 ? NAN : (double)basin_h5_get_integer(file, path, "k");
    facts->n = code < 0 ? NAN : (double)basin_h5_get_integer(file, path, "symbols");
    facts->rate = facts->k / facts->n;
}

static void read_points(const basin_archive *archive, basin_h5 *file, basin_catalogue *catalogue) {
    static const basin_column code_index = {"code_index", BASIN_CELL_INTEGER};
    static const basin_table_layout layout = {"systems", "", 0, &code_index, 1};
    basin_rows systems = {.layout = &layout};
    basin_table_get(file, "", &systems);
    basin_point_facts facts = {.system = SIZE_MAX};
    for (size_t i = 0; i < archive->points.count; i++) {
        const basin_cell *point = basin_rows_at(&archive->points, i);
        size_t system = (size_t)point[BASIN_POINT_SYSTEM].integer;
        if (!basin_h5_expect(file, system < systems.count, "/points"))
            break;
        if (system != facts.system) {
            facts = (basin_point_facts){
                system, 0, 0, 0, archive->code, "", "", "", archive->channel_unit, .fer = NAN};
            read_code(file, basin_rows_at(&systems, system)->integer, &facts);
            if (catalogue->job && system < catalogue->job->systems->count)
                read_settings(catalogue->job->systems->items[system], &facts);
        }
        bool has_results = basin_ranges_of_task(&archive->ranges, i).count > 0;
        facts.value = has_results ? point[BASIN_POINT_VALUE].real : NAN;
        catalogue->points[i] = facts;
    }
    basin_rows_free(&systems);
}

/* An estimate that says it has not converged has not reached anything. */
static void read_error_rates(basin_h5 *file, const char *table, basin_point_facts *points,
                             size_t point_count) {
    enum {
        POINT,
        FER,
        CONVERGED
    };
    static const basin_column columns[] = {{"point", BASIN_CELL_INTEGER},
                                           {"fer", BASIN_CELL_REAL, .optional = true},
                                           {"converged", BASIN_CELL_REAL, .optional = true}};
    const basin_table_layout layout = {table, "", 0, columns, BASIN_COUNT(columns)};
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "/tables/%s", table);
    basin_rows rows = {.layout = &layout};
    if (basin_h5_has(file, path))
        basin_table_get(file, "/tables", &rows);
    for (size_t row = 0; points && row < rows.count; row++) {
        const basin_cell *cells = basin_rows_at(&rows, row);
        size_t point = (size_t)cells[POINT].integer;
        if (basin_h5_expect(file, point < point_count, path) && cells[FER].real > 0 &&
            cells[CONVERGED].real != 0)
            points[point].fer = cells[FER].real;
    }
    basin_rows_free(&rows);
}

basin_status basin_catalogue_read(basin_archive *archive, basin_catalogue *catalogue,
                                  basin_error *error) {
    *catalogue = (basin_catalogue){0};
    /* The numbers are still worth having where the job has keys that this program lacks. */
    if (basin_archive_job(archive, NULL, NULL, 0, &catalogue->job, error) == BASIN_FAILED)
        return BASIN_FAILED;
    basin_h5 *file;
    BASIN_TRY(basin_archive_file(archive, &file, error));
    catalogue->points = basin_h5_allocate(file, archive->points.count, sizeof *catalogue->points);
    if (catalogue->points)
        read_points(archive, file, catalogue);
    BASIN_TRY(basin_h5_status(file, error));
    /* The output's own tables lack the work in its parts. */
    if (archive->parts.count) {
        if (basin_archive_open_tables(archive, "", NULL) != BASIN_OK)
            return BASIN_OK;
        file = archive->tables_file;
    }
    read_error_rates(file, "rates", catalogue->points, archive->points.count);
    read_error_rates(file, "floor", catalogue->points, archive->points.count);
    return basin_h5_status(file, error);
}

void basin_catalogue_free(basin_catalogue *catalogue) {
    free(catalogue->points);
    basin_job_free(catalogue->job);
}
