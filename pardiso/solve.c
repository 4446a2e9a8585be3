#include <math.h>
#include <stdlib.h>

#include "factors.h"
#include "iparm.h"

/* How to solve with the real system of matrix.h. Its transpose stands for the conjugate transpose, and conjugating
 * both b and x turns that into the plain one. */
struct recipe {
    int flags;
    bool conjugates_b, conjugates_x;
};

static struct recipe recipe_for(const struct type *type, int64_t transposition)
{
    bool conjugates = type->parts == 2 && transposition == TRANSPOSE;

    if (type->symmetry == COMPLEX_SYMMETRIC) /* its equations are conjugated already */
        return (struct recipe){0, transposition != CONJUGATE_TRANSPOSE, transposition == CONJUGATE_TRANSPOSE};
    return (struct recipe){type->symmetry == UNSYMMETRIC && transposition ? FEI_GO_TRANSPOSED : 0, conjugates, conjugates};
}

static int solve_real(const struct factors *factors, const struct call *call, int flags, const double *b, double *x)
{
    int64_t n = real_size(&factors->shape), refinements = 0;
    int error = 0, status;

    for (int64_t done = 0; done < call->nrhs && !error; done += FEI_GO_MAX_RHS) {
        int count = (int)fmin(call->nrhs - done, FEI_GO_MAX_RHS);
        error = from_code(fei_go_lsc_solve_for(factors->lsc, flags, count, b + done * n, x + done * n, &status));
        if (!error)
            error = from_status(status);
        refinements = (int64_t)fmax(refinements, property(factors, "iterations"));
    }
    output(call, REFINEMENTS, refinements);
    output(call, ITERATIONS, option(call, ITERATE) && !error ? refinements + 1 : 0);
    return error;
}

static int solve_copies(const struct factors *factors, const struct call *call, struct recipe recipe, void *solution)
{
    const struct shape *shape = &factors->shape;
    int64_t length = real_size(shape) * call->nrhs;
    double *x = allocate(length, sizeof *x);
    if (!x)
        return NO_MEMORY;

    for (int64_t k = 0; k < length; k++)
        x[k] = (recipe.conjugates_b && k % 2 ? -1 : 1) * load(shape, call->b, k);
    int error = solve_real(factors, call, recipe.flags, x, x);
    for (int64_t k = 0; k < length && !error; k++)
        store(shape, solution, k, (recipe.conjugates_x && k % 2 ? -1 : 1) * x[k]);
    free(x);
    return error;
}

int solve(struct factors *factors, const struct call *call)
{
    const struct shape *shape = &factors->shape;
    struct recipe recipe = recipe_for(shape->type, option(call, TRANSPOSITION));
    void *solution = option(call, SOLUTION_IN_B) ? call->b : call->x;
    bool copies = shape->single || recipe.conjugates_b || recipe.conjugates_x;
    int error = factors->error ? fail(factors->error, "there is nothing to solve with, as the factorization failed") : configure(factors, call);

    if (!error)
        error = copies ? solve_copies(factors, call, recipe, solution) : solve_real(factors, call, recipe.flags, call->b, solution);
    for (int64_t k = 0; error && k < real_size(shape) * call->nrhs; k++)
        store(shape, solution, k, NAN);
    return error;
}
