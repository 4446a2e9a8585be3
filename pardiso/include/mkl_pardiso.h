/** @file
 * Part of fei-go's stand-in for PARDISO, under the name that its callers include. It is not Intel's or Panua's product.
 * docs/pardiso.md says what is supported. */
#ifndef FEI_GO_MKL_PARDISO_H
#define FEI_GO_MKL_PARDISO_H

#include "mkl_types.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef void *_MKL_DSS_HANDLE_t; /**< the caller's 64 pointers, which hold the solver's state */
typedef MKL_INT _INTEGER_t;      /**< an older name */

/** Zeroes the 64 pointers of pt, and sets the 64 entries of iparm to the defaults for the matrix type. */
void pardisoinit(_MKL_DSS_HANDLE_t pt, const MKL_INT *mtype, MKL_INT *iparm);

/** Does what pardisoinit() does, under its name in capitals. */
void PARDISOINIT(_MKL_DSS_HANDLE_t pt, const MKL_INT *mtype, MKL_INT *iparm);

/** Factors a matrix in compressed rows, and solves with it. The digits of phase are the first and the last step: 1 takes
 * the pattern, 2 factors, 3 solves A x = b. Phase 0 frees the factors mnum, and -1 everything. An error also prints
 * one line. No array is kept. */
void pardiso(_MKL_DSS_HANDLE_t pt, const MKL_INT *maxfct, const MKL_INT *mnum, const MKL_INT *mtype,
             const MKL_INT *phase, const MKL_INT *n, const void *a, const MKL_INT *ia, const MKL_INT *ja,
             MKL_INT *perm, const MKL_INT *nrhs, MKL_INT *iparm, const MKL_INT *msglvl, void *b, void *x,
             MKL_INT *error);

#ifndef PARDISO /* many codes choose their solver by a macro of this name */
/** Does what pardiso() does, under its name in capitals. */
void PARDISO(_MKL_DSS_HANDLE_t pt, const MKL_INT *maxfct, const MKL_INT *mnum, const MKL_INT *mtype,
             const MKL_INT *phase, const MKL_INT *n, const void *a, const MKL_INT *ia, const MKL_INT *ja,
             MKL_INT *perm, const MKL_INT *nrhs, MKL_INT *iparm, const MKL_INT *msglvl, void *b, void *x,
             MKL_INT *error);
#endif

/** Does what pardiso() does, with 64-bit integers. */
void pardiso_64(_MKL_DSS_HANDLE_t pt, const MKL_INT64 *maxfct, const MKL_INT64 *mnum, const MKL_INT64 *mtype,
                const MKL_INT64 *phase, const MKL_INT64 *n, const void *a, const MKL_INT64 *ia, const MKL_INT64 *ja,
                MKL_INT64 *perm, const MKL_INT64 *nrhs, MKL_INT64 *iparm, const MKL_INT64 *msglvl, void *b, void *x,
                MKL_INT64 *error);

/** Does what pardiso_64() does, under its name in capitals. */
void PARDISO_64(_MKL_DSS_HANDLE_t pt, const MKL_INT64 *maxfct, const MKL_INT64 *mnum, const MKL_INT64 *mtype,
                const MKL_INT64 *phase, const MKL_INT64 *n, const void *a, const MKL_INT64 *ia, const MKL_INT64 *ja,
                MKL_INT64 *perm, const MKL_INT64 *nrhs, MKL_INT64 *iparm, const MKL_INT64 *msglvl, void *b, void *x,
                MKL_INT64 *error);

#ifdef __cplusplus
}
#endif

#endif
