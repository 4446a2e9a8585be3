/* UMFPACK, without refinement. The setting "metis" replaces its minimum degree ordering. It takes
 * our rows for columns, and so solves with the transpose. */
#include <stdlib.h>
#include <string.h>

#include <suitesparse/umfpack.h>

#include "compressed.h"
#include "solver.h"

/* The version with int indices is limited to 2 GB. */
typedef SuiteSparse_long wide;

static double control[UMFPACK_CONTROL], *values, *rhs, *solution, *work;
static wide *start, *cols, *index_work;
static void *symbolic, *numeric;
static int rhs_count;

static void check(wide status)
{
    if (status != UMFPACK_OK)
        fail("UMFPACK status %ld", (long)status);
}

static wide *widen(wide *old, const int *narrow, int count)
{
    wide *copy = old ? old : allocate(count, sizeof(wide));
    for (int k = 0; k < count; k++)
        copy[k] = narrow[k];
    return copy;
}

void solver_create(const problem *p, int count, char **settings)
{
    umfpack_dl_defaults(control);
    control[UMFPACK_IRSTEP] = 0;
    if (count > 0 && !strcmp(settings[0], "metis"))
        control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
    work = allocate(p->n, sizeof(double));
    index_work = allocate(p->n, sizeof(wide));
}

void solver_set_matrix(const problem *p, const char *file)
{
    compressed a = {0};
    umfpack_dl_free_numeric(&numeric);
    free(values);
    read_compressed(p, file, 0, &a);
    start = widen(start, a.start, p->n + 1);
    cols = widen(cols, a.cols, a.start[p->n]);
    values = a.values;
    a.values = NULL;
    free_compressed(&a);
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    free(solution);
    solution = allocate((size_t)count * p->n, sizeof(double));
    rhs = b;
    rhs_count = count;
}

int solver_solve(const problem *p)
{
    if (!symbolic)
        check(umfpack_dl_symbolic(p->n, p->n, start, cols, values, &symbolic, control, NULL));
    if (!numeric)
        check(umfpack_dl_numeric(start, cols, values, symbolic, &numeric, control, NULL));
    for (size_t k = 0; k < (size_t)rhs_count; k++)
        check(umfpack_dl_wsolve(UMFPACK_At, start, cols, values, solution + k * p->n, rhs + k * p->n, numeric,
                                control, NULL, index_work, work));
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x)
{
    memcpy(x, solution, (size_t)count * p->n * sizeof(double));
}

void solver_destroy(void)
{
    umfpack_dl_free_numeric(&numeric);
    umfpack_dl_free_symbolic(&symbolic);
    free(start), free(cols), free(values), free(solution), free(work), free(index_work);
    start = cols = NULL;
    values = solution = NULL;
}
