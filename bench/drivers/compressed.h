/* The whole matrix in compressed rows, as the direct solvers take it. Each is given only what it
 * needs: one triangle of a symmetric matrix, and none of the zeros that clamping left. */
#ifndef COMPRESSED_H
#define COMPRESSED_H

#include "problem.h"

typedef struct {
    int *start, *cols;
    double *values;
} compressed;

/* Fills a, allocating its arrays if they are NULL. */
void read_compressed(const problem *p, const char *values, int lower_only, compressed *a);
void free_compressed(compressed *a);

/* The pattern of A + Aᵀ without its diagonal. Its values are NULL. */
compressed symmetric_graph(int n, const compressed *a);

#endif
