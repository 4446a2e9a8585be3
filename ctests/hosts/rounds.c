/* Over 10,000 rounds of create, solve and destroy, the memory and the number of threads level off. */
#include <limits.h>

#include "../support/process.h"
#include "../support/springs.h"
#include "workload.h"

enum { ROUNDS = 10000, WINDOW = 2500, N = 30 };

static void small_round(int round)
{
    const char *const solvers[] = {"solver auto", "solver lu", "solver cg", "solver gmres", "solver band"};
    const double spring[4] = {2, -2, -2, 2}, one = 1, *x;
    fei_go_lsc *lsc = new_chain(N, 2);
    fei_go_matrix *copy;
    fei_go_vector *lent;
    fei_go_pattern *pattern;
    fei_go_soe *soe;

    OK(fei_go_pattern_create(0, 0, 0, &pattern));
    OK(fei_go_lsc_get_pattern(lsc, pattern));
    set_parameter(lsc, solvers[round % 5]);
    hold(lsc, 0, 3);
    add_force(lsc, N - 1, 1);
    OK(solve(lsc));
    NEAR_TO(unknown(lsc, N - 1), 3 + 0.5 * (N - 1), 1e-8);
    OK(fei_go_lsc_copy_out_matrix(lsc, 1, &copy));
    OK(fei_go_lsc_get_rhs_vector_ptr(lsc, &lent));
    OK(fei_go_lsc_destroy_matrix_data(lsc, copy));
    OK(fei_go_lsc_destroy(lsc));
    REFUSED(fei_go_lsc_destroy(lsc), FEI_GO_ERR_HANDLE, "destroyed");

    OK(fei_go_soe_create(round % 4, &soe));
    OK(fei_go_soe_set_pattern(soe, pattern));
    for (int i = 0; i < N; i++)
        OK(fei_go_soe_add_a(soe, 2, spring, (int[]){i - 1, i}, 1));
    OK(fei_go_soe_add_b(soe, 1, &one, (int[]){N - 1}, 1));
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &x));
    NEAR_TO(x[N - 1], 0.5 * N, 1e-10);
    OK(fei_go_soe_destroy(soe));
    OK(fei_go_pattern_destroy(pattern));
}

typedef struct {
    long kilobytes, threads;
} level;

/* The least resident size is that just after a collection, which only a leak raises. */
static level window(void)
{
    level seen = {LONG_MAX, 0};
    solve_and_check_every_way();
    for (int round = 0; round < WINDOW; round++) {
        small_round(round);
        if (round % 10 == 0) {
            long resident = process_status("VmRSS:");
            seen.kilobytes = resident < seen.kilobytes ? resident : seen.kilobytes;
        }
    }
    seen.threads = process_status("Threads:");
    printf("%ld kB, %ld threads\n", seen.kilobytes, seen.threads);
    return seen;
}

int main(void)
{
    level levels[ROUNDS / WINDOW];
    for (int k = 0; k < ROUNDS / WINDOW; k++)
        levels[k] = window();
    /* In the first window, the ring of destroyed handles is still filling. */
    CHECK(levels[3].kilobytes <= levels[1].kilobytes + 4096);
    CHECK(levels[3].threads <= levels[1].threads + 3);
    return 0;
}
