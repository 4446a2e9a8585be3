/* A solver under test. phases.c holds the main program, which times solver_solve alone. */
#ifndef SOLVER_H
#define SOLVER_H

#include "problem.h"

/* Takes the pattern, and the settings from the command line. settings[-1] is the program's name. */
void solver_create(const problem *p, int count, char **settings);

/* Takes the matrix, with the values in the named file. */
void solver_set_matrix(const problem *p, const char *values);

/* Takes the owned parts of count right-hand sides, one after another, and clears any guess. b lasts
 * until the solution has been fetched. */
void solver_set_rhs(const problem *p, int count, double *b);

/* Does whatever is still needed for the solution, and returns the number of iterations. */
int solver_solve(const problem *p);

/* Tells whether to keep the whole preconditioner for new values. A solver without it skips the phase "frozen". */
__attribute__((weak)) void solver_freeze(int frozen);

void solver_get_solution(const problem *p, int count, double *x);
void solver_destroy(void);

#endif
