/* A 3D elastic cantilever, checked against beam theory.
 *
 *     cantilever                       111,843 unknowns
 *     cantilever 24 "solver cg"        24 bricks across the bar, and any parameters */
#include <fei_go.h>

#include "beam.h"
#include "report.h"

static void assemble(fei_go_lsc *lsc, int n)
{
    double stiffness[BRICK_EQNS * BRICK_EQNS], load[BRICK_EQNS];
    brick_stiffness(n, stiffness);
    end_brick_load(n, load);
    for (int layer = 0; layer < SLENDERNESS * n; layer++)
        for (int brick = 0; brick < n * n; brick++) {
            int eqns[BRICK_EQNS], at_end = layer == SLENDERNESS * n - 1;
            brick_equations(n, layer, brick, eqns);
            must(fei_go_lsc_sum_element(lsc, BRICK_EQNS, eqns, stiffness, at_end ? load : NULL));
        }
}

/* States 1 x = 0 for each equation of the first section. */
static void clamp(fei_go_lsc *lsc, int n)
{
    const double one = 1, zero = 0;
    for (int eqn = 0; eqn < 3 * section_nodes(n); eqn++)
        must(fei_go_lsc_enforce_essential_bc(lsc, &eqn, &one, &zero, 1));
}

/* Optional: multigrid makes the rigid-body modes from these. */
static void give_coordinates(fei_go_lsc *lsc, int n, int nodes)
{
    for (int node = 0; node < nodes; node++) {
        int first_eqn = 3 * node;
        double xyz[3];
        node_position(n, node, xyz);
        must(fei_go_lsc_put_coordinates(lsc, 3, 3, 1, &first_eqn, xyz));
    }
}

int main(int argc, char **argv)
{
    fei_go_lsc *lsc;
    must(fei_go_lsc_create(&lsc));
    int n = read_arguments(lsc, argc, argv);
    int nodes = (SLENDERNESS * n + 1) * section_nodes(n);

    must(fei_go_lsc_set_size(lsc, 3 * nodes, NULL));
    assemble(lsc, n);
    clamp(lsc, n);
    give_coordinates(lsc, n, nodes);

    int status, iterations;
    must(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    if (status != FEI_GO_STATUS_SOLVED)
        return 1; /* the library has said why */
    print_solve(lsc);

    double deflection;
    must(fei_go_lsc_get_soln_entry(lsc, tip_equation(n), &deflection));
    must(fei_go_lsc_destroy(lsc));
    return agrees_with_beam_theory(n, deflection) ? 0 : 1;
}
