#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive/archive.h"
#include "base/parse.h"
#include "cli/options.h"
#include "codes/graph/matrix/write.h"
#include "studies/plan.h"

#define FORMATS "alist|qc|mtx|npy"
typedef enum matrix_format {
    ALIST,
    QC,
    MATRIX_MARKET,
    NPY
} matrix_format;

extern const basin_command basin_export_command;

static basin_status choose_format(const char *named, const char *output, matrix_format *format,
                                  basin_error *error) {
    const char *dot = output ? strrchr(output, '.') : NULL;
    size_t index = ALIST;
    if (dot && basin_parse_choice(dot + 1, FORMATS, &index, NULL) != BASIN_OK)
        index = ALIST;
    BASIN_TRY(basin_option_choice("format", named, FORMATS, &index, error));
    *format = (matrix_format)index;
    if (*format == NPY && !output && isatty(STDOUT_FILENO))
        return BASIN_REFUSE(error, "--format npy is binary; name a file with -o");
    return BASIN_OK;
}

static basin_status read_job(const char *path, const basin_repeated *sets, basin_job **job,
                             basin_error *error) {
    if (basin_is_hdf5(path))
        return basin_archive_read_job(path, sets->items, sets->count, job, error);
    basin_job_options options = basin_options_for_job(sets);
    return basin_job_read(path, &options, job, error);
}

static basin_status check_output(const char *output, const char *input, basin_error *error) {
    struct stat written, read;
    BASIN_TRY(basin_output_check(output, error));
    bool is_input = stat(output, &written) == 0 && stat(input, &read) == 0 &&
                    written.st_dev == read.st_dev && written.st_ino == read.st_ino;
    if (is_input || basin_is_hdf5(output))
        return BASIN_REFUSE(error, "%s is %s, and is not overwritten", output,
                            is_input ? "the input" : "an HDF5 file");
    return BASIN_OK;
}

static basin_status choose_system(const basin_plan *plan, const char *point_text,
                                  const basin_system **system, basin_error *error) {
    int64_t point = 0;
    BASIN_TRY(basin_option_integer("point", point_text, 0, (int64_t)plan->point_count - 1, &point,
                                   error));
    size_t codes = plan->code_count ? plan->code_count : plan->system_count;
    if (!point_text && codes > 1)
        return BASIN_REFUSE(error, "the job sweeps over %zu codes; pick one with --point 0 to %zu",
                            codes, plan->point_count - 1);
    *system = plan->tasks[point].system;
    return BASIN_OK;
}

static basin_status print_permutation(const basin_code *code, basin_buffer *out,
                                      basin_error *error) {
    for (size_t i = 0; i < BASIN_COUNT(code->arrays); i++) {
        const basin_code_array *array = &code->arrays[i];
        if (!array->name || strcmp(array->name, "permutation") != 0)
            continue;
        for (size_t j = 0; j < array->count; j++)
            basin_buffer_print(out, "%u\n", array->values[j]);
        return basin_buffer_check(out, error);
    }
    return BASIN_REFUSE(error,
                        "a code of type %s has no parity-check matrix or permutation to export",
                        code->family->name);
}

/* Says which key restores what the file cannot mark. */
static void name_columns(const char *key, const bool *flags, size_t columns) {
    basin_buffer ranges = {0};
    size_t count = 0;
    for (size_t first = 0, end; first < columns; first = end + 1) {
        for (end = first; end < columns && flags[end];)
            end++;
        if (end > first)
            basin_buffer_print(&ranges, "%s%zu-%zu", count ? ", " : "", first, end - 1);
        count += end - first;
    }
    if (count)
        fprintf(stderr,
                "basin: the file does not mark the %zu columns that are %s; read it with "
                "code.%s: [%s]\n",
                count, key, key, basin_buffer_text(&ranges));
    basin_buffer_free(&ranges);
}

