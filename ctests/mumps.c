/* `solver mumps` has the statuses and the reuse of the other direct solvers. */
#include "support/ranks.h"

static fei_go_lsc *use_mumps(fei_go_lsc *lsc)
{
    set_parameter(lsc, "solver mumps");
    set_parameter(lsc, "fallback off");
    return lsc;
}

static void destroy_after_mumps(fei_go_lsc *lsc)
{
    char method[16];
    OK(fei_go_lsc_get_property_text(lsc, "method", method, sizeof method));
    CHECK(strcmp(method, "mumps") == 0);
    OK(fei_go_lsc_destroy(lsc));
}

static void add_entry(fei_go_lsc *lsc, int row, int col, double value)
{
    const double *values = &value;
    OK(fei_go_lsc_sum_into_system_matrix(lsc, 1, &row, 1, &col, &values));
}

static void work_is_reused(int owned)
{
    fei_go_lsc *lsc = use_mumps(new_spread_chain(owned, 1));
    hold_and_pull(lsc, 0, 1);
    SOLVES_TO_LINE(lsc, 0, 1);
    hold_and_pull(lsc, 2, 1);
    SOLVES_TO_LINE(lsc, 2, 2);
    CHECK(property(lsc, "factorizations") == 1 && property(lsc, "factorEntries") >= equations(lsc));

    add_owned_springs(lsc, 3);
    SOLVES_TO_LINE(lsc, 2, 0.5);
    CHECK(property(lsc, "analyses") == 1 && property(lsc, "factorizations") == 2);

    if (rank == 0) { /* a new, unsymmetric entry, and the load that it takes: x[3] is 3.5 */
        add_entry(lsc, 1, 3, 2);
        add_force(lsc, 1, 7);
    }
    SOLVES_TO_LINE(lsc, 2, 0.5);
    CHECK(property(lsc, "analyses") == 2);
    destroy_after_mumps(lsc);
}

static void right_hand_sides_go_together(void)
{
    fei_go_lsc *lsc = use_mumps(new_spread_chain(3 + rank, 1));
    const int ids[3] = {1, 2, 3};
    int status, iterations, eqn = (int)property(lsc, "firstEquation") + 1;
    OK(fei_go_lsc_set_num_rhs_vectors(lsc, 3, ids));
    for (int id = 1; id <= 3; id++) {
        OK(fei_go_lsc_set_rhs_id(lsc, id));
        hold_and_pull(lsc, 0, id);
    }
    OK(fei_go_lsc_solve_all(lsc, &status, &iterations));
    CHECK(status == FEI_GO_STATUS_SOLVED && iterations == 0);
    for (int id = 1; id <= 3; id++) {
        OK(fei_go_lsc_set_rhs_id(lsc, id));
        NEAR(unknown(lsc, eqn), id * eqn);
    }
    destroy_after_mumps(lsc);
}

/* With springs of 1 the last pivot is exactly 0; with springs of 0.1, 0.3, ... rounding hides it. */
static void singular_matrices_are_reported(double variation)
{
    fei_go_lsc *lsc = use_mumps(new_spread_chain(30, 0));
    CHECK(solve(lsc) == FEI_GO_STATUS_SINGULAR);
    for (int i = 30 * rank; i < 30 * rank + 30 && i + 1 < 30 * ranks; i++)
        add_spring(lsc, i, 1 + variation * (i % 7));
    if (rank == 0)
        add_force(lsc, 1, 1);
    CHECK(solve(lsc) == FEI_GO_STATUS_INCONSISTENT);
    if (rank == 0)
        add_force(lsc, 0, -1);
    CHECK(solve(lsc) == FEI_GO_STATUS_SINGULAR);
    if (rank == 0) {
        NEAR_TO(unknown(lsc, 1) - unknown(lsc, 0), 1, 1e-10);
        add_entry(lsc, 0, 0, 1e20); /* a support by penalty is no sign of singularity */
    }
    OK(solve(lsc));
    NEAR_TO(unknown(lsc, 30 * rank + 1), 1, 1e-10);
    destroy_after_mumps(lsc);
}

