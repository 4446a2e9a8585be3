#include "compressed.h"

#include <stdlib.h>

static compressed *target;
static int only_lower;
static char *is_fixed;

static void append_row(int row, int length, const int *cols, const double *values)
{
    int end = target->start[row];
    for (int k = 0; k < length && !(only_lower && cols[k] > row); k++) {
        if (cols[k] == row || !(is_fixed[row] || is_fixed[cols[k]])) {
            target->cols[end] = cols[k];
            target->values[end++] = values[k];
        }
    }
    target->start[row + 1] = end;
}

void read_compressed(const problem *p, const char *values, int lower_only, compressed *a)
{
    if (!a->start) { /* pages that are never touched cost no memory */
        a->start = allocate(p->n + 1, sizeof(int));
        a->cols = allocate(p->start[p->n], sizeof(int));
        a->values = allocate(p->start[p->n], sizeof(double));
    }
    int *fixed = read_array("fixed", 0, p->fixed, sizeof(int));
    is_fixed = allocate(p->n, 1);
    for (int k = 0; k < p->fixed; k++)
        is_fixed[fixed[k]] = 1;
    target = a;
    only_lower = lower_only;
    each_row(p, 0, p->n, values, append_row);
    free(fixed);
    free(is_fixed);
}

void free_compressed(compressed *a)
{
    free(a->start);
    free(a->cols);
    free(a->values);
    *a = (compressed){0};
}

static void drop_repeats_and_loops(int n, compressed *g)
{
    int *seen_in = allocate(n, sizeof(int)), kept = 0;
    for (int i = 0, k = 0; i < n; i++) {
        for (seen_in[i] = i + 1; k < g->start[i + 1]; k++) {
            if (seen_in[g->cols[k]] != i + 1) {
                seen_in[g->cols[k]] = i + 1;
                g->cols[kept++] = g->cols[k];
            }
        }
        g->start[i + 1] = kept;
    }
    free(seen_in);
}

compressed symmetric_graph(int n, const compressed *a)
{
    compressed g = {allocate(n + 2, sizeof(int)), allocate(2 * (size_t)a->start[n], sizeof(int)), NULL};
    for (int i = 0; i < n; i++) {
        g.start[i + 2] += a->start[i + 1] - a->start[i];
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            g.start[a->cols[k] + 2]++;
    }
    for (int i = 0; i < n; i++) /* start[i + 1] becomes the cursor of row i */
        g.start[i + 2] += g.start[i + 1];
    for (int i = 0; i < n; i++) {
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            g.cols[g.start[i + 1]++] = a->cols[k];
            g.cols[g.start[a->cols[k] + 1]++] = i;
        }
    }
    drop_repeats_and_loops(n, &g);
    return g;
}
