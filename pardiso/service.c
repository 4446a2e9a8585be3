/* The thread and service calls that PARDISO's callers make. */
#define _GNU_SOURCE
#include "service.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include <fei_go.h>
#include <mkl_service.h>

#include "call.h"
#include "export.h"

static atomic_int domain_threads[MKL_DOMAIN_PARDISO + 1];
static _Atomic(ProgressEntry) progress;

static bool is_domain(int domain) { return domain >= MKL_DOMAIN_ALL && domain <= MKL_DOMAIN_PARDISO; }

static int cores(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : (int)sysconf(_SC_NPROCESSORS_ONLN);
}

static int threads_in(const char *variable)
{
    const char *text = getenv(variable);
    long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 && count <= INT32_MAX ? (int)count : 0;
}

/* Returns the first count that is set, or 0. */
static int asked_threads(int domain)
{
    int count = is_domain(domain) ? domain_threads[domain] : 0;
    if (!count)
        count = domain_threads[MKL_DOMAIN_ALL];
    if (!count)
        count = threads_in("MKL_NUM_THREADS");
    return count ? count : threads_in("OMP_NUM_THREADS");
}

/* As in MKL, the count is a limit, and starts no more threads than there are cores. */
int solver_threads(void)
{
    static atomic_long online; /* asking reads a file, which takes longer than a small solve */
    int asked = asked_threads(MKL_DOMAIN_PARDISO);

    if (!online)
        online = sysconf(_SC_NPROCESSORS_ONLN);
    return asked < online ? asked : 0;
}

int report_progress(int percent)
{
    ProgressEntry report = progress;
    char stage[] = "factorization";
    int thread = 0;

    if (report && report(&thread, &percent, stage, sizeof stage - 1))
        return fail(CANCELLED, "the progress function stopped the factorization");
    return 0;
}

EXPORT int MKL_Domain_Set_Num_Threads(int threads, int domain)
{
    if (threads < 0 || !is_domain(domain))
        return 0;
    domain_threads[domain] = threads;
    return 1;
}

EXPORT int MKL_Domain_Get_Max_Threads(int domain)
{
    int asked = asked_threads(domain);
    return asked ? asked : cores();
}

EXPORT void MKL_Set_Num_Threads(int threads) { MKL_Domain_Set_Num_Threads(threads, MKL_DOMAIN_ALL); }
EXPORT int MKL_Get_Max_Threads(void) { return MKL_Domain_Get_Max_Threads(MKL_DOMAIN_ALL); }
EXPORT void MKL_Free_Buffers(void) {}
EXPORT ProgressEntry mkl_set_progress(ProgressEntry report) { return atomic_exchange(&progress, report); }

EXPORT void mkl_get_version(MKLVersion *version)
{
    if (!version)
        return;
    *version = (MKLVersion){.ProductStatus = "fei-go, not Intel's MKL", .Build = "", .Processor = "", .Platform = ""};
    fei_go_version(&version->MajorVersion, &version->MinorVersion, &version->UpdateVersion);
}

/* Fortran's forms, which are also what dlsym finds under the names in lower case. */
#undef mkl_set_num_threads
#undef mkl_get_max_threads
#undef mkl_domain_set_num_threads
#undef mkl_domain_get_max_threads
#undef mkl_free_buffers

EXPORT void mkl_set_num_threads(const int *threads) { MKL_Set_Num_Threads(*threads); }
EXPORT int mkl_get_max_threads(void) { return MKL_Get_Max_Threads(); }
EXPORT int mkl_domain_set_num_threads(const int *threads, const int *domain) { return MKL_Domain_Set_Num_Threads(*threads, *domain); }
EXPORT int mkl_domain_get_max_threads(const int *domain) { return MKL_Domain_Get_Max_Threads(*domain); }
EXPORT void mkl_free_buffers(void) { MKL_Free_Buffers(); }

FORTRAN_ALIASES(mkl_set_num_threads, MKL_SET_NUM_THREADS);
FORTRAN_ALIASES(mkl_get_max_threads, MKL_GET_MAX_THREADS);
FORTRAN_ALIASES(mkl_domain_set_num_threads, MKL_DOMAIN_SET_NUM_THREADS);
FORTRAN_ALIASES(mkl_domain_get_max_threads, MKL_DOMAIN_GET_MAX_THREADS);
FORTRAN_ALIASES(mkl_free_buffers, MKL_FREE_BUFFERS);
