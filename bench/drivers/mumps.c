/* MUMPS, with the matrix and the vectors on rank 0. Settings: "definite"; "metis", which orders with
 * METIS here, on the clock, because Debian builds MUMPS without it; and K=V, which sets ICNTL(K). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dmumps_c.h>
#include <metis.h>

#include "compressed.h"
#include "solver.h"

#define ICNTL(k) icntl[(k)-1]
enum { START = -1, END = -2, ANALYSE = 1, FACTOR = 2, SOLVE = 3 };

static DMUMPS_STRUC_C mumps;
static compressed a;
static int use_metis, analysed, factored;

static void run(int job)
{
    mumps.job = job;
    dmumps_c(&mumps);
    /* Delayed pivots have outgrown the workspace. */
    while (job == FACTOR && (mumps.infog[0] == -8 || mumps.infog[0] == -9) && mumps.ICNTL(14) < 10000) {
        mumps.ICNTL(14) *= 2;
        dmumps_c(&mumps);
    }
    if (mumps.infog[0] < 0)
        fail("MUMPS error %d, %d", mumps.infog[0], mumps.infog[1]);
}

void solver_create(const problem *p, int count, char **settings)
{
    mumps = (DMUMPS_STRUC_C){.par = 1, .sym = p->symmetric ? 2 : 0, .comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD)};
    for (int k = 0; k < count; k++) {
        use_metis |= !strcmp(settings[k], "metis");
        if (!strcmp(settings[k], "definite"))
            mumps.sym = 1;
    }
    run(START);
    mumps.ICNTL(1) = mumps.ICNTL(2) = mumps.ICNTL(3) = mumps.ICNTL(4) = 0; /* silent */
    mumps.ICNTL(14) = 50;                                                  /* per cent of spare workspace */
    for (int k = 0, index, value; k < count; k++)
        if (sscanf(settings[k], "%d=%d", &index, &value) == 2)
            mumps.ICNTL(index) = value;
    analysed = 0;
}

static void list_entries(int n)
{
    mumps.n = n;
    mumps.nnz = a.start[n];
    mumps.irn = allocate(mumps.nnz, sizeof(int));
    mumps.jcn = allocate(mumps.nnz, sizeof(int));
    mumps.a = a.values;
    for (int i = 0; i < n; i++) {
        for (int k = a.start[i]; k < a.start[i + 1]; k++) {
            mumps.irn[k] = i + 1;
            mumps.jcn[k] = a.cols[k] + 1;
        }
    }
}

void solver_set_matrix(const problem *p, const char *values)
{
    factored = 0;
    if (p->rank == 0) {
        read_compressed(p, values, p->symmetric, &a);
        if (!mumps.irn)
            list_entries(p->n);
    }
}

/* The first row of each block of the given size, in block columns. */
static compressed block_pattern(int blocks, int size)
{
    compressed b = {allocate(blocks + 1, sizeof(int)), allocate(a.start[blocks * size], sizeof(int)), NULL};
    for (int i = 0, end = 0; i < blocks; b.start[++i] = end)
        for (int k = a.start[i * size]; k < a.start[i * size + 1]; k++)
            if (end == b.start[i] || b.cols[end - 1] != a.cols[k] / size)
                b.cols[end++] = a.cols[k] / size;
    return b;
}

/* With ICNTL(15) = -size, MUMPS analyses by blocks, so each must stay together. */
static void order_with_metis(int n)
{
    int size = mumps.ICNTL(15) < 0 ? -mumps.ICNTL(15) : 1, blocks = n / size;
    compressed pattern = block_pattern(blocks, size), g = symmetric_graph(blocks, &pattern);
    int *order = allocate(blocks, sizeof(int)), *position = allocate(blocks, sizeof(int));
    mumps.perm_in = allocate(n, sizeof(int));
    if (METIS_NodeND(&blocks, g.start, g.cols, NULL, NULL, order, position) != METIS_OK)
        fail("METIS failed");
    for (int i = 0; i < n; i++)
        mumps.perm_in[i] = position[i / size] * size + i % size + 1;
    mumps.ICNTL(7) = 1;
    free(order);
    free(position);
    free_compressed(&pattern);
    free_compressed(&g);
}

/* Moves each vector's parts to rank 0, or back. */
static void exchange(const problem *p, int count, double *parts, int gather)
{
    int *firsts = allocate(p->ranks, sizeof(int)), *lengths = allocate(p->ranks, sizeof(int));
    MPI_Allgather(&p->first, 1, MPI_INT, firsts, 1, MPI_INT, MPI_COMM_WORLD);
    MPI_Allgather(&p->owned, 1, MPI_INT, lengths, 1, MPI_INT, MPI_COMM_WORLD);
    for (size_t k = 0; k < (size_t)count; k++) {
        double *part = parts + k * p->owned, *whole = mumps.rhs + k * p->n;
        if (gather)
            MPI_Gatherv(part, p->owned, MPI_DOUBLE, whole, lengths, firsts, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        else
            MPI_Scatterv(whole, lengths, firsts, MPI_DOUBLE, part, p->owned, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    }
    free(firsts);
    free(lengths);
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    free(mumps.rhs);
    mumps.rhs = allocate((size_t)count * p->n, sizeof(double));
    mumps.nrhs = count;
    mumps.lrhs = p->n;
    exchange(p, count, b, 1);
}

int solver_solve(const problem *p)
{
    if (!analysed && use_metis && p->rank == 0)
        order_with_metis(p->n);
    if (!analysed)
        run(ANALYSE);
    if (!factored)
        run(FACTOR);
    analysed = factored = 1;
    run(SOLVE);
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x) { exchange(p, count, x, 0); }

void solver_destroy(void)
{
    free(mumps.irn), free(mumps.jcn), free(mumps.perm_in), free(mumps.rhs);
    run(END);
    free_compressed(&a);
}
