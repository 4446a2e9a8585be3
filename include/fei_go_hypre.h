/** @file
 * For C codes written on hypre's `HYPRE_LSC_*` functions: include this in place of cfei_hypre.h, and link
 * fei-go in place of hypre. C99. */
#ifndef FEI_GO_HYPRE_H
#define FEI_GO_HYPRE_H

#include <stdio.h>
#include <stdlib.h>

#include "fei_go_mpi.h"

/** @defgroup hypre In place of hypre's LinSysCore
 * hypre's standard functions are here; its own extensions (the mapped matrix load and FEData) are not. Each
 * returns 0, or returns 1 and says why by fei_go_print_once(). Such codes seldom look at that, so after a
 * refused size, sum, reset or essential condition HYPRE_LSC_launchSolver() fails, until that is made good.
 * @{ */

#ifndef CFEI_LinSysCore_DEFINED
#define CFEI_LinSysCore_DEFINED
/** hypre's handle of a system. */
struct LinSysCore_struct {
    void *lsc_; /**< here, a fei_go_lsc */
};
typedef struct LinSysCore_struct LinSysCore; /**< its usual name */
#endif

/** What a LinSysCore * really points to. */
typedef struct {
    LinSysCore core; /**< what the caller sees */
    int ranks;       /**< the size of its communicator */
} fei_go_hypre_system;

/** Returns the system behind a LinSysCore, for the functions of fei_go.h. */
static inline fei_go_lsc *fei_go_hypre_handle(const LinSysCore *lsc)
{
    return lsc ? (fei_go_lsc *)lsc->lsc_ : NULL;
}

/** Prints a message once, and returns hypre's code for a failure. It serves the functions below. */
static inline int fei_go_hypre_fail(const char *message)
{
    fei_go_print_once(message);
    return 1;
}

/** Turns one of our return codes into hypre's, and prints why if it is an error. It serves the functions below. */
static inline int fei_go_hypre_result(int code) { return code ? fei_go_hypre_fail(fei_go_last_error()) : 0; }

#define FEI_GO_HYPRE_CALL(name, ...) fei_go_hypre_result(fei_go_lsc_##name(fei_go_hypre_handle(lsc), __VA_ARGS__))

/** Marks `parts` as incomplete if a call that changes them has failed. It serves the functions below. */
static inline int fei_go_hypre_change(LinSysCore *lsc, int parts, int failed)
{
    if (failed && lsc)
        fei_go_lsc_mark_incomplete(fei_go_hypre_handle(lsc), parts, fei_go_last_error());
    return failed;
}

#define FEI_GO_HYPRE_CHANGE(parts, ...) fei_go_hypre_change(lsc, parts, FEI_GO_HYPRE_CALL(__VA_ARGS__))

/** Creates a system on the ranks of `comm`, by fei_go_lsc_create_mpi(). */
static inline int HYPRE_LinSysCore_create(LinSysCore **lsc, MPI_Comm comm)
{
    fei_go_lsc *handle;
    fei_go_hypre_system *made;
    if (!lsc)
        return fei_go_hypre_fail("HYPRE_LinSysCore_create: lsc is NULL");
    if (fei_go_hypre_result(fei_go_lsc_create_mpi(comm, &handle)))
        return 1;
    made = (fei_go_hypre_system *)malloc(sizeof *made);
    if (!made) {
        fei_go_lsc_destroy(handle);
        return fei_go_hypre_fail("HYPRE_LinSysCore_create: out of memory");
    }
    made->core.lsc_ = handle;
    MPI_Comm_size(comm, &made->ranks);
    *lsc = &made->core;
    return 0;
}

/** Frees the system, sets the caller's pointer to NULL, and prints how often each refusal was repeated. */
static inline int HYPRE_LinSysCore_destroy(LinSysCore **lsc)
{
    if (fei_go_hypre_result(fei_go_lsc_destroy(fei_go_hypre_handle(lsc ? *lsc : NULL))) || !lsc)
        return 1;
    free(*lsc);
    *lsc = NULL;
    return fei_go_print_repeats();
}

/** Sets parameters, hypre's or ours, by fei_go_lsc_parameters(). */
static inline int HYPRE_LSC_parameters(LinSysCore *lsc, int count, char **strings)
{
    return FEI_GO_HYPRE_CALL(parameters, count, (const char *const *)strings);
}

/** Sizes the system, by fei_go_lsc_set_global_offsets(). As in hypre, `len` is not read: `eqn_offsets` has an
 * entry for each rank and one more. */
static inline int HYPRE_LSC_setGlobalOffsets(LinSysCore *lsc, int len, int *node_offsets, int *eqn_offsets,
                                             int *blk_eqn_offsets)
{
    len = lsc ? ((fei_go_hypre_system *)lsc)->ranks + 1 : 0;
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_SIZE, set_global_offsets, len, node_offsets, eqn_offsets, blk_eqn_offsets);
}

/** Reserves the entries of the owned rows, by fei_go_lsc_set_matrix_structure(). */
static inline int HYPRE_LSC_setMatrixStructure(LinSysCore *lsc, int **cols, int *lengths, int **blk_cols,
                                               int *blk_lengths, int *blk_sizes)
{
    return FEI_GO_HYPRE_CALL(set_matrix_structure, (const int *const *)cols, lengths, (const int *const *)blk_cols,
                             blk_lengths, blk_sizes);
}

