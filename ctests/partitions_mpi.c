/* However the equations are spread, and whichever rank states a condition, the answer is the same. */
#include "support/ranks.h"

static void solves_with(int owned, const char *method)
{
    fei_go_lsc *lsc = new_spread_chain(owned, 4);
    set_parameter(lsc, method);
    set_parameter(lsc, "tolerance 1e-13");
    hold_and_pull(lsc, 1, 2);
    SOLVES_TO_LINE(lsc, 1, 0.5);
    OK(fei_go_lsc_destroy(lsc));
}

static void uneven_and_empty_partitions(const char *method)
{
    solves_with(2 + 7 * rank * rank, method);
    solves_with(rank == 0 && ranks > 1 ? 0 : 5, method);
    solves_with(rank == ranks / 2 && ranks > 1 ? 0 : 5, method);
    solves_with(rank == ranks - 1 ? 9 : 0, method);

    fei_go_lsc *nothing = new_spread_chain(0, 1);
    set_parameter(nothing, method);
    OK(solve(nothing));
    OK(fei_go_lsc_destroy(nothing));
}

/* The first equation of the last rank is held at 7. Its column has an entry on the rank before. */
static void dirichlet_value_on_the_cut(int stated_here)
{
    fei_go_lsc *lsc = new_spread_chain(3, 2);
    int cut = 3 * (ranks - 1);
    double reactions[3];
    if (stated_here)
        hold(lsc, cut, 7);
    if (rank == 0) {
        add_force(lsc, 0, -2);
        add_force(lsc, 3 * ranks - 1, 2);
        add_force(lsc, cut, 5);
    }
    SOLVES_TO_LINE(lsc, 7 - cut, 1);
    OK(fei_go_lsc_get_reactions(lsc, reactions, 3));
    for (int i = 0; i < 3; i++)
        NEAR(reactions[i], 3 * rank + i == cut ? -5 : 0);
    OK(fei_go_lsc_destroy(lsc));
}

/* One rank changes a value; all must see that the factors are stale, and that the analysis is not. */
static void reuse_is_agreed_on(void)
{
    fei_go_lsc *lsc = new_spread_chain(4, 1);
    set_parameter(lsc, "solver direct");
    hold_and_pull(lsc, 0, 1);
    SOLVES_TO_LINE(lsc, 0, 1);
    hold_and_pull(lsc, 3, 1);
    SOLVES_TO_LINE(lsc, 3, 2);
    CHECK(property(lsc, "factorizations") == 1);

    if (rank == 0)
        add_spring(lsc, 0, 1);
    OK(solve(lsc));
    NEAR(unknown(lsc, 4 * rank + 1), 4 + 8 * rank);
    CHECK(property(lsc, "factorizations") == 2 && property(lsc, "analyses") == 1);
    OK(fei_go_lsc_destroy(lsc));
}

/* A multiplier on the last rank ties the chain's two ends. */
static void constraint_across_ranks(void)
{
    fei_go_lsc *lsc;
    const int n = 3 * ranks, ends[2] = {0, n - 1};
    const double weights[2] = {-1, 1};
    OK(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc));
    OK(fei_go_lsc_set_size(lsc, rank == ranks - 1 ? 4 : 3, NULL));
    for (int i = 3 * rank; i < 3 * rank + 3 && i + 1 < n; i++)
        add_spring(lsc, i, 5);
    if (rank == 0) {
        hold(lsc, 0, 0);
        OK(fei_go_lsc_constrain_by_multiplier(lsc, n, 2, ends, weights, 2 * (n - 1)));
    }
    OK(solve(lsc));
    NEAR(unknown(lsc, 3 * rank + 1), 2 * (3 * rank + 1));
    if (rank == ranks - 1)
        NEAR(unknown(lsc, n), -10);
    OK(fei_go_lsc_destroy(lsc));
}

/* Even and odd ranks solve a system each, on communicators that are freed at once. */
static void groups_stay_apart(void)
{
    MPI_Comm half;
    fei_go_lsc *lsc, *clone;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    OK(fei_go_lsc_create_mpi(half, &lsc));
    MPI_Comm_free(&half);
    OK(fei_go_lsc_clone(lsc, &clone));
    OK(fei_go_lsc_destroy(lsc));

    OK(fei_go_lsc_set_size(clone, 3, NULL));
    add_owned_springs(clone, 1);
    hold(clone, 0, rank % 2);
    SOLVES_TO_LINE(clone, rank % 2, 0);
    OK(fei_go_lsc_destroy(clone));
}

int main(void)
{
    start_mpi();
    uneven_and_empty_partitions("solver auto");
    uneven_and_empty_partitions("solver cg");
    dirichlet_value_on_the_cut(rank == ranks - 1);
    dirichlet_value_on_the_cut(rank == 0);
    dirichlet_value_on_the_cut(1);
    reuse_is_agreed_on();
    constraint_across_ranks();
    groups_stay_apart();
    MPI_Finalize();
    return 0;
}
