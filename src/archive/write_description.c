/* What makes an archive stand alone: its job, files, codes, systems and points. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/contents.h"
#include "archive/dataset.h"
#include "archive/format.h"
#include "archive/table_writer.h"
#include "base/text_file.h"
#include "channel/levels.h"
#include "channel/modem.h"

static bool buffer_good(basin_h5 *file, const basin_buffer *buffer) {
    return basin_h5_good(file) && basin_buffer_check(buffer, &file->error) == BASIN_OK;
}

/* Frees `text`. */
static void write_json(basin_h5 *file, const char *path, basin_buffer *text, const char *help) {
    if (buffer_good(file, text))
        basin_dataset_put_texts(file, path, &(const char *){text->data}, 1);
    basin_h5_put_text(file, path, "help", help);
    basin_buffer_free(text);
}

static void write_job(basin_h5 *file, const basin_job *job) {
    basin_buffer resolved = {0}, defaults = {0};
    basin_value_print(job->resolved, &resolved);
    write_json(file, "/job", &resolved, "The resolved job, as JSON.");
    basin_job_print_defaults(job, &defaults);
    write_json(file, "/defaults", &defaults, "Each system's defaults that /job lacks, as JSON.");
    basin_h5_put_group(file, "/files");
    for (size_t i = 0; i < job->file_count; i++) {
        char path[BASIN_H5_PATH];
        snprintf(path, sizeof path, "/files/%zu", i);
        if (basin_file_is_text(job->files[i]))
            basin_dataset_put_texts(file, path, &(const char *){job->files[i]->text}, 1);
        else
            basin_dataset_put(file, path, H5T_NATIVE_UCHAR, job->files[i]->text,
                              job->files[i]->length);
        basin_h5_put_text(file, path, "name", job->files[i]->name);
    }
}

static void write_code(basin_h5 *file, size_t index, const basin_code *code) {
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "/codes/%zu", index);
    basin_h5_put_group(file, path);
    basin_h5_put_text(file, path, "family", code->family->name);
    basin_h5_put_integer(file, path, "k", (int64_t)basin_information_bits(code));
    basin_h5_put_integer(file, path, "symbols", (int64_t)code->symbols);
    for (size_t i = 0; i < BASIN_COUNT(code->arrays); i++) {
        const basin_code_array *array = &code->arrays[i];
        if (!array->name)
            continue;
        snprintf(path, sizeof path, "/codes/%zu/%s", index, array->name);
        basin_dataset_put(file, path, H5T_NATIVE_UINT32, array->values, array->count);
        basin_h5_put_text(file, path, "help", array->help);
    }
}

/* As in a job, without the quotes: {zed: 0.06, sedd: 2}. */
static void print_compactly(const basin_value *value, basin_buffer *out) {
    bool is_map = value->kind == BASIN_VALUE_MAP;
    if (value->kind == BASIN_VALUE_TEXT) {
        basin_buffer_print(out, "%s", value->text);
    } else if (is_map || value->kind == BASIN_VALUE_LIST) {
        basin_buffer_print(out, is_map ? "{" : "[");
        for (size_t i = 0; i < value->count; i++) {
            basin_buffer_print(out, "%s%s%s", i ? ", " : "", is_map ? value->items[i]->name : "",
                               is_map ? ": " : "");
            print_compactly(value->items[i], out);
        }
        basin_buffer_print(out, is_map ? "}" : "]");
    } else {
        basin_value_print(value, out);
    }
}

static basin_cell_type type_of_swept(const basin_value *swept, const char *key) {
    basin_cell_type type = BASIN_CELL_INTEGER;
    for (size_t s = 0; s < swept->count; s++) {
        const basin_value *value = basin_value_get(swept->items[s], key);
        if (!value || (value->kind != BASIN_VALUE_INTEGER && value->kind != BASIN_VALUE_REAL))
            return BASIN_CELL_TEXT;
        if (value->kind == BASIN_VALUE_REAL)
            type = BASIN_CELL_REAL;
    }
    return type;
}

