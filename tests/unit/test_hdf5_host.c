/* A program that uses HDF5 itself, beside Basin. Each test runs in a process of its own. */
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "archive/dataset.h"
#include "support/testing.h"

static char path[] = "/tmp/basin-host-XXXXXX";

static int status_of_child(int (*program)(int), int argument) {
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL);
        exit(program(argument));
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

static int leave_own_file_open(int number) {
    basin_h5 ours, own = {.name = path, .writing = true};
    basin_h5_create(path, path, false, &ours, NULL);
    basin_status status = basin_h5_close(&ours, NULL);
    own.id = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    basin_h5_put_integer(&own, "/", "number", number);
    return status || !basin_h5_good(&own);
}

static int read_number(int unused) {
    (void)unused;
    basin_h5 file;
    return basin_h5_open(path, &file, NULL) ? 0 : (int)basin_h5_get_integer(&file, "/", "number");
}

TEST(the_hosts_own_files_are_flushed_at_exit) {
    assert_int_equal(status_of_child(leave_own_file_open, 42), 0);
    assert_int_equal(status_of_child(read_number, 0), 42);
}

static basin_status write_datasets(basin_error *error) {
    static const int64_t values[4096];
    basin_h5 file;
    basin_h5_create(path, "the file", false, &file, NULL);
    for (int i = 0; i < 20; i++) {
        char name[16];
        snprintf(name, sizeof name, "/%d", i);
        basin_dataset_put(&file, name, H5T_NATIVE_INT64, values, BASIN_COUNT(values));
    }
    return basin_h5_close(&file, error);
}

/* A parallel build of HDF5 calls H5close when MPI ends. */
static int fail_to_write_and_close_hdf5(int limit) {
    basin_error error;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)limit, RLIM_INFINITY});
    if (write_datasets(&error) != BASIN_FAILED || !strstr(error.message, "the file: File too"))
        return 1;
    if (H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) != 0 || H5close() < 0)
        return 2;
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY});
    return write_datasets(&error) ? 3 : 0;
}

TEST(a_failed_write_leaves_hdf5_usable) {
    for (int limit = 0; limit < 650000; limit += 64007)
        assert_int_equal(status_of_child(fail_to_write_and_close_hdf5, limit), 0);
}

int main(void) {
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        return 1;
    close(descriptor);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hosts_own_files_are_flushed_at_exit),
        cmocka_unit_test(a_failed_write_leaves_hdf5_usable),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return unlink(path) != 0 || failures;
}
