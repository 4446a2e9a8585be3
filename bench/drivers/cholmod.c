/* CHOLMOD. The setting "metis" skips its trial of minimum degree; "amd" skips METIS. */
#include <string.h>

#include <suitesparse/cholmod.h>

#include "compressed.h"
#include "solver.h"

static cholmod_common common;
static cholmod_factor *factor;
static cholmod_dense rhs, *solution, *work_y, *work_e;
static compressed lower;
static int factored;

void solver_create(const problem *p, int count, char **settings)
{
    cholmod_start(&common);
    if (count > 0) {
        common.nmethods = 1;
        common.method[0].ordering = strcmp(settings[0], "metis") ? CHOLMOD_AMD : CHOLMOD_METIS;
    }
}

void solver_set_matrix(const problem *p, const char *values)
{
    read_compressed(p, values, 1, &lower);
    factored = 0;
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    rhs = (cholmod_dense){.nrow = p->n, .ncol = count, .nzmax = (size_t)p->n * count, .d = p->n,
                          .x = b, .xtype = CHOLMOD_REAL};
}

int solver_solve(const problem *p)
{
    /* The rows of the lower triangle are the columns of the upper. */
    cholmod_sparse a = {.nrow = p->n, .ncol = p->n, .nzmax = lower.start[p->n], .p = lower.start,
                        .i = lower.cols, .x = lower.values, .stype = 1, .xtype = CHOLMOD_REAL,
                        .sorted = 1, .packed = 1};
    if (!factor)
        factor = cholmod_analyze(&a, &common);
    if (!factored)
        cholmod_factorize(&a, factor, &common);
    factored = 1;
    if (common.status != CHOLMOD_OK ||
        !cholmod_solve2(CHOLMOD_A, factor, &rhs, NULL, &solution, NULL, &work_y, &work_e, &common))
        fail("CHOLMOD status %d", common.status);
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x)
{
    memcpy(x, solution->x, (size_t)p->n * count * sizeof(double));
}

void solver_destroy(void)
{
    cholmod_free_factor(&factor, &common);
    cholmod_free_dense(&solution, &common);
    cholmod_free_dense(&work_y, &common);
    cholmod_free_dense(&work_e, &common);
    cholmod_finish(&common);
    free_compressed(&lower);
}