/* Starts from a tiny memoryLimit, raises it to what each refusal asks for, and returns the number of refusals. */
static int grant_what_is_asked(fei_go_lsc *lsc)
{
    char setting[64] = "memoryLimit 100";
    fei_go_finding found = {.bytes = 100};
    for (int refusals = 0, count;; refusals++) {
        const int64_t limit = found.bytes;
        set_parameter(lsc, setting);
        if (solve(lsc) == FEI_GO_STATUS_SOLVED)
            return refusals;
        OK(fei_go_lsc_get_findings(lsc, &found, 1, &count));
        CHECK(count == 1 && found.kind == FEI_GO_FINDING_MEMORY && found.bytes > limit && refusals < 20 * ranks);
        CHECK(property(lsc, "factorizations") == 0);
        SAYS("memoryLimit");
        snprintf(setting, sizeof setting, "memoryLimit %lld", (long long)found.bytes);
    }
}

/* A grid with a zero diagonal and weights of very different sizes delays so many pivots that MUMPS's
 * first workspace is too short. The solution is all ones. */
static void short_workspace_is_retried(int limited)
{
    enum { SIDE = 14, N = SIDE * SIDE * SIDE };
    fei_go_lsc *lsc;
    int first, owned = N * (rank + 1) / ranks - N * rank / ranks;
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_size(use_mumps(lsc), owned, &first));
    for (int i = first; i < first + owned; i++)
        for (int stride = 1; stride < N; stride *= SIDE) {
            int place = i / stride % SIDE, eqns[2] = {i, i + stride};
            double w = stride == 1 && place % 2 == 0 ? 1 : 1e-4, matrix[4] = {0, w, w, 0}, load[2] = {w, w};
            if (place + 1 < SIDE)
                OK(fei_go_lsc_sum_element(lsc, 2, eqns, matrix, load));
        }
    if (limited)
        CHECK(grant_what_is_asked(lsc) > 1); /* each wider workspace is asked for first */
    SOLVES_TO_LINE(lsc, 1, 0);
    destroy_after_mumps(lsc);
}

/* MUMPS's own estimate for a small matrix is 0 megabytes. */
static void the_memory_limit_holds(int owned)
{
    fei_go_lsc *lsc = use_mumps(new_spread_chain(owned, 1));
    hold_and_pull(lsc, 5, 0);
    CHECK(grant_what_is_asked(lsc) > 0);
    NEAR_TO(unknown(lsc, owned * rank + 1), 5, 1e-5);
    destroy_after_mumps(lsc);
}

/* Where MUMPS cannot run, the solve says why, and another method can follow. */
static void is_unavailable(fei_go_lsc *lsc, const char *advice)
{
    hold(use_mumps(lsc), 0, 4);
    CHECK(solve(lsc) == FEI_GO_STATUS_UNAVAILABLE);
    SAYS(advice);
    set_parameter(lsc, "solver direct");
    SOLVES_TO_LINE(lsc, 4, 0);
    OK(fei_go_lsc_destroy(lsc));
}

static fei_go_lsc *chain_on_another_mpi(void)
{
    fei_go_transport transport = fei_go_mpi_transport();
    MPI_Comm world = MPI_COMM_WORLD;
    fei_go_lsc *lsc;
    transport.family = (transport.family + 1) % 3;
    OK(fei_go_lsc_create_on_transport(&transport, &world, &lsc));
    OK(fei_go_lsc_set_size(lsc, 3, NULL));
    add_owned_springs(lsc, 1);
    return lsc;
}

int main(int argc, char **argv)
{
    start_mpi();
    if (argc > 1 && strcmp(argv[1], "absent") == 0) {
        is_unavailable(new_spread_chain(3, 1), "libmumps-dev");
        return MPI_Finalize();
    }
    work_is_reused(4 + 3 * rank);
    work_is_reused(rank == ranks - 1 ? 6 : 0);
    right_hand_sides_go_together();
    singular_matrices_are_reported(0);
    singular_matrices_are_reported(0.1);
    short_workspace_is_retried(0);
    short_workspace_is_retried(1);
    the_memory_limit_holds(3);
    the_memory_limit_holds(1000);
    is_unavailable(new_chain(3, 1), "fei_go_lsc_create_mpi");
    is_unavailable(chain_on_another_mpi(), "another kind of MPI");

    fei_go_lsc *outliving = use_mumps(new_spread_chain(3, 1));
    hold_and_pull(outliving, 0, 1);
    SOLVES_TO_LINE(outliving, 0, 1);
    MPI_Finalize();
    destroy_after_mumps(outliving);
    return 0;
}
