#include "archive/import.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "archive/h5.h"
#include "base/memory.h"

#define NAMES_SHOWN 8

typedef struct catalogue {
    basin_buffer names;
    size_t count;
} catalogue;

/* MATLAB keeps a sparse matrix as a group of compressed columns, with its rows in an attribute. */
#define SPARSE_ROWS "MATLAB_sparse"

static bool is_sparse(hid_t root, const char *name) {
    return H5Aexists_by_name(root, name, SPARSE_ROWS, H5P_DEFAULT) > 0;
}

static bool is_part_of_sparse(hid_t root, const char *name) {
    const char *slash = strrchr(name, '/');
    char parent[BASIN_H5_PATH];
    snprintf(parent, sizeof parent, "%.*s", slash ? (int)(slash - name) : 0, name);
    return slash && is_sparse(root, parent);
}

static herr_t note_dataset(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    catalogue *found = context;
    hid_t object = link->type == H5L_TYPE_HARD ? H5Oopen(root, name, H5P_DEFAULT) : -1;
    if (object < 0)
        return 0;
    bool is_array =
        H5Iget_type(object) == H5I_DATASET ? !is_part_of_sparse(root, name) : is_sparse(root, name);
    if (is_array && found->count++ < NAMES_SHOWN)
        basin_buffer_print(&found->names, "%s%s", found->count > 1 ? ", " : "", name);
    H5Oclose(object);
    return 0;
}

static basin_status print_values(const double *values, size_t count, size_t width,
                                 basin_buffer *text, basin_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            return BASIN_REFUSE(error, "row %zu holds NaN, which is not finite", i / width);
        basin_buffer_real(text, values[i]);
        basin_buffer_append(text, (i + 1) % width ? " " : "\n", 1);
    }
    return basin_buffer_check(text, error);
}

static basin_status print_dataset(hid_t set, hid_t type, hid_t space, basin_buffer *text,
                                  basin_error *error) {
    H5T_class_t kind = H5Tget_class(type);
    int rank = H5Sget_simple_extent_ndims(space);
    if (kind != H5T_INTEGER && kind != H5T_FLOAT)
        return BASIN_REFUSE(error, "expected real numbers or integers");
    if (rank != 1 && rank != 2)
        return BASIN_REFUSE(error, "expected 1 or 2 dimensions, found %d", rank);
    hsize_t sizes[2] = {0, 1};
    H5Sget_simple_extent_dims(space, sizes, NULL);
    size_t count = basin_size_product(sizes[0], sizes[1]);
    if (count == 0 || count > BASIN_MAX_IMPORTED_VALUES)
        return BASIN_REFUSE(error, "expected from 1 to %d values", BASIN_MAX_IMPORTED_VALUES);
    double *values = basin_allocate(count, sizeof *values);
    if (!values)
        return BASIN_NO_MEMORY(error);
    basin_status status =
        H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0
            ? BASIN_REFUSE(error, "it is damaged, or compressed in a way that HDF5 lacks here")
            : print_values(values, count, sizes[1], text, error);
    free(values);
    return status;
}

/* Leaves `*values` NULL if it cannot be read. */
static void read_part(basin_h5 *file, const char *group, const char *part, double **values,
                      size_t *count) {
    char path[BASIN_H5_PATH];
    snprintf(path, sizeof path, "%s/%s", group, part);
    hid_t set = H5Dopen2(file->id, path, H5P_DEFAULT), space = H5Dget_space(set);
    *count = (size_t)H5Sget_simple_extent_npoints(space);
    *values = *count <= BASIN_MAX_IMPORTED_VALUES ? basin_allocate(*count, sizeof **values) : NULL;
    if (*values && H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, *values) < 0) {
        free(*values);
        *values = NULL;
    }
    basin_h5_release(file, space);
    basin_h5_release(file, set);
}

/* As Matrix Market, whose reader checks the places and their number. */
static basin_status print_sparse(basin_h5 *file, const char *name, basin_buffer *text,
                                 basin_error *error) {
    double *starts, *rows, *values;
    size_t ends, places, count;
    read_part(file, name, "jc", &starts, &ends);
    read_part(file, name, "ir", &rows, &places);
    read_part(file, name, "data", &values, &count);
    bool is_sound = starts && rows && values && ends > 1 && starts[0] == 0;
    if (is_sound)
        basin_buffer_print(text, "%%%%MatrixMarket matrix coordinate real general\n%lld %zu %.0f\n",
                           (long long)basin_h5_get_integer(file, name, SPARSE_ROWS), ends - 1,
                           starts[ends - 1]);
    for (size_t column = 1, at = 0; is_sound && column < ends; column++) {
        is_sound = starts[column] >= (double)at && starts[column] <= (double)places &&
                   starts[column] <= (double)count;
        for (; is_sound && (double)at < starts[column]; at++) {
            basin_buffer_print(text, "%.0f %zu ", rows[at] + 1, column);
            basin_buffer_real(text, values[at]);
            basin_buffer_append(text, "\n", 1);
        }
    }
    free(starts);
    free(rows);
    free(values);
    if (!is_sound)
        return BASIN_REFUSE(error,
                            "%s: the sparse matrix %s is empty, complex, damaged or too large",
                            file->name, name);
    BASIN_TRY(basin_h5_status(file, error));
    return basin_buffer_check(text, error);
}

static basin_status import_named(basin_h5 *file, const char *name, const catalogue *found,
                                 basin_buffer *text, basin_error *error) {
    const char *names = basin_buffer_text(&found->names);
    const char *more = found->count > NAMES_SHOWN ? ", ..." : "";
    if (!found->count)
        return BASIN_REFUSE(error, "%s holds no dataset", file->name);
    if (!name && found->count > 1)
        return BASIN_REFUSE(error, "%s holds several datasets; set `dataset` to one of %s%s",
                            file->name, names, more);
    name = name ? name : names;
    if (is_sparse(file->id, name))
        return print_sparse(file, name, text, error);
    hid_t set = H5Dopen2(file->id, name, H5P_DEFAULT);
    if (set < 0)
        return BASIN_REFUSE(error, "%s has no dataset '%s'; it has %s%s", file->name, name, names,
                            more);
    hid_t type = H5Dget_type(set), space = H5Dget_space(set);
    basin_status status = print_dataset(set, type, space, text, error);
    if (status)
        basin_error_prefix(error, "%s, dataset %s", file->name, name);
    basin_h5_release(file, space);
    basin_h5_release(file, type);
    basin_h5_release(file, set);
    return status;
}

basin_status basin_hdf5_as_text(const char *path, const char *dataset, basin_buffer *text,
                                basin_error *error) {
    basin_h5 file;
    BASIN_TRY(basin_h5_open(path, &file, error));
    catalogue found = {0};
    basin_h5_check(&file, H5Lvisit(file.id, H5_INDEX_NAME, H5_ITER_INC, note_dataset, &found),
                   "its list of objects");
    basin_status status = basin_h5_status(&file, error);
    if (!status)
        status = basin_buffer_check(&found.names, error);
    if (!status)
        status = import_named(&file, dataset, &found, text, error);
    basin_buffer_free(&found.names);
    basin_h5_close(&file, NULL);
    return status;
}
