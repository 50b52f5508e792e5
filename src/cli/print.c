#include "cli/print.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/caveats.h"
#include "cli/print_view.h"

/* They go with the tables only where a person reads those. */
static basin_status print_caveats(basin_archive *archive, FILE *stream, basin_error *error) {
    basin_buffer caveats = {0};
    basin_describe_caveats(archive, &caveats);
    if (caveats.length)
        fprintf(stream, stream == stderr ? "basin: %s\n" : "%s\n\n", caveats.data + 1);
    basin_status status = basin_buffer_check(&caveats, error);
    basin_buffer_free(&caveats);
    return status;
}

basin_status basin_print_caveats(const char *path, basin_error *error) {
    basin_archive *archive;
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    basin_status status = print_caveats(archive, stderr, error);
    basin_archive_close(archive);
    return status;
}

/* A table of one text for each point, such as a piece of a job, is printed ready for pasting. */
static bool is_passage(const basin_view *view, basin_format format) {
    return format == BASIN_FORMAT_TEXT && view->systems &&
           view->sheet.column_count == view->first_own + 1 &&
           view->sheet.columns[view->first_own].type == BASIN_CELL_TEXT;
}

static basin_status print_passages(basin_view *view, basin_error *error) {
    for (uint64_t row = 0; row < view->sheet.row_count; row++) {
        const basin_cell *cells;
        BASIN_TRY(view->sheet.fetch(&view->sheet, row, &cells, error));
        if (view->sheet.row_count > 1)
            printf("# point %" PRId64 "\n", cells[0].integer);
        const unsigned char *c = (const unsigned char *)cells[view->first_own].text;
        for (; *c && (*c != '\n' || c[1]); c++)
            putchar(*c >= ' ' || *c == '\n' ? *c : ' ');
        putchar('\n');
    }
    return BASIN_OK;
}

static basin_status print_title(const basin_table_layout *layout, basin_format format,
                                basin_error *error) {
    char title[512];
    snprintf(title, sizeof title, "%s: %s", layout->name, layout->help);
    return basin_print_line(title, format, error);
}

static basin_status print_body(basin_view *view, basin_format format, basin_error *error) {
    if (is_passage(view, format))
        return print_passages(view, error);
    if (basin_format_is_for_people(format) && basin_view_is_histogram(view))
        return basin_print_histogram(view, format, error);
    return basin_sheet_print(&view->sheet, format, error);
}

static basin_status print_named(basin_archive *archive, const char *name, basin_format format,
                                basin_error *error) {
    size_t table;
    BASIN_TRY(basin_archive_find_table(archive, name, &table, error));
    basin_view view;
    basin_status status = basin_view_open(archive, table, format, &view, error);
    if (!status)
        status = print_caveats(archive, stderr, error);
    if (!status && format == BASIN_FORMAT_TEXT && !is_passage(&view, format))
        status = print_title(view.layout, format, error);
    if (!status)
        status = print_body(&view, format, error);
    basin_view_close(&view);
    return status;
}

static basin_status print_one_of_many(basin_view *view, basin_format format, size_t printed,
                                      basin_error *error) {
    if (format == BASIN_FORMAT_CSV && printed) {
        fprintf(stderr, "basin: CSV holds one table; name '%s' to get that one\n",
                view->layout->name);
        return BASIN_OK;
    }
    if (format == BASIN_FORMAT_JSON) {
        basin_buffer key = {0};
        basin_buffer_print(&key, "%s", printed ? "," : "");
        basin_escape(view->layout->name, format, &key);
        basin_buffer_print(&key, ": ");
        basin_status status = basin_print_buffer(&key, error);
        basin_buffer_free(&key);
        BASIN_TRY(status);
    } else if (format != BASIN_FORMAT_CSV) {
        fputs(printed ? "\n" : "", stdout);
        BASIN_TRY(print_title(view->layout, format, error));
    }
    return print_body(view, format, error);
}

static basin_status print_main(basin_archive *archive, basin_format format, basin_error *error) {
    BASIN_TRY(print_caveats(archive, format == BASIN_FORMAT_TEXT ? stdout : stderr, error));
    fputs(format == BASIN_FORMAT_JSON ? "{" : "", stdout);
    size_t printed = 0;
    for (size_t table = 0; table < archive->table_count; table++) {
        /* A reader of modulated results should see at once which SNR is which. */
        bool is_levels = basin_format_is_for_people(format) &&
                         strcmp(archive->tables[table]->name, "levels") == 0;
        if (!(archive->tables[table]->flags & BASIN_TABLE_MAIN) && !(is_levels && printed))
            continue;
        basin_view view;
        basin_status status = basin_view_open(archive, table, format, &view, error);
        if (!status && view.sheet.row_count)
            status = print_one_of_many(&view, format, printed++, error);
        basin_view_close(&view);
        BASIN_TRY(status);
    }
    fputs(format == BASIN_FORMAT_JSON ? "}\n" : "", stdout);
    return printed || format != BASIN_FORMAT_TEXT ? BASIN_OK
                                                  : basin_print_line("No results.", format, error);
}

static basin_status print_job_as_yaml(basin_archive *archive, basin_error *error) {
    basin_job *job;
    BASIN_TRY(basin_archive_job(archive, NULL, NULL, 0, &job, error));
    fputs(job->text, stdout);
    basin_job_free(job);
    return BASIN_OK;
}

static basin_status print_job_as_stored(basin_archive *archive, basin_error *error) {
    char *job;
    BASIN_TRY(basin_archive_job_text(archive, &job, error));
    basin_status status = basin_print_line(job, BASIN_FORMAT_TEXT, error);
    free(job);
    return status;
}

static basin_status print_loaded(basin_archive *archive, const char *table, basin_format format,
                                 basin_error *error) {
    if (table && strcmp(table, "job") == 0)
        return format == BASIN_FORMAT_JSON ? print_job_as_stored(archive, error)
                                           : print_job_as_yaml(archive, error);
    BASIN_TRY(basin_archive_open_tables(archive, table ? table : "", error));
    return table ? print_named(archive, table, format, error) : print_main(archive, format, error);
}

basin_status basin_print_archive(const char *path, const char *table, const char *format,
                                 basin_error *error) {
    basin_format chosen;
    basin_archive *archive;
    BASIN_TRY(basin_format_parse(format, &chosen, error));
    BASIN_TRY(basin_archive_load(path, NULL, &archive, error));
    basin_status status = print_loaded(archive, table, chosen, error);
    basin_archive_close(archive);
    return status;
}
