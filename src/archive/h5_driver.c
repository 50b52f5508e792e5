#include "archive/h5_driver.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

#include "archive/files.h"

/* Most chunks are small, and a write costs the system as much as several kilobytes do. */
#define GATHERED_BYTES ((size_t)256 << 10)

/* A write after the first failure. It is kept in memory, since HDF5 may read it back. */
typedef struct unwritten {
    struct unwritten *later;
    haddr_t start;
    size_t size;
    unsigned char bytes[];
} unwritten;

typedef struct output {
    H5FD_t common;
    basin_write_report report;
    int descriptor;
    haddr_t allocated, written; /* where HDF5's address space ends, and where the file does */
    unwritten *oldest, **end;
    haddr_t gathered_start; /* of consecutive writes that have not been passed on yet */
    size_t gathered_size;
    unsigned char *gathered;
} output;

static hid_t registered = H5I_INVALID_HID;

static void note_failure(output *out, int cause) {
    if (cause && !out->report.error->status)
        basin_error_set(out->report.error, BASIN_FAILED, "cannot write %s: %s", out->report.name,
                        strerror(cause));
}

static H5FD_t *create(const char *path, unsigned flags, hid_t properties, haddr_t limit) {
    (void)limit;
    const basin_write_report *report = H5Pget_driver_info(properties);
    /* HDF5 first tries without H5F_ACC_CREAT, to see whether it has the file open already. */
    output *out = report && flags & H5F_ACC_CREAT ? malloc(sizeof *out + GATHERED_BYTES) : NULL;
    if (!out)
        return NULL;
    *out = (output){.report = *report, .end = &out->oldest, .gathered = (unsigned char *)(out + 1)};
    out->descriptor = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (out->descriptor < 0)
        note_failure(out, errno);
    return &out->common;
}

static void write_now(output *out, haddr_t start, size_t size, const void *bytes) {
    if (!out->report.error->status)
        note_failure(out, basin_file_transfer(out->descriptor, start, size, bytes, NULL));
    if (!out->report.error->status) {
        out->written = start + size > out->written ? start + size : out->written;
        return;
    }
    unwritten *kept = malloc(sizeof *kept + size);
    if (kept) {
        *kept = (unwritten){NULL, start, size};
        memcpy(kept->bytes, bytes, size);
        *out->end = kept;
        out->end = &kept->later;
    }
}

static void write_gathered(output *out) {
    if (out->gathered_size)
        write_now(out, out->gathered_start, out->gathered_size, out->gathered);
    out->gathered_size = 0;
}

static herr_t finish(H5FD_t *file) {
    output *out = (output *)file;
    write_gathered(out);
    if (!out->report.error->status && ftruncate(out->descriptor, (off_t)out->allocated) != 0)
        note_failure(out, errno);
    if (out->descriptor >= 0 && close(out->descriptor) != 0)
        note_failure(out, errno);
    for (unwritten *kept; (kept = out->oldest); free(kept))
        out->oldest = kept->later;
    free(out);
    return 0;
}

static herr_t put(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t start, size_t size,
                  const void *bytes) {
    (void)kind, (void)transfer;
    output *out = (output *)file;
    if (start != out->gathered_start + out->gathered_size ||
        size > GATHERED_BYTES - out->gathered_size) {
        write_gathered(out);
        out->gathered_start = start;
    }
    if (size >= GATHERED_BYTES) {
        write_now(out, start, size, bytes);
    } else {
        memcpy(out->gathered + out->gathered_size, bytes, size);
        out->gathered_size += size;
    }
    return 0;
}

static herr_t get(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t start, size_t size,
                  void *bytes) {
    (void)kind, (void)transfer;
    output *out = (output *)file;
    write_gathered(out);
    haddr_t end = start + size, stored_end = end < out->written ? end : out->written;
    memset(bytes, 0, size);
    if (start < stored_end)
        note_failure(out,
                     basin_file_transfer(out->descriptor, start, stored_end - start, NULL, bytes));
    for (const unwritten *kept = out->oldest; kept; kept = kept->later) {
        haddr_t from = start > kept->start ? start : kept->start;
        haddr_t to = end < kept->start + kept->size ? end : kept->start + kept->size;
        if (from < to)
            memcpy((char *)bytes + (from - start), kept->bytes + (from - kept->start), to - from);
    }
    return 0;
}

static haddr_t get_allocated(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return ((const output *)file)->allocated;
}

static herr_t set_allocated(H5FD_t *file, H5FD_mem_t kind, haddr_t end) {
    (void)kind;
    ((output *)file)->allocated = end;
    return 0;
}

static haddr_t get_written(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return ((const output *)file)->written;
}

static herr_t get_features(const H5FD_t *file, unsigned long *features) {
    (void)file;
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA;
    return 0;
}

/* A host program may close HDF5 and use it again. */
static herr_t forget_registration(void) {
    registered = H5I_INVALID_HID;
    return 0;
}

herr_t basin_h5_set_driver(hid_t properties, const basin_write_report *report) {
    static const H5FD_class_t driver = {
#ifdef H5FD_CLASS_VERSION
        .version = H5FD_CLASS_VERSION,
        .value = 300, /* 256 to 511 need no registration with The HDF Group */
#endif
        .name = "basin",
        .maxaddr = INT64_MAX,
        .fc_degree = H5F_CLOSE_STRONG,
        .terminate = forget_registration,
        .fapl_size = sizeof *report,
        .open = create,
        .close = finish,
        .query = get_features,
        .get_eoa = get_allocated,
        .set_eoa = set_allocated,
        .get_eof = get_written,
        .read = get,
        .write = put,
        .fl_map = H5FD_FLMAP_DICHOTOMY,
    };
    if (registered < 0)
        registered = H5FDregister(&driver);
    return H5Pset_driver(properties, registered, report);
}