/** Sets A and every b to `s`, by fei_go_lsc_reset_matrix_and_vector(). */
static inline int HYPRE_LSC_resetMatrixAndVector(LinSysCore *lsc, double s)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_MATRIX | FEI_GO_PART_RHS, reset_matrix_and_vector, s);
}

/** Sets the stored entries of A to `s`, by fei_go_lsc_reset_matrix(). */
static inline int HYPRE_LSC_resetMatrix(LinSysCore *lsc, double s)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_MATRIX, reset_matrix, s);
}

/** Sets every b to `s`, by fei_go_lsc_reset_all_rhs_vectors(). */
static inline int HYPRE_LSC_resetRHSVector(LinSysCore *lsc, double s)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_RHS, reset_all_rhs_vectors, s);
}

/** Adds a table to A, by fei_go_lsc_sum_into_system_matrix(). As in hypre, the block arguments are not read. */
static inline int HYPRE_LSC_sumIntoSystemMatrix(LinSysCore *lsc, int num_rows, const int *rows, int num_cols,
                                                const int *cols, int num_blk_rows, const int *blk_rows,
                                                int num_blk_cols, const int *blk_cols, const double *const *values)
{
    (void)num_blk_rows, (void)blk_rows, (void)num_blk_cols, (void)blk_cols;
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_MATRIX, sum_into_system_matrix, num_rows, rows, num_cols, cols, values);
}

/** Adds to entries of b, by fei_go_lsc_sum_into_rhs_vector(). */
static inline int HYPRE_LSC_sumIntoRHSVector(LinSysCore *lsc, int n, const double *values, const int *eqns)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_RHS, sum_into_rhs_vector, n, values, eqns);
}

/** Prescribes values, by fei_go_lsc_enforce_essential_bc(). */
static inline int HYPRE_LSC_enforceEssentialBC(LinSysCore *lsc, int *eqns, double *alpha, double *gamma, int n)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_MATRIX, enforce_essential_bc, eqns, alpha, gamma, n);
}

/** Moves the columns of values that other ranks prescribe to b, by fei_go_lsc_enforce_remote_ess_bcs(). */
static inline int HYPRE_LSC_enforceRemoteEssBCs(LinSysCore *lsc, int n, int *eqns, int **cols, int *lengths,
                                                double **values)
{
    return FEI_GO_HYPRE_CHANGE(FEI_GO_PART_MATRIX, enforce_remote_ess_bcs, n, eqns, (const int *const *)cols, lengths,
                               (const double *const *)values);
}

/** Adds Robin conditions, by fei_go_lsc_enforce_other_bc(). A refusal of this call does not stop the solve. */
static inline int HYPRE_LSC_enforceOtherBC(LinSysCore *lsc, int *eqns, double *alpha, double *beta, double *gamma,
                                           int n)
{
    return FEI_GO_HYPRE_CALL(enforce_other_bc, eqns, alpha, beta, gamma, n);
}

/** Sets entries of x, by fei_go_lsc_put_initial_guess(). */
static inline int HYPRE_LSC_putInitialGuess(LinSysCore *lsc, const int *eqns, const double *values, int n)
{
    return FEI_GO_HYPRE_CALL(put_initial_guess, eqns, values, n);
}

/** Delivers the sums for other ranks, by fei_go_lsc_matrix_load_complete(). */
static inline int HYPRE_LSC_matrixLoadComplete(LinSysCore *lsc)
{
    return fei_go_hypre_result(fei_go_lsc_matrix_load_complete(fei_go_hypre_handle(lsc)));
}

/** Solves, by fei_go_lsc_launch_solver(). A refused solve has its error code as its status. */
static inline int HYPRE_LSC_launchSolver(LinSysCore *lsc, int *status, int *iterations)
{
    const int code = fei_go_lsc_launch_solver(fei_go_hypre_handle(lsc), status, iterations);
    if (code != 0 && status)
        *status = code;
    if (code != 0 && iterations)
        *iterations = 0;
    return fei_go_hypre_result(code);
}

/** Copies the owned values of x, by fei_go_lsc_get_solution(). */
static inline int HYPRE_LSC_getSolution(LinSysCore *lsc, double *x, int n)
{
    return FEI_GO_HYPRE_CALL(get_solution, x, n);
}

/** Gives one owned value of x, by fei_go_lsc_get_soln_entry(). */
static inline int HYPRE_LSC_getSolnEntry(LinSysCore *lsc, int eqn, double *x)
{
    return FEI_GO_HYPRE_CALL(get_soln_entry, eqn, x);
}

/** Gives b - A x, by fei_go_lsc_form_residual(). */
static inline int HYPRE_LSC_formResidual(LinSysCore *lsc, double *values, int n)
{
    return FEI_GO_HYPRE_CALL(form_residual, values, n);
}

/** @} */

#undef FEI_GO_HYPRE_CALL
#undef FEI_GO_HYPRE_CHANGE

#endif
