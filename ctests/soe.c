/* Every function of fei_go_soe.h, on good input and bad. */
#include <limits.h>

#include "support/check.h"

#define SAME(got, ...)                                  \
    do {                                                \
        const double wanted[] = {__VA_ARGS__};          \
        for (size_t k = 0; k < sizeof wanted / 8; k++)  \
            NEAR((got)[k], wanted[k]);                  \
    } while (0)

/* Vertex 0 is joined to 1 and 2. */
static const int start[] = {0, 2, 3, 4}, neighbours[] = {2, 1, 0, 0}, all[] = {0, 1, 2};
static const double matrix[] = {4, 1, 2, 1, 3, 0, 2, 0, 5}, load[] = {12, 7, 17};

static fei_go_soe *assembled(int kind)
{
    fei_go_soe *soe;
    OK(fei_go_soe_create(kind, &soe));
    OK(fei_go_soe_set_size(soe, 3, start, neighbours));
    OK(fei_go_soe_add_a(soe, 3, matrix, all, 1));
    OK(fei_go_soe_add_b(soe, 3, load, all, 1));
    return soe;
}

static double property(fei_go_soe *soe, const char *name)
{
    double value;
    OK(fei_go_soe_get_property(soe, name, &value));
    return value;
}

static int count_lines(void *lines, const char *line)
{
    *(int *)lines += line != NULL;
    return 0;
}

static void solve_in_every_way(int kind)
{
    fei_go_soe *soe = assembled(kind);
    const double *x, *b, column[] = {1, 0, 0};
    const char *lu = "solver lu";
    double value;
    int n, sign, lines = 0;
    char method[8];
    OK(fei_go_soe_get_x(soe, &x));
    OK(fei_go_soe_get_b(soe, &b));
    OK(fei_go_soe_get_num_eqn(soe, &n));
    CHECK(n == 3 && property(soe, "equations") == 3);
    REFUSED(fei_go_soe_get_determinant(soe, &value), FEI_GO_ERR_STATE, "no determinant");
    OK(fei_go_soe_solve(soe));
    SAME(x, 1, 2, 3);
    OK(fei_go_soe_norm_rhs(soe, &value));
    NEAR(value, sqrt(482));
    OK(fei_go_soe_get_determinant(soe, &value));
    NEAR(value, 43);

    OK(fei_go_soe_set_b(soe, 3, load, 2));
    OK(fei_go_soe_solve(soe));
    SAME(x, 2, 4, 6);
    CHECK(property(soe, "factorizations") == 1);

    OK(fei_go_soe_add_col_a(soe, 3, column, 0, -4));
    OK(fei_go_soe_parameters(soe, 1, &lu));
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_log_determinant(soe, &sign, &value));
    NEAR(sign * exp(value), -17);
    OK(fei_go_soe_get_property_text(soe, "method", method, sizeof method));
    CHECK(strcmp(method, "lu") == 0);

    OK(fei_go_soe_set_monitor(soe, count_lines, &lines));
    OK(fei_go_soe_zero_a(soe));
    REFUSED(fei_go_soe_solve(soe), FEI_GO_ERR_SOLVE, "singular");
    CHECK(property(soe, "status") == FEI_GO_STATUS_INCONSISTENT && lines > 0);

    OK(fei_go_soe_set_x(soe, 3, load));
    OK(fei_go_soe_set_x_entry(soe, 1, -1));
    OK(fei_go_soe_zero_b(soe));
    SAME(x, 12, -1, 17);
    SAME(b, 0, 0, 0);
    OK(fei_go_soe_set_size(soe, 0, NULL, NULL));
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &x));
    CHECK(x == NULL);
    OK(fei_go_soe_destroy(soe));
}

/* An AUTO system takes the structure of each of the others. */
static void read_the_arrays(void)
{
    fei_go_soe *sparse = assembled(FEI_GO_SOE_SPARSE), *band = assembled(FEI_GO_SOE_BAND);
    fei_go_soe *profile = assembled(FEI_GO_SOE_PROFILE), *any = assembled(FEI_GO_SOE_AUTO);
    const int *col_start, *rows, *diagonal;
    const double *a;
    double compact[15];
    int64_t length;
    int kl, ku;

    OK(fei_go_soe_get_sparse(sparse, &col_start, &rows));
    SAME(col_start, 0, 3, 5, 7);
    SAME(rows, 0, 1, 2, 0, 1, 0, 2);
    OK(fei_go_soe_get_a(sparse, &a, &length));
    SAME(a, 4, 1, 2, 1, 3, 2, 5);
    OK(fei_go_soe_set_sparse(any, 3, col_start, rows));
    OK(fei_go_soe_get_a(any, &a, &length));
    CHECK(length == 7);

    OK(fei_go_soe_get_band(band, &kl, &ku));
    OK(fei_go_soe_get_a(band, &a, &length));
    SAME(a, 0, 0, 0, 0, 4, 1, 2, 0, 0, 0, 1, 3, 0, 0, 0, 0, 2, 0, 5, 0, 0);
    OK(fei_go_soe_get_compact_band(band, compact, 15));
    SAME(compact, 0, 0, 4, 1, 2, 0, 1, 3, 0, 0, 2, 0, 5, 0, 0);
    OK(fei_go_soe_set_band(any, 3, kl, ku - 1));
    OK(fei_go_soe_get_a(any, &a, &length));
    CHECK(length == 18);

    OK(fei_go_soe_get_profile(profile, &diagonal));
    SAME(diagonal, 1, 3, 6);
    OK(fei_go_soe_get_a(profile, &a, &length));
    SAME(a, 4, 1, 3, 2, 0, 5);
    OK(fei_go_soe_set_profile(any, 3, diagonal));
    OK(fei_go_soe_get_a(any, &a, &length));
    CHECK(length == 6);

    REFUSED(fei_go_soe_get_band(sparse, &kl, &ku), FEI_GO_ERR_STATE, "sparse, not band");
    REFUSED(fei_go_soe_set_profile(band, 3, diagonal), FEI_GO_ERR_STATE, "band system");
    REFUSED(fei_go_soe_get_compact_band(band, compact, 14), FEI_GO_ERR_ARGUMENT, "has 15");
    OK(fei_go_soe_destroy(sparse) || fei_go_soe_destroy(band) || fei_go_soe_destroy(profile) || fei_go_soe_destroy(any));
}

