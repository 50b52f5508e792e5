#include "studies/design/simplex.h"

#include <glpk.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define MAX_PIVOTS 1000000
#define COEFFICIENTS_BETWEEN_POLLS 5e7 /* a pivot may touch them all */

typedef struct solver {
    const basin_mixture_problem *problem;
    int *indices; /* GLPK counts from 1 */
    double *values;
    double *fractions;
    int outcome, solution;
    const basin_unit_work *unit_work;
    basin_status status; /* of the last poll */
    basin_error *error;
    jmp_buf escape;
} solver;

static void add_row(const solver *solving, glp_prob *program, int bound_kind, double bound) {
    int row = glp_add_rows(program, 1);
    glp_set_row_bnds(program, row, bound_kind, bound, bound);
    glp_set_mat_row(program, row, (int)solving->problem->columns, solving->indices,
                    solving->values);
}

static void state_problem(const solver *solving, glp_prob *program) {
    const basin_mixture_problem *problem = solving->problem;
    glp_set_obj_dir(program, GLP_MAX);
    glp_add_cols(program, (int)problem->columns);
    for (int column = 1; column <= (int)problem->columns; column++) {
        double limit = problem->limits[column - 1];
        glp_set_col_bnds(program, column, limit > 0 ? GLP_DB : GLP_FX, 0, limit);
        glp_set_obj_coef(program, column, problem->gains[column - 1]);
        solving->indices[column] = column;
        solving->values[column] = 1;
    }
    add_row(solving, program, GLP_FX, 1);
    for (size_t row = 0; row < problem->rows; row++) {
        memcpy(solving->values + 1, problem->matrix + row * problem->columns,
               problem->columns * sizeof *solving->values);
        add_row(solving, program, GLP_UP, 0);
    }
}

static void solve(solver *solving) {
    glp_prob *program = glp_create_prob();
    state_problem(solving, program);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP;
    double coefficients = (double)(solving->problem->rows + 1) * (double)solving->problem->columns;
    settings.it_lim = 1 + (int)(COEFFICIENTS_BETWEEN_POLLS / coefficients);
    do { /* each call goes on from the basis of the last */
        solving->outcome = glp_simplex(program, &settings);
        solving->status = basin_unit_work_poll(solving->unit_work, solving->error);
    } while (solving->outcome == GLP_EITLIM && solving->status == BASIN_OK &&
             glp_get_it_cnt(program) < MAX_PIVOTS);
    solving->solution = glp_get_status(program);
    for (size_t i = 0; i < solving->problem->columns && solving->solution == GLP_OPT; i++)
        solving->fractions[i] = glp_get_col_prim(program, (int)i + 1);
    glp_delete_prob(program);
}

static int swallow_output(void *unused, const char *text) {
    (void)unused, (void)text;
    return 1;
}

static void escape(void *solving) {
    longjmp(((solver *)solving)->escape, 1);
}

/* GLPK prints and aborts on an error unless a hook jumps out; its state must then be freed. */
static bool solve_guarded(solver *solving) {
    int environment = glp_init_env(); /* 0 if new, 1 if the host program has one */
    if (environment > 1)
        return false;
    if (setjmp(solving->escape)) {
        glp_free_env();
        return false;
    }
    glp_term_hook(swallow_output, NULL);
    glp_error_hook(escape, solving);
    solve(solving);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    if (environment == 0)
        glp_free_env();
    return true;
}

basin_status basin_best_mixture(const basin_mixture_problem *problem,
                                const basin_unit_work *unit_work, double *fractions,
                                bool *is_feasible, basin_error *error) {
    /* GLPK keeps its state apart for each thread only where it was built to. */
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    solver solving = {
        .problem = problem,
        .indices = basin_allocate(problem->columns + 1, sizeof *solving.indices),
        .values = basin_allocate(problem->columns + 1, sizeof *solving.values),
        .fractions = fractions,
        .unit_work = unit_work,
        .error = error,
    };
    bool has_run = false;
    if (solving.indices && solving.values) {
        pthread_mutex_lock(&one_at_a_time);
        solving.status = basin_unit_work_poll(unit_work, error); /* the wait may have been long */
        has_run = solving.status == BASIN_OK && solve_guarded(&solving);
        pthread_mutex_unlock(&one_at_a_time);
    }
    free(solving.indices);
    free(solving.values);
    BASIN_TRY(solving.status);
    if (!has_run)
        return BASIN_FAIL(error, "GLPK ran out of memory or met an internal error");
    *is_feasible = solving.solution == GLP_OPT;
    if (solving.outcome != 0 || (!*is_feasible && solving.solution != GLP_NOFEAS))
        return BASIN_FAIL(error, "GLPK could not solve the linear program (code %d, status %d)",
                          solving.outcome, solving.solution);
    return BASIN_OK;
}
