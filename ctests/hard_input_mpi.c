/* Right answers on hard input, as C sees them. tests/hard_input_test.go has the same for the library's
 * own methods; this program is how MUMPS meets it. */
#include "support/models.h"

static const char *solver;

/* The penalty's load dwarfs the true one. */
static void a_support_is_held_by_a_penalty(double penalty)
{
    fei_go_lsc *lsc = new_system(100, solver);
    for (int i = 0; i < 99; i++)
        put_spring(lsc, i, i + 1, 1, 0);
    put_entry(lsc, 0, 0, penalty);
    put_load(lsc, 0, penalty * 2.5);
    put_load(lsc, 99, 1);
    SOLVES_TO(lsc, 2.5 + 1 / penalty + i, 1e-10);
    OK(fei_go_lsc_destroy(lsc));
}

/* The 1 of the Dirichlet row and the weights of the tie, which is slack, are not scaled with the rest. */
static void units_do_not_matter(double scale)
{
    enum { SIDE = 5, N = SIDE * SIDE * SIDE };
    fei_go_lsc *lsc = new_system(N + 1, solver);
    put_cube(lsc, SIDE, scale);
    hold(lsc, 0, 0);
    put_tie(lsc, N, 20, 99, 1, 20 % 17 - 99 % 17);
    OK(solve(lsc));
    EACH_OWNED(lsc, i)
        NEAR_TO(unknown(lsc, i) / (i < N ? 1 : scale), i < N ? i % 17 : 0, 1e-10);
    OK(fei_go_lsc_destroy(lsc));
}

/* Partial pivoting doubles the last column at each step. The transpose does that to a method that works by rows. */
static void pivots_grow(int transposed)
{
    enum { N = 60 };
    fei_go_lsc *lsc = new_system(N, solver);
    set_parameter(lsc, "fallback on");
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            const int row = transposed ? j : i, col = transposed ? i : j, value = j < i ? -1 : j == i || j == N - 1;
            if (value != 0) {
                put_entry(lsc, row, col, value);
                put_load(lsc, row, value * sin(col));
            }
        }
    SOLVES_TO(lsc, sin(i), 1e-12);
    OK(fei_go_lsc_destroy(lsc));
}

static void a_neumann_problem_is_allowed(void)
{
    fei_go_lsc *lsc = new_system(8 * 8 * 8, solver);
    put_cube(lsc, 8, 0.3);
    CHECK(solve(lsc) == FEI_GO_STATUS_SINGULAR);
    set_parameter(lsc, "singular allow");
    OK(solve(lsc));
    double level = rank == 0 ? unknown(lsc, 0) : 0;
    MPI_Bcast(&level, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    EACH_OWNED(lsc, i)
        NEAR_TO(unknown(lsc, i) - level, i % 17, 1e-9);
    OK(fei_go_lsc_destroy(lsc));
}

static void the_smallest_systems(void)
{
    fei_go_lsc *lsc = new_system(0, solver);
    set_parameter(lsc, "conditionEstimate on");
    OK(solve(lsc));

    share_equations(lsc, 1);
    put_load(lsc, 0, 2);
    CHECK(solve(lsc) == FEI_GO_STATUS_INCONSISTENT);
    put_entry(lsc, 0, 0, -4);
    SOLVES_TO(lsc, -0.5, 0);

    share_equations(lsc, 3); /* all fixed, and one of them never assembled */
    put_spring(lsc, 0, 1, 2, 9);
    for (int i = 0; i < 3; i++)
        hold(lsc, i, 1 - 3 * i);
    SOLVES_TO(lsc, 1 - 3 * i, 0);

    share_equations(lsc, 6); /* no load, but a guess */
    for (int i = 0; i < 5; i++)
        put_spring(lsc, i, i + 1, 0.3, 0);
    hold(lsc, 0, 0);
    EACH_OWNED(lsc, i)
        OK(fei_go_lsc_put_initial_guess(lsc, &i, (double[]){7}, 1));
    SOLVES_TO(lsc, 0, 0);
    OK(fei_go_lsc_destroy(lsc));
}

/* The two chains visit the equations in different orders, and have the same number of entries in each row. */
static void the_pattern_changes_at_equal_size_and_count(void)
{
    const int orders[2][6] = {{0, 1, 2, 3, 4, 5}, {0, 3, 1, 4, 2, 5}}, places[2][6] = {{0, 1, 2, 3, 4, 5}, {0, 2, 4, 1, 3, 5}};
    fei_go_lsc *lsc = new_system(0, solver);
    for (int round = 0; round < 4; round++) {
        share_equations(lsc, 0);
        share_equations(lsc, 6);
        for (int k = 0; k < 5; k++)
            put_spring(lsc, orders[round % 2][k], orders[round % 2][k + 1], 1, 1);
        hold(lsc, 0, 1);
        SOLVES_TO(lsc, 1 + places[round % 2][i], 1e-12);
    }
    OK(fei_go_lsc_destroy(lsc));
}

/* Work or memory that grew as n² would not end. */
static void one_row_and_column_are_dense(void)
{
    enum { N = 1000000, HUB = 1234 };
    fei_go_lsc *lsc = new_system(N, solver);
    for (int i = 0; i + 1 < N; i++) {
        put_spring(lsc, i, i + 1, 1, (i + 1) % 7 - i % 7);
        if (i != HUB)
            put_spring(lsc, HUB, i, 1, i % 7 - HUB % 7);
    }
    hold(lsc, 0, 0);
    SOLVES_TO(lsc, i % 7, 1e-6);
    CHECK(property(lsc, "factorEntries") < 25.0 * N);
    OK(fei_go_lsc_destroy(lsc));
}

/* Eliminating a random graph leaves a dense block of a good part of its vertices. */
static void a_factor_past_two_billion_entries_is_sized_and_refused(void)
{
    enum { N = 150000 };
    fei_go_finding finding;
    int count;
    fei_go_lsc *lsc = new_system(N, solver);
    set_parameter(lsc, "memoryLimit 1GB");
    for (int i = 0; i < N; i++) {
        put_entry(lsc, i, i, 1);
        for (int k = 0; k < 5; k++)
            put_spring(lsc, i, (i + 1 + rand() % (N - 1)) % N, 1, 0);
    }
    CHECK(solve(lsc) == FEI_GO_STATUS_OUT_OF_MEMORY);
    OK(fei_go_lsc_get_findings(lsc, &finding, 1, &count));
    CHECK(count == 1 && finding.kind == FEI_GO_FINDING_MEMORY && finding.bytes > 1e9);
    CHECK(property(lsc, "factorEntries") > 0x1p31 && property(lsc, "factorEntries") < 0.5 * N * N);
    OK(fei_go_lsc_destroy(lsc));
}

/* The arguments are the solver, and then "large" for the large cases too. */
int main(int argc, char **argv)
{
    start_mpi();
    solver = argc > 1 ? argv[1] : "solver direct";
    a_support_is_held_by_a_penalty(1e9);
    a_support_is_held_by_a_penalty(1e20);
    for (int power = -20; power <= 20; power += 20)
        units_do_not_matter(pow(10, power));
    pivots_grow(0);
    pivots_grow(1);
    a_neumann_problem_is_allowed();
    the_smallest_systems();
    the_pattern_changes_at_equal_size_and_count();
    if (argc > 2) {
        one_row_and_column_are_dense();
        a_factor_past_two_billion_entries_is_sized_and_refused();
    }
    return MPI_Finalize();
}
