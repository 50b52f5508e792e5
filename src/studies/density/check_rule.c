/*
 * For an LLR L let u = 1 - tanh^2(L/2). A check makes u_i + (1 - u_i) u_j of two, and we
 * share that result between its two neighbouring nodes so that the mean of u is kept. The shares
 * are then linear in u_j, so all partners j that send node i into one cell are handled at once,
 * from running sums. A result lies within ln 2 of the smaller LLR, so each node has few such runs,
 * and the work is far less than one step for each pair.
 */
#include "studies/density/check_rule.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The partners before `end` give the cell's lower node the share base + slope * u_j. */
typedef struct run {
    size_t end;
    double base, slope;
} run;

/* At index j: the mass of the nodes before j, and the first moment in u of those from j on. */
typedef struct running_sums {
    double mass_a, mass_b, moment_a, moment_b;
} running_sums;

struct basin_check_rule {
    size_t size;
    double *u;          /* [size + 1]; the last node is infinity */
    size_t *first_cell; /* [size]: node i has a run for each cell from this one to i - 1 */
    run *runs;
    running_sums *sums; /* [size + 2] */
    double *result;     /* [size] */
};

static double combined_u(const basin_check_rule *rule, size_t i, size_t j) {
    return rule->u[i] + (1 - rule->u[i]) * rule->u[j];
}

static size_t find_first_cells(basin_check_rule *rule) {
    size_t run_count = 0;
    for (size_t i = 1; i < rule->size; i++) {
        size_t cell = i - 1;
        while (cell > 0 && rule->u[cell] < combined_u(rule, i, i))
            cell--;
        rule->first_cell[i] = cell;
        run_count += i - cell;
    }
    return run_count;
}

static void find_runs(basin_check_rule *rule) {
    const double *u = rule->u;
    run *next = rule->runs;
    for (size_t i = 1; i < rule->size; i++) {
        size_t end = i;
        for (size_t cell = rule->first_cell[i]; cell < i; cell++) {
            while (end <= rule->size && combined_u(rule, i, end) >= u[cell + 1])
                end++;
            double width = u[cell] - u[cell + 1];
            *next++ = (run){end, (u[i] - u[cell + 1]) / width, (1 - u[i]) / width};
        }
    }
}

basin_status basin_check_rule_create(const double *bhattacharyya, size_t size,
                                     basin_check_rule **rule, basin_error *error) {
    basin_check_rule *made = basin_allocate(1, sizeof *made);
    if (!made)
        return BASIN_NO_MEMORY(error);
    *made = (basin_check_rule){
        .size = size,
        .u = basin_allocate(size + 1, sizeof *made->u),
        .first_cell = basin_allocate(size, sizeof *made->first_cell),
        .sums = basin_allocate(size + 2, sizeof *made->sums),
        .result = basin_allocate(size, sizeof *made->result),
    };
    if (made->u && made->first_cell && made->sums && made->result) {
        for (size_t node = 0; node < size; node++)
            made->u[node] = bhattacharyya[node] * bhattacharyya[node];
        made->runs = basin_allocate(find_first_cells(made), sizeof *made->runs);
    }
    if (!made->runs) {
        basin_check_rule_destroy(made);
        return BASIN_NO_MEMORY(error);
    }
    find_runs(made);
    *rule = made;
    return BASIN_OK;
}

void basin_check_rule_destroy(basin_check_rule *rule) {
    if (!rule)
        return;
    free(rule->u);
    free(rule->first_cell);
    free(rule->runs);
    free(rule->sums);
    free(rule->result);
    free(rule);
}

static void accumulate(basin_check_rule *rule, const double *a, const double *b) {
    running_sums *sums = rule->sums, total = {0};
    for (size_t up = 0, down = rule->size - 1; up < rule->size; up++, down--) {
        sums[up + 1].mass_a = total.mass_a += a[up];
        sums[up + 1].mass_b = total.mass_b += b[up];
        sums[down].moment_a = total.moment_a += a[down] * rule->u[down];
        sums[down].moment_b = total.moment_b += b[down] * rule->u[down];
    }
    sums[rule->size + 1] = (running_sums){.mass_a = 1, .mass_b = 1};
}

void basin_check_combine(basin_check_rule *rule, const double *a, const double *b, double *out) {
    accumulate(rule, a, b);
    double *result = rule->result;
    result[0] = a[0] + b[0] - a[0] * b[0];
    const run *next = rule->runs;
    for (size_t i = 1; i < rule->size; i++) {
        /* The pairs in which node i is the smaller, counting (i, i) once. */
        const running_sums *at = &rule->sums[i];
        double a_i = a[i], b_i = b[i], upper_share = 0;
        double mass_before = a_i * at->mass_b + b_i * at->mass_a + a_i * b_i;
        double moment_after = a_i * at->moment_b + b_i * at->moment_a - a_i * b_i * rule->u[i];
        for (size_t cell = rule->first_cell[i]; cell < i; cell++, next++) {
            at = &rule->sums[next->end];
            double mass_to_end = a_i * at->mass_b + b_i * at->mass_a;
            double moment_from_end = a_i * at->moment_b + b_i * at->moment_a;
            double mass = mass_to_end - mass_before;
            double lower_share = next->base * mass + next->slope * (moment_after - moment_from_end);
            result[cell] += lower_share + upper_share;
            upper_share = mass - lower_share;
            mass_before = mass_to_end;
            moment_after = moment_from_end;
        }
        result[i] = upper_share;
    }
    memcpy(out, result, rule->size * sizeof *out);
}

void basin_check_power(basin_check_rule *rule, const double *density, unsigned count, double *out) {
    if (count == 0) {
        memset(out, 0, rule->size * sizeof *out);
        return;
    }
    unsigned bit = 1;
    while (bit <= count / 2)
        bit *= 2;
    memcpy(out, density, rule->size * sizeof *out);
    while (bit /= 2) {
        basin_check_combine(rule, out, out, out);
        if (count & bit)
            basin_check_combine(rule, out, density, out);
    }
}
