/* The cantilever on several ranks. Each owns a run of sections and assembles the bricks that follow
 * them. Its last bricks reach into the next rank's equations: the library delivers those sums.
 *
 *     mpiexec -n 4 cantilever_mpi [bricks across the bar] ["solver mumps" ...] */
#include <fei_go_mpi.h>

#include "beam.h"
#include "report.h"

static void assemble_section(fei_go_lsc *lsc, int n, int section, const double *stiffness)
{
    const double one = 1, zero = 0;
    for (int node = section * section_nodes(n); node < (section + 1) * section_nodes(n); node++) {
        int eqn = 3 * node;
        double xyz[3];
        node_position(n, node, xyz);
        must(fei_go_lsc_put_coordinates(lsc, 3, 3, 1, &eqn, xyz));
        for (; section == 0 && eqn < 3 * node + 3; eqn++)
            must(fei_go_lsc_enforce_essential_bc(lsc, &eqn, &one, &zero, 1));
    }
    if (section == SLENDERNESS * n)
        return; /* no bricks follow the free end */

    double load[BRICK_EQNS];
    end_brick_load(n, load);
    for (int brick = 0; brick < n * n; brick++) {
        int eqns[BRICK_EQNS], at_end = section == SLENDERNESS * n - 1;
        brick_equations(n, section, brick, eqns);
        must(fei_go_lsc_sum_element(lsc, BRICK_EQNS, eqns, stiffness, at_end ? load : NULL));
    }
}

int main(int argc, char **argv)
{
    int provided, rank, ranks;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    fei_go_lsc *lsc;
    must(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    int n = read_arguments(lsc, argc, argv);
    int sections = SLENDERNESS * n + 1;
    int first = sections * rank / ranks, end = sections * (rank + 1) / ranks;
    must(fei_go_lsc_set_size(lsc, 3 * section_nodes(n) * (end - first), NULL));

    double stiffness[BRICK_EQNS * BRICK_EQNS];
    brick_stiffness(n, stiffness);
    for (int section = first; section < end; section++)
        assemble_section(lsc, n, section, stiffness);

    int status, iterations;
    must(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    int good = status == FEI_GO_STATUS_SOLVED;
    if (good && rank == ranks - 1) { /* it owns the free end */
        double deflection;
        must(fei_go_lsc_get_soln_entry(lsc, tip_equation(n), &deflection));
        printf("ranks       %d\n", ranks);
        print_solve(lsc);
        good = agrees_with_beam_theory(n, deflection);
    }

    must(fei_go_lsc_destroy(lsc));
    MPI_Finalize();
    return good ? 0 : 1;
}
