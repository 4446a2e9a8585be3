/* A PETSc matrix with the problem's structure in place. */
#ifndef PETSC_MATRIX_H
#define PETSC_MATRIX_H

#include <petscmat.h>

#include "problem.h"

static Mat a;

static void check(PetscErrorCode code)
{
    if (code)
        fail("PETSc error %d", (int)code);
}

static void create_matrix(const problem *p)
{
    int *columns = read_columns(p), *start = allocate(p->owned + 1, sizeof(int));
    for (int i = 0; i <= p->owned; i++)
        start[i] = (int)(p->start[p->first + i] - p->start[p->first]);
    check(MatCreate(PETSC_COMM_WORLD, &a));
    check(MatSetSizes(a, p->owned, p->owned, p->n, p->n));
    check(MatSetType(a, MATAIJ));
    check(MatSetBlockSize(a, p->per_node));
    check(MatSeqAIJSetPreallocationCSR(a, start, columns, NULL));
    check(MatMPIAIJSetPreallocationCSR(a, start, columns, NULL));
    free(columns);
    free(start);
}

static void sum_row(int row, int length, const int *cols, const double *values)
{
    check(MatSetValues(a, 1, &row, length, cols, values, ADD_VALUES));
}

static void complete_matrix(void)
{
    check(MatAssemblyBegin(a, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(a, MAT_FINAL_ASSEMBLY));
}

#endif
