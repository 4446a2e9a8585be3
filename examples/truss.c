/* A truss bridge, from its mesh to a missing support. docs/tutorial.md explains each step. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <fei_go.h>

#include "truss_mesh.h"
#include "truss_picture.h"

static void check(int code)
{
    if (code != 0) {
        fprintf(stderr, "%s\n", fei_go_last_error());
        exit(EXIT_FAILURE);
    }
}

static int eqn(int node, int direction) { return 2 * node + direction; }

static void assemble(fei_go_lsc *lsc)
{
    for (int bar = 0; bar < BARS; bar++) {
        const int a = ends[bar][0], b = ends[bar][1];
        const double dx = position[b][X] - position[a][X], dy = position[b][Y] - position[a][Y];
        const double length = hypot(dx, dy), c = dx / length, s = dy / length;
        const double stretch[4] = {-c, -s, c, s};
        const int eqns[4] = {eqn(a, X), eqn(a, Y), eqn(b, X), eqn(b, Y)};

        double stiffness[4 * 4];
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                stiffness[4 * i + j] = axial_stiffness / length * stretch[i] * stretch[j];
        check(fei_go_lsc_sum_element(lsc, 4, eqns, stiffness, NULL));
    }
}

static void fix(fei_go_lsc *lsc, int node, int direction)
{
    const int fixed = eqn(node, direction);
    const double alpha = 1, gamma = 0;
    check(fei_go_lsc_enforce_essential_bc(lsc, &fixed, &alpha, &gamma, 1));
}

static void add_truck(fei_go_lsc *lsc, int node)
{
    const int eqns[2] = {eqn(node, X), eqn(node, Y)};
    const double forces[2] = {40e3, -300e3}; /* N */
    check(fei_go_lsc_sum_into_rhs_vector(lsc, 2, forces, eqns));
}

static void solve(fei_go_lsc *lsc, double u[EQUATIONS])
{
    int status, iterations;
    double reactions[EQUATIONS];
    check(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    check(status);
    check(fei_go_lsc_get_solution(lsc, u, EQUATIONS));
    check(fei_go_lsc_get_reactions(lsc, reactions, EQUATIONS));

    printf("midspan sinks by %.3f mm\n", -1e3 * u[eqn(MIDSPAN, Y)]);
    printf("the roller moves by (%.3f, %.3f) mm\n", 1e3 * u[eqn(ROLLER, X)], 1e3 * u[eqn(ROLLER, Y)]);
    printf("the pin exerts (%.1f, %.1f) kN\n", reactions[eqn(PIN, X)] / 1e3, reactions[eqn(PIN, Y)] / 1e3);
}

static void first_solve(fei_go_lsc *lsc)
{
    double u[EQUATIONS];
    assemble(lsc);
    fix(lsc, PIN, X);
    fix(lsc, PIN, Y);
    fix(lsc, ROLLER, Y);
    add_truck(lsc, MIDSPAN);
    solve(lsc, u);
    draw("truss-deformed.svg", u, 100, WITH_ROLLER);
}

static void sloping_roller(fei_go_lsc *lsc)
{
    check(fei_go_lsc_reset_matrix(lsc, 0));
    assemble(lsc);
    fix(lsc, PIN, X);
    fix(lsc, PIN, Y);

    const int id = 1, eqns[2] = {eqn(ROLLER, X), eqn(ROLLER, Y)};
    const double normal[2] = {-1, 2}, gap = 0, penalty = 0;
    check(fei_go_lsc_constrain_by_penalty(lsc, id, 2, eqns, normal, gap, penalty));

    double u[EQUATIONS];
    solve(lsc, u);
}

static void load_cases(fei_go_lsc *lsc)
{
    const int cases[5] = {1, 2, 3, 4, 5}; /* each is named after the node that it loads */
    check(fei_go_lsc_set_num_rhs_vectors(lsc, 5, cases));
    for (int k = 0; k < 5; k++) {
        check(fei_go_lsc_set_rhs_id(lsc, cases[k]));
        add_truck(lsc, cases[k]);
    }

    int status, iterations;
    check(fei_go_lsc_solve_all(lsc, &status, &iterations));
    check(status);

    for (int k = 0; k < 5; k++) {
        double deflection;
        check(fei_go_lsc_set_rhs_id(lsc, cases[k]));
        check(fei_go_lsc_get_soln_entry(lsc, eqn(MIDSPAN, Y), &deflection));
        printf("truck at node %d: midspan sinks by %.3f mm\n", cases[k], -1e3 * deflection);
    }

    double factorizations;
    check(fei_go_lsc_get_property(lsc, "factorizations", &factorizations));
    printf("factorizations so far: %.0f\n", factorizations);
}

static void missing_support(fei_go_lsc *lsc)
{
    check(fei_go_lsc_reset_matrix(lsc, 0));
    assemble(lsc);
    fix(lsc, PIN, X);
    fix(lsc, PIN, Y); /* and we forget the roller */

    int status, iterations, count;
    fei_go_finding found;
    check(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    check(fei_go_lsc_get_findings(lsc, &found, 1, &count));
    if (status == FEI_GO_STATUS_INCONSISTENT && count > 0 && found.kind == FEI_GO_FINDING_MECHANISM) {
        double motion[EQUATIONS];
        check(fei_go_lsc_get_null_vector(lsc, found.first_vector, motion, EQUATIONS));
        printf("free motions: %d, in which node %d moves most\n", found.count, found.equations[0] / 2);
        printf("node 12 moves by (%.3f, %.3f)\n", motion[eqn(12, X)], motion[eqn(12, Y)]);
        draw("truss-mechanism.svg", motion, -2.5, WITHOUT_ROLLER);
    }
}

int main(void)
{
    fei_go_lsc *lsc;
    check(fei_go_lsc_create(&lsc));
    check(fei_go_lsc_set_size(lsc, EQUATIONS, NULL));

    first_solve(lsc);
    sloping_roller(lsc);
    load_cases(lsc);
    missing_support(lsc);

    check(fei_go_lsc_destroy(lsc));
    return EXIT_SUCCESS;
}
