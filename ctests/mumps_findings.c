/* MUMPS explains a failure as the library's own factorization does. */
#include "support/models.h"

enum { MOST_FINDINGS = 5 };

static const char *const mumps = "solver mumps";

static fei_go_finding fails_with(fei_go_lsc *lsc, int status, int kind)
{
    fei_go_finding finding;
    int count = -1;
    CHECK(solve(lsc) == status);
    OK(fei_go_lsc_get_findings(lsc, &finding, 1, &count));
    CHECK(count == 1 && finding.kind == kind);
    return finding;
}

/* A chain of 6 equations, held at the first, and then some that are the caller's to fill. */
static fei_go_lsc *new_held_chain(int more)
{
    fei_go_lsc *lsc = new_system(6 + more, mumps);
    for (int i = 0; i < 5; i++)
        put_spring(lsc, i, i + 1, 0.1 + 0.3 * i, 1);
    hold(lsc, 0, 0);
    return lsc;
}

static void empty_rows(void)
{
    fei_go_lsc *lsc = new_held_chain(2);
    fei_go_finding found = fails_with(lsc, FEI_GO_STATUS_SINGULAR, FEI_GO_FINDING_UNTOUCHED);
    CHECK(found.count == 2 && found.equations[0] == 6 && found.equations[1] == 7);
    put_load(lsc, 7, 1);
    found = fails_with(lsc, FEI_GO_STATUS_INCONSISTENT, FEI_GO_FINDING_UNTOUCHED);
    CHECK(found.unbalanced && found.num_equations == 1 && found.equations[0] == 7);

    hold(lsc, 7, 0);
    hold(lsc, 3, 2);
    put_tie(lsc, 6, 3, 0, 1, 2);
    CHECK(fails_with(lsc, FEI_GO_STATUS_SINGULAR, FEI_GO_FINDING_TIE_ON_DIRICHLET).equations[0] == 6);
    put_tie(lsc, 6, 3, 0, 1, 1);
    CHECK(fails_with(lsc, FEI_GO_STATUS_INCONSISTENT, FEI_GO_FINDING_TIE_ON_DIRICHLET).unbalanced);
    OK(fei_go_lsc_destroy(lsc));
}

/* Nodes 0 and 1 are pinned. Node 2 moves along (3, -1), and node 3 along (2, 1) by twice as much. */
static void a_four_bar_linkage(void)
{
    double points[4][2] = {{0, 0}, {5, 0}, {1, 3}, {4, 2}}, y[8];
    const double motion[8] = {0, 0, 0, 0, 0.75, -0.25, 1, 0.5};
    fei_go_lsc *lsc = new_system(8, mumps);
    put_bar(lsc, points, 0, 2, 0.7);
    put_bar(lsc, points, 2, 3, 0.7);
    put_bar(lsc, points, 3, 1, 0.7);
    for (int i = 0; i < 4; i++)
        hold(lsc, i, 0);
    set_parameter(lsc, "conditionEstimate on");
    fei_go_finding found = fails_with(lsc, FEI_GO_STATUS_SINGULAR, FEI_GO_FINDING_MECHANISM);
    SAYS("most of all equation 6, equation 4, equation 7");
    CHECK(found.num_vectors == 1 && isinf(property(lsc, "condition")));
    OK(fei_go_lsc_get_null_vector(lsc, 0, y, (int)property(lsc, "ownedEquations")));
    EACH_OWNED(lsc, i)
        NEAR(y[i - (int)property(lsc, "firstEquation")], motion[i]);
    put_load(lsc, 4, 1);
    CHECK(fails_with(lsc, FEI_GO_STATUS_INCONSISTENT, FEI_GO_FINDING_MECHANISM).unbalanced);
    OK(fei_go_lsc_destroy(lsc));
}

static void an_infinity_is_located(void)
{
    fei_go_lsc *lsc = new_held_chain(0);
    put_entry(lsc, 4, 5, INFINITY);
    fei_go_finding found = fails_with(lsc, FEI_GO_STATUS_NOT_FINITE, FEI_GO_FINDING_NOT_FINITE_ENTRY);
    CHECK(found.equations[0] == 4 && found.equations[1] == 5);
    OK(fei_go_lsc_destroy(lsc));
}

