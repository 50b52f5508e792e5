#include <basin/version.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "cli/command.h"

extern const basin_command basin_run_command, basin_check_command, basin_show_command,
    basin_replay_command, basin_merge_command, basin_verify_command, basin_list_command,
    basin_export_command, basin_encode_command, basin_plot_command, basin_report_command,
    basin_keys_command;

static const basin_command *const commands[] = {
    &basin_run_command,    &basin_check_command,  &basin_show_command,   &basin_replay_command,
    &basin_merge_command,  &basin_verify_command, &basin_list_command,   &basin_export_command,
    &basin_encode_command, &basin_plot_command,   &basin_report_command, &basin_keys_command};

static void print_overview(FILE *out) {
    fputs("Basin simulates iterative decoders and studies them as dynamical systems.\n\n"
          "usage: basin COMMAND [ARGUMENT]...\n\n",
          out);
    for (size_t i = 0; i < BASIN_COUNT(commands); i++)
        fprintf(out, "  %-8s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'basin COMMAND --help' describes a command; 'basin --version' names the release.\n"
          "Exit status: 0 done, 1 failure, 2 bad input, 75 stopped early and resumable.\n",
          out);
}

static void print_help(const basin_command *command) {
    printf("usage: basin %s%s%s\n\n%s\n", command->name, *command->usage ? " " : "", command->usage,
           command->summary);
    size_t length = command->details ? strlen(command->details) : 0;
    if (length)
        printf("\n%s%s", command->details, command->details[length - 1] == '\n' ? "" : "\n");
}

static basin_status find_command(const char *name, const basin_command **found,
                                 basin_error *error) {
    const basin_command *nearest = NULL;
    size_t least = basin_typo_allowance(name) + 1;
    for (size_t i = 0; i < BASIN_COUNT(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            *found = commands[i];
            return BASIN_OK;
        }
        size_t distance = basin_word_distance(name, commands[i]->name);
        if (distance < least) {
            least = distance;
            nearest = commands[i];
        }
    }
    if (nearest)
        return BASIN_REFUSE(error, "unknown command '%s'; did you mean '%s'?", name, nearest->name);
    if (strstr(name, ".yaml") || strstr(name, ".yml"))
        return BASIN_REFUSE(error, "a command comes first, as in 'basin run %s'", name);
    return BASIN_REFUSE(error, "unknown command '%s'; 'basin --help' lists them", name);
}

static bool is_help_option(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (is_help_option(argv[i]))
            return true;
    return false;
}

static basin_status dispatch(int argc, char **argv, basin_error *error) {
    if (argc < 2) {
        print_overview(stderr);
        return BASIN_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "version") == 0) {
        printf("basin %s (commit %s)\n", basin_version(), basin_commit());
        return BASIN_OK;
    }
    bool help_first = is_help_option(argv[1]) || strcmp(argv[1], "help") == 0;
    if (help_first && (argc == 2 || is_help_option(argv[2]))) {
        print_overview(stdout);
        return BASIN_OK;
    }
    const basin_command *command;
    BASIN_TRY(find_command(argv[help_first ? 2 : 1], &command, error));
    if (!help_first && !asks_for_help(argc - 1, argv + 1))
        return command->run(argc - 1, argv + 1, error);
    print_help(command);
    return BASIN_OK;
}

int main(int argc, char **argv) {
    basin_error error = {0};
    basin_status status = dispatch(argc, argv, &error);
    errno = 0;
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    if (!written && status == BASIN_OK)
        status = BASIN_FAIL(&error, "cannot write to standard output: %s",
                            strerror(errno ? errno : EIO));
    if (status != BASIN_OK && *error.message)
        fprintf(stderr, "basin: %s\n", error.message);
    return (int)status;
}
