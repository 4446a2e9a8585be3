/** @file
 * Part of fei-go's stand-in for PARDISO, under the name that its callers include. It is not Intel's or Panua's product. */
#ifndef FEI_GO_MKL_SERVICE_H
#define FEI_GO_MKL_SERVICE_H

#include "mkl_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Limits the threads of the whole process, in place of MKL_NUM_THREADS and OMP_NUM_THREADS. 0 takes the limit back. */
void MKL_Set_Num_Threads(int threads);

/** Returns that limit, or the number of cores if there is none. */
int MKL_Get_Max_Threads(void);

/** Limits the threads of one domain, in place of the general limit. 0 takes it back. Returns 1, or 0 for a bad argument. */
int MKL_Domain_Set_Num_Threads(int threads, int domain);

/** Returns the limit that holds for a domain, or the number of cores if there is none. */
int MKL_Domain_Get_Max_Threads(int domain);

/** Does nothing, since all memory belongs to a handle. */
void MKL_Free_Buffers(void);

/** Gives fei-go's version. */
void mkl_get_version(MKLVersion *version);

/** Is called with the step 0 before a factorization, and 100 after it. Unless it returns 0, pardiso stops with the error -13. */
typedef int (*ProgressEntry)(int *thread, int *step, char *stage, int stage_length);

/** Sets the progress function, or none for NULL, and returns the one that it replaces. */
ProgressEntry mkl_set_progress(ProgressEntry progress);

/** @cond */
/* The symbols of these names are Fortran's, and take pointers. */
#define mkl_set_num_threads MKL_Set_Num_Threads
#define mkl_get_max_threads MKL_Get_Max_Threads
#define mkl_domain_set_num_threads MKL_Domain_Set_Num_Threads
#define mkl_domain_get_max_threads MKL_Domain_Get_Max_Threads
#define mkl_free_buffers MKL_Free_Buffers
/** @endcond */

#ifdef __cplusplus
}
#endif

#endif
