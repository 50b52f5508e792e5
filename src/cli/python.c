#include "cli/python.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"

/* The first argument is the package's folder, or empty. The working folder is never searched. */
#define SET_PATH "import sys; sys.path = [p for p in [sys.argv.pop(1)] + sys.path if p]; "

static char probe_script[] =
    SET_PATH "from importlib.util import find_spec; "
             "sys.exit(3 if sys.version_info < (3, 9) or not all(map(find_spec, ['h5py', 'numpy', "
             "'matplotlib'])) else 0 if find_spec('basin') else 4)";
static char run_script[] = SET_PATH "from basin.__main__ import main; sys.exit(main(sys.argv[1:]))";

enum {
    READY = 0,
    LACKS_PACKAGE = 4,
    CANNOT_START = -1
};

/* Leaves `folder` empty where the package is not beside the program; pip may have installed it. */
static void find_package(char folder[PATH_MAX]) {
    static const char *const places[] = {"../share/basin/python", "../analysis", "../../analysis"};
    char program[PATH_MAX], marker[PATH_MAX];
    char *slash = realpath("/proc/self/exe", program) ? strrchr(program, '/') : NULL;
    for (size_t i = 0; slash && i < BASIN_COUNT(places); i++) {
        *slash = '\0';
        if (snprintf(folder, PATH_MAX, "%s/%s", program, places[i]) < PATH_MAX &&
            snprintf(marker, sizeof marker, "%s/basin/__main__.py", folder) < PATH_MAX &&
            access(marker, R_OK) == 0)
            return;
    }
    *folder = '\0';
}

static int probe(char *interpreter, char *folder) {
    char *arguments[] = {interpreter, "-c", probe_script, folder, NULL};
    posix_spawn_file_actions_t quiet;
    if (posix_spawn_file_actions_init(&quiet) != 0)
        return CANNOT_START;
    pid_t child;
    int status = 0;
    bool ran = !posix_spawn_file_actions_addopen(&quiet, STDERR_FILENO, "/dev/null", O_WRONLY, 0) &&
               !posix_spawnp(&child, interpreter, &quiet, NULL, arguments, environ) &&
               waitpid(child, &status, 0) == child && WIFEXITED(status);
    posix_spawn_file_actions_destroy(&quiet);
    return ran ? WEXITSTATUS(status) : CANNOT_START;
}

static basin_status exec_python(char *interpreter, char *folder, int argc, char **argv,
                                basin_error *error) {
    char *start[] = {interpreter, "-c", run_script, folder};
    char **arguments = basin_allocate(BASIN_COUNT(start) + (size_t)argc + 1, sizeof *arguments);
    if (!arguments)
        return BASIN_NO_MEMORY(error);
    memcpy(arguments, start, sizeof start);
    memcpy(arguments + BASIN_COUNT(start), argv, (size_t)argc * sizeof *argv);
    execvp(interpreter, arguments);
    basin_status status = BASIN_FAIL(error, "cannot start %s: %s", interpreter, strerror(errno));
    free(arguments);
    return status;
}

basin_status basin_python_run(int argc, char **argv, basin_error *error) {
    char folder[PATH_MAX];
    find_package(folder);
    /* The package calls the program to read the parts of a running or killed run. */
    char program[PATH_MAX];
    if (realpath("/proc/self/exe", program) && setenv("BASIN_PROGRAM", program, 0) != 0)
        return BASIN_NO_MEMORY(error);
    char *chosen = getenv("BASIN_PYTHON");
    bool is_chosen = chosen && *chosen;
    /* A module or virtual environment may hide the system's Python, which has apt's packages. */
    char *interpreters[] = {is_chosen ? chosen : "python3", "/usr/bin/python3", "python"};
    const char *lacks_only_package = NULL;
    for (size_t i = 0; i < (is_chosen ? 1 : BASIN_COUNT(interpreters)); i++) {
        int found = probe(interpreters[i], folder);
        if (found == READY)
            return exec_python(interpreters[i], folder, argc, argv, error);
        if (found == CANNOT_START && is_chosen)
            return BASIN_FAIL(error, "cannot start %s, which BASIN_PYTHON names", chosen);
        if (found == LACKS_PACKAGE && !lacks_only_package)
            lacks_only_package = interpreters[i];
    }
    if (lacks_only_package)
        return BASIN_FAIL(error,
                          "%s needs Basin's Python package: run 'make install', or '%s -m pip "
                          "install .', in Basin's source folder",
                          argv[0], lacks_only_package);
    return BASIN_FAIL(error,
                      "%s needs Python 3.9 or later with h5py, NumPy and Matplotlib: install them "
                      "with 'apt install python3-h5py python3-matplotlib' or '%s -m pip install "
                      "h5py matplotlib', or name an interpreter that has them in BASIN_PYTHON",
                      argv[0], interpreters[0]);
}
