/** @file
 * The C API of fei-go, a linear-system backend for finite-element codes. C99.
 *
 * A fei_go_lsc is a linear system A x = b. It is Sandia FEI's LinearSystemCore: each method has a function of
 * the same name in snake case, with FEI's arguments in FEI's order. A code with no FEI needs only
 * fei_go_lsc_create(), fei_go_lsc_set_size(), fei_go_lsc_sum_element(), fei_go_lsc_enforce_essential_bc(),
 * fei_go_lsc_launch_solver(), fei_go_lsc_get_solution() and fei_go_lsc_destroy().
 *
 * **Errors.** A function returns 0 or a negative `FEI_GO_ERR_*`, and fei_go_last_error() says why. A refused
 * call changes nothing. A solve that fails is not an error: it sets a status.
 *
 * **Arrays.** Indices start at 0. An array of length 0 may be NULL. No array is kept after its call.
 *
 * **Ranks.** Equations have global numbers, and each rank owns one block of them, which may be empty. A call
 * marked Collective is made by all ranks in the same order. An error on one rank then comes back on all of
 * them, unless it lies in the handle itself. No other call communicates.
 *
 * **Threads.** Any thread may call. Calls on one handle take turns, so OpenMP threads may assemble into one
 * system. Collective calls use MPI on the calling thread.
 *
 * **Limits.** Only memory limits the number of entries, and a size that does not fit is refused at once.
 * docs/hosts.md has what else a host program should know. */
