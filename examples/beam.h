/* The model of the cantilever examples: a steel bar of square section, cut into cubic eight-node
 * bricks. It lies along x, is clamped at x = 0, and carries a load in z on its free end.
 * Nothing here uses the library. */
#ifndef BEAM_H
#define BEAM_H

#include <math.h>
#include <stdio.h>

enum { SLENDERNESS = 8 };             /* length over width */
enum { BRICK_EQNS = 8 * 3 };
static const double width = 0.1;      /* m */
static const double young = 210e9;    /* Pa */
static const double poisson = 0.3;
static const double end_load = 1000;  /* N */

/* The mesh has n by n bricks in a section and SLENDERNESS * n along the bar. Nodes are numbered
 * section by section, and node k has the equations 3k, 3k + 1 and 3k + 2. */
static inline int section_nodes(int n) { return (n + 1) * (n + 1); }

/* Bit d of a corner's number says on which side of its brick it lies along axis d. */
static inline int side(int corner, int axis) { return (corner >> axis) & 1; }

/* The equations of the brick that lies at place `brick`, below n * n, of a layer. */
static inline void brick_equations(int n, int layer, int brick, int eqns[BRICK_EQNS])
{
    for (int corner = 0; corner < 8; corner++) {
        int node = (layer + side(corner, 0)) * section_nodes(n) +
                   (brick / n + side(corner, 1)) * (n + 1) + brick % n + side(corner, 2);
        for (int axis = 0; axis < 3; axis++)
            eqns[3 * corner + axis] = 3 * node + axis;
    }
}

/* The position of a node. */
static inline void node_position(int n, int node, double xyz[3])
{
    xyz[0] = width / n * (node / section_nodes(n));
    xyz[1] = width / n * (node % section_nodes(n) / (n + 1));
    xyz[2] = width / n * (node % (n + 1));
}

/* The gradient of a corner's shape function at one of the 8 Gauss points of a cube of edge h. */
static inline void shape_gradient(double h, int corner, int point, double gradient[3])
{
    for (int d = 0; d < 3; d++) {
        gradient[d] = (side(corner, d) ? 1 : -1) / h;
        for (int e = 0; e < 3; e++)
            if (e != d)
                gradient[d] *= 0.5 + (side(corner, e) == side(point, e) ? 0.5 : -0.5) / sqrt(3);
    }
}

/* The stiffness of a brick. With ga the gradient of corner a's shape function, entry (a i, b j)
 * is the integral of lambda ga[i] gb[j] + mu ga[j] gb[i], plus mu ga.gb if i = j. */
static inline void brick_stiffness(int n, double k[BRICK_EQNS * BRICK_EQNS])
{
    double h = width / n, mu = young / (2 * (1 + poisson)), lambda = 2 * mu * poisson / (1 - 2 * poisson);
    for (int row = 0; row < BRICK_EQNS; row++)
        for (int col = 0; col < BRICK_EQNS; col++) {
            int i = row % 3, j = col % 3;
            double sum = 0, ga[3], gb[3];
            for (int point = 0; point < 8; point++) {
                shape_gradient(h, row / 3, point, ga);
                shape_gradient(h, col / 3, point, gb);
                sum += lambda * (ga[i] * gb[j]) + mu * (ga[j] * gb[i]);
                if (i == j)
                    sum += mu * (ga[0] * gb[0] + ga[1] * gb[1] + ga[2] * gb[2]);
            }
            k[row * BRICK_EQNS + col] = sum * h * h * h / 8;
        }
}

/* The load of a brick in the last layer: its part of the end load, on the corners of the end face. */
static inline void end_brick_load(int n, double f[BRICK_EQNS])
{
    for (int eqn = 0; eqn < BRICK_EQNS; eqn++)
        f[eqn] = eqn % 3 == 2 && side(eqn / 3, 0) ? end_load / (4.0 * n * n) : 0;
}

/* The equation of the deflection in the middle of the free end. */
static inline int tip_equation(int n)
{
    return 3 * (SLENDERNESS * n * section_nodes(n) + n / 2 * (n + 1) + n / 2) + 2;
}

/* Compares a tip deflection with Timoshenko's beam theory, and returns whether they agree. The
 * clamp also holds back the Poisson contraction, which the theory leaves out (about 1%), and
 * bricks are too stiff in bending by a part that falls as 1 / n^2. */
static inline int agrees_with_beam_theory(int n, double deflection)
{
    double length = SLENDERNESS * width, area = width * width, inertia = area * area / 12;
    double shear_stiffness = 5.0 / 6 * young / (2 * (1 + poisson)) * area;
    double theory = end_load * pow(length, 3) / (3 * young * inertia) + end_load * length / shear_stiffness;
    double difference = deflection / theory - 1;
    printf("deflection  %.5f mm; beam theory gives %.5f mm (%+.2f%%)\n", 1e3 * deflection, 1e3 * theory,
           100 * difference);
    return fabs(difference) < 0.015 + 0.6 / (n * n);
}

#endif
