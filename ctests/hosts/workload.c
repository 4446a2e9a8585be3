#include "workload.h"

#include "../support/springs.h"

enum { LAYER = GRID_SIDE * GRID_SIDE };
static const double spring[4] = {3, -3, -3, 3};

/* The first layer is held at 0. */
static int answer(int node) { return node < LAYER ? 0 : node % 17 - 8; }

/* The node after this one along an axis, or -1. */
static int neighbour(int node, int axis)
{
    const int step[4] = {1, GRID_SIDE, LAYER, GRID_NODES};
    return node % step[axis + 1] + step[axis] < step[axis + 1] ? node + step[axis] : -1;
}

static int tension(int from, int to) { return 3 * (answer(from) - answer(to)); }

fei_go_lsc *new_grid_system(int way)
{
    fei_go_lsc *lsc;
    OK(fei_go_lsc_create(&lsc));
    OK(fei_go_lsc_parameters(lsc, 3, (const char *[]){"threads 3", "fallback off", "preconditioner amg"}));
    set_parameter(lsc, way == BY_FACTORS ? "solver direct" : "solver cg");
    OK(fei_go_lsc_set_size(lsc, GRID_NODES, NULL));
    return lsc;
}

void add_grid_node(fei_go_lsc *lsc, int node)
{
    for (int axis = 0; axis < 3; axis++) {
        int to = neighbour(node, axis);
        if (to >= 0)
            OK(fei_go_lsc_sum_element(lsc, 2, (int[]){node, to}, spring, (double[]){tension(node, to), tension(to, node)}));
    }
    if (node < LAYER)
        hold(lsc, node, 0);
}

void finish_grid_system(fei_go_lsc *lsc, int owned, double *x)
{
    OK(solve(lsc));
    OK(fei_go_lsc_get_solution(lsc, x, owned));
    OK(fei_go_lsc_destroy(lsc));
}

static fei_go_pattern *new_grid_pattern(void)
{
    fei_go_pattern *pattern;
    OK(fei_go_pattern_create(GRID_NODES, GRID_NODES, 7, &pattern));
    for (int node = 0; node < GRID_NODES; node++)
        for (int axis = 0; axis < 3; axis++)
            if (neighbour(node, axis) >= 0)
                OK(fei_go_pattern_add(pattern, node, neighbour(node, axis)));
    OK(fei_go_pattern_symmetrize(pattern));
    OK(fei_go_pattern_compress(pattern));
    return pattern;
}

static void solve_as_soe(int kind, double *x)
{
    fei_go_pattern *pattern = new_grid_pattern();
    fei_go_soe *soe;
    const double *solution;
    OK(fei_go_soe_create(kind, &soe));
    OK(fei_go_soe_parameters(soe, 1, (const char *[]){"threads 3"}));
    OK(fei_go_soe_set_pattern(soe, pattern));
    OK(fei_go_pattern_destroy(pattern));
    for (int node = 0; node < GRID_NODES; node++) {
        for (int axis = 0; axis < 3; axis++) {
            const int to = neighbour(node, axis), ends[2] = {node, to};
            if (to >= 0) {
                OK(fei_go_soe_add_a(soe, 2, spring, ends, 1));
                OK(fei_go_soe_add_b(soe, 2, (double[]){tension(node, to), tension(to, node)}, ends, 1));
            }
        }
        if (node < LAYER) /* a spring to the ground */
            OK(fei_go_soe_add_a(soe, 1, spring, &node, 1));
    }
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &solution));
    memcpy(x, solution, GRID_NODES * sizeof *x);
    OK(fei_go_soe_destroy(soe));
}

void solve_grid(int way, double *x)
{
    if (way >= BY_SPARSE_SOE) {
        solve_as_soe(FEI_GO_SOE_SPARSE + way - BY_SPARSE_SOE, x);
        return;
    }
    fei_go_lsc *lsc = new_grid_system(way);
    for (int node = 0; node < GRID_NODES; node++)
        add_grid_node(lsc, node);
    finish_grid_system(lsc, GRID_NODES, x);
}

void check_grid(const double *x, int first, int count)
{
    for (int i = 0; i < count; i++)
        NEAR_TO(x[i], answer(first + i), 1e-6);
}

void solve_and_check_every_way(void)
{
    double *x = malloc(GRID_NODES * sizeof *x);
    CHECK(x);
    for (int way = 0; way < WAYS; way++) {
        solve_grid(way, x);
        check_grid(x, 0, GRID_NODES);
    }
    free(x);
}
