/* Small models on several ranks, which rank 0 assembles alone. */
#ifndef MODELS_H
#define MODELS_H

#include "ranks.h"

static inline int ignore_line(void *context, const char *line) { return (void)context, (void)line, 0; }

static inline void share_equations(fei_go_lsc *lsc, int n)
{
    OK(fei_go_lsc_set_size(lsc, (int)((int64_t)n * (rank + 1) / ranks - (int64_t)n * rank / ranks), NULL));
}

/* A quiet system of n equations, for one method and no other. */
static inline fei_go_lsc *new_system(int n, const char *solver)
{
    fei_go_lsc *lsc = NULL;
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_monitor(lsc, ignore_line, NULL));
    set_parameter(lsc, solver);
    set_parameter(lsc, "fallback off");
    share_equations(lsc, n);
    return lsc;
}

static inline void put_entry(fei_go_lsc *lsc, int row, int col, double value)
{
    const double *values = &value;
    if (rank == 0)
        OK(fei_go_lsc_sum_into_system_matrix(lsc, 1, &row, 1, &col, &values));
}

static inline void put_load(fei_go_lsc *lsc, int eqn, double f)
{
    if (rank == 0)
        add_force(lsc, eqn, f);
}

/* Adds a spring, with the load that stretches it so far. */
static inline void put_spring(fei_go_lsc *lsc, int i, int j, double k, double stretch)
{
    if (rank == 0)
        OK(fei_go_lsc_sum_element(lsc, 2, (int[]){i, j}, (double[]){k, -k, -k, k}, (double[]){-k * stretch, k * stretch}));
}

/* Adds a bar of a plane truss, whose node p has the equations 2p and 2p + 1. */
static inline void put_bar(fei_go_lsc *lsc, double points[][2], int p, int q, double k)
{
    const double dx = points[q][0] - points[p][0], dy = points[q][1] - points[p][1], strain[4] = {-dx, -dy, dx, dy};
    double matrix[16];
    for (int place = 0; place < 16; place++)
        matrix[place] = k * (strain[place / 4] * strain[place % 4]);
    if (rank == 0)
        OK(fei_go_lsc_sum_element(lsc, 4, (int[]){2 * p, 2 * p + 1, 2 * q, 2 * q + 1}, matrix, NULL));
}

/* States weight (x[i] - x[j]) = weight gap. */
static inline void put_tie(fei_go_lsc *lsc, int multiplier, int i, int j, double weight, double gap)
{
    if (rank == 0)
        OK(fei_go_lsc_constrain_by_multiplier(lsc, multiplier, 2, (int[]){i, j}, (double[]){weight, -weight}, weight * gap));
}

/* A cube of springs with side³ nodes, held nowhere, and loaded to stretch to x[i] = i % 17. */
static inline void put_cube(fei_go_lsc *lsc, int side, double k)
{
    for (int i = 0; i < side * side * side; i++)
        for (int stride = 1; stride < side * side * side; stride *= side)
            if (i / stride % side + 1 < side)
                put_spring(lsc, i, i + stride, k * (1 + i % 3 / 10.0), (i + stride) % 17 - i % 17);
}

/* Runs over the owned equations. */
#define EACH_OWNED(lsc, i) \
    for (int i = (int)property(lsc, "firstEquation"), end_ = i + (int)property(lsc, "ownedEquations"); i < end_; i++)

/* Solves, and checks each owned x[i] against an expression in i. */
#define SOLVES_TO(lsc, expression, tolerance)                  \
    do {                                                       \
        OK(solve(lsc));                                        \
        EACH_OWNED(lsc, i)                                     \
            NEAR_TO(unknown(lsc, i), expression, tolerance);   \
    } while (0)

#endif
