/* The mesh of the tutorial: a Warren truss, 24 m long and 3 m high. */
#ifndef TRUSS_MESH_H
#define TRUSS_MESH_H

enum { X, Y };
enum { NODES = 13, BARS = 23, EQUATIONS = 2 * NODES };
enum { PIN = 0, MIDSPAN = 3, ROLLER = 6 };

static const double axial_stiffness = 210e9 * 40e-4; /* EA in N: steel, 40 cm^2 */

static const double position[NODES][2] = {
    {0, 0}, {4, 0}, {8, 0},  {12, 0}, {16, 0}, {20, 0}, {24, 0}, /* the deck */
    {2, 3}, {6, 3}, {10, 3}, {14, 3}, {18, 3}, {22, 3}};         /* the top */

static const int ends[BARS][2] = {
    {0, 1}, {1, 2}, {2, 3},  {3, 4},   {4, 5},   {5, 6},   /* the deck */
    {7, 8}, {8, 9}, {9, 10}, {10, 11}, {11, 12},           /* the top */
    {0, 7}, {1, 8}, {2, 9},  {3, 10},  {4, 11},  {5, 12},  /* rising diagonals */
    {7, 1}, {8, 2}, {9, 3},  {10, 4},  {11, 5},  {12, 6}}; /* falling ones */

#endif