static void add_system(basin_table_writer *writer, const basin_value *swept, int64_t code_index) {
    const basin_table_layout *layout = writer->layout;
    basin_cell *row = basin_h5_allocate(writer->file, layout->column_count, sizeof *row);
    basin_buffer *texts = basin_h5_allocate(writer->file, layout->column_count, sizeof *texts);
    for (size_t i = 0; row && texts && i < layout->column_count; i++) {
        const basin_value *value = basin_value_get(swept, layout->columns[i].name);
        if (value && layout->columns[i].type == BASIN_CELL_INTEGER) {
            row[i].integer = value->integer;
        } else if (value && layout->columns[i].type == BASIN_CELL_REAL) {
            row[i].real = value->real;
        } else {
            if (value)
                print_compactly(value, &texts[i]);
            buffer_good(writer->file, &texts[i]);
            row[i].text = (char *)basin_buffer_text(&texts[i]);
        }
    }
    basin_table_writer_add(writer, &(basin_cell){code_index}, row, 1);
    for (size_t i = 0; texts && i < layout->column_count; i++)
        basin_buffer_free(&texts[i]);
    free(texts);
    free(row);
}

/* A system's code is nearly always that of the system before, or the next one. */
static size_t find_code(const basin_plan *plan, const basin_code *code, size_t hint) {
    while (plan->codes[hint] != code)
        hint = hint + 1 < plan->code_count ? hint + 1 : 0;
    return hint;
}

static void write_systems(basin_h5 *file, const basin_job *job, const basin_plan *plan) {
    static const basin_column lead = {"code_index", BASIN_CELL_INTEGER,
                                      .help = "The group in /codes, or -1 for an ensemble."};
    const basin_value *keys = job->swept->items[0];
    basin_column *columns = basin_h5_allocate(file, keys->count, sizeof *columns);
    if (!columns)
        return;
    for (size_t i = 0; i < keys->count; i++)
        columns[i] =
            (basin_column){keys->items[i]->name, type_of_swept(job->swept, keys->items[i]->name),
                           .help = "The value of this swept key."};
    const basin_table_layout layout = {"systems", "The combinations of the swept values.", 0,
                                       columns, keys->count};
    basin_table_writer writer;
    basin_table_writer_open(file, "", &layout, &lead, 1, &writer);
    for (size_t s = 0, code = 0; s < plan->system_count; s++) {
        if (plan->systems[s].code)
            code = find_code(plan, plan->systems[s].code, code);
        add_system(&writer, job->swept->items[s], plan->systems[s].code ? (int64_t)code : -1);
    }
    basin_table_writer_close(&writer);
    free(columns);
}

static void write_points(basin_h5 *file, const basin_plan *plan) {
    basin_table_writer writer;
    basin_table_writer_open(file, "", &basin_points_layout, NULL, 0, &writer);
    for (size_t i = 0; i < plan->task_count; i++) {
        const basin_task *task = &plan->tasks[i];
        const basin_cell row[BASIN_POINT_COLUMNS] = {
            [BASIN_POINT_SYSTEM] = {task->system - plan->systems},
            [BASIN_POINT_VALUE] = {.real = task->value},
            [BASIN_POINT_IS_SEARCH] = {task->is_search},
            [BASIN_POINT_ITEMS] = {(int64_t)task->items},
            [BASIN_POINT_BLOCK] = {(int64_t)task->block},
            [BASIN_POINT_ERROR_LIMIT] = {(int64_t)task->error_limit},
        };
        basin_table_writer_add(&writer, NULL, row, 1);
    }
    basin_table_writer_close(&writer);
}

