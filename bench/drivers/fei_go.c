/* fei-go through its C API. The settings are its parameters. */
#include "fei_go_system.h"
#include "solver.h"

static void put_coordinates(const problem *p)
{
    int nodes;
    double *coordinates = read_coordinates(p, &nodes);
    int *first_eqns = allocate(nodes, sizeof(int));
    for (int k = 0; k < nodes; k++)
        first_eqns[k] = p->first + k * p->per_node;
    check(fei_go_lsc_put_coordinates(lsc, p->dimension, p->per_node, nodes, first_eqns, coordinates));
    free(coordinates);
    free(first_eqns);
}

void solver_create(const problem *p, int count, char **settings)
{
    create_system(p);
    check(fei_go_lsc_parameters(lsc, count, (const char *const *)settings));
    if (p->dimension > 0)
        put_coordinates(p);
}

/* The rows come clamped already. The conditions are stated too, so that their cost is measured. */
static void clamp(const problem *p)
{
    int *fixed = read_array("fixed", 0, p->fixed, sizeof(int));
    const double alpha = 1, gamma = 0;
    for (int k = 0; k < p->fixed; k++)
        if (p->first <= fixed[k] && fixed[k] < p->first + p->owned)
            check(fei_go_lsc_enforce_essential_bc(lsc, &fixed[k], &alpha, &gamma, 1));
    free(fixed);
}

void solver_set_matrix(const problem *p, const char *values)
{
    check(fei_go_lsc_reset_matrix(lsc, 0));
    each_row(p, p->first, p->first + p->owned, values, sum_row);
    clamp(p);
    check(fei_go_lsc_matrix_load_complete(lsc));
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    int *ids = allocate(count, sizeof(int));
    double *zeros = allocate(p->owned, sizeof(double));
    for (int k = 0; k < count; k++)
        ids[k] = k;
    check(fei_go_lsc_set_num_rhs_vectors(lsc, count, ids));
    for (int k = 0; k < count; k++) {
        check(fei_go_lsc_set_rhs_id(lsc, k));
        check(fei_go_lsc_put_into_rhs_vector(lsc, p->owned, b + (size_t)k * p->owned, owned_equations));
        check(fei_go_lsc_put_initial_guess(lsc, owned_equations, zeros, p->owned));
    }
    free(ids);
    free(zeros);
}

int solver_solve(const problem *p)
{
    int status, iterations;
    check(fei_go_lsc_solve_all(lsc, &status, &iterations));
    check(status);
    return iterations;
}

void solver_get_solution(const problem *p, int count, double *x)
{
    for (int k = 0; k < count; k++) {
        check(fei_go_lsc_set_rhs_id(lsc, k));
        check(fei_go_lsc_get_solution(lsc, x + (size_t)k * p->owned, p->owned));
    }
}

void solver_destroy(void) { destroy_system(); }
