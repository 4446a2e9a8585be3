/* One of fei-go's OpenSees systems. The first setting is its kind: sparse, band, profile or auto. The
 * others are its parameters. A profile is given the whole band, as LAPACK is. */
#include <stdlib.h>
#include <string.h>

#include <fei_go.h>

#include "bandwidth.h"
#include "solver.h"

static fei_go_soe *soe;

static void check(int code)
{
    if (code != 0)
        fail("%s", fei_go_last_error());
}

static void size_as_full_profile(int n, const compressed *a)
{
    int *diagonal = allocate(n, sizeof(int)), width = half_bandwidth(n, a);
    for (int j = 0, entries = 0; j < n; j++)
        diagonal[j] = entries += 1 + (j < width ? j : width);
    check(fei_go_soe_set_profile(soe, n, diagonal));
    free(diagonal);
}

void solver_create(const problem *p, int count, char **settings)
{
    static const char *const kinds[] = {"sparse", "band", "profile", "auto"};
    int kind = 0;
    while (kind < 4 && strcmp(kinds[kind], settings[0]))
        kind++;
    check(fei_go_soe_create(kind, &soe));
    check(fei_go_soe_parameters(soe, count - 1, (const char *const *)settings + 1));
    compressed a = {0};
    read_compressed(p, "values", 0, &a);
    if (kind == FEI_GO_SOE_PROFILE)
        size_as_full_profile(p->n, &a);
    else /* the meshes' patterns are symmetric */
        check(fei_go_soe_set_size(soe, p->n, a.start, a.cols));
    free_compressed(&a);
}

void solver_set_matrix(const problem *p, const char *values)
{
    compressed a = {0};
    read_compressed(p, values, 0, &a);
    check(fei_go_soe_zero_a(soe));
    for (int i = 0; i < p->n; i++)
        for (int k = a.start[i]; k < a.start[i + 1]; k++)
            check(fei_go_soe_add_a(soe, 2, (double[]){0, 0, a.values[k], 0}, (int[]){i, a.cols[k]}, 1));
    free_compressed(&a);
}

void solver_set_rhs(const problem *p, int count, double *b) { check(fei_go_soe_set_b(soe, count * p->n, b, 1)); }

int solver_solve(const problem *p)
{
    check(fei_go_soe_solve(soe));
    return 0;
}

void solver_get_solution(const problem *p, int count, double *x)
{
    const double *own;
    check(fei_go_soe_get_x(soe, &own));
    memcpy(x, own, p->n * sizeof(double));
}

void solver_destroy(void) { check(fei_go_soe_destroy(soe)); }
