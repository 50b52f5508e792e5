/* Rows packed in pieces of any size come out as columns that HDF5's own filters read. */
#include <stdio.h>
#include <unistd.h>

#include "archive/packed_table.h"
#include "archive/rechunk.h"
#include "archive/table_reader.h"
#include "support/testing.h"

#define WIDTH 5
#define CAPACITY 3

static const basin_column lead_columns[] = {{"point", BASIN_CELL_INTEGER},
                                            {"seed", BASIN_CELL_INTEGER}};
static const basin_column columns[WIDTH] = {{"counter", BASIN_CELL_INTEGER},
                                            {"noise", BASIN_CELL_INTEGER},
                                            {"single", BASIN_CELL_REAL},
                                            {"rare", BASIN_CELL_REAL, .optional = true},
                                            {"never", BASIN_CELL_REAL, .optional = true}};
static const basin_table_layout layout = {"rows", "", BASIN_TABLE_BULK, columns, WIDTH};
static const basin_table_layout lead_layout = {"rows", "", 0, lead_columns, 2};
static char path[] = "/tmp/basin-rechunk-XXXXXX";

static uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

static basin_cell *make_rows(size_t count) {
    basin_cell *cells = malloc(count * WIDTH * sizeof *cells);
    require(cells, "out of memory");
    for (size_t row = 0; row < count; row++) {
        basin_cell *cell = cells + row * WIDTH;
        cell[0].integer = (int64_t)row - 5;
        cell[1].integer = (int64_t)mix(row + 1);
        cell[2].real = (float)(mix(row) >> 40) / 1000;
        cell[3].real = row == count / 2 ? 1 : NAN;
        cell[4].real = NAN;
    }
    return cells;
}

static void feed(basin_row_sink *sink, const basin_cell *cells, size_t count, bool compress) {
    basin_error error;
    basin_buffer bytes = {0};
    basin_segments_append(cells, count, WIDTH, compress, &bytes);
    assert_int_equal(basin_segments_count((basin_bytes){bytes.data, bytes.length}), count);
    assert_ok(basin_segments_feed((basin_bytes){bytes.data, bytes.length}, WIDTH, sink, &error));
    basin_buffer_free(&bytes);
}

/* They work only when asked for the result, and lose every other slab. */
typedef struct lazy_encoders {
    basin_encoders common;
    const basin_buffer *slabs[CAPACITY];
    size_t submitted, collected;
} lazy_encoders;

static void submit(basin_encoders *encoders, const basin_buffer *slab) {
    lazy_encoders *self = (lazy_encoders *)encoders;
    assert_true(self->submitted - self->collected < CAPACITY);
    self->slabs[self->submitted++ % CAPACITY] = slab;
}

static bool collect(basin_encoders *encoders, basin_buffer *chunks) {
    lazy_encoders *self = (lazy_encoders *)encoders;
    const basin_buffer *slab = self->slabs[self->collected++ % CAPACITY];
    return self->collected % 2 && basin_slab_encode(slab, chunks, NULL) == BASIN_OK;
}

/* Pieces have `step` rows or, with 0, a random number. Each has its first row as its point. */
static void check_rechunking(size_t count, size_t step, basin_encoders *encoders) {
    basin_error error;
    basin_cell *cells = make_rows(count), lead[BASIN_MAX_LEAD_COLUMNS] = {{0}, {77}};
    int64_t *points = malloc(count * sizeof *points);
    require(points, "out of memory");
    basin_h5 file;
    basin_table_writer writer;
    basin_rechunker rechunker;
    assert_ok(basin_h5_create(path, path, true, &file, &error));
    basin_table_writer_open(&file, "", &layout, lead_columns, 2, &writer);
    basin_rechunker_open(&writer, lead, encoders, &rechunker);
    for (size_t row = 0; row < count;) {
        uint64_t draw = mix(row + count);
        size_t rows = step ? step : 1 + (draw >> 8) % ((size_t)4 << draw % 14);
        rows = rows < count - row ? rows : count - row;
        lead[0].integer = (int64_t)row;
        feed(&rechunker.sink, cells + row * WIDTH, rows, draw % 3);
        while (rows--)
            points[row++] = lead[0].integer;
    }
    basin_rechunker_close(&rechunker);
    basin_table_writer_close(&writer);
    assert_ok(basin_h5_close(&file, &error));

    basin_rows found = {&layout}, leads = {&lead_layout};
    assert_ok(basin_h5_open(path, &file, &error));
    assert_int_equal(basin_dataset_check_all(&file), 2 + WIDTH - 1); /* without "never" */
    basin_table_get(&file, "", &found);
    basin_table_get(&file, "", &leads);
    assert_ok(basin_h5_close(&file, &error));
    assert_int_equal(found.count, count);
    assert_true(memcmp(found.cells, cells, count * WIDTH * sizeof *cells) == 0);
    for (size_t row = 0; row < count; row++)
        assert_true(leads.cells[2 * row].integer == points[row] &&
                    leads.cells[2 * row + 1].integer == 77);
    basin_rows_free(&found);
    basin_rows_free(&leads);
    free(points);
    free(cells);
}

