/* The findings of a failed solve, as C sees them, by each kind of method. */
#include <fei_go_soe.h>

#include "support/ranks.h"

static fei_go_finding only_finding(fei_go_lsc *lsc)
{
    fei_go_finding finding;
    int count = -1;
    OK(fei_go_lsc_get_findings(lsc, &finding, 1, &count));
    CHECK(count == 1);
    return finding;
}

static void a_free_chain_moves_as_a_whole(const char *solver)
{
    double y[3];
    int count = -1;
    fei_go_lsc *lsc = new_spread_chain(3, 0.1);
    set_parameter(lsc, solver);
    CHECK(solve(lsc) == FEI_GO_STATUS_SINGULAR);
    SAYS("lacks support");

    fei_go_finding part = only_finding(lsc);
    CHECK(part.kind == FEI_GO_FINDING_UNSUPPORTED && part.count == 1 && part.size == 3 * ranks && !part.unbalanced);
    CHECK(part.num_equations == 3 && part.equations[2] == 2 && part.num_vectors == 1);
    CHECK(part.nodes[2] == -1 && part.fields[2] == -1);
    OK(fei_go_lsc_get_null_vector(lsc, part.first_vector, y, 3));
    for (int i = 0; i < 3; i++)
        NEAR(y[i], 1);
    REFUSED(fei_go_lsc_get_null_vector(lsc, 1, y, 3), FEI_GO_ERR_RANGE, "index is 1");
    REFUSED(fei_go_lsc_get_null_vector(lsc, 0, y, 2), FEI_GO_ERR_ARGUMENT, "length 2");
    REFUSED(fei_go_lsc_get_findings(lsc, NULL, 1, &count), FEI_GO_ERR_ARGUMENT, "findings is NULL");

    if (rank == 0)
        add_force(lsc, equations(lsc) - 1, 1);
    CHECK(solve(lsc) == FEI_GO_STATUS_INCONSISTENT && only_finding(lsc).unbalanced);

    hold(lsc, 0, 0);
    OK(solve(lsc));
    OK(fei_go_lsc_get_findings(lsc, NULL, 0, &count));
    CHECK(count == 0);
    OK(fei_go_lsc_destroy(lsc));
}

/* The last two equations are the multipliers of x[1] - x[2] = 1 and of 3 x[1] - 3 x[2] = second. */
static void two_ties_on_one_pair(const char *solver, double second, int status, int kind)
{
    const int n = 6 * ranks + 2, pair[2] = {1, 2};
    fei_go_lsc *lsc = NULL;
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_size(lsc, rank == 0 ? 8 : 6, NULL));
    set_parameter(lsc, solver);
    for (int i = 0; rank == 0 && i < n - 3; i++)
        add_spring(lsc, i, 0.3);
    for (int k = 0; rank == 0 && k < 2; k++) {
        const int eqns[3] = {pair[0], pair[1], n - 2 + k};
        const double w = 1 + 2 * k, matrix[9] = {0, 0, w, 0, 0, -w, w, -w, 0}, load[3] = {0, 0, k ? second : 1};
        OK(fei_go_lsc_sum_element(lsc, 3, eqns, matrix, load));
    }
    hold(lsc, 0, 0);
    CHECK(solve(lsc) == status);
    fei_go_finding ties = only_finding(lsc);
    CHECK(ties.kind == kind && ties.num_equations == 2 && ties.equations[0] == n - 2 && ties.equations[1] == n - 1);
    OK(fei_go_lsc_destroy(lsc));
}

/* With 1 on the diagonal and -3 in row 0, column n - 1, the inverse has 3 there: both norms are 4. */
static void the_condition_is_estimated(const char *solver)
{
    fei_go_lsc *lsc = NULL;
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_size(lsc, 10, NULL));
    set_parameter(lsc, solver);
    set_parameter(lsc, "conditionEstimate on");
    const int ends[2] = {0, equations(lsc) - 1};
    const double one = 1, corner[4] = {0, -3, 0, 0};
    for (int i = 10 * rank; i < 10 * rank + 10; i++)
        OK(fei_go_lsc_sum_element(lsc, 1, &i, &one, NULL));
    if (rank == 0)
        OK(fei_go_lsc_sum_element(lsc, 2, ends, corner, NULL));
    OK(solve(lsc));
    NEAR(property(lsc, "condition"), strcmp(solver, "solver cg") == 0 ? 0 : 16);
    OK(fei_go_lsc_destroy(lsc));
}

