/* A fault on one rank in a collective call comes back on all of them, and the system stays usable. */
#include "support/ranks.h"

static void refused_calls(int culprit)
{
    fei_go_lsc *lsc = new_spread_chain(3, 1), *other = NULL;
    int guilty = rank == culprit, status, iterations, offsets[] = {0, 3, 6, 9, 12};
    double values[3];
    hold_and_pull(lsc, 0, 1);

    REFUSED(fei_go_lsc_create_mpi(MPI_COMM_WORLD, guilty ? NULL : &other), FEI_GO_ERR_ARGUMENT, "out");
    REFUSED(fei_go_lsc_clone(lsc, guilty ? NULL : &other), FEI_GO_ERR_ARGUMENT, "out");
    REFUSED(fei_go_lsc_set_size(lsc, guilty ? -4 : 5, NULL), FEI_GO_ERR_ARGUMENT, "-4");
    REFUSED(fei_go_lsc_set_global_offsets(lsc, ranks + 1, NULL, guilty ? NULL : offsets, NULL), FEI_GO_ERR_ARGUMENT,
            "eqn_offsets");
    REFUSED(fei_go_lsc_launch_solver(lsc, guilty ? NULL : &status, &iterations), FEI_GO_ERR_ARGUMENT, "status");
    REFUSED(fei_go_lsc_form_residual(lsc, values, guilty ? 2 : 3), FEI_GO_ERR_ARGUMENT, "2");
    REFUSED(fei_go_lsc_get_reactions(lsc, guilty ? NULL : values, 3), FEI_GO_ERR_ARGUMENT, "values");
    REFUSED(fei_go_lsc_write_system(lsc, "no/such/directory/a"), FEI_GO_ERR_IO, "no/such/directory");
    if (ranks > 1) {
        offsets[1] += guilty;
        REFUSED(fei_go_lsc_set_global_offsets(lsc, ranks + 1, NULL, offsets, NULL), FEI_GO_ERR_ARGUMENT, "offsets");
    }
    CHECK(other == NULL);
    SOLVES_TO_LINE(lsc, 0, 1);
    OK(fei_go_lsc_destroy(lsc));
}

static void failed_solves(int culprit)
{
    fei_go_lsc *lsc = new_spread_chain(3, 1);
    if (rank == culprit)
        add_force(lsc, 3 * rank + 1, 1);
    CHECK(solve(lsc) == FEI_GO_STATUS_INCONSISTENT);
    SAYS("singular");

    hold(lsc, 0, 0);
    if (rank == culprit)
        add_spring(lsc, 3 * rank + 1, NAN);
    CHECK(solve(lsc) == FEI_GO_STATUS_NOT_FINITE);

    OK(fei_go_lsc_reset_matrix_and_vector(lsc, 0));
    add_owned_springs(lsc, 2);
    hold_and_pull(lsc, 0, 1);
    SOLVES_TO_LINE(lsc, 0, 0.5);
    OK(fei_go_lsc_destroy(lsc));
}

/* Ranks that ask for different methods would wait for each other in different collectives. */
static void differing_parameters(int culprit)
{
    fei_go_lsc *lsc = new_spread_chain(3, 1);
    int status, iterations;
    hold_and_pull(lsc, 0, 1);
    set_parameter(lsc, rank == culprit ? "solver cg" : "solver lu");
    CHECK(fei_go_lsc_launch_solver(lsc, &status, &iterations) < 0);
    SAYS("rank");
    set_parameter(lsc, "solver lu");
    SOLVES_TO_LINE(lsc, 0, 1);
    OK(fei_go_lsc_destroy(lsc));
}

int main(void)
{
    start_mpi();
    for (int culprit = 0; culprit < ranks; culprit++) {
        refused_calls(culprit);
        failed_solves(culprit);
        if (ranks > 1)
            differing_parameters(culprit);
    }
    MPI_Finalize();
    return 0;
}