static void condense(void)
{
    fei_go_soe *soe = assembled(FEI_GO_SOE_PROFILE);
    const double *x, exterior[] = {2, 3};
    double a[4], b[2];
    REFUSED(fei_go_soe_get_condensed_a(soe, 2, a), FEI_GO_ERR_STATE, "not been condensed");
    OK(fei_go_soe_condense_a(soe, 1));
    OK(fei_go_soe_condense_rhs(soe, 1));
    OK(fei_go_soe_get_condensed_a(soe, 2, a));
    OK(fei_go_soe_get_condensed_rhs(soe, 2, b));
    SAME(a, 2.75, -0.5, -0.5, 4);
    SAME(b, 4, 11);
    REFUSED(fei_go_soe_set_computed_xext(soe, 1, exterior), FEI_GO_ERR_ARGUMENT, "2 exterior");
    OK(fei_go_soe_set_computed_xext(soe, 2, exterior));
    OK(fei_go_soe_solve_xint(soe));
    OK(fei_go_soe_get_x(soe, &x));
    SAME(x, 1, 2, 3);
    OK(fei_go_soe_destroy(soe));
}

/* Enough systems come and go for Go's collector to run several times. */
static void keep_a_lent_pointer(void)
{
    fei_go_soe *soe = assembled(FEI_GO_SOE_BAND);
    const double *x;
    OK(fei_go_soe_get_x(soe, &x));
    for (int round = 0; round < 2000; round++) {
        fei_go_soe *other = assembled(round % 4);
        OK(fei_go_soe_solve(other));
        OK(fei_go_soe_destroy(other));
    }
    OK(fei_go_soe_solve(soe));
    SAME(x, 1, 2, 3);
    OK(fei_go_soe_destroy(soe));
}

static void refuse_bad_input(void)
{
    fei_go_soe *soe = assembled(FEI_GO_SOE_AUTO), *none;
    const int falling[] = {0, 2, 1, 4}, far[] = {2, 1, 0, 3};
    const double *x;
    REFUSED(fei_go_soe_create(4, &none), FEI_GO_ERR_ARGUMENT, "kind is 4");
    REFUSED(fei_go_soe_create(0, NULL), FEI_GO_ERR_ARGUMENT, "out is NULL");
    REFUSED(fei_go_soe_solve(NULL), FEI_GO_ERR_HANDLE, "NULL");
    REFUSED(fei_go_soe_set_size(soe, -1, start, neighbours), FEI_GO_ERR_ARGUMENT, "n is -1");
    REFUSED(fei_go_soe_set_size(soe, INT_MAX, start, neighbours), FEI_GO_ERR_LIMIT, "2147483647");
    REFUSED(fei_go_soe_set_size(soe, 3, start, NULL), FEI_GO_ERR_ARGUMENT, "neighbours is NULL");
    REFUSED(fei_go_soe_set_size(soe, 3, falling, neighbours), FEI_GO_ERR_ARGUMENT, "start[2] is 1");
    REFUSED(fei_go_soe_set_size(soe, 3, start, far), FEI_GO_ERR_RANGE, "neighbours[3] is 3");
    REFUSED(fei_go_soe_set_band(soe, INT_MAX - 1, INT_MAX, INT_MAX), FEI_GO_ERR_LIMIT, "too large");
    REFUSED(fei_go_soe_set_band(soe, 10000000, 1000000, 1000000), FEI_GO_ERR_MEMORY, "bytes");
    REFUSED(fei_go_soe_add_a(soe, 2, matrix, all + 1, 1), FEI_GO_ERR_RANGE, "row 2, column 1");
    REFUSED(fei_go_soe_add_a(soe, 2, NULL, all, 1), FEI_GO_ERR_ARGUMENT, "column_major is NULL");
    REFUSED(fei_go_soe_add_a(soe, INT_MAX, matrix, all, 1), FEI_GO_ERR_LIMIT, "2147483647");
    REFUSED(fei_go_soe_add_b(soe, -2, load, all, 1), FEI_GO_ERR_ARGUMENT, "m is -2");
    REFUSED(fei_go_soe_set_b(soe, 2, load, 1), FEI_GO_ERR_ARGUMENT, "3 equations");
    REFUSED(fei_go_soe_add_col_a(soe, 3, load, 3, 1), FEI_GO_ERR_RANGE, "col is 3");
    REFUSED(fei_go_soe_get_x(soe, NULL), FEI_GO_ERR_ARGUMENT, "x is NULL");
    REFUSED(fei_go_pattern_compress((fei_go_pattern *)soe), FEI_GO_ERR_HANDLE, "is a fei_go_soe");
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &x));
    SAME(x, 1, 2, 3);
    OK(fei_go_soe_destroy(soe));
    REFUSED(fei_go_soe_zero_a(soe), FEI_GO_ERR_HANDLE, "destroyed");
}

int main(void)
{
    for (int kind = FEI_GO_SOE_SPARSE; kind <= FEI_GO_SOE_AUTO; kind++)
        solve_in_every_way(kind);
    read_the_arrays();
    condense();
    keep_a_lent_pointer();
    refuse_bad_input();
    return 0;
}
