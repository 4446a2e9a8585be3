/* PetscInitialize takes SIGURG, with which Go would preempt its goroutines, and ends the job if one comes. */
#include <signal.h>

#include <fei_go_mpi.h>
#include <petscsys.h>

#include "../support/springs.h"
#include "workload.h"

static void solve_on_all_ranks(const char *solver)
{
    static double x[GRID_NODES];
    PetscInt owned = PETSC_DECIDE, all = GRID_NODES;
    fei_go_lsc *lsc;
    int first;
    CHECK(PetscSplitOwnership(PETSC_COMM_WORLD, &owned, &all) == 0);
    OK(fei_go_lsc_create_mpi(PETSC_COMM_WORLD, &lsc));
    set_parameter(lsc, solver);
    OK(fei_go_lsc_set_size(lsc, owned, &first));
    for (int node = first; node < first + owned; node++)
        add_grid_node(lsc, node);
    finish_grid_system(lsc, owned, x);
    check_grid(x, first, owned);
}

int main(int argc, char **argv)
{
    struct sigaction gos, petscs;
    CHECK(sigaction(SIGURG, NULL, &gos) == 0);
    CHECK(PetscInitialize(&argc, &argv, NULL, NULL) == 0);
    CHECK(sigaction(SIGURG, NULL, &petscs) == 0 && petscs.sa_handler != gos.sa_handler);
    solve_and_check_every_way();
    solve_on_all_ranks("solver direct");
    solve_on_all_ranks("solver cg");
    return PetscFinalize();
}
