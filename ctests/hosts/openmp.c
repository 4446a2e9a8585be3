/* OpenMP threads that solve on handles of their own, and that fill one handle together. The sums are
 * exact in any order, so all answers have the bits of one thread's. */
#include "../support/check.h"
#include "workload.h"

static double alone[WAYS][GRID_NODES], together[WAYS][GRID_NODES];

static void on_separate_handles(void)
{
    for (int way = 0; way < WAYS; way++) {
        solve_grid(way, alone[way]);
        check_grid(alone[way], 0, GRID_NODES);
    }
#pragma omp parallel for num_threads(WAYS)
    for (int way = 0; way < WAYS; way++)
        solve_grid(way, together[way]);
    CHECK(memcmp(alone, together, sizeof alone) == 0);
}

static void into_one_system(int way)
{
    fei_go_lsc *lsc = new_grid_system(way);
#pragma omp parallel for num_threads(4) schedule(dynamic, 3)
    for (int node = 0; node < GRID_NODES; node++)
        add_grid_node(lsc, node);
    finish_grid_system(lsc, GRID_NODES, together[way]);
    CHECK(memcmp(alone[way], together[way], sizeof *alone) == 0);
}

/* A chain of unit springs from the ground, pulled at its end, has x[i] = i + 1. */
static void into_one_pattern_and_soe(void)
{
    enum { N = 20000 };
    const double spring[4] = {1, -1, -1, 1}, *x;
    fei_go_pattern *pattern;
    fei_go_soe *soe;
    OK(fei_go_pattern_create(N, N, 3, &pattern));
#pragma omp parallel for num_threads(4) schedule(dynamic, 3)
    for (int i = 1; i < N; i++)
        OK(fei_go_pattern_add_pairs(pattern, 2, (int[]){i, i - 1}, (int[]){i - 1, i}));
    OK(fei_go_pattern_compress(pattern));
    OK(fei_go_soe_create(FEI_GO_SOE_SPARSE, &soe));
    OK(fei_go_soe_set_pattern(soe, pattern));
#pragma omp parallel for num_threads(4) schedule(dynamic, 3)
    for (int i = 0; i < N; i++) {
        OK(fei_go_soe_add_a(soe, 2, spring, (int[]){i - 1, i}, 1));
        OK(fei_go_soe_add_b(soe, 2, (double[]){-1, 1}, (int[]){i - 1, i}, 1));
    }
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &x));
    for (int i = 0; i < N; i++)
        NEAR_TO(x[i], i + 1, 1e-6);
    OK(fei_go_soe_destroy(soe));
    OK(fei_go_pattern_destroy(pattern));
}

int main(void)
{
    on_separate_handles();
    into_one_system(BY_FACTORS);
    into_one_system(BY_MULTIGRID);
    into_one_pattern_and_soe();
    return 0;
}
