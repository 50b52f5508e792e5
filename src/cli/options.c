#include "cli/options.h"

#include <getopt.h>
#include <string.h>

#include "archive/import.h"
#include "base/parse.h"

#define MAX_OPTIONS 24
#define FIRST_LONG_CODE 256 /* getopt_long returns this plus an option's index */

/* The options in the two forms that getopt_long wants. */
typedef struct getopt_tables {
    struct option words[MAX_OPTIONS + 1];
    char letters[2 * MAX_OPTIONS + 2];
} getopt_tables;

static void fill_tables(const basin_option *options, getopt_tables *tables) {
    *tables = (getopt_tables){.letters = ":"}; /* tells a missing value from an unknown option */
    size_t length = 1;
    for (int i = 0; i < MAX_OPTIONS && options[i].name; i++) {
        int argument = options[i].flag ? no_argument : required_argument;
        tables->words[i] = (struct option){options[i].name, argument, NULL, FIRST_LONG_CODE + i};
        if (!options[i].letter)
            continue;
        tables->letters[length++] = options[i].letter;
        if (!options[i].flag)
            tables->letters[length++] = ':';
    }
}

static const basin_option *option_with_code(const basin_option *options, int code) {
    for (int i = 0; code && options[i].name; i++)
        if (code == FIRST_LONG_CODE + i || code == options[i].letter)
            return &options[i];
    return NULL;
}

static basin_status refuse_unknown(const basin_command *command, const basin_option *options,
                                   const char *argument, basin_error *error) {
    char word[BASIN_CHOICE_SIZE] = "";
    argument += strspn(argument, "-");
    size_t length = strcspn(argument, "=");
    memcpy(word, argument, length < sizeof word ? length : sizeof word - 1);
    for (const basin_option *option = options; option->name; option++)
        if (basin_word_distance(word, option->name) <= basin_typo_allowance(word))
            return BASIN_REFUSE(error, "unknown option --%s; did you mean --%s?", word,
                                option->name);
    return BASIN_REFUSE(error, "unknown option --%s; see 'basin %s --help'", word, command->name);
}

static basin_status refuse_option(const basin_command *command, const basin_option *options,
                                  const char *argument, basin_error *error) {
    const basin_option *known = option_with_code(options, optopt);
    if (known)
        return BASIN_REFUSE(error, "--%s %s", known->name,
                            known->flag ? "takes no value" : "needs a value");
    if (!optopt)
        return refuse_unknown(command, options, argument, error);
    return BASIN_REFUSE(error, "unknown option -%c; see 'basin %s --help'",
                        optopt > 0 && optopt < 0x7f ? optopt : '?', command->name);
}

static basin_status store(const basin_option *option, const char *text, basin_error *error) {
    if (option->flag)
        *option->flag = true;
    else if (option->text)
        *option->text = text;
    else if (option->repeated->count < BASIN_MAX_REPEATS)
        option->repeated->items[option->repeated->count++] = text;
    else
        return BASIN_REFUSE(error, "--%s can be given at most %d times", option->name,
                            BASIN_MAX_REPEATS);
    return BASIN_OK;
}

basin_status basin_options_read(const basin_command *command, int argc, char **argv,
                                const basin_option *options, size_t least, size_t most,
                                basin_operands *operands, basin_error *error) {
    getopt_tables tables;
    fill_tables(options, &tables);
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, tables.letters, tables.words, NULL)) != -1;) {
        const basin_option *option = option_with_code(options, code);
        if (!option)
            return refuse_option(command, options, argv[optind - 1], error);
        BASIN_TRY(store(option, optarg, error));
    }
    *operands = (basin_operands){argv + optind, (size_t)(argc - optind)};
    if (operands->count < least)
        return BASIN_REFUSE(error, "an argument is missing; usage: basin %s %s", command->name,
                            command->usage);
    if (operands->count > most)
        return BASIN_REFUSE(error, "unexpected argument '%s'; usage: basin %s %s",
                            operands->items[most], command->name, command->usage);
    return BASIN_OK;
}

static basin_status name_option(const char *name, basin_status status, basin_error *error) {
    if (status)
        basin_error_prefix(error, "--%s", name + strspn(name, "-"));
    return status;
}

basin_status basin_option_integer(const char *name, const char *text, int64_t min, int64_t max,
                                  int64_t *integer, basin_error *error) {
    basin_value raw = {BASIN_VALUE_TEXT, .text = (char *)text};
    return text ? name_option(name, basin_read_integer(&raw, min, max, integer, error), error)
                : BASIN_OK;
}

basin_status basin_option_real(const char *name, const char *text, double min, double max,
                               double *real, basin_error *error) {
    basin_value raw = {BASIN_VALUE_TEXT, .text = (char *)text};
    return text ? name_option(name, basin_read_real(&raw, min, max, real, error), error) : BASIN_OK;
}

basin_status basin_option_choice(const char *name, const char *text, const char *choices,
                                 size_t *index, basin_error *error) {
    return text ? name_option(name, basin_parse_choice(text, choices, index, error), error)
                : BASIN_OK;
}

basin_status basin_option_plugin(const char *path, basin_plugin **plugin, basin_error *error) {
    *plugin = NULL;
    return path ? basin_plugin_load(path, plugin, error) : BASIN_OK;
}

basin_job_options basin_options_for_job(const basin_repeated *sets) {
    return (basin_job_options){
        .overrides = sets->items, .override_count = sets->count, .read_hdf5 = basin_hdf5_as_text};
}