static basin_status print_code(const basin_family *family, const basin_code *code,
                               matrix_format format, basin_buffer *out, basin_error *error) {
    if (!family->export_matrix && format == ALIST)
        return print_permutation(code, out, error);
    if (!family->export_matrix)
        return BASIN_REFUSE(error, "a code of type %s has no parity-check matrix to export",
                            family->name);
    const basin_matrix *matrix = family->matrix(code);
    bool marks_punctured = false;
    if (format == ALIST)
        family->export_matrix(code, out);
    else if (format == MATRIX_MARKET)
        basin_matrix_market_write(matrix, out);
    else
        BASIN_TRY(format == QC ? basin_qc_write(matrix, out, &marks_punctured, error)
                               : basin_npy_write(matrix, out, error));
    if (!marks_punctured)
        name_columns("punctured", matrix->punctured, matrix->columns);
    name_columns("shortened", matrix->shortened, matrix->columns);
    return basin_buffer_check(out, error);
}

/* A study of the ensemble has built no code, but its job may still give a length. */
static basin_status print_system(const basin_system *system, matrix_format format,
                                 basin_buffer *out, basin_error *error) {
    if (system->code)
        return print_code(system->family, system->code, format, out, error);
    basin_code *code;
    BASIN_TRY(basin_code_build(system->family, system->settings, &code, error));
    basin_status status = print_code(system->family, code, format, out, error);
    system->family->destroy(code);
    return status;
}

static basin_status write_whole(const char *temporary, const char *path, const basin_buffer *text,
                                basin_error *error) {
    FILE *file = fopen(temporary, "wx");
    if (!file)
        return BASIN_REFUSE(error, "cannot write %s: %s", path, strerror(errno));
    bool written = fwrite(text->data, 1, text->length, file) == text->length;
    written = fclose(file) == 0 && written;
    basin_status status = written ? basin_file_publish(temporary, path, error)
                                  : BASIN_FAIL(error, "cannot write %s: %s", path, strerror(errno));
    if (status != BASIN_OK)
        unlink(temporary);
    return status;
}

static basin_status deliver(const char *output, const basin_buffer *text, basin_error *error) {
    if (!output) {
        fwrite(basin_buffer_text(text), 1, text->length, stdout);
        return BASIN_OK;
    }
    basin_id id = basin_id_draw();
    char *path = basin_path_follow(output);
    char *temporary = path ? basin_temporary_path(path, &id) : NULL;
    basin_status status =
        temporary ? write_whole(temporary, path, text, error) : BASIN_NO_MEMORY(error);
    free(temporary);
    free(path);
    return status;
}

static basin_status export_code(int argc, char **argv, basin_error *error) {
    basin_repeated sets = {0};
    const char *output = NULL, *point = NULL, *format_name = NULL;
    const basin_option options[] = {{"set", .repeated = &sets},
                                    {"output", 'o', .text = &output},
                                    {"point", .text = &point},
                                    {"format", .text = &format_name},
                                    {0}};
    basin_operands operands;
    BASIN_TRY(
        basin_options_read(&basin_export_command, argc, argv, options, 1, 1, &operands, error));
    matrix_format format;
    BASIN_TRY(choose_format(format_name, output, &format, error));
    if (output)
        BASIN_TRY(check_output(output, operands.items[0], error));

    basin_job *job;
    basin_plan *plan = NULL;
    const basin_system *system = NULL;
    basin_buffer text = {0};
    BASIN_TRY(read_job(operands.items[0], &sets, &job, error));
    basin_status status = basin_plan_create(job->systems, &plan, error);
    if (!status)
        status = choose_system(plan, point, &system, error);
    if (!status)
        status = print_system(system, format, &text, error);
    if (!status)
        status = deliver(output, &text, error);
    basin_buffer_free(&text);
    basin_plan_destroy(plan);
    basin_job_free(job);
    return status;
}

const basin_command basin_export_command = {
    .name = "export",
    .usage = "JOB|ARCHIVE [--set KEY=VALUE]... [--point P] [--format NAME] [-o FILE]",
    .summary = "Write a code's parity-check matrix, or its permutation.",
    .details = "  --set KEY=VALUE    override a dotted key with a YAML value\n"
               "  --point P          whose code to write, where the job sweeps over several\n"
               "  --format NAME      alist, qc, mtx (Matrix Market) or npy; default: the output's\n"
               "                     extension, or else alist\n"
               "  -o, --output FILE  write there instead of to standard output\n\n"
               "LDPC and IRA codes give their matrix. Codes with an interleaver give its "
               "permutation,\none index to a line, counting from 0.\n",
    .run = export_code,
};