TEST(hdf5_reads_the_rows_wherever_pieces_and_chunks_end) {
    const size_t chunk = BASIN_CHUNK_ROWS;
    const size_t cases[][2] = {{1, 1},         {chunk - 1, 0},      {chunk + 1, chunk},
                               {3 * chunk, 0}, {12 * chunk, chunk}, {12 * chunk + 1, chunk + 1}};
    for (size_t i = 0; i < BASIN_COUNT(cases); i++)
        check_rechunking(cases[i][0], cases[i][1], NULL);
}

TEST(slabs_that_the_encoders_lose_are_done_again) {
    lazy_encoders encoders = {{CAPACITY, submit, collect}};
    check_rechunking(300001, 0, &encoders.common);
    assert_true(encoders.submitted > 2 * CAPACITY && encoders.collected == encoders.submitted);
}

TEST(damage_to_any_byte_of_a_segment_is_noticed) {
    basin_cell *cells = make_rows(300), found[BASIN_CHUNK_ROWS * WIDTH];
    basin_buffer bytes = {0};
    basin_segments_append(cells, 300, WIDTH, true, &bytes);
    for (size_t i = 0; i < bytes.length; i++) {
        bytes.data[i] ^= 1;
        const basin_segment *segment = basin_segment_take(&(basin_bytes){bytes.data, bytes.length});
        /* The flag's other bits mean nothing. */
        assert_true(!segment || basin_segment_unpack(segment, WIDTH, found, NULL) != BASIN_OK ||
                    (segment->rows == 300 &&
                     !memcmp((char *)found, (char *)cells, sizeof *cells * 300 * WIDTH)));
        bytes.data[i] ^= 1;
    }
    basin_buffer_free(&bytes);
    free(cells);
}

typedef struct comparer {
    basin_row_sink sink;
    const basin_cell *expected;
} comparer;

static basin_status compare(basin_row_sink *sink, const basin_cell *cells, size_t count,
                            basin_error *error) {
    (void)error;
    comparer *with = (comparer *)sink;
    assert_true(memcmp(cells, with->expected, count * WIDTH * sizeof *cells) == 0);
    with->expected += count * WIDTH;
    return BASIN_OK;
}

TEST(a_part_gives_back_any_stretch_of_whole_pieces) {
    const size_t starts[] = {0, 1, 30000, 30600, 50000};
    basin_error error;
    basin_cell *cells = make_rows(50000);
    basin_h5 file;
    basin_packed_table table;
    assert_ok(basin_h5_create(path, path, false, &file, &error));
    basin_packed_table_create(&file, &layout, &table);
    for (size_t i = 0; i + 1 < BASIN_COUNT(starts); i++)
        feed(&table.sink, cells + starts[i] * WIDTH, starts[i + 1] - starts[i], i % 2);
    basin_packed_table_close(&table);
    assert_ok(basin_h5_close(&file, &error));

    assert_ok(basin_h5_open(path, &file, &error));
    assert_int_equal(basin_dataset_check_all(&file), 3);
    basin_packed_table_open(&file, &layout, &table);
    for (size_t from = 0; from < BASIN_COUNT(starts); from++) {
        for (size_t to = from; to < BASIN_COUNT(starts); to++) {
            comparer with = {{compare}, cells + starts[from] * WIDTH};
            const basin_span span = {starts[from], starts[to] - starts[from]};
            assert_ok(basin_packed_table_scan(&table, span, &with.sink, &error));
            assert_ptr_equal(with.expected, cells + starts[to] * WIDTH);
        }
    }
    assert_refused(basin_packed_table_scan(&table, (basin_span){1, 5}, NULL, &error), "damaged");
    basin_packed_table_close(&table);
    basin_h5_close(&file, NULL);
    free(cells);
}

int main(void) {
    int descriptor = mkstemp(path);
    if (descriptor < 0 || close(descriptor) != 0)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hdf5_reads_the_rows_wherever_pieces_and_chunks_end),
        cmocka_unit_test(slabs_that_the_encoders_lose_are_done_again),
        cmocka_unit_test(damage_to_any_byte_of_a_segment_is_noticed),
        cmocka_unit_test(a_part_gives_back_any_stretch_of_whole_pieces),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return unlink(path) != 0 || failures;
}
