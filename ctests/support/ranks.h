/* The chain of springs on several ranks. */
#ifndef RANKS_H
#define RANKS_H

#include <fei_go_mpi.h>

#include "springs.h"

static int rank, ranks;

static inline void start_mpi(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

static inline int equations(fei_go_lsc *lsc) { return (int)property(lsc, "equations"); }

/* Adds the spring that follows each owned equation; the last reaches into another rank's row. */
static inline void add_owned_springs(fei_go_lsc *lsc, double k)
{
    int first = (int)property(lsc, "firstEquation"), end = first + (int)property(lsc, "ownedEquations");
    for (int i = first; i < end && i + 1 < equations(lsc); i++)
        add_spring(lsc, i, k);
}

static inline fei_go_lsc *new_spread_chain(int owned, double k)
{
    fei_go_lsc *lsc = NULL;
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_size(lsc, owned, NULL));
    add_owned_springs(lsc, k);
    return lsc;
}

/* Holds the chain at g and pulls it by f. The rank farthest from each end is the one that says so. */
static inline void hold_and_pull(fei_go_lsc *lsc, double g, double f)
{
    if (rank == ranks - 1)
        hold(lsc, 0, g);
    if (rank == 0)
        add_force(lsc, equations(lsc) - 1, f);
}

#endif
