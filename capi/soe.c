/* The public functions of fei_go_soe.h. */
#include "_cgo_export.h"
#include "entry.h"

int fei_go_soe_create(int kind, fei_go_soe **out)
{
    ENTER(soeCreate(kind, out));
}

int fei_go_soe_destroy(fei_go_soe *soe)
{
    ENTER(soeDestroy(soe));
}

int fei_go_soe_parameters(fei_go_soe *soe, int count, const char *const *strings)
{
    ENTER(soeParameters(soe, count, strings));
}

int fei_go_soe_set_monitor(fei_go_soe *soe, fei_go_monitor monitor, void *context)
{
    ENTER(soeSetMonitor(soe, monitor, context));
}

int fei_go_soe_get_property(fei_go_soe *soe, const char *name, double *value)
{
    ENTER(soeGetProperty(soe, name, value));
}

int fei_go_soe_get_property_text(fei_go_soe *soe, const char *name, char *text, int size)
{
    ENTER(soeGetPropertyText(soe, name, text, size));
}

int fei_go_soe_get_findings(fei_go_soe *soe, fei_go_finding *findings, int room, int *count)
{
    ENTER(soeGetFindings(soe, findings, room, count));
}

int fei_go_soe_get_null_vector(fei_go_soe *soe, int index, double *values, int len)
{
    ENTER(soeGetNullVector(soe, index, values, len));
}

int fei_go_soe_set_size(fei_go_soe *soe, int n, const int *start, const int *neighbours)
{
    ENTER(soeSetSize(soe, n, start, neighbours));
}

int fei_go_soe_set_pattern(fei_go_soe *soe, const fei_go_pattern *p)
{
    ENTER(soeSetPattern(soe, p));
}

int fei_go_soe_set_sparse(fei_go_soe *soe, int n, const int *col_start, const int *rows)
{
    ENTER(soeSetSparse(soe, n, col_start, rows));
}

int fei_go_soe_set_band(fei_go_soe *soe, int n, int kl, int ku)
{
    ENTER(soeSetBand(soe, n, kl, ku));
}

int fei_go_soe_set_profile(fei_go_soe *soe, int n, const int *diagonal)
{
    ENTER(soeSetProfile(soe, n, diagonal));
}

int fei_go_soe_add_a(fei_go_soe *soe, int m, const double *column_major, const int *loc, double fact)
{
    ENTER(soeAddA(soe, m, column_major, loc, fact));
}

int fei_go_soe_add_b(fei_go_soe *soe, int m, const double *v, const int *loc, double fact)
{
    ENTER(soeAddB(soe, m, v, loc, fact));
}

int fei_go_soe_add_col_a(fei_go_soe *soe, int n, const double *v, int col, double fact)
{
    ENTER(soeAddColA(soe, n, v, col, fact));
}

int fei_go_soe_set_b(fei_go_soe *soe, int n, const double *v, double fact)
{
    ENTER(soeSetB(soe, n, v, fact));
}

int fei_go_soe_zero_a(fei_go_soe *soe)
{
    ENTER(soeZeroA(soe));
}

int fei_go_soe_zero_b(fei_go_soe *soe)
{
    ENTER(soeZeroB(soe));
}

int fei_go_soe_set_x(fei_go_soe *soe, int n, const double *x)
{
    ENTER(soeSetX(soe, n, x));
}

int fei_go_soe_set_x_entry(fei_go_soe *soe, int loc, double value)
{
    ENTER(soeSetXEntry(soe, loc, value));
}

int fei_go_soe_solve(fei_go_soe *soe)
{
    ENTER(soeSolve(soe));
}

int fei_go_soe_get_determinant(fei_go_soe *soe, double *determinant)
{
    ENTER(soeGetDeterminant(soe, determinant));
}

int fei_go_soe_get_log_determinant(fei_go_soe *soe, int *sign, double *logarithm)
{
    ENTER(soeGetLogDeterminant(soe, sign, logarithm));
}

int fei_go_soe_get_num_eqn(fei_go_soe *soe, int *n)
{
    ENTER(soeGetNumEqn(soe, n));
}

int fei_go_soe_get_x(fei_go_soe *soe, const double **x)
{
    ENTER(soeGetX(soe, x));
}

int fei_go_soe_get_b(fei_go_soe *soe, const double **b)
{
    ENTER(soeGetB(soe, b));
}

int fei_go_soe_get_a(fei_go_soe *soe, const double **a, int64_t *length)
{
    ENTER(soeGetA(soe, a, length));
}

int fei_go_soe_norm_rhs(fei_go_soe *soe, double *norm)
{
    ENTER(soeNormRHS(soe, norm));
}

int fei_go_soe_get_sparse(fei_go_soe *soe, const int **col_start, const int **rows)
{
    ENTER(soeGetSparse(soe, col_start, rows));
}

int fei_go_soe_get_band(fei_go_soe *soe, int *kl, int *ku)
{
    ENTER(soeGetBand(soe, kl, ku));
}

int fei_go_soe_get_compact_band(fei_go_soe *soe, double *compact, int64_t length)
{
    ENTER(soeGetCompactBand(soe, compact, length));
}

int fei_go_soe_get_profile(fei_go_soe *soe, const int **diagonal)
{
    ENTER(soeGetProfile(soe, diagonal));
}

int fei_go_soe_get_pattern(fei_go_soe *soe, fei_go_pattern *p)
{
    ENTER(soeGetPattern(soe, p));
}

int fei_go_soe_condense_a(fei_go_soe *soe, int num_int)
{
    ENTER(soeCondenseA(soe, num_int));
}

int fei_go_soe_condense_rhs(fei_go_soe *soe, int num_int)
{
    ENTER(soeCondenseRHS(soe, num_int));
}

int fei_go_soe_get_condensed_a(fei_go_soe *soe, int m, double *a)
{
    ENTER(soeGetCondensedA(soe, m, a));
}

int fei_go_soe_get_condensed_rhs(fei_go_soe *soe, int m, double *b)
{
    ENTER(soeGetCondensedRHS(soe, m, b));
}

int fei_go_soe_set_computed_xext(fei_go_soe *soe, int m, const double *x)
{
    ENTER(soeSetComputedXext(soe, m, x));
}

int fei_go_soe_solve_xint(fei_go_soe *soe)
{
    ENTER(soeSolveXint(soe));
}
