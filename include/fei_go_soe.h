/** @file
 * OpenSees's three equation systems A x = b, with their arrays and their operations. fei_go.h includes this
 * file, and its rules on errors, arrays and threads hold here. A code needs only fei_go_soe_create(),
 * fei_go_soe_set_size(), fei_go_soe_add_a(), fei_go_soe_add_b(), fei_go_soe_solve(), fei_go_soe_get_x() and
 * fei_go_soe_destroy(). */
#include "fei_go.h"

#ifndef FEI_GO_SOE_H
#define FEI_GO_SOE_H

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup soe_life OpenSees: systems and their settings
 * @{ */

/** The kinds of system. */
enum {
    FEI_GO_SOE_SPARSE = 0,  /**< SparseGenColLinSOE: compressed columns; multifrontal factorization */
    FEI_GO_SOE_BAND = 1,    /**< BandGenLinSOE: the storage of LAPACK's dgbsv; LU with partial pivoting */
    FEI_GO_SOE_PROFILE = 2, /**< ProfileSPDLinSOE: the upper triangle under a skyline; L D L' */
    FEI_GO_SOE_AUTO = 3     /**< sparse columns, unless given another structure; the fastest method */
};

typedef struct fei_go_soe fei_go_soe; /**< one of OpenSees's equation systems */

/** Creates a system of no equations. `kind` is a `FEI_GO_SOE_*`. */
int fei_go_soe_create(int kind, fei_go_soe **out);

/** Frees the system, and the arrays that it has lent. */
int fei_go_soe_destroy(fei_go_soe *soe);

/** Sets parameters, as fei_go_lsc_parameters() does. "solver" changes the solver, and leaves the storage as it
 * is. */
int fei_go_soe_parameters(fei_go_soe *soe, int count, const char *const *strings);

/** Sends the log to a monitor, as fei_go_lsc_set_monitor() does. */
int fei_go_soe_set_monitor(fei_go_soe *soe, fei_go_monitor monitor, void *context);

/** Gives a number about the system or its last solve, as fei_go_lsc_get_property() does. */
int fei_go_soe_get_property(fei_go_soe *soe, const char *name, double *value);

/** Gives a property in words, as fei_go_lsc_get_property_text() does. */
int fei_go_soe_get_property_text(fei_go_soe *soe, const char *name, char *text, int size);

/** Copies the causes of the last solve's failure, as fei_go_lsc_get_findings() does. */
int fei_go_soe_get_findings(fei_go_soe *soe, fei_go_finding *findings, int room, int *count);

/** Gives a motion that nothing resists, as fei_go_lsc_get_null_vector() does. */
int fei_go_soe_get_null_vector(fei_go_soe *soe, int index, double *values, int len);

/** @} */

/** @defgroup soe_size OpenSees: sizing
 * Each call copies its arrays, zeroes A, b and x, and may be repeated. There are at most #FEI_GO_MAX_EQUATIONS
 * equations, and INT_MAX entries in sparse or profile storage. A given structure must be of the system's kind,
 * unless that is #FEI_GO_SOE_AUTO.
 * @{ */

/** Sizes the system from a graph of `n` vertices. The neighbours of v, from `neighbours[start[v]]` up to
 * `neighbours[start[v + 1]]`, are the rows of column v, in any order. The diagonal is always stored. */
int fei_go_soe_set_size(fei_go_soe *soe, int n, const int *start, const int *neighbours);

/** Sizes the system to hold the entries of a compressed, square pattern. */
int fei_go_soe_set_pattern(fei_go_soe *soe, const fei_go_pattern *p);

/** Sizes sparse storage from arrays like those that fei_go_soe_get_sparse() lends. Rows within a column come in
 * any order. */
int fei_go_soe_set_sparse(fei_go_soe *soe, int n, const int *col_start, const int *rows);

/** Sizes band storage, with `kl` subdiagonals and `ku` superdiagonals. */
int fei_go_soe_set_band(fei_go_soe *soe, int n, int kl, int ku);

/** Sizes profile storage. `diagonal[j]` is the place of column j's diagonal entry, counted from 1. */
int fei_go_soe_set_profile(fei_go_soe *soe, int n, const int *diagonal);

/** @} */

/** @defgroup soe_assembly OpenSees: assembly
 * A location that is negative, or past the last equation, is skipped. Any other entry outside the structure
 * must be 0, or the call is refused with #FEI_GO_ERR_RANGE. A factor of 0 adds nothing, whatever the values.
 *
 * A profile stores the entries on or above A's diagonal. Those below must all be 0, or else add up to the
 * mirror of those above: otherwise a solve fails with #FEI_GO_STATUS_WRONG_METHOD.
 * @{ */

/** Adds an element's matrix: `fact * column_major[i + j * m]` to `A[loc[i]][loc[j]]`. */
int fei_go_soe_add_a(fei_go_soe *soe, int m, const double *column_major, const int *loc, double fact);

/** Adds an element's load: `fact * v[i]` to `b[loc[i]]`. */
int fei_go_soe_add_b(fei_go_soe *soe, int m, const double *v, const int *loc, double fact);

/** Adds `fact * v` to a column of A. `n` is the number of equations. */
int fei_go_soe_add_col_a(fei_go_soe *soe, int n, const double *v, int col, double fact);

/** Sets b to `fact * v`. `n` is the number of equations. */
int fei_go_soe_set_b(fei_go_soe *soe, int n, const double *v, double fact);

/** Does fei_go_soe_add_col_a() for the entries that the structure holds. It drops the others, as OpenSees's
 * addColA does. */
int fei_go_soe_add_stored_col_a(fei_go_soe *soe, int n, const double *v, int col, double fact);

/** Sets A to 0. The structure stays, and with it the solver's analysis. */
int fei_go_soe_zero_a(fei_go_soe *soe);

/** Sets b to 0. */
int fei_go_soe_zero_b(fei_go_soe *soe);

/** Sets all of x. `n` is the number of equations. */
int fei_go_soe_set_x(fei_go_soe *soe, int n, const double *x);

/** Sets `x[loc]` to `value`. */
int fei_go_soe_set_x_entry(fei_go_soe *soe, int loc, double value);

/** @} */

/** @defgroup soe_solving OpenSees: solving
 * @{ */

/** Solves for x, and checks it. A and b stay, and the factors are reused until A changes. If there is no good
 * answer it returns #FEI_GO_ERR_SOLVE and logs one line, and x is 0 or the best that was found. */
int fei_go_soe_solve(fei_go_soe *soe);

/** Gives the determinant of A at the last solve. It overflows in all but small systems, so prefer
 * fei_go_soe_get_log_determinant(). */
int fei_go_soe_get_determinant(fei_go_soe *soe, double *determinant);

/** Gives the determinant of A at the last solve, as `sign * exp(logarithm)`. A singular matrix has the sign 0.
 * After an iterative solve this factors A, which must not have changed. If the property "precision" is mixed,
 * it may be only as accurate as the single-precision factors. */
int fei_go_soe_get_log_determinant(fei_go_soe *soe, int *sign, double *logarithm);

/** @} */

/** @defgroup soe_reading OpenSees: reading the system
 * A pointer that is lent shows the system's own array. It is always current, and valid until the next sizing
 * or the end of the system. An array of length 0 comes as NULL.
 * @{ */

/** Gives the number of equations. */
int fei_go_soe_get_num_eqn(fei_go_soe *soe, int *n);

/** Lends the solution. */
int fei_go_soe_get_x(fei_go_soe *soe, const double **x);

/** Lends the right-hand side. */
int fei_go_soe_get_b(fei_go_soe *soe, const double **b);

/** Lends the `length` stored values of A. fei_go_soe_get_sparse(), fei_go_soe_get_band() and
 * fei_go_soe_get_profile() tell where each entry lies. */
int fei_go_soe_get_a(fei_go_soe *soe, const double **a, int64_t *length);

/** Gives the 2-norm of b. */
int fei_go_soe_norm_rhs(fei_go_soe *soe, double *norm);

/** Lends the structure of sparse storage. `a[k]` is in row `rows[k]` of column j, for k from `col_start[j]` up
 * to `col_start[j + 1]`. */
int fei_go_soe_get_sparse(fei_go_soe *soe, const int **col_start, const int **rows);

/** Gives the numbers of sub- and superdiagonals of band storage. `A[i][j]` is `a[j * (2 * kl + ku + 1) + kl +
 * ku + i - j]`. */
int fei_go_soe_get_band(fei_go_soe *soe, int *kl, int *ku);

/** Copies `A[i][j]` of a band to `compact[j * (kl + ku + 1) + ku + i - j]`. `length` is `n * (kl + ku + 1)`. */
int fei_go_soe_get_compact_band(fei_go_soe *soe, double *compact, int64_t length);

/** Lends the structure of profile storage. `A[i][j]`, for i <= j, is `a[diagonal[j] - 1 - (j - i)]`. */
int fei_go_soe_get_profile(fei_go_soe *soe, const int **diagonal);

/** Replaces `p` by the entries that are stored, zero or not. A profile gives both triangles. */
int fei_go_soe_get_pattern(fei_go_soe *soe, fei_go_pattern *p);

/** @} */

/** @defgroup soe_condensation OpenSees: static condensation
 * These need profile storage. The first `num_int` equations are interior (1), and the other m exterior (2). A
 * and b stay as they are, and the results hold until A changes. A singular A11, or a value that is not finite,
 * gives #FEI_GO_ERR_SOLVE.
 * @{ */

/** Forms the condensed matrix, A22 - A21 inv(A11) A12. */
int fei_go_soe_condense_a(fei_go_soe *soe, int num_int);

/** Forms the condensed right-hand side, b2 - A21 inv(A11) b1. It condenses A too if that is not done; if it is,
 * `num_int` must agree. */
int fei_go_soe_condense_rhs(fei_go_soe *soe, int num_int);

/** Copies the m by m values of the condensed matrix, which is full and symmetric. */
int fei_go_soe_get_condensed_a(fei_go_soe *soe, int m, double *a);

/** Copies the m values of the condensed right-hand side. */
int fei_go_soe_get_condensed_rhs(fei_go_soe *soe, int m, double *b);

/** Sets x2, the m exterior unknowns. */
int fei_go_soe_set_computed_xext(fei_go_soe *soe, int m, const double *x);

/** Finds x1, the interior unknowns, from x2. fei_go_soe_get_x() then has both. */
int fei_go_soe_solve_xint(fei_go_soe *soe);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
