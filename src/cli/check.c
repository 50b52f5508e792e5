#include <math.h>
#include <stdio.h>
#include <string.h>

#include "channel/levels.h"
#include "cli/options.h"
#include "studies/plan.h"
#include "studies/warnings.h"

/* On the slow side of what one core sustains over a whole simulation. */
#define VECTOR_OPERATIONS_PER_SECOND 1.5e9
#define CODES_SHOWN 20
#define LEVELS_SHOWN 20

extern const basin_command basin_check_command;

typedef struct estimate {
    basin_isa isa;
    double bytes_per_thread, core_hours;
} estimate;

static estimate estimate_cost(const basin_plan *plan, basin_isa isa) {
    double operations = 0;
    for (size_t i = 0; i < plan->task_count; i++) {
        const basin_task *task = &plan->tasks[i];
        double lanes = (double)basin_system_lanes(task->system, isa);
        operations += ceil((double)task->items / lanes) * task->operations_per_item;
    }
    return (estimate){isa, basin_plan_worker_bytes(plan, isa),
                      operations / VECTOR_OPERATIONS_PER_SECOND / 3600};
}

static double rate_of(const basin_system *system) {
    return system->code ? basin_code_rate(system->code) : system->ensemble->rate;
}

static void describe(const basin_system *system, basin_buffer *out) {
    if (system->code && system->code->crc.length) {
        basin_buffer_print(out, "crc: %u bits after the k, by ", system->code->crc.length);
        basin_crc_print(system->code->crc, out);
        basin_buffer_print(out, "\n");
    }
    if (system->code && system->family->describe)
        system->family->describe(system->code, out);
    basin_system_warnings(system, out);
}

static void print_code(const basin_system *system, basin_buffer *out) {
    const basin_code *code = system->code;
    if (code)
        basin_buffer_print(out, "n: %zu\nk: %zu\n", code->symbols, basin_information_bits(code));
    else
        basin_buffer_print(out, "n: infinite (the ensemble)\n");
    if (!isnan(rate_of(system)))
        basin_buffer_print(out, "rate: %.6g\n", rate_of(system));
    if (basin_value_get(system->settings, "channel.rate"))
        basin_buffer_print(out, "rate used for Eb/N0: %.6g\n",
                           basin_setting_real(system->settings, "channel.rate", NAN));
    if (system->channel.modem)
        basin_buffer_print(out, "symbols: %zu of %zu bits\n", system->channel.symbols,
                           system->channel.bits_per_symbol);
    describe(system, out);
}

/* Systems whose codes read alike are described once, under the first of them. */
static void print_codes(const basin_job *job, const basin_plan *plan, basin_buffer *out) {
    basin_buffer codes[CODES_SHOWN + 1] = {0};
    size_t first_system[CODES_SHOWN + 1], count = 0;
    for (size_t i = 0; i < plan->system_count && count <= CODES_SHOWN; i++) {
        if (i && plan->systems[i].code && !plan->systems[i].channel.recording &&
            plan->systems[i].code == plan->systems[i - 1].code &&
            plan->systems[i].channel.rate == plan->systems[i - 1].channel.rate)
            continue;
        print_code(&plan->systems[i], &codes[count]);
        out->failed |= codes[count].failed;
        size_t same = 0;
        while (strcmp(basin_buffer_text(&codes[same]), basin_buffer_text(&codes[count])) != 0)
            same++;
        if (same == count)
            first_system[count++] = i;
        else
            basin_buffer_free(&codes[count]);
    }
    for (size_t i = 0; i < count; i++) {
        if (count > 1 && i < CODES_SHOWN) {
            basin_buffer_print(out, "\n# with ");
            basin_value_print(job->swept->items[first_system[i]], out);
        }
        basin_buffer_print(out, "\n%s",
                           i < CODES_SHOWN
                               ? basin_buffer_text(&codes[i])
                               : "# More codes follow; --format json lists them all.\n");
        basin_buffer_free(&codes[i]);
    }
}

static bool has_levels(const basin_task *task) {
    return !isnan(task->value) && !basin_channel_is_discrete(&task->system->channel);
}

static void print_levels(const basin_plan *plan, basin_buffer *out) {
    for (size_t i = 0, shown = 0; i < plan->point_count; i++) {
        const basin_task *task = &plan->tasks[i];
        if (!has_levels(task))
            continue;
        if (shown == LEVELS_SHOWN) {
            basin_buffer_print(out, "# More points follow; --format json lists them all.\n");
            return;
        }
        if (shown++ == 0)
            basin_buffer_print(out,
                               "\n# point  Eb/N0 (dB)  Es/N0 (dB)       sigma  bits per symbol\n");
        basin_cell row[BASIN_LEVEL_COLUMNS];
        basin_level_cells(&task->system->channel, task->value, row);
        basin_buffer_print(out, "# %5zu  %10.3f  %10.3f  %10.5g  %15zu\n", i, row[0].real,
                           row[1].real, row[2].real, task->system->channel.bits_per_symbol);
    }
}

static void print_text(const basin_job *job, const basin_plan *plan, estimate cost,
                       basin_buffer *out) {
    basin_buffer_print(out, "%s", job->text);
    print_codes(job, plan, out);
    print_levels(plan, out);
    basin_buffer_print(out, "\npoints: %zu", plan->point_count);
    if (plan->system_count > 1)
        basin_buffer_print(out, ", in %zu systems", plan->system_count);
    if (plan->task_count > plan->point_count)
        basin_buffer_print(out, "\nsearches: %zu", plan->task_count - plan->point_count);
    basin_buffer_print(out, "\nmemory: %.1f MiB per thread with %s\n",
                       fmax(cost.bytes_per_thread / (1 << 20), 0.1), basin_isa_name(cost.isa));
    if (isnan(cost.core_hours)) {
        basin_buffer_print(
            out, "core-hours: no estimate; the length of this search cannot be foreseen\n");
        return;
    }
    basin_buffer_print(out, cost.core_hours < 10 ? "core-hours: %.2g" : "core-hours: %.0f",
                       cost.core_hours);
    if (cost.core_hours < 0.1)
        basin_buffer_print(out, " (%.0f s)", ceil(cost.core_hours * 3600));
    basin_buffer_print(out, ", an upper estimate that assumes no frame or point stops early\n");
}

