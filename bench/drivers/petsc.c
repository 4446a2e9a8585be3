/* PETSc's Krylov methods and preconditioners, for one right-hand side. The settings are its options,
 * and -rigid_body_modes hands it those. A system with multipliers is split into the fields u and l. */
#include <petscksp.h>

#include "petsc_matrix.h"
#include "solver.h"

static KSP ksp;
static Vec rhs, solution;

static MatNullSpace rigid_body_modes(const problem *p)
{
    MatNullSpace modes = NULL;
    PetscBool wanted;
    check(PetscOptionsHasName(NULL, NULL, "-rigid_body_modes", &wanted));
    if (wanted && p->per_node == p->dimension) {
        int nodes;
        double *xyz = read_coordinates(p, &nodes);
        Vec v;
        check(VecCreateMPIWithArray(PETSC_COMM_WORLD, p->dimension, nodes * p->dimension, PETSC_DECIDE, xyz, &v));
        check(MatNullSpaceCreateRigidBody(v, &modes));
        check(VecDestroy(&v));
        free(xyz);
    }
    return modes;
}

static void split_fields(const problem *p, MatNullSpace modes)
{
    int displacements = PetscMin(p->owned, p->nodes * p->per_node - p->first);
    IS u, l;
    PC pc;
    check(ISCreateStride(PETSC_COMM_WORLD, displacements, p->first, 1, &u));
    check(ISCreateStride(PETSC_COMM_WORLD, p->owned - displacements, p->first + displacements, 1, &l));
    check(ISSetBlockSize(u, p->per_node));
    check(PetscObjectCompose((PetscObject)u, "nearnullspace", (PetscObject)modes));
    check(KSPGetPC(ksp, &pc));
    check(PCFieldSplitSetIS(pc, "u", u));
    check(PCFieldSplitSetIS(pc, "l", l));
    check(ISDestroy(&u));
    check(ISDestroy(&l));
}

void solver_create(const problem *p, int count, char **settings)
{
    int argc = count + 1;
    char **argv = settings - 1;
    if (!PetscInitializeCalled) /* once only: not all of PETSc survives a second start */
        check(PetscInitialize(&argc, &argv, NULL, NULL));
    create_matrix(p);
    check(MatCreateVecs(a, &solution, &rhs));
    check(KSPCreate(PETSC_COMM_WORLD, &ksp));
    check(KSPSetOperators(ksp, a, a));
    check(KSPSetFromOptions(ksp));

    MatNullSpace modes = rigid_body_modes(p);
    if (p->n > p->nodes * p->per_node) {
        split_fields(p, modes);
    } else {
        check(MatSetNearNullSpace(a, modes));
        if (p->symmetric) {
            check(MatSetOption(a, MAT_SPD, PETSC_TRUE));
            check(MatSetOption(a, MAT_SPD_ETERNAL, PETSC_TRUE));
        }
    }
    check(MatNullSpaceDestroy(&modes));
}

void solver_set_matrix(const problem *p, const char *values)
{
    check(MatZeroEntries(a));
    each_row(p, p->first, p->first + p->owned, values, sum_row);
    complete_matrix();
}

void solver_set_rhs(const problem *p, int count, double *b)
{
    double *entries;
    if (count != 1)
        fail("takes one right-hand side at a time");
    check(VecGetArray(rhs, &entries));
    memcpy(entries, b, p->owned * sizeof(double));
    check(VecRestoreArray(rhs, &entries));
}

void solver_freeze(int frozen) { check(KSPSetReusePreconditioner(ksp, frozen ? PETSC_TRUE : PETSC_FALSE)); }

int solver_solve(const problem *p)
{
    KSPConvergedReason reason;
    int iterations;
    check(KSPSolve(ksp, rhs, solution));
    check(KSPGetConvergedReason(ksp, &reason));
    check(KSPGetIterationNumber(ksp, &iterations));
    if (reason < 0)
        fail("%s after %d iterations", KSPConvergedReasons[reason], iterations);
    return iterations;
}

void solver_get_solution(const problem *p, int count, double *x)
{
    const double *entries;
    check(VecGetArrayRead(solution, &entries));
    memcpy(x, entries, p->owned * sizeof(double));
    check(VecRestoreArrayRead(solution, &entries));
}

void solver_destroy(void)
{
    check(KSPDestroy(&ksp));
    check(VecDestroy(&rhs));
    check(VecDestroy(&solution));
    check(MatDestroy(&a));
}