static int node_of(void *context, int eqn) { return (void)context, 100 + eqn / 2; }
static int field_of(void *context, int eqn) { return (void)context, 7 + eqn % 2; }

static void unequal_mirrored_entries_have_nodes_and_fields(void)
{
    const int row = 3 * ranks - 1, col = 0;
    const double value = 0.5, *values = &value;
    fei_go_lsc *lsc = new_spread_chain(3, 1);
    OK(fei_go_lsc_set_lookup(lsc, &(fei_go_lookup){NULL, node_of, field_of}));
    set_parameter(lsc, "solver ldlt");
    set_parameter(lsc, "fallback off");
    OK(fei_go_lsc_sum_into_system_matrix(lsc, 1, &row, 1, &col, &values));
    CHECK(solve(lsc) == FEI_GO_STATUS_WRONG_METHOD);
    fei_go_finding pair = only_finding(lsc);
    CHECK(pair.kind == FEI_GO_FINDING_UNSYMMETRIC && pair.equations[0] == col && pair.equations[1] == row);
    CHECK(pair.nodes[0] == 100 && pair.fields[0] == 7 && pair.nodes[1] == 100 + row / 2 && pair.fields[1] == 7 + row % 2);
    OK(fei_go_lsc_destroy(lsc));
}

static void memory_is_counted_in_bytes(void)
{
    fei_go_lsc *lsc = new_spread_chain(100, 1);
    hold(lsc, 0, 0);
    set_parameter(lsc, "memoryLimit 100");
    set_parameter(lsc, "fallback off");
    CHECK(solve(lsc) == FEI_GO_STATUS_OUT_OF_MEMORY);
    CHECK(only_finding(lsc).kind == FEI_GO_FINDING_MEMORY && only_finding(lsc).bytes > 800);
    OK(fei_go_lsc_destroy(lsc));
}

static void an_equation_system_explains_itself(int kind)
{
    const int start[4] = {0, 1, 2, 2}, neighbours[2] = {1, 0}, loc[2] = {0, 1};
    const double spring[4] = {0.7, -0.7, -0.7, 0.7};
    fei_go_soe *soe = NULL;
    fei_go_finding found[2];
    double y[3];
    int count = -1;
    OK(fei_go_soe_create(kind, &soe));
    OK(fei_go_soe_set_size(soe, 3, start, neighbours));
    OK(fei_go_soe_add_a(soe, 2, spring, loc, 1));
    REFUSED(fei_go_soe_solve(soe), FEI_GO_ERR_SOLVE, "nothing touches equation 2");
    OK(fei_go_soe_get_findings(soe, found, 2, &count));
    CHECK(count == 2 && found[0].kind == FEI_GO_FINDING_UNTOUCHED && found[1].kind == FEI_GO_FINDING_UNSUPPORTED);
    OK(fei_go_soe_get_null_vector(soe, found[1].first_vector, y, 3));
    for (int i = 0; i < 3; i++)
        NEAR(y[i], i < 2);
    OK(fei_go_soe_destroy(soe));
}

/* The arguments are the solvers to try. */
int main(int argc, char **argv)
{
    const char *usual[] = {"solver direct", "solver skyline", "solver cg"};
    start_mpi();
    for (int k = 0; k < (argc > 1 ? argc - 1 : 3); k++) {
        const char *solver = argc > 1 ? argv[k + 1] : usual[k];
        a_free_chain_moves_as_a_whole(solver);
        two_ties_on_one_pair(solver, 3, FEI_GO_STATUS_SINGULAR, FEI_GO_FINDING_DEPENDENT);
        two_ties_on_one_pair(solver, 4, FEI_GO_STATUS_INCONSISTENT, FEI_GO_FINDING_CONFLICTING);
        the_condition_is_estimated(solver);
    }
    unequal_mirrored_entries_have_nodes_and_fields();
    memory_is_counted_in_bytes();
    for (int kind = FEI_GO_SOE_SPARSE; kind <= FEI_GO_SOE_AUTO; kind++)
        an_equation_system_explains_itself(kind);
    return MPI_Finalize();
}