static void print_member(const char *name, double number, basin_buffer *out) {
    basin_buffer_print(out, ", \"%s\": ", name);
    if (isfinite(number))
        basin_buffer_real(out, number);
    else
        basin_buffer_print(out, "null");
}

static void print_description(const basin_system *system, basin_buffer *out) {
    basin_buffer lines = {0};
    describe(system, &lines);
    out->failed |= lines.failed;
    basin_buffer_print(out, ", \"description\": [");
    char *rest = lines.data;
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        basin_buffer_print(out, "%s", line == lines.data ? "" : ", ");
        basin_buffer_quoted(out, line);
    }
    basin_buffer_print(out, "]");
    basin_buffer_free(&lines);
}

static void print_json_levels(const basin_plan *plan, basin_buffer *out) {
    basin_buffer_print(out, "],\n \"levels\": [");
    for (size_t i = 0, shown = 0; i < plan->point_count; i++) {
        if (!has_levels(&plan->tasks[i]))
            continue;
        basin_cell row[BASIN_LEVEL_COLUMNS];
        basin_level_cells(&plan->tasks[i].system->channel, plan->tasks[i].value, row);
        basin_buffer_print(out, "%s\n  {\"point\": %zu", shown++ ? "," : "", i);
        for (size_t j = 0; j < BASIN_LEVEL_COLUMNS; j++) {
            const basin_column *column = &basin_levels_table.columns[j];
            print_member(column->name,
                         column->type == BASIN_CELL_REAL ? row[j].real : (double)row[j].integer,
                         out);
        }
        basin_buffer_print(out, "}");
    }
}

static void print_json(const basin_job *job, const basin_plan *plan, estimate cost,
                       basin_buffer *out) {
    basin_buffer_print(out, "{\"job\": ");
    basin_value_print(job->resolved, out);
    basin_buffer_print(out, ",\n \"systems\": [");
    for (size_t i = 0; i < plan->system_count; i++) {
        const basin_system *system = &plan->systems[i];
        basin_buffer_print(out, "%s\n  {\"swept\": ", i ? "," : "");
        basin_value_print(job->swept->items[i], out);
        print_member("n", system->code ? (double)system->code->symbols : NAN, out);
        print_member("k", system->code ? (double)basin_information_bits(system->code) : NAN, out);
        print_member("rate", rate_of(system), out);
        print_description(system, out);
        basin_buffer_print(out, "}");
    }
    print_json_levels(plan, out);
    basin_buffer_print(out, "],\n \"isa\": \"%s\"", basin_isa_name(cost.isa));
    print_member("points", (double)plan->point_count, out);
    print_member("searches", (double)(plan->task_count - plan->point_count), out);
    print_member("bytes_per_thread", ceil(cost.bytes_per_thread), out);
    print_member("core_hours", cost.core_hours, out);
    basin_buffer_print(out, "}\n");
}

static basin_status check(int argc, char **argv, basin_error *error) {
    basin_repeated sets = {0};
    const char *format = NULL, *isa_name = NULL, *plugin_path = NULL;
    const basin_option options[] = {{"set", .repeated = &sets},
                                    {"format", .text = &format},
                                    {"isa", .text = &isa_name},
                                    {"plugin", .text = &plugin_path},
                                    {0}};
    basin_operands operands;
    size_t as_json = 0;
    basin_isa isa;
    BASIN_TRY(
        basin_options_read(&basin_check_command, argc, argv, options, 1, 1, &operands, error));
    BASIN_TRY(basin_option_choice("format", format, "text|json", &as_json, error));
    BASIN_TRY(basin_isa_choose(isa_name, &isa, error));

    basin_job_options job_options = basin_options_for_job(&sets);
    basin_plugin *plugin;
    BASIN_TRY(basin_option_plugin(plugin_path, &plugin, error));
    job_options.plugin = plugin;
    basin_job *job;
    basin_plan *plan = NULL;
    basin_buffer out = {0};
    basin_status status = basin_job_read(operands.items[0], &job_options, &job, error);
    if (!status)
        status = basin_plan_create_with(job->systems, NULL, plugin, &plan, error);
    if (!status)
        status = basin_plan_check_runnable(plan, error);
    if (!status) {
        (as_json ? print_json : print_text)(job, plan, estimate_cost(plan, isa), &out);
        status = basin_buffer_check(&out, error);
    }
    if (!status)
        fputs(basin_buffer_text(&out), stdout);
    basin_buffer_free(&out);
    basin_plan_destroy(plan);
    basin_job_free(job);
    basin_plugin_free(plugin);
    return status;
}

const basin_command basin_check_command = {
    .name = "check",
    .usage = "JOB [--set KEY=VALUE]... [--format text|json] [--isa NAME] [--plugin FILE]",
    .summary = "Check a job; print it resolved, with its code, size and cost.",
    .details = "  --set KEY=VALUE  override a dotted key with a YAML value; null unsets it\n"
               "  --format NAME    text (default) or json\n"
               "  --plugin FILE    a decoder of one's own, as for run\n"
               "  --isa NAME       estimate for avx512, avx2 or portable (default: the widest "
               "here)\n",
    .run = check,
};
