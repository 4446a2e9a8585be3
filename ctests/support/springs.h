/* The tests' model: a chain of springs, where spring i joins the equations i and i + 1. Held at
 * x[0] = g and pulled by f at its far end, a chain of stiffness k has x[i] = g + i f / k. */
#ifndef SPRINGS_H
#define SPRINGS_H

#include "check.h"

static inline void add_spring(fei_go_lsc *lsc, int i, double k)
{
    const int eqns[2] = {i, i + 1};
    const double matrix[4] = {k, -k, -k, k};
    OK(fei_go_lsc_sum_element(lsc, 2, eqns, matrix, NULL));
}

static inline void add_force(fei_go_lsc *lsc, int eqn, double f)
{
    OK(fei_go_lsc_sum_into_rhs_vector(lsc, 1, &f, &eqn));
}

static inline void hold(fei_go_lsc *lsc, int eqn, double g)
{
    const double one = 1;
    OK(fei_go_lsc_enforce_essential_bc(lsc, &eqn, &one, &g, 1));
}

static inline void set_parameter(fei_go_lsc *lsc, const char *setting)
{
    OK(fei_go_lsc_parameters(lsc, 1, &setting));
}

/* Returns the status. */
static inline int solve(fei_go_lsc *lsc)
{
    int status = -1, iterations = -1;
    OK(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    CHECK(iterations >= 0);
    return status;
}

static inline double unknown(fei_go_lsc *lsc, int eqn)
{
    double x = NAN;
    OK(fei_go_lsc_get_soln_entry(lsc, eqn, &x));
    return x;
}

static inline double property(fei_go_lsc *lsc, const char *name)
{
    double value = NAN;
    OK(fei_go_lsc_get_property(lsc, name, &value));
    return value;
}

/* A serial chain of n equations, neither held nor loaded. */
static inline fei_go_lsc *new_chain(int n, double k)
{
    fei_go_lsc *lsc = NULL;
    OK(fei_go_lsc_create(&lsc));
    OK(fei_go_lsc_set_size(lsc, n, NULL));
    for (int i = 0; i + 1 < n; i++)
        add_spring(lsc, i, k);
    return lsc;
}

/* Solves, and checks that x[i] = start + i step on the owned equations. */
#define SOLVES_TO_LINE(lsc, start, step)                                            \
    do {                                                                            \
        OK(solve(lsc));                                                             \
        int first_ = (int)property(lsc, "firstEquation");                           \
        for (int i_ = first_; i_ < first_ + property(lsc, "ownedEquations"); i_++)  \
            NEAR_TO(unknown(lsc, i_), (start) + i_ * (step), 1e-11);                \
    } while (0)

#endif
