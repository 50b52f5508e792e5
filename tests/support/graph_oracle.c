#include "support/graph_oracle.h"

#include "base/memory.h"
#include "codes/graph/matrix/write.h"

trial trial_with_matrix(const bool *entries, size_t rows, size_t columns, const char *job) {
    basin_error error;
    basin_matrix matrix;
    assert_ok(basin_matrix_allocate(rows, columns, rows * columns, &matrix, &error));
    for (size_t row = 0, edge = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++)
            if (entries[row * columns + column])
                matrix.column[edge++] = (uint32_t)column;
        matrix.row_start[row + 1] = (uint32_t)edge;
    }
    basin_matrix_finish(&matrix);
    basin_buffer text = {0};
    basin_alist_write(&matrix, &text);
    basin_matrix_free(&matrix);

    const basin_file file = {"h.alist", text.data, text.length}, *files = &file;
    basin_job_options options = {.files = &files, .file_count = 1};
    trial opened = {0};
    assert_ok(basin_job_parse(job, strlen(job), "job.yaml", &options, &opened.job, &error));
    basin_buffer_free(&text);
    assert_ok(basin_plan_create(opened.job->systems, &opened.plan, &error));
    return opened;
}

const basin_graph_code *graph_of(const trial *opened) {
    return (const basin_graph_code *)opened->plan->systems[0].code;
}

typedef struct oracle {
    const basin_system *system;
    const basin_matrix *matrix;
    const double *channel;
    double *messages;
    double *incoming; /* [edges] */
} oracle;

static double box_plus(double a, double b, bool min_sum) {
    if (isinf(a))
        return b;
    double least = copysign(fmin(fabs(a), fabs(b)), a * b);
    return min_sum ? least : least + log1p(exp(-fabs(a + b))) - log1p(exp(-fabs(a - b)));
}

static double sum_except(const oracle *self, size_t column, size_t edge) {
    const basin_matrix *matrix = self->matrix;
    double sum = self->channel[column];
    for (size_t slot = matrix->column_start[column]; slot < matrix->column_start[column + 1];
         slot++)
        if (matrix->edge[slot] != edge)
            sum += self->messages[matrix->edge[slot]];
    return sum;
}

/* The bits from `first_column` to before `column_end` speak to a check. */
static void gather(oracle *self, size_t row, size_t first_column, size_t column_end) {
    for (size_t edge = self->matrix->row_start[row]; edge < self->matrix->row_start[row + 1];
         edge++) {
        size_t column = self->matrix->column[edge];
        if (column >= first_column && column < column_end)
            self->incoming[edge] = sum_except(self, column, edge);
    }
}

/* Only the columns before `scaled_end` get offset, gain and decay. */
static void reply(oracle *self, size_t row, size_t scaled_end) {
    const basin_decoder_settings *settings = &self->system->decoder;
    bool min_sum = basin_setting_is(settings->job, "decoder.algorithm", "min-sum");
    double offset = basin_setting_real(settings->job, "decoder.offset", 0);
    size_t first = self->matrix->row_start[row], end = self->matrix->row_start[row + 1];
    for (size_t edge = first; edge < end; edge++) {
        double llr = INFINITY;
        for (size_t other = first; other < end; other++)
            if (other != edge)
                llr = box_plus(llr, self->incoming[other], min_sum);
        double size = min_sum && !isinf(llr) ? fabs(llr) : fmin(fabs(llr), settings->llr_limit);
        if (self->matrix->column[edge] < scaled_end) {
            size = fmax(size - offset, 0);
            size *= settings->gain * exp(-settings->decay * size);
        }
        self->messages[edge] = copysign(fmin(size, settings->llr_limit), llr);
    }
}

/* Belief propagation is exact on the accumulator after one sweep in each direction. */
static void turbo_step(oracle *self) {
    size_t rows = self->matrix->rows, k = self->system->code->k;
    for (size_t row = 0; row < rows; row++)
        gather(self, row, 0, k);
    for (size_t visit = 0; visit < 2 * rows; visit++) {
        size_t row = visit < rows ? visit : 2 * rows - 1 - visit;
        gather(self, row, k, SIZE_MAX);
        reply(self, row, k);
    }
}

static void plain_step(oracle *self, bool layered) {
    for (size_t row = 0; row < self->matrix->rows; row++) {
        gather(self, row, 0, SIZE_MAX);
        if (layered)
            reply(self, row, SIZE_MAX);
    }
    for (size_t row = 0; !layered && row < self->matrix->rows; row++)
        reply(self, row, SIZE_MAX);
}

void graph_oracle_step(const basin_system *system, const double *channel, double *messages,
                       double *posteriors) {
    const basin_matrix *matrix = &((const basin_graph_code *)system->code)->matrix;
    oracle self = {system, matrix, channel, messages,
                   basin_allocate(matrix->edges, sizeof(double))};
    require(self.incoming, "out of memory");
    if (basin_setting_is(system->settings, "decoder.schedule", "turbo"))
        turbo_step(&self);
    else
        plain_step(&self, basin_setting_is(system->settings, "decoder.schedule", "layered"));
    for (size_t column = 0; column < matrix->columns; column++)
        posteriors[column] = sum_except(&self, column, SIZE_MAX);
    free(self.incoming);
}
