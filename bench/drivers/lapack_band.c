/* LAPACK's band solvers, from OpenBLAS. The setting is "general", for dgbsv, or the triangle that dpbsv
 * is given: "upper" or "lower". They factor in place, in memory that the assembly has touched. */
#include <stdlib.h>
#include <string.h>

#include "bandwidth.h"
#include "solver.h"

void dgbsv_(const int *n, const int *kl, const int *ku, const int *count, double *a, const int *stride, int *pivots,
            double *b, const int *b_stride, int *info);
void dgbtrs_(const char *transpose, const int *n, const int *kl, const int *ku, const int *count, const double *a,
             const int *stride, const int *pivots, double *b, const int *b_stride, int *info, size_t);
void dpbsv_(const char *triangle, const int *n, const int *width, const int *count, double *a, const int *stride,
            double *b, const int *b_stride, int *info, size_t);
void dpbtrs_(const char *triangle, const int *n, const int *width, const int *count, const double *a, const int *stride,
             double *b, const int *b_stride, int *info, size_t);

static char storage; /* the setting's first letter */
static int width, stride, *pivots, factored, rhs_count;
static double *band, *rhs;

void solver_create(const problem *p, int count, char **settings)
{
    storage = settings[0][0];
    pivots = allocate(p->n, sizeof(int));
}

void solver_set_matrix(const problem *p, const char *values)
{
    compressed a = {0};
    read_compressed(p, values, 0, &a);
    width = half_bandwidth(p->n, &a);
    stride = (storage == 'g' ? 3 * width : width) + 1;
    if (!band)
        band = allocate((size_t)p->n * stride, sizeof(double));
    memset(band, 0, (size_t)p->n * stride * sizeof(double));
    int diagonal = storage == 'g' ? 2 * width : storage == 'u' ? width : 0;
    for (int i = 0; i < p->n; i++) {
        for (int k = a.start[i]; k < a.start[i + 1]; k++) {
            int j = a.cols[k], place = diagonal + i - j;
            if (0 <= place && place < stride)
                band[(size_t)j * stride + place] = a.values[k];
        }
    }
    factored = 0;
    free_compressed(&a);
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    rhs = b;
    rhs_count = count;
}

int solver_solve(const problem *p)
{
    const int *n = &p->n;
    int info;
    if (storage == 'g' && factored)
        dgbtrs_("N", n, &width, &width, &rhs_count, band, &stride, pivots, rhs, n, &info, 1);
    else if (storage == 'g')
        dgbsv_(n, &width, &width, &rhs_count, band, &stride, pivots, rhs, n, &info);
    else if (factored)
        dpbtrs_(&storage, n, &width, &rhs_count, band, &stride, rhs, n, &info, 1);
    else
        dpbsv_(&storage, n, &width, &rhs_count, band, &stride, rhs, n, &info, 1);
    if (info != 0)
        fail("LAPACK info %d", info);
    factored = 1;
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x) { memcpy(x, rhs, (size_t)count * p->n * sizeof(double)); }

void solver_destroy(void)
{
    free(band), free(pivots);
    band = NULL;
}
