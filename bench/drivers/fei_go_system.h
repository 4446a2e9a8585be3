/* A fei-go system with the problem's structure, set up as an FEI application would. */
#ifndef FEI_GO_SYSTEM_H
#define FEI_GO_SYSTEM_H

#include <stdlib.h>

#include <fei_go.h>
#ifdef WITH_MPI
#include <fei_go_mpi.h>
#endif

#include "problem.h"

static fei_go_lsc *lsc;
static int *owned_equations;

static void check(int code)
{
    if (code)
        fail("%s", fei_go_last_error());
}

static void create_system(const problem *p)
{
#ifdef WITH_MPI
    check(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
#else
    check(fei_go_lsc_create(&lsc));
#endif
    check(fei_go_lsc_set_size(lsc, p->owned, NULL));

    const int64_t *start = p->start + p->first;
    int *columns = read_columns(p), *lengths = allocate(p->owned, sizeof(int));
    const int **rows = allocate(p->owned, sizeof(int *));
    owned_equations = allocate(p->owned, sizeof(int));
    for (int i = 0; i < p->owned; i++) {
        owned_equations[i] = p->first + i;
        rows[i] = columns + (start[i] - start[0]);
        lengths[i] = (int)(start[i + 1] - start[i]);
    }
    check(fei_go_lsc_set_matrix_structure(lsc, rows, lengths, NULL, NULL, NULL));
    free(columns);
    free(lengths);
    free(rows);
}

static void sum_row(int row, int length, const int *cols, const double *values)
{
    check(fei_go_lsc_sum_into_system_matrix(lsc, 1, &row, length, cols, &values));
}

static void destroy_system(void)
{
    check(fei_go_lsc_destroy(lsc));
    free(owned_equations);
}

#endif