static void write_constellations(basin_h5 *file, const basin_plan *plan) {
    static const basin_column lead = {"system", BASIN_CELL_INTEGER, .help = "The row of /systems."};
    static const basin_column columns[] = {{"x", BASIN_CELL_REAL, .help = "The real part."},
                                           {"y", BASIN_CELL_REAL, .help = "The imaginary part."}};
    static const basin_table_layout layout = {
        "constellations", "The points of each system that does not send plain BPSK, by label.", 0,
        columns, 2};
    basin_table_writer writer;
    basin_table_writer_open(file, "", &layout, &lead, 1, &writer);
    for (size_t s = 0; s < plan->system_count; s++) {
        const basin_channel *channel = &plan->systems[s].channel;
        for (unsigned label = 0;
             (channel->modem || channel->mapping) && label < 1u << channel->bits_per_symbol;
             label++) {
            double point[2];
            if (channel->modem)
                basin_modem_point(channel->modem, label, point);
            else
                memcpy(point, channel->mapping->points[label], sizeof point);
            basin_table_writer_add(&writer, &(basin_cell){(int64_t)s},
                                   (basin_cell[]){{.real = point[0]}, {.real = point[1]}}, 1);
        }
    }
    basin_table_writer_close(&writer);
}

/* Only where some system sends more than plain BPSK. */
static void write_modulations(basin_h5 *file, const basin_plan *plan) {
    size_t s = 0;
    while (s < plan->system_count && !plan->systems[s].channel.modem &&
           !plan->systems[s].channel.mapping)
        s++;
    if (s == plan->system_count)
        return;
    basin_table_writer writer;
    basin_table_writer_open(file, "", &basin_levels_table, basin_lead_columns, 1, &writer);
    for (size_t i = 0; i < plan->point_count; i++) {
        basin_cell row[BASIN_LEVEL_COLUMNS];
        basin_level_cells(&plan->tasks[i].system->channel, plan->tasks[i].value, row);
        basin_table_writer_add(&writer, &(basin_cell){(int64_t)i}, row, 1);
    }
    basin_table_writer_close(&writer);
    write_constellations(file, plan);
}

static const char *channel_unit(const basin_plan *plan) {
    for (size_t s = 1; s < plan->system_count; s++)
        if (plan->systems[s].channel.unit != plan->systems[0].channel.unit)
            return "channel";
    return basin_unit_name(plan->systems[0].channel.unit);
}

static void write_families(basin_h5 *file, const basin_plan *plan) {
    basin_buffer names = {0};
    for (size_t i = 0; basin_family_at(i); i++) {
        const basin_family *family = basin_family_at(i);
        size_t s = 0;
        while (s < plan->system_count && plan->systems[s].family != family)
            s++;
        if (s < plan->system_count)
            basin_buffer_print(&names, "%s%s", names.length ? ", " : "", family->name);
    }
    if (buffer_good(file, &names))
        basin_h5_put_text(file, "/", "code", names.data);
    basin_buffer_free(&names);
}

void basin_write_description(basin_h5 *file, const basin_contents *contents) {
    const basin_plan *plan = contents->plan;
    basin_h5_put_text(file, "/", "name", contents->job->name);
    basin_h5_put_text(file, "/", "channel_unit", channel_unit(plan));
    basin_h5_put_text(file, "/", "replaces", contents->replaces.text);
    basin_h5_put_integer(file, "/", "complete", contents->complete);
    basin_h5_put_integer(file, "/", "shard", contents->shard);
    basin_h5_put_integer(file, "/", "shard_count", contents->shard_count);
    basin_h5_put_integer(file, "/", "pooled", basin_ranges_pooled(contents->ranges, plan));
    basin_h5_put_integer(file, "/", "codes_follow_seed", contents->codes_follow_seed);
    write_families(file, plan);

    const char *tables[BASIN_MAX_TABLES];
    for (size_t i = 0; i < plan->study->table_count; i++)
        tables[i] = plan->study->tables[i]->name;
    basin_h5_put_texts(file, "/tables", "order", tables, plan->study->table_count);

    write_job(file, contents->job);
    basin_h5_put_group(file, "/codes");
    for (size_t i = 0; i < plan->code_count; i++)
        write_code(file, i, plan->codes[i]);
    write_systems(file, contents->job, plan);
    write_points(file, plan);
    write_modulations(file, plan);
}
