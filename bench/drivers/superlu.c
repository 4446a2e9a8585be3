/* SuperLU, with no scaling and no refinement. By default it has COLAMD and partial pivoting. The setting
 * "symmetric" gives it minimum degree on A + Aᵀ and pivots from the diagonal. It takes our rows for
 * columns, and so solves with the transpose. */
#include <string.h>

#include <superlu/slu_ddefs.h>

#include "compressed.h"
#include "solver.h"

static superlu_options_t options;
static SuperLUStat_t statistics;
static GlobalLU_t shared;
static SuperMatrix lower, upper;
static compressed a;
static int *column_order, *row_order, *tree, ordered, factored, rhs_count;
static double *rhs;

void solver_create(const problem *p, int count, char **settings)
{
    set_default_options(&options);
    if (count > 0 && !strcmp(settings[0], "symmetric")) {
        options.ColPerm = MMD_AT_PLUS_A;
        options.SymmetricMode = YES;
        options.DiagPivotThresh = 0.001;
    }
    StatInit(&statistics);
    column_order = allocate(p->n, sizeof(int));
    row_order = allocate(p->n, sizeof(int));
    tree = allocate(p->n, sizeof(int));
    ordered = 0;
}

static void free_factors(void)
{
    if (factored) {
        Destroy_SuperNode_Matrix(&lower);
        Destroy_CompCol_Matrix(&upper);
    }
    factored = 0;
}

void solver_set_matrix(const problem *p, const char *values)
{
    free_factors();
    read_compressed(p, values, 0, &a);
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    rhs = b;
    rhs_count = count;
}

static void factor(int n)
{
    SuperMatrix matrix, permuted;
    int info;
    dCreate_CompCol_Matrix(&matrix, n, n, a.start[n], a.values, a.cols, a.start, SLU_NC, SLU_D, SLU_GE);
    if (!ordered)
        get_perm_c(options.ColPerm, &matrix, column_order);
    options.Fact = ordered ? SamePattern : DOFACT;
    sp_preorder(&options, &matrix, column_order, tree, &permuted);
    dgstrf(&options, &permuted, sp_ienv(2), sp_ienv(1), tree, NULL, 0, column_order, row_order, &lower, &upper, &shared,
           &statistics, &info);
    if (info != 0)
        fail("SuperLU info %d", info);
    Destroy_CompCol_Permuted(&permuted);
    Destroy_SuperMatrix_Store(&matrix);
    ordered = factored = 1;
}

int solver_solve(const problem *p)
{
    SuperMatrix b;
    int info;
    if (!factored)
        factor(p->n);
    dCreate_Dense_Matrix(&b, p->n, rhs_count, rhs, p->n, SLU_DN, SLU_D, SLU_GE);
    dgstrs(p->symmetric ? NOTRANS : TRANS, &lower, &upper, column_order, row_order, &b, &statistics, &info);
    Destroy_SuperMatrix_Store(&b);
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x) { memcpy(x, rhs, (size_t)count * p->n * sizeof(double)); }

void solver_destroy(void)
{
    free_factors();
    free_compressed(&a);
    StatFree(&statistics);
    free(column_order), free(row_order), free(tree);
}