#ifndef FEI_GO_H
#define FEI_GO_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup basics Errors, statuses and versions
 * @{ */

/** The header's major version, within which the API only grows. */
#define FEI_GO_VERSION_MAJOR 0
/** Its minor version. */
#define FEI_GO_VERSION_MINOR 2
/** Its patch level. */
#define FEI_GO_VERSION_PATCH 0

#define FEI_GO_MAX_EQUATIONS 2147483646 /**< the most equations, on all ranks together */
#define FEI_GO_MAX_RHS 65536            /**< the most right-hand sides */
#define FEI_GO_MAX_STRING 4096          /**< the most bytes in a parameter or a name */

/** What a function returns when it refuses a call. */
enum {
    FEI_GO_ERR_ARGUMENT = -1,     /**< a null pointer, a negative length or an unusable value */
    FEI_GO_ERR_RANGE = -2,        /**< an index or ID that does not exist */
    FEI_GO_ERR_HANDLE = -3,       /**< a null or destroyed handle, or one of another kind */
    FEI_GO_ERR_STATE = -4,        /**< a call out of order */
    FEI_GO_ERR_PARAMETER = -5,    /**< a known parameter with a bad value */
    FEI_GO_ERR_MEMORY = -6,       /**< too little memory */
    FEI_GO_ERR_IO = -7,           /**< a file that cannot be read or written */
    FEI_GO_ERR_LIMIT = -8,        /**< a size past the library's limits */
    FEI_GO_ERR_COMM = -9,         /**< MPI failed */
    FEI_GO_ERR_UNAVAILABLE = -10, /**< not installed, or not possible here, as in a forked child */
    FEI_GO_ERR_INTERNAL = -11     /**< a bug in the library */
};

/** What a call without a status returns if its solve has failed. The property "status" has the reason. */
enum { FEI_GO_ERR_SOLVE = -12 /**< there is no good answer */ };

/** The outcome of a solve. It is the same on all ranks. Under the parameter "singular allow", SINGULAR
 * becomes SOLVED. Under "singular proceed", any finite system gets a finite x and SOLVED: what went
 * wrong is then in the property "warning", and in the findings. */
enum {
    FEI_GO_STATUS_SOLVED = 0,          /**< the true residual was computed and is good */
    FEI_GO_STATUS_SINGULAR = 1,        /**< x solves the system, but so do others */
    FEI_GO_STATUS_INCONSISTENT = 2,    /**< the matrix is singular and no x solves the system */
    FEI_GO_STATUS_ITERATION_LIMIT = 3, /**< an iterative method ran out of iterations */
    FEI_GO_STATUS_BREAKDOWN = 4,       /**< an iterative method or its preconditioner could not go on */
    FEI_GO_STATUS_STAGNATION = 5,      /**< an iterative method stopped making progress */
    FEI_GO_STATUS_INACCURATE = 6,      /**< a direct solve missed its backward error, or x has no sure digit */
    FEI_GO_STATUS_NOT_FINITE = 7,      /**< a NaN or Inf in the system, or an overflow in x */
    FEI_GO_STATUS_WRONG_METHOD = 8,    /**< the method asked for does not fit the matrix */
    FEI_GO_STATUS_OUT_OF_MEMORY = 9,   /**< the method needs more memory than there is */
    FEI_GO_STATUS_UNAVAILABLE = 10,    /**< the method asked for is not installed */
    FEI_GO_STATUS_CANCELLED = 11       /**< the monitor stopped the solve */
};

typedef struct fei_go_lsc fei_go_lsc;       /**< a linear system A x = b */
typedef struct fei_go_matrix fei_go_matrix; /**< FEI's Data, for a matrix */
typedef struct fei_go_vector fei_go_vector; /**< FEI's Data, for a right-hand side */
typedef int fei_go_global_id;               /**< FEI's GlobalID */

/** Returns the message of the calling thread's last error or failed solve, or "". It names the function, the
 * argument and the value, and holds until that thread's next failure. */
const char *fei_go_last_error(void);

/** Prints a message to stderr, unless one that differs at most in its numbers has been printed: then it only
 * counts it. This is for a layer whose callers drop return codes, as the adapters are. */
int fei_go_print_once(const char *message);

/** Prints the counts that fei_go_print_once() has kept, and starts afresh. The end of the process does so too. */
int fei_go_print_repeats(void);

/** Gives the version of the library that is loaded. Any of the pointers may be NULL. */
int fei_go_version(int *major, int *minor, int *patch);

/** @} */

/** @defgroup lsc_life Creating and destroying a system
 * @{ */

/** Creates an empty system on one rank. fei_go_lsc_create_mpi() makes one on several. */
int fei_go_lsc_create(fei_go_lsc **out);

/** Creates a new, empty system on the same ranks, with the same parameters. Collective. */
int fei_go_lsc_clone(fei_go_lsc *lsc, fei_go_lsc **out);

/** Frees the system. Handles from fei_go_lsc_get_matrix_ptr() and fei_go_lsc_get_rhs_vector_ptr() end with it.
 * Collective. */
int fei_go_lsc_destroy(fei_go_lsc *lsc);

/** @} */

/** @defgroup lsc_settings Parameters and callbacks
 * @{ */

/** Sets parameters from `count` strings of the form "key value", such as "solver cg". docs/parameters.md lists
 * them. An unknown key is no error. Give all ranks the same ones. */
int fei_go_lsc_parameters(fei_go_lsc *lsc, int count, const char *const *strings);

/** A monitor gets each line of the log in place of stderr, and NULL now and then during long work.
 * It returns 0, or anything else to end the solve in hand with FEI_GO_STATUS_CANCELLED.
 *
 * Every callback runs on the thread that called the library. It must not longjmp, and a call
 * from it into the library is refused. A C++ exception is caught and dropped: from a monitor it ends
 * the solve, and from a lookup it means no answer. */
typedef int (*fei_go_monitor)(void *context, const char *line);

/** Sends the log to a monitor, which can also cancel a solve. `context` is passed to each of its calls. A NULL
 * monitor removes the present one. */
int fei_go_lsc_set_monitor(fei_go_lsc *lsc, fei_go_monitor monitor, void *context);

/** What the library asks of FEI's Lookup, to place coordinates and to word its messages. A function
 * may be NULL, and returns a negative number if it has no answer. */
typedef struct fei_go_lookup {
    void *context; /**< passed to each function */
    int (*get_associated_node_number)(void *context, int eqn); /**< returns an equation's node */
    int (*get_associated_field_id)(void *context, int eqn);    /**< returns an equation's field */
} fei_go_lookup;

/** Tells the library how to find an equation's node and field. This is optional. The table is copied, and used
 * only while solving; NULL removes it. */
int fei_go_lsc_set_lookup(fei_go_lsc *lsc, const fei_go_lookup *lookup);

/** @} */

/** @defgroup lsc_size Size, structure and load cases
 * @{ */

/** Sizes the system: this rank owns `num_owned` equations, after those of the lower ranks. `first`, unless it
 * is NULL, gets the number of its first one. This call or fei_go_lsc_set_global_offsets() comes before any
 * that names an equation. Repeating it changes nothing, but other sizes start an empty system. Collective. */
int fei_go_lsc_set_size(fei_go_lsc *lsc, int num_owned, int *first);

/** Sizes the system in FEI's terms. `len` is the number of ranks plus 1, and rank r owns the equations from
 * `eqn_offsets[r]` up to `eqn_offsets[r + 1]`. The other two arrays may be NULL. If both are, `len` may also
 * be the number of owned equations, as hypre's front end gives it. Collective. */
int fei_go_lsc_set_global_offsets(fei_go_lsc *lsc, int len, const int *node_offsets,
                                  const int *eqn_offsets, const int *blk_eqn_offsets);

/** Reserves the entries of the owned rows, which makes the first assembly faster. The i-th owned row has the
 * `pt_row_lengths[i]` columns `pt_col_indices[i]`, in any order. This is optional: a row still grows when a
 * sum falls outside it, and values already summed stay.
 *
 * The block arguments may be NULL, and the block graph is not read. `pt_rows_per_blk_row` says which equations
 * form a node, unless it contradicts the offsets. */
int fei_go_lsc_set_matrix_structure(fei_go_lsc *lsc, const int *const *pt_col_indices,
                                    const int *pt_row_lengths, const int *const *blk_col_indices,
                                    const int *blk_row_lengths, const int *pt_rows_per_blk_row);

/** Replaces the list of right-hand sides, or load cases, which starts as the one ID 0. Each has its own b and
 * x, and keeps them while its ID stays. The first becomes current if the current one goes. A count of 0
 * changes nothing. */
int fei_go_lsc_set_num_rhs_vectors(fei_go_lsc *lsc, int count, const int *rhs_ids);

/** Chooses the current right-hand side, on which the calls on b and x act. */
int fei_go_lsc_set_rhs_id(fei_go_lsc *lsc, int rhs_id);

/** @} */

/** @defgroup lsc_assembly Assembly
 * Indices come in any order, and every repeat is added. A sum into another rank's row is kept until the next
 * fei_go_lsc_matrix_load_complete(), solve, residual, reaction or fei_go_lsc_write_system() delivers it. Puts
 * and gets take owned rows only. A NaN or Inf is accepted here and reported by the solve.
 *
 * Small sums are checked at once and made in batches. If memory runs out for a batch, the call that finds out
 * is refused, and no sum that was accepted is lost.
 * @{ */

/** Adds a whole element: `matrix[i * n + j]` to `A[eqns[i]][eqns[j]]`, and `load[i]` to `b[eqns[i]]`. Either
 * `matrix` or `load` may be NULL. */
int fei_go_lsc_sum_element(fei_go_lsc *lsc, int n, const int *eqns, const double *matrix,
                           const double *load);

/** Adds `values[i][j]` to `A[rows[i]][cols[j]]`. */
int fei_go_lsc_sum_into_system_matrix(fei_go_lsc *lsc, int num_rows, const int *rows, int num_cols,
                                      const int *cols, const double *const *values);

/** Does what fei_go_lsc_sum_into_system_matrix() does, with the arguments of FEI's block form. The block lists
 * are checked for length and NULL, and not otherwise used. */
int fei_go_lsc_sum_into_system_matrix_block(fei_go_lsc *lsc, int num_rows, const int *rows,
                                            int num_cols, const int *cols, int num_blk_rows,
                                            const int *blk_rows, int num_blk_cols,
                                            const int *blk_cols, const double *const *values);

/** Sets `A[rows[i]][cols[j]]` to `values[i][j]`. */
int fei_go_lsc_put_into_system_matrix(fei_go_lsc *lsc, int num_rows, const int *rows, int num_cols,
                                      const int *cols, const double *const *values);

/** Adds `values[i]` to `b[eqns[i]]`, for the current right-hand side. */
int fei_go_lsc_sum_into_rhs_vector(fei_go_lsc *lsc, int n, const double *values, const int *eqns);

/** Sets `b[eqns[i]]` to `values[i]`, for the current right-hand side. */
int fei_go_lsc_put_into_rhs_vector(fei_go_lsc *lsc, int n, const double *values, const int *eqns);

/** Adds the Robin conditions `alpha[i] u + beta[i] q = gamma[i]`, on the unknown u and the flux q of `eqns[i]`.
 * That adds alpha / beta to the diagonal and gamma / beta to b. Equations of other ranks are passed over. */
int fei_go_lsc_enforce_other_bc(fei_go_lsc *lsc, const int *eqns, const double *alpha, const double *beta,
                                const double *gamma, int len);

/** Delivers the sums and conditions that are kept for other ranks. A solve does so too, and assembly may go on
 * afterwards. Collective. */
int fei_go_lsc_matrix_load_complete(fei_go_lsc *lsc);

/** Sets every stored entry of A to `s`, and forgets the Dirichlet conditions and the constraints. The structure
 * stays, and with it the solver's analysis. Like the other resets, it drops the sums for its target that have
 * not yet been delivered to other ranks. */
int fei_go_lsc_reset_matrix(fei_go_lsc *lsc, double s);

/** Sets every entry of the current b to `s`. */
int fei_go_lsc_reset_rhs_vector(fei_go_lsc *lsc, double s);

/** Sets every entry of every b to `s`. */
int fei_go_lsc_reset_all_rhs_vectors(fei_go_lsc *lsc, double s);

/** Does fei_go_lsc_reset_matrix() and fei_go_lsc_reset_all_rhs_vectors(). With `s` = 0 it begins a Newton or
 * time step. */
int fei_go_lsc_reset_matrix_and_vector(fei_go_lsc *lsc, double s);

/** The parts of a system, and what makes each whole again. A size that starts an empty system does so for all. */
enum {
    FEI_GO_PART_SIZE = 1,   /**< the size: any sizing that is accepted */
    FEI_GO_PART_MATRIX = 2, /**< A with its conditions: a reset, or a copy in */
    FEI_GO_PART_RHS = 4     /**< the current b: a reset, or a copy in */
};

/** Marks parts of the system, `FEI_GO_PART_*` joined by |, as lacking what a refused call should have given
 * them. This is for a layer whose callers drop return codes. Until the parts are whole, a solve is refused on
 * all ranks, with #FEI_GO_ERR_STATE and the first reason given. Copies and sums of a matrix or vector carry
 * its mark. */
int fei_go_lsc_mark_incomplete(fei_go_lsc *lsc, int parts, const char *reason);

/** @} */

/** @defgroup lsc_conditions Dirichlet conditions and constraints
 * These are kept beside A and b, and applied whenever the system is solved or read. So they may come before,
 * during or after assembly, they hold for every right-hand side, and they last until
 * fei_go_lsc_reset_matrix(). A new `gamma` or `g` needs no new factorization. Any rank may state one, on any
 * equations. If several ranks state the same one, it counts once.
 * @{ */

/** Prescribes values: `alpha[i] x[eqns[i]] = gamma[i]`. The last value given for an equation wins. Its row and
 * column become those of the identity, the column moves to b, and x holds gamma / alpha exactly. */
int fei_go_lsc_enforce_essential_bc(fei_go_lsc *lsc, const int *eqns, const double *alpha,
                                    const double *gamma, int len);

/** Moves `A[eqns[i]][col_indices[i][k]]` to b, once. It takes `values[i][k]` for that column's unknown, unless
 * fei_go_lsc_enforce_essential_bc() fixes it. Rows of other ranks and diagonal entries are passed over. FEI
 * makes this call; no other code needs it. */
int fei_go_lsc_enforce_remote_ess_bcs(fei_go_lsc *lsc, int num_eqns, const int *eqns,
                                      const int *const *col_indices, const int *col_lengths,
                                      const double *const *values);

/** Constrains the sum of `weights[i] x[eqns[i]]` to be `g`, by a Lagrange multiplier. That is the unknown of
 * the equation `multiplier`, which the caller counts in the size and does not assemble into. Stating a
 * multiplier again replaces its constraint, and `n` = 0 releases it: the multiplier is then 0. */
int fei_go_lsc_constrain_by_multiplier(fei_go_lsc *lsc, int multiplier, int n, const int *eqns,
                                       const double *weights, double g);

/** Constrains the sum of `weights[i] x[eqns[i]]` to be `g`, with no extra unknown. `id` is any number that
 * names the constraint on all ranks: stating it again replaces the constraint, and `n` = 0 removes it.
 *
 * A penalty of 0 imposes it exactly, as a multiplier would: each solve eliminates it, and the rows of A and b
 * do not show it. Such constraints may have any length and may follow from each other. If they conflict, the
 * solve's status is #FEI_GO_STATUS_INCONSISTENT.
 *
 * A positive penalty p imposes it nearly, by adding p w w' to A and p g w to b; `n` is then at most 1024. */
int fei_go_lsc_constrain_by_penalty(fei_go_lsc *lsc, int id, int n, const int *eqns,
                                    const double *weights, double g, double penalty);

/** @} */

/** @defgroup lsc_solving Solving, and reading the results
 * @{ */

/** Sets `x[eqns[i]]` to `values[i]`, as the start of an iteration. x begins as 0. Equations of other ranks are
 * passed over. */
int fei_go_lsc_put_initial_guess(fei_go_lsc *lsc, const int *eqns, const double *values, int len);

/** Solves for the current right-hand side. It returns 0 for any valid call, and puts the outcome, a
 * `FEI_GO_STATUS_*`, in `status`. A status other than 0 also sets the last error and logs one line.
 * `iterations` gets the Krylov iterations or the refinement steps. The analysis is reused while the structure
 * holds, and the factors while the values do. Collective. */
int fei_go_lsc_launch_solver(fei_go_lsc *lsc, int *status, int *iterations);

/** Solves for all right-hand sides in one pass, and reports the worst status. Otherwise it is like
 * fei_go_lsc_launch_solver(). Collective. */
int fei_go_lsc_solve_all(fei_go_lsc *lsc, int *status, int *iterations);

/** Copies the first `len` owned values of the current x, or all if they are fewer. Before a solve, x is the
 * initial guess. */
int fei_go_lsc_get_solution(fei_go_lsc *lsc, double *x, int len);

/** Gives the current x at one owned equation. */
int fei_go_lsc_get_soln_entry(fei_go_lsc *lsc, int eqn, double *x);

/** Gives b - A x, with the conditions and constraints applied. `len` is the number of owned equations.
 * Collective. */
int fei_go_lsc_form_residual(fei_go_lsc *lsc, double *values, int len);

/** Gives the forces that the supports exert. That is A x - b, of the rows as assembled and constrained, at each
 * equation with a Dirichlet condition, and 0 at the others. `len` is the number of owned equations.
 * Collective. */
int fei_go_lsc_get_reactions(fei_go_lsc *lsc, double *values, int len);

/** Gives a number about the system or its last solve, such as "residual", "errorEstimate" or "totalTime".
 * docs/parameters.md lists the names, which may be in any letter case. Before the first solve, "status" and
 * "negativePivots" are -1, and the other numbers of a solve are 0. */
int fei_go_lsc_get_property(fei_go_lsc *lsc, const char *name, double *value);

/** Gives a property in words: "method", "preconditioner", "precision", "reason" (for the choice of method),
 * "message" (why the solve failed), "warning", or any that fei_go_lsc_get_property() takes. The text is cut to
 * fit `size` bytes, with its NUL. */
int fei_go_lsc_get_property_text(fei_go_lsc *lsc, const char *name, char *text, int size);

/** @} */

/** @defgroup lsc_assembled A matrix that the caller has assembled
 * Such a code needs only fei_go_lsc_create(), fei_go_lsc_set_size(), fei_go_lsc_put_csr(),
 * fei_go_lsc_solve_for() and fei_go_lsc_destroy(); see docs/assembled-matrix.md. Every call here is
 * Collective. A vector has one value for each owned equation, and a result may overwrite its argument. The
 * system's own b and x are left alone.
 * @{ */

/** Flags, to be joined by |. The last is for solve_for, and the others for put_csr. */
enum {
    FEI_GO_ONE_BASED = 1,  /**< start and indices count from 1, as in Fortran */
    FEI_GO_UPPER = 2,      /**< only the upper triangle of a symmetric matrix is given */
    FEI_GO_LOWER = 4,      /**< only the lower one */
    FEI_GO_BY_COLUMNS = 8, /**< the arrays hold compressed columns */
    FEI_GO_TRANSPOSED = 16 /**< solve with the transpose of A */
};

/** Replaces A by a matrix in compressed rows, or columns. The rank's i-th row has the entries from `start[i]`
 * up to `start[i + 1]`, and `start[0]` is 0, or 1 under #FEI_GO_ONE_BASED. Indices are global and come in any
 * order; repeats are added. An entry outside the stated triangle is an error. Conditions and constraints stay,
 * and the same pattern keeps the analysis. */
int fei_go_lsc_put_csr(fei_go_lsc *lsc, int flags, const int *start, const int *indices,
                       const double *values);

/** Does what fei_go_lsc_put_csr() does, with 64-bit indices. */
int fei_go_lsc_put_csr64(fei_go_lsc *lsc, int flags, const int64_t *start, const int64_t *indices,
                         const double *values);

/** Factors A or, if the parameters ask for an iteration, sets its preconditioner up. `status` is as in
 * fei_go_lsc_launch_solver(), and tells whether A is singular. A solve needs no such call before it. */
int fei_go_lsc_factor(fei_go_lsc *lsc, int *status);

/** Solves for `count` right-hand sides, which lie one after another in `b`. Their solutions go likewise to `x`,
 * which is not read. Conditions and constraints hold for each. `flags` is 0 or #FEI_GO_TRANSPOSED, which uses
 * the same factors. `status` is as in fei_go_lsc_launch_solver(), and the worst. */
int fei_go_lsc_solve_for(fei_go_lsc *lsc, int flags, int count, const double *b, double *x,
                         int *status);

/** Gives the Schur complement: the m by m matrix that is left for the listed equations once all the others are
 * eliminated. Every rank lists the same ones, from 0 and in any order, and gets all of it. Only the matrix of
 * the others need be regular, and `status` is about that. After a failure, all is NaN. */
int fei_go_lsc_schur(fei_go_lsc *lsc, int m, const int *eqns, double *row_major, int *status);

/** Forms y = A x, for the matrix that fei_go_lsc_get_matrix_row() shows. */
int fei_go_lsc_multiply(fei_go_lsc *lsc, const double *x, double *y);

/** Solves M z = r, for an iteration of the caller's own. M is the factors or the preconditioner with which a
 * solve would begin, and is made if need be. z is linear in r, and nothing checks it. If M cannot be made the
 * call returns #FEI_GO_ERR_SOLVE. */
int fei_go_lsc_apply_preconditioner(fei_go_lsc *lsc, const double *r, double *z);

/** @} */

/** @defgroup lsc_findings Why a solve failed
 * docs/troubleshooting.md has the causes and the cures.
 * @{ */

/** The kinds of finding, each with what it counts. */
enum {
    FEI_GO_FINDING_UNTOUCHED = 1,         /**< equations whose rows hold no nonzero */
    FEI_GO_FINDING_UNSUPPORTED = 2,       /**< parts that move as a whole and meet no Dirichlet equation */
    FEI_GO_FINDING_MECHANISM = 3,         /**< other motions that nothing resists */
    FEI_GO_FINDING_DEPENDENT = 4,         /**< constraints that follow from others */
    FEI_GO_FINDING_CONFLICTING = 5,       /**< the same, where some contradict the others */
    FEI_GO_FINDING_TIE_ON_DIRICHLET = 6,  /**< constraints on Dirichlet equations alone */
    FEI_GO_FINDING_NOT_FINITE_ENTRY = 7,  /**< the first NaN or Inf in A: its row and column */
    FEI_GO_FINDING_NOT_FINITE_LOAD = 8,   /**< the first in b */
    FEI_GO_FINDING_UNSYMMETRIC = 9,       /**< the mirrored entries that differ most: a row and a column */
    FEI_GO_FINDING_INDEFINITE = 10,       /**< negative eigenvalues; the method allows none */
    FEI_GO_FINDING_MEMORY = 11            /**< work that does not fit */
};

/** One cause of a failure. It is the same on all ranks. */
typedef struct fei_go_finding {
    int kind;          /**< a `FEI_GO_FINDING_*` */
    int count;         /**< of what the kind names; a search for null vectors stops at 12 */
    int size;          /**< the number of equations in the first part, mechanism or set of constraints */
    int num_equations; /**< how many of them are listed */
    int equations[8];  /**< their global numbers; of a mechanism, those that move most */
    int nodes[8];      /**< their nodes, or -1 where no lookup knows */
    int fields[8];     /**< their fields, or -1 likewise */
    int unbalanced;    /**< 1 if b acts on it, which is why there is no solution */
    int first_vector;  /**< the index of its first null vector, for fei_go_lsc_get_null_vector() */
    int num_vectors;   /**< how many null vectors it has */
    int64_t bytes;     /**< the memory needed */
} fei_go_finding;

/** Copies at most `room` causes of the last solve's failure. `count` gets their number. It is 0 where no cause
 * is known, and after a success that did not need "singular proceed". */
int fei_go_lsc_get_findings(fei_go_lsc *lsc, fei_go_finding *findings, int room, int *count);

/** Gives a motion that nothing resists: a vector y with A y = 0, whose largest entry is 1. `index` is one of
 * the `num_vectors` from a finding's `first_vector` on. `len` is the number of owned equations. */
int fei_go_lsc_get_null_vector(fei_go_lsc *lsc, int index, double *values, int len);

/** @} */

/** @defgroup lsc_reading Reading the system back
 * These show the system that is solved, with its conditions applied. Constraints, and whatever passes between
 * ranks, show as they stood at the last fei_go_lsc_matrix_load_complete() or other call that delivers them.
 * @{ */

/** Gives the number of entries stored in an owned row. */
int fei_go_lsc_get_matrix_row_length(fei_go_lsc *lsc, int row, int *length);

/** Copies at most `room` entries of an owned row, by ascending column. `length` gets the whole row's length. */
int fei_go_lsc_get_matrix_row(fei_go_lsc *lsc, int row, double *values, int *cols, int room,
                              int *length);

/** Copies `b[eqns[i]]` to `values[i]`, for owned equations of the current right-hand side. */
int fei_go_lsc_get_from_rhs_vector(fei_go_lsc *lsc, int n, double *values, const int *eqns);

/** Writes A to NAME.mtx and the current b to NAME_rhs.mtx, as Matrix Market, on rank 0. A name that ends in
 * .mtx does not get it twice. No file is ever left half written. Collective. */
int fei_go_lsc_write_system(fei_go_lsc *lsc, const char *name);

/** @} */

/** @defgroup lsc_hints Hints for multigrid
 * They change the speed, never the answer.
 * @{ */

/** Gives the positions of nodes, from which multigrid makes the rigid-body modes. Node k has its coordinates
 * from `coordinates[k * dimension]` on, and its `eqns_per_node` equations from `first_eqns[k]` on. `dimension`
 * is 1, 2 or 3. Calls add up, and nodes of other ranks are passed over. */
int fei_go_lsc_put_coordinates(fei_go_lsc *lsc, int dimension, int eqns_per_node, int num_nodes,
                               const int *first_eqns, const double *coordinates);

/** Gives the positions of nodes by their numbers, as FEI does, if `field_id` is -3 or -25333. Other fields are
 * checked and not used. Nodes are matched to equations by the Lookup, else by the block structure, else
 * evenly. */
int fei_go_lsc_put_nodal_field_data(fei_go_lsc *lsc, int field_id, int field_size,
                                    const int *node_numbers, int num_nodes, const double *data);

/** Gives `count` motions of low energy, in place of the rigid-body modes. They lie one after another, and `len`
 * is the number of owned equations. `count` is at most 64; 0 removes them. */
int fei_go_lsc_set_near_null_vectors(fei_go_lsc *lsc, int count, const double *vectors, int len);

/** Gives the field of each owned equation, in place of the Lookup's. A field is any number that an equation
 * shares with the other velocities, say, or the other pressures. `len` is the number of owned equations; 0
 * removes the fields. They count only if every rank that owns equations gives them. */
int fei_go_lsc_set_fields(fei_go_lsc *lsc, const int *field, int len);

/** @} */

/** @defgroup lsc_copies Copies and sums of whole matrices and vectors
 * They pass between systems with the same offsets. Each rank makes the same calls, but none of them
 * communicates. A vector is b as assembled; a matrix carries its conditions and constraints.
 * @{ */

/** Lends the system's own matrix. Repeating the call gives the same handle. Do not destroy it. */
int fei_go_lsc_get_matrix_ptr(fei_go_lsc *lsc, fei_go_matrix **out);

/** Lends the system's current b. Repeating the call gives the same handle. Do not destroy it. */
int fei_go_lsc_get_rhs_vector_ptr(fei_go_lsc *lsc, fei_go_vector **out);

/** Makes a copy of A, times `scalar`, for the caller to free with fei_go_lsc_destroy_matrix_data(). */
int fei_go_lsc_copy_out_matrix(fei_go_lsc *lsc, double scalar, fei_go_matrix **out);

/** Makes a copy of the current b, times `scalar`, for the caller to free with fei_go_lsc_destroy_vector_data(). */
int fei_go_lsc_copy_out_rhs_vector(fei_go_lsc *lsc, double scalar, fei_go_vector **out);

/** Frees a copy of a matrix. `lsc` may be any system. */
int fei_go_lsc_destroy_matrix_data(fei_go_lsc *lsc, fei_go_matrix *matrix);

/** Frees a copy of a vector. `lsc` may be any system. */
int fei_go_lsc_destroy_vector_data(fei_go_lsc *lsc, fei_go_vector *vector);

/** Sets A to `scalar` times `matrix`, and takes over that matrix's conditions and constraints. */
int fei_go_lsc_copy_in_matrix(fei_go_lsc *lsc, double scalar, const fei_go_matrix *matrix);

/** Sets the current b to `scalar` times `vector`. */
int fei_go_lsc_copy_in_rhs_vector(fei_go_lsc *lsc, double scalar, const fei_go_vector *vector);

/** Adds `scalar` times `matrix` to A, as in forming K + c M. Only the assembled values are added. */
int fei_go_lsc_sum_in_matrix(fei_go_lsc *lsc, double scalar, const fei_go_matrix *matrix);

/** Adds `scalar` times `vector` to the current b. */
int fei_go_lsc_sum_in_rhs_vector(fei_go_lsc *lsc, double scalar, const fei_go_vector *vector);

/** @} */

/** @defgroup lsc_announcements FEI's announcements
 * FEI sends the same coefficients again as ordinary sums. So these calls check their arguments and add nothing
 * to A or b. A code with no FEI needs none of them.
 * @{ */

/** Announces the nodes of a block's elements. The arguments are only checked. */
int fei_go_lsc_set_connectivities(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                  int nodes_per_elem, const fei_go_global_id *elem_ids,
                                  const int *const *nodes);

/** Announces the matrices of a block's elements. The arguments are only checked. */
int fei_go_lsc_set_stiffness_matrices(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                      const fei_go_global_id *elem_ids,
                                      const double *const *const *stiffness, int eqns_per_elem,
                                      const int *const *eqns);

/** Announces the loads of a block's elements. The arguments are only checked. */
int fei_go_lsc_set_load_vectors(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                const fei_go_global_id *elem_ids, const double *const *loads,
                                int eqns_per_elem, const int *const *eqns);

/** Announces Lagrange constraints. The equation numbers in `multipliers` are kept, as a hint for the solver. */
int fei_go_lsc_set_mult_cr_eqns(fei_go_lsc *lsc, int set_id, int num_crs, int nodes_per_cr,
                                const int *const *nodes, const int *const *eqns,
                                const int *field_ids, const int *multipliers);

/** Announces penalty constraints. The arguments are only checked. */
int fei_go_lsc_set_pen_cr_eqns(fei_go_lsc *lsc, int set_id, int num_crs, int nodes_per_cr,
                               const int *const *nodes, const int *const *eqns,
                               const int *field_ids);

/** @} */

#ifdef __cplusplus
}
#endif

#include "fei_go_pattern.h"
#include "fei_go_soe.h"

#endif