/* A chain of n unit springs between two walls has the eigenvalues 2 - 2 cos(kπ/n). */
static void negative_eigenvalues_are_counted(int passed)
{
    enum { N = 20 };
    fei_go_lsc *lsc = new_system(N + 1, mumps);
    for (int i = 0; i < N; i++) {
        put_spring(lsc, i, i + 1, 1, 0);
        put_entry(lsc, i, i, 2 * cos((passed + 0.37) * acos(-1) / N) - 2);
    }
    hold(lsc, 0, 0);
    hold(lsc, N, 0);
    OK(solve(lsc));
    CHECK(property(lsc, "negativePivots") == passed);
    put_entry(lsc, 1, 5, 0.01);
    OK(solve(lsc));
    CHECK(property(lsc, "negativePivots") == -1);
    OK(fei_go_lsc_destroy(lsc));
}

/* Between two walls, the n - 1 equations have ‖A‖₁ = 4, and ‖A⁻¹‖₁ = n²/8 for an even n. */
static void the_condition_of_a_symmetric_matrix(void)
{
    enum { N = 40 };
    fei_go_lsc *lsc = new_system(N + 1, mumps);
    for (int i = 0; i < N; i++)
        put_spring(lsc, i, i + 1, 1, 0);
    hold(lsc, 0, 0);
    hold(lsc, N, 0);
    set_parameter(lsc, "conditionEstimate on");
    OK(solve(lsc));
    NEAR(property(lsc, "condition"), 4 * N * N / 8);
    OK(fei_go_lsc_destroy(lsc));
}

static double uniform(void) { return rand() / (RAND_MAX + 1.0); }

/* It has too few bars to be sure of standing, and ties that may repeat. Its load is in balance. */
static fei_go_lsc *new_random_truss(int seed)
{
    enum { NODES = 12, TIES = 4 };
    double points[NODES][2];
    fei_go_lsc *lsc = new_system(2 * NODES + TIES, mumps);
    srand((unsigned)seed);
    for (int k = 0; k < NODES; k++) {
        points[k][0] = k % 4 + uniform() / 2;
        points[k][1] = k / 4 + uniform() / 2;
    }
    for (int bars = 18 + rand() % 22; bars > 0; bars--) {
        const int p = rand() % NODES, q = (p + 1 + rand() % 5) % NODES;
        const double k = pow(10, seed % 23 - 11) * (0.1 + uniform());
        put_bar(lsc, points, p, q, k);
        for (int d = 0; d < 2 && (p == NODES - 1 || q == NODES - 1); d++) { /* the last node moves by (1, 0) */
            const int other = p + q - (NODES - 1);
            const double force = k * (points[q][0] - points[p][0]) * (points[q][d] - points[p][d]);
            put_load(lsc, 2 * (NODES - 1) + d, force);
            put_load(lsc, 2 * other + d, -force);
        }
    }
    for (int i = rand() % 5; i > 0; i--)
        hold(lsc, i - 1, 0);
    for (int k = 0; k < TIES; k++) {
        const int i = rand() % 6, j = (i + 1 + rand() % 2) % 6;
        put_tie(lsc, 2 * NODES + k, 10 + i, 10 + j, 0.1 + uniform(), 0);
    }
    return lsc;
}

/* The other method is itself compared with a dense SVD, in tests/findings_random_test.go. */
static void random_trusses(int count)
{
    int singular = 0;
    for (int seed = 1; seed <= count; seed++) {
        fei_go_lsc *lsc = new_random_truss(seed);
        fei_go_finding found[2][MOST_FINDINGS];
        int status[2], findings[2];
        for (int own = 0; own < 2; own++) {
            set_parameter(lsc, own ? "solver direct" : mumps);
            status[own] = solve(lsc);
            OK(fei_go_lsc_get_findings(lsc, found[own], MOST_FINDINGS, &findings[own]));
        }
        int same = status[0] == status[1] && findings[0] == findings[1];
        for (int k = 0; same && k < findings[0]; k++)
            same = found[0][k].kind == found[1][k].kind && found[0][k].count == found[1][k].count &&
                   found[0][k].num_vectors == found[1][k].num_vectors;
        if (!same)
            FAIL("truss %d has the status %d by MUMPS, and else %d: %s", seed, status[0], status[1], fei_go_last_error());
        singular += status[0] == FEI_GO_STATUS_SINGULAR;
        OK(fei_go_lsc_destroy(lsc));
    }
    CHECK(singular > count / 2);
}

/* The argument is the number of random trusses. */
int main(int argc, char **argv)
{
    CHECK(argc == 2);
    start_mpi();
    empty_rows();
    a_four_bar_linkage();
    an_infinity_is_located();
    negative_eigenvalues_are_counted(0);
    negative_eigenvalues_are_counted(7);
    the_condition_of_a_symmetric_matrix();
    random_trusses(atoi(argv[1]));
    return MPI_Finalize();
}
