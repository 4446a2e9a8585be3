/* What every host does: it solves one grid of springs through each interface. The grid is large enough
 * for worker threads, vector kernels and Go's collector. The work on the host's side is exact, so it
 * raises no floating-point exception. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <fei_go.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { GRID_SIDE = 12, GRID_NODES = GRID_SIDE * GRID_SIDE * 100 };
enum { BY_FACTORS, BY_MULTIGRID, BY_SPARSE_SOE, BY_BAND_SOE, BY_PROFILE_SOE, WAYS };

/* A system with the settings of BY_FACTORS or BY_MULTIGRID. */
fei_go_lsc *new_grid_system(int way);

/* Adds the springs that start at a node, with their loads and its support. */
void add_grid_node(fei_go_lsc *lsc, int node);

/* Solves, copies out the owned part of x, and destroys the system. */
void finish_grid_system(fei_go_lsc *lsc, int owned, double *x);

/* Fills x, of GRID_NODES values. */
void solve_grid(int way, double *x);

/* Ends the program unless x is the answer from the node `first` on. This does raise exceptions. */
void check_grid(const double *x, int first, int count);

void solve_and_check_every_way(void);

#ifdef __cplusplus
}
#endif

#endif
